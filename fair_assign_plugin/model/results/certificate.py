"""What the checker found, and the evidence for any pair of drivers."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Protocol

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import counted
from fair_assign_plugin.model.results.violation import Violation

NOTIONS = ("feq1", "fef1", "eq1", "ef1")


def require_notion(problem: Problem, notion: str, choices: tuple[str, ...] = NOTIONS) -> None:
    """Refuse a notion that is not on offer, or that promises nothing for this problem."""
    if notion not in choices:
        raise InputError(f"unknown fairness {notion!r}; choose from {', '.join(choices)}")
    if notion in ("fef1", "ef1") and problem.weighted:
        raise InputError(
            f"no guarantee is known for {notion.upper()} with shares or carry-over; "
            f"use {notion.replace('ef', 'eq')}"
        )


@dataclass(frozen=True, kw_only=True)
class Pair:
    """One driver's claim against another. It holds if `own` ≥ `reduced`.

    Attributes
    ----------
    own
        The driver's profit.
    whole, reduced
        The worth of the other's requests that count, with and without `removed`.
    removed
        The request whose removal helps most; None if none of the other's requests count.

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
        """By how much the claim fails; 0 if it holds."""
        return max(self.reduced - self.own, Fraction(0))

    @property
    def holds(self) -> bool:
        return not self.shortfall

    def __str__(self) -> str:
        return self.explanation


class Evidence(Protocol):
    """Works out pairs on demand: a thousand drivers make a million."""

    def pair(self, driver: int, other: int) -> Pair: ...

    def worst_pairs(self, limit: int | None) -> list[Pair]: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class Certificate:
    """The verdict on an assignment. It is true if that is feasible, complete and fair.

    `violations` are the forbidden, repeated and missing requests.
    """

    notion: str
    num_unfair_pairs: int
    violations: tuple[Violation, ...]
    _evidence: Evidence = field(repr=False)

    @property
    def feasible(self) -> bool:
        return all(violation.cause != "forbidden" for violation in self.violations)

    @property
    def complete(self) -> bool:
        return all(violation.cause == "forbidden" for violation in self.violations)

    @property
    def fair(self) -> bool:
        return not self.num_unfair_pairs

    def pair(self, driver: int, other: int) -> Pair:
        """The claim of the driver at one position against the driver at another."""
        return self._evidence.pair(driver, other)

    def unfair_pairs(self, *, limit: int | None = None) -> list[Pair]:
        """The claims that fail, worst first."""
        return self._evidence.worst_pairs(limit) if self.num_unfair_pairs else []

    def __bool__(self) -> bool:
        return self.fair and not self.violations

    def __str__(self) -> str:
        notion = self.notion.upper()
        if self.fair:
            claim = "trails" if "eq" in self.notion else "envies"
            scope = ", counting only requests they could serve" if notion.startswith("F") else ""
            verdict = f"Fair ({notion}): no driver {claim} another by more than one request{scope}."
        else:
            verdict = (
                f"Not fair ({notion}) in {counted(self.num_unfair_pairs, 'pair')} of drivers. "
                f"The worst: {self.unfair_pairs(limit=1)[0]}"
            )
        if self.violations:
            verdict += f" Invalid in {counted(len(self.violations), 'way')}: {self.violations[0]}"
        return verdict
