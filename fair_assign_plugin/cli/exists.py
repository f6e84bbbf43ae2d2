"""`fair-assign exists`."""

from typing import Any

import click

from fair_assign_plugin.cli import console, options

_ANSWERS = {
    "yes": "Yes: a feasible, complete {notion} assignment exists. Routes are not considered.",
    "no": "No: no feasible, complete assignment is {notion}. An F{notion} one always exists.",
    "unknown": "Unknown: the search for an {notion} assignment ended early; raise --time-limit.",
}


@click.command(
    cls=options.Command, short_help="Decide whether a plain EQ1 or EF1 assignment exists."
)
@click.argument("instance", type=options.INSTANCE)
@click.option(
    "--notion",
    type=options.choice("eq1", "ef1"),
    default="eq1",
    show_default=True,
    help="Unlike FEQ1 and FEF1, these also count the requests that a driver cannot serve.",
)
@options.together(options.settings, options.profit, options.shares, options.carry)
@options.together(options.absence, options.drivers, options.roster, options.roads)
@options.together(options.rounding, options.sheets)
@click.option(
    "--time-limit", type=options.SECONDS, default=60, metavar="S", help="Seconds. [default: 60]"
)
@options.together(options.seed, options.threads, options.as_json)
def exists(
    instance: str,
    notion: str,
    time_limit: float,
    seed: int,
    threads: int,
    as_json: bool,
    **reading: Any,
) -> None:
    """Decide exactly whether INSTANCE has a feasible, complete EQ1 or EF1 assignment.

    The answer is yes, no, or unknown if the time runs out. Scripts can read it from --json.

    Exit status: 0 answered; 2 bad input.
    """
    from fair_assign_plugin.adapters.plan_files.report_json import decision_json
    from fair_assign_plugin.cli import running, summary
    from fair_assign_plugin.fairness import existence

    if reading["drivers"] == "needed":
        raise click.UsageError("exists decides for a given fleet; give --drivers a number.")
    problem = running.read_problem(instance, reading)
    summary.warnings(problem)
    with console.counter("Deciding"):
        decision = existence.exists(
            problem, fairness=notion, time_limit=time_limit, threads=threads, seed=seed
        )
    if as_json:
        text = decision_json(problem, notion, decision.answer, decision.assignment)
        console.verbatim(text)
    else:
        summary.heading(problem)
        console.say(_ANSWERS[decision.answer].format(notion=notion.upper()))
        if found := decision.assignment:
            for name, bundle, profit in zip(
                problem.driver_ids, found.bundles, found.profits, strict=True
            ):
                requests = ", ".join(str(problem.request_ids[request]) for request in bundle)
                earned = f"{problem.unit.verb} {problem.show_profit(profit)}"
                console.say(f"  Driver {name} {earned}: {requests or 'idle'}")
        summary.unassigned(problem)
