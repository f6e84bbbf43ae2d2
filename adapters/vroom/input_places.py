"""The places in VROOM's input, and its matrices between them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.vroom.json_fields import LARGEST, Field
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.no_route import mark_no_routes
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import Floats

DEFAULT_PROFILE = "car"
STRAIGHT_LINE_SPEED = 30  # km/h
_SECONDS_IN_HOUR = 3600
_GLOBE = (180, 90)


class Places:
    """Numbers the places that are used, in order of first use.

    A place is a row of the matrices, or where there are none, a pair of coordinates.
    """

    def __init__(self, document: Field, *, on_roads: bool) -> None:
        self.document, self.on_roads = document, on_roads
        self.warnings: list[str] = []
        profiles = document["matrices"]
        self._indexed = bool(document["matrix"] and not profiles) or any(
            profiles[name].members() for name in profiles.members()
        )
        self._number_of: dict[int | tuple[float, float], int] = {}
        self._coordinates: dict[int, tuple[float, float]] = {}
        self._rows: list[tuple[int, Field]] = []
        self._uses: Counter[int] = Counter()
        self._with_tasks: set[int] = set()

    def add(self, item: Field, key: str) -> tuple[int, dict[str, Any]]:
        """The number of a "location", "start" or "end", and how the output names it."""
        coordinates, index = item[key], item[f"{key}_index"]
        if self._indexed and not index:
            raise index.error("is missing; with matrices, every place needs its row in them")
        if index and not self._indexed:
            raise index.error('is given, but there are no "matrices" for it to point into')
        names: dict[str, Any] = {}
        if coordinates or not index:
            point = self._point(coordinates)
            names["location"] = list(point)
        if index:
            names["location_index"] = index.whole()
        known = len(self._number_of)
        number = self._number_of.setdefault(index.whole() if index else point, known)
        if index and number == known:
            self._rows.append((index.whole(), index))
        if coordinates:
            self._coordinates.setdefault(number, point)
        self._uses[number] += 1
        if key == "location":
            self._with_tasks.add(number)
        return number, names

    def matrix(self, profile: str, kind: str) -> Field:
        """The "durations", "distances" or "costs" of a profile."""
        if not self.document["matrices"] and (profile, kind) == (DEFAULT_PROFILE, "durations"):
            return self.document["matrix"]
        return self.document["matrices"][profile][kind]

    def distance_unit(self, profiles: Sequence[str]) -> str:
        """Metres; kilometres for straight lines; "s" where only travel times are known."""
        if self.on_roads:
            return "m"
        if not self._indexed:
            return "km"
        return "m" if any(self.matrix(profile, "distances") for profile in profiles) else "s"

    def travel(self, profile: str, unit: str) -> Travel:
        """A profile's map, but for what roads will add."""
        durations, distances, _ = fields = [
            self.matrix(profile, kind) for kind in ("durations", "distances", "costs")
        ]
        if distances and not durations:
            raise durations.error("is missing; VROOM takes distances only beside it")
        if self._indexed and not self.on_roads:
            for needed in (durations, distances) if unit == "m" else (durations,):
                if not needed:
                    raise needed.error("is missing; add it, or use --roads")
        seconds, metres, prices = (self._legs(field) if field else None for field in fields)
        points = self._points()
        on_globe = points is not None and (np.abs(points) <= _GLOBE).all()
        if points is None and metres is None and unit != "s":
            raise distances.error("is missing, and --roads needs the coordinates of every place")
        return Travel(
            coordinates=points,
            metric="great_circle" if on_globe else "euclidean",
            distances=seconds if unit == "s" else metres,
            durations=seconds,
            costs=prices,
            pace=_SECONDS_IN_HOUR / STRAIGHT_LINE_SPEED,
        )

    def _point(self, field: Field) -> tuple[float, float]:
        lon, lat = (part.number() for part in field.pair("[longitude, latitude]"))
        if (self.on_roads or not self._indexed) and (abs(lon) > _GLOBE[0] or abs(lat) > _GLOBE[1]):
            raise field.unexpected("[longitude, latitude] in degrees, in that order")
        return lon, lat

    def _points(self) -> Floats | None:
        if len(self._coordinates) < len(self._number_of):
            return None
        return np.array([self._coordinates[number] for number in range(len(self._number_of))])

    def _legs(self, field: Field) -> Floats:
        """The matrix, cut down to the places that are used."""
        size = field.count()
        size_limits.require_within(size, size_limits.MAX_MATRIX_LOCATIONS, f"rows in {field.path}")
        for row, index in self._rows:
            if row >= size:
                raise index.error(f"is {row}, but {field.path} has {size} rows, counted from 0")
        used = [row for row, _ in self._rows]
        legs = np.array([_row(line, size) for line in field.entries()])[np.ix_(used, used)]
        for place in np.flatnonzero(legs.diagonal() > 0).tolist():
            if self._uses[place] > 1 and place in self._with_tasks:
                row = used[place]
                raise Field(field.value[row][row], f"{field.path}[{row}][{row}]").unexpected(
                    "0: travel between two visits to one place is not supported; use service"
                )
        legs, warning = mark_no_routes(legs, field.path)
        self.warnings += [warning] if warning else []
        return legs


def _row(line: Field, size: int) -> Floats:
    """NaN for null, NaN and infinity, which say that there is no route."""
    if line.count() != size:
        raise line.error(f"has {line.count()} entries, but the matrix has {size} rows")
    cells = line.value.tolist() if isinstance(line.value, np.ndarray) else line.value
    if set(map(type, cells)) == {int} and min(cells) >= 0 and max(cells) <= LARGEST:
        return np.array(cells, dtype=np.float64)
    return np.array([np.nan if _is_gap(cell.value) else cell.whole() for cell in line.entries()])


def _is_gap(value: object) -> bool:
    return value is None or (isinstance(value, float) and not value < np.inf)
