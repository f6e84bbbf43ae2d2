"""What a plan costs, how evenly it pays, and what its cost is held against."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from fair_assign_plugin.model.numbers import plain
from fair_assign_plugin.model.results.plan import Plan


@dataclass(frozen=True, kw_only=True)
class Metrics:
    """A plan in figures.

    Attributes
    ----------
    valid
        Whether the plan keeps every rule, fairness aside.
    fair, unfair_pairs
        The checker's verdict for the notion asked, or for the problem's default where none was.
    gini
        Of the profits. With shares or carry-over, of (earlier earnings + profit) ÷ share.
    lateness
        The total time by which stops miss their windows and days overrun their shifts.
    gap
        The certificate's, in the profit's unit. It is 0 for a fair plan.
    hours, longest_hours, distance, longest_distance
        Of all days together, and of the longest, in the instance's units of time and distance.
    left_out
        The requests that could be served, and were left out to keep the limits.

    The last six are None in results that were stored without them.
    """

    cost: float
    valid: bool
    fair: bool
    unfair_pairs: int
    lowest_profit: float
    highest_profit: float
    gini: float
    idle_drivers: int
    lateness: float
    seconds: float
    gap: float | None = None
    hours: float | None = None
    longest_hours: float | None = None
    distance: float | None = None
    longest_distance: float | None = None
    left_out: int | None = None


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """The cheapest valid plan known. `source` says which: "the published plan", say."""

    cost: float
    source: str


def metrics_of(plan: Plan) -> Metrics:
    """Measure a plan. The profits of drivers who are off duty do not count."""
    working = [earned for earned in enumerate(plan.profits) if earned[0] not in plan.off_duty]
    standings = [plan.problem.standing(*earned) for earned in working]
    profits = [profit for _, profit in working]
    hours = [day.hours for day in plan.schedules]
    distances = [day.distance for day in plan.schedules]
    late = (broken.amount for broken in plan.violations if broken.cause in ("late", "overtime"))
    return Metrics(
        cost=plan.cost,
        valid=plan.valid,
        fair=plan.certificate.fair,
        unfair_pairs=plan.certificate.num_unfair_pairs,
        lowest_profit=plain(min(profits, default=0)),
        highest_profit=plain(max(profits, default=0)),
        gini=gini(standings),
        idle_drivers=sum(not bundle for bundle in plan.bundles),
        lateness=plain(round(sum(late), 9)),
        seconds=round(plan.run.seconds, 3),
        gap=plain(plan.certificate.gap),
        hours=plain(round(sum(hours), 9)),
        longest_hours=max(hours, default=0),
        distance=plain(round(sum(distances), 9)),
        longest_distance=max(distances, default=0),
        left_out=len(plan.left_out),
    )


def gini(amounts: Sequence[Fraction]) -> float:
    """The mean difference between two amounts ÷ twice the mean: 0 if all are equal.

    Examples
    --------
    >>> gini([0, 0, 0, 8])
    0.75
    """
    count, total = len(amounts), sum(amounts)
    spread = sum((2 * rank + 1 - count) * amount for rank, amount in enumerate(sorted(amounts)))
    return float(spread / (count * total)) if total else 0.0


def choose_baseline(unfair: Iterable[Baseline], fair: Iterable[Baseline]) -> Baseline | None:
    """The cheapest of these valid plans, the first on a tie.

    A fair plan that beats every unfair one is the baseline, so no price is negative. With no
    unfair plan there is none: fair plans held only against each other would all look cheap.
    """
    known = list(unfair)
    return min([*known, *fair], key=lambda plan: plan.cost) if known else None


def percent_above(cost: float, reference: float) -> float | None:
    """By how many per cent a cost exceeds another. None if only the other is 0."""
    if not reference:
        return None if cost else 0.0
    return 100 * (cost - reference) / reference


def price_of(metrics: Metrics | None, reference: float | None) -> float | None:
    """Per cent above a reference cost. A plan that is invalid or leaves requests out has none."""
    if metrics is None or not metrics.valid or metrics.left_out or reference is None:
        return None
    return percent_above(metrics.cost, reference)
