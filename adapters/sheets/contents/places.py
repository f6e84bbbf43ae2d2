"""Where stops are, and where drivers start, load and end."""

import re
from functools import cached_property
from typing import NamedTuple

from fair_assign_plugin.adapters.sheets.contents.coordinates import (
    Coordinates,
    Located,
    Point,
    pair,
    split_pair,
)
from fair_assign_plugin.adapters.sheets.contents.stop_kinds import DEPOT_KINDS
from fair_assign_plugin.adapters.sheets.saved.sheet import Row
from fair_assign_plugin.adapters.sheets.tables.labels import Labels, lost_zeros
from fair_assign_plugin.adapters.sheets.tables.table import Table, has_amount
from fair_assign_plugin.adapters.sheets.tables.vocabulary import COLLECTION, LOAD, words
from fair_assign_plugin.adapters.sheets.tables.written_numbers import CellError
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError

_DEPOT = re.compile(r"d[eé]p[oô]t", re.IGNORECASE)
_NOWHERE = ("open", "none", "any", "anywhere")


class Place(NamedTuple):
    """A place as a matrix names it and as coordinates give it.

    `row` is its row in the sheet of requests, counted from 0, if it has one.
    """

    label: str
    point: Point | None
    row: int | None = None


class Places:
    """The places of both sheets.

    Attributes
    ----------
    ids, rows
        The id and the place of each row in the sheet of requests, depots included.
    starts, loads, ends
        By row of the fleet. An open start or end is None, and so is loading at the start.
    depots
        The rows that are depots and not requests.
    pickups
        By row, where its shipment is picked up.
    bases
        The distinct starts, loading places and ends.
    locations
        The bases, then a place for each request, so that with one depot the requests are
        numbered from 1 as `.sol` files number them; then the pickups.
    """

    def __init__(
        self,
        requests: Table,
        fleet: Table,
        coordinates: Coordinates,
        pickup_rows: dict[int, Row],
        *,
        matrix: bool,
        depot: str | None,
    ) -> None:
        self._requests, self._fleet, self._matrix = requests, fleet, matrix
        self._coordinates = coordinates
        self._work = requests.fields(f"({LOAD}|{COLLECTION}).*|value")
        self.ids = ids = requests.ids()
        self.rows = [
            Place(requests.text(row, "place") or name, coordinates.point(requests, row), position)
            for position, (name, row) in enumerate(zip(ids, requests.rows, strict=True))
        ]
        self._marked = [at for at, row in enumerate(requests.rows) if self._is_depot(row, ids[at])]
        startless = not fleet.fields(r"(depot_)?(place|x|lat|lat_lon|lon_lat)")
        self._depot = self._only_depot(depot, needed=startless)
        for row in (requests.rows[at] for at in self._marked):
            if self._has_work(row):
                raise requests.sheet.error(row, "a depot cannot have a demand or a value")
        self.starts = [self._start(row) for row in fleet.rows]
        self.ends = [self._end(*both) for both in zip(fleet.rows, self.starts, strict=True)]
        self.loads = self._loading_places(named=depot is not None)
        self.bases = list(dict.fromkeys(filter(None, (*self.starts, *self.ends, *self.loads))))
        self.depots = set(self._marked) | {
            place.row
            for place in self.bases
            if place.row is not None and not self._has_work(requests.rows[place.row])
        }
        shipped = requests.rows if pickup_rows or requests.fields("pickup_.*") else []
        found = ((at, self._pickup(row, pickup_rows)) for at, row in enumerate(shipped))
        self.pickups = {at: place for at, place in found if place and at not in self.depots}
        self.locations = self.bases + [place for place in self.rows if place.row not in self.depots]
        self.locations += self.pickups.values()

    def _is_depot(self, row: Row, name: str) -> bool:
        table = self._requests
        if table.text(row, "kind").casefold() in DEPOT_KINDS:
            return True
        if table.answer(row, "is_depot", default=False) or _DEPOT.fullmatch(name):
            return True
        return bool(_DEPOT.fullmatch(table.text(row, "name"))) and not self._has_work(row)

    def _has_work(self, row: Row) -> bool:
        return any(has_amount(self._requests.text(row, field)) for field in self._work)

    def _only_depot(self, named: str | None, *, needed: bool) -> Place | None:
        """The depot of the option; or the one marked; or, if one is `needed`, a likely row."""
        if named is not None:
            depot = self._named_depot(str(named).strip())
        elif self._marked or not needed:
            return self.rows[self._marked[0]] if len(self._marked) == 1 else None
        else:
            table = self._requests
            likely = [
                place
                for place, name, row in zip(self.rows, self.ids, table.rows, strict=True)
                if {*words(name), *words(table.text(row, "name"))} & {*DEPOT_KINDS}
                and not self._has_work(row)
            ]
            if len(likely) != 1 or self._matrix:
                return None
            depot = likely[0]
        if depot.row is not None and depot.row not in self._marked:
            self._marked.append(depot.row)
        return depot

    def _named_depot(self, name: str) -> Place:
        if (found := self._find(name)) is not None:
            return self.rows[found]
        if parts := split_pair(name):
            try:
                if self._coordinates.geographic:
                    return self._at(pair(name))
                x, y = map(self._requests.numbers.signed, parts)
            except CellError as error:
                raise InputError(f"--depot is {quoted(name)}; {error}") from None
            return self._at((float(x), float(y)))
        if self._matrix:
            return Place(name, None)
        raise InputError(
            f"--depot is {quoted(name)}, but {self._requests.sheet.name} has no row with that id "
            f'or name{lost_zeros(name, self.ids)}; coordinates will do too, as in "53.70,-1.45"'
        )

    def _start(self, row: Row) -> Place | None:
        fleet = self._fleet
        name = fleet.text(row, "place")
        if name.casefold() == "open" and self._find(name) is None:
            return None
        if place := self._given(fleet, row, "") or self._given(fleet, row, "depot_") or self._depot:
            return place
        if self._matrix and not self._marked and "place" not in fleet:
            return Place("depot", None)
        columns = " and ".join(f'"{axis}"' for axis in sorted(self._coordinates.axes))
        raise fleet.sheet.error(
            row,
            f'this driver has no start; give {columns}, or a place\'s id under "start", '
            "or name the depot with --depot",
        )

    def _end(self, row: Row, start: Place | None) -> Place | None:
        fleet = self._fleet
        if fleet.text(row, "end_place").casefold() in _NOWHERE:
            return None
        end = self._given(fleet, row, "end_")
        stays_out = fleet.answer(row, "open", default=False)
        if not stays_out and fleet.answer(row, "returns", default=True):
            return end or start
        if end and stays_out:
            raise fleet.error(row, "open", "an open route has no end place; clear one of the two")
        return end

    def _loading_places(self, *, named: bool) -> list[Place | None]:
        """All load at the depot if the option names it, or if it would otherwise go unused."""
        own = [self._given(self._fleet, row, "depot_") for row in self._fleet.rows]
        used = {place.row for place in (*self.starts, *self.ends) if place}
        common = self._depot if self._depot and (named or self._depot.row not in used) else None
        loads = [place or common for place in own]
        return [None if at == start else at for at, start in zip(loads, self.starts, strict=True)]

    def _pickup(self, row: Row, pickup_rows: dict[int, Row]) -> Place | None:
        table = self._requests
        if (own := pickup_rows.get(row.line)) is None:
            return self._given(table, row, "pickup_")
        point = self._coordinates.point(table, own)
        if point is None and not self._matrix:
            raise table.error(own, self._coordinates.field(table), "every row needs its place")
        return Place(table.text(own, "place") or table.text(own, "id"), point)

    @cached_property
    def _names(self) -> list[Labels]:
        """The rows by id, by name and by place."""
        names = (self._requests.text(row, "name") for row in self._requests.rows)
        return [Labels(self.ids), Labels(names), Labels(place.label for place in self.rows)]

    def _find(self, name: str) -> int | None:
        return next((at for names in self._names if (at := names.find(name)) is not None), None)

    def _given(self, table: Table, row: Row, prefix: str) -> Place | None:
        """The place that a row gives, by name or by coordinates."""
        field = prefix + "place"
        name, point = (
            table.optional(row, field, str, ""),
            self._coordinates.point(table, row, prefix),
        )
        if not name:
            return None if point is None else self._at(point)
        if (found := self._find(name)) is not None:
            return self.rows[found]._replace(point=point or self.rows[found].point)
        if point is None and not self._matrix:
            hint = lost_zeros(name, self.ids)
            reason = f"{self._requests.sheet.name} has no such row{hint}; add one, or coordinates"
            raise table.error(row, field, reason)
        return Place(name, point)

    def _at(self, point: Point) -> Place:
        depots = (self.rows[position] for position in self._marked)
        return next((depot for depot in depots if depot.point == point), Place("", point))

    def labels(self) -> list[str]:
        """What a matrix calls the locations. One start with no name is the depot."""
        if any(not place.label for place in self.pickups.values()):
            sheet = self._requests.sheet
            raise sheet.error(
                sheet.header, 'a matrix needs the id of each place: add a column "pickup place"'
            )
        nameless = sum(not place.label for place in self.locations)
        if nameless > 1 or (nameless and self._marked):
            sheet = self._fleet.sheet
            raise sheet.error(
                sheet.header, 'a matrix needs the id of each place: add a column "start" or "end"'
            )
        return [place.label or "depot" for place in self.locations]

    def points(self) -> list[Point] | None:
        """The coordinates of the locations. Beside a matrix, they may be missing."""
        points = [place.point for place in self.locations if place.point]
        lacking = next((place for place in self.locations if place.point is None), None)
        if lacking is None:
            return points
        table = self._requests
        if self._matrix:
            if points:
                table.sheet.warnings.append(
                    f"{quoted(lacking.label)} has no coordinates, so no map can be drawn"
                )
            return None
        field = self._coordinates.field(table)
        raise table.error(table.rows[lacking.row or 0], field, "every row needs its place")

    def check_spread(self) -> None:
        """Refuse or warn of coordinates that cannot be right."""
        if not self._coordinates.geographic:
            return
        requests, fleet = self._requests, self._fleet
        own = [(at, place) for at, place in enumerate(self.rows) if at not in self.depots]
        stops = [
            Located(place.point, requests, requests.rows[at], self.ids[at])
            for at, place in (*own, *self.pickups.items())
            if place.point
        ]
        bases: dict[Point, Located] = {}
        for row, name, *places in zip(
            fleet.rows, fleet.ids(), self.starts, self.loads, self.ends, strict=True
        ):
            for place in places:
                if place and place.point:
                    called = place.label or ("the depot" if place == self._depot else name)
                    bases.setdefault(place.point, Located(place.point, fleet, row, called))
        self._coordinates.check_spread(stops, list(bases.values()))
