"""A forecast that could not be made. The workflow stores it in a result's place, for the report."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from omori.process import detection  # noqa: F401 (its records lie in the window of a stored forecast)
from omori.support.errors import OmoriError
from omori.support.files import PathLike, atomic
from omori.support.records import read_npz, record, write_npz

FORMAT_VERSION = 2


@record("forecast_refusal")
class Refusal:
    reason: str

    @property
    def sentence(self) -> str:
        return f"No forecast could be made: {self.reason}"

    def save(self, path: PathLike) -> None:
        write_npz(path, self, FORMAT_VERSION)

    def write_in_place_of(self, path: PathLike) -> None:
        """A text file that holds one comment, so that no reader takes it for a forecast of no events."""
        with atomic(Path(path)) as partial:
            partial.write_text(f"# {' '.join(self.sentence.split())}\n", encoding="utf-8")


class RefusedError(OmoriError):
    """A stored refusal was read where a result was needed."""

    def __init__(self, refusal: Refusal):
        super().__init__(refusal.sentence)
        self.refusal = refusal


def read_result(path: PathLike) -> Any:
    """A stored plan, tally or forecast."""
    if isinstance(stored := read_npz(path, FORMAT_VERSION), Refusal):
        raise RefusedError(stored)
    return stored


def attempt(work: Callable[[], Any], caught: type[OmoriError] = OmoriError) -> Any:
    """What `work` returns, or the refusal that it met, or one for the error that it raised."""
    try:
        return work()
    except caught as error:
        return error.refusal if isinstance(error, RefusedError) else Refusal(str(error))
