"""The simulations of a forecast, shared among jobs. A job's folder has files named after the windows."""

import itertools
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from omori.estimation.abilities import Simulates
from omori.forecast.catalogs import write_rows
from omori.forecast.ensemble import Ensemble
from omori.forecast.plan import Plan
from omori.forecast.refusal import FORMAT_VERSION, Refusal, read_result
from omori.forecast.tally import Sink, Tally, parts, tally_part
from omori.support.files import PathLike, atomic_folder
from omori.support.progress import Progress
from omori.support.records import write_npz
from omori.support.seeds import generator

_SAMPLED_EVENTS = 1_000_000  # over all the windows


def run_batch(model: Simulates, plan: Plan, job: int, jobs: int, folder: PathLike) -> None:
    """Simulate the share of job number `job`, counted from 0, out of `jobs`."""
    split, settings = parts(plan.settings["simulations"]), plan.settings
    share = range(len(plan) * len(split) * job // jobs, len(plan) * len(split) * (job + 1) // jobs)
    progress = Progress()
    ensemble = Ensemble(model, plan.draws, settings["simulations"], settings["max_events"])
    with atomic_folder(folder) as partial_folder:
        for index, units in itertools.groupby(share, lambda unit: unit // len(split)):
            start, end = plan.times[index : index + 2]
            history = plan.history[plan.history.t < start]
            total, magnitudes = Tally.sum([]), plan.magnitudes_in(index)
            with (partial_folder / f"{index}.csv").open("wb") as file:
                sink: Sink | None = None
                if plan.lattice is not None:
                    sink = partial(write_rows, file, model.window, settings["catalogs"])
                for unit in units:
                    part = split[unit % len(split)]
                    rng = generator(*plan.key, "window", index, part.start)
                    blocks = ensemble.blocks(rng, part, (start, end), history, magnitudes)
                    sampled = None if part.start else (start, end, _SAMPLED_EVENTS // len(plan))
                    tally = tally_part(model, blocks, plan.lattice, plan.thresholds, sink, sampled)
                    total = Tally.sum([total, tally])
                    progress(f"{(unit + 1 - share.start) / len(share):.0%} of this batch of simulations")
            write_npz(partial_folder / f"{index}.npz", total, FORMAT_VERSION)


def refuse_batch(refusal: Refusal, folder: PathLike) -> None:
    """Leave a refusal where the first window's counts would be."""
    with atomic_folder(folder) as partial_folder:
        refusal.save(partial_folder / "0.npz")


def window_tally(folders: Sequence[PathLike], index: int) -> Tally:
    return Tally.sum(map(read_result, window_pieces(folders, index, "npz")))


def window_pieces(folders: Sequence[PathLike], index: int, ending: str) -> list[Path]:
    """A window's files in the jobs' folders, which are in order."""
    return [path for folder in folders if (path := Path(folder, f"{index}.{ending}")).is_file()]
