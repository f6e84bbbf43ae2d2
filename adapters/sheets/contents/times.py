"""Reads the moments and lengths of time of both sheets, all as minutes."""

import datetime as dt
import re
import statistics
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from fair_assign_plugin.adapters.sheets.contents.dates import Calendar
from fair_assign_plugin.adapters.sheets.saved.sheet import Row
from fair_assign_plugin.adapters.sheets.tables.column_names import option
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.vocabulary import MINUTES_PER
from fair_assign_plugin.adapters.sheets.tables.written_numbers import CellError, without_unit
from fair_assign_plugin.adapters.sheets.tables.written_times import (
    BARE,
    DAY,
    ClockTime,
    as_clock,
    bare_style,
    clock_time,
    split_windows,
    styled_minutes,
)
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError

MOMENTS = r"((\w+_)?(earliest|latest|window)|release|(lunch|break)_(from|to|whole))(#\d)?"
_HOURS_AND_MINUTES = re.compile(r"(\d{1,3})(?::| ?h ?)([0-5]?\d)(?::([0-5]\d)| ?m| ?min)?")
_TIMESTAMP = re.compile(r"([12]\d{9})(\d{3})?(\.0+)?")  # seconds or milliseconds since 1970
_LIMITS = ("max_duration", "max_driving")
_HOURS_A_DAY = 24
_LONG_SERVICE, _IMPOSSIBLE_SERVICE = 180, 600  # minutes, at a typical stop


class _Bare(NamedTuple):
    """A time that came with no unit."""

    table: Table
    row: Row
    field: str
    amount: float

    def naming(self, unit: str) -> str:
        """The option that gives this column a unit."""
        title = self.table.columns[self.field].title
        known = self.table.vocabulary.meaning(f"{title} ({unit})")
        return option(title, f"{title if known else self.field.replace('_', ' ')} ({unit})")


class Times:
    """Both sheets must agree on what a bare number means, and on the time zone.

    `clock` becomes true once a time is known to be in minutes and not in the map's own unit.
    """

    def __init__(self, tables: list[Table], *, clock: bool, timezone: str | None) -> None:
        self._zone: dt.tzinfo | None = None if timezone is None else _named_zone(timezone)
        self._named_zone = timezone is not None
        self._clock_time = cache(clock_time)
        texts = {text: None for table in tables for text in _moment_texts(table)}
        written = [text for text in texts if not BARE.fullmatch(text)]
        self.calendar = Calendar((cell for table in tables for cell in table.cells("date")), texts)
        self._any_clock_time = any(map(_is_clock_time, written))
        self.clock = clock or self._any_clock_time
        self.style = bare_style(filter(BARE.fullmatch, texts), clock=self.clock)
        self._zoned: _Bare | None = None
        self._any_local_time = self._any_seconds = False
        self._bare_moments: list[_Bare] = []
        self._bare_limits: list[_Bare] = []
        self._bare_services: list[_Bare] = []

    def moment(self, table: Table, row: Row, field: str, text: str) -> ClockTime:
        """One moment of a cell, on the clock of the day's zone."""
        unit = table.columns[field].unit
        time = self._clock_time(text) or self._timestamp(text)
        if time is None and unit not in MINUTES_PER:
            minutes = styled_minutes(text, "hhmm" if unit == "hhmm" else self.style)
            time = None if minutes is None else ClockTime(minutes)
        if time is not None:
            self.clock = True
            return self._local(time, _Bare(table, row, field, time.minutes))
        if not BARE.fullmatch(text) or re.fullmatch(r"0\d{3}", text):
            raise CellError("expected a clock time such as 08:30 or 2:15 PM")
        amount = Fraction(table.numbers.amount(text))
        if unit in MINUTES_PER:
            self.clock = True
            self._any_seconds |= MINUTES_PER[unit] < 1
        elif amount:
            self._bare_moments.append(_Bare(table, row, field, float(amount)))
        return ClockTime(float(amount * MINUTES_PER.get(unit, 1)))

    def duration(self, table: Table, row: Row, field: str, default: float) -> float:
        """A cell with a length of time."""
        return table.optional(
            row, field, lambda text: self.length(table, row, field, text), default
        )

    def length(self, table: Table, row: Row, field: str, text: str) -> float:
        """A length of time: 90, 90 min, 1.5 h or 1:30."""
        if match := _HOURS_AND_MINUTES.fullmatch(" ".join(text.lower().split())):
            self.clock = True
            return 60 * int(match[1]) + int(match[2]) + int(match[3] or 0) / 60
        number, unit = without_unit(text)
        unit = unit or table.columns[field].unit
        if unit and unit not in MINUTES_PER:
            raise CellError("expected minutes, or a length of time such as 1:30 or 1.5 h")
        amount = Fraction(table.numbers.amount(number))
        if unit:
            self.clock = True
        elif amount:
            bare = self._bare_limits if field in _LIMITS else self._bare_services
            bare.append(_Bare(table, row, field, float(amount)))
        return float(amount * MINUTES_PER.get(unit, 1))

    def require_clear(self) -> None:
        """Refuse bare numbers that are more likely hours or seconds, and warn of the others."""
        if self._zoned and self._any_local_time and not self._named_zone:
            table, row, field, minutes = self._zoned
            table.warn(
                row,
                field,
                f"{table.title(field)} is in UTC, and is read as {as_clock(minutes)} beside times "
                "with no zone; if the clocks there differ, name the zone, as in "
                "--timezone Europe/Berlin",
            )
        if not self.clock:
            return
        for bare in (*self._bare_moments, *self._bare_limits):
            if bare.amount > 2 * DAY:
                reason = "as minutes that is over two days, so it looks like seconds; name the unit"
                raise _refusal([bare, *self._bare_moments], reason, "s")
        unclear = "a bare number could be hours or minutes"
        if self._bare_moments and (self._any_clock_time or _like_hours(self._bare_moments)):
            fix = "write a clock time such as 08:30, or name the unit (h, min or hhmm)"
            raise _refusal(self._bare_moments, f"{unclear}; {fix}", "h")
        if self._bare_limits and _like_hours(self._bare_limits):
            fix = 'add "(h)" or "(min)" to the header, or name the unit'
            raise _refusal(self._bare_limits, f"{unclear}; {fix}", "h")
        self._check_services()
        for table, row, field, amount in self._bare_moments[:1]:
            table.warn(
                row,
                field,
                f"bare times are read as minutes since midnight, so {amount:g} under "
                f"{table.title(field)} is {as_clock(amount)}; clock times need a colon",
            )

    def _check_services(self) -> None:
        if not self._bare_services:
            return
        typical = statistics.median_low(bare.amount for bare in self._bare_services)
        bare = next(bare for bare in self._bare_services if bare.amount == typical)
        if self._any_seconds or typical >= _IMPOSSIBLE_SERVICE:
            raise _refusal([bare], "that could be seconds or minutes; name the unit", "s")
        if typical >= _LONG_SERVICE:
            message = f"{typical:g} is read as minutes; for seconds add {bare.naming('s')}"
            bare.table.warn(bare.row, bare.field, message)

    def _timestamp(self, text: str) -> ClockTime | None:
        if not (match := _TIMESTAMP.fullmatch(text)) or not (self.clock or self._named_zone):
            return None
        if not self._named_zone:
            raise CellError(
                "that is a Unix timestamp, not minutes; name the place's time zone, "
                "as in --timezone Europe/London"
            )
        moment = dt.datetime.fromtimestamp(int(match[1]), dt.UTC)
        return ClockTime(_minutes(moment), moment.date(), 0)

    def _local(self, time: ClockTime, cell: _Bare) -> ClockTime:
        """With no zone named, the clock is that of the first time that has one."""
        if time.offset is None:
            self._any_local_time = True
            return time
        zone = dt.timezone(dt.timedelta(minutes=time.offset))
        if self._zone is None:
            self._zone, self._zoned = zone, None if time.offset else cell
        if zone == self._zone:
            return time
        day = self.calendar.day(time.date) if time.date else None
        if not isinstance(day, dt.date) or not 1 < day.year < 9999:
            raise CellError("a time in another zone needs its date, as in 2025-03-04T08:30Z")
        moment = dt.datetime.combine(day, dt.time(), zone) + dt.timedelta(minutes=time.minutes)
        moment = moment.astimezone(self._zone)
        return ClockTime(_minutes(moment), moment.date())


def _refusal(cells: list[_Bare], reason: str, unit: str) -> InputError:
    """An error about the first cell, with the option for the column of each."""
    columns = {(bare.table, bare.field): bare for bare in cells}
    options = " ".join(dict.fromkeys(bare.naming(unit) for bare in columns.values()))
    return cells[0].table.error(cells[0].row, cells[0].field, f"{reason}, as in {options}")


def _moment_texts(table: Table) -> Iterator[str]:
    """Every moment that is written with no unit in its title."""
    for field in table.fields(MOMENTS):
        if table.columns[field].unit in (*MINUTES_PER, "hhmm"):
            continue
        for cell in dict.fromkeys(table.cells(field)):
            if "window" not in field and "whole" not in field:
                yield cell
                continue
            try:
                yield from filter(None, (end for ends in split_windows(cell) for end in ends))
            except CellError:
                continue  # refused later, with its place


def _is_clock_time(text: str) -> bool:
    try:
        return clock_time(text) is not None
    except CellError:
        return True


def _like_hours(bare: list[_Bare]) -> bool:
    return all(amount <= _HOURS_A_DAY for *_, amount in bare)


def _minutes(moment: dt.datetime) -> float:
    return 60 * moment.hour + moment.minute + moment.second / 60


def _named_zone(name: str) -> dt.tzinfo:
    try:
        return dt.UTC if name == "UTC" else ZoneInfo(name)
    except (KeyError, ValueError, OSError, TypeError) as error:
        raise InputError(
            f"unknown time zone {quoted(str(name))}; expected a name such as Europe/London"
        ) from error
