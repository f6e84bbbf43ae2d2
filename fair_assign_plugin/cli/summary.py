"""How the commands show a problem and a plan."""

from collections.abc import Iterable, Mapping

from fair_assign_plugin.cli import console
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.earlier_days import has_credits

_DEFAULTS = ("drivers", "profit", "rounding", "reloads")
_VIOLATIONS_SHOWN = 50


def warnings(problem: Problem) -> None:
    """Print the readers' doubts on standard error."""
    for warning in problem.require_instance().warnings:
        console.warn(warning)


def heading(problem: Problem, *, time_limit: float | None = None) -> None:
    """Name the problem, and each default that was chosen for it."""
    requests, drivers = (
        counted(problem.num_requests, "request"),
        counted(problem.num_drivers, "driver"),
    )
    console.say(f"{problem.name}: {requests}, {drivers}")
    choices = problem.require_instance().choices
    chosen = {key: choices[key] for key in (*_DEFAULTS, *choices) if key in choices}
    if time_limit is not None:
        chosen["time limit"] = f"{show(time_limit, 1)} s, to suit the size"
    listing("Defaults chosen:", [f"{key}: {value}" for key, value in chosen.items()])


def totals(plan: Plan) -> None:
    """The cost, the trips, the range of profits, and who does not work."""
    problem, off_duty = plan.problem, set(plan.off_duty)
    on_duty = [driver for driver in range(problem.num_drivers) if driver not in off_duty]
    profits = [plan.profits[driver] for driver in on_duty]
    line = f"Cost: {show(plan.cost)}, in {counted(sum(map(len, plan.trips)), 'trip')}."
    if profits:
        least, most = problem.show_profit(min(profits)), problem.show_profit(max(profits))
        amount = least if least == most else f"from {least.removesuffix(' stops')} to {most}"
        named = f" Profit is {problem.profit_label}." if problem.unit.verb == "earns" else ""
        line += f"{named} Each driver {problem.unit.verb} {amount}."
    if idle := sum(not plan.bundles[driver] for driver in on_duty):
        line += f" Idle: {counted(idle, 'driver')}."
    console.say(line)
    if off_duty:
        names = ", ".join(problem.driver_labels[driver] for driver in plan.off_duty)
        console.say(f"Off duty, as the day does not need them: {names}.")


def against_published(plan: Plan, published: Plan) -> str:
    """How the cost compares with the published plan's."""
    line = f"Published plan (the .sol beside the instance, re-priced): {show(published.cost)}."
    if not published.cost or not plan.valid or plan.left_out:
        return line
    percent = 100 * (plan.cost - published.cost) / published.cost
    return f"{line} This plan: {percent:+.2f}%."


def verdict(plan: Plan) -> None:
    """Whether the plan is fair and complete, each limit that it breaks, and what to know of it."""
    console.say(_fairness(plan))
    if plan.problem.weighted:
        console.say(f"What is compared is the standing: {_standing(plan.problem)}.")
    unassigned(plan.problem, plan.left_out)
    broken = f"Not valid: the plan breaks {counted(len(plan.violations), 'rule')}."
    listing(broken, plan.violations, most=_VIOLATIONS_SHOWN)
    listing("What would help:", plan.advice)
    listing("Notes:", plan.notes)
    if plan.run.interrupted:
        console.say("Interrupted: this is the best plan found so far.")
    elif (unrouted := plan.run.unrouted) and not plan.problem.measures_days:  # else it is a note
        console.say(f"Time ran out before the router reached {counted(unrouted, 'driver')}.")


def _fairness(plan: Plan) -> str:
    certificate = plan.certificate
    if plan.fairness == "none":
        return f"No fairness was asked for. {certificate}"
    if plan.max_price is not None and plan.fair_enough and not certificate.within_tolerance:
        return (
            f"The gap is {plan.problem.show_profit(certificate.gap)}: the smallest found for at "
            f"most {show(plan.max_price)}% above the cheapest plan. A fair plan has none."
        )
    return str(certificate)


def unassigned(problem: Problem, left_out: Mapping[int, str] | None = None) -> None:
    """Name the requests that nobody can serve, and those left out, by reason."""
    for title, reasons in (
        ("Unassigned", problem.unservable),
        ("Left out", left_out or {}),
    ):
        by_reason: dict[str, list[str]] = {}
        for request, reason in reasons.items():
            by_reason.setdefault(reason, []).append(str(problem.request_ids[request]))
        lines = [
            f"request{'s' * (len(ids) > 1)} {', '.join(ids)}: {reason}"
            for reason, ids in by_reason.items()
        ]
        listing(f"{title}: {counted(len(reasons), 'request')}.", lines)


def listing(title: str, items: Iterable[object], *, most: int | None = None) -> None:
    """A title over indented lines, or nothing if there are none."""
    lines = [f"  {item}" for item in items]
    if most is not None and len(lines) > most:
        lines[most:] = [f"  and {len(lines) - most:,} more, which --json lists"]
    if lines:
        console.say(title, *lines)


def _standing(problem: Problem) -> str:
    measure = problem.unit.name if problem.unit.name in ("hours", "stops") else "profit"
    earlier = "earlier + credits" if has_credits(problem) else "earlier"
    total = f"{earlier} + today's {measure}" if any(problem.carry) else measure
    if len(set(problem.shares)) == 1:
        return total
    return f"({total}) / share" if any(problem.carry) else f"{total} / share"
