"""What a fitted MISD model can do, and what it does with awkward catalogs."""

import dataclasses

import numpy as np
import pytest

import omori
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.declustering.clusters import event_table
from omori.kernels.threads import get_threads, set_threads
from omori.report.models.misd import describe_histograms
from omori.report.section import Section


@pytest.fixture(scope="module")
def model(fit):
    return fit(background="kernel", neighbours=20, tolerance=1e-5)


def test_a_corrected_fit_expects_as_many_events_as_it_saw(model):
    assert model.integrate(np.array([0.0, 500.0])).sum() == pytest.approx(model.n_events, rel=1e-3)


def test_integrals_over_cells_are_those_of_the_intensity(fit):
    model = fit(background="kernel", lag_bins=[0, 5, 50], distance_bins=[0, 0.5, 1], min_distance=0)
    t, x, y = np.random.default_rng(0).uniform([100, 1, 1], [300, 2.5, 3], (400_000, 3)).T
    values = model.intensity(t, x, y) * 200 * 1.5 * 2
    integral = model.integrate(np.array([100.0, 300.0]), [Region.box(1, 2.5, 1, 3)])[0, 0]
    assert abs(values.mean() - integral) < 4 * values.std() / np.sqrt(len(t)) < 0.05 * integral


def test_clusters_follow_the_parents(model):
    table = event_table(model).set_index("id")
    children = table[table.parent_id.isin(table.index)]
    parents = table.loc[children.parent_id]
    assert len(children) > 50 and (children.p_background < 0.5).all()
    assert (children.cluster.to_numpy() == parents.cluster.to_numpy()).all()
    assert (children.generation.to_numpy() == parents.generation.to_numpy() + 1).all()
    assert table[table.generation == 0].cluster.is_unique


def test_the_number_of_threads_changes_nothing(fit, truth):
    days = dataclasses.replace(truth.window, duration=8000.0)
    events = dataclasses.replace(truth, window=days).simulate(np.random.default_rng(0)).events
    before, fits = get_threads(), []
    for count in 1, 3:
        set_threads(count)
        fits.append(fit(events, days, background="kernel", min_bandwidth=0.3, max_iterations=5))
    set_threads(before)
    assert np.array_equal(fits[0].p_background, fits[1].p_background)
    assert fits[0].log_likelihood == fits[1].log_likelihood


def test_a_fit_that_runs_out_of_iterations_says_so(fit):
    model = fit(max_iterations=2)
    assert not model.converged and "did not converge in 2 iterations" in model.warnings[0]


def test_empty_bins_give_zeros_and_are_marked(fit):
    model = fit(lag_bins=[0, 1e-9, 1, 700, 900], distance_bins=[0, 1e-9, 1, 9, 10], magnitude_bins=[0, 8, 9])
    assert np.isfinite(model.p_background).all() and np.isfinite(model.log_likelihood)
    assert (model.parameters["g"][[0, 3]] == 0).all() and (model.parameters["h"][[0, 3]] == 0).all()
    assert np.isnan(model.parameters["kappa"]).tolist() == [False, True]
    assert model.summary()["bins"]["g"]["supported"].tolist() == [True, True, False, False]


@pytest.mark.parametrize(("reach", "warned"), [(1, False), (7, True)])
def test_the_report_warns_of_triggering_in_bins_that_the_window_hardly_shows(fit, tmp_path, reach, warned):
    with Section("misd", tmp_path / "figures") as section:
        describe_histograms(section, fit(lag_bins=[0, 1, 50], distance_bins=[0, 0.1, reach]), None, None)
    assert ("lies in distance bins" in (tmp_path / "figures/section.json").read_text()) == warned


def test_with_no_pair_in_reach_every_event_is_background(fit):
    model = fit(lag_bins=[0, 1e-12])
    assert model.n_background == model.n_events and model.branching_ratio == 0


def test_events_at_one_instant_do_not_trigger_each_other(fit, window):
    t = np.repeat(np.arange(20) * 20.0, 2)
    x, y = np.repeat(np.random.default_rng(0).uniform(1, 3, (2, 20)), 2, axis=1)
    assert fit(Events.of(t, x, y, 1.0), window, lag_bins=[0, 1]).n_background == 40


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda events: events[:5], "5 events are too few"),
        (lambda events: dataclasses.replace(events, t=0 * events.t), "same time"),
        (lambda events: Events.of(events.t, 1.0, 1.0, events.m), "same epicentre"),
        (lambda events: Events.of(events.t), "needs places"),
    ],
)
def test_a_catalog_that_cannot_be_fitted_is_refused(fit, events, change, message):
    with pytest.raises(omori.OmoriError, match=message):
        fit(change(events.targets))


def test_the_correction_removes_the_bias_of_the_background(fit, truth):
    """Heavy tails put many aftershocks beyond the edges."""
    heavy = dataclasses.replace(
        truth, triggering=dataclasses.replace(truth.triggering, p=1.12, q=1.5, A=0.42)
    )
    heavy = dataclasses.replace(heavy, window=dataclasses.replace(truth.window, duration=3000.0))
    errors = {True: [], False: []}
    for seed in range(10):
        simulation = heavy.simulate(np.random.default_rng(seed))
        for corrected, found in errors.items():
            settings = {"background": "grid", "grid": [2, 1], "edge_correction": corrected}
            model = fit(simulation.events, heavy.window, **settings)
            found.append(model.n_background / np.sum(simulation.parent == -1) - 1)
    assert abs(np.mean(errors[True])) < 0.05 < np.mean(errors[False])


def test_a_saved_model_is_the_same_model(model, tmp_path):
    model.save(tmp_path / "model.npz")
    loaded = omori.load(tmp_path / "model.npz")
    assert loaded.decluster().equals(event_table(model)) and loaded.log_likelihood == model.log_likelihood
    one, other = (each.replicate(np.random.default_rng(0)) for each in (model, loaded))
    assert np.array_equal(one.x, other.x)
