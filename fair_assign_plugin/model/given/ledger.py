"""Earnings of earlier days. Each entry has its own key, so that none is ever counted twice."""

import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Id

_NEWCOMER = "newcomer "


def new_key() -> str:
    """A key for a day that has none yet."""
    return uuid.uuid4().hex


@dataclass(frozen=True)
class Ledger:
    """`entries[key][driver id as text]` is what that driver earned in that entry."""

    entries: Mapping[str, Mapping[str, Fraction]] = field(default_factory=dict)

    @classmethod
    def merged(cls, named: Iterable[tuple[str, "Ledger"]]) -> "Ledger":
        """Every entry of these ledgers, once. The names are for the error message."""
        entries: dict[str, Mapping[str, Fraction]] = {}
        origin: dict[str, str] = {}
        for name, ledger in named:
            for key, earnings in ledger.entries.items():
                origin.setdefault(key, name)
                if entries.setdefault(key, earnings) != earnings and not key.startswith(_NEWCOMER):
                    raise InputError(
                        f"{origin[key]} and {name} hold different plans for the same day; "
                        "carry only the one that was driven"
                    )
        return cls(entries)

    def plus(self, key: str, earnings: Mapping[str, Fraction]) -> "Ledger":
        """This ledger with one more entry."""
        return Ledger({**self.entries, key: earnings})

    def totals(self) -> dict[str, Fraction]:
        """What each driver has earned so far."""
        totals: dict[str, Fraction] = {}
        for earnings in self.entries.values():
            for driver, amount in earnings.items():
                totals[driver] = totals.get(driver, Fraction(0)) + amount
        return totals

    def welcoming(self, drivers: Sequence[Id], shares: Sequence[Fraction]) -> "Ledger":
        """Credit each newcomer so as to start level with the poorest returning driver."""
        totals = self.totals()
        share_of = dict(zip(map(str, drivers), shares, strict=True))
        levels = [totals[name] / share for name, share in share_of.items() if name in totals]
        if totals and share_of and not levels:
            raise InputError(
                "no driver of the carried plans is in today's fleet; drivers are matched by id"
            )
        credits = {
            _NEWCOMER + name: {name: min(levels) * share}
            for name, share in share_of.items()
            if levels and name not in totals
        }
        return Ledger({**self.entries, **credits})
