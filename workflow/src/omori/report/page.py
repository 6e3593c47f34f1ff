"""Joining sections into one page that needs no other file."""

import base64
import hashlib
import os
import platform
import re
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
import yaml
from markupsafe import Markup, escape

from omori.support.files import PathLike, atomic, read_json
from omori.support.version import __version__

_PACKAGES = ("snakemake", "numpy", "scipy", "numba", "pandas", "matplotlib", "shapely", "pycsep")


def write_page(
    path: PathLike,
    title: str,
    folders: Sequence[PathLike],
    settings: Mapping[str, Any],
    source: Mapping[str, Any],
) -> None:
    """`folders` hold sections. `source` names the input, and `settings` are a config that repeats the run."""
    sections = [_embedded(Path(folder), Path(path).parent) for folder in folders]
    versions = {"omori": __version__, "Python": platform.python_version()}
    versions |= {name: metadata.version(name) for name in _PACKAGES}
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    templates = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    templates.filters["prose"] = _prose
    plays = any(block["type"] == "player" for section in sections for block in section["blocks"])
    script = Path(__file__).with_name("player.js").read_text(encoding="utf-8") if plays else ""
    page = templates.get_template("page.html").render(
        title=title,
        sections=[
            section for section in sections if any(section[key] for key in ("findings", "warnings", "blocks"))
        ],
        settings=yaml.safe_dump(settings, sort_keys=False, default_flow_style=None, allow_unicode=True),
        source=source,
        versions=versions,
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    with atomic(path) as partial:
        partial.write_text(page, encoding="utf-8")


def _prose(text: str) -> Markup:
    """Escaped text, with the name of a setting in backticks shown as code."""
    return Markup(re.sub(r"`([\w.: ]+)`", r"<code>\1</code>", str(escape(text))))


def _embedded(folder: Path, home: Path) -> dict[str, Any]:
    section = read_json(folder / "section.json")
    for block in section["blocks"]:
        if block["type"] == "figure":
            file = Path(os.path.normpath(folder / block["file"]))
            block["data"] = base64.b64encode(file.read_bytes()).decode()
            block["path"] = (file.relative_to(home) if file.is_relative_to(home) else file).with_suffix(
                ".pdf"
            )
    return section
