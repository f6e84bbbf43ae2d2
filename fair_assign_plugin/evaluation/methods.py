"""The ways to make a plan, ours and the peers', behind one call."""

import time
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.certificate import notion_title
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.routing_task import Router

OWN_METHODS = ("paper", "search")
UNFAIR_PEERS = ("ortools", "pyvrp", "vroom")
METHODS = (*OWN_METHODS, "ortools", "ortools-soft", "ortools-span", "pyvrp", "vroom")
FAIR_NOTIONS = ("feq1", "strict", "fef1")
PUBLISHED = "the published plan"
NO_PLAN = "found no plan within the limit"


class Variant(NamedTuple):
    """A method and the fairness asked of it."""

    method: str
    fairness: str

    def __str__(self) -> str:
        asked = "no fairness" if self.fairness == "none" else notion_title(self.fairness)
        return f"{self.method}, {asked}"


UNFAIR_SEARCH = Variant("search", "none")


@dataclass(frozen=True, kw_only=True)
class Effort:
    """What each run may spend, how much fairness may give, and the router of our own methods."""

    time_limit: float | None = None
    iterations: int | None = None
    threads: int = 1
    router: str | Router = "ortools"
    tolerance: Number | str | None = None
    max_price: float | None = None
    keep_limits: bool | None = None


def default_notions(problem: Problem) -> tuple[str, ...]:
    """The notions to compare unless told otherwise."""
    if problem.measures_days or problem.weighted:
        return (problem.default_fairness,)
    return "feq1", "fef1"


def default_methods(problem: Problem, effort: Effort | None = None) -> tuple[str, ...]:
    """Our own methods, but the paper's only where it can do what is asked."""
    instance, effort = problem.require_instance(), effort or Effort()
    keeps_limits = instance.limits_first if effort.keep_limits is None else effort.keep_limits
    needs_routes = problem.measures_days or instance.drivers_needed or keeps_limits
    return ("search",) if needs_routes or effort.max_price is not None else OWN_METHODS


def goal_of(problem: Problem, variant: Variant, effort: Effort) -> Goal:
    """What a run is held to. Options that its method cannot take are refused.

    A run with no fairness has no tolerance, and a peer no price to keep.
    """
    from fair_assign_plugin.pipeline.settings import read_goal

    is_own, is_fair = variant.method in OWN_METHODS, variant.fairness != "none"
    return read_goal(
        problem,
        variant.fairness,
        variant.method if is_own else "search",
        effort.tolerance if is_fair else None,
        effort.max_price if is_fair and is_own else None,
        effort.keep_limits,
    )


def variants(methods: Iterable[str], notions: Iterable[str]) -> list[Variant]:
    """Each method with each notion that it can aim at, the unfair runs first.

    A peer that knows nothing of profit always runs with no fairness.
    """
    methods = _known(methods, METHODS, "method")
    notions = _known(notions, ("none", *FAIR_NOTIONS), "fairness")
    fair = [notion for notion in notions if notion != "none"]
    found = []
    for method in methods:
        aims = ["none"] if method in UNFAIR_PEERS else notions if method == "search" else fair
        if not aims:
            raise InputError(f"method {method} needs a fairness to aim at: feq1, strict or fef1")
        found += [Variant(method, notion) for notion in aims]
    return sorted(found, key=lambda variant: variant.fairness != "none")


def dependencies(variant: Variant, profit: str, seed: int, router: str | Router) -> Hashable:
    """What a run's trips depend on. Runs of one instance that agree on this need one solve.

    With no fairness the profit plays no part, unless it is hours, for which we charge. A peer
    balances alike for every notion. The paper's algorithms, OR-Tools and VROOM are not random.
    """
    method, notion = variant
    is_random = method in ("search", "pyvrp") or (method == "paper" and router != "ortools")
    return (
        method,
        None if notion == "none" and (method, profit) != ("search", "hours") else profit,
        notion if method in OWN_METHODS else None,
        seed if is_random else None,
    )


def require_installed(wanted: Iterable[Variant], router: str | Router) -> None:
    """Refuse now what would fail for want of an extra, not after the other runs."""
    from fair_assign_plugin.evaluation.peers import require_peer

    used = (router, *(variant.method for variant in wanted))
    for extra in ("pyvrp", "vroom"):
        if extra in used:
            require_peer(extra)


def run(
    problem: Problem, variant: Variant, effort: Effort, seed: int, progress: Listener | None = None
) -> Plan | None:
    """Make a plan, or None if a peer finds none. Peers get our time limit, and one thread."""
    from fair_assign_plugin.pipeline.solving import solve

    goal = goal_of(problem, variant, effort)
    if variant.method not in OWN_METHODS:
        return _peer_plan(problem, variant.method, goal, effort, seed)
    return solve(
        problem,
        fairness=variant.fairness,
        method=variant.method,
        tolerance=goal.tolerance or None,
        max_price=goal.max_price,
        keep_limits=goal.keep_limits,
        time_limit=effort.time_limit,
        iterations=effort.iterations,
        seed=seed,
        threads=effort.threads,
        router=effort.router,
        progress=progress,
    )


def _peer_plan(problem: Problem, name: str, goal: Goal, effort: Effort, seed: int) -> Plan | None:
    from fair_assign_plugin.evaluation.peers import require_peer, run_peer
    from fair_assign_plugin.pipeline import judging
    from fair_assign_plugin.pipeline.settings import planned_run

    record = planned_run(problem, name, effort.time_limit, effort.iterations, seed)
    require_peer(name)
    started = time.perf_counter()
    trips = run_peer(
        name,
        problem,
        time_limit=record.time_limit,
        iterations=record.iteration_limit,
        seed=seed,
        keep_limits=goal.keep_limits,
    )
    if trips is None:
        return None
    record = replace(record, seconds=time.perf_counter() - started)
    may_rest = problem.require_instance().drivers_needed and any(trips)
    off_duty = tuple(driver for driver, day in enumerate(trips) if may_rest and not day)
    plan = judging.judged(problem, goal, trips, off_duty)
    return replace(plan, run=record, left_out=dict.fromkeys(plan.left_out, f"{name} left it out"))


def judged(plan: Plan, problem: Problem, fairness: str) -> Plan:
    """The same trips, judged under another profit or notion."""
    if problem is plan.problem and fairness == plan.fairness:
        return plan
    verdict = certify(
        problem,
        plan.trips,
        fairness,
        tolerance=Fraction(0) if fairness == "none" else plan.tolerance,
        left_out=list(plan.left_out),
        off_duty=plan.off_duty,
    )
    unremarked = replace(plan, notes=(), unfair=None, padding=Fraction(0))
    return replace(unremarked, problem=problem, fairness=fairness, certificate=verdict)


def _known(names: Iterable[str], choices: tuple[str, ...], what: str) -> list[str]:
    listed = list(dict.fromkeys(names))
    for name in listed or [""]:
        if name not in choices:
            raise InputError(f"unknown {what} {name!r}; choose from {', '.join(choices)}")
    return listed
