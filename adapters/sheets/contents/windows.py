"""Shifts and time windows, those that run through the night included."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from fair_assign_plugin.adapters.sheets.contents.dates import Day
from fair_assign_plugin.adapters.sheets.contents.times import Times
from fair_assign_plugin.adapters.sheets.saved.sheet import Row
from fair_assign_plugin.adapters.sheets.tables.column_names import NOTE, option
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.written_numbers import CellError
from fair_assign_plugin.adapters.sheets.tables.written_times import (
    DAY,
    NOON,
    ClockTime,
    as_clock,
    clock_time,
    part_of_day,
    split_windows,
)
from fair_assign_plugin.model.given.fleet import Window

ANY_TIME: Window = (0.0, math.inf)
_LONGEST_NIGHT = 16 * 60
_OPEN, _NEVER = ClockTime(0.0), ClockTime(math.inf)


class Span(NamedTuple):
    """A window as written, and the field to blame for it."""

    opens: ClockTime
    closes: ClockTime
    field: str


class Windows:
    """Reads windows. In a plan with a night shift, 02:00 is 26:00."""

    def __init__(self, times: Times, fleet: Table) -> None:
        self._times, self._fleet = times, fleet
        self._suffixes: dict[tuple[Table, str], list[str]] = {}
        self.look_at_shifts()

    def look_at_shifts(self) -> None:
        """Take the shifts from the fleet's present rows."""
        self._shifts = list({self.shift(row) for row in self._fleet.rows}) or [ANY_TIME]
        self._first = min(opens for opens, _ in self._shifts)
        self._last = max(closes for _, closes in self._shifts)

    def shift(self, row: Row) -> Window:
        """A driver's shift. One such as 22:00-06:00 ends on the next day."""
        fleet = self._fleet
        shifts = self._written(fleet, row, "", overnight=True)
        if len(shifts) > 1:
            field = fleet.fields(r"(earliest|latest|window)(#\d)?")[-1]
            raise fleet.error(row, field, "a driver has one shift; write the gap as a break")
        return shifts[0]

    def of_stop(self, table: Table, row: Row, prefix: str = "") -> list[Window]:
        """A stop's windows, from one cell or several. `prefix` is "pickup_" for a pickup's."""
        overnight = self._last > DAY and self._first > 0
        return list(map(self.tonight, self._written(table, row, prefix, overnight=overnight)))

    def tonight(self, window: Window, shift: Window | None = None) -> Window:
        """A window on the morning after, if it has passed when the night's first shift begins."""
        (opens, closes), (first, last) = window, shift or (self._first, self._last)
        if not self._times.clock or not DAY < last < math.inf:
            return window
        passed = closes < first or (closes == math.inf and 0 < opens < NOON <= first)
        if not passed or opens + DAY > last:
            return window
        return opens + DAY if opens else 0, closes + DAY

    def release(self, table: Table, row: Row) -> float:
        """When a request's goods are ready."""
        return self.tonight((self.moment(table, row, "release", _OPEN).minutes, math.inf))[0]

    def day_of(self, table: Table, row: Row) -> Day | None:
        """A row's date. The small hours of a night shift belong to the evening before."""
        dates = self._times.calendar
        if table.says(row, "date"):
            return table.required(row, "date", dates.day)
        for spans in self._spans(table, row, ""):
            for opens, closes, _ in spans:
                if (written := opens.date or closes.date) is not None:
                    day, window = dates.day(written), (opens.minutes, closes.minutes)
                    moved = table is not self._fleet and self.tonight(window) != window
                    if moved and isinstance(day, dt.date) and day > dt.date.min:
                        return day - dt.timedelta(days=1)
                    return day
        return None

    def warn_if_outside_shifts(self, table: Table, row: Row, windows: Sequence[Window]) -> bool:
        """Say so if no shift meets any of these windows."""
        if not self._times.clock or any(map(self._meets_a_shift, windows)):
            return False
        opens, closes = windows[0]
        later = closes < NOON and self._meets_a_shift((opens + NOON, closes + NOON))
        hint = f"; if PM was meant, write {_shown((opens and opens + NOON, closes + NOON))}"
        table.sheet.warn(
            row,
            f"the window {_shown(windows[0])} lies outside every shift "
            f"({_shown((self._first, self._last))}){hint if later else ''}",
        )
        return True

    def moment(self, table: Table, row: Row, field: str, default: ClockTime) -> ClockTime:
        """A cell with one moment. A stop's "AM" or "PM" gives that end of the half day."""

        def read(text: str) -> ClockTime:
            if table is not self._fleet and (ends := part_of_day(text)):
                text = ends[default is _NEVER]
            return self._times.moment(table, row, field, text) if text else default

        return table.optional(row, field, read, default)

    def spans_in(self, table: Table, row: Row, field: str, text: str) -> list[Span]:
        """The windows of one cell, such as "8:00-12:00; 14:00-17:00"."""
        spans = []
        if clock_time(text):
            title, latest = table.columns[field].title, field.replace("window", "latest")
            raise CellError(
                "expected a window, such as 08:00-12:00; if it is a deadline, "
                f"add {option(title, latest)}"
            )
        for first, last in self._ends_in(table, field, text):
            closes = self._times.moment(table, row, field, last) if last else _NEVER
            if closes.half and first.isdigit() and len(first) <= 2:
                first += ":00"  # 1-3 pm
            opens = self._times.moment(table, row, field, first) if first else _OPEN
            shares_pm = closes.half and not opens.half and first[:1] not in ("", "0")
            if shares_pm and opens.minutes + NOON < closes.minutes:
                opens = opens._replace(minutes=opens.minutes + NOON)
            spans.append(Span(opens, closes, field))
        if not spans:
            raise CellError("expected a window, such as 08:00-12:00")
        return spans

    def _ends_in(self, table: Table, field: str, text: str) -> list[tuple[str, str]]:
        """Only a stop may name a part of the day: a shift or a break needs both its ends."""
        if table is self._fleet:
            return split_windows(text)
        try:
            return [ends] if (ends := part_of_day(text)) else split_windows(text)
        except CellError as error:
            without = option(table.columns[field].title, NOTE)
            raise CellError(
                f"{error}, AM or PM; to plan without any time of this column, add {without}"
            ) from error

    def _meets_a_shift(self, window: Window) -> bool:
        return any(window[0] <= closes and opens <= window[1] for opens, closes in self._shifts)

    def _written(self, table: Table, row: Row, prefix: str, *, overnight: bool) -> list[Window]:
        windows: list[Window] = []
        for bounds, *listed in self._spans(table, row, prefix):
            first, last = self._window(table, row, bounds, overnight=overnight)
            within = [self._window(table, row, span, overnight=overnight) for span in listed]
            cut = [(max(first, a), min(last, b)) for a, b in within if a <= last and first <= b]
            if within and not cut:
                raise table.error(row, listed[0].field, "it lies outside the row's other times")
            windows += cut or [(first, last)]
        return windows or [ANY_TIME]

    def _spans(self, table: Table, row: Row, prefix: str) -> Iterator[list[Span]]:
        """For each numbered set of columns: its earliest and latest, then its cell's windows."""
        if (table, prefix) not in self._suffixes:
            fields = table.fields(rf"{prefix}(earliest|latest|window)(#\d)?")
            self._suffixes[table, prefix] = sorted({"".join(f.partition("#")[1:]) for f in fields})
        for suffix in self._suffixes[table, prefix]:
            earliest, latest, both = (prefix + f + suffix for f in ("earliest", "latest", "window"))
            opens = self.moment(table, row, earliest, _OPEN)
            closes = self.moment(table, row, latest, _NEVER)
            listed: list[Span] = table.optional(
                row, both, partial(self.spans_in, table, row, both), []
            )
            if listed or opens is not _OPEN or closes is not _NEVER:
                yield [Span(opens, closes, latest), *listed]

    def _window(self, table: Table, row: Row, span: Span, *, overnight: bool) -> Window:
        opens, closes = span.opens.minutes, span.closes.minutes
        if span.opens.date and span.closes.date and span.opens.date != span.closes.date:
            first, last = map(self._times.calendar.day, (span.opens.date, span.closes.date))
            if isinstance(first, dt.date) and isinstance(last, dt.date):
                closes += DAY * (last - first).days
            if closes - opens > _LONGEST_NIGHT:
                reason = f"it starts on {first}; plan one day at a time"
                raise table.error(row, span.field, reason)
        elif self._times.clock and closes < opens and opens > NOON:
            night = overnight and closes + DAY - opens <= _LONGEST_NIGHT
            closes += DAY if night or closes == 0 else 0
        if closes < opens:
            raise table.error(
                row,
                span.field,
                "the end lies before the start; for 02:00 on the next day write "
                "26:00, and for the afternoon 14:00 or 2 PM",
            )
        return opens, closes


def _shown(window: Window) -> str:
    opens, closes = window
    if closes == math.inf:
        return f"from {as_clock(opens)}"
    return f"{as_clock(opens)}-{as_clock(closes)}" if opens else f"until {as_clock(closes)}"
