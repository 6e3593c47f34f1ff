"""The mass of the time kernels about `own` between successive `tau` (rows), for each column of `masses`."""

import numpy as np

from omori.kernels import omori_sums
from omori.kernels.threads import map_chunks
from omori.models.hybrid_kernel.pair import KernelPair
from omori.process.triggering.omori import OmoriLaw
from omori.support.arrays import Floats

FEW_TIMES = 100
"""Up to this many, a sweep saves little."""
_REACH = 9.0
_NODES_PER_SIGMA = 32


def direct(pair: KernelPair, own: Floats, tau: Floats, masses: Floats, reach: float = np.inf) -> Floats:
    """Kernel by kernel, without those that are more than `reach` away."""

    def some(a: int, b: int) -> Floats:
        ends = tau[a : b + 1]
        near = slice(*np.searchsorted(own, [ends.min() - reach, ends.max() + reach]))
        return pair.time_masses(ends[:, None] - own[near]) @ masses[near]

    return np.vstack([np.empty((0, masses.shape[1])), *map_chunks(some, len(tau) - 1, 64)])


def swept(pair: KernelPair, own: Floats, tau: Floats, masses: Floats) -> Floats:
    """In linear time, for `tau` in order. The relative error is below 1e-3."""
    if pair.name[0] == "G":
        own, masses = _on_nodes(own, masses, pair.sigma / _NODES_PER_SIGMA)
        return direct(pair, own, tau, masses, _REACH * pair.sigma)
    return _after(pair, own, tau, masses) + _after(pair, -own[::-1], -tau[::-1], masses[::-1])[::-1]


def _after(pair: KernelPair, own: Floats, tau: Floats, masses: Floats) -> Floats:
    """The later half of each kernel, which is one exponential, or an Omori law and so a sum of them."""
    decay, heights = np.array([1 / pair.sigma]), np.array([pair.peaks[0]])
    if pair.name[0] == "P":
        law = OmoriLaw(1.0, 1.0, 0.0, pair.beta, 0.0)
        unit_decay, unit_heights = law.exponentials(max(tau[-1] - own[0], 0.0) / pair.sigma)
        decay, heights = decay * unit_decay, heights * unit_heights[0]
    out, own, tau = np.empty((masses.shape[1], len(tau))), np.array(own), np.array(tau)
    for weights, row in zip(np.ascontiguousarray(masses.T), out, strict=True):
        omori_sums.integrals(own, weights, tau, decay, heights, row)
    return out.T[1:]


def _on_nodes(own: Floats, masses: Floats, step: float) -> tuple[Floats, Floats]:
    """Those in each `step` of time as two: at its first and its last, with the same total and mean time."""
    _, first, group, counts = np.unique(
        own // step, return_index=True, return_inverse=True, return_counts=True
    )
    if 2 * len(first) >= len(own):
        return own, masses
    ends = np.column_stack([own[first], own[first + counts - 1]])
    late = (own - ends[group, 0]) / np.maximum(np.diff(ends)[group, 0], 1e-300)
    shared = [np.add.reduceat(share[:, None] * masses, first) for share in (1 - late, late)]
    return ends.ravel(), np.stack(shared, axis=1).reshape(ends.size, -1)
