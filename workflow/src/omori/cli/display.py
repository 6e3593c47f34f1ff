"""Progress while the workflow runs: bars on a terminal, and plain lines elsewhere."""

import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, TextIO

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from omori.cli.jobs import Job, Jobs
from omori.cli.outcome import printable

# A rule belongs to the first stage whose pattern is in its name. They are shown in the order of the work.
_STAGES = {
    "Downloading": "download",
    "Reading": "(prepare|simulate)_catalog",
    "Fitting": "fit_model",
    "Declustering": "decluster|mainshock",
    "Error bars": "bootstrap",
    "Simulation studies": "experiment_batch|gather_experiment",
    "Forecasting": "plan_|forecast_batch|gather_forecast|export|aftershock",
    "Checking": "check|evaluate|compare",
    "Figures and report": "",
}
_HEARTBEAT = 600.0  # seconds of silence before a plain line says how far the work is


class _Stage(NamedTuple):
    name: str
    done: int
    total: int
    running: list[Job]


@contextmanager
def showing(jobs: Jobs, stream: TextIO) -> Iterator[None]:
    """Show the progress of `jobs` on `stream` for the length of the block."""
    console = Console(file=stream)
    if console.is_interactive:
        live = Live(
            console=console,
            get_renderable=lambda: _bars(jobs),
            transient=True,
            refresh_per_second=2,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        with live:
            yield
        return
    ended = threading.Event()
    (thread := threading.Thread(target=_lines, args=(jobs, stream, ended))).start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def _stages(jobs: Jobs) -> list[_Stage]:
    stage_of = {
        rule: next(name for name, part in _STAGES.items() if re.search(part, rule)) for rule in jobs.wanted
    }
    finished, running = jobs.finished(), jobs.running()
    return [
        _Stage(
            name,
            sum(finished[rule] for rule in rules),
            sum(jobs.wanted[rule] for rule in rules),
            [job for job in running if job.rule in rules],
        )
        for name in _STAGES
        if (rules := [rule for rule in stage_of if stage_of[rule] == name])
    ]


def _bars(jobs: Jobs) -> RenderableType:
    if not jobs.planned:  # an option such as --dag may be printing
        return Text("Creating the conda environment, which takes some minutes." * jobs.installing)
    table = Table.grid(padding=(0, 2), expand=True)
    for options in ({}, {"width": 20}, {"justify": "right"}, {"ratio": 1, "overflow": "ellipsis"}):
        table.add_column(no_wrap=True, **options)  # type: ignore[arg-type]
    for name, done, total, running in _stages(jobs):
        label = Text(name, "bold" if running else "" if done else "dim")
        bar = ProgressBar(total, done, complete_style="cyan", finished_style="green")
        table.add_row(label, bar, f"{done}/{total}", Text(_doing(running[0]) if running else "", "dim"))
    return Group(table, Text(_times(jobs)))


def _doing(job: Job) -> str:
    """What the job is about, and the last thing that it logged."""
    with suppress(OSError, IndexError):
        if job.logs[0].stat().st_mtime > time.time() - (
            time.monotonic() - job.started
        ):  # not an earlier run's
            line = job.logs[0].read_text(encoding="utf-8", errors="replace").splitlines()[-1]
            return printable(f"{job.about}: {line}")
    return job.about


def _lines(jobs: Jobs, stream: TextIO, ended: threading.Event) -> None:
    said, last, over = set[str](), time.monotonic(), False
    while not over:
        over, stages = ended.wait(0.5), _stages(jobs)
        news = [stage.name for stage in stages if stage.done == stage.total and stage.name not in said]
        if news or time.monotonic() - last > _HEARTBEAT:
            done, total = sum(stage.done for stage in stages), sum(stage.total for stage in stages)
            finished = f"{', '.join(news)}: done. " if news else ""
            print(f"{finished}{done} of {total} jobs, {_times(jobs)}", file=stream, flush=True)
            said, last = said | set(news), time.monotonic()


def _times(jobs: Jobs) -> str:
    spent, left = _span(time.monotonic() - jobs.began), jobs.seconds_left()
    return f"{spent} so far, about {_span(left)} left." if left and left >= 1 else f"{spent} so far."


def _span(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
