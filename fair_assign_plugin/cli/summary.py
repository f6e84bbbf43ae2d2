"""How the commands show a problem and a plan."""

from collections.abc import Iterable, Sequence

from fair_assign_plugin.cli import console
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number, counted, show
from fair_assign_plugin.model.results.plan import Plan

_MOST_DRIVERS = 30
_EXTREMES = 8  # drivers shown at each end of a larger fleet
_DEFAULTS = ("drivers", "profit", "rounding", "reloads")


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


def drivers(plan: Plan) -> None:
    """A row per driver; of a large fleet, only those who stand lowest and highest."""
    problem = plan.problem
    shown: Sequence[int] = range(problem.num_drivers)
    hidden = problem.num_drivers - 2 * _EXTREMES if problem.num_drivers > _MOST_DRIVERS else 0
    if hidden:
        ranked = sorted(shown, key=lambda driver: problem.standing(driver, plan.profits[driver]))
        shown = ranked[:_EXTREMES] + ranked[-_EXTREMES:]
    if not shown:
        return
    columns = _columns(plan, shown)
    cells = list(zip(*columns.values(), strict=True))
    if hidden:
        cells.insert(_EXTREMES, ("...",))
    console.say()
    console.table(list(columns), cells)
    if hidden:
        console.say(f"{hidden:,} more drivers lie between these; --out FILE.json lists them all.")
    console.say()


def totals(plan: Plan) -> str:
    """The cost, the trips and the range of profits, in a line."""
    line = f"Cost: {show(plan.cost)}, in {counted(sum(map(len, plan.trips)), 'trip')}."
    if len(set(plan.profits)) == 1:
        line += f" Every driver earns {show(plan.profits[0])}."
    elif plan.profits:
        line += f" Profits run from {show(min(plan.profits))} to {show(max(plan.profits))}."
    if idle := sum(not bundle for bundle in plan.bundles):
        line += f" Idle: {counted(idle, 'driver')}."
    return line


def gap(plan: Plan, published: Plan) -> str:
    """How the cost compares with the published plan's."""
    line = f"Published plan (the .sol beside the instance, re-priced): {show(published.cost)}."
    if not published.cost or not plan.valid:
        return line
    percent = 100 * (plan.cost - published.cost) / published.cost
    return f"{line} Gap: {percent:+.2f}%."


def verdict(plan: Plan) -> None:
    """Whether the plan is fair and complete, and each limit that it breaks."""
    asked = "No fairness was asked for. " if plan.fairness == "none" else ""
    console.say(f"{asked}{plan.certificate}")
    if plan.certificate.fair and len(plan.problem.feasible.distinct) > 1:
        console.say(
            "These drivers cannot all serve the same requests, so fair profits can lie far apart."
        )
    if plan.problem.weighted:
        console.say(f"What is compared is the standing: {_standing(plan.problem)}.")
    unassigned(plan.problem)
    listing(f"Not valid: the plan breaks {counted(len(plan.violations), 'rule')}.", plan.violations)
    listing("What would help:", plan.advice)
    if plan.run.interrupted:
        console.say("Interrupted: this is the best plan found so far.")
    elif unrouted := plan.run.unrouted:
        console.say(f"Time ran out before the router reached {counted(unrouted, 'driver')}.")


def unassigned(problem: Problem) -> None:
    """Name the requests that nobody can serve, by reason."""
    by_reason: dict[str, list[str]] = {}
    for request, reason in problem.unservable.items():
        by_reason.setdefault(reason, []).append(str(problem.request_ids[request]))
    lines = [
        f"request{'s' * (len(ids) > 1)} {', '.join(ids)}: {reason}"
        for reason, ids in by_reason.items()
    ]
    listing(f"Unassigned: {counted(len(problem.unservable), 'request')}.", lines)


def listing(title: str, items: Iterable[object], *, most: int | None = None) -> None:
    """A title over indented lines, or nothing if there are none."""
    lines = [f"  {item}" for item in items]
    if most is not None and len(lines) > most:
        lines[most:] = [f"  and {len(lines) - most:,} more, which --json lists"]
    if lines:
        console.say(title, *lines)


def _standing(problem: Problem) -> str:
    if not any(problem.carry):
        return "profit / share"
    earnings = "earlier earnings + profit"
    return earnings if set(problem.shares) == {1} else f"({earnings}) / share"


def _columns(plan: Plan, shown: Sequence[int]) -> dict[str, list[str]]:
    """The cells by title. A column that says nothing about this problem is left out."""
    problem, instance = plan.problem, plan.problem.require_instance()
    days = [plan.schedules[driver] for driver in shown]
    vehicles = [instance.drivers[driver] for driver in shown]
    columns = {
        "Driver": [
            str(each.id) if each.name in ("", each.id) else f"{each.id} {each.name}"
            for each in vehicles
        ]
    }
    if len(problem.feasible.distinct) > 1:
        columns["Could serve"] = _figures(int(problem.feasible[driver].sum()) for driver in shown)
    columns["Stops"] = _figures(len(plan.bundles[driver]) for driver in shown)
    columns["Trips"] = _figures(len(day.loads) for day in days)
    if instance.ticks.demand.any():
        totals = (map(sum, zip(*day.loads, strict=True)) for day in days)
        columns["Load"] = ["/".join(map(show, total)) or "0" for total in totals]
    columns["Profit"] = _figures(plan.profits[driver] for driver in shown)
    columns["Distance"] = _figures((day.distance for day in days), 1)
    if problem.weighted:
        if any(problem.carry):
            columns["Earlier"] = _figures(problem.carry[driver] for driver in shown)
        if set(problem.shares) != {1}:
            columns["Share"] = _figures(problem.shares[driver] for driver in shown)
        columns["Standing"] = _figures(problem.standing(n, plan.profits[n]) for n in shown)
    return columns


def _figures(numbers: Iterable[Number], most_decimals: int = 3) -> list[str]:
    """Numbers with the same decimals, so that their digits line up."""
    texts = [show(number, most_decimals) for number in numbers]
    if any("e" in text for text in texts):
        return texts
    parts = [text.partition(".") for text in texts]
    width = max(len(decimals) for _, _, decimals in parts)
    return [f"{whole}.{decimals:0<{width}}" for whole, _, decimals in parts] if width else texts
