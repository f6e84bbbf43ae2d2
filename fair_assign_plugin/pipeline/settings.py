"""The options that the stages share, checked in one place."""

import math
from dataclasses import replace

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.arguments import require_listener, require_whole
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.measures import parse_tolerance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number, to_fraction
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.certificate import require_notion
from fair_assign_plugin.model.results.plan import Run

FAIRNESS = ("feq1", "strict", "fef1", "none")
METHODS = ("search", "paper")
_PAPER_SEES = "the paper's algorithms see no"
_NEEDS_SEARCH = "needs --method search"


def default_time_limit(problem: Problem) -> float:
    """20 ms a request and at least 0.3 s; thrice that where iterations are slow; at most 2 min."""
    ticks = problem.instance.ticks if problem.instance else None
    is_slow = problem.measures_days or (ticks and (ticks.has_shipments or any(ticks.breaks)))
    return round(min(max(0.02 * problem.num_requests, 0.3) * (3 if is_slow else 1), 120), 1)


def read_goal(
    problem: Problem,
    fairness: str | None,
    method: str = "search",
    tolerance: Number | str | None = None,
    max_price: float | None = None,
    keep_limits: bool | None = None,
) -> Goal:
    """The goal that these options set. Those that promise nothing together are refused."""
    require_method(problem, fairness, method)
    if max_price is not None:
        if isinstance(max_price, bool):
            raise InputError(f"the price is {max_price}; expected a number of per cent")
        max_price = float(to_fraction(max_price, "the price in per cent"))
    goal = Goal(
        problem.default_fairness if fairness is None else fairness,
        parse_tolerance(tolerance, problem),
        limits_come_first(problem, keep_limits),
        max_price,
    )
    if goal.fairness == "none" and (goal.tolerance or max_price is not None):
        option = "--tolerance" if goal.tolerance else "--max-price"
        raise InputError(f"{option} says how much fairness may give; with none, leave it out")
    if max_price is not None and problem.instance is None:
        raise InputError("a problem with no map has no cost, so there is no price to limit")
    if method == "paper":
        if max_price is not None or (keep_limits and problem.instance):
            option = "--keep-limits" if max_price is None else "--max-price"
            raise InputError(f"{_PAPER_SEES} costs or limits, so {option} {_NEEDS_SEARCH}")
        return replace(goal, keep_limits=False)
    return goal


def limits_come_first(problem: Problem, keep_limits: bool | None) -> bool:
    """`keep_limits` as given, or else the default of the problem's source."""
    if keep_limits is None:
        return problem.instance is not None and problem.instance.limits_first
    if keep_limits not in (True, False):
        raise InputError(f"keep_limits is {keep_limits!r}; expected True or False")
    return bool(keep_limits)


def require_method(problem: Problem, fairness: str | None, method: str) -> None:
    """Refuse a notion and a method that promise nothing together."""
    require_notion(problem, problem.default_fairness if fairness is None else fairness, FAIRNESS)
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if method != "paper":
        return
    if fairness == "none":
        raise InputError("the paper's algorithms are always fair; for no fairness use the search")
    if problem.measures_days:
        raise InputError(f"{_PAPER_SEES} routes, so --profit {problem.profit_name} {_NEEDS_SEARCH}")
    if problem.instance and problem.instance.drivers_needed:
        raise InputError(f"{_PAPER_SEES} limits, so --drivers needed {_NEEDS_SEARCH}")


def get_ready(problem: Problem, method: str, progress: Listener | None) -> None:
    """Check the listener and load the compiled search, before the clock starts."""
    require_listener(progress)
    if method == "search":
        problem.require_instance()
        from fair_assign_plugin.search.compiling import prepare

        prepare(problem, progress)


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
