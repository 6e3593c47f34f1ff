"""`omori decluster`: from a catalog file to a file of its mainshocks."""

import warnings
from pathlib import Path

from omori.api.declustering import decluster
from omori.catalog.reading.read import read_catalog
from omori.cli import flags
from omori.cli.outcome import say
from omori.declustering.hmtk import write_mainshocks
from omori.settings.config import study_name
from omori.support.errors import OmoriError

_METHODS = (
    "gardner_knopoff (the default), gruenthal, uhrhammer, reasenberg, nearest_neighbour, or a kind of model"
)


def main(arguments: list[str]) -> None:
    parser = flags.Parser(
        prog="omori decluster",
        description="Write a catalog's mainshocks, in the layout of OpenQuake's Hazard Modeller's Toolkit.",
    )
    parser.add_argument("catalog", type=Path)
    parser.add_argument("--method", "--model", default="gardner_knopoff", help=_METHODS)
    parser.add_argument(
        "--output",
        type=Path,
        default=Path(),
        metavar="PATH",
        help="a .csv file, or a folder to hold results/NAME/mainshocks.csv; without it, the current folder",
    )
    chosen = parser.parse_args(arguments)
    path = chosen.output
    if path.suffix.lower() != ".csv":
        path = path / "results" / study_name(str(chosen.catalog)) / "mainshocks.csv"
    if path.resolve() == chosen.catalog.resolve():
        raise OmoriError(f"--output would overwrite the catalog {chosen.catalog}.")
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}", "yellow")
        catalog = read_catalog(chosen.catalog)
        events = decluster(catalog, chosen.method, **flags.selection(chosen)).merge(
            catalog, on="id", validate="1:1"
        )
    write_mainshocks(path, events)
    count = int(events["mainshock"].sum())
    say(
        f"By {chosen.method}, {count:,} of {len(events):,} events are mainshocks ({count / len(events):.1%})."
    )
    say(f"Mainshocks: {path}")
