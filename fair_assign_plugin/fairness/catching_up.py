"""Notices a day that is lopsided because somebody is making up for absence."""

from collections.abc import Sequence
from fractions import Fraction

from fair_assign_plugin.fairness.pair_sentences import opening
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import counted

_LOPSIDED = Fraction(5, 4)  # times what the others get, share for share


def distortion(problem: Problem, profits: Sequence[Fraction]) -> str | None:
    """A sentence, if a driver who missed carried days now gets much more than those who did not."""
    ledger, shares = problem.ledger, problem.shares
    missed = [len(ledger.days_missed(str(name))) for name in problem.driver_ids]
    returning = [driver for driver, days in enumerate(missed) if days]
    if not returning:
        return None
    worst = max(returning, key=lambda driver: profits[driver] / shares[driver])
    others = [driver for driver, days in enumerate(missed) if days < missed[worst]]
    # Whoever has the day off says nothing of a usual day, unless all the others are idle.
    others = [driver for driver in others if profits[driver]] or others
    if not others:
        return None
    usual = shares[worst] * sum(profits[d] for d in others) / sum(shares[d] for d in others)
    if profits[worst] <= _LOPSIDED * usual:
        return None
    if problem.unit.name == "stops":
        usual = Fraction(round(usual))
    return (
        f"{opening(problem.driver_labels[worst])} is making up for "
        f"{counted(missed[worst], 'day')} of absence, and so {problem.unit.verb} "
        f"{problem.show_profit(profits[worst])} where others with that share get about "
        f"{problem.show_profit(usual)}. "
        "If leave need not be worked off, use --absence excuse."
    )
