"""Lists and samples of pairs against exact sums, and how their cost grows.

python benchmarks/pair_lists.py accuracy [KIND ...]      real catalogs, fitted both ways
python benchmarks/pair_lists.py hard [KIND ...]          catalogs that are hard for a tree
python benchmarks/pair_lists.py scale KIND EVENTS|scedc [THREADS]      one fit, with its own peak memory
"""

import sys
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from simulated import catalog_of
from timing import shared, timed

import omori
from omori.catalog.events import Events
from omori.catalog.prepare import select_frame
from omori.catalog.window import Window
from omori.kernels.threads import set_threads
from omori.models import model_class
from omori.settings import config

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from pairs import cases  # type: ignore[attr-defined]

KINDS = ("etas", "retas", "hybrid_kernel", "misd")
REAL = {"data/california": 3.16, "data/tohoku": 4.0, "earthquakenpp/SanJac_10": 1.12}
"""Each with the cutoff that leaves a little over 15,000 events."""
LARGE = {
    "earthquakenpp/SanJac_10": 1.0,
    "earthquakenpp/SaltonSea_10": 1.0,
    "earthquakenpp/WHITE_06": 0.6,
    "earthquakenpp/ComCat_25": 2.5,
    "data/scedc-1981-2018": 0.0,
}
"""For misd, which samples little of a smaller catalog."""


def real(name: str, cutoff: float) -> tuple[Events, Window]:
    selection, _ = select_frame(omori.read_catalog(shared(f"{name}.csv.gz")), {"min_magnitude": cutoff}, "km")
    return selection.events, selection.window


def fit(kind: str, events: Events, window: Window, pairs: str = "auto") -> tuple[Any, float]:
    """A model, and the CPU seconds that it and its summary took."""
    began = time.process_time()
    model = model_class(kind).fit(events, window, config.model_settings(kind, {"pairs": pairs}))
    model.summary()
    return model, time.process_time() - began


def compile_for(kind: str) -> None:
    fit(kind, cases.clustered(6100), cases.WINDOW)


def shift(auto: Any, exact: Any) -> float:
    """The largest in any parameter, in standard errors.

    hybrid_kernel gives none, so there they come from the search's curvature. Each of its pairs is printed,
    and the chosen one counts. Those of misd are its bins' binomial errors, which are below the bootstrap's.
    """
    if auto.kind == "misd":
        moved = (
            (auto.parameters[name] - exact.parameters[name], bins)
            for name, bins in exact.details()["bins"].items()
        )
        return max(np.nanmax(np.abs(change) / bins["binomial_error"]) for change, bins in moved)
    if auto.kind != "hybrid_kernel":
        errors = exact.estimate.standard_errors.items()
        return max(abs(auto.parameters[name] - exact.parameters[name]) / e for name, e in errors if e)
    shifts = {}
    for pair, estimate in exact.candidates.items():
        origin = np.array([name in ("beta", "gamma") for name in estimate.values])
        ours, theirs = (
            np.log([*each.values.values()] - origin) for each in (auto.candidates[pair], estimate)
        )
        errors = np.sqrt(np.abs(np.diag(np.linalg.pinv(estimate.curvature))))
        shifts[pair] = round(float(np.max(np.abs(ours - theirs) / errors)), 3)
    print(shifts)
    return shifts[exact.pair.name]


def compare(label: str, kind: str, events: Events, window: Window) -> None:
    (auto, quick), (exact, slow) = (fit(kind, events, window, pairs) for pairs in ("auto", "exact"))
    print(
        f"{kind}, {label}, {len(events):,} events: {quick:.1f} s of CPU against {slow:.1f}. "
        f"Differences: {shift(auto, exact):.3f} standard errors, "
        f"{np.abs(auto.p_background - exact.p_background).max():.4f} in a background probability, "
        f"{auto.log_likelihood - exact.log_likelihood:.2f} in the log-likelihood",
        auto.summary().get("pairs", ""),
        flush=True,
    )


def accuracy(*kinds: str) -> None:
    for kind in kinds or KINDS:
        compile_for(kind)
        for name, cutoff in (LARGE if kind == "misd" else REAL).items():
            compare(name, kind, *real(name, cutoff))


def hard(*kinds: str) -> None:
    for kind in kinds or KINDS:
        compile_for(kind)
        for name in cases.HARD:
            compare(name, kind, cases.clustered(100_000 if kind == "misd" else 8000, name), cases.WINDOW)
            model, seconds = fit(kind, cases.clustered(32_000, name), cases.WINDOW)
            print(f"  32,000 events: {seconds:.1f} s of CPU", model.summary().get("pairs", ""), flush=True)


def scale(kind: str, size: str, threads: str = "2") -> None:
    events, window = real("data/scedc-1981-2018", 0.0) if size == "scedc" else catalog_of(int(size))
    compile_for(kind)
    model, _ = timed(f"{kind}, {len(events):,} events", lambda: fit(kind, events, window), int(threads), 1)
    print(model, model.summary().get("pairs", ""), sep="\n")
    timed("  likeliest parents", model.likeliest_parents, int(threads), 1)
    timed("  integrals between the events", lambda: model.integrate(events.targets.t), int(threads), 1)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    set_threads(1)
    tasks: dict[str, Any] = {"accuracy": accuracy, "hard": hard, "scale": scale}
    task, *arguments = sys.argv[1:] or [""]
    if task not in tasks:
        sys.exit(__doc__)
    if task != "scale" and (unknown := set(arguments) - set(KINDS)):
        sys.exit(f"{unknown.pop()} has no `pairs` setting. The kinds that do are {', '.join(KINDS)}.")
    tasks[task](*arguments)
