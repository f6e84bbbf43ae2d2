"""Measures and reduces padding: what a better order would take off a day that counts as profit."""

from collections import deque
from collections.abc import Sequence
from fractions import Fraction

from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.pipeline.judging import amended, goal_of, judged

_LEAST_CHECKS, _MOST_CHECKS = 4, 100  # of the certificate; the least is for when time is up


def savings(problem: Problem, trips: Sequence[Trips], shorter: Sequence[Trips]) -> list[Fraction]:
    """By driver, the profit that the other order takes off the day."""
    return [
        max(problem.earned(driver, old) - problem.earned(driver, new), Fraction(0))
        if old != new
        else Fraction(0)
        for driver, (old, new) in enumerate(zip(trips, shorter, strict=True))
    ]


def padded(plan: Plan, shorter: Sequence[Trips]) -> Plan:
    """The plan as it is, with its `padding` measured against the router's days."""
    return amended(plan, padding=sum(savings(plan.problem, plan.trips, shorter), Fraction(0)))


def least_padded(plan: Plan, shorter: Sequence[Trips], budget: Budget) -> Plan:
    """Take those of the router's days that leave the plan within its tolerance.

    They are tried in halves, then quarters and so on, since each try needs a certificate.
    """
    saved = savings(plan.problem, plan.trips, shorter)
    changed = [driver for driver, day in enumerate(shorter) if day != plan.trips[driver]]
    groups = deque(_halves(sorted(changed, key=saved.__getitem__)))
    for check in range(_MOST_CHECKS):
        if not groups or (check >= _LEAST_CHECKS and not budget.seconds_left):
            break
        drivers, days = groups.popleft(), list(plan.trips)
        for driver in drivers:
            days[driver] = shorter[driver]
        trial = judged(plan.problem, goal_of(plan), days, plan.off_duty)
        if trial.certificate.within_tolerance:
            plan = trial
        else:
            groups += _halves(drivers)
    return padded(plan, shorter)


def _halves(drivers: list[int]) -> list[list[int]]:
    middle = len(drivers) // 2
    return [drivers[:middle], drivers[middle:]] if middle else []
