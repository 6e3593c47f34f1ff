import json

import numpy as np
import pandas as pd
import pytest

from catalog.agencies import random_events
from omori.catalog.cleaned import read_rejected
from omori.catalog.prepare import prepare
from omori.plots import saving
from omori.report.catalog import describe
from omori.report.section import Section
from omori.support.files import write_csv


@pytest.fixture
def section_of(tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "save", lambda *_: None)

    def section_of(rows):
        prepared = prepare(rows, {}, "km")
        prepared.save_account(tmp_path / "intake.json", {"name": "rows"})
        write_csv(tmp_path / "rejected.csv", prepared.cleaned.rejected)
        account = json.loads((tmp_path / "intake.json").read_text())
        with Section("Catalog", tmp_path / "figures") as section:
            describe(section, prepared.selection, account, read_rejected(tmp_path / "rejected.csv"))
        content = json.loads((tmp_path / "figures" / "section.json").read_text())
        tables = [block["rows"] for block in content["blocks"] if block["type"] == "table"]
        return content, tables, [block["file"] for block in content["blocks"] if "file" in block]

    return section_of


def test_the_report_accounts_for_rejected_rows_and_completeness(section_of):
    rows = random_events(1000).drop(columns=["longitude", "latitude"]).astype({"mag": "str"})
    rows.loc[100:349, ["type", "mag"]] = "quarry blast", "3.3"
    rows.loc[[5, 6], "mag"] = "=big", "huge"
    rows.loc[7, "mag"] = np.nan
    content, (steps, reasons, listed), figures = section_of(pd.concat([rows, rows.tail(3)]))
    assert ["not earthquakes", "250", "748"] in steps
    assert [reason[:2] for reason in reasons] == [
        ["not an earthquake: quarry blast", "250"],
        ["duplicate", "3"],
        ["invalid magnitude", "2"],
        ["missing magnitude", "1"],
    ]
    assert listed[0][:3] == ["8", "missing magnitude", "ev7"]
    assert "invalid magnitude: '=big'" in [row[1] for row in listed[1:3]]
    assert "the b-value is" in content["findings"][1] and "is not set" in content["warnings"][-1]
    assert '"not earthquakes" removed 250 of 1,003 rows' in " ".join(content["warnings"])
    assert figures == ["space-time.png", "magnitudes.png", "completeness.png"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (random_events(100)[["time"]], []),
        (random_events(10)[["time"]].assign(mag=4.0), ["magnitudes.png"]),
        (pd.DataFrame({"days": ["1.5", "oops", "2.5", "4"]}), []),
    ],
)
def test_sparse_data_get_the_figures_that_they_allow(section_of, rows, expected):
    assert section_of(rows)[2] == ["space-time.png", *expected]
