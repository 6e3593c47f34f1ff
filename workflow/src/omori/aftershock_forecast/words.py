"""A forecast in sentences, for a reader who is no seismologist."""

import math

import pandas as pd

from omori.aftershock_forecast.outlook import Outlook, in_words
from omori.aftershock_forecast.usgs import advisory_window


def chance(probability: float) -> str:
    """A percentage that never claims certainty, or 1 in so many if that is under 1%."""
    if probability >= 0.995:
        return "over 99%"
    if probability >= 0.0095:
        return f"{probability:.0%}"
    if probability < 1e-4:
        return "under 1 in 10,000"
    return f"1 in {float(f'{1 / probability:.1g}'):,.0f}"


def roughly(count: float) -> str:
    """To two significant digits."""
    return f"{round(count, 1 - math.floor(math.log10(max(count, 10)))):,.0f}"


def count_range(row: pd.Series) -> str:
    return (
        f"{roughly(row['low'])} to {roughly(row['high'])}"
        if row["high"] > row["low"]
        else roughly(row["low"])
    )


def next_window(label: str) -> str:
    return f"next {label.split()[1].lower()}"


def title(outlook: Outlook) -> str:
    return (
        f"Aftershocks of the magnitude {outlook.sequence.magnitude:g} earthquake of {_date(outlook.origin)}"
    )


def summary(outlook: Outlook) -> list[str]:
    """What to expect in the window that suits the sequence's age."""
    label, main, table = advisory_window(outlook), outlook.sequence.magnitude, outlook.table(outlook.counts)
    rows = table[table["window"] == label].set_index("magnitude")
    least, first = rows.index[0], rows.iloc[0]
    sentences = [
        f"This forecast starts on {_date(outlook.issued)} at {outlook.issued:%H:%M} UTC, "
        f"{in_words(outlook.sequence.elapsed)} after the earthquake.",
        f"In the {next_window(label)}, expect {count_range(first)} earthquakes of magnitude {least:g} or "
        f"more. The middle estimate is {roughly(first['median'])}.",
    ]
    if least <= 5 < main:
        sentences.append(
            "In that time, the chance of at least one of magnitude 5 or more, which can damage buildings, is "
            f"{chance(rows['probability'][5.0])}."
        )
    if main in rows.index:
        sentences.append(
            f"The chance of one as large as the first (magnitude {main:g}) or larger is "
            f"{chance(rows['probability'][main])}."
        )
    return sentences


def _date(time: pd.Timestamp) -> str:
    return f"{time.day} {time:%B %Y}"
