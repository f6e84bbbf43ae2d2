"""Questions to the server that the user named, and to no other: no proxy, no redirect."""

import base64
import http.client
import json
import ssl
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from fair_assign_plugin import __version__
from fair_assign_plugin.adapters.roads.road_engine import TooLargeError
from fair_assign_plugin.errors import InputError

GREETING_SECONDS = 10.0  # to connect, and to answer a question that takes no work
ANSWER_SECONDS = 60.0
PAUSES = (0.5, 2.0, 5.0)  # seconds before each further try
_LONGEST_PAUSE = 30.0
_MAX_ANSWER_BYTES = 2**28
_BUSY = {408, 429, 500, 502, 503, 504}
_TOO_LARGE = {413, 414, 431}
_URL_CHARACTERS = "/%&=+:;,@!$'()*~"


class RoadServer:
    """An HTTP server. Messages show `address`, which leaves out passwords, paths and keys."""

    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            self._host, self._port = (parts.hostname or "").encode("idna").decode(), parts.port
        except ValueError:
            self._host = ""
        if not self._host or parts.scheme not in ("http", "https") or " " in self._host:
            raise InputError("--roads: expected the URL of a server, such as http://localhost:5000")
        self._secure = parts.scheme == "https"
        self._port = self._port or (
            http.client.HTTPS_PORT if self._secure else http.client.HTTP_PORT
        )
        self._path = quote(parts.path.rstrip("/"), _URL_CHARACTERS)
        self._query = quote(parts.query, _URL_CHARACTERS)
        self.address = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
        self.identity = self.address + self._path
        self._headers = {"Accept": "application/json", "User-Agent": f"fair-assign/{__version__}"}
        secrets = [parts.password or parts.username, parts.query, self._query, self._path]
        secrets += [value for _, value in parse_qsl(parts.query)]
        if parts.username is not None:
            login = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
            token = base64.b64encode(login.encode()).decode()
            self._headers["Authorization"] = f"Basic {token}"
            secrets += [token, unquote(parts.password or "")]
        self._secrets = sorted(filter(None, secrets), key=len, reverse=True)

    def ask(self, path: str, body: object = None, *, quick: bool = False) -> dict[str, Any]:
        """The JSON object that answers a GET, or a POST of `body`, even if it states an error.

        Any other answer gives {"http_status": number}. A `quick` question gets less time.
        """
        seconds = GREETING_SECONDS if quick else ANSWER_SECONDS
        pauses, timed_out = list(PAUSES), False
        while True:
            asked_pause = 0.0
            try:
                status, asked_pause, content = self._exchange(path, body, seconds)
            except TimeoutError:
                trouble = f"gave no answer within {seconds:g} seconds"
                pauses, timed_out = [] if timed_out else pauses, True
            except ssl.SSLError as error:
                raise self.error(f"has no secure connection: {error.reason}") from None
            except (OSError, http.client.HTTPException) as error:
                cause = getattr(error, "strerror", None) or "the connection was broken off"
                trouble = f"cannot be reached ({cause})"
            else:
                if status not in _BUSY:
                    return self._interpreted(status, content)
                trouble = f"is busy or failing (HTTP {status})"
            if not pauses:
                raise self.error(f"{trouble}; check that it is running, and try again")
            time.sleep(max(pauses.pop(0), min(asked_pause, _LONGEST_PAUSE)))

    def error(self, trouble: str) -> InputError:
        """An error about this server."""
        return InputError(f"the road server at {self.address} {trouble}")

    def repeat(self, words: object) -> str:
        """The server's own words, made short, printable and free of the URL's secrets."""
        text = str(words)
        for secret in self._secrets:
            text = text.replace(secret, "…")
        return "".join(letter if letter.isprintable() else " " for letter in text[:200])

    def _exchange(self, path: str, body: object, seconds: float) -> tuple[int, float, bytes]:
        target = self._path + path
        if self._query:
            target += ("&" if "?" in path else "?") + self._query
        kind = http.client.HTTPSConnection if self._secure else http.client.HTTPConnection
        deadline = time.monotonic() + seconds
        with closing(kind(self._host, self._port, timeout=GREETING_SECONDS)) as connection:
            connection.connect()
            connection.sock.settimeout(seconds)
            if body is None:
                connection.request("GET", target, headers=self._headers)
            else:
                headers = {**self._headers, "Content-Type": "application/json"}
                connection.request("POST", target, json.dumps(body), headers)
            response, content = connection.getresponse(), bytearray()
            while chunk := response.read1(2**16):
                content += chunk
                if time.monotonic() > deadline:
                    raise TimeoutError
                if len(content) > _MAX_ANSWER_BYTES:
                    raise self.error(f"sent more than {_MAX_ANSWER_BYTES:,} bytes")
            if response.length:
                raise http.client.IncompleteRead(b"")
            pause = response.getheader("Retry-After", "")
        return response.status, float(pause) if pause.isdecimal() else 0, bytes(content)

    def _interpreted(self, status: int, content: bytes) -> dict[str, Any]:
        if 300 <= status < 400:
            raise self.error(
                f"redirects elsewhere (HTTP {status}), and redirects are not followed; "
                "give --roads the final address"
            )
        if status in (401, 403, 407):
            raise self.error(f"refuses access (HTTP {status}); check the login or key in its URL")
        if status in _TOO_LARGE:
            raise TooLargeError(self.error(f"refuses even small questions (HTTP {status})"))
        try:
            answer = json.loads(content)
        except (ValueError, RecursionError):
            answer = None
        if isinstance(answer, list) and status == 200:
            return {"items": answer}
        return answer if isinstance(answer, dict) else {"http_status": status}


@contextmanager
def expecting_answer(engine: str) -> Iterator[None]:
    """Turn an answer that is not of the documented shape into an error that says so."""
    try:
        yield
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{engine} gave an answer that is incomplete or malformed") from error
