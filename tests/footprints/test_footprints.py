"""Footprints of large shocks: known truths, sums written out, and rates against counts and simulations."""

import dataclasses
from functools import cache

import numpy as np
import pytest
import shapely

import omori
from footprints import ruptured
from footprints.ruptured import CHILDREN, END
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.kernels.footprints import masses
from omori.models.etas.extensions import ExtendedLikelihood
from omori.models.etas.fitting import Likelihood
from omori.process.magnitudes import GutenbergRichter
from omori.process.region_mass import power_law_mass
from omori.process.triggering.footprints import Footprints
from omori.support.records import decode, encode

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EXTENDED = {"taper": True, "context": True, "depth": True}
FITS = {
    "misd": ("misd", {}),
    "etas": ("etas", {}),
    "misd-depth": ("misd", {"depth": True}),
    "etas-extended": ("etas", EXTENDED),
}
each_fit = pytest.mark.parametrize("name", FITS)
each_kind = pytest.mark.parametrize("name", ["misd", "etas"])


@cache
def fitted(name):
    """The model, and the whole catalog's events."""
    model, catalog = ruptured.fitted(FITS[name][0], **FITS[name][1]).model, ruptured.catalog()
    return model, model.window.events(catalog, catalog[:0])


def mixed(name):
    """With both parts of a large shock's law in play."""
    model, events = fitted(name)
    law = dataclasses.replace(model.triggering, epicentral=0.3)
    return dataclasses.replace(model, triggering=law), events


@each_kind
def test_a_great_shock_gets_back_the_aftershocks_that_a_point_loses(name):
    model = fitted(name)[0]
    shock, day = model.events[[row := np.argmax(model.events.m)]], np.array([300.0, END])
    direct = [
        one.triggering.expected(shock, day, one.triggering.shares(shock, one.region)[:, None]).item()
        for one in (model, ruptured.fitted(name, ruptures="points").model)
    ]
    assert direct[0] == pytest.approx(CHILDREN, rel=0.1)
    assert direct[1] < 0.7 * CHILDREN
    parent, probability = model.likeliest_parents()
    assert np.sum((parent == row) & (probability > 0.5)) > 0.9 * CHILDREN
    assert {"magnitude": 7, "events": pytest.approx(CHILDREN, abs=20)}.items() <= (
        model.summary()["footprints"][0].items()
    )


def test_shocks_that_are_points_are_found_to_be():
    values = {"mu": 0.5, "K": 0.008, "c": 0.01, "alpha": 1.8, "p": 1.15, "d": 2.0, "q": 1.7, "gamma": 1.0}
    truth = ruptured.fitted("etas", fixed=values, background="uniform", missed_events="none").model
    shocks = Events.of([100.0, 500.0], [-50.0, 60.0], 0.0, [7.0, 6.5])
    events = truth.simulate(np.random.default_rng(0), 0, END, shocks, GutenbergRichter(3, 1, 6)).events
    frame = truth.window.frame(events).drop(columns="id", errors="ignore")
    etas, misd = (
        omori.fit(frame, kind, region=ruptured.REGION, min_magnitude=3) for kind in ("etas", "misd")
    )
    assert truth.footprints is None and etas.parameters["epicentral"] > 0.9
    assert etas.parameters["alpha"] == pytest.approx(1.8, abs=0.1)
    assert misd.parameters["epicentral"] > 0.75


def test_the_density_is_the_sum_written_out():
    model, events = fitted("etas")
    rule, shock = model.footprints[0], np.flatnonzero(events.m == 7)[1]
    places, (_, east, _, _) = events.x + 1j * events.y, rule.region.bounds
    radius = (2 * 10 ** (0.59 * 7 - 2.44) + 3) * rule.km
    zone = [k for k in range(shock, len(events)) if abs(places[k] - places[shock]) < radius]
    gaps = [sorted([*abs(places[zone[:n]] - places[k]), np.inf, np.inf])[1] for n, k in enumerate(zone)]
    scale = np.clip(np.square(gaps) / 2, rule.finest**2, (radius / 5) ** 2)

    def west_of_edge(x, scale):
        return (1 + (east - x) / np.sqrt(scale + (east - x) ** 2)) / 2

    whole, inside = west_of_edge(events.x[shock], scale[0] / 25), west_of_edge(events.x[zone], scale)
    points = events[zone[3::25]]
    kernels = scale / np.pi / (scale + abs((points.x + 1j * points.y)[:, None] - places[zone]) ** 2) ** 2
    before = events.t[zone] < points.t[:, None]
    _, which, density = rule.pairs(events, points)
    own = which == np.sum(rule.holds(events[:shock]))
    assert inside.min() < 0.8
    assert density[own] == pytest.approx(whole * (before * kernels / inside).sum(1) / before.sum(1), rel=0.02)


def test_a_kernels_mass_agrees_with_quadrature_in_a_region_with_a_hole():
    region, rng = (
        Region.from_shape(shapely.box(0, 0, 6, 5) - shapely.box(2, 1, 3, 4)),
        np.random.default_rng(4),
    )
    (x, y), scale = rng.uniform(-2, 8, (2, 200)), 10 ** rng.uniform(-4, 2, 200)
    masses(x, y, scale, region.edges, found := np.empty(200))
    shapes = np.array([x, y, scale**-0.5, 0 * x, scale**-0.5])
    assert found == pytest.approx(power_law_mass(shapes, 2.0, region), rel=2e-3)


@pytest.mark.parametrize("name", ["etas", "etas-extended"])
def test_the_gradient_agrees_with_finite_differences(name):
    model = fitted(name)[0]
    given, law = (model.events, model.window, model.settings), model.triggering
    if name == "etas":
        likelihood = Likelihood(*given, None, law.footprints, baseline=True)
    else:
        likelihood = ExtendedLikelihood(*given, law)
    chosen = {"K": 0.01, "alpha": 1.6, "gamma": 0.8, "q": 1.6, "d": 2.0, "epicentral": 0.3, "tau": 300}
    chosen["baseline"] = 4.0
    values = np.array([chosen.get(key, value or 0.05) for key, value in model.estimate.values.items()])
    slopes = [(likelihood(values + h)[0] - likelihood(values - h)[0]) / 2e-5 for h in np.diag(values * 1e-5)]
    assert likelihood(values)[1] * values == pytest.approx(slopes, rel=1e-3, abs=1e-3)


@each_fit
def test_the_fit_and_the_stored_model_have_the_same_rates(name, tmp_path):
    model = fitted(name)[0]
    model.save(tmp_path / "model.npz")
    model, targets = omori.load(tmp_path / "model.npz").model, model.events.targets
    rates = model.triggering.rate(model.events, targets)
    assert rates == pytest.approx((model.event_intensity * (1 - model.p_background)), rel=1e-3, abs=1e-9)


@each_fit
def test_the_likeliest_parent_is_the_one_that_adds_most(name):
    model = mixed(name)[0]
    m, law = np.where(model.events.m < 7, np.minimum(model.events.m, 4.4), 7), model.triggering
    events = dataclasses.replace(model.events, m=m)
    total = np.maximum(law.rate(events, events), 1e-200)
    model = dataclasses.replace(model, events=events, event_intensity=total, p_background=0 * total)
    parent, probability = model.likeliest_parents()
    large = model.footprints[0].holds(events)
    rows = np.flatnonzero(events.t > 300)[:400:16]
    # A large shock needs the others for its footprint, so its part is what is left over.
    parts = np.array([law.rate(events[[k]], events[rows]) for k in np.flatnonzero(~large)])
    assert large.sum() == 1
    parts = np.vstack([parts, total[rows] - parts.sum(axis=0)])
    assert (
        parent[rows].tolist()
        == np.append(np.flatnonzero(~large), np.flatnonzero(large))[parts.argmax(0)].tolist()
    )
    assert probability[rows] == pytest.approx(parts.max(axis=0) / total[rows], rel=1e-3)


@each_kind
def test_a_rate_never_looks_ahead(name):
    model, events = fitted(name)
    for day in END + 10 + np.array([0.003, 0.1, 3]):
        point = np.array([day]), np.array([150.0]), np.array([0.5])
        assert model.intensity(*point, events) == pytest.approx(
            model.intensity(*point, events[events.t < day])
        )


@each_kind
@pytest.mark.parametrize("day", [300, END + 10], ids=["fitted", "later"])
def test_counts_in_cells_are_the_integrals_of_a_growing_footprint(name, day):
    model, events = mixed(name)
    (west, east, south, north), rng, n = model.region.bounds, np.random.default_rng(1), 200_000
    middle = events.x[np.searchsorted(events.t, day - 1e-6)] + 44
    box, times = Region.box(middle - 6, middle + 1, -2, 3), day + np.array([1e-3, 4e-3, 0.03])
    for span, expected in zip(
        [times[:2], times[1:]], model.integrate(times, [box], events)[:, 0], strict=True
    ):
        rates = model.intensity(rng.uniform(*span, n), *box.sample(rng, n), events)
        assert rates.mean() * box.area * np.ptp(span) == pytest.approx(expected, rel=0.02)
    halves = [Region.box(a, b, south, north).shape for a, b in [(west, middle - 20), (middle - 20, east)]]
    cells = [Region.from_shape(half.intersection(model.region.shape)) for half in halves]
    whole = model.integrate(times, None, events)[:, 0]
    assert model.integrate(times, cells, events).sum(axis=1) == pytest.approx(whole, rel=2e-3)


def test_a_grid_of_rates_is_the_rates_one_by_one():
    model = mixed("etas")[0]
    t, x, y = np.array([299, 300.01, 300.01, 302, 900]), np.linspace(-120, -50, 8), np.linspace(-3, 3, 8)
    wanted = model.intensity(np.repeat(t, 8), np.tile(x, 5), np.tile(y, 5))
    assert model.intensity_grid(t, x, y).ravel() == pytest.approx(wanted, rel=1e-5)


@each_kind
@pytest.mark.parametrize("day", [302.5, END + 12.5], ids=["fitted", "later"])
def test_simulated_children_fall_where_they_are_expected(name, day, monkeypatch):
    model, events = mixed(name)
    history, times = events[events.t < day], np.array([day, day + 5])
    model = dataclasses.replace(model, events=model.events[model.events.t < day])
    far = history.x[history.m == 7][-1] + 44
    cascade = model.cascade(day, history, GutenbergRichter(3, 1, 4))
    drawn = cascade.sampler(*times, history)(np.random.default_rng(1), 1000)
    direct = drawn.events[drawn.parent < len(history)]
    monkeypatch.setattr("omori.estimation.hawkes.courses", lambda *_: {})  # as `cascade` knows of none
    for cell in Region.box(far - 6, far + 2, -2, 4), model.region:
        expected = model.integrate(times, [cell], history).item()
        assert expected > 2
        assert cell.contains(direct.x, direct.y).sum() / 1000 == pytest.approx(expected, rel=0.06)


@pytest.mark.parametrize(
    "settings",
    [{"ruptures": "points"}, {"neighbours": 20}, {"spatial_kernel": "power_law"}, {"fixed": {"q": 1.5}}],
)
def test_a_published_form_has_none(settings):
    fit = ruptured.fitted("etas", missed_events="none", **settings)
    assert fit.model.footprints is None and "epicentral" not in fit.parameters


def test_only_the_largest_shocks_have_them_and_only_if_some_have_aftershocks():
    model, rng = fitted("etas")[0], np.random.default_rng(2)
    t, m = np.sort(rng.uniform(0, END, 3000)), np.append(3, rng.uniform(5, 6, 2999).round(2))
    crowded = Events.of(t, *rng.normal(0, 3, (2, 3000)), m)
    assert 150 < Footprints.choose(crowded, model.window, 0).holds(crowded).sum() <= 200
    assert Footprints.choose(Events.of(t, *model.region.sample(rng, 3000), m), model.window, 0) is None


def test_a_replicate_without_a_large_shock_is_refitted():
    for name in "misd", "etas":
        model = fitted(name)[0]
        again = model.refit(model.events[model.events.m < 5])
        assert again.converged and np.isfinite(again.parameters["epicentral"])


def test_a_retired_field_is_ignored_only_if_it_is_empty():
    stored = encode(fitted("misd")[0].triggering.zones)
    assert decode(stored | {"line_rate": 0.0}).rate == stored["rate"]
    with pytest.raises(omori.OmoriError, match="line_rate"):
        decode(stored | {"line_rate": 0.3})


def test_a_simulated_shock_borrows_a_real_footprint_and_turns_it():
    model, rng, axes = fitted("etas")[0], np.random.default_rng(3), []
    place = model.cascade(0.0, None, GutenbergRichter(3, 1, 4)).move
    for day in rng.uniform(0, 100, 40):
        x, y = np.zeros((2, 300))
        place(rng, Events.of(np.full(300, day), 0.0, 0.0, 7.0), x, y)
        far = (x + 1j * y)[np.abs(np.hypot(x, y) - 45) < 15]
        assert abs(np.mean(far / abs(far))) > 0.85  # one way, as the real fault runs
        assert np.mean(np.hypot(x, y) > 36) == pytest.approx(0.4, abs=0.15)  # two patches of the five
        axes.append(np.mean(far / abs(far)))
    assert abs(np.mean(axes)) < 0.4


def test_the_bootstrap_finds_the_footprints_again():
    model, rng = fitted("etas")[0], np.random.default_rng(5)
    # A replicate without a great shock has only the prior to go by.
    great = (events for _ in range(99) if (events := model.replicate(rng)).m.max() == 7)
    assert max(model.refit(next(great)).parameters["epicentral"] for _ in range(4)) < 0.2
