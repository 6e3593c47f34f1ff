"""Write docs/configuration.md from the schemas. Run it after you change one."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from omori.settings import schemas

PAGE = Path(__file__).with_name("configuration.md")
INTRODUCTION = """\
# Configuration

Put your settings in a YAML file, and run `./run --configfile my.yaml` or `omori my.yaml`.
`omori --template` prints one to start from. Top-level settings can also be given as `--config key=value`.
Every setting is checked before any job starts. Durations are in days. A unit of distance is that of the
study's `projection`.

`docs/write_configuration.py` writes this page from `workflow/schemas/`.
"""


def rows(rules: dict[str, Any], skip: set[str], prefix: str = "") -> Iterator[str]:
    for key, rule in rules.get("properties", {}).items():
        if "const" in rule or "description" not in rule:
            continue
        text = " ".join(rule["description"].split()).replace("|", "\\|")
        if unnamed := [choice for choice in rule.get("enum", []) if f"`{choice}`" not in text]:
            text += f" One of {', '.join(f'`{choice}`' for choice in rule['enum'])}." * bool(unnamed)
        default = rule.get("default", {})
        shown = "" if default in ({}, []) else f"`{json.dumps(default).strip(chr(34))}`"
        yield f"| `{prefix}{key}` | {'required' if key in rules.get('required', []) else shown} | {text} |"
        if key not in skip:
            yield from rows(rule, set(), f"{prefix}{key}.")
            if isinstance(each := rule.get("additionalProperties"), dict):
                yield from rows(each, set(), f"{prefix}{key}.NAME.")


def section(heading: str, lead: str, rules: dict[str, Any], skip: set[str] | None = None) -> str:
    table = ["| Setting | Default | Meaning |", "|---|---|---|", *rows(rules, skip or set())]
    return "\n".join([heading, "", " ".join(lead.split()), "", *table, ""])


def page() -> str:
    top, study = schemas.schema("config"), schemas.schema("study")
    large = {key: rule for key, rule in study["properties"].items() if len(rule.get("properties", [])) > 4}
    parts = [
        INTRODUCTION,
        section("## Top level", "", top, {"studies", "experiments"}).replace("\n\n\n\n", "\n\n"),
    ]
    parts.append(section("## Study", "Under `studies.NAME`.", study, set(large)))
    for key, rule in large.items():
        parts.append(section(f"## {key.capitalize()}", f"Under `studies.NAME.{key}`.", rule))
    parts.append("## Models\n\nUnder `studies.NAME.models.NAME`. `kind` defaults to the model's name.\n")
    for kind in schemas.kinds():
        rules = schemas.schema(f"models/{kind}")
        parts.append(section(f"### {kind}", rules["description"], rules))
    parts.append(section("## Experiment", "Under `experiments.NAME`.", schemas.schema("experiment")))
    parts.append("## Truths\n\nUnder `studies.NAME.catalog.truth` or `experiments.NAME.truth`.\n")
    for kind in schemas.kinds("truths"):
        rules = schemas.schema(f"truths/{kind}")
        parts.append(section(f"### {kind} truth", rules["description"], rules))
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
