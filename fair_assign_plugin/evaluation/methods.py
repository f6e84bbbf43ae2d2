"""The ways to make a plan, ours and the peers', behind one call."""

import time
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.plan import Plan, Run, bundles_of
from fair_assign_plugin.model.routing_task import Router

OWN_METHODS = ("paper", "search")
UNFAIR_PEERS = ("ortools", "pyvrp")
METHODS = (*OWN_METHODS, "ortools", "ortools-soft", "pyvrp")
FAIR_NOTIONS = ("feq1", "fef1")
PUBLISHED = "the published plan"
NO_PLAN = "found no plan within the limit"


class Variant(NamedTuple):
    """A method and the fairness asked of it."""

    method: str
    fairness: str

    def __str__(self) -> str:
        asked = "no fairness" if self.fairness == "none" else self.fairness.upper()
        return f"{self.method}, {asked}"


UNFAIR_SEARCH = Variant("search", "none")


@dataclass(frozen=True, kw_only=True)
class Effort:
    """What each run may spend, and the router of our own methods."""

    time_limit: float | None = None
    iterations: int | None = None
    threads: int = 1
    router: str | Router = "ortools"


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
            raise InputError(f"method {method} needs a fairness to aim at: feq1 or fef1")
        found += [Variant(method, notion) for notion in aims]
    return sorted(found, key=lambda variant: variant.fairness != "none")


def dependencies(variant: Variant, profit: str, seed: int, router: str | Router) -> Hashable:
    """What a run's trips depend on. Runs of one instance that agree on this need one solve.

    With no fairness the profit plays no part. Soft bounds are the same for both notions. The
    paper's algorithms and OR-Tools draw no random numbers.
    """
    method, notion = variant
    is_random = method in ("search", "pyvrp") or (method == "paper" and router != "ortools")
    return (
        method,
        None if notion == "none" else profit,
        notion if method in OWN_METHODS else None,
        seed if is_random else None,
    )


def require_installed(wanted: Iterable[Variant], router: str | Router) -> None:
    """Refuse now what would fail for want of an extra, not after the other runs."""
    if "pyvrp" in (router, *(variant.method for variant in wanted)):
        from fair_assign_plugin.adapters.pyvrp.pyvrp_support import require_pyvrp

        require_pyvrp()


def run(
    problem: Problem, variant: Variant, effort: Effort, seed: int, progress: Listener | None = None
) -> Plan | None:
    """Make a plan, or None if a peer finds none. Peers get our time limit, and one thread."""
    from fair_assign_plugin.pipeline.settings import default_time_limit
    from fair_assign_plugin.pipeline.solving import solve

    time_limit, iterations = effort.time_limit, effort.iterations
    if variant.method in OWN_METHODS:
        return solve(
            problem,
            fairness=variant.fairness,
            method=variant.method,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            threads=effort.threads,
            router=effort.router,
            progress=progress,
        )
    from fair_assign_plugin.evaluation.peers import require_peer, run_peer

    if time_limit is None and iterations is None:
        time_limit = default_time_limit(problem)
    require_peer(variant.method)
    started = time.perf_counter()
    trips = run_peer(
        variant.method, problem, time_limit=time_limit, iterations=iterations, seed=seed
    )
    if trips is None:
        return None
    record = Run(
        method=variant.method,
        seed=seed,
        time_limit=time_limit,
        iteration_limit=iterations,
        seconds=time.perf_counter() - started,
    )
    verdict = certify(problem, bundles_of(trips), variant.fairness)
    return Plan(
        problem=problem, trips=trips, fairness=variant.fairness, certificate=verdict, run=record
    )


def judged(plan: Plan, problem: Problem, fairness: str) -> Plan:
    """The same trips, judged under another profit or notion."""
    if problem is plan.problem and fairness == plan.fairness:
        return plan
    verdict = certify(problem, plan.bundles, fairness)
    return replace(plan, problem=problem, fairness=fairness, certificate=verdict)


def _known(names: Iterable[str], choices: tuple[str, ...], what: str) -> list[str]:
    listed = list(dict.fromkeys(names))
    for name in listed or [""]:
        if name not in choices:
            raise InputError(f"unknown {what} {name!r}; choose from {', '.join(choices)}")
    return listed
