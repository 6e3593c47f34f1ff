"""Finding the separator and the header of delimited text, below any titles and comments."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass

from omori.catalog.reading.columns import headers
from omori.catalog.reading.options import Options

SPACES = " "
COMMENT_MARKS = ("#", "%", "//", "```")
_SEPARATORS = ("\t", ";", "|", ",", SPACES)  # commas after the others, since they may be decimal marks
_TOKEN = re.compile(r'"[^"]*"(?!\S)|\S+')
_HEADING = re.compile(r'"[^"]*"(?!\S)|\S+(?:\s[(\[][^)\]]*[)\]])?')  # "Depth (km)" is one heading
_VALUE = re.compile(r"\s*[-+\u2212]?[.,]?\d[\d\s.,:/TZeE+-]*$")
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+$")
_TWO_NUMBERS = re.compile(r"\s*-?[\d.]+\s+-?[\d.]+\s*$")
_CSEP = ("lon", "lat", "mag", "time_string", "depth", "catalog_id", "event_id")


@dataclass(frozen=True)
class Layout:
    """How to split the lines. `first_line` is the number of lines before the data."""

    separator: str
    headings: list[str]
    first_line: int
    header: str = ""


def split(line: str, separator: str) -> list[str]:
    """The cells of one line."""
    if separator == SPACES:
        return [token.strip('"') for token in _TOKEN.findall(line)] if '"' in line else line.split()
    return next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a time."""
    return bool(_VALUE.match(cell))


def uncommented(line: str) -> str:
    """The line with blanks for its leading comment mark, so that headings stay above their columns."""
    return re.sub(r"^\s*(#+|%+|//)", lambda mark: " " * len(mark[0]), line)


def headings_of(line: str, separator: str) -> list[str]:
    """The cells of a line that may be a header."""
    if separator == SPACES:
        return [token.strip('"') for token in _HEADING.findall(uncommented(line))]
    return [cell.strip() for cell in split(uncommented(line), separator)]


def find_layout(lines: Sequence[str], options: Options) -> Layout:
    """The header is the line above the data that names the most columns, a time or place among them."""
    names = {role: key for role, key in options.columns.items() if not isinstance(key, int)}
    best, best_score = None, (0, 0)
    for number, line in enumerate(lines):
        if best and _is_data(line, best):
            break
        for separator in _SEPARATORS:
            if separator == SPACES and _is_delimited(line, lines[number + 1 : number + 50]):
                continue
            headings = headings_of(line[:20_000], separator)
            found = headers.assign(headings, names)
            timed = headers.has_time(found)
            if not (timed or {"longitude", "latitude"} <= found.keys()) or any(map(is_value, headings[:3])):
                continue
            below = next((text for text in lines[number + 1 : number + 50] if _has_values(text)), None)
            # A sentence can name columns too, but it does not have as many cells as the data.
            aligned = below is None or 0 <= len(split(below, separator)) - len(headings) <= 1
            score = (len(found) if aligned or len(found) > (2 if timed else 3) else 0, aligned)
            if score[0] and (
                score > best_score or (best and score == best_score and best.first_line <= number)
            ):
                best, best_score = Layout(separator, headings, number + 1, uncommented(line)), score
    return best or _unnamed(lines)


def _is_delimited(line: str, following: Sequence[str]) -> bool:
    """Whether a mark cuts a line and the data below it alike, so that its spaces are within headings."""
    for mark in _SEPARATORS[:-1]:
        if line.count(mark) >= 2 and (below := next(filter(_has_values, following), None)):
            cells = split(below, mark)
            if len(cells) == len(split(line, mark)) and not any(map(_TWO_NUMBERS.match, cells)):
                return True
    return False


def _has_values(line: str) -> bool:
    return not line.lstrip().startswith(COMMENT_MARKS) and any(
        map(is_value, re.split(r'[\s,;|"]+', line[:2000]))
    )


def _is_data(line: str, layout: Layout) -> bool:
    cells = split(line, layout.separator)
    enough = sum(map(is_value, cells)) >= min(2, len(layout.headings) - 1)
    return _has_values(line) and enough and len(cells) >= len(layout.headings)


def _unnamed(lines: Sequence[str]) -> Layout:
    """The layout of a file whose header, if it has one, names no time that omori knows."""
    content = [
        i for i, line in enumerate(lines) if line.strip() and not line.lstrip().startswith(COMMENT_MARKS)
    ]
    data = [i for i in content if _has_values(lines[i])] or content or [0]
    typical = lines[data[len(data) // 2]]
    separator = next((mark for mark in _SEPARATORS[:-1] if mark in typical), SPACES)
    cells = split(typical, separator)
    if separator == SPACES and len(cells) == 2 and _DATE.match(cells[0]) and ":" in cells[1]:
        separator, cells = ",", [typical]
    values = sum(map(is_value, cells))
    first = next((i for i in data if 2 * sum(map(is_value, split(lines[i], separator))) > values), data[0])
    above = next((line for line in reversed(lines[:first]) if line.strip()), "")
    if len(headings := headings_of(above, separator)) == len(cells) and (
        len(cells) > 1 or first in content[1:]
    ):
        return Layout(separator, headings, first, uncommented(above))
    if not values:
        return Layout(separator, cells, data[0] + 1)
    if len(cells) == 1:
        return Layout(separator, ["time"], first)
    if len(cells) == len(_CSEP) and re.match(r"\d{4}-\d\d-\d\dT", cells[3]):
        return Layout(separator, list(_CSEP), first)
    return Layout(separator, [f"column {i + 1}" for i in range(len(cells))], first)
