"""Reads a plan from its CSV file or workbook, as it stands after any editing."""

import dataclasses
import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple

from fair_assign_plugin.adapters.sheets.plan_table import safe_cell
from fair_assign_plugin.adapters.sheets.plans.listed_stops import Listed, listed_stops
from fair_assign_plugin.adapters.sheets.plans.plan_stamp import Stamp
from fair_assign_plugin.adapters.sheets.plans.profit_copy import measure_of
from fair_assign_plugin.adapters.sheets.plans.route_rows import LEFT_OUT
from fair_assign_plugin.adapters.sheets.saved.sheet import tidy
from fair_assign_plugin.adapters.sheets.saved.sheet_files import Source
from fair_assign_plugin.adapters.text import FilePath, quoted
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.ledger import Ledger
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord

_Trips = tuple[tuple[str, ...], ...]

_AUDIT_FIRST = "audit it against that day's requests with --out day.json, and carry that file"


@dataclasses.dataclass(frozen=True, kw_only=True)
class SheetRecord(PlanRecord):
    """`obstacle` says why the plan cannot be carried over, if it cannot."""

    obstacle: str = ""

    def earnings(self) -> Ledger:
        if self.obstacle:
            raise InputError(self.obstacle)
        return super().earnings()


class _Was(NamedTuple):
    """Where a stop was when the plan was written."""

    driver: str
    trip: int
    number: int


def read_plan_sheet(
    path: FilePath, *, decimal: str | None = None, encoding: str | None = None
) -> PlanRecord:
    """The plan that the rows now give, with each changed day's profit measured again.

    A plan's few numbers can be read with either decimal mark, so `decimal` changes nothing.
    """
    del decimal
    source = Source(path, encoding)
    rows, idle, stamp = listed_stops(source)
    if stamp is None:
        days = _unstamped_days(rows, idle)
        return SheetRecord(
            name=source.name,
            drivers=tuple(DriverRecord(name, trips) for name, trips in days.items()),
            obstacle=f"{source.name} records no earnings, as it has no plan_stamp; {_AUDIT_FIRST}",
        )
    days = _Edits(stamp).days(rows)
    profits, obstacle = _profits(stamp, days, rows)
    before = stamp.record
    ids = {str(driver.id): driver.id for driver in before.drivers}
    served = {stop for trips in days.values() for trip in trips for stop in trip}
    changed: dict[str, Any] = {
        "drivers": tuple(
            DriverRecord(ids.get(d, d), trips, profits.get(d)) for d, trips in days.items()
        ),
        "left_out": {name: why for name, why in before.left_out.items() if str(name) not in served},
        "off_duty": tuple(name for name in before.off_duty if not days.get(str(name))),
    }
    kept = {field.name: getattr(before, field.name) for field in dataclasses.fields(before)}
    return SheetRecord(**kept | changed, obstacle=obstacle)


class _Names:
    """Finds an id as a spreadsheet may have left it: in another case, or without its zeros."""

    def __init__(self, names: Iterable[tuple[str, str]]) -> None:
        self._exact: dict[str, str] = {}
        self._loose: dict[str, str | None] = {}
        for text, name in names:
            self._exact.setdefault(text, name)
            for spelling in map(self._loosened, (tidy(text), tidy(safe_cell(text)))):
                self._loose[spelling] = name if self._loose.get(spelling, name) == name else None

    def find(self, text: str) -> str:
        return self._exact.get(text) or self._loose.get(self._loosened(text)) or str(text)

    @staticmethod
    def _loosened(text: str) -> str:
        return " ".join(text.casefold().split()).lstrip("0")


class _Edits:
    """Compares the rows with the stamp, to tell what was changed from what was left as it was."""

    def __init__(self, stamp: Stamp) -> None:
        self._stamp = stamp
        self._ids = [str(driver.id) for driver in stamp.record.drivers]
        self._was: dict[str, _Was] = {}
        for driver in stamp.record.drivers:
            stops = ((trip, stop) for trip, own in enumerate(driver.trips, 1) for stop in own)
            for number, (trip, stop) in enumerate(stops, 1):
                self._was[str(stop)] = _Was(str(driver.id), trip, number)
        self._stops = _Names((name, name) for name in (*self._was, *stamp.unserved))
        self._drivers = _Names([*zip(self._ids, self._ids, strict=True), *stamp.names.items()])

    def days(self, rows: list[Listed]) -> dict[str, _Trips]:
        """By driver, the trips. Rows are driven from top to bottom, unless they were renumbered."""
        here: dict[str, list[Listed]] = {name: [] for name in self._ids}
        handed: dict[str, list[Listed]] = {}
        for row in rows:
            row.stop = self._stops.find(row.stop)
            host = self._host(row)
            row.driver = self._driver(row, host)
            if row.driver:
                here.setdefault(row.driver, [])
                (here if host in (None, row.driver) else handed).setdefault(row.driver, []).append(
                    row
                )
        kept = [row.driver for row in rows if row.driver and self._stays(row)]
        # Sorting a CSV file by some column mixes the drivers' rows, and is no change of plan.
        sorted_for_view = len(list(groupby(kept))) > len(set(kept))
        return {
            name: self._trips(own, handed.get(name, []), by_number=sorted_for_view)
            for name, own in here.items()
        }

    def _host(self, row: Listed) -> str | None:
        """The driver on whose sheet a row stands: "" for those left out, None for no sheet."""
        if row.tab is None or not self._stamp.tabs:
            return None
        if row.tab in self._stamp.tabs or row.tab == LEFT_OUT:
            return self._stamp.tabs.get(row.tab, "")
        return name if (name := self._drivers.find(row.tab)) in self._ids else None

    def _driver(self, row: Listed, host: str | None) -> str:
        """A cell that was changed decides; one that was not yields to the row's sheet."""
        was = self._was[row.stop].driver if row.stop in self._was else ""
        written = self._drivers.find(row.driver) if row.driver else ""
        by_name = self._stamp.names.get(row.driver_name, was)
        if written == was and by_name != was and len(self._stamp.names) == len(self._ids):
            return by_name
        return host if host is not None and written in (was, "") else written

    def _stays(self, row: Listed) -> bool:
        return row.stop in self._was and self._was[row.stop].driver == row.driver

    def _trips(self, own: list[Listed], handed: list[Listed], *, by_number: bool) -> _Trips:
        """`handed` stand on other drivers' sheets. What came from another driver joins a trip."""
        for row in handed:
            row.trip = None
        rows, renumbered = own + handed, set()
        for at, row in enumerate(rows):
            was = self._was.get(row.stop)
            if row.number is not None and (was is None or row.number != was.number):
                renumbered.add(at)
            if was and not self._stays(row):
                row.number = row.number if at in renumbered else None
                row.trip = None if row.trip_written and row.trip == was.trip else row.trip
        if renumbered or by_number:
            numbers = _filled([row.number for row in rows])
            numbers[len(own) :] = [math.inf if r.number is None else r.number for r in handed]
            order = sorted(range(len(rows)), key=lambda at: (numbers[at], at not in renumbered))
            rows = [rows[at] for at in order]
        return _in_trips(rows)


def _filled(numbers: list[float | None]) -> list[float]:
    """Each missing number is that of the row above, or at the top that of the first below."""
    last, filled = next((number for number in numbers if number is not None), 0.0), []
    for number in numbers:
        last = last if number is None else number
        filled.append(last)
    return filled


def _in_trips(rows: list[Listed]) -> _Trips:
    trips: dict[float, list[str]] = {}
    for row, trip in zip(rows, _filled([row.trip for row in rows]), strict=True):
        trips.setdefault(trip, []).append(row.stop)
    return tuple(tuple(trips[trip]) for trip in sorted(trips))


def _unstamped_days(rows: list[Listed], idle: list[str]) -> dict[str, _Trips]:
    """A plan from an earlier version or from elsewhere. Its numbers decide, if they are whole."""
    drivers = {row.driver for row in rows}
    by_driver: dict[str, list[Listed]] = {}
    for row in rows:
        if row.driver and row.tab in drivers and row.tab != row.driver:
            raise InputError(
                f"{row.where}: the row names {quoted(row.driver)}, but stands on another "
                "driver's sheet; make the two agree"
            )
        by_tab = row.tab if row.tab != LEFT_OUT and (drivers == {""} or row.tab in drivers) else ""
        if name := row.driver or by_tab:
            by_driver.setdefault(str(name), []).append(row)
    for own in by_driver.values():
        if len({row.number for row in own} - {None}) == len(own):
            own.sort(key=lambda row: row.number or 0)
    return {name: _in_trips(by_driver.get(name, [])) for name in (*by_driver, *map(str, idle))}


def _profits(
    stamp: Stamp, days: dict[str, _Trips], rows: list[Listed]
) -> tuple[dict[str, Fraction | None], str]:
    """What each driver earns now, or why that cannot be told."""
    name, before = stamp.record.name, stamp.record.drivers
    was = {str(d.id): tuple(tuple(map(str, trip)) for trip in d.trips) for d in before}
    profits = {str(d.id): d.profit for d in before if days[str(d.id)] == was[str(d.id)]}
    if len(profits) == len(days):
        return profits, ""
    known = {*stamp.unserved, *(stop for day in was.values() for trip in day for stop in trip)}
    seen: set[str] = set()
    for row in (row for row in rows if row.driver):
        if row.stop in seen:
            return profits, f"{row.where}: {quoted(row.stop)} is served twice; delete one row"
        if row.stop not in known or row.driver not in was:
            stranger = row.driver if row.stop in known else row.stop
            return profits, f"{row.where}: {quoted(stranger)} was not in the plan; {_AUDIT_FIRST}"
        seen.add(row.stop)
    changed = [(at, str(d.id), d.profit) for at, d in enumerate(before) if str(d.id) not in profits]
    try:
        measure = measure_of(stamp.profits)
        if all(
            math.isclose(measure(at, was[who]), old or 0, rel_tol=1e-4) for at, who, old in changed
        ):
            return profits | {who: measure(at, days[who]) for at, who, _ in changed}, ""
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
        pass  # the stamp has no copy of the profits, or one that this version cannot use
    return profits, f"{name} was edited, and holds too little to measure it again; {_AUDIT_FIRST}"
