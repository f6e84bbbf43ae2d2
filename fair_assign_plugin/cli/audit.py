"""`fair-assign audit`."""

from typing import TYPE_CHECKING, Any

import click

from fair_assign_plugin.cli import console, options

if TYPE_CHECKING:
    from fair_assign_plugin.model.results.audit_result import Audit

_PAIRS_SHOWN = 10
_VIOLATIONS_SHOWN = 50


@click.command(cls=options.Command, short_help="Re-price, validate and judge a plan.")
@click.argument("instance", type=options.INSTANCE)
@click.argument("plan", type=options.TEXT)
@options.out(options.endings("audit"))
@options.as_json
@click.option("--explain", metavar="DRIVER", help="Give an account for this driver, by id or name.")
@options.fairness("eq1", "ef1")
@options.problem
@options.together(options.tolerance, options.keep_limits)
def audit(
    instance: str,
    plan: str,
    fairness: str | None,
    explain: str | None,
    out: tuple[str, ...],
    as_json: bool,
    **reading: Any,
) -> None:
    """Judge PLAN against INSTANCE.

    PLAN is our .json, .xlsx or .csv, perhaps edited; a .sol file; or VROOM's output. Its
    figures and settings are not trusted: only the options here count.
    Where INSTANCE names no fleet, each route is a driver, unless --drivers is given.

    Exit status: 0 valid and fair; 1 invalid or unfair; 2 bad input.
    """
    from fair_assign_plugin.adapters.plan_files.report_json import audit_json
    from fair_assign_plugin.cli import running, summary
    from fair_assign_plugin.files import auditing
    from fair_assign_plugin.files.typed_options import find_driver

    trade_offs = running.take_trade_offs(reading)
    problem, record = running.read_with_plan(instance, plan, reading)
    running.require_outputs(out, "audit", problem, instance, reading, plan)
    driver = None if explain is None else find_driver(problem, explain)
    result = auditing.audit(problem, record, fairness=fairness, **trade_offs)
    summary.warnings(problem)
    with running.saving(result, out):
        if as_json:
            console.verbatim(audit_json(result, explain=driver))
        elif driver is None:
            _report(result)
        else:
            console.say(*result.explain(driver).split("\n"), "")
            summary.listing("Notes:", result.notes)
            console.say(result)
    click.get_current_context().exit(running.DONE if result.passed else running.FAILED)


def _report(result: "Audit") -> None:
    from fair_assign_plugin.cli import driver_table, summary
    from fair_assign_plugin.model.numbers import counted
    from fair_assign_plugin.model.results.certificate import notion_title

    plan, certificate = result.plan, result.plan.certificate
    summary.heading(plan.problem)
    driver_table.drivers(plan)
    summary.totals(plan)
    for notion, verdict in result.certificates.items():
        pairs, gap = (
            counted(verdict.num_unfair_pairs, "pair"),
            plan.problem.show_profit(verdict.gap),
        )
        failure = f"fails for {pairs} of drivers, with a gap of {gap}"
        console.say(f"{notion_title(notion)}: {'holds' if verdict.fair else failure}")
    worst = certificate.unfair_pairs(limit=_PAIRS_SHOWN)
    count = f"{len(worst)} of {certificate.num_unfair_pairs:,}"
    summary.listing(
        f"Who is short under {notion_title(certificate.notion)}, worst first ({count}):", worst
    )
    summary.unassigned(plan.problem, plan.left_out)
    summary.listing("Broken rules:", result.violations, most=_VIOLATIONS_SHOWN)
    summary.listing("Notes:", dict.fromkeys((*result.notes, *plan.notes)))
    console.say(result)
