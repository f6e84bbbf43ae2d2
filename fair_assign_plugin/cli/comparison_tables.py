"""A comparison as tables for the terminal: prices, the days as driven, and the curve."""

from collections.abc import Sequence
from typing import TypeAlias

from fair_assign_plugin.cli import console, driver_table
from fair_assign_plugin.evaluation.comparison import Comparison, Entry
from fair_assign_plugin.evaluation.metrics import Metrics, metrics_of
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.certificate import notion_title
from fair_assign_plugin.model.results.plan import Plan

_Column: TypeAlias = tuple[str, list[str]]
_PRICES = ("Plan", "Cost", "Price", "Gap", "Lowest", "Highest", "Gini", "Unfair pairs", "Seconds")


def show_comparison(result: Comparison) -> None:
    """Print the tables, and under them whatever qualifies a line."""
    problem = result.problem
    console.say()
    console.table(_PRICES, (_prices(result, entry) for entry in result.entries))
    console.say()
    _show_days(result)
    if result.curve:
        console.say("", f"Price against gap ({notion_title(result.curve[-1].fairness)}):")
        _show_curve(result)
    console.say(
        "",
        _basis(result),
        f"Lowest and Highest are profits: {problem.profit_label}. The gap is 0 for a fair plan. "
        f"Plans with no fairness are judged by {notion_title(problem.default_fairness)}.",
    )
    for entry in result.entries:
        if entry.error:
            console.say(f"{entry.label}: {entry.error}")
        elif entry.plan and (broken := entry.plan.violations):
            console.say(f"* {entry.label} breaks {counted(len(broken), 'rule')}: {broken[0]}")
    _show_notes(result)


def _prices(result: Comparison, entry: Entry) -> Sequence[str]:
    metrics, amount = entry.metrics, result.problem.show_profit
    if entry.plan is None or metrics is None:
        return entry.label, "no plan"
    return (
        entry.label,
        show(metrics.cost) + ("" if metrics.valid else "*"),
        _price(result, entry.plan),
        _gap(entry.plan),
        amount(metrics.lowest_profit),
        amount(metrics.highest_profit),
        f"{metrics.gini:.3f}",
        show(metrics.unfair_pairs),
        "-" if entry.method == "published" else f"{metrics.seconds:.1f}",
    )


def _show_days(result: Comparison) -> None:
    instance = result.problem.require_instance()
    labels = [entry.label for entry in result.entries if entry.metrics]
    measured = [entry.metrics for entry in result.entries if entry.metrics]
    columns = [
        ("Plan", labels),
        *_day_columns(instance, measured),
        ("Idle", [show(metrics.idle_drivers) for metrics in measured]),
        ("Late", driver_table.durations(instance, (metrics.lateness for metrics in measured))),
    ]
    if any(metrics.left_out for metrics in measured):
        columns.append(("Left out", [show(metrics.left_out or 0) for metrics in measured]))
    _show_columns(columns, left=1)


def _show_curve(result: Comparison) -> None:
    plans = result.curve
    columns = [
        ("Gap", list(map(_gap, plans))),
        ("Cost", [show(plan.cost) + ("" if plan.valid else "*") for plan in plans]),
        ("Price", [_price(result, plan) for plan in plans]),
        *_day_columns(result.problem.require_instance(), list(map(metrics_of, plans))),
    ]
    _show_columns(columns, left=0)


def _day_columns(instance: Instance, measured: Sequence[Metrics]) -> list[_Column]:
    """A map that knows only travel times has driving in place of distance."""
    times, lengths = driver_table.durations, driver_table.distances
    travel = "Driving" if instance.distance_unit == "s" else "Distance"
    return [
        (driver_table.hours_title(instance), times(instance, (m.hours or 0 for m in measured))),
        ("Longest", times(instance, (m.longest_hours or 0 for m in measured))),
        (travel, lengths(instance, (m.distance or 0 for m in measured))),
        ("Longest", lengths(instance, (m.longest_distance or 0 for m in measured))),
    ]


def _show_columns(columns: Sequence[_Column], *, left: int) -> None:
    titles, cells = zip(*columns, strict=True)
    console.table(titles, zip(*cells, strict=True), left=left)


def _gap(plan: Plan) -> str:
    return plan.problem.show_profit(plan.certificate.gap) if plan.certificate.gap else "0"


def _price(result: Comparison, plan: Plan) -> str:
    if not plan.valid:
        return "invalid"
    price = result.price_of_plan(plan)
    return "-" if price is None else f"{price:.2f}%"


def _basis(result: Comparison) -> str:
    baseline, entry = result.baseline, result.baseline_entry
    leaves_out = any(entry.plan and entry.plan.left_out for entry in result.entries)
    caveat = " Only the plans that serve the most are compared." if leaves_out else ""
    if not baseline or not entry:
        return f"No valid unfair plan is known, so there is no price.{caveat}"
    named = f"{baseline.source} ({show(baseline.cost)})"
    if entry.fairness == "none":
        return f"Price is cost above the cheapest valid unfair plan known: {named}.{caveat}"
    return f"Price is cost above {named}, a fair plan that beats every unfair one known.{caveat}"


def _show_notes(result: Comparison) -> None:
    """Each note once: with its plan's label, unless all our plans have it."""
    ours = [(e.label, e.plan.notes) for e in result.entries if e.plan and e.plan.run.router]
    for note in dict.fromkeys(note for _, notes in ours for note in notes):
        labels = [label for label, notes in ours if note in notes]
        console.say(note if len(labels) == len(ours) else f"{'; '.join(labels)}: {note}")
