"""The sentences that pictures and pages share."""

from typing import Literal, NamedTuple

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number, counted, show
from fair_assign_plugin.model.results.audit import Audit
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.reports.driver_claims import Claims

_MEASURES = {
    "prize": "prizes",
    "demand": "demand served",
    "stops": "stops",
    "service": "service time",
    "distance": "distance from the depot",
}


class Verdict(NamedTuple):
    """A few words, and how they are to be taken."""

    text: str
    tone: Literal["good", "warn", "bad"]


def verdict(result: Plan | Audit) -> Verdict:
    """Whether the plan is fair and valid. An audit also counts the faults of the plan's file."""
    plan, broken = result.plan if isinstance(result, Audit) else result, len(result.violations)
    fair, notion = plan.certificate.fair, plan.certificate.notion.upper()
    opening = f"{'Fair' if fair else 'Not fair'} ({notion})"
    if broken:
        text = f"{opening}, {'but' if fair else 'and'} breaks {counted(broken, 'rule')}"
        return Verdict(text, "warn" if fair else "bad")
    return Verdict(f"{opening} and valid", "good") if fair else Verdict(opening, "bad")


def meaning(notion: str, problem: Problem) -> str:
    """What a notion asks of this problem, as a clause."""
    # A driver who is far ahead from earlier days can only be left idle.
    other = "another at work today" if len(set(problem.carry)) > 1 else "another"
    verb = "trails" if "eq" in notion else "envies"
    clause = f"no driver {verb} {other} by more than one request"
    if problem.weighted:
        clause += f" in {amount_name(problem).lower()}"
    if notion.startswith("f"):
        clause += ", counting only requests they could serve"
    return clause


def finding(claims: Claims) -> str:
    """The verdict on fairness, in a sentence."""
    certificate, problem = claims.plan.certificate, claims.problem
    if certificate.fair:
        return f"In this plan {meaning(certificate.notion, problem)}."
    return (
        f"{counted(claims.num_short, 'driver')} of {problem.num_drivers:,} "
        f"{'is' if claims.num_short == 1 else 'are'} short by more than one request."
    )


def amount_name(problem: Problem) -> str:
    """What the plan's notion compares, as an axis names it."""
    if not problem.weighted:
        measure = _MEASURES.get(problem.profit_name)
        return f"Profit ({measure})" if measure else "Profit"
    earnings = "Earnings to date" if any(problem.carry) else "Profit"
    return f"{earnings} per share" if set(problem.shares) != {1} else earnings


def brief(amount: Number) -> str:
    """An amount for a drawing, short enough to stand beside a bar."""
    size = abs(float(amount))
    for unit, letter in ((1e12, "T"), (1e9, "G"), (1e6, "M")):
        if size >= unit:
            return show(float(amount) / unit, 2) + letter
    return show(amount, 0 if size >= 1000 else 2 if size >= 1 else 4)


def span(low: Number, high: Number) -> str:
    """Two ends, or one where they read the same."""
    return " to ".join(dict.fromkeys((brief(low), brief(high))))


def percent(amount: float | None) -> str:
    """A signed percentage, or a dash for none. One that is not zero never shows as zero."""
    if amount is None:
        return "–"
    digits = f"{amount:+,.1f}" if abs(amount) >= 0.1 else f"{amount:+.1g}" if amount else "0"
    return f"{digits}%".replace("-", "−")


def signed(amount: Number) -> str:
    """A difference, with its sign."""
    return f"{'+' if amount > 0 else '−' if amount else ''}{show(abs(float(amount)))}"
