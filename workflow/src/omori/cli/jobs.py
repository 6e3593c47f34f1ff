"""What Snakemake's jobs are doing, followed through the events that it logs."""

import logging
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean
from typing import Any


@dataclass
class Job:
    """Paths are absolute, and times are those of `time.monotonic`."""

    rule: str
    about: str
    """Its study and model, or its other wildcards."""
    inputs: list[Path]
    outputs: list[Path]
    logs: list[Path]
    started: float = field(default_factory=time.monotonic)
    ended: float | None = None
    failed: bool = False


class Jobs(logging.Filter):
    """A filter for Snakemake's logger, which lets every record through.

    It reads the fields that Snakemake gives to logger plugins. A plugin itself would have to be a package of
    its own.
    """

    def __init__(self, folder: Path, cores: int) -> None:
        super().__init__()
        self.folder, self.cores, self.began = folder, cores, time.monotonic()
        self.installing = self.planned = self.interrupted = False
        self.wanted: dict[str, int] = {}
        """The number of jobs of each rule, in the order of the work."""
        self.errors: list[str] = []
        self._jobs: dict[int, Job] = {}

    def filter(self, record: Any) -> bool:
        event, message = getattr(record, "event", None), str(record.msg)
        if event == "run_info":
            self.planned = True
            self.wanted = {
                rule: count for rule, count in record.stats.items() if rule not in ("total", "all")
            }
        elif event == "job_info":
            inputs, outputs, logs = (
                [self.folder / path for path in paths] for paths in (record.input, record.output, record.log)
            )
            about = "/".join(list(record.wildcards.values())[:2])
            self._jobs[record.jobid] = Job(record.rule_name, about, inputs, outputs, logs)
        elif event == "job_finished" and record.job_id in self._jobs:
            self._jobs[record.job_id].ended = time.monotonic()
        elif event == "job_error" and record.jobid in self._jobs:
            self._jobs[record.jobid].failed = True
        elif event == "error":
            self.errors.append(message)
        elif event is None and record.levelno == logging.INFO:
            self.planned |= message.startswith("Nothing to be done")
            self.interrupted |= message.startswith("Terminating processes on user request")
            self.installing |= message.startswith("Creating conda environment")
        return True

    def all(self) -> list[Job]:
        """The jobs that have started. Another thread may be adding to them."""
        return list(self._jobs.values())

    def running(self) -> list[Job]:
        return [job for job in self.all() if not (job.ended or job.failed)]

    def finished(self) -> Counter[str]:
        """By rule."""
        return Counter(job.rule for job in self.all() if job.ended)

    def seconds_left(self) -> float | None:
        """If each job takes as long as its rule's have so far, or else as long as the average job.

        A job that has outlasted that is given as long again. With too little to go on, there is no estimate.
        """
        taken, now = defaultdict(list), time.monotonic()
        for job in self.all():
            if job.ended:
                taken[job.rule].append(job.ended - job.started)
        if len(taken) < 2:
            return None
        usual = mean(seconds for some in taken.values() for seconds in some)
        expected = {rule: mean(taken.get(rule, [usual])) for rule in self.wanted}
        waiting = Counter(self.wanted) - self.finished()
        work = []
        for job in self.running():
            spent, whole = now - job.started, expected.get(job.rule, 0.0)
            work.append(whole - spent if spent < whole else spent - whole)
            expected[job.rule] = max(whole, spent)
            waiting[job.rule] -= 1
        work += [expected[rule] for rule in waiting.elements()]
        return max(sum(work) / max(self.cores, len(self.running())), *work, 0.0) if work else 0.0
