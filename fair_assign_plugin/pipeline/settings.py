"""The options that the stages share, checked in one place."""

import math

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.arguments import require_whole
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import to_fraction
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.certificate import require_notion
from fair_assign_plugin.model.results.plan import Run

FAIRNESS = ("feq1", "fef1", "none")
METHODS = ("search", "paper")


def default_time_limit(problem: Problem) -> float:
    """20 ms a request, but at least 0.3 s and at most two minutes."""
    return round(min(max(0.02 * problem.num_requests, 0.3), 120), 1)


def require_method(problem: Problem, fairness: str, method: str) -> None:
    """Refuse a notion and a method that promise nothing together."""
    require_notion(problem, fairness, FAIRNESS)
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if method == "paper" and fairness == "none":
        raise InputError("the paper's algorithms are always fair; for no fairness use the search")


def planned_run(
    problem: Problem,
    method: str,
    time_limit: float | None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
) -> Run:
    """The settings of a run. With iterations and no time limit, the clock plays no part."""
    if iterations is not None:
        require_whole("iterations", iterations, 0)
    require_whole("seed", seed, 0)
    require_whole("threads", threads, 1)
    if time_limit is not None:
        time_limit = float(to_fraction(time_limit, "the time limit"))
    elif iterations is None:
        time_limit = default_time_limit(problem)
    return Run(
        method=method,
        seed=int(seed),
        threads=int(threads),
        time_limit=time_limit,
        iteration_limit=None if iterations is None else int(iterations),
    )


def start_clock(run: Run, listener: Listener | None) -> Budget:
    """The budget of a run that begins now."""
    return Budget(
        seconds=math.inf if run.time_limit is None else run.time_limit,
        iterations=math.inf if run.iteration_limit is None else run.iteration_limit,
        listener=listener,
    )
