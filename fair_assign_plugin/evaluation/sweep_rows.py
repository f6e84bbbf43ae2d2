"""The rows of a sweep, their prices, and their summary."""

import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from fair_assign_plugin.evaluation.methods import NO_PLAN, PUBLISHED, Variant
from fair_assign_plugin.evaluation.metrics import Baseline, Metrics, choose_baseline, price_of
from fair_assign_plugin.model.numbers import counted


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What every run in one folder has in common. None leaves the choice to each instance.

    Each is named after its option. Several pay curves are joined by semicolons.
    """

    time_limit: float | None = None
    iterations: int | None = None
    threads: int = 1
    router: str = "ortools"
    drivers: int | Literal["needed"] | None = None
    reloads: bool | None = None
    rounding: str | None = None
    shares: str | None = None
    pay: str | None = None
    tolerance: str | None = None
    max_price: float | None = None
    keep_limits: bool | None = None
    cost_per_hour: float | None = None
    roads: str | None = None


class Key(NamedTuple):
    """What sets a run apart from the others in its folder."""

    instance: str
    profit: str
    fairness: str
    method: str
    seed: int


@dataclass(frozen=True, kw_only=True)
class Row:
    """One run.

    Attributes
    ----------
    metrics, error
        The plan's figures, or else why there is no plan.
    baseline, price
        The instance's cheapest valid plan, and this plan's cost in per cent above it.
    published_cost, gap
        The same for the published plan. An invalid plan has neither price nor gap.
    plan
        The plan's file, from the sweep's folder.
    same_as
        The plan file of the run that was solved in this one's stead, as they cannot differ.
    source, checksum
        The instance's file, and the SHA-256 of its text.
    """

    instance: str
    profit: str
    fairness: str
    method: str
    seed: int
    metrics: Metrics | None = None
    error: str = ""
    baseline: Baseline | None = None
    price: float | None = None
    published_cost: float | None = None
    gap: float | None = None
    num_drivers: int | None = None
    num_requests: int | None = None
    plan: str = ""
    same_as: str = ""
    settings: Settings = Settings()
    source: str = ""
    checksum: str = ""
    versions: str = ""

    @property
    def key(self) -> Key:
        return Key(self.instance, self.profit, self.fairness, self.method, self.seed)

    @property
    def release(self) -> str:
        """The version of this package that made the run: "fair-assign 0.1.0"."""
        return self.versions.split(";")[0]

    @property
    def status(self) -> str:
        """One of "done", "no plan" (a peer's honest result) and "failed" (no result at all)."""
        return "done" if self.metrics else "no plan" if self.error == NO_PLAN else "failed"

    @property
    def label(self) -> str:
        """The method and its aim: "search, FEQ1"."""
        return str(Variant(self.method, self.fairness))


@dataclass(frozen=True, kw_only=True)
class Spread:
    """Of `count` values. `deviation` is the sample's standard deviation, 0 for one value."""

    count: int
    mean: float
    deviation: float
    lowest: float
    highest: float


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The runs of one profit, notion and method, on one `instance` or (None) on all.

    Of the `runs`, some gave `plans`; of those some are `valid`, and some `fair`.
    `price` and `gap` (above the published plan) are over the valid plans that leave nothing out.
    The other figures are those of `Metrics`, over all plans; `fairness_gap` is its `gap`.
    """

    instance: str | None
    profit: str
    fairness: str
    method: str
    runs: int
    plans: int
    valid: int
    fair: int
    price: Spread | None
    gap: Spread | None
    gini: Spread | None
    seconds: Spread | None
    fairness_gap: Spread | None = None
    hours: Spread | None = None
    longest_hours: Spread | None = None
    distance: Spread | None = None
    longest_distance: Spread | None = None
    left_out: Spread | None = None

    @property
    def label(self) -> str:
        """The method and its aim: "search, FEQ1"."""
        return str(Variant(self.method, self.fairness))


def priced(rows: Iterable[Row]) -> list[Row]:
    """The rows in order, each held against the baseline that all of them give its instance.

    Profit plays no part in what is valid, so one baseline serves all of an instance's rows.
    """
    by_instance: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: (row.instance, *_order(row), row.seed)):
        by_instance.setdefault(row.instance, []).append(row)
    return [row for group in by_instance.values() for row in _priced_together(group)]


def summarise(rows: Iterable[Row], *, by_instance: bool = False) -> list[Summary]:
    """Means and spread of priced rows, over seeds and, unless `by_instance`, over instances."""
    groups: dict[tuple[str, str, bool, str, bool, str], list[Row]] = {}
    for row in rows:
        groups.setdefault((row.instance if by_instance else "", *_order(row)), []).append(row)
    return [_summary(groups[key], by_instance) for key in sorted(groups)]


def mixed_versions(rows: Iterable[Row]) -> str | None:
    """A sentence, if the results come from several versions of this package."""
    results = [row for row in rows if row.status != "failed"]
    counts = Counter(row.release for row in results)
    if len(counts) < 2:
        return None
    parts = ", ".join(
        f"{counted(count, 'run')} of {name}" for name, count in sorted(counts.items())
    )
    fleets = {(row.instance, row.num_drivers) for row in results}
    changed = [name for name, sizes in Counter(name for name, _ in fleets).items() if sizes > 1]
    return f"These results mix versions: {parts}. Each row of results.csv names its own." + (
        f" They gave {min(changed)} different fleets, so its prices are not like for like."
        if changed
        else ""
    )


def _order(row: Row) -> tuple[str, bool, str, bool, str]:
    return row.profit, row.fairness != "none", row.method, row.fairness == "fef1", row.fairness


def _priced_together(rows: Sequence[Row]) -> Iterator[Row]:
    costs = [row.published_cost for row in rows if row.published_cost is not None]
    published = min(costs, default=None)
    unfair = [] if published is None else [Baseline(cost=published, source=PUBLISHED)]
    fair: list[Baseline] = []
    for row in rows:
        if row.metrics and row.metrics.valid and not row.metrics.left_out:
            aim = "" if row.fairness == "none" else f", {row.profit}"
            known = Baseline(cost=row.metrics.cost, source=f"{row.label}{aim}, seed {row.seed}")
            (fair if aim else unfair).append(known)
    baseline = choose_baseline(unfair, fair)
    for row in rows:
        yield replace(
            row,
            baseline=baseline,
            price=price_of(row.metrics, baseline.cost if baseline else None),
            published_cost=published,
            gap=price_of(row.metrics, published),
        )


def _summary(rows: Sequence[Row], by_instance: bool) -> Summary:
    plans = [row.metrics for row in rows if row.metrics]
    return Summary(
        instance=rows[0].instance if by_instance else None,
        profit=rows[0].profit,
        fairness=rows[0].fairness,
        method=rows[0].method,
        runs=len(rows),
        plans=len(plans),
        valid=sum(plan.valid for plan in plans),
        fair=sum(plan.fair for plan in plans),
        price=_spread(row.price for row in rows),
        gap=_spread(row.gap for row in rows),
        gini=_spread(plan.gini for plan in plans),
        seconds=_spread(plan.seconds for plan in plans),
        fairness_gap=_spread(plan.gap for plan in plans),
        hours=_spread(plan.hours for plan in plans),
        longest_hours=_spread(plan.longest_hours for plan in plans),
        distance=_spread(plan.distance for plan in plans),
        longest_distance=_spread(plan.longest_distance for plan in plans),
        left_out=_spread(plan.left_out for plan in plans),
    )


def _spread(figures: Iterable[float | None]) -> Spread | None:
    values = [value for value in figures if value is not None]
    if not values:
        return None
    return Spread(
        count=len(values),
        mean=statistics.fmean(values),
        deviation=statistics.stdev(values) if len(values) > 1 else 0.0,
        lowest=min(values),
        highest=max(values),
    )
