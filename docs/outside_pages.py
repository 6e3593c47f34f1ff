"""A hook for MkDocs, which brings into the site the pages that live outside docs/."""

import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

_ROOT = Path(__file__).resolve().parents[1]
_OUTSIDE = {"results/README.md": "outputs.md", "CONTRIBUTING.md": "contributing.md"}
_HOMES = {page: home for home, page in _OUTSIDE.items()}


def on_files(files: Files, config: Any) -> Files:
    for home, page in _OUTSIDE.items():
        files.append(File.generated(config, page, abs_src_path=str(_ROOT / home)))
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """Links are written for the files as they lie in the repository, and here follow them into the site."""
    own = page.file.src_uri
    folder = posixpath.dirname(_HOMES.get(own, f"docs/{own}"))

    def moved(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(folder, link[0]))
        return posixpath.relpath(
            _OUTSIDE.get(target, target.removeprefix("docs/")), posixpath.dirname(own) or "."
        )

    return re.sub(r"(?<=\]\()[\w./-]+\.md", moved, markdown)
