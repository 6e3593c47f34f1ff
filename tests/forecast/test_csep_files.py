"""Other people's CSEP files: flags on single bins, and files too large to read."""

import gzip

import numpy as np
import pandas as pd
import pytest

from omori.evaluation.candidates import Candidate
from omori.evaluation.comparison import compare
from omori.forecast import gridded
from omori.support.errors import OmoriError

ROW = b"0 1 0 1 0 30 5 6 1 1\n"
EVENTS = pd.DataFrame({"longitude": [0.5, 0.5, 0.5, 1.5], "magnitude": [5.2, 6.1, 7.5, 6.1]}).assign(
    latitude=0.5, time=pd.Timestamp("2020-06-01", tz="UTC")
)


def forecast(path, flags):
    """Two cells, whose bins from magnitude 5, 6 and 7 expect 4, 2 and 1 events."""
    rows = [
        (x, x + 1, 0, 1, 0, 30, 5 + k, 6 + k, 2 ** (2 - k), flags[x][k]) for x in (0, 1) for k in range(3)
    ]
    np.savetxt(path, rows)
    return Candidate.of_gridded(path.name, gridded.read_ascii(path, "2020-01-01", "2021-01-01")).above(5)


def test_a_flag_leaves_out_its_own_bin_alone(tmp_path):
    one = forecast(tmp_path / "one.dat.gz", [[1, 0, 1], [1, 1, 1]])
    assert one.gridded.total == 12 and one.targets(EVENTS).catalog.index.tolist() == [0, 2, 3]
    assert one.above(6).gridded.total == 4 and len(one.above(6).targets(EVENTS)) == 2
    assert one.uniform().gridded.counts == pytest.approx(one.gridded.counts)

    other = forecast(tmp_path / "other.dat", [[1, 1, 1], [0, 1, 1]])
    both = compare(np.random.default_rng(0), one, other, EVENTS)
    assert both.n_events == 3 and both.expected == pytest.approx((8, 8)) and not both.warnings
    assert both.deviance == pytest.approx(0)


@pytest.mark.parametrize(
    ("content", "message"),
    [(ROW * 50_000, "limit of 10,000,000 rows"), (b"0 " * 500_000, "line above the limit")],
    ids=["rows", "one line"],
)
def test_a_small_file_that_unpacks_to_gigabytes_is_refused(tmp_path, content, message):
    (tmp_path / "f.dat.gz").write_bytes(gzip.compress(content) * 3000)
    with pytest.raises(OmoriError, match=message):
        gridded.read_ascii(tmp_path / "f.dat.gz")
