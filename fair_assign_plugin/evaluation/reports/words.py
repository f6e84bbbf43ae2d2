"""The sentences that pictures and pages share."""

from typing import Literal, NamedTuple

from fair_assign_plugin.model.exact import Number, counted, show
from fair_assign_plugin.model.plan import Plan
from fair_assign_plugin.model.problem import Problem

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
    tone: Literal["good", "warn", "bad", "plain"]


def verdict(plan: Plan, broken_rules: int | None = None) -> Verdict:
    """Whether the plan is fair and valid. An audit may know of more broken rules than the plan."""
    broken = len(plan.violations) if broken_rules is None else broken_rules
    fair, notion = plan.certificate.fair, plan.certificate.notion.upper()
    opening = f"{'Fair' if fair else 'Not fair'} ({notion})"
    if broken:
        text = f"{opening}, {'but' if fair else 'and'} breaks {counted(broken, 'rule')}"
        return Verdict(text, "warn" if fair else "bad")
    return Verdict(f"{opening} and valid", "good") if fair else Verdict(opening, "bad")


def amount_name(problem: Problem) -> str:
    """What the plan's notion compares, as an axis names it."""
    if not problem.weighted:
        measure = _MEASURES.get(problem.profit_name)
        return f"Profit ({measure})" if measure else "Profit"
    earnings = "Earnings to date" if any(problem.carry) else "Profit"
    return f"{earnings} per share" if set(problem.shares) != {1} else earnings


def percent(amount: float | None) -> str:
    """A signed percentage, or a dash for none. One that is not zero never shows as zero."""
    if amount is None:
        return "–"
    digits = f"{amount:+,.1f}" if abs(amount) >= 0.1 else f"{amount:+.1g}" if amount else "0"
    return f"{digits}%".replace("-", "−")


def signed(amount: Number) -> str:
    """A difference, with its sign."""
    return f"{'+' if amount > 0 else '−' if amount else ''}{show(abs(float(amount)))}"
