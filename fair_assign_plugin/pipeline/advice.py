"""Honest failure: proofs that no valid plan exists, and what would help when none was found."""

from fractions import Fraction

import numpy as np

from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import additive_values
from fair_assign_plugin.model.numbers import Bools, Ints, show
from fair_assign_plugin.model.results.plan import Plan

_MOST_KINDS = 50  # of drivers, to build an argument on


def impossibility(problem: Problem, fairness: str) -> str | None:
    """Why no valid plan exists, where simple arithmetic proves it."""
    instance = problem.require_instance()
    for drivers, requests in _captive_requests(problem):
        if reason := _too_much_work(instance, drivers, requests):
            return f"No valid plan exists: {reason}."
    if fairness != "none" and (reason := _too_small_to_keep_up(problem)):
        return f"No valid plan is fair: {reason}."
    return None


def advice(plan: Plan) -> tuple[str, ...]:
    """What would help a plan that breaks a limit."""
    causes = {violation.cause for violation in plan.violations}
    proof = impossibility(plan.problem, plan.fairness)
    if proof:
        tips = [proof]
    elif plan.run.method == "paper":
        tips = [
            "The paper's algorithms ignore these limits; the search does not (--method search)."
        ]
    else:
        tips = ["A longer search may find a valid plan (--time-limit)."]
    if "extra_trip" in causes:
        tips.append("Allow reloads (--reloads), or add drivers or capacity.")
    if causes & {"late", "overtime", "too_far"}:
        tips.append("Add drivers, or widen the windows and shift limits named above.")
    if plan.fairness != "none" and not impossibility(plan.problem, "none"):
        tips.append(
            "Fairness may be the cause: --fairness none will tell. "
            "Another --profit, or --shares for a mixed fleet, may suit the limits better."
        )
    return tuple(tips)


def _captive_requests(problem: Problem) -> list[tuple[Bools, Bools]]:
    """Groups of drivers, each with the requests that nobody outside it can serve."""
    feasible = problem.feasible
    groups = [(np.ones(problem.num_drivers, dtype=bool), problem.servable)]
    if 1 < len(feasible.distinct) <= _MOST_KINDS:
        for kinds in np.unique(feasible.distinct, axis=1).T[:_MOST_KINDS]:
            captive = problem.servable & ~feasible.distinct[~kinds].any(axis=0)
            groups.append((kinds[feasible.row_of], captive))
    return groups


def _too_much_work(instance: Instance, drivers: Bools, requests: Bools) -> str | None:
    ticks = instance.ticks
    who, what = f"the {drivers.sum()} drivers", "the requests"
    if not drivers.all():
        ids = [str(instance.drivers[driver].id) for driver in np.flatnonzero(drivers)]
        who = f"drivers {', '.join(ids[:8])}{', …' if len(ids) > 8 else ''}"
        what = "the requests that only they can serve"
    if not instance.may_reload:
        demand = ticks.demand[requests].sum(axis=0)
        capacity = np.minimum(ticks.capacity[drivers], demand).astype(object).sum(axis=0)
        for dimension in np.flatnonzero(demand > capacity):
            room, need = (ticks.load_in_units(load)[dimension] for load in (capacity, demand))
            return f"with one trip each {who} carry {show(room)}, but {what} need {show(need)}"
    shifts = np.minimum(ticks.max_duration, ticks.shift_end - ticks.shift_start)[drivers]
    time, service = sum(shifts.tolist()), int(ticks.service[requests].sum())
    if service > time:
        return (
            f"the shifts of {who} add up to {show(ticks.in_units(time))}, "
            f"but {what} take {show(ticks.in_units(service))} in service alone"
        )
    return None


def _too_small_to_keep_up(problem: Problem) -> str | None:
    """Nobody may lead a small vehicle that can serve everything by more than one request."""
    instance, values = problem.require_instance(), additive_values(problem.profits)
    ticks, servable = instance.ticks, problem.servable
    if instance.may_reload or problem.weighted or not values or len(values.distinct) != 1:
        return None
    rows = problem.feasible
    all_rounders = np.flatnonzero((rows.distinct == servable).all(axis=1)[rows.row_of])
    if not (len(all_rounders) and servable.any() and ticks.demand.shape[1]):
        return None
    worth, demand = values[0][servable], ticks.demand[servable, 0]
    smallest = int(all_rounders[np.argmin(ticks.capacity[all_rounders, 0])])
    most = _most_value(worth, demand, int(ticks.capacity[smallest, 0]))
    if most + (problem.num_drivers - 1) * (most + int(worth.max())) >= int(worth.sum()):
        return None
    return (
        f"one trip of driver {problem.driver_ids[smallest]} earns so little that the others "
        "cannot serve the rest without leading by more than one request"
    )


def _most_value(worth: Ints, demand: Ints, capacity: int) -> int:
    """An upper bound on the value of one trip: the fractional knapsack."""
    total = int(worth[demand == 0].sum())
    items = [
        (value, size) for value, size in zip(worth.tolist(), demand.tolist(), strict=True) if size
    ]
    for value, size in sorted(items, key=lambda item: Fraction(*item), reverse=True):
        if size > capacity:
            return total + int(value * capacity // size)
        total, capacity = total + value, capacity - size
    return total
