"""Telling a run that is alive from one that was killed, which Snakemake's own locks cannot."""

import fcntl
import os
import shutil
from contextlib import suppress
from pathlib import Path


def _opened(folder: Path) -> int:
    return os.open(folder / ".snakemake" / "omori.alive", os.O_RDWR | os.O_CREAT, 0o666)


def mark_alive(folder: Path) -> None:
    """Show that this process works in `folder`, until it ends in whatever way."""
    with suppress(OSError):
        (folder / ".snakemake").mkdir(exist_ok=True)
        fcntl.flock(_opened(folder), fcntl.LOCK_SH)


def clear_dead_locks(folder: Path) -> None:
    """Remove Snakemake's locks if no run is alive in `folder`. Where that cannot be told, they stay."""
    with suppress(OSError), open(_opened(folder)) as file:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        shutil.rmtree(folder / ".snakemake" / "locks")
