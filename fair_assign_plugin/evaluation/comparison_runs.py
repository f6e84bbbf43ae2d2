"""Which runs a comparison makes, and how their plans relate to one another."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation import methods
from fair_assign_plugin.evaluation.methods import UNFAIR_SEARCH, Effort, Variant
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.certificate import require_notion
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.judging import amended, goal_of, rejudged
from fair_assign_plugin.pipeline.notes import notes, overrun


def wanted(
    problem: Problem,
    fairness: str | Sequence[str] | None,
    method: str | Sequence[str] | None,
    effort: Effort,
    *,
    curve: bool,
) -> list[Variant]:
    """The runs to make, the unfair ones first. Whatever our methods would refuse is refused now."""
    usual = methods.default_notions(problem)
    notions = _listed(usual[: 1 if curve else None] if fairness is None else fairness)
    names = _listed(method or ("search" if curve else methods.default_methods(problem, effort)))
    gives_way = effort.tolerance is not None or effort.max_price is not None
    if curve:
        if gives_way:
            raise InputError("a curve tries its own gaps; leave out --tolerance and --max-price")
        if len(set(notions) - {"none"}) != 1:
            raise InputError("a curve is for one notion of fairness: feq1, strict or fef1")
        names = [*names, "search"]
    found = list(dict.fromkeys([UNFAIR_SEARCH, *methods.variants(names, notions)]))
    for variant in found:
        require_notion(problem, variant.fairness, ("none", *methods.FAIR_NOTIONS))
        methods.goal_of(problem, variant, effort)
    if found[-1].fairness == "none" and gives_way:
        raise InputError("--tolerance and --max-price need a run with a notion of fairness")
    methods.require_installed(found, effort.router)
    return found


def curve(
    problem: Problem, notion: str, effort: Effort, seed: int, progress: Listener | None
) -> tuple[Plan, ...]:
    """Plans from the cheapest to the fair one."""
    from fair_assign_plugin.pipeline.price_curve import price_curve

    return price_curve(
        problem,
        fairness=notion,
        keep_limits=effort.keep_limits,
        router=effort.router,
        time_limit=effort.time_limit,
        iterations=effort.iterations,
        seed=seed,
        threads=effort.threads,
        progress=progress,
    )


def ends(curve: tuple[Plan, ...], notion: str) -> dict[Variant, Plan]:
    """The two ends of a curve, as the search's runs with no fairness and with no gap allowed."""
    ends = {UNFAIR_SEARCH: curve[0], Variant("search", notion): curve[-1]}
    return {variant: _held_to(plan, variant.fairness) for variant, plan in ends.items()}


def _held_to(plan: Plan, fairness: str) -> Plan:
    """The plan with no gap allowed, and with the notes that hold for it then."""
    held = rejudged(plan, replace(goal_of(plan), fairness=fairness, tolerance=Fraction(0)))
    return held if held is plan else amended(held, notes=notes(held))


def beside(plan: Plan, unfair: Plan | None) -> Plan:
    """The plan with notes that quote the comparison's own unfair plan, not its run's quicker one.

    A plan made for a price keeps the one that its price is of.
    """
    if plan.unfair is None or plan.max_price is not None or plan.fairness == "none":
        return plan
    plan = amended(plan, unfair=unfair)
    return amended(plan, notes=(*notes(plan), *overrun(plan.run.time_limit, plan.run.seconds)))


def _listed(names: str | Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names
