"""The verdict that opens a report, from the checks that its sections made."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, get_args

Grade = Literal["failed", "caution", "detail", "borderline", "unchecked", "passed"]
"""From the worst. A `caution` bears on the main results, and a `detail` on some uses of them."""


class Check(NamedTuple):
    topic: str
    """What was checked, in words that can follow "the check of"."""
    grade: Grade
    """`unchecked` stands only if no other section checks the topic."""
    meaning: str = ""
    """What the outcome means for someone who would use the results."""
    advice: str = ""


class Row(NamedTuple):
    check: Check
    sections: list[int]
    """The places in the report of all the sections with this very outcome."""


class Verdict(NamedTuple):
    grade: Grade
    sentence: str
    doubts: list[Row]
    """The checks that did not pass, with the worst first."""
    passed: list[str]
    """The topics that passed wherever they were checked."""
    advice: list[str]

    def tells(self, warning: str) -> bool:
        """Whether a warning would only repeat the verdict."""
        return any(warning in f"{row.check.meaning} {row.check.advice}" for row in self.doubts)


def verdict_of(sections: Sequence[Mapping[str, Any]]) -> Verdict | None:
    """`sections` are the contents of `section.json`. Without any check there is no verdict."""
    places: dict[Check, list[int]] = {}
    for place, section in enumerate(sections):
        for fields in section.get("checks", []):
            places.setdefault(Check(**fields), []).append(place)
    made = dict.fromkeys(check.topic for check in places if check.grade != "unchecked")
    if not made:
        return None
    rows = [
        Row(*item) for item in places.items() if item[0].grade != "unchecked" or item[0].topic not in made
    ]
    rows.sort(key=lambda row: (get_args(Grade).index(row.check.grade), row.check.topic))
    doubts = [row for row in rows if row.check.grade != "passed"]
    passed = [topic for topic in made if all(row.check.topic != topic for row in doubts)]
    advice = list(dict.fromkeys(row.check.advice for row in doubts if row.check.advice))

    grade = rows[0].check.grade
    worst = [row for row in rows if row.check.grade == grade]
    topics = listed(row.check.topic for row in worst)
    if grade == "failed":
        titles = listed(f"“{sections[place]['title']}”" for row in worst for place in row.sections)
        sentence = f"Do not rely on {titles} yet. The trouble is {topics}."
    elif grade == "caution":
        sentence = f"Use these results with care. The doubts are about {topics}."
    elif grade == "detail":
        sentence = f"The main results passed their checks. Take care over some details: {topics}."
    else:
        narrowly = ", or came close" * (grade == "borderline")
        grade, sentence = "passed", f"These results passed every check that was made{narrowly}."
    return Verdict(grade, sentence, doubts, passed, advice)


def listed(items: Iterable[str]) -> str:
    """Such as "a, b and c", with each item once."""
    *others, last = dict.fromkeys(items)
    return f"{', '.join(others)} and {last}" if others else last
