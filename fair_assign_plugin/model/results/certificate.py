"""What the checker found, and the evidence for any pair of drivers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Protocol

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Floats, counted
from fair_assign_plugin.model.results.violation import Violation

NOTIONS = ("feq1", "fef1", "eq1", "ef1", "strict")

_PROMISES = {
    "feq1": "no driver trails another by more than one request, "
    "counting only requests they could serve",
    "fef1": "no driver envies another by more than one request, "
    "counting only requests they could serve",
    "eq1": "no driver trails another by more than one request",
    "ef1": "no driver envies another by more than one request",
    "strict": "nobody is more than one request ahead of a driver who could do some of their work",
}


def notion_title(notion: str) -> str:
    """A notion as sentences name it: FEQ1, strict."""
    return notion if notion in ("strict", "none") else notion.upper()


def notions_for(problem: Problem) -> tuple[str, ...]:
    """The notions under which a plan for this problem can be judged."""
    return tuple(notion for notion in NOTIONS if not _objection(problem, notion))


def require_notion(problem: Problem, notion: str, choices: tuple[str, ...] = NOTIONS) -> None:
    """Refuse a notion that is not on offer, or that promises nothing for this problem."""
    if notion not in choices:
        raise InputError(f"unknown fairness {notion!r}; choose from {', '.join(choices)}")
    if objection := _objection(problem, notion):
        raise InputError(objection)


def _objection(problem: Problem, notion: str) -> str | None:
    envy, measure = notion in ("fef1", "ef1"), f'the profit "{problem.profit_name}"'
    if envy and problem.measures_days:
        return (
            f"{notion.upper()} is not defined for {measure}: it would need one driver's day as "
            "another would drive it; use strict"
        )
    if envy and problem.weighted:
        return (
            f"no guarantee is known for {notion.upper()} with shares or carry-over; "
            f"use {notion.replace('ef', 'eq')}"
        )
    if notion == "feq1" and problem.measures_days and len(problem.feasible.distinct) > 1:
        return (
            f"FEQ1 is not offered for {measure} where drivers differ in what they can serve: "
            "it would compare parts of days that nobody drives; use strict"
        )
    return None


@dataclass(frozen=True, kw_only=True)
class Pair:
    """One driver's claim against another. It holds if `own` ≥ `reduced`.

    Attributes
    ----------
    own
        The driver's profit.
    whole, reduced
        The worth of the other's requests that count, with and without `removed`. Under the strict
        notion they all count, but only one that the driver could serve may be removed.
    removed
        The request whose removal helps most; None if there is none that may be removed.

    With shares or carry-over, each amount is (earlier earnings + profit) ÷ share.
    """

    driver: int
    other: int
    own: Fraction
    whole: Fraction
    reduced: Fraction
    removed: int | None
    explanation: str

    @property
    def shortfall(self) -> Fraction:
        """By how much the claim fails; 0 if it holds. No driver has a claim against themselves."""
        if self.driver == self.other:
            return Fraction(0)
        return max(self.reduced - self.own, Fraction(0))

    @property
    def holds(self) -> bool:
        return not self.shortfall

    def __str__(self) -> str:
        return self.explanation


class Evidence(Protocol):
    """Works out pairs on demand: a thousand drivers make a million."""

    problem: Problem

    def pair(self, driver: int, other: int) -> Pair: ...

    def worst_pairs(self, limit: int | None) -> list[Pair]: ...

    def caveat(self, tolerance: Fraction) -> str | None: ...

    def rivals(self) -> tuple[int | None, ...]: ...

    def margins(self, drivers: Sequence[int]) -> Floats: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class Certificate:
    """The verdict on an assignment. It is true if that is feasible, complete and within tolerance.

    Attributes
    ----------
    violations
        The forbidden, repeated and missing requests.
    gap
        The least amount that, added to each driver's own side, makes every pair hold. It is in
        the profit's unit, for a driver with the largest share, and is 0 for a fair assignment.
    tolerance
        The gap that was allowed.
    serves_nothing
        Whether there are requests, and none is served.
    """

    notion: str
    num_unfair_pairs: int
    violations: tuple[Violation, ...]
    gap: Fraction = Fraction(0)
    tolerance: Fraction = Fraction(0)
    serves_nothing: bool = False
    _evidence: Evidence = field(repr=False)

    @property
    def feasible(self) -> bool:
        return all(violation.cause != "forbidden" for violation in self.violations)

    @property
    def complete(self) -> bool:
        return all(violation.cause == "forbidden" for violation in self.violations)

    @property
    def fair(self) -> bool:
        """Whether every pair holds, whatever the tolerance."""
        return not self.num_unfair_pairs

    @property
    def within_tolerance(self) -> bool:
        return self.gap <= self.tolerance

    @cached_property
    def caveat(self) -> str | None:
        """A sentence, if the assignment passes only because its values had to be rounded."""
        return self._evidence.caveat(self.tolerance) if self.within_tolerance else None

    def pair(self, driver: int, other: int) -> Pair:
        """The claim of the driver at one position against the driver at another."""
        return self._evidence.pair(driver, other)

    def unfair_pairs(self, *, limit: int | None = None) -> list[Pair]:
        """The claims that fail, worst first."""
        return self._evidence.worst_pairs(limit) if self.num_unfair_pairs else []

    def rivals(self) -> tuple[int | None, ...]:
        """By driver, the other whose `reduced` is greatest; None if they have no claim."""
        return self._evidence.rivals()

    def margins(self, drivers: Sequence[int]) -> Floats:
        """`own` − `reduced` for each pair of these drivers; NaN where there is no claim."""
        return self._evidence.margins(drivers)

    def __bool__(self) -> bool:
        return self.within_tolerance and not self.violations

    def __str__(self) -> str:
        verdict = self._verdict() + (f" {self.caveat}" if self.caveat else "")
        if self.violations:
            verdict += f" Invalid in {counted(len(self.violations), 'way')}: {self.violations[0]}"
        return verdict

    def _verdict(self) -> str:
        notion, problem = notion_title(self.notion), self._evidence.problem
        if self.serves_nothing:
            return "Nothing is served, so there is no work to share."
        if self.fair:
            return f"Fair ({notion}): {_PROMISES[self.notion]}."
        gap, allowed = problem.show_profit(self.gap), problem.show_profit(self.tolerance)
        gap += " for the largest share" if len(set(problem.shares)) > 1 else ""
        if self.within_tolerance:
            return f"Within tolerance ({notion}): the gap is {gap}, and up to {allowed} is allowed."
        return (
            f"Not fair ({notion}) in {counted(self.num_unfair_pairs, 'pair')} of drivers. "
            f"The worst: {self.unfair_pairs(limit=1)[0]} The gap is {gap}"
            + (f", past the tolerance of {allowed}." if self.tolerance else ".")
        )
