"""Turns a ledger into today's carry, with credits for newcomers, absence and changed shifts."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TypeAlias

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.ledger import Ledger, excused_key, newcomer_key
from fair_assign_plugin.model.given.measures import DAY_MEASURES

ABSENCE = ("catch-up", "excuse")
Amounts: TypeAlias = Mapping[str, Fraction]  # by driver id, as text


def carry_over(
    ledger: Ledger, shares: Amounts, *, excuse: bool, by_shift: bool
) -> tuple[Ledger, tuple[Fraction, ...]]:
    """The ledger with today's new credits, and the carry of each driver in `shares`.

    A given share describes a contract, and divides the whole total. A share `by_shift` describes
    one day, so each earlier day is weighed by that day's own shares.
    """
    known = ledger.totals()
    returning = [name for name in shares if name in known]
    if not known or not shares:
        return ledger, (Fraction(0),) * len(shares)
    if not returning:
        raise InputError(
            "no driver of the carried plans is in today's fleet; drivers are matched by id"
        )
    dues = _dues(ledger, shares, by_shift) if excuse or by_shift else {}
    excused = {
        excused_key(name, day): {name: dues[day][name]}
        for name in (returning if excuse else ())
        for day in ledger.days_missed(name)
    }
    ledger = Ledger({**ledger.entries, **excused}, ledger.terms)
    totals = ledger.totals()
    due = {
        name: sum((day[name] for day in dues.values() if by_shift), Fraction(0)) for name in shares
    }
    poorest = min((totals[name] - due[name]) / shares[name] for name in returning)
    welcomed = {
        name: max(due[name] + poorest * share, Fraction(0))
        for name, share in shares.items()
        if name not in known
    }
    credits = {newcomer_key(name): {name: amount} for name, amount in welcomed.items()}
    ahead = {
        name: amount - due[name] for name, amount in (totals | welcomed).items() if name in due
    }
    # Any common level gives the same comparisons. This one keeps the fleet's total, if it can.
    level = max(
        sum(due.values(), Fraction(0)) / sum(shares.values()),
        *(-ahead[name] / share for name, share in shares.items()),
    )
    carry = tuple(ahead[name] + level * share for name, share in shares.items())
    return Ledger({**ledger.entries, **credits}, ledger.terms), carry


def carry_with_days_off(ledger: Ledger, shares: Amounts, *, by_shift: bool) -> tuple[Fraction, ...]:
    """The carry if each day with no earnings is excused too, at the mean of those who worked.

    These credits are for today's comparison only: the ledger keeps the real totals.
    """
    worked = {
        day: {name: amount for name, amount in earnings.items() if amount and name in shares}
        for day, earnings in ledger.days.items()
    }
    return carry_over(Ledger(worked, ledger.terms), shares, excuse=True, by_shift=by_shift)[1]


def require_same_measure(carried: str, today: str, source: str) -> None:
    """Refuse to add hours or distance driven to anything else."""
    if carried != today and {carried, today} & set(DAY_MEASURES):
        raise InputError(
            f"{source} counts profit as {carried}, but today it is {today}, and the two cannot be "
            f"added; use --profit {carried}, or start a new period without --carry"
        )


def _dues(ledger: Ledger, today: Amounts, by_shift: bool) -> dict[str, Amounts]:
    """By day, what each of today's drivers would have earned at that day's mean per share.

    Under shares by shift, a driver's share on a day is the one recorded then, or else their next.
    So a due never changes afterwards, and a credit that was made for it cancels it for good.
    """
    shares, dues = dict(today), {}
    for day, earnings in reversed(ledger.days.items()):
        if by_shift and day in ledger.terms and (recorded := ledger.terms[day].shares):
            largest = max(recorded.values())
            shares |= {name: share / largest for name, share in recorded.items()}
        present = [name for name in earnings if name in shares]
        earned = sum((earnings[name] for name in present), Fraction(0))
        mean = earned / sum(shares[name] for name in present) if present else Fraction(0)
        dues[day] = {name: mean * shares[name] for name in today}
    return dict(dues)
