"""Text in any encoding, as UTF-8 with plain line ends."""

import codecs
import re
from contextlib import suppress

from omori.catalog.reading.columns.names import NON_ASCII
from omori.catalog.reading.options import Options
from omori.support.errors import OmoriError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949", "cp950")
_HEAD = 1 << 16


def to_utf8(data: bytes, options: Options) -> tuple[bytes, str | None]:
    """The text, and the code page if that had to be guessed."""
    encoding = _marked(data[:_HEAD]) or options.encoding or _declared(data[:_HEAD])
    guess = None
    if encoding is None and not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            encoding = guess = _code_page(data[:_HEAD], options)
    if encoding is not None:
        data = data.decode(encoding, errors="replace").encode(errors="replace")
    # Files that were joined end to end have a byte-order mark at each joint. Exports pad with NUL.
    data = data.replace(codecs.BOM_UTF8, b"").replace(b"\0", b"").removesuffix(b"\x1a")
    head = data[:_HEAD]
    if len(re.findall(rb"[\x01-\x08\x0e-\x1a]", head)) > 4 + len(head) // 50:
        raise OmoriError("it is not text, a workbook or Parquet.")
    data = data.replace("\N{NO-BREAK SPACE}".encode(), b" ")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n"), guess


def _marked(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(0.3 * len(head), 10 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _declared(head: bytes) -> str | None:
    if declaration := re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", head):
        encoding = declaration[1].decode()
        with suppress(LookupError, UnicodeError):
            if "<".encode(encoding) == b"<":  # as it must, since the declaration was legible
                return encoding
    return None


def _code_page(head: bytes, options: Options) -> str:
    """The code page in which most column names appear. Numbers and times are the same in all of them."""
    names = NON_ASCII | {name.casefold() for name in options.columns.values() if isinstance(name, str)}

    def names_found(encoding: str) -> int:
        text = head.decode(encoding, errors="replace").casefold()
        return sum(name in text for name in names)

    return max((*_CODE_PAGES, "utf-8"), key=names_found)
