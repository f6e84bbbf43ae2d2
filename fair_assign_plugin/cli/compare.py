"""`fair-assign compare`: one instance, solved in several ways."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from fair_assign_plugin.cli import console, lists, options
from fair_assign_plugin.model.progress import Listener

if TYPE_CHECKING:
    from fair_assign_plugin.evaluation.comparison import Comparison, Entry

_HEADERS = (
    *("Plan", "Cost", "Price", "Lowest", "Highest", "Gini"),
    *("Idle", "Unfair pairs", "Late", "Seconds"),
)


@click.command(short_help="Show what fairness costs on one instance.")
@click.argument("instance", type=options.INSTANCE)
@lists.fairness
@lists.method
@options.router
@options.limits
@options.problem
@options.out(".html or .json")
@options.as_json
def compare(
    instance: str,
    notions: tuple[str, ...],
    methods: tuple[str, ...],
    router: str,
    out: tuple[str, ...],
    as_json: bool,
    **reading: Any,
) -> None:
    """Show what fairness costs on one instance.

    INSTANCE is solved with no fairness, then by each method under each notion. The limits apply
    to each run.
    """
    from fair_assign_plugin.cli import running, summary
    from fair_assign_plugin.evaluation import comparison
    from fair_assign_plugin.files.reading import read

    limits = running.take_limits(reading)
    problem = read(instance, **reading)
    running.require_outputs(out, "comparison", problem, instance, reading)
    summary.warnings(problem)
    with console.progress() as listener:

        def starting(label: str) -> Listener:
            console.tell(f"Running {label}.")
            return listener

        result = comparison.compare(
            problem,
            fairness=notions or None,
            method=methods or None,
            router=router,
            progress=starting,
            **limits,
        )
    if not result.entries:
        raise KeyboardInterrupt
    with running.saving(result, out):
        if as_json:
            console.verbatim(comparison.comparison_json(result))
        else:
            summary.heading(problem, time_limit=running.chosen_time_limit(problem, limits))
            _show(result)
    if result.interrupted:
        console.warn("interrupted; only the runs that finished are shown")
        raise click.exceptions.Exit(console.INTERRUPTED)


def _show(result: "Comparison") -> None:
    from fair_assign_plugin.model.numbers import counted

    console.say()
    console.table(_HEADERS, (_line(result, entry) for entry in result.entries))
    console.say("", _basis(result))
    console.say(
        f"Lowest and Highest are profits ({result.problem.profit_name}). "
        "Plans with no fairness are judged by FEQ1."
    )
    for entry in result.entries:
        if entry.error:
            console.say(f"{entry.label}: {entry.error}")
        elif entry.plan and (broken := entry.plan.violations):
            console.say(f"* {entry.label} breaks {counted(len(broken), 'rule')}: {broken[0]}")


def _basis(result: "Comparison") -> str:
    from fair_assign_plugin.model.numbers import show

    baseline, entry = result.baseline, result.baseline_entry
    if not baseline or not entry:
        return "No valid unfair plan is known, so there is no price."
    named = f"{baseline.source} ({show(baseline.cost)})"
    if entry.fairness == "none":
        return f"Price is cost above the cheapest valid unfair plan known: {named}."
    return f"Price is cost above {named}, a fair plan that beats every unfair one known."


def _line(result: "Comparison", entry: "Entry") -> Sequence[str]:
    from fair_assign_plugin.model.numbers import show

    metrics, price = entry.metrics, result.price(entry)
    if metrics is None:
        return entry.label, "no plan"
    return (
        entry.label,
        show(metrics.cost) + ("" if metrics.valid else "*"),
        f"{price:.2f}%" if price is not None else "-" if metrics.valid else "invalid",
        show(metrics.lowest_profit),
        show(metrics.highest_profit),
        f"{metrics.gini:.3f}",
        show(metrics.idle_drivers),
        show(metrics.unfair_pairs),
        show(metrics.lateness),
        "-" if entry.method == "published" else f"{metrics.seconds:.1f}",
    )
