"""What a call from Python says while it works: its progress, and its warnings."""

import datetime
import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from omori.support.progress import log

Time = str | float | datetime.date
"""ISO 8601 text or a pandas Timestamp, in UTC unless it has a zone. For a catalog in plain days, a number."""


def warn(sentences: Iterable[str]) -> None:
    """As warnings of the line that called the function that calls this."""
    for sentence in sentences:
        warnings.warn(sentence, stacklevel=3)


@contextmanager
def with_progress() -> Iterator[None]:
    """Print what long work logs, unless the program has set the level of the `omori` logger itself."""
    if log.level != logging.NOTSET or log.isEnabledFor(logging.INFO):
        yield
        return
    handler, propagate = logging.StreamHandler(), log.propagate
    handler.setFormatter(logging.Formatter("omori: %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    log.propagate = False
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(logging.NOTSET)
        log.propagate = propagate
