"""Getting one reply from a server that may be slow, busy or out of reach."""

import logging
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import TypeVar
from urllib.parse import urlsplit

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


class _Setback(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, wait: float = 0.0, unreachable: bool = False) -> None:
        super().__init__(cause)
        self.wait, self.unreachable = wait, unreachable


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

    def get(self, url: str, parse: Callable[[bytes], Content]) -> tuple[bytes, Content]:
        """The whole body at `url`, empty for 204, and what `parse` makes of it.

        A body that `parse` refuses with OmoriError is asked for again.
        """
        unmeasured = None
        for attempt in range(1, self.patience.attempts + 1):
            try:
                body, measured = self._once(url)
                # A reply that states no length looks whole when it is cut off. It has to come twice.
                if not measured and unmeasured is None:
                    unmeasured = len(body)
                    body, measured = self._once(url)
                if not measured and (len(body) != unmeasured or _ends_mid_line(body)):
                    unmeasured = len(body)
                    raise _Setback("the reply was cut off")
                try:
                    return body, parse(body)
                except OmoriError as error:
                    raise _Setback(f"the reply is not a catalog: {str(error).rstrip('.')}") from error
            except _Setback as setback:
                if setback.unreachable and not self.reached and attempt >= min(3, self.patience.attempts):
                    raise OmoriError(
                        f"Cannot reach {urlsplit(url).hostname}: there is no network, or the server is down "
                        f"({setback}). {OFFLINE_ADVICE}"
                    ) from setback
                cause = str(setback)
                if attempt < self.patience.attempts:
                    wait = min(max(setback.wait, self.patience.first_wait * 2 ** (attempt - 1)), _MAX_WAIT)
                    log.info("%s; trying again in %g s", cause, wait)
                    time.sleep(wait)
        raise OmoriError(
            f"Gave up on {url} after {self.patience.attempts} attempts: {cause}. The finished pieces are "
            f"kept, so run again to go on. {OFFLINE_ADVICE}"
        )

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
                        raise _Setback("the reply timed out")
        except (requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError) as error:
            raise _Setback("the server timed out") from error
        except requests.exceptions.SSLError as error:
            raise _Setback("its TLS connection or certificate failed") from error
        except (requests.exceptions.InvalidURL, requests.TooManyRedirects) as error:
            raise OmoriError(f"Cannot download {url}: {error}") from error
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            never_connected = bool(error.args) and isinstance(error.args[0], urllib3.exceptions.MaxRetryError)
            cause = "no connection" if never_connected else "the connection was dropped"
            raise _Setback(cause, unreachable=never_connected) from error
        _check_status(url, reply.status_code, bytes(body[:4000]), reply.headers.get("Retry-After", ""))
        framed = "Content-Length" in reply.headers or "chunked" in reply.headers.get("Transfer-Encoding", "")
        if reply.status_code != 204 and not body and not framed:
            raise _Setback("the reply was cut off")
        return bytes(body), framed or reply.status_code == 204


def _ends_mid_line(body: bytes) -> bool:
    return not (body.startswith(b"PK") or body.endswith((b"\n", b">", b"}")))


def _check_status(url: str, status: int, body: bytes, retry_after: str) -> None:
    if status in (200, 204):
        return
    if status in (408, 429) or status >= 500:
        raise _Setback(f"the server answered {status}", _seconds(retry_after))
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
