"""Where requests are, and where drivers start and end."""

import re
from collections.abc import Callable
from typing import NamedTuple

from fair_assign_plugin.adapters.sheets.grid import Labels, lost_zeros
from fair_assign_plugin.adapters.sheets.sheet import Row
from fair_assign_plugin.adapters.sheets.table import TO_IGNORE, Table, yes_or_no
from fair_assign_plugin.adapters.sheets.written_numbers import CellError, readings
from fair_assign_plugin.adapters.text import quoted

_PLANE, _GLOBE = ("x", "y"), ("lon", "lat")
_ANGLE = re.compile(r"(.*?) ?°? ?([NSEW]?)", re.DOTALL)
_DEPOT = re.compile(r"d[eé]p[oô]t", re.IGNORECASE)
_DEPOT_KINDS = ("depot", "warehouse", "hub", "base")
_DELIVERY_KINDS = ("", "delivery", "request", "stop", "order", "job", "customer", "client")
_PICKUP_KINDS = re.compile(r"pick.?up|collect|backhaul", re.IGNORECASE)
_NO_END = ("open", "none", "any", "anywhere")


class Place(NamedTuple):
    """A place as a matrix names it and as coordinates give it.

    `row` is its row in the sheet of requests, counted from 0, if it has one.
    """

    label: str
    point: tuple[float, float] | None
    row: int | None = None


class Places:
    """The places of both sheets.

    Attributes
    ----------
    ids, rows
        The id and the place of each row in the sheet of requests, depots included.
    starts, ends
        By driver. An open route has no end.
    depots
        The rows that are depots and not requests.
    bases
        The distinct starts and ends.
    locations
        The bases, then a place for each request, so that with one depot the requests are
        numbered from 1 as `.sol` files number them.
    """

    def __init__(self, requests: Table, fleet: Table, *, matrix: bool) -> None:
        self._requests, self._fleet, self._matrix = requests, fleet, matrix
        if not matrix:
            _require_map(requests)
        _check_kinds(requests)
        self.ids = ids = requests.ids()
        self.geographic = any(axis in requests.columns for axis in _GLOBE)
        self._axes = _GLOBE if self.geographic else _PLANE
        self._check_axes()
        self.rows = [
            Place(requests.text(row, "place") or name, self._point(requests, row, ""), position)
            for position, (name, row) in enumerate(zip(ids, requests.rows, strict=True))
        ]
        self._names = [
            Labels(ids),
            Labels(requests.text(row, "name") for row in requests.rows),
            Labels(place.label for place in self.rows),
        ]
        self._marked = [at for at, row in enumerate(requests.rows) if self._is_depot(row, ids[at])]
        for row in (requests.rows[at] for at in self._marked):
            if self._has_work(row):
                raise requests.sheet.error(row, "a depot cannot have a demand or a value")
        self.starts = [self._start(row) for row in fleet.rows]
        self.ends = [self._end(*pair) for pair in zip(fleet.rows, self.starts, strict=True)]
        named = {place.row for place in (*self.starts, *self.ends) if place}
        self.depots = set(self._marked) | {
            at for at in named if at is not None and not self._has_work(requests.rows[at])
        }
        self.bases = list(dict.fromkeys(filter(None, (*self.starts, *self.ends))))
        self.locations = self.bases + [place for place in self.rows if place.row not in self.depots]

    def _check_axes(self) -> None:
        """Each point needs both of its columns, and all points must be of one kind."""
        other = _PLANE if self.geographic else _GLOBE
        for table, prefix in ((self._requests, ""), (self._fleet, ""), (self._fleet, "end_")):
            sheet = table.sheet
            given = [prefix + axis for axis in self._axes if prefix + axis in table.columns]
            stray = [table.title(prefix + axis) for axis in other if prefix + axis in table]
            if len(given) == 1:
                partner = next(axis for axis in self._axes if prefix + axis not in given)
                problem = f'{table.title(given[0])} needs a column "{prefix}{partner}" beside it'
                raise sheet.error(sheet.header, problem)
            if stray and not given:
                kind = "latitude and longitude" if self.geographic else "x and y"
                problem = f"{stray[0]} is not a coordinate that the requests have"
                raise sheet.error(sheet.header, f"{problem}; give {kind} on both sheets")
            if stray:
                sheet.warn(sheet.header, f"not used, as there are two maps: {', '.join(stray)}")

    def _point(self, table: Table, row: Row, prefix: str) -> tuple[float, float] | None:
        across, up = (prefix + axis for axis in self._axes)
        if not (table.text(row, across) or table.text(row, up)):
            return None
        if self.geographic:
            longitude = table.required(row, across, _degrees(180, "EW"))
            latitude = table.required(row, up, _degrees(90, "NS"))
            if longitude == latitude == 0:
                table.sheet.warn(row, "0, 0 lies in the sea; was the address not found?")
            return longitude, latitude
        x, y = (float(table.required(row, axis, table.numbers.signed)) for axis in (across, up))
        return x, y

    def _is_depot(self, row: Row, name: str) -> bool:
        table = self._requests
        if table.text(row, "kind").casefold() in _DEPOT_KINDS:
            return True
        if table.optional(row, "is_depot", yes_or_no, False) or _DEPOT.fullmatch(name):
            return True
        return bool(_DEPOT.fullmatch(table.text(row, "name"))) and not self._has_work(row)

    def _has_work(self, row: Row) -> bool:
        table = self._requests
        cells = (table.text(row, field) for field in (*table.loads, "value"))
        return any(any(readings(cell).values()) for cell in cells)

    def _start(self, row: Row) -> Place:
        if place := self._given(row, ""):
            return place
        if len(self._marked) == 1:
            return self.rows[self._marked[0]]
        if self._matrix and not self._marked and "place" not in self._fleet:
            return Place("depot", None)
        columns = " and ".join(f'"{axis}"' for axis in sorted(self._axes))
        depot = "" if self._marked else ', or add a row with the id "depot" to the requests'
        raise self._fleet.sheet.error(
            row, f'this driver has no start; give {columns}, or a place\'s id under "start"{depot}'
        )

    def _end(self, row: Row, start: Place) -> Place | None:
        fleet = self._fleet
        if fleet.text(row, "end_place").casefold() in _NO_END:
            return None
        end = self._given(row, "end_")
        stays_out = fleet.optional(row, "open", yes_or_no, False)
        if not stays_out and fleet.optional(row, "returns", yes_or_no, True):
            return end or start
        if end and stays_out:
            raise fleet.error(row, "open", "an open route has no end place; clear one of the two")
        return end

    def _given(self, row: Row, prefix: str) -> Place | None:
        """The start or end that a driver's row gives, by name or by coordinates."""
        fleet, field = self._fleet, prefix + "place"
        name, point = fleet.optional(row, field, str, ""), self._point(fleet, row, prefix)
        if not name:
            return None if point is None else self._at(point)
        for names in self._names:
            if (found := names.find(name)) is not None:
                return self.rows[found]._replace(point=point or self.rows[found].point)
        if point is None and not self._matrix:
            hint = lost_zeros(name, self._names[0].ids)
            reason = f"{self._requests.sheet.name} has no such row{hint}; add one, or coordinates"
            raise fleet.error(row, field, reason)
        return Place(name, point)

    def _at(self, point: tuple[float, float]) -> Place:
        depots = (self.rows[position] for position in self._marked)
        return next((depot for depot in depots if depot.point == point), Place("", point))

    def labels(self) -> list[str]:
        """What a matrix calls the locations. One start with no name is the depot."""
        places = self.locations
        nameless = sum(not place.label for place in places)
        if nameless > 1 or (nameless and self._marked):
            sheet = self._fleet.sheet
            raise sheet.error(
                sheet.header, 'a matrix needs the id of each place: add a column "start" or "end"'
            )
        return [place.label or "depot" for place in places]

    def points(self) -> list[tuple[float, float]] | None:
        """The coordinates of the locations. Beside a matrix, they may be missing."""
        places = self.locations
        points = [place.point for place in places if place.point]
        lacking = next((place for place in places if place.point is None), None)
        if lacking is None:
            return points
        table = self._requests
        if self._matrix:
            if points:
                table.sheet.warnings.append(
                    f"{quoted(lacking.label)} has no coordinates, so no map can be drawn"
                )
            return None
        raise table.error(table.rows[lacking.row or 0], self._axes[0], "every row needs its place")


def _check_kinds(requests: Table) -> None:
    """The column that marks depots may say more, which must not pass unseen."""
    known = {*_DEPOT_KINDS, *_DELIVERY_KINDS}
    others = [row for row in requests.rows if requests.text(row, "kind").casefold() not in known]
    for row in others:
        if _PICKUP_KINDS.search(requests.text(row, "kind")):
            reason = f"pickups are not supported; to plan them as deliveries, {TO_IGNORE}"
            raise requests.error(row, "kind", reason)
    for row in others[:1]:
        kind = quoted(requests.text(row, "kind"))
        requests.sheet.warn(row, f"{requests.title('kind')} only marks depots; {kind} is not used")


def _require_map(requests: Table) -> None:
    """Refuse requests with no coordinates, where there is no matrix."""
    if not any(axis in requests.columns for axis in (*_PLANE, *_GLOBE)):
        raise requests.sheet.error(
            requests.sheet.header,
            'no columns "lat" and "lon", or "x" and "y"; add them, or give distances with --matrix '
            "(addresses are not looked up)",
        )


def _degrees(limit: int, hemispheres: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        match = _ANGLE.fullmatch(text)
        number, side = match.groups() if match else (text, "")
        angle = min(readings(number).values(), key=abs, default=None)
        if angle is None or abs(angle) > limit or side not in hemispheres:
            raise CellError(f"expected decimal degrees from -{limit} to {limit}")
        return float(-abs(angle) if side == hemispheres[1] else angle)

    return parse
