"""`fair-assign exists`."""

from typing import Any

import click

from fair_assign_plugin.cli import console, options

_ANSWERS = {
    "yes": "Yes: a feasible, complete {notion} assignment exists. Routes are not considered.",
    "no": "No: no feasible, complete assignment is {notion}. An F{notion} one always exists.",
    "unknown": "Unknown: the search for an {notion} assignment ended early; raise --time-limit.",
}


@click.command(short_help="Decide whether a plain EQ1 or EF1 assignment exists.")
@click.argument("instance", type=options.INSTANCE)
@click.option(
    "--notion",
    type=options.choice("eq1", "ef1"),
    default="eq1",
    show_default=True,
    help="Unlike FEQ1 and FEF1, these also count the requests that a driver cannot serve.",
)
@options.together(options.profit, options.drivers, options.roster, options.rounding)
@options.together(options.shares, options.carry, options.sheets)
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
    from fair_assign_plugin.cli import summary
    from fair_assign_plugin.fairness import existence
    from fair_assign_plugin.files.reading import read
    from fair_assign_plugin.model.numbers import show

    problem = read(instance, **reading)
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
                console.say(f"  Driver {name} earns {show(profit)}: {requests or 'idle'}")
        summary.unassigned(problem)
