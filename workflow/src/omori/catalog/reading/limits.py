"""How large a catalog may be."""

from omori.support.errors import OmoriError

MAX_EVENTS = 20_000_000
MAX_COLUMNS = 5_000  # and distinct keys in JSON
MAX_LINE = 1024**2  # characters
MAX_BYTES = 4 * 1024**3  # of a file, and of what it unpacks to
# Catalogs shrink 3 to 30 times when compressed. Small files may shrink as much as they like.
MAX_EXPANSION = 200
ALWAYS_UNPACKED_BYTES = 64 * 1024**2
# Rows, records or tags. Each costs far more in memory than in the file.
MAX_PIECES_PER_BYTE = 10
ALWAYS_UNPACKED_PIECES = 1_000_000


def check_rows(count: int) -> None:
    """Refuse too many rows."""
    if count > MAX_EVENTS:
        raise OmoriError(
            f"it has {count:,} rows, and the limit is {MAX_EVENTS:,}. Cut it by time, region or magnitude."
        )


def check_columns(count: int) -> None:
    """Refuse too many columns."""
    if count > MAX_COLUMNS:
        raise OmoriError(f"it has more than {MAX_COLUMNS:,} columns or distinct keys, which is the limit.")


def check_size(size: int) -> None:
    """Refuse too large a file. The size is in bytes."""
    if size > MAX_BYTES:
        raise OmoriError(f"it holds {size:,} bytes, and the limit is {MAX_BYTES:,}.")


def most_unpacked(packed_size: int) -> int:
    """The bytes that a file of this many bytes may unpack to."""
    return min(MAX_BYTES, max(ALWAYS_UNPACKED_BYTES, MAX_EXPANSION * packed_size))


def check_unpacked(size: int, packed_size: int) -> None:
    """Refuse an archive that unpacks to too much. Sizes are in bytes."""
    if size > (limit := most_unpacked(packed_size)):
        raise OmoriError(
            f"it unpacks to more than {limit:,} bytes. The limit is {MAX_EXPANSION} times the packed size, "
            f"from {ALWAYS_UNPACKED_BYTES >> 20} MiB up to {MAX_BYTES >> 30} GiB."
        )


def check_pieces(count: int, packed_size: int) -> None:
    """Refuse a file of `packed_size` bytes that unpacks to too many rows, records or tags."""
    if count > (limit := max(ALWAYS_UNPACKED_PIECES, MAX_PIECES_PER_BYTE * packed_size)):
        raise OmoriError(
            f"it unpacks to more than {limit:,} rows, records or tags, the limit for a file of its size."
        )


def workbook_budget(size: int) -> tuple[int, int]:
    """The bytes of memory and the CPU seconds in which a workbook of this many bytes must open."""
    return max(768 * 1024**2, 100 * size), 3 + 2 * size // 1024**2
