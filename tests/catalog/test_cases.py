"""Small files in agencies' layouts, each against its stated reading."""

import json

import pandas as pd
import pytest

from omori.catalog.clean import clean
from omori.catalog.reading.options import Options
from omori.catalog.reading.read import read_rows


def test_every_catalog_case_is_read_right(shared):
    cases = json.loads((shared / "cases" / "expected.json").read_text())
    cases = {name: case for name, case in cases.items() if "first_time" in case}
    assert len(cases) >= 17
    for name, case in cases.items():
        reading = read_rows(shared / "cases" / name, Options.of(case.get("settings", {})))
        events = clean(reading.rows).events
        assert len(reading.rows) == len(events) == case["events"], name
        assert events["time"][0] == pd.Timestamp(case["first_time"]), name
        assert events[list(case["first"])].iloc[0].to_dict() == pytest.approx(case["first"], abs=1e-3), name
