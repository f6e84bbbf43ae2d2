"""Keeps one day's rows, where the sheets have dates."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from typing import TypeAlias

from fair_assign_plugin.adapters.sheets.saved.sheet import Row
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.written_numbers import CellError
from fair_assign_plugin.adapters.sheets.tables.written_times import DATE
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError

# A date, or its text where that is not one: "Tue".
Day: TypeAlias = dt.date | str

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WEEKDAY = "|".join(f"{name}|{name[:3]}" for name in _WEEKDAYS)
_MONTH = f"(?:{'|'.join(_MONTHS)})[a-z]*"
_DATE_LIKE = re.compile(
    rf"(?:(?:{_WEEKDAY}),? )?(?P<date>{DATE}|\d\d?(?:st|nd|rd|th)?[- ]{_MONTH}(?:[- ]\d{{2,4}})?|"
    rf"{_MONTH} \d\d?(?:,? \d{{4}})?|20\d\d[01]\d[0-3]\d)(?:[t ](?P<time>\d\d?:\d\d.*))?|{_WEEKDAY}"
)
_MIDNIGHT = re.compile(r"00?:00(:00(\.0+)?)?(z|[-+][\d:]+)?|12:00(:00)? am")


def looks_like_date(text: str) -> bool:
    """Whether a cell is a date or a weekday."""
    return _DATE_LIKE.fullmatch(text.casefold()) is not None


class Calendar:
    """Reads dates. The day comes before the month, unless a date such as 12/21/2026 says no."""

    def __init__(self, dates: Iterable[str], times: Iterable[str]) -> None:
        texts = {*dates, *(text for text in times if re.match(rf"{DATE}|\d{{10}}", text))}
        self.any = bool(texts)
        parts = (re.search(r"\b(\d\d?)[-/](\d\d?)[-/]\d\d", text) for text in texts)
        pairs = [(int(match[1]), int(match[2])) for match in parts if match]
        self._month_first = any(second > 12 for _, second in pairs)

    def day(self, text: str | dt.date) -> Day:
        """The date in a text, or else the text."""
        if isinstance(text, dt.date):
            return text
        text = " ".join(text.casefold().split())
        match = _DATE_LIKE.fullmatch(text)
        if not match or not match["date"]:
            return text[:3] if match else text
        if match["time"] and not _MIDNIGHT.fullmatch(match["time"]):
            raise CellError("expected a date with no time of day")
        written = match["date"]
        numbers = list(map(int, re.findall(r"\d+", written)))
        if month := re.search(_MONTH, written):
            numbers.insert(1, _MONTHS.index(month[0][:3]) + 1)
        elif written.isdigit():
            numbers = [int(written[6:]), int(written[4:6]), int(written[:4])]
        elif numbers[0] > 31:
            numbers.reverse()
        elif "." not in written and self._month_first:
            numbers[:2] = numbers[1::-1]
        try:
            day, month_number, year = numbers
            return dt.date(year + 2000 * (year < 100), month_number, day)
        except ValueError:
            return written


def keep_one_day(
    requests: Table,
    fleet: Table,
    day_of: Callable[[Table, Row], Day | None],
    dates: Calendar,
    wanted: str | dt.date | None,
) -> str | None:
    """Leave out the rows of other days. Rows with no date count on any day.

    Returns what was chosen, in words, if there was a choice.
    """
    days = {
        table: [day_of(table, row) if dates.any else None for row in table.rows]
        for table in (requests, fleet)
    }
    leading = next((table for table in days if any(days[table])), None)
    if leading is None:
        if wanted is not None:
            raise InputError(f"--date is {wanted}, but {requests.sheet.name} has no dates")
        return None
    found = list(dict.fromkeys(filter(None, days[leading])))
    listed = ", ".join(quoted(str(day)) for day in found[:7]) + (", …" if found[7:] else "")
    if wanted is None and len(found) > 1:
        raise leading.sheet.error(
            leading.rows[days[leading].index(found[1])],
            f"there are rows for {len(found)} dates ({listed}); plan one day at a time, "
            f"as with --date {quoted(str(found[0]))}",
        )
    chosen = found[0] if wanted is None else _find(wanted, found, dates)
    if chosen is None:
        raise InputError(f"{leading.sheet.name}: no row is for {wanted}; its dates are {listed}")
    before = len(requests.rows) + len(fleet.rows)
    for table, own in days.items():
        kept = (day is None or _same(day, chosen) for day in own)
        table.keep(row for row, keep in zip(table.rows, kept, strict=True) if keep)
    if not fleet.rows:
        raise InputError(
            f"{fleet.sheet.name}: no driver works on {chosen}, the date of the "
            "requests; plan one day at a time"
        )
    dropped = before - len(requests.rows) - len(fleet.rows)
    return f"{chosen}; rows of other dates left out: {dropped:,}" if dropped else None


def _find(wanted: str | dt.date, found: list[Day], dates: Calendar) -> Day | None:
    try:
        asked = dates.day(wanted.date() if isinstance(wanted, dt.datetime) else wanted)
    except CellError as error:
        raise InputError(f"--date is {quoted(str(wanted))}; {error}") from None
    matches = [day for day in found if _same(day, asked)]
    return matches[0] if len(matches) == 1 else None


def _same(one: Day, other: Day) -> bool:
    """A weekday is the same as any date that falls on it."""
    if isinstance(one, str) != isinstance(other, str):
        one, other = (d if isinstance(d, str) else _WEEKDAYS[d.weekday()][:3] for d in (one, other))
    return one == other
