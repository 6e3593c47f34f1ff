"""The files of an aftershock forecast, and its page for a reader who is no seismologist."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from omori.aftershock_forecast import usgs, words
from omori.aftershock_forecast.counts import WINDOWS
from omori.aftershock_forecast.outlook import Outlook
from omori.aftershock_forecast.rate_map import RateMap
from omori.aftershock_forecast.study import study_outlook
from omori.catalog.source import read_source
from omori.plots import aftershocks as plots
from omori.report.page import write_page
from omori.report.section import Section, number
from omori.support.files import PathLike, write_csv, write_json

PAGE = "forecast.html"
_PARAMETERS = {
    "a_main": "log₁₀ of the mainshock's productivity",
    "a": "log₁₀ of the other events' productivity",
    "p": "Omori's p",
    "log_c": "log₁₀ of Omori's c, in days",
    "b": "b-value",
    "log_blind_time": "log₁₀ of the blind time, in days",
}


def forecast_study(
    folder: PathLike, name: str, study: Mapping[str, Any], path: PathLike, seed: int, downloaded: bool = False
) -> list[str]:
    """Forecast from the source at `path`, write the files, and give the lines to print."""
    reading, source = read_source(path, study["catalog"], seed, downloaded)
    outlook = study_outlook(reading, study, seed, source.get("until"))
    repeat = {"catalog": study["catalog"], "aftershocks": outlook.settings}
    write_forecast(folder, outlook, {"seed": seed, "studies": {name: repeat}}, source)
    doubts = [f"Warning: {sentence}" for sentence in outlook.notes + outlook.warnings]
    return [words.title(outlook), *words.summary(outlook), *doubts]


def write_forecast(
    folder: PathLike, outlook: Outlook, config: Mapping[str, Any], source: Mapping[str, Any]
) -> None:
    """`config` repeats the forecast, and `source` names its catalog. Other files are left alone."""
    folder = Path(folder)
    write_csv(folder / "forecast.csv", outlook.table(outlook.counts))
    write_json(folder / "forecast.json", usgs.etas_json(outlook))
    write_csv(folder / "reasenberg_jones.csv", outlook.table(outlook.reasenberg_jones_counts))
    write_json(folder / "reasenberg_jones.json", usgs.reasenberg_jones_json(outlook))
    parts = [folder / "forecast_figures" / name for name in ("forecast", "comparison", "method")]
    with Section("What to expect", parts[0]) as section:
        _forecast(section, outlook)
        _where(section, outlook, folder)
    with Section("A second opinion", parts[1]) as section:
        _comparison(section, outlook)
    with Section("How it was made", parts[2]) as section:
        _method(section, outlook)
    write_page(folder / PAGE, words.title(outlook), parts, config, source)


def _forecast(section: Section, outlook: Outlook) -> None:
    for sentence in words.summary(outlook):
        section.finding(sentence)
    for sentence in outlook.warnings:
        section.warning(sentence)
    section.figure(
        "chances",
        plots.overview(outlook),
        "Each period begins when the forecast does. The count should fall in its likely range 19 times in "
        "20.",
    )
    section.text(
        "Aftershocks are normal. They become rarer with time, but no smaller, and a large one brings a new "
        "burst of its own. People nearby often feel a magnitude 3. A magnitude 5 can damage weak or already "
        "damaged buildings, and a 6 or more can do serious damage."
    )
    section.text(
        "Nobody can predict the time, place or size of an earthquake. These are chances, and they change as "
        "the sequence goes on, so use the newest forecast. This is not an official warning: follow your "
        "local emergency services."
    )


def _where(section: Section, outlook: Outlook, folder: Path) -> None:
    sequence, label = outlook.sequence, usgs.advisory_window(outlook)
    if (zone := sequence.zone).has_place:
        table, rates = outlook.table(outlook.counts), RateMap.of(outlook, WINDOWS[label])
        expected = table["expected"][table["window"] == label].iloc[0]
        write_csv(folder / "map.csv", rates.table(expected).assign(window=label))
        section.heading("Where")
        size = f", a circle {2 * zone.radius:,.0f} km across" if zone.given is None else ""
        section.text(
            f"The forecast is for earthquakes that start inside the dashed line{size}. They are likeliest "
            "where the map is darkest. The map does not show shaking, which can reach far beyond the line."
        )
        section.figure(
            "map", plots.rate_map(outlook, rates, expected, label), "Where aftershocks are expected."
        )
    section.heading("So far")
    if not len(recorded := sequence.recorded):
        section.text("The catalog lists no aftershock yet.")
        return
    section.text(
        f"The catalog lists {len(recorded):,} aftershock{'s' * (len(recorded) > 1)}, up to magnitude "
        f"{recorded.m.max():g}. Just after a large earthquake, instruments miss many small ones. The "
        "forecast allows for that."
    )
    section.figure("so_far", plots.so_far(outlook), "The earthquakes so far.")


def _comparison(section: Section, outlook: Outlook) -> None:
    ours, theirs = outlook.table(outlook.counts), outlook.table(outlook.reasenberg_jones_counts)
    regime = outlook.settings.get("regime")
    section.text(
        "The US Geological Survey (USGS) forecasts with a simpler formula, by Reasenberg and Jones. It "
        "leaves out the bursts that follow large aftershocks, so its ranges are often too narrow. Its "
        "numbers below are worked out here from the same catalog, and were not issued by USGS. They start "
        "from its values for "
        + (
            f"the regime {regime}."
            if regime
            else "shallow earthquakes in active continents, as no `regime` is set."
        )
    )
    for label in WINDOWS:
        mine, other = (table[table["window"] == label] for table in (ours, theirs))
        columns = {
            "Magnitude": [f"{magnitude:g} or more" for magnitude in mine["magnitude"]],
            "Chance": mine["probability"].map(words.chance),
            "Chance, USGS formula": other["probability"].map(words.chance),
            "Likely number": mine.apply(words.count_range, axis=1),
            "Likely number, USGS formula": other.apply(words.count_range, axis=1),
        }
        section.table(
            pd.DataFrame(columns),
            f"The {words.next_window(label)}.",
            folded=label != usgs.advisory_window(outlook),
        )


def _method(section: Section, outlook: Outlook) -> None:
    facts, regime = outlook.facts, outlook.settings.get("regime")
    earlier = outlook.earlier_sequences
    section.text(
        "The forecast starts from how aftershocks usually behave "
        + (f"in the regime {regime}" if regime else "around the world")
        + (f", and from {earlier} earlier sequence{'s' * (earlier > 1)} in this region" if earlier else "")
        + f". It then learns from this sequence's own earthquakes of magnitude {facts['cutoff']:g} or more: "
        f"{facts['n_events']:,} recorded, and about {words.roughly(facts['missed'])} thought to have been "
        f"missed. The chances and ranges come from {outlook.settings['simulations']:,} simulations of the "
        f"next year, in which earthquakes up to magnitude {facts['max_magnitude']:g} can set off aftershocks "
        "of their own."
    )
    for note in outlook.notes:
        section.text(note)
    estimates = outlook.estimates
    columns = {
        heading: [
            f"{mean:.2f} ± {sd:.2f}".replace("-", "−")
            for mean, sd in estimates[[key, f"{key}_sd"]].to_numpy()
        ]
        for heading, key in (("Before the sequence", "prior"), ("Now", "posterior"))
    }
    section.table(
        pd.DataFrame({"Parameter": estimates.index.map(_PARAMETERS), **columns}),
        "For seismologists: the ETAS parameters, with their standard deviations. The branching ratio within "
        f"a year is {facts['branching_ratio']:.2f}, and the background is {number(facts['background'], 2)} "
        "events a day.",
        folded=True,
    )
