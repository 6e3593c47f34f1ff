"""The last lines of a run: what was found and where the report is, or why it failed."""

import json
import os
import re
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from omori.cli.jobs import Job, Jobs
from omori.report.opening import verdict_of

_ERROR_LINES = 4
_SUMMARY_LINES = {1: (6, 5, 3), 2: (4, 2, 1), 3: (2, 1, 0)}
"""By the number of reports, the findings, warnings and next steps shown of each. Of more, none are."""


def printable(text: str) -> str:
    """Text from a user's file, without the control characters that a terminal would obey."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def say(text: str, style: str = "") -> None:
    """Print text as it is. On a terminal it is styled, and broken between words."""
    console, words = Console(highlight=False), printable(text).lstrip(" ")
    if console.is_terminal:
        console.print(Padding.indent(Text(words, style), len(text) - len(words)))
    else:
        print(printable(text).encode(console.encoding, "replace").decode(console.encoding))


def shown(path: Path) -> str:
    """A path from the current folder, if it lies within it."""
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


def print_success(jobs: Jobs, standing: list[Path]) -> None:
    """`standing` are the reports that were asked for, of which this run may have written none."""
    written = {page: job for job in jobs.all() for page in job.outputs if page.suffix == ".html"}
    joined = {page: sections for page, job in written.items() if (sections := _sections(job))}
    for page, sections in joined.items() if len(joined) in _SUMMARY_LINES else ():
        _summarise(page.parent.name, sections, *_SUMMARY_LINES[len(joined)])
    if not jobs.all():
        say("Everything is up to date.")
    elif not written:
        say(f"The results are in {shown(jobs.folder / 'results')}.")
    for page in dict.fromkeys([*standing, *written]):
        print(f"Report: {printable(str(page))}")


def _sections(job: Job) -> list[dict[str, Any]]:
    files = (folder / "section.json" for folder in job.inputs)
    return [json.loads(file.read_text(encoding="utf-8")) for file in files if file.is_file()]


def _summarise(
    name: str, sections: list[dict[str, Any]], most_findings: int, most_warnings: int, most_advice: int
) -> None:
    """The first finding of each of a report's first sections, its first warnings, and its verdict."""
    verdict = verdict_of(sections)
    key = "headlines" if verdict else "findings"
    findings = [f"{part['title']}: {part[key][0]}" for part in sections if part.get(key)]
    subjects: dict[str, str] = {}  # a warning that only one section gives is named after it
    for part in sections:
        subjects |= {one: "" if one in subjects else f"{part['title']}: " for one in part["warnings"]}
    warnings = [subject + warning for warning, subject in subjects.items()]
    if findings or warnings:
        say(name, "bold")
    for finding in findings[:most_findings]:
        say(f"  {finding}")
    more = len(warnings[most_warnings:])
    for place, warning in enumerate(warnings[:most_warnings], 1):
        rest = f" (The report has {more} more.)" if more and place == most_warnings else ""
        say(f"  Warning: {warning}{rest}", "yellow")
    if verdict:
        say(f"  Verdict: {verdict.sentence}", "bold")
        for advice in verdict.advice[:most_advice]:
            say(f"  Next: {advice}")


def failure(jobs: Jobs, log: Path) -> str:
    """Each cause once, and the path of the log."""
    if jobs.interrupted:
        return "Stopped. Run the same command again to go on."
    causes = dict(reversed([_cause(job) for job in jobs.all() if job.failed]))
    messages = list(causes.values())[::-1] or [_plain(error) for error in jobs.errors[:1]]
    lines = "\n".join(messages).splitlines() or ["The run stopped before it had finished."]
    if len(lines) > _ERROR_LINES + 1:
        lines[_ERROR_LINES:] = [f"The log has {len(lines) - _ERROR_LINES} more lines of errors."]
    return printable("\n".join([*lines, f"Log: {shown(log)}"]))


def _cause(job: Job) -> tuple[str, str]:
    """Why a job failed, alone and with the name of the job. A traceback is cut to its last line."""
    for log in filter(Path.is_file, job.logs):
        text = log.read_text(encoding="utf-8", errors="replace")
        if found := re.search(r"^(Error in .*? \(\w+\)): (.*)", text, re.MULTILINE | re.DOTALL):
            cause = found[2].strip()
            if cause.startswith("Traceback"):
                cause = f"{cause.splitlines()[-1]}\nThis is a fault in omori. The log has the traceback."
            return cause, f"{found[1]}: {cause}"
    return job.rule, f"A job ({job.rule}) ended without a message. It may have run out of memory or time."


def _plain(error: str) -> str:
    """One of Snakemake's errors, without its class, its place in the rules and its traceback."""
    if error.startswith("LockException"):
        return "Another run is writing these results. If none is, run once with --unlock."
    if error.startswith("Traceback"):
        return error.strip().splitlines()[-1]
    error = re.split(r"\n(?:Wildcards|Traceback):", error)[0]
    error = re.sub(r"\A\w+(Error|Exception)\b.*:\n(Error:\n)?\s*(WorkflowError:\s*)?", "", error)
    return error.strip()
