"""Downloads files of the public sets into the user's cache, once, and verifies them."""

import logging
import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from fair_assign_plugin.errors import InputError

REPOSITORY = "PyVRP/Instances"
COMMIT = "1445e12e99fc8c252994e45c902ed61db645fa58"
CACHE_VARIABLE = "FAIR_ASSIGN_CACHE"
URL_VARIABLE = "FAIR_ASSIGN_DATASETS_URL"

_TIMEOUT_SECONDS = 20
_BUSY = (429, 500, 502, 503, 504)
_PAUSES = (1, 2, 4, 8)  # seconds before each further try, unless the server names its own
_LONGEST_PAUSE = 60


def cache_folder() -> Path:
    """The folder that mirrors the repository's layout."""
    from platformdirs import user_cache_path

    chosen = os.environ.get(CACHE_VARIABLE)
    return Path(chosen).expanduser() if chosen else user_cache_path("fair-assign") / "instances"


def base_url() -> str:
    """The address under which the repository's folders lie."""
    default = f"https://raw.githubusercontent.com/{REPOSITORY}/{COMMIT}"
    return (os.environ.get(URL_VARIABLE) or default).rstrip("/") + "/"


def fetch(
    checksums: Mapping[str, str], *, progress: Callable[[int, int], None] | None = None
) -> list[Path]:
    """The cached files, by path in the repository. One that is absent or altered is downloaded.

    A file enters the cache only whole and with the right SHA-256.
    """
    import pooch

    cache = pooch.Pooch(path=cache_folder(), base_url=base_url(), registry=dict(checksums))
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS, chunk_size=2**16)
    paths = []
    for name in checksums:
        try:
            with _quiet(pooch.get_logger()):
                paths.append(Path(_patiently(partial(cache.fetch, name, downloader=downloader))))
        except (OSError, ValueError) as error:
            raise InputError(_failure(name, error)) from error
        if progress:
            progress(len(paths), len(checksums))
    return paths


def _patiently(attempt: Callable[[], str]) -> str:
    """Try again while the server says that it is busy."""
    from requests import HTTPError

    for pause in _PAUSES:
        try:
            return attempt()
        except HTTPError as error:
            if error.response is None or error.response.status_code not in _BUSY:
                raise
            asked = _asked_pause(error.response.headers.get("Retry-After"))
            if asked is not None and asked > _LONGEST_PAUSE:
                raise
            time.sleep(pause if asked is None else asked)
    return attempt()


def _asked_pause(header: str | None) -> float | None:
    """The seconds of a Retry-After header, which holds either a number or a date."""
    from email.utils import parsedate_to_datetime

    text = (header or "").strip()
    try:
        if text.isdecimal():
            return float(text)
        return max(parsedate_to_datetime(text).timestamp() - time.time(), 0)
    except (ValueError, OverflowError):
        return None


@contextmanager
def _quiet(logger: logging.Logger) -> Iterator[None]:
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        yield
    finally:
        logger.setLevel(level)


def _failure(name: str, error: OSError | ValueError) -> str:
    target = cache_folder() / name
    if isinstance(error, OSError) and error.strerror:  # the errors of `requests` have none
        return (
            f"{target}: cannot write it: {error.strerror}; "
            f"set {CACHE_VARIABLE} to a folder that you can write to"
        )
    altered = " (the copy in the cache has the wrong checksum)" if target.exists() else ""
    return (
        f"cannot download {base_url()}{name}: {_cause(error)}{altered}. Try again, or put the .vrp "
        f"and .sol files of github.com/{REPOSITORY}, commit {COMMIT[:7]}, folder "
        f"{name.rpartition('/')[0]}, in {target.parent}"
    )


def _cause(error: OSError | ValueError) -> str:
    from requests import exceptions

    if isinstance(error, exceptions.HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code}"
    if isinstance(error, exceptions.ChunkedEncodingError):
        return "the download was cut off"
    if isinstance(error, exceptions.Timeout):
        return "the server did not answer in time"
    if isinstance(error, exceptions.SSLError):
        return "no secure connection could be made"
    if isinstance(error, exceptions.ConnectionError):
        return "there is no connection"
    if "SHA256" in str(error):
        return "what arrived has the wrong checksum, and was discarded"
    return f"the address does not work; check {URL_VARIABLE}"
