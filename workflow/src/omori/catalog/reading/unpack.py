"""The bytes of a file, out of any gzip, bzip2, xz or zip wrapping."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

from omori.catalog.reading import limits
from omori.support.errors import OmoriError

_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, rb"BZh\d1AY": bz2.open, b"\xfd7zXZ": lzma.open}
DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_MAX_LAYERS = 3
ZIP = b"PK\x03\x04"


def file_bytes(path: Path) -> bytes:
    """The file as it is on disk."""
    try:
        if not path.is_file():
            raise OmoriError("it is not a file." if path.exists() else "there is no such file.")
        limits.check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise OmoriError(f"it cannot be opened ({error.strerror}).") from error


def unpack(data: bytes) -> bytes:
    """Undo compression. A workbook, which is a zip archive too, is checked for size and left whole."""
    packed_size = len(data)
    try:
        for _ in range(_MAX_LAYERS + 1):
            source = io.BytesIO(data)
            opener = next((opener for magic, opener in _OPENERS.items() if re.match(magic, data)), None)
            if opener:
                data = _drain(opener(source), source, packed_size)
            elif data.startswith(ZIP):
                archive = zipfile.ZipFile(source)
                limits.check_unpacked(sum(member.file_size for member in archive.infolist()), packed_size)
                if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
                    return data
                data = _drain(archive.open(_only_member(archive)), source, packed_size)
            else:
                return data
    except DAMAGE as error:
        raise OmoriError(f"it cannot be unpacked, and may be cut short or damaged ({error}).") from error
    raise OmoriError(f"it is compressed more than {_MAX_LAYERS} times over. Unpack it first.")


def _drain(stream: IO[bytes], source: io.BytesIO, packed_size: int) -> bytes:
    """Unpack `source` through `stream`. The limit applies to the part read so far, to stop early."""
    content, length = io.BytesIO(), len(source.getvalue())
    with stream:
        while block := stream.read(1 << 22):
            content.write(block)
            limits.check_unpacked(content.tell(), packed_size * source.tell() // length)
    return content.getvalue()


def _only_member(archive: zipfile.ZipFile) -> str:
    names = [name for name in archive.namelist() if not re.search(r"/$|^__MACOSX/|(^|/)\.DS_Store$", name)]
    if len(names) != 1:
        raise OmoriError(f"it is a zip archive of {len(names)} files. Unpack it, and name the catalog in it.")
    return names[0]
