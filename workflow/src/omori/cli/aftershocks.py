"""`omori aftershocks`: one forecast, made at once and without Snakemake."""

import argparse
import sys
from pathlib import Path

from omori.settings import config, schemas
from omori.support.errors import OmoriError


def main(arguments: list[str]) -> None:
    """`arguments` are the words after `omori aftershocks`."""
    given = vars(_parser().parse_args(arguments))
    catalog, output, seed, timezone = (given.pop(key) for key in ("catalog", "output", "seed", "timezone"))
    folder = Path(output or Path("results", config.study_name(catalog), "aftershocks"))
    try:
        if not Path(catalog).expanduser().is_file():
            raise OmoriError(f"there is no file {catalog}.")
        if len(given["region"] or []) == 1:
            given["region"] = given["region"][0]
        study = {"catalog": {"source": str(Path(catalog).expanduser().absolute()), "timezone": timezone}}
        study["catalog"] = schemas.check(study["catalog"], schemas.schema("catalog"))
        study["aftershocks"] = schemas.check(given, schemas.schema("aftershocks"))
        from omori.report.aftershocks import PAGE, forecast_study  # slow to import

        lines = forecast_study(folder, config.study_name(catalog), study, study["catalog"]["source"], seed)
    except (OmoriError, OSError) as error:
        sys.exit(f"omori: {error}")
    print(*lines, f"Page: {(folder / PAGE).resolve()}", sep="\n")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "omori aftershocks",
        description="Forecast a large earthquake's aftershocks for a day, a week, a month and a year.",
    )
    parser.add_argument("catalog", help="a file of earthquakes, in which the mainshock alone is enough")
    add = parser.add_argument
    add(
        "--mainshock", metavar="TIME", help="its time (UTC), date or id; without it, the largest recent event"
    )
    add("--issued", metavar="TIME", help="when the forecast starts (UTC); without it, at the last event")
    add("--region", nargs="+", metavar="EDGE", help="the zone: WEST EAST SOUTH NORTH, or a polygon file")
    add("--min-magnitude", type=float, metavar="M", help="the least magnitude forecast; without it, 3")
    add("--regime", help="the tectonic regime to start from, such as SZ-GENERIC or CAL-SCSN")
    add(
        "--completeness", type=float, metavar="M", help="the catalog's, in quiet times; without it, estimated"
    )
    add("--max-magnitude", type=float, metavar="M", help="the largest that can come; without it, 8 to 9.5")
    add("--simulations", type=int, metavar="N", help="without it, 10,000")
    add("--timezone", metavar="ZONE", help="of the file's times, such as Asia/Tokyo; without it, UTC")
    add("--seed", type=int, default=1, metavar="N")
    add("--output", metavar="FOLDER", help="without it, results/CATALOG/aftershocks")
    return parser
