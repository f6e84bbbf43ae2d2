"""Loads the kernel's machine code, or compiles it and says so first."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path

import llvmlite.binding
import numpy as np
from numba.core import event

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Driver, Request
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.progress import Listener, Progress
from fair_assign_plugin.search.features import features_of
from fair_assign_plugin.search.kernel.machine_code import portable_cpu, writable_folder
from fair_assign_plugin.search.kernel.state import VARIANTS, State
from fair_assign_plugin.search.neighbourhood import needs_tree
from fair_assign_plugin.search.solution import Solution
from fair_assign_plugin.search.thread_pool import linger, new_flag
from fair_assign_plugin.search.views import views_of


def prepare(problem: Problem | None, progress: Listener | None) -> None:
    """Get the variant that a problem needs, so that no time limit pays for its first call."""
    _run_once(features_of(problem).variant if problem else State, progress)
    if problem and needs_tree(problem.require_instance().ticks):
        import_module("scipy.spatial")


def compile_all(progress: Listener | None = None) -> Path:
    """Compile every variant for any CPU of this architecture. Returns the folder that has them."""
    if not (folder := writable_folder()):
        raise InputError("no cache folder can be written; set NUMBA_CACHE_DIR to one that can")
    if progress:
        progress(Progress(stage="compile"))
    # Numba chooses its CPU once per process.
    cpu = portable_cpu(llvmlite.binding.get_process_triple())
    environment = {**os.environ, "NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": ""}

    def compile_one(number: int) -> None:
        command = [sys.executable, "-P", "-m", __name__, str(number)]
        subprocess.run(command, env=environment, check=True)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(compile_one, reversed(range(len(VARIANTS)))))
    return folder


def _run_once(variant: type[State], progress: Listener | None) -> None:
    instance = Instance(
        name="one request",
        travel=Travel(coordinates=np.zeros((1, 2))),
        drivers=(Driver(id=1, start=0, end=0, speed_factor=2 if variant.rich else 1),),
        requests=(Request(id=1, location=0),),
    )
    problem = Problem("driven" if variant.measures_days else "stops", instance=instance)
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


if __name__ == "__main__":
    _run_once(VARIANTS[int(sys.argv[1])], None)
