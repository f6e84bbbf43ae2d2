"""The settings that a plan file records, and that an audit compares with its own."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import CallableProfits
from fair_assign_plugin.model.numbers import plain


def problem_settings(problem: Problem) -> dict[str, Any]:
    """The options that decide a verdict. Those by driver are None where they do nothing."""
    instance, profits = problem.require_instance(), problem.profits
    names = list(map(str, problem.driver_ids))
    curves = () if isinstance(profits, CallableProfits) else profits.curves

    def by_driver(amounts: Iterable[Fraction]) -> dict[str, float]:
        return dict(zip(names, map(plain, amounts), strict=True))

    return {
        "profit": problem.profit_name,
        "rounding": instance.travel.rounding.name,
        "reloads": instance.may_reload,
        "shares": by_driver(problem.shares) if set(problem.shares) - {1} else None,
        "carry": by_driver(problem.carry) if any(problem.carry) else None,
        "absence": problem.absence,
        "pay": {names[driver]: str(curve) for driver, curve in enumerate(curves) if curve} or None,
    }
