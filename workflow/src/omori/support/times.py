"""A time as a setting gives it. Snakemake imports this on every run, so it imports nothing heavy."""

from datetime import UTC, datetime, timedelta
from typing import Any

from omori.support.errors import OmoriError

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECONDS_PER_DAY = 86_400_000_000


def parse_time(value: Any) -> datetime:
    """A setting as a UTC time.

    Text is ISO 8601, in UTC unless it has an offset. A number is days since 1970. A time outside the years
    1 to 9999, which a long simulation reaches, is a pandas Timestamp.
    """
    is_days = isinstance(value, int | float)
    try:
        if is_days:
            return _EPOCH + timedelta(microseconds=round(value * _MICROSECONDS_PER_DAY))
        time = datetime.fromisoformat(value)
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, TypeError, OverflowError):
        import numpy as np
        import pandas as pd  # reads more forms, such as 2011 and 2011/03/11, and is slow to import

    try:
        if is_days:
            return pd.Timestamp(np.datetime64(round(value * _MICROSECONDS_PER_DAY), "us"), tz="UTC")
        if isinstance(stamp := pd.to_datetime(value, utc=True, format="ISO8601"), pd.Timestamp):
            return stamp.as_unit("us")
    except (ValueError, TypeError, OverflowError):
        pass
    raise OmoriError(f"{value!r} is not a time. Write it as 2011-03-11 or 2011-03-11T05:46:24.")
