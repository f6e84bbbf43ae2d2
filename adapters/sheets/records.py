"""Turns the rows of the two sheets into requests and drivers."""

import math
from decimal import Decimal

from fair_assign_plugin.adapters.sheets import matching
from fair_assign_plugin.adapters.sheets.places import Place, Places
from fair_assign_plugin.adapters.sheets.sheet import Row
from fair_assign_plugin.adapters.sheets.table import Table
from fair_assign_plugin.adapters.sheets.times import Times
from fair_assign_plugin.adapters.sheets.titles import KILOMETRES_PER
from fair_assign_plugin.adapters.sheets.written_numbers import CellError
from fair_assign_plugin.model.given.fleet import Driver, Request


class Records:
    """What the two sheets say.

    `clock` says that times are known to be minutes, and `kilometres` that distances are those.
    """

    def __init__(
        self, requests: Table, fleet: Table, places: Places, *, clock: bool, kilometres: bool
    ) -> None:
        self._requests, self._fleet, self._places = requests, fleet, places
        ids, driver_ids, bases = places.ids, fleet.ids(), places.bases
        self._times = Times(clock=clock or places.geographic)
        self._loads = matching.dimensions(requests, fleet)
        self._in_kilometres = kilometres

        self._location_of = {place: location for location, place in enumerate(bases)}
        kept = [position for position in range(len(ids)) if position not in places.depots]
        rows = [requests.rows[position] for position in kept]
        self.requests = tuple(
            self._request(requests.rows[position], ids[position], location)
            for location, position in enumerate(kept, len(bases))
        )
        self.drivers = tuple(map(self._driver, fleet.rows, driver_ids, places.starts, places.ends))
        self.allowed = matching.compatibility(requests, rows, fleet, driver_ids)
        self._warn_of_gaps(rows)
        self._times.require_clear()
        self.clock = self._times.clock

    def _request(self, row: Row, name: str, location: int) -> Request:
        table = self._requests
        earliest, latest = self._times.window(table, row)
        return Request(
            id=name,
            name=table.name(row),
            location=location,
            demand=matching.demand(table, row, self._loads),
            value=self._value(row),
            service=self._times.duration(table, row, "service", 0),
            earliest=earliest,
            latest=latest,
        )

    def _value(self, row: Row) -> Decimal | None:
        table = self._requests
        if table.text(row, "value"):
            return table.required(row, "value", table.numbers.amount)
        return Decimal(0) if "value" in table else None

    def _driver(self, row: Row, name: str, start: Place, end: Place | None) -> Driver:
        table = self._fleet
        earliest, latest = self._times.window(table, row)
        earliest = max(earliest, self._opening_hours(start)[0])
        latest = min(latest, self._opening_hours(end)[1])
        if latest < earliest:
            raise table.sheet.error(row, "this shift lies outside the hours of the driver's depot")
        return Driver(
            id=name,
            name=table.name(row),
            start=self._location_of[start],
            end=None if end is None else self._location_of[end],
            capacity=matching.capacity(table, row, self._loads),
            fixed_cost=table.number(row, "fixed_cost", 0),
            unit_cost=table.number(row, "unit_cost", 1) / self._kilometres("unit_cost"),
            earliest=earliest,
            latest=latest,
            max_duration=self._times.duration(table, row, "max_duration", math.inf),
            max_distance=table.number(row, "max_distance", math.inf)
            * self._kilometres("max_distance"),
            share=table.optional(row, "share", self._share, Decimal(1)),
        )

    def _opening_hours(self, place: Place | None) -> tuple[float, float]:
        if place is None or place.row is None or place.row not in self._places.depots:
            return 0, math.inf
        return self._times.window(self._requests, self._requests.rows[place.row])

    def _kilometres(self, field: str) -> float:
        """The length of the unit in a title, where the map is known to be in kilometres."""
        column = self._fleet.columns.get(field)
        if column is None or column.unit not in KILOMETRES_PER:
            return 1
        if self._in_kilometres:
            return float(KILOMETRES_PER[column.unit])
        sheet, title = self._fleet.sheet, self._fleet.title(field)
        sheet.warn(sheet.header, f"the distances name no unit, and are taken in that of {title}")
        return 1

    def _share(self, text: str) -> Decimal:
        percent = text.endswith("%") or self._fleet.columns["share"].unit == "percent"
        share = self._fleet.numbers.amount(text.removesuffix("%").strip())
        if not share:
            raise CellError("a share must be above 0; leave the driver out instead")
        return share / 100 if percent else share

    def _warn_of_gaps(self, rows: list[Row]) -> None:
        requests, fleet = self._requests, self._fleet
        for field in (*requests.loads, "value"):
            if field in requests:
                requests.warn_of_empty(rows, field, "0")
        for field in ("share", "unit_cost"):
            if field in fleet:
                fleet.warn_of_empty(fleet.rows, field, "1")
        used = {place.row for place in self._location_of}
        for position in sorted(self._places.depots):
            row = requests.rows[position]
            if position not in used:
                requests.sheet.warn(row, "no driver starts or ends at this depot")
            elif self._times.duration(requests, row, "service", 0):
                requests.sheet.warn(row, "the service time of a depot is not counted")
