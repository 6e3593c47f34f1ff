import numpy as np
import pytest
from scipy import stats

import omori
from epidemic import cases, plain
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.models.hybrid_kernel.pair import KernelPair
from omori.models.hybrid_kernel.validation import CrossValidation
from omori.support.errors import OmoriError

PAIRS = ["G-G", "G-P", "E-G", "E-P", "P-G", "P-P"]


def smoothed(pair, sources, points):
    """Equation 5, with scipy's densities. One row for each point, and one column for each source."""
    lag = np.abs(points.t[:, None] - sources.t)
    in_time = {
        "G": stats.norm(scale=pair.sigma).pdf,
        "E": stats.laplace(scale=pair.sigma).pdf,
        "P": lambda lag: stats.lomax.pdf(lag, pair.beta - 1, scale=pair.sigma) / 2,
    }[pair.name[0]]
    apart = np.stack([points.x[:, None] - sources.x, points.y[:, None] - sources.y], axis=-1)
    freedom = 2 * (pair.gamma - 1)
    in_space = {
        "G": stats.multivariate_normal([0, 0], pair.rho**2),
        "P": stats.multivariate_t([0, 0], pair.rho / freedom, df=freedom),
    }[pair.name[2]]
    return in_time(lag) * in_space.pdf(apart)


@pytest.mark.parametrize("corrected", [False, True])
@pytest.mark.parametrize("name", PAIRS)
def test_score_is_equation_11_and_its_gradient_equals_finite_differences(sample, name, corrected):
    settings = {"seed": 1, "edge_correction": corrected}
    validation, pair = (
        CrossValidation(sample[0].targets, 1000.0, sample[1], settings),
        KernelPair(name, 40, 0.6),
    )
    sources, points, weights = validation.sources, validation.points, np.ones(len(validation.sources))
    if corrected:
        weights /= pair.time_masses(np.array([[0.0], [1000.0]]) - sources.t)[0]
        weights /= pair.space_masses(sources, cases.NOTCHED)
    height, gradient = validation.score(pair)
    assert abs(len(sources) - len(points)) <= 1 and len(sources) + len(points) == sample[0].is_target.sum()
    assert height == pytest.approx(
        np.log(smoothed(pair, sources, points) @ weights).sum() - len(points), 1e-5
    )

    def score(values):
        return validation.score(KernelPair(name, **dict(zip(pair.values, values, strict=True))))[0]

    np.testing.assert_allclose(gradient, plain.slopes(score, list(pair.values.values())), rtol=1e-5)


@pytest.mark.parametrize("name", PAIRS)
def test_intensity_is_equation_12_and_integrate_is_its_integral(hybrid, name):
    model, own, rng = hybrid.with_pair(name), hybrid.events.targets, np.random.default_rng(0)
    clock, t, (x, y) = model.temporal, rng.uniform(0, 1000, 30), cases.NOTCHED.sample(rng, 30)
    sources = Events.of(clock.transform(own.t), own.x, own.y)
    expected = smoothed(model.pair, sources, Events.of(clock.transform(t), x, y)).sum(axis=1)
    np.testing.assert_allclose(model.intensity(t, x, y), expected * clock.intensity(t), rtol=1e-6)

    cell, days = Region.box(1, 2, 2, 3), np.array([480.0, 520.0])
    (x, y, area), edges = plain.pixels(cell, 0.04), np.linspace(*clock.transform(days), 401)
    t = clock.inverse_transform((edges[1:] + edges[:-1]) / 2)
    total = np.diff(edges) / clock.intensity(t) @ model.intensity_grid(t, x, y) @ area
    assert model.integrate(days, [cell]).item() == pytest.approx(total, rel=3e-3)


def test_the_pair_with_the_best_score_is_used_and_saved(hybrid, tmp_path):
    hybrid.save(tmp_path / "model.npz")
    summary = omori.load(tmp_path / "model.npz").summary()
    scores = {name: fit["log_likelihood"] for name, fit in summary["cross_validation"].items()}
    assert list(scores) == PAIRS and summary["kernel"] == max(scores, key=scores.get)
    assert summary == hybrid.summary()


def test_only_with_edge_correction_does_the_window_hold_every_event(sample, hybrid):
    corrected = cases.fit("hybrid_kernel", *sample, kernels=["P-P"], edge_correction=True)
    whole = np.array([0.0, 1000.0])
    assert corrected.integrate(whole).item() == pytest.approx(hybrid.n_events)
    assert hybrid.integrate(whole).item() < 0.95 * hybrid.n_events
    with pytest.raises(OmoriError, match="was not fitted"):
        corrected.with_pair("G-G")


def test_it_does_not_look_beyond_its_catalog(hybrid):
    with pytest.raises(OmoriError, match="cannot simulate"):
        omori.Fit(hybrid).simulate(1000, 1100)
    with pytest.raises(OmoriError, match="outside the time window"):
        hybrid.intensity(1001.0, 1.0, 1.0)
    with pytest.raises(OmoriError, match="no rate given others"):
        hybrid.intensity(1.0, 1.0, 1.0, hybrid.events[:50])


def test_power_laws_are_best_off_tohoku(shared):
    catalog, selection = cases.tohoku_jma(shared / "data")
    model = omori.fit(catalog, "hybrid_kernel", **selection)
    assert model.n_events == 4983 and model.pair.name == "P-P" and model.converged
