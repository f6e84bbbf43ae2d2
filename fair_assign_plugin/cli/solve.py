"""`fair-assign solve`."""

from typing import Any

import click

from fair_assign_plugin.cli import console, options


@click.command(cls=options.Command, short_help="Make a fair plan.")
@click.argument("instance", type=options.INSTANCE)
@options.out(options.endings("plan"))
@options.as_json
@options.fairness()
@options.problem
@options.trade_offs
@options.limits
@options.method
@options.router
def solve(
    instance: str,
    fairness: str | None,
    method: str,
    router: str,
    out: tuple[str, ...],
    as_json: bool,
    **reading: Any,
) -> None:
    """Share the requests of INSTANCE fairly, and route each driver.

    INSTANCE is a workbook, a CSV of requests (with --fleet), VROOM's input, a VRPLIB or similar
    file, "-" for standard input, or "sample". Ctrl-C ends the search with the best plan so far.

    Exit status: 0 done; 2 bad input; 3 something asked for could not be kept.
    """
    from fair_assign_plugin.adapters.plan_files.plan_json import plan_json
    from fair_assign_plugin.cli import driver_table, running, summary
    from fair_assign_plugin.evaluation.published import published_plan
    from fair_assign_plugin.pipeline import solving
    from fair_assign_plugin.pipeline.settings import read_goal

    limits, trade_offs = running.take_limits(reading), running.take_trade_offs(reading)
    problem = running.read_problem(instance, reading)
    goal = read_goal(problem, fairness, method, **trade_offs)
    running.require_outputs(out, "plan", problem, instance, reading)
    summary.warnings(problem)
    running.warn_if_impossible(problem, goal)
    published = published_plan(problem)
    with console.progress() as progress:
        plan = solving.solve(
            problem,
            fairness=fairness,
            method=method,
            router=router,
            progress=progress,
            **trade_offs,
            **limits,
        )
    with running.saving(plan, out):
        if as_json:
            console.verbatim(plan_json(plan))
        else:
            summary.heading(problem, time_limit=running.chosen_time_limit(problem, limits))
            driver_table.drivers(plan)
            summary.totals(plan)
            if published:
                console.say(summary.against_published(plan, published))
            summary.verdict(plan)
    click.get_current_context().exit(running.exit_status(plan))
