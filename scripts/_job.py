"""What every script does around its work: the log, the threads, and errors without a traceback.

A script imports this before omori, and ends with ``run(main, globals())``.
"""

import gc
import logging
import os
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

gc.set_threshold(200_000)  # at the default of 700, imports and figures spend much of their time collecting
if (_source := Path(__file__).resolve().parents[1] / "workflow" / "src").is_dir():
    sys.path.insert(0, str(_source))

from omori.support import warm  # noqa: E402

os.environ.update(warm.ONE_THREAD)
warm.hand_over()

Job = Any
"""The `snakemake` object of a script: its input, output, params, wildcards, threads and log."""


def run(main: Callable[[Job], None], scope: dict[str, Any]) -> None:
    """Call `main`. What it logs goes to the terminal and to the rule's log."""
    from omori.kernels.threads import set_threads
    from omori.support.errors import OmoriError

    job = scope["snakemake"]
    name = "/".join(map(str, job.wildcards)) or job.rule
    set_threads(job.threads)
    file, terminal = logging.FileHandler(job.log[0], "w", "utf-8"), logging.StreamHandler()
    terminal.setFormatter(logging.Formatter(f"{name.replace('%', '%%')}: %(message)s"))
    terminal.addFilter(lambda record: record.levelno < logging.ERROR)
    logging.basicConfig(format="%(message)s", handlers=[file, terminal])
    logging.captureWarnings(True)
    log = logging.getLogger("omori")
    log.setLevel(logging.INFO)
    try:
        main(job)
    except Exception as error:
        expected = isinstance(error, OmoriError | OSError | MemoryError)
        cause = f"{error or type(error).__name__}" if expected else traceback.format_exc()
        if isinstance(error, ModuleNotFoundError) and error.name in ("obspy", "csep"):
            cause = "this needs ObsPy and pyCSEP, and one is not installed. See docs/command.md."
        log.error(message := f"Error in {name} ({job.rule}): {cause}")
        sys.exit(message)
    gc.freeze()  # spares a last collection at exit
