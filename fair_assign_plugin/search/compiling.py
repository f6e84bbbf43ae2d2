"""Loads the kernel's machine code, or compiles it and says so first."""

import numpy as np
from numba.core import event

from fair_assign_plugin.model.given.fleet import Driver, Request
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.progress import Listener, Progress
from fair_assign_plugin.search.solution import Solution
from fair_assign_plugin.search.thread_pool import linger, new_flag
from fair_assign_plugin.search.views import views_of


def prepare(problem: Problem | None, progress: Listener | None) -> None:
    """Run the kernel on one request, so that no time limit pays for its first call."""
    instance = Instance(
        name="one request",
        travel=Travel(coordinates=np.zeros((1, 2))),
        drivers=(Driver(id=1, start=0, end=0),),
        requests=(Request(id=1, location=0),),
    )
    problem = Problem("stops", instance=instance)
    with event.install_listener("numba:compile", _Announcer(progress)):
        Solution(problem, views_of(problem, "none"), seed=0, threads=1).load(((),))
        linger(new_flag(raised=True))


class _Announcer(event.Listener):
    def __init__(self, progress: Listener | None) -> None:
        self.progress = progress

    def on_start(self, _: event.Event) -> None:
        progress, self.progress = self.progress, None
        if progress:
            progress(Progress(stage="compile"))

    def on_end(self, _: event.Event) -> None:
        """Only the start is news."""
