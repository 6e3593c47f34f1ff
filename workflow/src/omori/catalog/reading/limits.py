"""How large a catalog may be."""

from omori.support.errors import OmoriError

MAX_EVENTS = 20_000_000
MAX_BYTES = 4 * 1024**3  # of a file, and of what it unpacks to
# Catalogs shrink 3 to 30 times when compressed. Small files may shrink as much as they like.
MAX_EXPANSION = 200
ALWAYS_UNPACKED_BYTES = 64 * 1024**2


def check_rows(count: int) -> None:
    """Refuse too many rows."""
    if count > MAX_EVENTS:
        raise OmoriError(
            f"it has {count:,} rows, and the limit is {MAX_EVENTS:,}. Cut it by time, region or magnitude."
        )


def check_size(size: int) -> None:
    """Refuse too large a file. The size is in bytes."""
    if size > MAX_BYTES:
        raise OmoriError(f"it holds {size:,} bytes, and the limit is {MAX_BYTES:,}.")


def check_unpacked(size: int, packed_size: int) -> None:
    """Refuse an archive that unpacks to too much. Sizes are in bytes."""
    limit = min(MAX_BYTES, max(ALWAYS_UNPACKED_BYTES, MAX_EXPANSION * packed_size))
    if size > limit:
        raise OmoriError(f"it unpacks to more than {limit:,} bytes, the limit for a file of its size.")
