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

from omori.report.opening import listed, verdict_of
from omori.support.files import PathLike, atomic, read_json
from omori.support.version import __version__

_PACKAGES = ("snakemake", "numpy", "scipy", "numba", "pandas", "matplotlib", "shapely", "pycsep")
_SCRIPTS = {"player": "player.js", "cluster_map": "cluster_map.js"}
"""By the kind of block that needs each."""


def write_page(
    path: PathLike,
    title: str,
    folders: Sequence[PathLike],
    settings: Mapping[str, Any],
    source: Mapping[str, Any],
) -> None:
    """`folders` hold sections. `source` names the input, and `settings` are a config that repeats the run."""
    sections = [_embedded(Path(folder), Path(path).parent) for folder in folders]
    sections = [part for part in sections if any(part[key] for key in ("findings", "warnings", "blocks"))]
    if verdict := verdict_of(sections):
        for section in sections:
            section["warnings"] = [one for one in section["warnings"] if not verdict.tells(one)]
    blocks = [(section, block) for section in sections for block in section["blocks"]]
    kinds = {block["type"] for _, block in blocks}
    files = [Path(__file__).with_name(name) for kind, name in _SCRIPTS.items() if kind in kinds]
    script = "".join(file.read_text(encoding="utf-8") for file in files)
    versions = {"omori": __version__, "Python": platform.python_version()}
    versions |= {name: metadata.version(name) for name in _PACKAGES}
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    templates = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    templates.filters |= {"prose": _prose, "listed": listed}
    page = templates.get_template("page.html").render(
        title=title,
        sections=sections,
        verdict=verdict,
        first_map=next((pair for pair in blocks if pair[1]["type"] == "cluster_map"), None),
        settings=yaml.safe_dump(settings, sort_keys=False, default_flow_style=None, allow_unicode=True),
        source=source,
        versions=versions,
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    with atomic(path) as partial:
        partial.write_text(page, encoding="utf-8")


def _prose(text: str) -> Markup:
    """Escaped text, with the name of a setting or a flag in backticks shown as code."""
    return Markup(re.sub(r"`([\w.:, -]+)`", r"<code>\1</code>", str(escape(text))))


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
