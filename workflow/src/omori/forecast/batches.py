"""The simulations of a forecast, shared among jobs. A job's folder has files named after the windows."""

import itertools
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from omori.estimation.abilities import Simulates
from omori.forecast.catalogs import write_rows
from omori.forecast.plan import Plan
from omori.forecast.tally import Sink, Tally, parts, tally_part
from omori.support.files import PathLike, atomic_folder
from omori.support.progress import Progress
from omori.support.records import read_npz, write_npz
from omori.support.seeds import generator

FORMAT_VERSION = 1


def run_batch(model: Simulates, plan: Plan, job: int, jobs: int, folder: PathLike) -> None:
    """Simulate the share of job number `job`, counted from 0, out of `jobs`."""
    split, settings = parts(plan.settings["simulations"]), plan.settings
    share = range(len(plan) * len(split) * job // jobs, len(plan) * len(split) * (job + 1) // jobs)
    progress, law = Progress(), plan.magnitudes.law
    with atomic_folder(folder) as partial_folder:
        for index, units in itertools.groupby(share, lambda unit: unit // len(split)):
            start, end = plan.times[index : index + 2]
            history = plan.history[plan.history.t < start]
            sampler = model.continuations(start, end, history, law, settings["max_events"])
            total = Tally.sum([])
            with (partial_folder / f"{index}.csv").open("wb") as file:
                sink: Sink | None = None
                if plan.lattice is not None:
                    sink = partial(write_rows, file, model.window, settings["catalogs"])
                for unit in units:
                    part = split[unit % len(split)]
                    rng = generator(*plan.key, "window", index, part.start)
                    tally = tally_part(model, sampler, rng, part, plan.lattice, plan.thresholds, sink)
                    total = Tally.sum([total, tally])
                    progress(f"{(unit + 1 - share.start) / len(share):.0%} of this batch of simulations")
            write_npz(partial_folder / f"{index}.npz", total, FORMAT_VERSION)


def window_tally(folders: Sequence[PathLike], index: int) -> Tally:
    return Tally.sum(read_npz(path, FORMAT_VERSION) for path in window_pieces(folders, index, "npz"))


def window_pieces(folders: Sequence[PathLike], index: int, ending: str) -> list[Path]:
    """A window's files in the jobs' folders, which are in order."""
    return [path for folder in folders if (path := Path(folder, f"{index}.{ending}")).is_file()]
