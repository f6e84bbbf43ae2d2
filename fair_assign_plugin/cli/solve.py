"""`fair-assign solve`."""

from typing import Any

import click

from fair_assign_plugin.cli import console, options


@click.command(short_help="Make a fair plan.")
@click.argument("instance", type=options.INSTANCE)
@options.fairness()
@options.method
@options.problem
@options.limits
@options.router
@options.out(options.PLAN_ENDINGS)
@options.as_json
def solve(
    instance: str,
    fairness: str,
    method: str,
    router: str,
    out: tuple[str, ...],
    as_json: bool,
    **reading: Any,
) -> None:
    """Share the requests of INSTANCE fairly, and route each driver.

    INSTANCE is a VRPLIB, TSPLIB or Solomon file, a sheet of requests (with --fleet), "-" for
    standard input, or "sample". Ctrl-C ends the search with the best fair plan so far.

    Exit status: 0 done; 2 bad input; 3 the plan is fair, but breaks a time or trip limit.
    """
    from fair_assign_plugin.adapters.plan_files.plan_json import plan_json
    from fair_assign_plugin.cli import running, summary
    from fair_assign_plugin.evaluation.published import published_plan
    from fair_assign_plugin.files.reading import read
    from fair_assign_plugin.pipeline import solving
    from fair_assign_plugin.pipeline.settings import require_method

    limits = running.take_limits(reading)
    problem = read(instance, **reading)
    require_method(problem, fairness, method)
    running.require_outputs(out, "plan", problem, instance, reading)
    summary.warnings(problem)
    running.warn_if_impossible(problem, fairness)
    published = published_plan(problem)
    with console.progress() as progress:
        plan = solving.solve(
            problem, fairness=fairness, method=method, router=router, progress=progress, **limits
        )
    with running.saving(plan, out):
        if as_json:
            console.verbatim(plan_json(plan))
        else:
            summary.heading(problem, time_limit=running.chosen_time_limit(problem, limits))
            summary.drivers(plan)
            console.say(summary.totals(plan))
            if published:
                console.say(summary.gap(plan, published))
            summary.verdict(plan)
    click.get_current_context().exit(running.DONE if plan.valid else running.BREAKS_LIMITS)
