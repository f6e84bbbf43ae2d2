"""Pay curves: monotone functions of the summed values of a bundle."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import Number, plain, to_fraction

_NUMBER = r"(\d{1,18}(?:\.\d{1,18})?)"
_CAP = re.compile(rf"cap {_NUMBER}")
_BONUS = re.compile(rf"bonus {_NUMBER} at {_NUMBER}")
_RATE = re.compile(rf"rate {_NUMBER}(?: from {_NUMBER})?")


class Piece(NamedTuple):
    """From a total of `start` on, pay is `pay` + `rate` × the rest."""

    start: Fraction
    pay: Fraction
    rate: Fraction


@dataclass(frozen=True, init=False, repr=False)
class PayCurve:
    """What a driver earns for a total of request values.

    Parameters
    ----------
    rates
        `{total: rate}`: each unit beyond this total pays this rate. The rate starts at 1.
    bonuses
        `{total: bonus}`: reaching this total pays this bonus, once.
    cap
        The most that the driver earns.

    Examples
    --------
    >>> curve = PayCurve(rates={100: 1.5}, bonuses={120: 10}, cap=200)
    >>> [int(curve(total)) for total in (80, 110, 120, 500)]
    [80, 115, 140, 200]
    """

    _pieces: tuple[Piece, ...]
    _cap: Fraction | None

    def __init__(
        self,
        *,
        rates: Mapping[float, Number] | None = None,
        bonuses: Mapping[float, Number] | None = None,
        cap: Number | None = None,
    ) -> None:
        rate_from, bonus_at = _exact_tiers(rates, "rate"), _exact_tiers(bonuses, "bonus")
        if Fraction(0) in bonus_at:
            raise InputError("a bonus needs a total above 0: an empty bundle earns nothing")
        pieces = [Piece(Fraction(0), Fraction(0), rate_from.pop(Fraction(0), Fraction(1)))]
        for start in sorted({*rate_from, *bonus_at}):
            last = pieces[-1]
            pay = last.pay + last.rate * (start - last.start) + bonus_at.get(start, 0)
            pieces.append(Piece(start, pay, rate_from.get(start, last.rate)))
        object.__setattr__(self, "_pieces", tuple(pieces))
        object.__setattr__(self, "_cap", None if cap is None else to_fraction(cap, "the cap"))

    def __call__(self, total: Number) -> Fraction:
        exact = to_fraction(total, "the total")
        piece = next(piece for piece in reversed(self._pieces) if piece.start <= exact)
        pay = piece.pay + piece.rate * (exact - piece.start)
        return pay if self._cap is None else min(pay, self._cap)

    def __str__(self) -> str:
        """The curve as `--pay` takes it."""
        clauses = [f"rate {plain(self._pieces[0].rate)}"]
        for last, piece in zip(self._pieces, self._pieces[1:], strict=False):
            if piece.rate != last.rate:
                clauses.append(f"rate {plain(piece.rate)} from {plain(piece.start)}")
            if bonus := piece.pay - last.pay - last.rate * (piece.start - last.start):
                clauses.append(f"bonus {plain(bonus)} at {plain(piece.start)}")
        if self._cap is not None:
            clauses.append(f"cap {plain(self._cap)}")
        return ", ".join(clauses)

    def __repr__(self) -> str:
        return f"<PayCurve {self}>"


def pieces_of(curve: PayCurve) -> tuple[tuple[Piece, ...], Fraction | None]:
    """A curve's pieces and its cap, for the search to compile."""
    return curve._pieces, curve._cap


def parse_curve(text: str) -> PayCurve:
    """Read clauses such as "rate 1.5 from 100, bonus 10 at 120, cap 200"."""
    tiers: dict[str, dict[Fraction, Fraction]] = {"rate": {}, "bonus": {}, "cap": {}}
    for written in text.split(","):
        clause = " ".join(written.lower().split())
        match = _CAP.fullmatch(clause) or _BONUS.fullmatch(clause) or _RATE.fullmatch(clause)
        if not match:
            raise InputError(
                f'pay "{text}": cannot read "{written.strip()}"; '
                'expected "cap N", "bonus N at TOTAL" or "rate N from TOTAL"'
            )
        amount, total = (Fraction(number or 0) for number in (*match.groups(), None)[:2])
        tier = tiers[clause.split()[0]]
        if tier.setdefault(total, amount) != amount:
            raise InputError(f'pay "{text}": "{written.strip()}" contradicts an earlier clause')
    rates, bonuses = ({plain(at): n for at, n in tiers[kind].items()} for kind in ("rate", "bonus"))
    return PayCurve(rates=rates, bonuses=bonuses, cap=tiers["cap"].get(Fraction(0)))


def _exact_tiers(tiers: Mapping[float, Number] | None, what: str) -> dict[Fraction, Fraction]:
    if not isinstance(tiers, Mapping | None):
        raise InputError(f"a curve takes a mapping from each total to its {what}, not {tiers!r}")
    return {
        to_fraction(total, f"the total of a {what}"): to_fraction(amount, f"the {what} at {total}")
        for total, amount in (tiers or {}).items()
    }
