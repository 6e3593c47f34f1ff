"""Our Reasenberg-Jones numbers and our forecast.json, against the files of USGS's own program."""

import json

import numpy as np
import pandas as pd
import pytest

from omori.aftershock_forecast import usgs
from omori.aftershock_forecast.outlook import make_outlook
from omori.aftershock_forecast.reasenberg_jones import ReasenbergJones
from omori.catalog.reading.options import Options
from omori.catalog.reading.read import read_rows
from omori.support.files import plain


@pytest.fixture(scope="module", params=[("gorkha", "ANSR-DEEPCON"), ("napa", "CAL-NCSS")], ids=lambda p: p[0])
def case(request, shared):
    name, regime = request.param
    theirs = {
        kind: json.loads((shared / f"field/forecast-{name}-{kind}.json").read_text())
        for kind in ("generic", "bayesian")
    }
    issued = pd.Timestamp(theirs["bayesian"]["creationTime"], unit="ms").isoformat()
    settings = {"issued": issued, "regime": regime, "min_magnitude": 3, "simulations": 500}
    return make_outlook(read_rows(shared / f"field/{name}-week1.csv", Options()), settings, 1), theirs


def entries(content, key):
    return np.array(
        [[each[key] for each in (*w["bins"], w["aboveMainshockMag"])] for w in content["forecast"]]
    )


@pytest.mark.parametrize("kind", ["generic", "bayesian"])
def test_probabilities_and_fractiles_match(case, kind):
    outlook, theirs = case[0], case[1][kind]
    start = pd.Timestamp(theirs["forecast"][0]["timeStart"], unit="ms", tz="UTC") - outlook.origin
    model = ReasenbergJones.of(outlook.sequence, outlook.regime, update=kind == "bayesian")
    counts = model.counts(start / pd.Timedelta(days=1), np.array([3, 4, 5, 6, 7, model.magnitude]))
    assert counts.probability == pytest.approx(entries(theirs, "probability"), rel=0.005)
    assert counts.fractiles == pytest.approx(entries(theirs, "fractileValues"), rel=0.01, abs=1)
    published = theirs["model"]["parameters"]
    assert model.parameters == pytest.approx({key: published[key] for key in model.parameters}, rel=0.002)


def test_the_file_matches_though_usgs_rounds_its_start(case):
    ours, theirs = plain(usgs.reasenberg_jones_json(case[0])), case[1]["bayesian"]
    assert entries(ours, "probability") == pytest.approx(entries(theirs, "probability"), rel=0.01)
    assert entries(ours, "barPercentages") == pytest.approx(entries(theirs, "barPercentages"), abs=2)
    assert ours["model"]["name"] == theirs["model"]["name"]
    assert set(ours["model"]["parameters"]) >= set(theirs["model"]["parameters"])


def test_our_forecast_has_their_keys_and_types(case):
    def shape(value):
        if isinstance(value, dict):
            return [(key, shape(item)) for key, item in value.items() if key != "parameters"]
        return [shape(item) for item in value] if isinstance(value, list) else type(value)

    ours, theirs = plain(usgs.etas_json(case[0])), case[1]["bayesian"]
    assert shape(ours) == shape(theirs)
    for key in ("fractileProbabilities", "barLabels", "advisoryTimeFrame", "creationTime"):
        assert ours[key] == theirs[key]
