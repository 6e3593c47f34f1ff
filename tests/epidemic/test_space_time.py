import dataclasses
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import omori
from epidemic import cases, plain
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.estimation.verdicts import gains_over_background
from omori.kernels.threads import get_threads, set_threads
from omori.models.etas.fitting import Likelihood
from omori.process.region_mass import RegionMass, power_law_mass
from omori.process.triggering.ellipses import find_ellipses


def terms(model, t, x, y):
    return plain.omori_terms(model.parameters, model.events, t) * plain.spreads(model, x, y)


def test_intensity_and_parents_equal_the_sum_over_pairs(spatial):
    own, targets = spatial.events.targets, spatial.events.is_target
    table = terms(spatial, own.t, own.x, own.y)
    expected = spatial.background.rate(own.x, own.y) + table.sum(axis=1)
    np.testing.assert_allclose(spatial.intensity(own.t, own.x, own.y), expected, rtol=1e-10)
    rates, triggered = spatial.event_intensity[targets], spatial.p_background[targets] < 0.5
    np.testing.assert_allclose(1 - spatial.p_background[targets], table.sum(axis=1) / rates, atol=1e-9)
    parent, share = (column[targets][triggered] for column in spatial.likeliest_parents())
    np.testing.assert_array_equal(parent, table.argmax(axis=1)[triggered])
    np.testing.assert_allclose(share, (table.max(axis=1) / rates)[triggered], rtol=1e-6)


def test_likelihood_and_integrals_equal_those_over_pixels(spatial):
    def expected(region, start, end):
        (x, y, area), total = plain.pixels(region, 0.025), 0.0
        counts = plain.omori_counts(spatial.parameters, spatial.events, start, end)
        for part in np.array_split(np.arange(len(x)), 200):
            total += area[part] @ plain.spreads(spatial, x[part], y[part]) @ counts
        return total + area @ spatial.background.rate(x, y) * (end - start)

    whole, cell = expected(cases.NOTCHED, 0, 1000), Region.box(1, 2, 2, 3)
    heights = np.log(spatial.event_intensity[spatial.events.is_target])
    assert spatial.converged
    assert spatial.log_likelihood == pytest.approx(heights.sum() - whole, abs=0.05)
    assert spatial.integrate(np.array([0.0, 1000.0])).item() == pytest.approx(spatial.n_events, abs=0.05)
    in_cell = spatial.integrate(np.array([400.0, 600.0]), [cell]).item()
    assert in_cell == pytest.approx(expected(cell, 400, 600), rel=2e-3)


def test_gradient_equals_finite_differences(spatial):
    function = Likelihood(spatial.events, spatial.window, spatial.settings, spatial.triggering.ellipses)
    values = np.array(list(cases.IN_SPACE[spatial.settings["spatial_kernel"]].values()))
    np.testing.assert_allclose(function(values)[1], plain.slopes(lambda v: function(v)[0], values), rtol=1e-5)


def test_mass_of_ellipses_inside_on_and_outside_the_boundary():
    x, y = np.array([[1, 3, 4.5, 0, -0.5, 30], [1, 2.5, 3.5, 2, 6, 30]])
    shapes = np.array([x, y, *np.tile([[3.0], [1.5], [1.2]], 6)])
    px, py, area = (column[:, None] for column in plain.pixels(cases.NOTCHED, 0.04))
    spread = 1 + (3 * (px - x) + 1.5 * (py - y)) ** 2 + (1.2 * (py - y)) ** 2
    expected = np.sum(area * 0.6 / np.pi * 3 * 1.2 * spread**-1.6, axis=0)
    np.testing.assert_allclose(power_law_mass(shapes, 1.6, cases.NOTCHED), expected, rtol=1e-3)
    in_fit = RegionMass(shapes, cases.NOTCHED).power_law(np.ones(6), 1.6)[0]
    np.testing.assert_allclose(in_fit, expected, rtol=1e-3, atol=1e-6)


def test_fit_matches_the_etas_package(shared):
    events, window, settings, peer = cases.iran(shared / "reference")
    model = cases.fit("etas", events, window, **settings)
    function = Likelihood(events, window, model.settings)
    function.density = np.array(peer["u_at_events"]) * window.duration / peer["integ0"]
    assert function(np.array(list(peer["values"].values())))[0] == pytest.approx(peer["loglik"], abs=1e-3)
    assert model.parameters == pytest.approx(peer["values"] | {"A": peer["param"]["A"]}, rel=2e-3)
    theirs = np.array(peer["p_background"])[events.is_target]
    np.testing.assert_allclose(model.p_background[events.is_target], theirs, atol=2e-3)


def test_a_long_rupture_gets_its_centroid_and_ellipse(by_kernel):
    (found,) = [row for row in by_kernel["elliptical"].details()["ellipses"] if row["magnitude"] == 4]
    assert found["centroid"] == pytest.approx([1.65, 2.8], abs=0.2)
    assert found["azimuth"] == pytest.approx(np.degrees(np.arctan(0.5)), abs=8)
    assert 4 < found["axis_ratio"] <= 10


def test_an_event_in_a_sequence_under_way_stays_round():
    rng, window = np.random.default_rng(0), Window.planar(10, cases.NOTCHED)
    swarm = Events.of(np.linspace(4.01, 6, 60), rng.normal(1, 0.1, 60), rng.normal(2, 0.4, 60), 0.0)
    for start, count in [(4, 0), (5, 1)]:
        events = Events.join([swarm[swarm.t > start], Events.of([5.0], 2.0, 2.0, 3.0)])
        assert len(find_ellipses(events[np.argsort(events.t)], window, 3.0, 1.0, 1e-6).events) == count


def test_simulated_offsets_follow_the_ellipse(by_kernel):
    law = by_kernel["elliptical"].triggering
    row = int(np.argmax(law.ellipses.axes[0]))
    parents = law.ellipses.events[np.full(2000, row)]
    dx, dy = law.offsets(np.random.default_rng(0), parents)
    apart = np.column_stack([parents.x + dx, parents.y + dy]) - law.ellipses.centre[row]
    squared = np.einsum("ia,ab,ib->i", apart, law.ellipses.matrix[row], apart)
    beyond = (1 + squared / (law.d * np.exp(law.alpha * parents.m))) ** (1 - law.q)
    assert stats.kstest(beyond, "uniform").pvalue > 0.001


@pytest.mark.parametrize("kernel", cases.IN_SPACE)
def test_simulations_give_back_the_parameters(kernel):
    truth = cases.known(kernel, days=5000.0)
    events = cases.draw(truth, 0).events
    tracemalloc.start()
    model = cases.fit("etas", events, truth.window, spatial_kernel=kernel, background="uniform")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * len(events) ** 2
    for name, error in model.estimate.standard_errors.items():
        assert abs(model.parameters[name] - truth.parameters[name]) < 3.5 * error
        assert error < truth.parameters[name] / 2


@pytest.fixture(params=["temporal_etas", *cases.IN_SPACE])
def model(request, temporal, by_kernel):
    return by_kernel.get(request.param, temporal)


def test_refit_reaches_the_maximum_of_a_fresh_fit_in_fewer_evaluations(model):
    events = model.replicate(np.random.default_rng(2))
    quick, fresh = model.refit(events), type(model).fit(events, model.window, model.settings)
    assert quick.converged
    assert quick.estimate.evaluations < fresh.estimate.evaluations
    assert quick.parameters == pytest.approx(fresh.parameters, rel=0.02)
    assert quick.n_background == pytest.approx(fresh.n_background, abs=0.2)


def test_continuations_have_the_count_that_their_intensity_implies(model):
    history, start = model.events[model.events.t <= 500.01], 500.01
    sampler = model.continuations(start, start + 20, history, cases.MAGNITUDES, 10_000)
    drawn, excess = sampler(np.random.default_rng(0), 150), 0.0
    for number in range(150):
        new = drawn.events[drawn.catalog == number]
        events = type(history).join([history, new[np.argsort(new.t)]])
        excess += len(new) - model.integrate(np.array([start, start + 20]), events=events).item()
    assert abs(excess) < 3.5 * np.sqrt(len(drawn.events))


def test_a_saved_model_is_the_same_model(model, tmp_path):
    model.save(tmp_path / "model.npz")
    loaded, at = omori.load(tmp_path / "model.npz"), np.array([[500.5], [1.6], [2.7]])
    np.testing.assert_equal(loaded.summary(), model.summary())
    assert loaded.intensity(*at) == model.intensity(*at)


def test_threads_do_not_change_the_fit(sample, by_kernel):
    before = get_threads()
    try:
        set_threads(1 if before > 1 else 3)
        assert cases.fit("etas", *sample).parameters == by_kernel["scaled"].parameters
    finally:
        set_threads(before)


def test_repeated_epicentres_do_not_collapse_the_kernel(sample):
    events, window = sample
    coarse = dataclasses.replace(events, x=np.floor(events.x * 2) / 2, y=np.floor(events.y * 2) / 2)
    model = cases.fit("etas", coarse, window, spatial_kernel="power_law", background="grid", grid=[2, 2])
    assert model.parameters["d"] >= 0.25**2 * (1 - 1e-9)


def test_a_fit_to_noise_says_that_it_shows_nothing(by_kernel):
    rng, window = np.random.default_rng(0), Window.planar(100, cases.NOTCHED, 0.0)
    noise = Events.of(np.sort(rng.uniform(0, 100, 200)), *cases.NOTCHED.sample(rng, 200), rng.random(200))
    model = cases.fit("etas", noise, window, background="uniform", fixed={"d": 100, "K": 0.05})
    said, (x, y, area) = " ".join(model.warnings), plain.pixels(cases.NOTCHED, 0.1)
    counts = plain.omori_counts(model.parameters, dataclasses.replace(noise, t=0 * noise.t), 0, 100)
    assert f"the ratio in the window is {area @ plain.spreads(model, x, y) @ counts / 200:.2f}." in said
    assert "no clear sign of triggering" in said and "aftershocks outside the region" in said
    assert not {"sign", "outside"} & set(" ".join(by_kernel["scaled"].warnings).split())


def test_a_wide_kernel_in_place_of_the_even_part_of_the_map_is_no_sign_of_triggering():
    rng, window = np.random.default_rng(0), Window.planar(100, Region.box(0, 1, 0, 1), 0.0)
    density = np.where(rng.random(2000) < 0.03, 1e-3, 2.0)  # a few events lie where the map is nearly empty
    whole = np.log((0.97 * density + 0.03) * 20).sum() - 2000
    fit = SimpleNamespace(window=window, in_space=True, n_events=2000, log_likelihood=whole)
    assert not gains_over_background(fit, 19 * density, 19.0, 8)
    fit.log_likelihood += 50
    assert gains_over_background(fit, 19 * density, 19.0, 8)


def test_an_unfinished_fit_says_so(sample):
    model = cases.fit("etas", *sample, max_iterations=1)
    assert not model.converged and "Raise max_iterations" in " ".join(model.warnings)
