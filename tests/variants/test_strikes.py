import dataclasses

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import omori
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.process.triggering.strikes import StrikeField
from variants import plain


def turned(events, angle):
    place = (events.x + 1j * events.y) * np.exp(1j * angle)
    return dataclasses.replace(events, x=place.real.copy(), y=place.imag.copy())


@pytest.mark.parametrize("method", ["orthogonal", "regression"])
@pytest.mark.parametrize("earlier", [False, True])
def test_lines_match_library_least_squares(events, method, earlier):
    points = Events.join([events[20::3], Events.of([900, 900], [-30, 2], [2, 4.5])])
    lines = StrikeField(events, 0.05, 6, method, earlier).lines(points.x, points.y, points.t)
    expected = [
        plain.line(x, y, events, 0.05, 6, method, t if earlier else np.inf)
        for t, x, y in zip(points.t, points.x, points.y, strict=True)
    ]
    np.testing.assert_allclose(np.transpose(lines), expected, atol=2e-5)
    assert len(np.unique(lines.radius)) > 3


@pytest.mark.parametrize("method", ["orthogonal", "regression"])
def test_a_north_south_line_has_a_strike(method):
    sources = Events.of(np.arange(9), 1.0, np.arange(9) / 100)
    lines = StrikeField(sources, 0.1, 3, method).lines(sources.x, sources.y)
    np.testing.assert_allclose(np.abs(lines.strike), np.pi / 2)
    assert (lines.r_squared == 1).all() and (lines.neighbours == 8).all()


def test_a_place_with_no_neighbours_gets_strike_zero(events):
    lines = StrikeField(events, 0.1, 3, "orthogonal", True).lines(events.x[:1], events.y[:1], events.t[:1])
    assert (lines.strike[0], lines.r_squared[0], lines.neighbours[0]) == (0, 0, 0)


@given(angle=st.floats(-np.pi, np.pi))
def test_orthogonal_strikes_turn_with_the_catalog(events, angle):
    before, after = (
        StrikeField(e, 0.05, 5, "orthogonal").annotate(e) for e in (events, turned(events, angle))
    )
    np.testing.assert_allclose(np.sin(after.strike - before.strike - angle), 0, atol=1e-4)


def test_turning_a_catalog_leaves_h_unchanged(fit, events, window):
    corners = turned(Events.of(np.zeros(5), *window.plane.rings[0].T), 0.7)
    other = Window.planar(1000, Region((np.column_stack([corners.x, corners.y]),)), 0.0)
    first, second = fit(direction_bins=3), fit(events=turned(events, 0.7), window=other, direction_bins=3)
    np.testing.assert_allclose(first.parameters["h_r_theta"], second.parameters["h_r_theta"], atol=1e-5)


def test_strikes_use_smaller_events_but_none_later_or_deeper(events, window):
    catalog = window.frame(events)
    settings = {"start": 0, "end": 800, "region": [0, 4, 0, 4], "min_magnitude": 0.2, "max_depth": 30}

    def strikes(catalog, **wanted):
        return omori.fit(catalog, direction_bins=2, strikes=wanted, **settings).events.strike

    def with_line(day, depth=5.0):
        line = window.frame(Events.of(day + np.arange(200) / 1e3, np.linspace(0, 4, 200), 2.0, 0.1))
        line = line.assign(id="line" + line["id"], depth=depth)
        return pd.concat([catalog, line]).sort_values("time", ignore_index=True)

    usual = strikes(catalog)
    assert (strikes(with_line(800)) == usual).all()
    assert (strikes(with_line(700, depth=31.0)) == usual).all()
    assert (strikes(with_line(700)) != usual).any()
    assert (strikes(with_line(700), min_magnitude=0.15) == strikes(catalog, min_magnitude=0.15)).all()


def test_strike_at_repeats_the_events_strikes_after_saving(fit, events, tmp_path):
    (model := fit(direction_bins=2)).save(tmp_path / "model.npz")
    assert (omori.load(tmp_path / "model.npz").strike_at(events.x, events.y) == model.events.strike).all()


def test_refusals(fit, events):
    with pytest.raises(omori.OmoriError, match="has no strikes"):
        fit().strike_at(events.x, events.y)
    with pytest.raises(omori.OmoriError, match="too few to estimate strikes"):
        fit(strikes={"min_magnitude": 9})


def test_a_fit_to_earlier_events_forgets_strikes_that_later_ones_shaped(fit, events, window):
    whole, early = fit(direction_bins=2), dataclasses.replace(window, duration=500.0)
    model = whole.fit_within(window.frame(events), whole.events[events.t < 500], early, whole.settings)
    alone = fit(events=events[events.t < 500], window=early, direction_bins=2)
    np.testing.assert_allclose(model.events.strike, alone.events.strike)
    assert not np.allclose(model.events.strike, whole.events.strike[events.t < 500])
