"""`fair-assign compare`: one instance, solved in several ways."""

from typing import Any

import click

from fair_assign_plugin.cli import console, lists, options
from fair_assign_plugin.model.progress import Listener


@click.command(cls=options.Command, short_help="Show what fairness costs on one instance.")
@click.argument("instance", type=options.INSTANCE)
@lists.fairness
@lists.method
@click.option("--curve", is_flag=True, help="Show price against gap, from cheapest to fair.")
@options.trade_offs
@options.router
@options.limits
@options.problem
@options.out(options.endings("comparison"))
@options.as_json
def compare(
    instance: str,
    notions: tuple[str, ...],
    methods: tuple[str, ...],
    curve: bool,
    router: str,
    out: tuple[str, ...],
    as_json: bool,
    **reading: Any,
) -> None:
    """Show what fairness costs on one instance.

    INSTANCE is solved with no fairness, then by each method under each notion. The limits apply
    to each run, and a curve is one run.
    """
    from fair_assign_plugin.cli import comparison_tables, running, summary
    from fair_assign_plugin.evaluation import comparison

    limits = running.take_limits(reading)
    trade_offs = running.take_trade_offs(reading)
    problem = running.read_problem(instance, reading)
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
            curve=curve,
            router=router,
            progress=starting,
            **trade_offs,
            **limits,
        )
    if not result.entries:
        raise KeyboardInterrupt
    with running.saving(result, out):
        if as_json:
            console.verbatim(comparison.comparison_json(result))
        else:
            summary.heading(problem, time_limit=running.chosen_time_limit(problem, limits))
            comparison_tables.show_comparison(result)
    if result.interrupted:
        console.warn("interrupted; only the runs that finished are shown")
        raise click.exceptions.Exit(console.INTERRUPTED)
