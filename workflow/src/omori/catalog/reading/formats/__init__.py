"""One module for each file format, and the choice between them by content."""

from omori.catalog.reading import limits
from omori.catalog.reading.decoding import to_utf8
from omori.catalog.reading.formats import (
    bulletins,
    delimited,
    geojson,
    jma,
    markup,
    parquet,
    quakeml,
    relocations,
    workbook,
    zmap,
)
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table
from omori.catalog.reading.unpack import ZIP, unpack
from omori.support.errors import OmoriError


def read_table(data: bytes, options: Options) -> Table:
    """The cells of a file in any format that omori reads."""
    packed_size, data = len(data), unpack(data)
    if data.startswith((ZIP, b"\xd0\xcf\x11\xe0")):
        return workbook.read(data, options)
    if data.startswith(b"PAR1"):
        return parquet.read(data, options)
    if len(data) > limits.MAX_PIECES_PER_BYTE * packed_size:
        limits.check_pieces(max(map(data.count, (b"\n", b"\r", b"{", b"[", b"<"))), packed_size)
    text, code_page = to_utf8(data, options)
    table = _read_text(text, options)
    if code_page and table.has("id") and table.cells["id"].str.contains(r"[^\x00-\x7f]").any():
        table.notes.append(
            f"The file is not UTF-8, and its ids are read as {code_page}. If not, set `encoding`."
        )
    return table


def _read_text(text: bytes, options: Options) -> Table:
    head = text[: 1 << 16].decode(errors="replace")
    start = head.lstrip()[:200].lower()
    if not start and not text.strip():
        raise OmoriError("it is empty.")
    if markup.recognise(head):
        if tables := markup.tables(text):
            return workbook.best_sheet(tables, options)
        raise OmoriError("it is a web page, not a catalog. Save the data file that the page links to.")
    if start.startswith("version https://git-lfs"):
        raise OmoriError("it is a Git LFS pointer, not the catalog itself. Run `git lfs pull`.")
    if name := bulletins.recognise(head):
        return bulletins.read(text, name, options)
    for reader in (quakeml, geojson, jma, relocations, zmap):
        if reader.recognise(head):
            return reader.read(text, options)
    return delimited.read(text, options)
