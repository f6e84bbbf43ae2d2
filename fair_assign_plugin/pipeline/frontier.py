"""Cost against gap: the plans found at several tolerances, and where to look next."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.numbers import to_fraction
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.judging import amended, cheapness, rejudged, shortcomings
from fair_assign_plugin.pipeline.planner import Days, Planner, without_fairness

_UNFAIR_SHARE, _FAIR_SHARE = 0.2, 0.2
_PRICE_STEPS = 6
_WARMTH = 0.5


class Frontier:
    """Every plan that a run has found, all held to its goal.

    Parameters
    ----------
    original
        In a repair, the trips that every search starts from and stays close to.
    """

    def __init__(self, planner: Planner, original: Days | None = None) -> None:
        self.planner, self.original = planner, original
        self.tried: list[Fraction] = []  # the tolerances
        self._plans: list[Plan] = []

    @property
    def plans(self) -> list[Plan]:
        """Those that are as valid and as complete as the best. No other is worth a price."""
        best = min(map(shortcomings, self._plans))
        return [plan for plan in self._plans if shortcomings(plan) == best]

    @property
    def cheapest(self) -> Plan:
        return min(self._plans, key=lambda plan: (cheapness(plan), plan.certificate.gap))

    @property
    def fairest(self) -> Plan:
        return min(self.plans, key=lambda plan: (plan.certificate.gap, plan.padding, plan.cost))

    @property
    def widest_gap(self) -> Fraction:
        """Of any plan found. A short search with no fairness may well end on an invalid one."""
        return max(plan.certificate.gap for plan in self._plans)

    def add(self, plan: Plan) -> None:
        self._plans.append(rejudged(plan, self.planner.goal))

    def within(self, tolerance: Fraction) -> Plan | None:
        """The cheapest plan with at most this gap. A padded one is the last resort."""
        plans = (plan for plan in self.plans if plan.certificate.gap <= tolerance)
        return min(plans, key=lambda p: (p.padding, p.cost, p.certificate.gap), default=None)

    def try_unfair(self, share: float, start: Plan | None = None) -> None:
        """Look for the cheapest plan of all."""
        goal, warmth = without_fairness(self.planner.goal), _WARMTH if start else 1
        self.add(self.planner.draft(goal, share, start.trips if start else None, warmth=warmth))

    def try_tolerance(self, tolerance: Fraction, share: float, start: Plan | None = None) -> None:
        """Look for the cheapest plan with at most this gap."""
        goal = replace(self.planner.goal, tolerance=tolerance, max_price=None)
        self.tried.append(tolerance)
        if self.original:
            plan = self.planner.plan(goal, share, self.original, stay_close=True)
        else:
            warmth = _WARMTH if start else 1
            plan = self.planner.plan(goal, share, start.trips if start else None, warmth=warmth)
        self.add(plan)

    def typical_profit(self) -> Fraction:
        """What a working driver earns on average. A greater gap is hardly a bound at all."""
        plan = self.cheapest
        return sum(plan.profits, Fraction(0)) / max(len(plan.trips) - len(plan.off_duty), 1)


def within_price(
    planner: Planner,
    *,
    start: Plan | None = None,
    given: Plan | None = None,
    original: Days | None = None,
) -> Plan:
    """The plan with the least gap among those that cost at most the goal's price.

    In a repair the `given` plan sets the price. Otherwise the cheapest found does.
    """
    goal, frontier = planner.goal, Frontier(planner, original)
    if start is not None:
        frontier.add(planner.routed(start))
    if given is None:
        frontier.try_unfair(_UNFAIR_SHARE, start)
    else:
        frontier.add(given)
    if frontier.cheapest.certificate.gap > goal.tolerance:
        frontier.try_tolerance(goal.tolerance, _FAIR_SHARE)
    for steps_left in range(_PRICE_STEPS, 0, -1):
        if planner.is_spent:
            break
        ceiling = _ceiling(goal, frontier, given)
        best = _fairest(frontier.plans, ceiling, goal)
        tolerance, start = _next_try(frontier, best, ceiling)
        frontier.try_tolerance(tolerance, 1 / steps_left, start)
    best = _fairest(frontier.plans, _ceiling(goal, frontier, given), goal)
    return amended(best, unfair=min(_baseline(frontier, given), best, key=cheapness))


def _baseline(frontier: Frontier, given: Plan | None) -> Plan:
    cheapest = frontier.cheapest
    return given if given and shortcomings(given) == shortcomings(cheapest) else cheapest


def _ceiling(goal: Goal, frontier: Frontier, given: Plan | None) -> Fraction:
    price = to_fraction(goal.max_price, "the price")
    return _exact_cost(_baseline(frontier, given)) * (1 + price / 100)


def _exact_cost(plan: Plan) -> Fraction:
    return sum((day.cost for day in plan.schedules), Fraction(0))


def _fairest(plans: Sequence[Plan], ceiling: Fraction, goal: Goal) -> Plan:
    """Every gap within the tolerance is as good as none."""
    affordable = (plan for plan in plans if _exact_cost(plan) <= ceiling)
    return min(
        affordable, key=lambda p: (max(p.certificate.gap, goal.tolerance), p.padding, p.cost)
    )


def _next_try(frontier: Frontier, best: Plan, ceiling: Fraction) -> tuple[Fraction, Plan]:
    """A tolerance below the best gap that the price may reach, and the plan to start from."""
    gap, least = best.certificate.gap, frontier.planner.goal.tolerance
    if gap <= least:
        return least, best
    # Every tolerance below this gap that was tried has proved too dear.
    low = max((tolerance for tolerance in frontier.tried if tolerance < gap), default=least)
    high = min(gap, max(2 * low, frontier.typical_profit()))
    part = 0.5
    if dearer := [plan.cost for plan in frontier.plans if plan.certificate.gap < gap]:
        # The curve sags, so it reaches the price somewhat before a straight line does.
        part = 0.8 * (min(dearer) - float(ceiling)) / ((min(dearer) - best.cost) or 1)
    sixteenths = min(max(round(16 * part), 5), 12)
    return max(min(low + (high - low) * sixteenths / 16, gap * 15 / 16), least), best
