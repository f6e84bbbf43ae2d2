"""Clock times, time windows and lengths of time, all as minutes."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

from fair_assign_plugin.adapters.sheets.sheet import Row
from fair_assign_plugin.adapters.sheets.table import Table
from fair_assign_plugin.adapters.sheets.titles import MINUTES_PER
from fair_assign_plugin.adapters.sheets.written_numbers import CellError
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError

_DATE = r"\d{4}-\d\d-\d\d|\d{1,4}[./]\d\d?[./]\d{1,4}"
_CLOCK = re.compile(
    rf"(?:(?P<date>{_DATE})[t ] *)?(?P<hours>\d\d?)"
    r"(?:(?:[:h]|\.(?=\d\d ?(?:[ap]|uhr)))(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d)(?:\.0+)?)?"
    r"|(?= ?(?:[ap]|h|uhr))) ?(?:(?P<half>[ap])\.? ?m\.?|h|uhr)?"
)
_RANGE = re.compile(r" ?(?:[-–—]|\bto\b) ?")
_HOURS_AND_MINUTES = re.compile(r"(\d{1,3})(?::| ?h ?)([0-5]?\d)(?::([0-5]\d)| ?m| ?min)?")
_WITH_UNIT = re.compile(r"([\d.,]+) ?([a-z]*)\.?")
_BARE_MOMENT = re.compile(r"(?!0\d{3}$)[\d.,]+")  # 0830 is not 830 minutes
_ONE_PM_FOR_BOTH = re.compile(r"[1-9]\d?:\d\d-.*p\.? ?m\.?")  # 1:00-3:00 PM
_HOURS_A_DAY = 24
_NOON = 12 * 60


class _Bare(NamedTuple):
    """A time that came with no unit."""

    table: Table
    row: Row
    field: str
    amount: float


class Times:
    """Reads the times of both sheets, which must agree on what a bare number means.

    `clock` becomes true once a time is known to be in minutes and not in the map's own unit.
    """

    def __init__(self, *, clock: bool) -> None:
        self.clock = clock
        self._date: str | None = None
        self._any_clock_time = False
        self._bare_moments: list[_Bare] = []
        self._bare_limits: list[_Bare] = []

    def window(self, table: Table, row: Row) -> tuple[float, float]:
        """A row's earliest and latest time, from two columns or from one such as 08:00-12:00."""

        def moment(field: str, text: str) -> float:
            return self._moment(table, row, field, text)

        def both(text: str) -> tuple[float, float]:
            ends = _RANGE.split(" ".join(text.lower().split()))
            if len(ends) != 2:
                raise CellError("expected one window, such as 08:00-12:00")
            opens = moment("window", ends[0] or "0")
            closes = moment("window", ends[1]) if ends[1] else math.inf
            shares_pm = _ONE_PM_FOR_BOTH.fullmatch("-".join(ends)) and opens + _NOON < closes
            return opens + _NOON if shares_pm else opens, closes

        opens, closes = table.optional(row, "window", both, (0.0, math.inf))
        opens = max(opens, table.optional(row, "earliest", lambda t: moment("earliest", t), 0.0))
        closes = min(closes, table.optional(row, "latest", lambda t: moment("latest", t), math.inf))
        if closes < opens:
            field = "latest" if table.text(row, "latest") else "window"
            raise table.error(
                row, field, "the end lies before the start; for 02:00 on the next day write 26:00"
            )
        return opens, closes

    def duration(self, table: Table, row: Row, field: str, default: float) -> float:
        """A length of time: 90, 90 min, 1.5 h or 1:30."""

        def parse(written: str) -> float:
            text = " ".join(written.lower().split())
            if match := _HOURS_AND_MINUTES.fullmatch(text):
                self.clock = True
                return _minutes(*match.groups())
            match = _WITH_UNIT.fullmatch(text)
            number, unit = match.groups() if match else (text, "")
            unit = unit or table.columns[field].unit
            if unit and unit not in MINUTES_PER:
                raise CellError("expected minutes, or a length of time such as 1:30 or 1.5 h")
            amount = Fraction(table.numbers.amount(number))
            if unit:
                self.clock = True
            elif field == "max_duration":
                self._bare_limits.append(_Bare(table, row, field, float(amount)))
            return float(amount * MINUTES_PER.get(unit, 1))

        return table.optional(row, field, parse, default)

    def require_clear(self) -> None:
        """Refuse bare numbers that are more likely hours than minutes, and warn of the others."""
        if self._bare_moments and (self._any_clock_time or self._like_hours(self._bare_moments)):
            raise _unclear(self._bare_moments, "write a clock time such as 08:30")
        if self._bare_limits and self._like_hours(self._bare_limits):
            raise _unclear(self._bare_limits, 'add "(h)" or "(min)" to the header')
        if self._bare_moments and self.clock:
            table, row, field, amount = self._bare_moments[0]
            hours, minutes = divmod(round(amount), 60)
            table.sheet.warn(
                row,
                f"bare times are read as minutes since midnight, so {amount:g} under "
                f"{table.title(field)} is {hours:02d}:{minutes:02d}; clock times need a colon",
            )

    def _like_hours(self, bare: list[_Bare]) -> bool:
        return self.clock and all(amount <= _HOURS_A_DAY for *_, amount in bare)

    def _moment(self, table: Table, row: Row, field: str, text: str) -> float:
        if match := _CLOCK.fullmatch(" ".join(text.lower().split())):
            return self._clock_time(match)
        if not _BARE_MOMENT.fullmatch(text):
            raise CellError("expected a clock time such as 08:30 or 2:15 PM")
        amount, unit = Fraction(table.numbers.amount(text)), table.columns[field].unit
        if unit in MINUTES_PER:
            self.clock = True
        elif amount:
            self._bare_moments.append(_Bare(table, row, field, float(amount)))
        return float(amount * MINUTES_PER.get(unit, 1))

    def _clock_time(self, match: re.Match[str]) -> float:
        self.clock = self._any_clock_time = True
        self._date = self._date or match["date"]
        if match["date"] not in (None, self._date):
            raise CellError(f"other times are on {quoted(str(self._date))}; plan one day at a time")
        hours = int(match["hours"])
        if hours > (12 if match["half"] else 2 * _HOURS_A_DAY):
            raise CellError("there is no such hour")
        if match["half"]:
            hours = hours % 12 + (12 if match["half"] == "p" else 0)
        return _minutes(str(hours), match["minutes"], match["seconds"])


def _minutes(hours: str, minutes: str | None, seconds: str | None) -> float:
    return 60 * int(hours) + int(minutes or 0) + int(seconds or 0) / 60


def _unclear(bare: list[_Bare], fix: str) -> InputError:
    table, row, field, _ = bare[0]
    return table.error(row, field, f"a bare number could be hours or minutes; {fix}")
