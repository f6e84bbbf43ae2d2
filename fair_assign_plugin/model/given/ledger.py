"""Earnings of earlier days. Each entry has its own key, so that none is ever counted twice."""

import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from fair_assign_plugin.errors import InputError

_NEWCOMER = "newcomer "
_EXCUSED = "excused "


def new_key() -> str:
    """A key for a day that has none yet."""
    return uuid.uuid4().hex


def newcomer_key(driver: str) -> str:
    """The key of the credit with which a driver joined."""
    return _NEWCOMER + driver


def excused_key(driver: str, day: str) -> str:
    """The key of the credit for a day that a driver missed."""
    return f"{_EXCUSED}{driver} on {day}"


class DayTerms(NamedTuple):
    """What a day's earnings measure, and that day's shares by driver id."""

    profit: str
    shares: Mapping[str, Fraction]


@dataclass(frozen=True)
class Ledger:
    """`entries[key][driver id as text]` is what that driver earned, or was credited, in that entry.

    An entry is a day, in the order driven, or a credit for joining late or for excused absence.
    A day lists everybody who was in its fleet. `terms` has the days for which they are known.
    """

    entries: Mapping[str, Mapping[str, Fraction]] = field(default_factory=dict)
    terms: Mapping[str, DayTerms] = field(default_factory=dict, compare=False)

    @classmethod
    def merged(cls, named: Iterable[tuple[str, "Ledger"]]) -> "Ledger":
        """Every entry of these ledgers, once. The names are for the error message."""
        named = list(named)
        entries: dict[str, Mapping[str, Fraction]] = {}
        terms: dict[str, DayTerms] = {}
        origin: dict[str, str] = {}
        for name, ledger in named:
            terms = {**ledger.terms, **terms}
            for key, earnings in ledger.entries.items():
                origin.setdefault(key, name)
                if entries.setdefault(key, earnings) != earnings and not _is_credit(key):
                    raise InputError(
                        f"{origin[key]} and {name} hold different plans for the same day; "
                        "carry only the one that was driven"
                    )
        # The longest ledger knows the order of the days best.
        longest_first = sorted((ledger.entries for _, ledger in named), key=len, reverse=True)
        return cls({key: entries[key] for keys in longest_first for key in keys}, terms)

    def plus(
        self, key: str, earnings: Mapping[str, Fraction], terms: DayTerms | None = None
    ) -> "Ledger":
        """This ledger with one more entry."""
        known = self.terms if terms is None else {**self.terms, key: terms}
        return Ledger({**self.entries, key: earnings}, known)

    @property
    def days(self) -> dict[str, Mapping[str, Fraction]]:
        """The entries that are days, earliest first."""
        return {key: amounts for key, amounts in self.entries.items() if not _is_credit(key)}

    def totals(self) -> dict[str, Fraction]:
        """What each driver has earned or been credited so far."""
        return _summed(self.entries.values())

    def earned(self) -> dict[str, Fraction]:
        """What each driver has earned so far, without credits."""
        return _summed(self.days.values())

    def days_missed(self, driver: str) -> list[str]:
        """The days since a driver joined on which they were absent, and not excused."""
        missed: list[str] = []
        for key, amounts in self.entries.items():
            if key == newcomer_key(driver):
                missed.clear()
            elif driver not in amounts and not _is_credit(key):
                missed.append(key)
        return [day for day in missed if excused_key(driver, day) not in self.entries]


def _is_credit(key: str) -> bool:
    return key.startswith((_NEWCOMER, _EXCUSED))


def _summed(entries: Iterable[Mapping[str, Fraction]]) -> dict[str, Fraction]:
    totals: dict[str, Fraction] = {}
    for amounts in entries:
        for driver, amount in amounts.items():
            totals[driver] = totals.get(driver, Fraction(0)) + amount
    return totals
