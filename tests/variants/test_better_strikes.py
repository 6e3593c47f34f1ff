"""Pooled strikes, and those from mechanisms and mapped faults."""

import json

import numpy as np
import pytest

import omori
from omori.catalog.events import Events
from omori.catalog.projection import Projection
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.process.triggering.given_strikes import GivenStrikes, auxiliary_strike
from omori.process.triggering.strikes import StrikeField
from omori.support.errors import OmoriError

BOX = Region.box(-95, -85, 10, 62)
NORTH = Window("2000-01-01T00:00:00+00:00", 10.0, BOX, Projection.around("degrees", BOX), None, True)


def clusters(angle_at):
    """400 clusters of 4 events, three times as long as they are wide, and the angle of each event's."""
    rng = np.random.default_rng(1)
    t, centre = np.repeat(rng.uniform(0, 1000, 400), 4), np.repeat(rng.uniform(0, 10, (400, 2)) @ [1, 1j], 4)
    place = centre + rng.normal(0, [0.12, 0.04], (1600, 2)) @ [1, 1j] * np.exp(1j * angle_at(centre))
    return Events.of(t, place.real, place.imag)[np.argsort(t)], angle_at(centre)[np.argsort(t)]


def degrees_off(strike, true):
    return np.degrees(np.median(np.arccos(np.abs(np.cos(strike - true)))))


def test_pooling_follows_the_scale_on_which_strikes_vary():
    sizes = []
    for angle_at in (lambda z: 0 * z.real + 1.3, lambda z: np.where(z.real < 5, 1.3, -0.2)):
        events, true = clusters(angle_at)
        pooled, alone = (
            StrikeField(events, 0.05, 10, "pooled", error=0.01),
            StrikeField(events, 0.05, 10, "orthogonal"),
        )
        errors = [degrees_off(field.annotate(events).strike, true) for field in (pooled, alone)]
        assert errors[0] < 10 < 20 < errors[1]
        sizes.append(pooled.pool_size)
    assert sizes[0] > sizes[1] > 4


def test_neither_outliers_nor_the_scatter_within_the_error_turn_a_line():
    """A line at 45 degrees, two far outliers across it, and a crowd 0.001 from its middle."""
    line, crowd = np.linspace(-0.3, 0.3, 8) * np.exp(0.25j * np.pi), np.linspace(-0.001, 0.001, 30)
    place = np.concatenate([line, [0.7 - 0.7j, -0.7 + 0.7j], crowd])
    events = Events.of(np.arange(len(place)), place.real, place.imag)
    xx, xy, yy, *_ = StrikeField(events, 1.0, 3, "pooled", error=0.01)._moments(np.zeros(1), np.zeros(1))
    assert degrees_off(np.arctan2(2 * xy, xx - yy) / 2, np.pi / 4) < 2
    assert degrees_off(StrikeField(events, 1.0, 3, "orthogonal").lines(0, 0).strike, np.pi / 4) > 45


def test_the_auxiliary_plane_is_obspys():
    from obspy.imaging.beachball import aux_plane

    planes = np.random.default_rng(2).uniform([0, 5, -175], [360, 89, 175], (50, 3))
    theirs = [aux_plane(*plane)[0] for plane in planes]
    np.testing.assert_allclose(np.sin(np.radians(auxiliary_strike(*planes.T) - theirs)), 0, atol=1e-6)


def test_a_mechanism_gives_the_plane_nearer_to_the_estimate_within_its_reach(tmp_path):
    """At 60 N a degree of longitude is half as long, so a bearing of 45 degrees has a slope of one half."""
    (path := tmp_path / "planes.csv").write_text("Lat,Lon,Strike1,Dip1,Rake1\n60,-90,45,90,0\n")
    given = GivenStrikes.of(NORTH, {"mechanisms": path}, 0.1)
    strikes = given.over(np.array([-90, -90.05, -89]), np.full(3, 60.0), np.array([0.2, -0.2, 0.2]))
    np.testing.assert_allclose(strikes, [np.arctan(0.5), -np.arctan(0.5), 0.2], atol=1e-4)


def test_ndk_gives_both_of_its_planes(shared):
    given = GivenStrikes.of(NORTH, {"mechanisms": shared / "formats" / "gcmt_2005.ndk"}, 0.1)
    assert (given.x[0], given.y[0]) == (-89.08, 13.76)
    assert np.sort((90 - np.degrees(given.planes[0])) % 180) == pytest.approx([9, 133], abs=1.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lon,lat\n-90,50\n", "no column for strike"),
        ("lon lat strike\n-90 50 10\n-90 50 NNE\n", "row 2: 'NNE' is no strike"),
        ("lon;lat;strike\n10;50;10\n", "none in .* is within"),
        ("", "cannot read"),
    ],
)
def test_a_bad_file_of_mechanisms_is_refused(tmp_path, text, message):
    (path := tmp_path / "planes.txt").write_text(text)
    with pytest.raises(OmoriError, match=message):
        GivenStrikes.of(NORTH, {"mechanisms": path}, 0.1)


def test_a_mapped_fault_gives_its_strike_to_a_stored_fit(fit, tmp_path):
    line = {
        "type": "Feature",
        "properties": {},
        "geometry": {"type": "LineString", "coordinates": [[0, 0], [4, 4]]},
    }
    (path := tmp_path / "faults.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": [line]})
    )
    fit(direction_bins=2, strikes={"faults": str(path), "reach": 0.5}).save(tmp_path / "model.npz")
    model = omori.load(tmp_path / "model.npz")
    table, events = model.decluster(), model.events.targets
    across = np.abs(events.x - events.y) / 2**0.5
    near = (across < 0.49) & (events.x + events.y < 8)
    assert (
        near.sum() > 10
        and table["strike_given"][near].all()
        and not table["strike_given"][across > 0.5].any()
    )
    np.testing.assert_allclose(table["strike"][near], 45)
