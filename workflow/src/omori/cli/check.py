"""`omori check`: how a catalog file is read, and what a study of it would keep."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from omori.catalog.prepare import prepare
from omori.catalog.reading.formats import read_table
from omori.catalog.reading.options import KEYS, TIME_PARTS, Options
from omori.catalog.reading.read import read_rows
from omori.catalog.reading.unpack import file_bytes
from omori.cli import flags
from omori.cli.outcome import say
from omori.settings import config, limits
from omori.settings.config_file import read_config

_UNITS = {"depth": " km", "longitude": "°", "latitude": "°"}


def main(arguments: list[str]) -> None:
    parser = flags.Parser(
        prog="omori check", description="Say how a catalog file is read. Nothing is written."
    )
    parser.add_argument("file", type=Path, help="a catalog, or a config file whose studies name catalogs")
    chosen = parser.parse_args(arguments)
    is_config = chosen.file.suffix.lower() in (".yaml", ".yml")
    given = read_config(chosen.file) if is_config else {"catalog": str(chosen.file)}
    limits.check_work(settings := config.resolve(given, given))
    if is_config:
        say(f"The settings in {chosen.file} are valid.")
    for name in flags.study_names(given):
        study = settings["studies"][name]
        source = study["catalog"]["source"]
        if is_config and re.fullmatch(
            r"simulation|ridgecrest|usgs|geonet|jma|https?://.*|results/.*", source
        ):
            say(f"The source of {name} is {source}, which only a run can check.")
        else:
            _describe(study["catalog"] | flags.selection(chosen), study["projection"], settings["seed"])


def _describe(settings: Mapping[str, Any], projection: str, seed: int) -> None:
    path, options = settings["source"], Options.of({key: settings.get(key) for key in KEYS} | {"seed": seed})
    reading = read_rows(path, options)
    table = read_table(file_bytes(Path(path).expanduser()), options)
    say(f"{path} has {len(reading.rows):,} rows.", "bold")
    sources: dict[str, list[str]] = {}
    for role, column in table.columns.items():
        sources.setdefault("time" if role in ("date", *TIME_PARTS) else role.split()[0], []).append(
            column.heading
        )
    for role in dict.fromkeys(["time", *sources, "depth", "magnitude"]):
        values = reading.rows.get("days" if role == "time" and "days" in reading.rows else role)
        headings = ", ".join(map(repr, sources.get(role, [])))
        among = "one of " if role == "magnitude" and len(sources.get(role, [])) > 1 else ""
        origin = f"from {among}{headings}{_range(values)}" if headings else "has no column"
        say(f"  {role.replace('_', ' ').capitalize():<11}{origin}")
    used = {column.heading for column in table.columns.values()}
    if unused := [heading for heading in table.headings if heading and heading not in used]:
        more = f" and {len(unused) - 20:,} more" if len(unused) > 20 else ""
        say(f"  {'Not used':<11}{', '.join(map(repr, unused[:20]))}{more}")

    for note in reading.notes:  # before the selection, which may fail for a cause that they explain
        say(f"Warning: {note}", "yellow")
    prepared = prepare(reading, settings, projection)
    for note in prepared.notes:
        if note not in reading.notes:
            say(f"Warning: {note}", "yellow")
    cutoff = prepared.selection.window.min_magnitude
    above = "" if cutoff is None else f", of magnitude {cutoff:g} or more"
    say(f"A study would keep {len(prepared.selection.catalog):,} events{above}.", "bold")
    for step, removed in prepared.steps[["step", "removed"]].itertuples(index=False):
        if removed:
            say(f"  {step.capitalize()}: {removed:,}")


def _range(values: pd.Series | None) -> str:
    if values is None or values.isna().all():
        return ""
    if pd.api.types.is_datetime64_any_dtype(values):
        span = f"{values.min():%Y-%m-%d %H:%M:%S} to {values.max():%Y-%m-%d %H:%M:%S} UTC"
    elif pd.api.types.is_numeric_dtype(values):
        span = f"{values.min():g} to {values.max():g}{_UNITS.get(str(values.name), '')}"
    else:
        return ""
    return f": {span}" + (f", missing in {count:,}" if (count := values.isna().sum()) else "")
