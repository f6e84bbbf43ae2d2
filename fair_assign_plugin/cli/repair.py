"""`fair-assign repair`."""

from typing import TYPE_CHECKING, Any

import click

from fair_assign_plugin.cli import console, options

if TYPE_CHECKING:
    from fair_assign_plugin.model.results.audit_result import Audit
    from fair_assign_plugin.model.results.repair_result import Repair

_FAULTS_SHOWN = 20


@click.command(cls=options.Command, short_help="Make a plan fair, with few changes.")
@click.argument("instance", type=options.INSTANCE)
@click.argument("plan", type=options.TEXT)
@options.out(options.endings("repair"))
@options.as_json
@options.fairness()
@options.problem
@options.trade_offs
@options.limits
@options.router
def repair(
    instance: str,
    plan: str,
    fairness: str | None,
    router: str,
    out: tuple[str, ...],
    as_json: bool,
    **reading: Any,
) -> None:
    """Make PLAN valid and fair, adding little cost and moving few requests.

    PLAN is read as by audit. Unknown stops and repeats are taken out, and missing requests put
    in. A valid plan that is already fair comes back unchanged.

    Exit status: 0 done; 2 bad input; 3 something asked for could not be kept.
    """
    from fair_assign_plugin.adapters.plan_files.report_json import repair_json
    from fair_assign_plugin.cli import running, summary
    from fair_assign_plugin.files import auditing
    from fair_assign_plugin.pipeline import repairing
    from fair_assign_plugin.pipeline.settings import read_goal

    limits, trade_offs = running.take_limits(reading), running.take_trade_offs(reading)
    problem, record = running.read_with_plan(instance, plan, reading)
    running.require_outputs(out, "repair", problem, instance, reading)
    goal = read_goal(problem, fairness, **trade_offs)
    judging = {name: trade_offs[name] for name in ("tolerance", "keep_limits")}
    given = auditing.audit(problem, record, fairness=fairness, **judging)
    summary.warnings(problem)
    for note in given.notes:
        console.warn(note)
    running.warn_if_impossible(problem, goal)
    with console.progress() as progress:
        result = repairing.repair(
            given.plan, fairness=fairness, router=router, progress=progress, **trade_offs, **limits
        )
    with running.saving(result, out):
        if as_json:
            console.verbatim(repair_json(result))
        else:
            searched = result.plan is not result.original
            default = running.chosen_time_limit(problem, limits) if searched else None
            summary.heading(problem, time_limit=default)
            _report(given, result)
    click.get_current_context().exit(running.exit_status(result.plan))


def _report(given: "Audit", result: "Repair") -> None:
    from fair_assign_plugin.cli import driver_table, summary
    from fair_assign_plugin.model.numbers import counted, show

    plan, before = result.plan, result.original.cost
    driver_table.drivers(plan)
    faults = list(map(str, given.violations))
    if faults[_FAULTS_SHOWN:]:
        faults[_FAULTS_SHOWN:] = [f"and {len(faults) - _FAULTS_SHOWN:,} more, which audit lists"]
    summary.listing("Faults of the given plan:", faults)
    if plan.as_asked and plan.trips == result.original.trips:
        console.say("The trips are unchanged: they needed no repair.")
    else:
        moved = len({move.request for move in result.moves})
        title = f"Moved: {moved:,} of {counted(plan.problem.num_requests, 'request')}."
        console.say(title, *_moves(result))
        sign = "-" if result.added_cost < 0 else "+"
        percent = f" ({100 * result.added_cost / before:+.2f}%)" if before else ""
        console.say(
            f"Added cost: {sign}{show(abs(result.added_cost))}{percent}, from {show(before)}."
        )
    summary.totals(plan)
    summary.verdict(plan)


def _moves(result: "Repair") -> list[str]:
    """A line for each pair of drivers between whom requests moved."""
    problem = result.plan.problem
    names: dict[int | None, str] = {None: "nobody"}
    names.update(enumerate(problem.driver_labels))
    moved: dict[str, list[str]] = {}
    for request, source, target in result.moves:
        way = f"from {names[source]} to {names[target]}"
        moved.setdefault(way, []).append(str(problem.request_ids[request]))
    return [f"  request{'s' * (len(ids) > 1)} {', '.join(ids)} {way}" for way, ids in moved.items()]
