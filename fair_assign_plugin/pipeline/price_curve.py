"""What fairness costs: plans from the cheapest to the fair one."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.arguments import require_problem
from fair_assign_plugin.model.given.measures import parse_tolerance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number, to_fraction
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.routing_task import Router
from fair_assign_plugin.pipeline.fleet_routing import FleetRouter
from fair_assign_plugin.pipeline.frontier import Frontier
from fair_assign_plugin.pipeline.judging import amended, rejudged
from fair_assign_plugin.pipeline.planner import Planner
from fair_assign_plugin.pipeline.roster import Roster
from fair_assign_plugin.pipeline.settings import get_ready, planned_run, read_goal
from fair_assign_plugin.pipeline.strategy import remarked, settled

_UNFAIR_SHARE, _FAIR_SHARE = 0.1, 0.15
_LAST_WEIGHT = 3  # the last search, for the fair plan, gets this many times the others' share
_RUNGS = 4
_MOST_TOLERANCES = 100


def price_curve(
    problem: Problem,
    *,
    fairness: str | None = None,
    tolerances: Iterable[Number | str] | None = None,
    keep_limits: bool | None = None,
    router: str | Router = "ortools",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    progress: Listener | None = None,
) -> tuple[Plan, ...]:
    """Plans from the cheapest to the fair one. Each has a smaller gap and costs more than the last.

    Only plans that are as valid and as complete as the best are listed, so the curve ends early
    where no valid plan was found to be fair. Each plan's `unfair` is the first one.

    Parameters
    ----------
    tolerances
        The gaps to try between the two ends. By default, round numbers that halve from about half
        of a driver's profit. The other options are those of `solve`; the limits are for the whole.
    """
    require_problem(problem)
    problem.require_instance()
    goal = read_goal(problem, fairness, keep_limits=keep_limits)
    if goal.fairness == "none":
        raise InputError('a price curve needs a notion of fairness; its first plan is "none"')
    wanted = None if tolerances is None else _read_tolerances(tolerances, problem)
    run = planned_run(problem, "search", time_limit, iterations, seed, threads)
    fleet_router = FleetRouter(problem, router, run.seed)
    get_ready(problem, "search", progress)
    planner = Planner(problem, goal, run, fleet_router, progress)
    with planner.clock.catching_ctrl_c():
        trial = Roster(planner).choose() if problem.require_instance().drivers_needed else None
        frontier = Frontier(planner)
        if trial:
            frontier.add(planner.routed(trial))
        frontier.try_unfair(_UNFAIR_SHARE, trial)
        frontier.try_tolerance(Fraction(0), _FAIR_SHARE, trial)
        rungs = _ladder(frontier) if wanted is None else wanted
        _sweep(frontier, rungs)
        return _curve(planner, frontier, rungs)


def _read_tolerances(given: Iterable[Number | str], problem: Problem) -> list[Fraction]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"tolerances is {given!r}; expected a list of gaps")
    gaps = sorted({parse_tolerance(gap, problem) for gap in given} - {Fraction(0)})
    if len(gaps) > _MOST_TOLERANCES:
        raise InputError(f"there are {len(gaps):,} tolerances; the most is {_MOST_TOLERANCES}")
    return gaps


def _ladder(frontier: Frontier) -> list[Fraction]:
    """Round gaps below the widest found, the tightest first."""
    problem, widest = frontier.planner.problem, frontier.widest_gap
    half = min(widest * 2 / 3, frontier.typical_profit() / 2)
    if not half:
        return []
    hour = problem.require_instance().hour if problem.unit.name in ("hours", "service") else None
    is_counted = problem.unit.name == "stops"
    if hour or is_counted:
        unit = to_fraction(hour or 1, "an hour")
        top = unit * Fraction(2) ** math.floor(math.log2(half / unit))
    else:
        power = Fraction(10) ** math.floor(math.log10(half))
        top = max((digit * power for digit in (2, 4, 8) if digit * power <= half), default=power)
    rungs = [top / 2**step for step in reversed(range(_RUNGS))]
    if widest > 3 * top:
        rungs.append(2 * top)
    return [rung for rung in rungs if rung >= 1 or not is_counted or problem.weighted]


def _sweep(frontier: Frontier, rungs: Sequence[Fraction]) -> None:
    """Loosen rung by rung up to no fairness, then tighten again.

    On the way up a search starts from the tighter plan, and on the way back from the looser.
    """
    steps: list[tuple[Fraction | None, Fraction]] = [(rung, rung) for rung in rungs]
    widest = max(plan.certificate.gap for plan in frontier.plans)
    steps.append((None, widest))
    downward = [*reversed(rungs), Fraction(0)]
    steps += zip(downward, [widest, *downward], strict=False)
    for count, (tolerance, start_within) in enumerate(steps):
        if frontier.planner.is_spent:
            break
        shares_left = len(steps) - count - 1 + _LAST_WEIGHT
        share = 1 if shares_left == _LAST_WEIGHT else 1 / shares_left
        start = frontier.within(start_within) or frontier.fairest
        if tolerance is None:
            frontier.try_unfair(share, frontier.cheapest)
        else:
            frontier.try_tolerance(tolerance, share, start)


def _curve(planner: Planner, frontier: Frontier, rungs: Sequence[Fraction]) -> tuple[Plan, ...]:
    """The best plan for each tolerance, without those that another beats on both counts."""
    cheapest, fairest = frontier.cheapest, frontier.fairest
    bounds = [fairest.certificate.gap, *rungs, cheapest.certificate.gap]
    points: list[Plan] = []
    for tolerance in sorted(bounds):
        plan = cheapest if tolerance >= cheapest.certificate.gap else frontier.within(tolerance)
        if plan is None or (points and plan.cost >= points[-1].cost):
            continue
        while points and plan.certificate.gap <= points[-1].certificate.gap:
            points.pop()
        allowed = tolerance if plan.certificate.gap else Fraction(0)
        points.append(rejudged(plan, replace(planner.goal, tolerance=allowed)))
    plans = (settled(planner, amended(plan, unfair=cheapest), may_change=False) for plan in points)
    return tuple(remarked(planner, plan) for plan in plans)[::-1]
