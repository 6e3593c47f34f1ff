"""Reading `workflow/papers/`. Snakemake imports this on every run, so it is light."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from omori.settings import schemas

FOLDER = schemas.ROOT / "workflow" / "papers"
ENDINGS = {"figure": (".pdf", ".png"), "table": (".csv", ".tex"), "text": ()}


def read_yaml(path: Path) -> Any:
    return yaml.load(path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def papers(data: Any = None) -> dict[str, dict[str, Any]]:
    """Every paper, by name. `data` is the folder that stands in for downloads, if there is one."""
    found = sorted(FOLDER.glob("*/paper.yaml"))
    return {path.parent.name: complete(path.parent.name, read_yaml(path), data) for path in found}


def complete(name: str, paper: Mapping[str, Any], data: Any = None) -> dict[str, Any]:
    """A paper with its files found, and with each group's `module`, `items` and reason to be `missing`.

    Only the defaults are filled in. The tests check each paper against its schema, so that runs need not.
    """
    paper = {"notes": [], "files": {}, "studies": {}, "experiments": {}, "hooks": {}, "groups": {}, **paper}
    paths = {key: _located(file, data) for key, file in paper["files"].items()}
    stand_ins = {f"${key}": path or paper["files"][key]["names"][0] for key, path in paths.items()}
    paper = _substituted({key: part for key, part in paper.items() if key != "anchors"}, stand_ins)
    for study in paper["studies"].values():
        study["catalog"].setdefault("history", {"days": 0})
    paper["hooks"] = {key: ".".join(["omori.papers", name, module]) for key, module in paper["hooks"].items()}
    for key, group in paper["groups"].items():
        absent = [paper["files"][file]["missing"] for file in group.get("needs", []) if not paths[file]]
        group.setdefault("inputs", {})
        group["module"] = ".".join(["omori.papers", name, key])
        group["items"] = [item for item, entry in paper["items"].items() if entry["group"] == key]
        group["missing"] = " ".join(absent)
    return paper


def built_in(papers: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
    """The studies and experiments of all the papers."""
    return {
        part: {name: entry for paper in papers.values() for name, entry in paper[part].items()}
        for part in ("studies", "experiments")
    }


def item_files(paper: str, items: list[str]) -> list[str]:
    """The targets of some items."""
    return [f"results/papers/{paper}/{item}{end}" for item in items for end in ENDINGS[item.split("-")[0]]]


def _located(file: Mapping[str, Any], data: Any) -> str | None:
    if data is None:
        return file.get("download")
    paths = (Path(str(data), name).expanduser() for name in file["names"])
    return next((str(path) for path in paths if path.is_file()), None)


def _substituted(value: Any, paths: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _substituted(item, paths) for key, item in value.items()}
    if isinstance(value, list):
        return [_substituted(item, paths) for item in value]
    return paths.get(value, value) if isinstance(value, str) else value
