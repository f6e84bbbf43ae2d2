"""Turns the rows of the sheet of drivers into drivers."""

import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from fair_assign_plugin.adapters.sheets.contents.break_columns import Breaks
from fair_assign_plugin.adapters.sheets.contents.loads import Loads
from fair_assign_plugin.adapters.sheets.contents.places import Place, Places
from fair_assign_plugin.adapters.sheets.contents.times import Times
from fair_assign_plugin.adapters.sheets.contents.windows import ANY_TIME, Windows
from fair_assign_plugin.adapters.sheets.saved.sheet import Row
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.vocabulary import KILOMETRES_PER
from fair_assign_plugin.adapters.sheets.tables.written_numbers import CellError, without_unit
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Driver, Window
from fair_assign_plugin.model.numbers import Number, plain


class DriverRows:
    """`drivers`, and in `row_of` the position of each one's row.

    `kilometres` says that the map's distances are those.
    """

    def __init__(
        self,
        fleet: Table,
        requests: Table,
        places: Places,
        loads: Loads,
        times: Times,
        windows: Windows,
        *,
        kilometres: bool,
    ) -> None:
        self._fleet, self._requests, self._places = fleet, requests, places
        self._loads, self._times, self._windows = loads, times, windows
        self._in_kilometres = kilometres
        self.breaks = Breaks(fleet, times, windows)
        self._location_of: dict[Place | None, int | None] = {None: None}
        self._location_of |= {place: location for location, place in enumerate(places.bases)}
        self.by_contract = "contract" in fleet and "share" not in fleet
        self._full_time = max(map(self._contract, fleet.rows)) if self.by_contract else Fraction(0)
        counts = [int(fleet.count(row, "count", 1)) for row in fleet.rows]
        size_limits.require_within(
            sum(counts), size_limits.MAX_DRIVERS, f"drivers in {fleet.sheet.name}"
        )
        self.row_of = [at for at, count in enumerate(counts) for _ in range(count)]
        self.drivers = tuple(
            driver if count == 1 else replace(driver, id=f"{driver.id} {number}")
            for driver, count in zip(
                map(self._driver, range(len(counts)), fleet.ids()), counts, strict=True
            )
            for number in range(1, count + 1)
        )

    def warn(self) -> None:
        """Say how empty cells were read, and what of a depot is not used."""
        requests, fleet, places = self._requests, self._fleet, self._places
        for field in fleet.fields("share|unit_cost"):
            fleet.warn_of_empty(fleet.rows, field, "1")
        if self.by_contract:
            fleet.warn_of_empty(fleet.rows, "contract", "full time")
        used = {place.row for place in places.bases}
        for position in sorted(places.depots):
            row = requests.rows[position]
            if position not in used:
                message = 'no driver starts or ends at this depot, or has it under "loads at"'
                requests.sheet.warn(row, message)
            elif self._times.duration(requests, row, "service", 0):
                requests.sheet.warn(row, "the service time of a depot is not counted")

    def _driver(self, at: int, name: str) -> Driver:
        table, places, times = self._fleet, self._places, self._times
        row, start, depot, end = (
            table.rows[at],
            places.starts[at],
            places.loads[at],
            places.ends[at],
        )
        earliest, latest = self._shift(row, start, depot, end)
        if hourly := table.optional(row, "time_cost", table.numbers.amount, Decimal(0)):
            times.clock = True
        fields: dict[str, Any] = {
            "capacity": self._loads.capacity(row),
            "fixed_cost": table.number(row, "fixed_cost", 0),
            "unit_cost": table.number(row, "unit_cost", 1) / self._kilometres("unit_cost"),
            "time_cost": Fraction(hourly) / 60 if hourly else 0,
            "max_duration": times.duration(table, row, "max_duration", math.inf),
            "max_driving": times.duration(table, row, "max_driving", math.inf),
            "max_distance": table.optional(row, "max_distance", self._range, math.inf),
            "max_stops": table.count(row, "max_stops", math.inf),
            "breaks": self.breaks.of(row, (earliest, latest)),
            "profile": table.optional(row, "profile", str.casefold, ""),
            "speed_factor": plain(
                table.optional(
                    row, "speed_factor", partial(self._ratio, "speed_factor"), Decimal(1)
                )
            ),
            "share": self._share(row),
        }
        try:
            return Driver(
                id=name,
                name=table.name(row),
                start=self._location_of[start],
                depot=self._location_of[depot],
                end=self._location_of[end],
                earliest=earliest,
                latest=latest,
                details=table.details(row),
                **fields,
            )
        except InputError as error:
            raise table.sheet.error(row, str(error)) from None

    def _shift(
        self, row: Row, start: Place | None, depot: Place | None, end: Place | None
    ) -> Window:
        """The shift, within the hours of the depots where it starts, loads and ends."""
        earliest, latest = self._windows.shift(row)
        earliest = max(earliest, *(self._opening_hours(at)[0] for at in (start, depot)))
        latest = min(latest, *(self._opening_hours(at)[1] for at in (depot, end)))
        if latest < earliest:
            problem = "this shift lies outside the hours of the driver's depot"
            raise self._fleet.sheet.error(row, problem)
        return earliest, latest

    def _opening_hours(self, place: Place | None) -> Window:
        if place is None or place.row is None or place.row not in self._places.depots:
            return ANY_TIME
        row = self._requests.rows[place.row]
        hours = self._windows.of_stop(self._requests, row)
        if len(hours) > 1:
            raise self._requests.sheet.error(row, "a depot has one window")
        return hours[0]

    def _range(self, text: str) -> float:
        number, unit = without_unit(text)
        if unit and unit not in KILOMETRES_PER:
            raise CellError("expected a number of km or miles")
        return plain(self._fleet.numbers.amount(number)) * self._kilometres("max_distance", unit)

    def _kilometres(self, field: str, unit: str = "") -> float:
        """The length of a cell's or title's unit, where the map is known to be in kilometres."""
        column = self._fleet.columns.get(field)
        unit = unit or (column.unit if column else "")
        if unit not in KILOMETRES_PER:
            return 1
        if self._in_kilometres:
            return float(KILOMETRES_PER[unit])
        sheet, title = self._fleet.sheet, self._fleet.title(field)
        sheet.warn(sheet.header, f"the distances name no unit, and are taken in that of {title}")
        return 1

    def _share(self, row: Row) -> Number:
        if self.by_contract:
            return self._contract(row) / self._full_time if self._contract(row) else 1
        return self._fleet.optional(row, "share", partial(self._ratio, "share"), Decimal(1))

    def _contract(self, row: Row) -> Fraction:
        """The hours of a week, or 0 for an empty cell."""
        fleet = self._fleet

        def parse(text: str) -> Fraction:
            hours, _, minutes = text.partition(":") if ":" in text else (text, "", "")
            amount = Fraction(fleet.numbers.amount(without_unit(hours)[0]))
            if not amount:
                raise CellError(
                    f"a share of the work needs hours above 0; {fleet.way_out('contract')}"
                )
            return amount + Fraction(fleet.numbers.amount(minutes[:2] or "0")) / 60

        return fleet.optional(row, "contract", parse, Fraction(0))

    def _ratio(self, field: str, text: str) -> Decimal:
        percent = text.endswith("%") or self._fleet.columns[field].unit == "percent"
        ratio = self._fleet.numbers.amount(text[:-1].strip() if text.endswith("%") else text)
        if not ratio:
            name = field.replace("_", " ")
            raise CellError(f"a {name} must be above 0; leave the driver out instead")
        return ratio / 100 if percent else ratio
