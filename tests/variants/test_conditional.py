import dataclasses
import json

import numpy as np
import pytest
import shapely

import omori
from omori.catalog.events import Events
from omori.catalog.projection import Projection
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.process.triggering.classes import make_classes
from variants import plain

BOTH = {"direction_bins": 3, "classes": {"magnitude": 0.7, "latitude": 2}}


def write_lines(path, *lines, kind="LineString"):
    features = [
        {"type": "Feature", "properties": {}, "geometry": {"type": kind, "coordinates": c}} for c in lines
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return str(path)


def degrees(west, east, south, north, projection="km"):
    region = Region.box(west, east, south, north)
    return Window("2000-01-01", 10.0, region, Projection.around(projection, region))


def at(window, longitude, latitude):
    return Events.of(np.zeros(len(longitude)), *window.projection.forward(longitude, latitude), 3.0)


@pytest.mark.parametrize("settings", [BOTH, {"direction_bins": 4}, {"distance": "fault"}])
def test_the_fit_matches_a_dense_algorithm_a(fit, events, window, settings):
    model = fit(edge_correction=False, max_iterations=15, tolerance=1e-6, min_distance=1e-4, **settings)
    classes = (2 * (events.m > 0.7) + (events.y > 2)) * ("classes" in settings)
    background, p, h = plain.algorithm_a(model.events, window, model.layout, classes, len(model.trace))
    np.testing.assert_allclose(model.p_background, background, atol=1e-6)
    np.testing.assert_allclose(
        model.parameters.get("h_r_theta", model.triggering.h * 2 / np.pi), h, atol=1e-5
    )
    child = background < 0.5
    assert (model.likeliest_parents()[0][child] == p.argmax(axis=1)[child]).all()


def test_one_direction_and_one_class_is_the_isotropic_fit(fit):
    model = fit(direction_bins=1, strikes={}, classes={"regions": {"whole": [0, 4, 0, 4]}})
    assert model.layout.class_names == ["whole"]
    assert (model.p_background == fit().p_background).all()


def test_the_corrected_fit_maximises_the_likelihood(fit, events):
    model, rng = fit(tolerance=1e-6, **BOTH), np.random.default_rng(0)
    old = model.triggering

    def likelihood(step):
        space = old.space_mass * np.exp(step)
        triggering = dataclasses.replace(old, space_mass=space / space.sum(axis=(1, 2), keepdims=True))
        other = dataclasses.replace(model, triggering=triggering)
        rate = other.intensity(events.t, events.x, events.y)
        return np.log(rate).sum() - other.integrate(np.array([0, 1000.0])).sum()

    for step in rng.normal(0, 1e-3, (4, *old.space_mass.shape)):
        assert max(likelihood(step), likelihood(-step)) < likelihood(0)


def test_intensity_integral_and_simulation_agree(fit):
    """For one parent that lacks a strike, in a cell to one side of it."""
    model, rng = fit(**BOTH), np.random.default_rng(0)
    parent, cell = Events.of([-1e-9], 0.2, 2.1, 1.5), Region.box(0.22, 0.5, 2.12, 2.3)
    expected = model.integrate(np.array([0, 0.1]), [cell], parent)[0, 0]
    x, y = cell.sample(rng, 200_000)
    mean = model.intensity(np.full(len(x), 0.05), x, y, parent).mean()
    assert mean * 0.1 * cell.area == pytest.approx(expected, rel=0.02)

    copies = parent[np.zeros(100_000, int)]
    simulation = model.simulate(rng, 0, 0.1, copies)
    children = simulation.events[simulation.generation == 1]
    triggered = (expected - model.background.integrate(cell) * 0.1) * len(copies)
    assert abs(cell.contains(children.x, children.y).sum() - triggered) < 4 * np.sqrt(triggered)


def test_replicates_centre_on_the_fitted_directions(fit):
    model, rng = fit(direction_bins=2, strikes={"min_neighbours": 2}), np.random.default_rng(0)
    along = [model.refit(model.replicate(rng)).triggering.space_mass[..., 0].sum() for _ in range(30)]
    assert model.triggering.space_mass[..., 0].sum() > 0.6
    assert np.mean(along) == pytest.approx(model.triggering.space_mass[..., 0].sum(), abs=0.025)


def test_classes_combine_and_survive_saving(fit, events, tmp_path):
    line = [[0.5, 0.2], [2, 2], [3.5, 2.5]]
    faults = {"faults": write_lines(tmp_path / "faults.geojson", line), "fault_distance": 0.6}
    regions = {"west": [0, 1, 0, 4], "south": [[0, 0], [4, 0], [4, 2], [0, 2]]}
    fit(classes={"magnitude": [0.3, 1], "regions": regions, **faults}).save(tmp_path / "model.npz")
    layout = omori.load(tmp_path / "model.npz").layout
    away = shapely.distance(shapely.LineString(line), shapely.points(events.x, events.y)) > 0.6
    region = np.select([events.x <= 1, events.y <= 2], [0, 1], 2)
    assert (layout.class_of(events) == 6 * np.digitize(events.m, [0.3, 1]) + 2 * region + away).all()
    assert layout.class_names[11] == "0.3 < M ≤ 1, elsewhere, away from faults"


def test_faults_and_latitudes_across_the_antimeridian(tmp_path):
    window = degrees(178, 182, -42, -38)
    path = write_lines(tmp_path / "faults.geojson", [[179, -40], [-179, -40]], [[-1, -39], [1, -39]])
    points = at(window, [180, -179.5, 180, 180, 180], [-40, -39.77, -39.74, -39, -41])
    classes = make_classes(points, window, {"latitude": -40, "faults": path})
    assert classes.of(points).tolist() == [0, 2, 3, 3, 1]


def test_a_point_outside_regions_that_cover_the_window_joins_the_nearest():
    window = degrees(0, 4, 0, 4)
    points = at(window, [1, 3, -1, 5], [2, 2, 2, 2])
    classes = make_classes(points, window, {"regions": {"west": [0, 2, 0, 4], "east": [2, 4, 0, 4]}})
    assert classes.names == ["west", "east"] and classes.of(points).tolist() == [0, 1, 0, 1]


def test_an_empty_class_is_reported_and_has_no_h(fit):
    model = fit(classes={"magnitude": 8})
    assert any("'M > 8' holds 0 events" in warning for warning in model.warnings)
    assert np.isnan(model.parameters["h_r_theta"][1]).all()
    np.testing.assert_allclose(model.parameters["h"], fit().parameters["h"], atol=0.01)


def test_refusals(fit, tmp_path):
    points = write_lines(tmp_path / "points.geojson", [1, 1], kind="Point")
    far = write_lines(tmp_path / "far.geojson", [[50, 50], [51, 51]])
    for classes, message in [
        ({"faults": points, "fault_distance": 1}, "holds no lines"),
        ({"faults": far, "fault_distance": 1}, "comes within 1 of"),
        ({"faults": far}, "must be set for a planar"),
        ({"faults": "absent.shp", "fault_distance": 1}, "does not exist"),
        ({"fault_distance": 1}, "names no file"),
        ({"regions": {"far": [7, 8, 7, 8]}}, "regions.far lies outside"),
        ({"magnitude": [2, 1]}, "must increase"),
    ]:
        with pytest.raises(omori.OmoriError, match=message):
            fit(classes=classes)
    with pytest.raises(omori.OmoriError, match="direction_bins must be 1"):
        fit(distance="fault", direction_bins=2)


def test_california(shared):
    catalog = omori.read_catalog(shared / "data" / "california.csv.gz")
    study = {"end": "2005-08-24", "region": [-127, -112, 29, 44], "min_magnitude": 3, "max_depth": 30}
    study |= {"projection": "degrees", "bandwidth": 0.08, "edge_correction": False}
    study |= {"lag_bins": 25, "distance_bins": 25, "magnitude_bins": 8}
    isotropic = omori.fit(catalog, **study)
    assert isotropic.n_events == 16_943
    assert isotropic.n_background / isotropic.n_events == pytest.approx(0.265, abs=0.005)
    faults = shared / "data" / "california-faults.geojson"
    model = omori.fit(catalog, direction_bins=2, classes={"faults": faults}, **study)
    assert model.converged and model.log_likelihood > isotropic.log_likelihood
    assert model.parents_per_class[0] > model.parents_per_class[1] > 0
