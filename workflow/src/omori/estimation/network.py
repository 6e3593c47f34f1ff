"""Estimating a network's `Detection`, together with a temporal ETAS, from the times and magnitudes.

The load N is a power of a blind time times the rate R of that ETAS, and the log-likelihood is

    sum over the events of [log(beta x R) - (N x)^s] - the integral of R times the recorded share.

The magnitudes alone would take a b-value that differs between sequences for missed events.
"""

import dataclasses
from itertools import pairwise, starmap

import numpy as np

from omori.catalog.completeness import bin_width
from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation import omori_fit
from omori.estimation.optimiser import Estimate, Parameter, curvature_from, maximise
from omori.kernels.threads import map_threads
from omori.process.detection import Detection, bounded_power, recorded_share
from omori.process.quadrature import nodes_between
from omori.process.triggering.omori import OmoriLaw
from omori.support.arrays import Floats

_SEQUENCES = 24
_TOLERANCE = 0.05  # in log-likelihood
_CHUNK = 32768  # times
_APART = 30.0  # days between the shocks that may start a period
_FACTORS = np.exp(np.arange(-4, 2.1, 0.5))
_OF_NETWORK = [
    Parameter("beta", 0.5, 8.0),
    Parameter("blind", 1e-7, 0.1),
    Parameter("sharpness", 1.0, 30.0),
    Parameter("response", 0.5, 1.0),
]


def without_load(events: Events, window: Window) -> Detection:
    """With the b-value of the magnitudes above the completeness of their time."""
    m = events.targets.m
    step = bin_width(m)
    least = float(m.min()) if window.min_magnitude is None or step else window.min_magnitude
    plain = Detection(
        b_value=1.0,
        lowest=least - step / 2,
        highest=float(events.m.max()),
        step=step,
        load=None,
        completeness=window.completeness,
    )
    mean = max(float(np.mean(m - plain.floor(events.targets.t))) - step / 2, 1e-3)
    return dataclasses.replace(
        plain, b_value=float((np.log1p(step / mean) / step if step else 1 / mean) / np.log(10))
    )


def sign_of_load(events: Events, plain: Detection) -> float:
    """A quick look: what the best of a few typical loads adds to the log-likelihood of the magnitudes."""
    t, excess = events.targets.t, events.targets.m - plain.lowest
    unit = OmoriLaw(1.0, 1e-3, 2.0, 1.0, plain.highest).rates(events, t)[0]
    floor = plain.floor(t) - plain.lowest

    def height(beta: float, load: Floats) -> float:
        share = recorded_share(load, 1.0, np.exp(-beta * floor))
        return float(np.sum(np.log(beta / share) - beta * excess - load * np.exp(-beta * excess)))

    beta = 1 / np.mean(excess - floor)
    levels = np.geomspace(1e-2, 30, 6) / max(np.quantile(unit, 0.98), 1e-100)
    return max(height(beta * up, level * unit) for up in (1, 1.15) for level in levels) - height(beta, 0 * t)


def magnitudes_log_likelihood(events: Events, detection: Detection) -> float:
    t, excess = events.targets.t, events.targets.m - detection.lowest
    hidden = bounded_power(
        detection.load_at(events, t) * detection.fraction_above(events.targets.m), detection.sharpness
    )
    return float(
        np.sum(np.log(detection.beta / detection.share_at(events, t)) - detection.beta * excess - hidden)
    )


def with_load(events: Events, window: Window, start: Detection, response: float | None = None) -> Detection:
    """From `start`, whose periods are kept if it has a load. The `response` is estimated unless given."""
    likelihood = _Joint(events, window, start)
    searched = [*omori_fit.omori_parameters(events, window), *_OF_NETWORK]
    searched = omori_fit.hold(searched, {} if response is None else {"response": response})

    def climb(values: dict[str, float], curvature: Floats | None, tolerance: float) -> Estimate:
        if curvature is None:
            at = np.array([np.clip(values[p.name], p.low, p.high) for p in searched])
            curvature = curvature_from(likelihood.scores(at), searched, at)
        return maximise(likelihood, searched, values, curvature, False, tolerance, 80)

    periods, factors, curvature = start.periods, start.factors, None
    if start.load is None:
        held = {"fixed": {"alpha": 1.8}, "reference_magnitude": start.lowest}
        values = omori_fit.omori_start(events, window, held)
        values |= {"beta": start.beta, "blind": 5e-4, "sharpness": 1.5, "response": 0.9}
        rough = climb(values, None, _TOLERANCE + 1e-4 * len(events))
        periods, factors = likelihood.periods(np.array(list(rough.values.values())))
        values, curvature = rough.values, rough.curvature
    else:
        assert start.in_time is not None
        values = {**dataclasses.asdict(start.load), "K": start.load.K / start.blind_time} | {
            "mu": start.in_time[0],
            "beta": start.beta,
            "blind": start.blind_time,
            "sharpness": start.sharpness,
            "response": start.response,
        }
    likelihood.use(periods, factors)
    values = climb(values, curvature, _TOLERANCE).values
    mu, k, c, alpha, p, beta, blind, sharpness, response = values.values()
    law = OmoriLaw(k, c, alpha, p, start.lowest)
    return dataclasses.replace(
        start,
        b_value=beta / np.log(10),
        load=dataclasses.replace(law, K=k * blind),
        blind_time=blind,
        sharpness=sharpness,
        response=response,
        periods=periods,
        factors=factors,
        in_time=(mu, law),
    )


def with_law_in_time(events: Events, window: Window, detection: Detection) -> Detection:
    """With a temporal ETAS that is fitted under this detection, for the aftershocks of the missed events."""
    window = dataclasses.replace(window, recording=detection.recording(events, 0.0, window.duration))
    mu, k, c, alpha, p = fit_in_time(events, window, detection).values.values()
    return dataclasses.replace(detection, in_time=(mu, OmoriLaw(k, c, alpha, p, detection.lowest)))


def fit_in_time(events: Events, window: Window, detection: Detection) -> Estimate:
    """A rough temporal ETAS for the window's recording, from the detection's own if it has one."""
    values = omori_fit.omori_start(events, window, {"fixed": {}, "reference_magnitude": detection.lowest})
    if detection.in_time is not None:
        values = {"mu": detection.in_time[0], **dataclasses.asdict(detection.in_time[1])}
    function = omori_fit.likelihood_in_time(events, window, detection.lowest)
    return maximise(function, omori_fit.omori_parameters(events, window), values, errors=False, tolerance=0.5)


class _RoughLaw(OmoriLaw):
    """With half the exponentials. For p up to 1.5 its rates are within 1e-4."""

    step, faint = 0.7, 1e-7


class _Joint:
    """The log-likelihood and its gradient in mu, K, c, alpha, p, and then the parameters of the network."""

    def __init__(self, events: Events, window: Window, plain: Detection):
        self._events, self._targets, self._lowest = events, events.targets, plain.lowest
        changes = np.empty(0) if window.completeness is None else window.completeness.days
        edges = np.unique(np.clip([0.0, *events.t, *changes, window.duration], 0, window.duration))
        nodes, self._weights = nodes_between(edges)
        self._t, self._n = np.append(self._targets.t, nodes), len(self._targets)
        self._ordered, self._places = np.unique(self._t, return_inverse=True)
        self._floor = plain.floor(nodes) - plain.lowest
        self._excess = self._targets.m - plain.lowest
        self._factors: Floats = np.ones(len(self._t))

    def use(self, periods: Floats, factors: Floats) -> None:
        self._factors = factors[np.maximum(np.searchsorted(periods, self._t) - 1, 0)]

    def _triggered(self, values: Floats) -> Floats:
        """The rows of `Omori.rates`, in order of time. Their `_places` are the targets', then the nodes'."""
        _, k, c, alpha, p = values[:5]
        return _RoughLaw(k, c, alpha, p, self._lowest).rates(self._events, self._ordered)

    def _at_targets(self, values: Floats, rate: Floats, own: slice) -> tuple[list[Floats], Floats]:
        """Some targets' terms with their derivatives in beta, log(blind), s and nu; and those in `rate`."""
        (beta, blind, s, nu), excess = values[5:], self._excess[own]
        busy = np.log(blind * self._factors[own] * rate)
        hidden = np.exp(np.minimum(s * (log_x := nu * busy - beta * excess), 50))
        terms = [
            np.log(beta * rate) - beta * excess - hidden,
            1 / beta + excess * (s * hidden - 1),
            *(-hidden * factor for factor in (nu * s, log_x, s * busy)),
        ]
        return terms, (1 - nu * s * hidden) / rate

    def _at_nodes(self, values: Floats, rate: Floats, own: slice) -> tuple[list[Floats], Floats]:
        """The same for some nodes of the integral."""
        (beta, blind, s, nu), nodes = values[5:], slice(own.start - self._n, own.stop - self._n)
        floor, weights = self._floor[nodes], self._weights[nodes]
        busy, top = np.log(blind * self._factors[own] * rate), np.exp(-beta * floor)
        load, expected = np.exp(nu * busy), weights * rate
        share = recorded_share(load, s, top)
        at_top = top * np.exp(-np.exp(np.minimum(s * (nu * busy - beta * floor), 50)))
        unseen, by_s = share - at_top, (share - recorded_share(load, s * (1 + 1e-6), top)) / (s * 1e-6)
        terms = -share, floor * at_top, nu * unseen, by_s, busy * unseen
        return [expected * term for term in terms], weights * (nu * unseen - share)

    def __call__(self, values: Floats) -> tuple[float, Floats]:
        (mu, k, *_, blind, _, _), rows = values, self._triggered(values)

        def sums(own: slice) -> list[float]:
            some = rows.take(self._places[own], axis=1)
            part = self._at_targets if own.start < self._n else self._at_nodes
            terms, by_rate = part(values, mu + some[0], own)
            return [by_rate.sum(), *np.einsum("rj,j->r", some, by_rate), *(term.sum() for term in terms)]

        cuts = [*range(0, self._n, _CHUNK), *range(self._n, len(self._t), _CHUNK), len(self._t)]
        found = np.sum(map_threads(sums, starmap(slice, pairwise(cuts))), axis=0)
        by_mu, by_log_k, by_c, by_p, by_alpha, height, *by_network = found
        by_law = [by_mu, by_log_k / k, by_c, by_alpha, by_p]
        return float(height), np.append(by_law, np.divide(by_network, [1, blind, 1, 1]))

    def scores(self, values: Floats) -> Floats:
        """The derivatives of each target's own term in each parameter."""
        (mu, k, *_, blind, _, _), n = values, self._n
        by_log_k, by_c, by_p, by_alpha = self._triggered(values)[:, self._places[:n]]
        (_, by_beta, by_log_blind, by_s, by_nu), by_rate = self._at_targets(values, mu + by_log_k, slice(n))
        by_law = np.array([np.ones(n), by_log_k / k, by_c, by_alpha, by_p]) * by_rate
        return np.vstack([by_law, by_beta, by_log_blind / blind, by_s, by_nu])

    def periods(self, values: Floats) -> tuple[Floats, Floats]:
        """The starts of periods, each shortly before a large shock, and a factor on the blind time in each.

        Networks improve. The best partition is found by dynamic programming, at 2 log n for a period.
        """
        shocks: list[float] = []
        for t in self._targets.t[np.argsort(-self._excess, kind="stable")[: 10 * _SEQUENCES]]:
            if len(shocks) < _SEQUENCES and all(abs(t - other) > _APART for other in shocks):
                shocks.append(t)
        starts = np.append(0.0, np.sort(shocks)[1:] - _APART / 2)
        n, (beta, blind, s, nu) = self._n, values[5:]
        rate = values[0] + self._triggered(values)[0].take(self._places)
        piece = np.maximum(np.searchsorted(starts, self._t), 1)

        def by_piece(factor: float) -> Floats:
            load = (blind * factor * rate) ** nu
            expected = self._weights * rate[n:] * recorded_share(load[n:], s, np.exp(-beta * self._floor))
            hidden = bounded_power(load[:n] * np.exp(-beta * self._excess), s)
            return np.bincount(piece, -np.append(hidden, expected), len(starts) + 1).astype(float)

        sums = np.cumsum(map_threads(by_piece, _FACTORS), axis=1)
        best: list[tuple[float, list[tuple[int, int]]]] = [(0.0, [])]
        for stop in range(1, len(starts) + 1):
            heights = sums[:, [stop]] - sums[:, :stop] + [height for height, _ in best]
            level, start = np.unravel_index(np.argmax(heights), heights.shape)
            best.append((heights.max() - 2 * np.log(n), [*best[start][1], (int(start), int(level))]))
        chosen, levels = np.transpose(best[-1][1])
        return starts[chosen], _FACTORS[levels] if len(chosen) > 1 else np.ones(1)
