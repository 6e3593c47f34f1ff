"""Saying how long work is going, through the `omori` logger."""

import logging
import time

log = logging.getLogger("omori")


class Progress:
    """Logs what it is told, at most once every few seconds. Short work says nothing."""

    def __init__(self, seconds: float = 5.0):
        self._seconds, self._last = seconds, time.monotonic()

    def __call__(self, message: str) -> None:
        if time.monotonic() - self._last >= self._seconds:
            self._last = time.monotonic()
            log.info(message)
