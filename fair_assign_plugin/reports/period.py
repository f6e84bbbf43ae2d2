"""The period so far: what each driver had on each carried day, and today."""

from fractions import Fraction

from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.earlier_days import credits_days_off, really_earned

MAX_DAYS = 6  # earlier days with a column each; those before them share one


class Period:
    """A table with a row for each of today's drivers.

    Attributes
    ----------
    columns
        By title, the amounts by driver. None is for a driver who was not in that day's fleet.
    totals
        What each driver has really had, today included.
    credits
        What each was credited for joining late, for excused absence, or for days off.
    """

    def __init__(self, plan: Plan) -> None:
        ledger, names = plan.problem.ledger, list(map(str, plan.problem.driver_ids))
        days, zero = list(ledger.days.values()), Fraction(0)
        merged = len(days) - MAX_DAYS + 1 if len(days) > MAX_DAYS else 0
        self.columns: dict[str, list[Fraction | None]] = {}
        if merged:
            self.columns[f"Days 1–{merged}"] = [
                sum((day.get(name, zero) for day in days[:merged]), zero) for name in names
            ]
        for number, day in enumerate(days[merged:], merged + 1):
            title = f"Day {number}" if len(days) > 1 else "Earlier"
            self.columns[title] = [day.get(name) for name in names]
        self.columns["Today"] = list(plan.profits)
        earned, counted = ledger.earned(), ledger.totals()
        todays = zip(names, plan.profits, strict=True)
        self.totals = [earned.get(name, zero) + today for name, today in todays]
        self.credits = [counted.get(name, zero) - earned.get(name, zero) for name in names]
        if credits_days_off(plan.problem):
            carried = zip(plan.problem.carry, really_earned(plan.problem), strict=True)
            self.credits = [max(carry - real, zero) for carry, real in carried]
