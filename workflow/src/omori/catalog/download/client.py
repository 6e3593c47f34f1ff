"""Getting one reply from a server that may be slow, busy or out of reach."""

import logging
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar
from urllib.parse import urlsplit

import tenacity

from omori.support.errors import OmoriError

log = logging.getLogger(__name__)
Content = TypeVar("Content")

_MAX_REPLY_BYTES = 512 * 1024**2
_MAX_WAIT = 300.0
_TOO_LARGE = re.compile(r"(?i)exceeds search limit|too (many (events|results|rows)|large)|limit exceeded")
OFFLINE_ADVICE = (
    "To work from files, pass `--config data=DIR`, which reads DIR/STUDY.csv or DIR/STUDY.csv.gz instead."
)


class TooLarge(Exception):
    """The server will not send this much at once."""


class NotFound(OmoriError):
    """The server has nothing at this address."""


class GaveUp(OmoriError):
    """No attempt succeeded. If `strained`, the last one failed in a way that a smaller request may not."""

    def __init__(self, message: str, strained: bool) -> None:
        super().__init__(message)
        self.strained = strained


class Overloaded(Exception):
    """The server timed out or was unavailable, so it is time to ask for less."""


class _Setback(Exception):
    """A failure that another attempt may not meet. `wait` is what the server asks for, in seconds."""

    def __init__(self, cause: str, wait: float = 0.0) -> None:
        super().__init__(cause)
        self.wait = wait


class _Unreachable(_Setback):
    """No connection was made."""


class _Busy(_Setback):
    """The server, or a gateway before it, ran out of time or of room."""


class _TimedOut(_Busy):
    """We ran out of time."""


class CutOff(_Setback):
    """Part of the reply is missing."""


@dataclass(frozen=True)
class Patience:
    """How long to keep trying, in seconds. Waits double from `first_wait`, or follow Retry-After."""

    attempts: int = 7
    first_wait: float = 1.0
    connect: float = 15.0
    silence: float = 180.0
    whole_reply: float = 1800.0


class Client:
    """Asks for one thing at a time."""

    def __init__(self, patience: Patience) -> None:
        self.patience = patience
        self.reached = False

    def get(
        self, url: str, parse: Callable[[bytes], Content], can_split: bool = False
    ) -> tuple[bytes, Content]:
        """The whole body at `url`, empty for 204, and what `parse` makes of it.

        A body that `parse` refuses with OmoriError or CutOff is asked for again. If the caller `can_split`
        the request, a timeout or a second busy answer raises Overloaded.
        """
        patience, lengths, busy = self.patience, set[int](), 0
        doubling = tenacity.wait_exponential(patience.first_wait)

        def attempt() -> tuple[bytes, Content]:
            nonlocal busy
            try:
                body = self._whole(url, lengths)
            except _Busy as setback:
                busy += not setback.wait  # with Retry-After, the server says that waiting will do
                if can_split and (busy > 1 or isinstance(setback, _TimedOut)):
                    raise Overloaded(str(setback)) from setback
                raise
            try:
                return body, parse(body)
            except OmoriError as error:
                raise _Setback(f"the reply is not a catalog: {str(error).rstrip('.')}") from error

        def stop(state: Any) -> bool:
            offline = isinstance(state.outcome.exception(), _Unreachable) and not self.reached
            return state.attempt_number >= (min(3, patience.attempts) if offline else patience.attempts)

        def wait(state: Any) -> float:
            return min(max(state.outcome.exception().wait, doubling(state)), _MAX_WAIT)

        def say(state: Any) -> None:
            log.info("%s; trying again in %g s", state.outcome.exception(), state.upcoming_sleep)

        again = tenacity.retry_if_exception_type(_Setback)
        try:
            return tenacity.Retrying(stop=stop, wait=wait, retry=again, before_sleep=say, reraise=True)(
                attempt
            )
        except _Setback as setback:
            if isinstance(setback, _Unreachable) and not self.reached:
                raise OmoriError(
                    f"Cannot reach {urlsplit(url).hostname}: there is no network, or the server is down "
                    f"({setback}). {OFFLINE_ADVICE}"
                ) from setback
            raise GaveUp(
                f"Gave up on {url} after {patience.attempts} attempts: {setback}. The finished pieces are "
                f"kept, so run again to go on. {OFFLINE_ADVICE}",
                strained=isinstance(setback, _Busy | CutOff),
            ) from setback

    def _whole(self, url: str, lengths: set[int]) -> bytes:
        """A reply that states no length, or ends within a line, may be cut off, so it has to come twice.

        `lengths` gathers those of the doubtful replies so far.
        """
        for _ in range(1 if lengths else 2):
            body, measured = self._once(url)
            if measured and not _ends_mid_line(body):
                return body
            if len(body) == max(lengths, default=-1) and (measured or not _ends_mid_line(body)):
                return body
            lengths.add(len(body))
        raise CutOff("the reply was cut off")

    def _once(self, url: str) -> tuple[bytes, bool]:
        """The body, and whether the protocol vouches that it is whole."""
        import requests
        import urllib3

        deadline = time.monotonic() + self.patience.whole_reply
        timeout = (self.patience.connect, self.patience.silence)
        body = bytearray()
        try:
            with requests.get(url, headers={"User-Agent": "omori"}, timeout=timeout, stream=True) as reply:
                self.reached = True
                while block := reply.raw.read1(1 << 16, decode_content=True):
                    body += block
                    if len(body) > _MAX_REPLY_BYTES:
                        raise TooLarge
                    if time.monotonic() > deadline:
                        raise _TimedOut("the reply timed out")
        except (requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError) as error:
            raise _TimedOut("the server timed out") from error
        except requests.exceptions.SSLError as error:
            raise _Setback("its TLS connection or certificate failed") from error
        except (requests.exceptions.InvalidURL, requests.TooManyRedirects) as error:
            raise OmoriError(f"Cannot download {url}: {error}") from error
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            if error.args and isinstance(error.args[0], urllib3.exceptions.MaxRetryError):
                raise _Unreachable("no connection") from error
            raise CutOff("the connection was dropped") from error
        _check_status(url, reply.status_code, bytes(body[:4000]), reply.headers.get("Retry-After", ""))
        framed = "Content-Length" in reply.headers or "chunked" in reply.headers.get("Transfer-Encoding", "")
        if reply.status_code != 204 and not body:
            raise _Setback("the reply was empty")
        return bytes(body), framed or reply.status_code == 204


def _ends_mid_line(body: bytes) -> bool:
    return bool(body) and not (body.startswith(b"PK") or body.endswith((b"\n", b">", b"}")))


def _check_status(url: str, status: int, body: bytes, retry_after: str) -> None:
    if status in (200, 204):
        return
    if status in (408, 429) or status >= 500:
        kind = _Busy if status in (408, 502, 503, 504, 524) else _Setback
        raise kind(f"the server answered {status}", max(_seconds(retry_after), 0.0))
    said = " ".join(re.sub(r"<[^>]*>|[\x00-\x1f\x7f]", " ", body.decode(errors="replace")).split())
    if status == 413 or (status == 400 and _TOO_LARGE.search(said)):
        raise TooLarge
    if status == 404:
        raise NotFound(f"There is nothing at {url} (404). Check the catalog's `source` and `url`.")
    raise OmoriError(f"The server refused {url} with status {status}: {said[:300]}")


def _seconds(retry_after: str) -> float:
    """The wait that a Retry-After header asks for, as a number or a date."""
    try:
        if retry_after.strip().isdecimal():
            return float(retry_after)
        return (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return 0.0
