"""A driver's breaks: "12:00-12:30", a start and a length, or a window and a length."""

import math
import re
from functools import partial

from fair_assign_plugin.adapters.sheets.contents.times import Times
from fair_assign_plugin.adapters.sheets.contents.windows import Windows
from fair_assign_plugin.adapters.sheets.saved.sheet import Row
from fair_assign_plugin.adapters.sheets.tables.column_fields import ANSWERS
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.vocabulary import MINUTES_PER
from fair_assign_plugin.adapters.sheets.tables.written_numbers import CellError
from fair_assign_plugin.adapters.sheets.tables.written_times import DAY, NOON, ClockTime
from fair_assign_plugin.model.given.fleet import Break, Window

_FIELD = re.compile(r"(lunch|break)_(\w+)(#\d)?")
_LENGTH = re.compile(r"[\d.,]+ ?(?:min\w*|m|h|hrs?|hours?)?|0?[0-2]:\d\d(?::00)?", re.IGNORECASE)
_LENGTH_FIRST = re.compile(
    r"([\d.,]+ ?(?:min\w*|h|hrs?|hours?)),? (?:between |in |within |at |from )?(\d.+)",
    re.IGNORECASE,
)
_UNSET = ClockTime(math.nan)


class Breaks:
    """Reads the fleet's columns of breaks. `placed` is true once one had a length but no time."""

    def __init__(self, fleet: Table, times: Times, windows: Windows) -> None:
        self._fleet, self._times, self._windows = fleet, times, windows
        self.placed = False
        self._groups: dict[str, dict[str, str]] = {}
        for field in fleet.fields(_FIELD.pattern):
            name, part, number = _FIELD.split(field)[1:4]
            label = f"{name.capitalize()} {(number or '')[1:]}".strip()
            self._groups.setdefault(label, {})[part] = field

    def of(self, row: Row, shift: Window) -> tuple[Break, ...]:
        """A driver's breaks, in the order of the day."""
        found = [
            Break(length, (window,), label)
            for label, fields in self._groups.items()
            for length, window in self._read(row, fields, shift)
        ]
        return tuple(sorted(found, key=lambda rest: rest.windows))

    def _read(self, row: Row, fields: dict[str, str], shift: Window) -> list[tuple[float, Window]]:
        """Each break's length, and the window in which it starts."""
        fleet = self._fleet
        given = {part: field for part, field in fields.items() if self._is_given(row, field)}
        if not given or fleet.text(row, fields.get("length", fields.get("whole", ""))) == "0":
            return []
        blamed = next(iter(given.values()))
        length = self._times.duration(fleet, row, given.get("length", ""), math.nan)
        spans: list[Window] = []
        for field in (given[part] for part in ("whole", "window") if part in given):
            own, listed = fleet.required(row, field, partial(self._cell, row, field))
            length, spans = length if math.isnan(own) else own, spans + listed
        first, last, earliest, latest = (
            self._windows.moment(fleet, row, given.get(part, ""), _UNSET).minutes
            for part in ("from", "to", "earliest", "latest")
        )
        if not math.isnan(first):
            spans.append((first, first if math.isnan(last) else last))
        elif not math.isnan(last):
            spans.append((shift[0], last))
        bounded = "earliest" in given or "latest" in given
        if math.isnan(length) and (bounded or "window" in given or any(a == b for a, b in spans)):
            raise fleet.error(row, blamed, 'add its length, in a column such as "Lunch (min)"')
        if bounded:
            opens = shift[0] if math.isnan(earliest) else earliest
            window = self._in_shift((opens, math.inf if math.isnan(latest) else latest), shift)
            spans = [(window[0], window[1] + length)]
        elif not spans:
            spans = [self._mid_shift(row, blamed, shift, length)]
        return [self._within(row, blamed, self._in_shift(span, shift), length) for span in spans]

    def _is_given(self, row: Row, field: str) -> bool:
        fleet = self._fleet
        return fleet.says(row, field) and ANSWERS.get(fleet.text(row, field).casefold(), True)

    def _cell(self, row: Row, field: str, text: str) -> tuple[float, list[Window]]:
        """A length, or windows, or both: "30 min between 12:00-14:00"."""
        fleet, length = self._fleet, math.nan
        styled = self._times.style != "minutes" and re.fullmatch(r"\d{4}|\d\d?\.\d\d", text)
        if _LENGTH.fullmatch(text) and (fleet.columns[field].unit in MINUTES_PER or not styled):
            return self._times.length(fleet, row, field, text), []
        if match := _LENGTH_FIRST.fullmatch(text):
            length = self._times.length(fleet, row, field, match[1])
            text = match[2].replace(" and ", "-")
        try:
            spans = self._windows.spans_in(fleet, row, field, text)
        except CellError:
            try:
                start = self._times.moment(fleet, row, field, text).minutes
            except CellError:
                raise CellError("expected a break such as 12:00-12:30, or its length") from None
            return length, [(start, start)]
        return length, [(span.opens.minutes, span.closes.minutes) for span in spans]

    def _mid_shift(self, row: Row, field: str, shift: Window, length: float) -> Window:
        """A break that may fall at any time would be taken before work, and be no break."""
        opens, closes = shift
        if closes == math.inf or not opens:
            reason = 'say when, as in "12:00-12:30", or give the shift a start and an end'
            raise self._fleet.error(row, field, reason)
        self.placed = True
        third = round((closes - opens) / 3)
        return opens + third, max(closes - third, opens + third + length)

    def _in_shift(self, span: Window, shift: Window) -> Window:
        opens, closes = span
        if closes < opens:
            closes += DAY if shift[1] > DAY else NOON if closes + NOON > opens else 0  # 12:30-1:00
        return self._windows.tonight((opens, closes), shift)

    def _within(self, row: Row, field: str, span: Window, length: float) -> tuple[float, Window]:
        """A break fills its span, or lies inside it, or starts in one that is too short for it."""
        opens, closes = span
        if closes < opens or (math.isnan(length) and closes == math.inf):
            raise self._fleet.error(row, field, "expected a break such as 12:00-12:30")
        if math.isnan(length):
            return closes - opens, (opens, opens)
        return length, (opens, closes - length if closes - length >= opens else closes)
