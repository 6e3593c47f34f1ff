"""Small files that would swell are refused, with the limit that they pass."""

import gzip
import io
import json

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from catalog.workbooks import with_part
from omori.support.errors import OmoriError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TIME = "2016-02-01T10:00:00"


def parquet(columns, **settings):
    content = io.BytesIO()
    pq.write_table(pa.table(columns), content, compression="zstd", store_schema=False, **settings)
    return content.getvalue()


def repeated(value, n):
    return pa.DictionaryArray.from_arrays(np.zeros(n, np.int32), pa.array([value]))


def xlsx(cells):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for place, value in {"A1": "time", "A2": TIME, **cells}.items():
        book.active[place] = value
    book.save(content)
    return content.getvalue()


def one_long_text_in_every_cell():
    rows = b"<row>" + b'<c t="s"><v>0</v></c>' * 100 + b"</row>"
    book = with_part(
        xlsx({}), "xl/sharedStrings.xml", lambda _: b"<sst><si><t>" + b"x" * 10**6 + b"</t></si></sst>"
    )
    return with_part(
        book,
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"</sheetData>", rows * 300 + b"</sheetData>"),
    )


SWELLING = {
    "JSON with a new key in every record": (
        lambda: json.dumps([{"time": TIME, f"k{i}": 1} for i in range(50_000)]),
        "5,000 columns or distinct keys",
    ),
    "JSON of empty records": (
        lambda: gzip.compress(b"[" + b"{}," * 10**7 + b"{}]"),
        "1,000,000 rows, records",
    ),
    "XML of empty tags": (lambda: gzip.compress(b"<quakeml>" + b"<a/>" * 10**7), "1,000,000 rows, records"),
    "text of tiny rows": (lambda: gzip.compress(b"time\n" + b"1\n" * 10**7), "1,000,000 rows, records"),
    "text of many columns": (lambda: "time" + ",a" * 6000 + "\n" + TIME + ",1" * 6000, "5,000 columns"),
    "text with an endless line": (
        lambda: f"time,mag\n{TIME},3\n{TIME}" + "," * 2**21,
        "line 3 is longer than the limit",
    ),
    "a large gzip file": (lambda: gzip.compress(b"0" * 2**24) * 1000, "67,108,864 bytes"),
    "Parquet with one long text in every row": (
        lambda: parquet({"time": repeated(TIME, 250_000), "id": repeated("x" * 10**5, 250_000)}),
        "67,108,864 bytes",
    ),
    "Parquet whose texts repeat the one before": (
        lambda: parquet(
            {"time": pa.chunked_array([pa.array(["x" * 10**6])] * 200)},
            use_dictionary=False,
            column_encoding="DELTA_BYTE_ARRAY",
            data_page_size=2**30,
        ),
        "67,108,864 bytes",
    ),
    "Parquet with millions of equal rows": (
        lambda: parquet({"time": repeated(TIME, 5 * 10**6)}),
        "1,000,000 rows",
    ),
    "a workbook with a cell in its far corner": (lambda: xlsx({"XFD1048576": 1}), "768 MiB of memory"),
    "a workbook with one long text in every cell": (one_long_text_in_every_cell, "768 MiB of memory"),
}


@pytest.mark.parametrize("name", SWELLING)
def test_a_file_that_swells_is_refused(read, name):
    make, limit = SWELLING[name]
    with pytest.raises(OmoriError, match=limit):
        read(make())


def test_json_with_many_keys_below_the_limit_is_read(read):
    assert len(read(json.dumps([{"time": TIME, f"k{i}": "a"} for i in range(4000)]))) == 4000
