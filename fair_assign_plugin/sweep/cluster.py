"""Jobs on a Dask cluster.

Each worker gets one job at a time, pinned to it. A run then has its worker to itself, which time
limits need, and a job that kills its worker takes no other job down.
"""

import importlib
import logging
import re
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.sweep.jobs import Job, Outcome, execute, failed

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 10.0
IDLE_SECONDS = 120.0  # how long a cluster may have no workers
_POLL_SECONDS = 0.25
_ADDRESS = re.compile(r"(\w+://)?[^\s/]+:[0-9]{1,5}")


class _Attempt(NamedTuple):
    job: Job
    is_retry: bool = False


def require_address(address: str) -> None:
    """Refuse an address with no host or no port, for which Dask would pick its own."""
    if not _ADDRESS.fullmatch(address):
        raise InputError(f"the scheduler's address is {address!r}; expected tcp://HOST:PORT")


def require_dask() -> None:
    """Refuse a cluster without the extra, before anything is written."""
    try:
        importlib.import_module("distributed")
    except ImportError as error:
        raise InputError(
            'Dask is not installed; in the clone, run: pip install ".[dask]"'
        ) from error


def run_on_cluster(
    jobs: Sequence[Job],
    address: str,
    notify: Callable[[str], None],
    work: Callable[[Job], list[Outcome]] = execute,
) -> Generator[list[Outcome], None, None]:
    """Each job's outcomes, as it ends. A job whose worker is lost gets one more try."""
    waiting = deque(map(_Attempt, jobs))
    running: dict[str, tuple[_Attempt, futures.Future[list[Outcome]]]] = {}
    with _connected(address) as client:
        while waiting or running:
            workers = _workers(client, address) if running else _await(client, address, notify)
            finished = []
            for worker, (attempt, future) in list(running.items()):
                if worker in workers and not future.done():
                    continue
                del running[worker]
                if not future.cancel():
                    finished.append(_outcomes(attempt.job, future))
                elif attempt.is_retry:
                    finished.append(failed(attempt.job, "two workers in turn died during this run"))
                else:
                    notify(f"Worker {worker} is lost; its run will be made again.")
                    waiting.append(_Attempt(attempt.job, is_retry=True))
            for worker in workers:
                if waiting and worker not in running:
                    attempt = waiting.popleft()
                    executor = client.get_executor(workers=[worker], pure=False)
                    running[worker] = attempt, executor.submit(work, attempt.job)
            yield from finished  # only now, so that no worker idles while these are saved
            pending = [future for _, future in running.values()]
            futures.wait(pending, _POLL_SECONDS, futures.FIRST_COMPLETED)


def _outcomes(job: Job, future: futures.Future[list[Outcome]]) -> list[Outcome]:
    if error := future.exception():
        return failed(job, f"the worker failed: {type(error).__name__}: {error}")
    return future.result()


def _await(client: "Client", address: str, notify: Callable[[str], None]) -> list[str]:
    """The workers, once there is one."""
    deadline = time.monotonic() + IDLE_SECONDS
    if not _workers(client, address):
        notify(f"Waiting for a worker to join {address}.")
    while not (workers := _workers(client, address)):
        if time.monotonic() > deadline:
            raise InputError(f"the scheduler at {address} has no workers; start some, and resume")
        time.sleep(_POLL_SECONDS)
    return workers


def _workers(client: "Client", address: str) -> list[str]:
    try:
        if client.status == "running":
            return list(client.nthreads())
    except (OSError, RuntimeError, futures.CancelledError):
        pass
    raise InputError(f"the scheduler at {address} is lost; the same command resumes the sweep")


@contextmanager
def _connected(address: str) -> Iterator["Client"]:
    from distributed import Client

    with _quiet("distributed"):
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, OverflowError) as error:
            raise InputError(f"no Dask scheduler answers at {address}") from error
        try:
            yield client
        finally:
            client.close()


@contextmanager
def _quiet(name: str) -> Iterator[None]:
    """Dask logs a traceback for each fault that is reported here in one line."""
    loggers = [logging.getLogger(name), logging.getLogger(f"{name}.client")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
