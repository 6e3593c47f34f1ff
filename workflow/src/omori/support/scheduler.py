"""Keeping Snakemake's scheduler idle while a local run's jobs work."""

from typing import Any

_DEFAULT_LIMIT = (100, 1)  # jobs, and seconds


def drop_default_rate_limit(scheduler: Any) -> None:
    """Snakemake limits how fast jobs start, to spare a cluster, and has no setting that lifts the limit.

    Under one, each finished job leaves a timer that goes through all waiting jobs again every second, so the
    scheduler takes more of a core as the run goes on. A limit that the user has chosen stays.
    """
    limiter = getattr(scheduler, "job_rate_limiter", None)
    if limiter is not None and (limiter.max_jobs, limiter.timespan) == _DEFAULT_LIMIT:
        scheduler.job_rate_limiter = None
