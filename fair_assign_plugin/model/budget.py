"""When to stop: at a time limit, after some iterations, or on Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from fair_assign_plugin.model.progress import Listener, Progress


@dataclass(frozen=True, kw_only=True)
class Budget:
    """What a stage may spend, counted from when the budget is made."""

    seconds: float = math.inf
    iterations: float = math.inf
    listener: Listener | None = None
    interrupt: threading.Event = field(default_factory=threading.Event)
    began: float = field(default_factory=time.perf_counter)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    @property
    def seconds_left(self) -> float:
        return 0 if self.interrupt.is_set() else max(self.seconds - self.elapsed, 0)

    def spent(self, iterations: int) -> float:
        """The share that is used up, from 0 to 1, after this many iterations."""
        if not self.seconds_left or iterations >= self.iterations:
            return 1
        return max(self.elapsed / self.seconds, iterations / self.iterations)

    def lasting(self, seconds: float) -> "Budget":
        """A budget that begins now, with the same listener and the same Ctrl-C."""
        return replace(self, seconds=seconds, began=time.perf_counter())

    def report(self, progress: Progress) -> None:
        """Tell the listener, who may raise KeyboardInterrupt to end the run early."""
        try:
            if self.listener:
                self.listener(progress)
        except KeyboardInterrupt:
            self.interrupt.set()

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Turn the first Ctrl-C into the end of this budget. A second one raises as usual."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return

        def wind_up(*_: object) -> None:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            self.interrupt.set()

        signal.signal(signal.SIGINT, wind_up)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
