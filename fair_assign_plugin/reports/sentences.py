"""The sentences and labels that pictures and pages share."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from matplotlib.ticker import MaxNLocator

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number, counted, show
from fair_assign_plugin.model.results.audit_result import Audit
from fair_assign_plugin.model.results.certificate import notion_title
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.earlier_days import has_credits
from fair_assign_plugin.reports.days import Totals, Units
from fair_assign_plugin.reports.driver_claims import Claims

_MEASURES = {
    "hours": "Hours worked",
    "driven": "Distance driven",
    "stops": "Stops",
    "service": "Service time",
    "distance": "Distance from the depot",
}


class Verdict(NamedTuple):
    """A few words, and how they are to be taken."""

    text: str
    tone: Literal["good", "warn", "bad"]


def verdict(result: Plan | Audit) -> Verdict:
    """Whether the plan is fair, valid and whole. An audit also counts the faults of its file."""
    plan, broken = result.plan if isinstance(result, Audit) else result, len(result.violations)
    if not any(plan.bundles):
        return Verdict("Nothing is served", "bad" if plan.problem.num_requests else "warn")
    certificate, gap = plan.certificate, plan.problem.show_profit(plan.certificate.gap)
    notion = notion_title(certificate.notion)
    accepted = certificate.within_tolerance or (plan.fairness != "none" and plan.fair_enough)
    if certificate.fair:
        opening = f"Fair ({notion})"
    elif accepted:
        limit = "tolerance" if certificate.within_tolerance else "the price limit"
        opening = f"Within {limit} ({notion}): a gap of {gap}"
    else:
        opening = f"Not fair ({notion}): a gap of {gap}"
    flaws = [f"breaks {counted(broken, 'rule')}"] if broken else []
    if plan.unassigned:
        flaws.append(f"leaves out {counted(len(plan.unassigned), 'request')}")
    if flaws:
        opening += f", {'but' if accepted else 'and'} {' and '.join(flaws)}"
    elif certificate.fair:
        return Verdict(f"{opening} and valid", "warn" if certificate.caveat else "good")
    return Verdict(opening, "warn" if accepted else "bad")


def meaning(notion: str, problem: Problem) -> str:
    """What a notion asks of this problem, as a clause."""
    # A driver who is far ahead from earlier days can only be left idle.
    at_work = " at work today" if len(set(problem.carry)) > 1 else ""
    if notion == "strict":
        clause = f"no driver{at_work} is more than one request ahead of another"
        if len(problem.feasible.distinct) > 1:
            clause += " who could do some of their work"
    else:
        verb = "trails" if "eq" in notion else "envies"
        clause = f"no driver {verb} another{at_work} by more than one request"
        if notion.startswith("f"):
            clause += ", counting only requests they could serve"
    return clause


def finding(claims: Claims) -> str:
    """The verdict on fairness, in a sentence."""
    certificate, problem = claims.plan.certificate, claims.problem
    if not any(claims.plan.bundles):
        return "There is no work to share."
    name = amount_name(problem)
    opening = f"By {name[0].lower()}{name[1:]},"
    if certificate.fair:
        sentence = f"{opening} {meaning(certificate.notion, problem)}."
        if not problem.weighted:
            return sentence
        # Shares and earlier days make fair days unequal, so say what is equal.
        amounts = between([claims.own[driver] for driver in claims.order], problem.show_profit)
        return f"{sentence} Counted that way, they have {amounts}."
    allowed = f" A gap of {problem.show_profit(certificate.tolerance)} is allowed."
    return (
        f"{opening} {counted(claims.num_short, 'driver')} of {len(claims.order):,} "
        f"{'is' if claims.num_short == 1 else 'are'} short by more than one request."
    ) + (allowed if certificate.tolerance else "")


def day_ranges(totals: Totals, units: Units) -> str:
    """How far apart the days lie, as in "Days of 5 h 10 to 8 h 40, 13 to 114 km, 16 stops"."""
    if not totals.num_working:
        return ""
    time, length = between(totals.hours, units.duration), between(totals.distances, units.distance)
    stops = between(totals.stops, lambda count: counted(count, "stop"))
    if totals.num_idle:
        stops += f" · {totals.num_idle:,} idle"
    if units.timeless:
        return f"{'Routes' if totals.num_working > 1 else 'A route'} of length {length} · {stops}"
    kind = "Days" if totals.num_working > 1 else "A day"
    time = f"of {time}" if units.instance.hour else f"lasting {time}"
    return f"{kind} {time} · {units.as_distance(length)} · {stops}"


def between(amounts: Sequence[Any], worded: Callable[[Any], str]) -> str:
    """From the least to the most. A unit that both ends share is written once."""
    low, high = worded(min(amounts)), worded(max(amounts))
    number, _, unit = low.partition(" ")
    shared = unit.isalpha() and high.partition(" ")[2] in (unit, unit + "s")
    return low if low == high else f"{number if shared else low} to {high}"


def profit_name(problem: Problem) -> str:
    """The profit as a heading names it, with the title of the user's column."""
    if problem.unit.name == "pay":
        return f"Pay for {problem.profit_label}"
    if problem.profit_name in ("values", "function"):
        return "Profit"
    instance = problem.instance
    if problem.profit_name == "stops" and instance and instance.pickups:
        return "Requests"
    label = _MEASURES.get(problem.profit_name, problem.profit_label)
    return label[0].upper() + label[1:]


def amount_name(problem: Problem) -> str:
    """What the plan's notion compares."""
    name = profit_name(problem)
    if problem.weighted and any(problem.carry):
        name += " so far (with credits)" if has_credits(problem) else " so far"
    return f"{name} for a full share" if len(set(problem.shares)) > 1 else name


class AmountAxis(NamedTuple):
    """How a chart numbers profits: one `unit` on its axis is `size` of the profit's own."""

    problem: Problem
    size: float = 1
    unit: str = ""

    @classmethod
    def of(cls, problem: Problem) -> "AmountAxis":
        instance, name = problem.instance, problem.unit.name
        if instance and instance.hour and name in ("hours", "service"):
            return cls(problem, instance.hour, "h")
        if instance and instance.distance_unit and name in ("driven", "distance"):
            if instance.distance_unit == "s":
                return cls(problem, 3600, "h")
            metres = instance.distance_unit == "m"
            return cls(problem, 1000, "km") if metres else cls(problem, 1, instance.distance_unit)
        return cls(problem)

    def label(self, amount: Number) -> str:
        """An amount with its unit, short enough to stand beside a bar."""
        return self.problem.show_profit(amount) if self.unit else brief(amount)

    def ticks(self, reach: float) -> tuple[list[float], list[str]]:
        """Round amounts from 0 to `reach`, and their labels."""
        size, unit = self.size, self.unit
        if unit == "h" and reach < 2 * size:
            size, unit = size / 60, "min"
        locator = MaxNLocator(4 if reach >= 1e4 * size else 5, steps=[1, 2, 5, 10])
        steps = [step for step in locator.tick_values(0, reach / size) if 0 <= step * size <= reach]
        return [step * size for step in steps], [f"{brief(step)} {unit}".strip() for step in steps]


def brief(amount: Number) -> str:
    """An amount for a drawing, short enough to stand beside a bar."""
    size = abs(float(amount))
    for unit, letter in ((1e12, "T"), (1e9, "G"), (1e6, "M")):
        if size >= unit:
            return show(float(amount) / unit, 2) + letter
    return show(amount, 0 if size >= 1000 else 2 if size >= 1 else 4)


def percent(amount: float | None) -> str:
    """A signed percentage, or a dash for none. One that is not zero never shows as zero."""
    if amount is None:
        return "–"
    digits = f"{amount:+,.1f}" if abs(amount) >= 0.1 else f"{amount:+.1g}" if amount else "0"
    return f"{digits}%".replace("-", "−")


def signed(amount: Number, worded: Callable[[Number], str] = show) -> str:
    """A difference, with its sign."""
    return f"{'+' if amount > 0 else '−' if amount else ''}{worded(abs(float(amount)))}"
