"""Jobs on local processes.

Each worker has its own pipe, so its death is pinned on its own job. The standard library's pool
would fail every job in flight.
"""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait

from fair_assign_plugin.sweep.jobs import Job, Outcome, execute, failed

_PR_SET_PDEATHSIG = 1


def run_locally(
    jobs: Sequence[Job], processes: int, work: Callable[[Job], list[Outcome]] = execute
) -> Generator[list[Outcome], None, None]:
    """Each job's outcomes, as it ends. Closing the generator stops the workers."""
    waiting = deque(jobs)
    workers: list[_Worker] = []
    finished: list[list[Outcome]] = []

    def dismiss(worker: _Worker) -> None:
        worker.stop()
        workers.remove(worker)

    try:
        while True:
            while waiting and len(workers) < processes:
                workers.append(_Worker(work))
            for worker in [worker for worker in workers if not worker.job]:
                if waiting:
                    worker.begin(waiting.popleft())
                else:
                    dismiss(worker)
            yield from finished  # only now, so that no worker idles while these are saved
            if not workers:
                return
            ready = wait([worker.pipe for worker in workers])
            finished = [worker.finish() for worker in workers if worker.pipe in ready]
            for worker in [worker for worker in workers if not worker.job]:
                if not worker.process.is_alive():
                    dismiss(worker)
    finally:
        for worker in workers:
            worker.stop()


class _Worker:
    def __init__(self, work: Callable[[Job], list[Outcome]]) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.job: Job | None = None
        self.process = context.Process(target=_serve, args=(far_end, work), daemon=True)
        with far_end, _ctrl_c_held_back():
            self.process.start()

    def begin(self, job: Job) -> None:
        self.job = job
        with suppress(OSError):  # the worker is dead, and finish() will say so
            self.pipe.send(job)

    def finish(self) -> list[Outcome]:
        job, self.job = self.job, None
        try:
            outcomes: list[Outcome] = self.pipe.recv()
        except (EOFError, OSError):
            self.process.join()
            return failed(job, _cause_of_death(self.process.exitcode or 0)) if job else []
        return outcomes

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _cause_of_death(status: int) -> str:
    if status >= 0:
        return f"the worker died with exit status {status}"
    hint = ", perhaps for want of memory" if -status == signal.SIGKILL else ""
    return f"the worker died of signal {-status} ({signal.strsignal(-status)}){hint}"


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A process started in here never sees Ctrl-C: stopping is its parent's business."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # starting it later would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection, work: Callable[[Job], list[Outcome]]) -> None:
    _end_with_parent()
    with suppress(EOFError, ConnectionError, KeyboardInterrupt):
        while True:
            pipe.send(work(pipe.recv()))


def _end_with_parent() -> None:
    """A thread watches the parent. OR-Tools blocks threads, so on Linux the kernel does too."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    threading.Thread(target=watch, daemon=True).start()
