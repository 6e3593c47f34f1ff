"""Remembering a method's last answer. Callers ask about one catalog many times over."""

import functools
from collections.abc import Callable
from typing import TypeVar

Owner = TypeVar("Owner")
Given = TypeVar("Given")
Answer = TypeVar("Answer")


def keeps_latest(method: Callable[[Owner, Given], Answer]) -> Callable[[Owner, Given], Answer]:
    """For a method of one argument, which is known by its identity. The owner may be a frozen record."""
    slot = f"_latest {method.__name__}"

    @functools.wraps(method)
    def wrapped(self: Owner, given: Given) -> Answer:
        if (latest := self.__dict__.get(slot)) is None or latest[0] is not given:
            latest = self.__dict__[slot] = given, method(self, given)
        return latest[1]

    return wrapped
