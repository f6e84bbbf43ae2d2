"""A comparison as tables for the terminal: prices, the days as driven, and the curve."""

from collections.abc import Sequence

from fair_assign_plugin.cli import console
from fair_assign_plugin.evaluation.comparison import Comparison, Entry
from fair_assign_plugin.evaluation.metrics import Metrics, metrics_of
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.certificate import notion_title
from fair_assign_plugin.model.results.plan import Plan

_PRICES = ("Plan", "Cost", "Price", "Gap", "Lowest", "Highest", "Gini", "Unfair pairs", "Seconds")
_DAYS = ("Hours", "Longest", "Distance", "Longest")


def show_comparison(result: Comparison) -> None:
    """Print the tables, and under them whatever qualifies a line."""
    problem = result.problem
    console.say()
    console.table(_PRICES, (_prices(result, entry) for entry in result.entries))
    console.say()
    _show_days(result)
    if result.curve:
        console.say("", f"Price against gap ({notion_title(result.curve[-1].fairness)}):")
        points = (_point(result, plan) for plan in result.curve)
        console.table(("Gap", "Cost", "Price", *_DAYS), points, left=0)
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
    measured = [(entry.label, entry.metrics) for entry in result.entries if entry.metrics]
    leaves_out = any(metrics.left_out for _, metrics in measured)
    headers = ("Plan", *_DAYS, "Idle", "Late", *(["Left out"] if leaves_out else []))
    late = result.problem.require_instance().show_duration
    lines = (
        (label, *_days(result, m), show(m.idle_drivers), late(m.lateness), m.left_out)
        for label, m in measured
    )
    console.table(headers, (line[: len(headers)] for line in lines))


def _days(result: Comparison, metrics: Metrics) -> Sequence[str]:
    instance = result.problem.require_instance()
    hours = metrics.hours, metrics.longest_hours
    distances = metrics.distance, metrics.longest_distance
    return (
        *(instance.show_duration(time or 0) for time in hours),
        *(instance.show_distance(distance or 0) for distance in distances),
    )


def _point(result: Comparison, plan: Plan) -> Sequence[str]:
    cost = show(plan.cost) + ("" if plan.valid else "*")
    return _gap(plan), cost, _price(result, plan), *_days(result, metrics_of(plan))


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
