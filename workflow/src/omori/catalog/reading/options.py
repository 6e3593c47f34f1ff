"""The settings that say how to read a file."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from omori.support.errors import OmoriError

TIME_PARTS = ("year", "month", "day", "hour", "minute", "second")
ROLES = (
    *("id", "time", "date", *TIME_PARTS),
    *("longitude", "latitude", "x", "y", "depth", "magnitude", "event_type", "location_error", "time_error"),
)
CHOICES = {
    "date_order": ("dmy", "mdy", "ymd"),
    "time_unit": ("days", "seconds", "milliseconds", "years", "spreadsheet"),
    "depth_unit": ("km", "m"),
    "depth_positive": ("down", "up"),
}


@dataclass(frozen=True)
class Options:
    """The keywords of `read_catalog`. None leaves the matter to the file."""

    columns: Mapping[str, str | int | None] = field(default_factory=dict)
    timezone: str | float | None = None
    date_order: str | None = None
    time_unit: str | None = None
    depth_unit: str | None = None
    depth_positive: str | None = None
    encoding: str | None = None
    seed: int = 1

    def __post_init__(self) -> None:
        for key, allowed in CHOICES.items():
            if getattr(self, key) not in (None, *allowed):
                raise OmoriError(f"`{key}` is {getattr(self, key)!r}. Use one of: {', '.join(allowed)}.")
        if not isinstance(self.columns, Mapping):
            raise OmoriError("`columns` must map omori's names to the file's, such as {magnitude: ML}.")
        for role, column in self.columns.items():
            if role not in ROLES:
                raise OmoriError(f"`columns` has the unknown key {role!r}. Its keys are: {', '.join(ROLES)}.")
            if not (column is None or isinstance(column, str) or (type(column) is int and column >= 1)):
                raise OmoriError(f"`columns.{role}` must be a column's name, its position from 1, or false.")
        if self.timezone is not None:
            zone(self.timezone)
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except LookupError:
                raise OmoriError(f"`encoding` is {self.encoding!r}, which is no text encoding.") from None

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Options":
        """Check `settings`, and refuse any that is unknown."""
        for key in settings:
            if key not in KEYS:
                raise OmoriError(f"There is no setting {key!r}. The settings are: {', '.join(KEYS)}.")
        if isinstance(columns := settings.get("columns"), Mapping):
            # A config file says false, because null there means that a key is not set.
            settings = {**settings, "columns": {k: None if v is False else v for k, v in columns.items()}}
        return cls(**{key: value for key, value in settings.items() if value is not None})


KEYS = tuple(option.name for option in fields(Options))


def zone(setting: str | float) -> tzinfo:
    """The time zone for a name (Asia/Tokyo), an offset (+09:00, UTC+9) or a number of hours east of UTC."""
    hours = None
    if not isinstance(setting, str):
        hours = float(setting)
    elif offset := re.fullmatch(r"(?:UTC|GMT)?\s*([+-]?)(\d{1,2}(?:\.\d+)?):?([0-5]\d)?", setting, re.I):
        hours = float(offset[1] + "1") * (float(offset[2]) + int(offset[3] or 0) / 60)
    if hours is not None and abs(hours) <= 14:
        return timezone(timedelta(hours=hours))
    try:
        return ZoneInfo(str(setting))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise OmoriError(
            f'`timezone` is {setting!r}. Use a name such as Asia/Tokyo, or a quoted offset such as "+09:00".'
        ) from None
