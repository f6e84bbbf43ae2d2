"""Threads that run a round together.

They spin for a moment before they sleep. Rounds are so short that a scheduler, above all that of
a virtual machine, would otherwise wake them all on one core.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fair_assign_plugin.search.kernel.jit import entry
from fair_assign_plugin.search.kernel.pointers import peek
from fair_assign_plugin.search.kernel.state import Table

_MOST_SPINS = 20_000_000  # several milliseconds


@entry
def linger(flag: Table) -> None:
    """Spin until the flag is raised, but not for long."""
    for _ in range(_MOST_SPINS):
        if peek(flag):
            return


class ThreadPool:
    """The calling thread and `size` − 1 others."""

    def __init__(self, size: int) -> None:
        self._others = [ThreadPoolExecutor(1) for _ in range(size - 1)]
        # With more threads than cores, spinning would only hold up the others.
        self._is_crowded = size > (os.cpu_count() or 1)
        self._next_round = new_flag(self._is_crowded)

    def run(self, tasks: Sequence[Callable[[], None]]) -> None:
        """Run a task per thread, and wait for them all."""
        this_round, self._next_round = self._next_round, new_flag(self._is_crowded)
        running = []
        for other, task in zip(self._others, tasks[1:], strict=False):
            finished = new_flag(self._is_crowded)
            running.append((finished, other.submit(_run_and_flag, task, finished)))
            other.submit(linger, self._next_round)
        this_round[0] = 1
        tasks[0]()
        for finished, future in running:
            linger(finished)
            future.result()

    def close(self) -> None:
        self._next_round[0] = 1
        for other in self._others:
            other.shutdown()


def new_flag(raised: bool) -> Table:
    return np.array([raised], dtype=np.int64)


def _run_and_flag(task: Callable[[], None], flag: Table) -> None:
    task()
    flag[0] = 1
