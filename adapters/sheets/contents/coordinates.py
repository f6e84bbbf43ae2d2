"""Reads points, from two columns or from one cell, and checks that they are believable."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.adapters.sheets.contents.times import MOMENTS
from fair_assign_plugin.adapters.sheets.saved.sheet import Row
from fair_assign_plugin.adapters.sheets.tables.column_fields import CLOCK_LIKE
from fair_assign_plugin.adapters.sheets.tables.column_names import option
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.vocabulary import KILOMETRES_PER, MINUTES_PER
from fair_assign_plugin.adapters.sheets.tables.written_numbers import CellError, readings
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.model.numbers import Floats, show

Point = tuple[float, float]

_PLANE, _GLOBE, _IN_ONE_CELL = ("x", "y"), ("lon", "lat"), ("lat_lon", "lon_lat")
_ANGLE = re.compile(r"(.*?) ?°? ?([NSEW]?)", re.DOTALL)
_PLAIN_ANGLE = re.compile(r"-?\d{1,3}\.\d+", re.ASCII)
_SAMPLE = 500  # rows
_EARTH_RADIUS = 6371.0088
_FAR_KM, _FAR_TIMES = 200, 20  # a point is far if it is past both: the second in typical distances
_FARTHEST_KM = 1000  # between the middle of the stops and that of the drivers
_REGION_DEGREES = 3


class Located(NamedTuple):
    """A point, with the row that gave it and what messages call it."""

    point: Point
    table: Table
    row: Row
    name: str


class Coordinates:
    """The points of both sheets, which must all be of one kind."""

    def __init__(self, requests: Table, fleet: Table, *, matrix: bool, speed: bool) -> None:
        self._requests, self._fleet = requests, fleet
        self._prefixes = [(requests, ""), (requests, "pickup_")]
        self._prefixes += [(fleet, ""), (fleet, "end_"), (fleet, "depot_")]
        if not matrix:
            self._require_map()
            self._look_for_degrees(speed=speed)
        self.geographic = any(field in requests.columns for field in (*_GLOBE, *_IN_ONE_CELL))
        self.axes = _GLOBE if self.geographic else _PLANE
        self._check_axes()

    def point(self, table: Table, row: Row, prefix: str = "") -> Point | None:
        """Longitude and latitude, or x and y."""
        across, up = prefix + self.axes[0], prefix + self.axes[1]
        if table.says(row, across) or table.says(row, up):
            if not self.geographic:
                read = table.numbers.signed
                return float(table.required(row, across, read)), float(
                    table.required(row, up, read)
                )
            point = table.required(row, across, _LONGITUDE), table.required(row, up, _LATITUDE)
        else:
            fields = (prefix + both for both in _IN_ONE_CELL if table.says(row, prefix + both))
            if not self.geographic or (field := next(fields, None)) is None:
                return None
            point = table.required(row, field, partial(pair, longitude_first=field.endswith("lat")))
        if point == (0, 0):
            table.sheet.warn(row, "0, 0 lies in the sea; was the address not found?")
        return point

    def field(self, table: Table, prefix: str = "") -> str:
        """A column of coordinates, for a message."""
        return next(prefix + f for f in (*self.axes, *_IN_ONE_CELL) if prefix + f in table.columns)

    def check_spread(self, stops: Sequence[Located], bases: Sequence[Located]) -> None:
        """Refuse a sheet whose axes are swapped, and warn of points far from all the others."""
        stops, bases = ([at for at in some if at.point != (0, 0)] for some in (stops, bases))
        if not (stops and bases):
            return
        centre, home = (np.median([at.point for at in some], axis=0) for some in (stops, bases))
        apart = float(kilometres_between(centre, home))
        if apart > 2 * _FAR_KM and kilometres_between(centre[::-1], home) < min(
            apart / 10, _FAR_KM
        ):
            raise self._requests.sheet.error(
                self._requests.sheet.header,
                f"the stops lie {show(apart, 0)} km from the drivers, so latitude and longitude "
                f"look swapped on one sheet; if on this one, add {self._swap()}",
            )
        if apart > _FARTHEST_KM:
            message = f"the stops lie {show(apart, 0)} km from the drivers; check the coordinates"
            self._requests.sheet.warn(self._requests.sheet.header, message)
            return
        everything = [*stops, *bases]
        points = np.array([at.point for at in everything]).reshape(-1, 2)
        if len(points) < 3:
            return
        centre = np.median(points, axis=0)
        away = kilometres_between(points, centre)
        far = np.flatnonzero(away > max(_FAR_KM, _FAR_TIMES * float(np.median(away))))
        if len(far) > max(len(points) // 10, len(bases), 3):
            return  # a second town
        for at in far[:5].tolist():
            point, table, row, name = everything[at]
            swapped = kilometres_between(np.array(point[::-1]), centre) < away[at] / 10
            hint = "its latitude and longitude look swapped" if swapped else "check its coordinates"
            distance = f"{show(away[at], 0)} km"
            table.sheet.warn(row, f"{quoted(name)} lies {distance} from the other places; {hint}")

    def _swap(self) -> str:
        columns = self._requests.columns
        other = {"lat": "lon", "lon": "lat", "lat_lon": "lon lat", "lon_lat": "lat lon"}
        return " ".join(
            option(f"requests.{columns[field].title}", meaning)
            for field, meaning in other.items()
            if field in columns
        )

    def _require_map(self) -> None:
        requests = self._requests
        if not any(field in requests.columns for field in (*_PLANE, *_GLOBE, *_IN_ONE_CELL)):
            raise requests.sheet.error(
                requests.sheet.header,
                'no columns "lat" and "lon", or "x" and "y"; add them, name yours as in '
                '--column "TITLE=lat", or give distances with --matrix '
                "(addresses are not looked up)",
            )

    def _look_for_degrees(self, *, speed: bool) -> None:
        """Read x and y as degrees if they look so, and kilometres or minutes depend on them."""
        requests = self._requests
        if requests.fields("lat|lon|lat_lon|lon_lat") or len(requests.fields("x|y")) < 2:
            return
        columns = [requests.columns[axis] for axis in _PLANE]
        if any(column.named or column.unit not in ("", "deg") for column in columns):
            return
        if not _like_degrees(*map(self._sample, _PLANE)):
            return
        titles = " and ".join(quoted(column.title) for column in columns)
        if not (speed or any(map(_has_real_units, (requests, self._fleet)))):
            naming = " ".join(
                option(c.title, axis) for c, axis in zip(columns, _GLOBE, strict=True)
            )
            message = (
                f"{titles} look like degrees, but are read as a plane; if they are, add {naming}"
            )
            requests.sheet.warn(requests.sheet.header, message)
            return
        for table, prefix in self._prefixes:
            for flat, round_ in zip(_PLANE, _GLOBE, strict=True):
                if prefix + flat in table.columns and prefix + round_ not in table.columns:
                    table.columns[prefix + round_] = table.columns.pop(prefix + flat)
        requests.sheet.warn(
            requests.sheet.header,
            f"{titles} look like degrees, and are read as longitude and latitude; "
            f"if they are kilometres, add {option(columns[0].title, 'x')}",
        )

    def _sample(self, axis: str) -> Floats:
        """Some of both sheets' numbers on one axis."""
        cells = (
            table.text(row, prefix + axis)
            for table, prefix in self._prefixes
            for row in table.rows[:_SAMPLE]
        )
        found = filter(None, map(readings, filter(None, cells)))
        return np.array([min(numbers.values(), key=abs) for numbers in found], dtype=float)

    def _check_axes(self) -> None:
        """Each point needs both of its columns."""
        other = _PLANE if self.geographic else (*_GLOBE, *_IN_ONE_CELL)
        for table, prefix in self._prefixes:
            sheet = table.sheet
            given = [prefix + axis for axis in self.axes if prefix + axis in table.columns]
            stray = [table.title(prefix + axis) for axis in other if prefix + axis in table]
            if len(given) == 1:
                partner = next(axis for axis in self.axes if prefix + axis not in given)
                problem = f'{table.title(given[0])} needs a column "{prefix}{partner}" beside it'
                raise sheet.error(sheet.header, problem)
            if stray and not given:
                kind = "latitude and longitude" if self.geographic else "x and y"
                problem = f"{stray[0]} is not a coordinate that the requests have"
                raise sheet.error(sheet.header, f"{problem}; give {kind} on both sheets")
            if stray:
                sheet.warn(sheet.header, f"not used, as there are two maps: {', '.join(stray)}")


def pair(text: str, *, longitude_first: bool = False) -> Point:
    """Longitude and latitude from one text, such as "53.82, -1.55"."""
    parts = split_pair(text)
    if parts is None:
        raise CellError("expected a latitude and a longitude, such as 53.82, -1.55")
    latitude, longitude = parts[::-1] if longitude_first else parts
    return _LONGITUDE(longitude), _LATITUDE(latitude)


def split_pair(text: str) -> tuple[str, str] | None:
    """The two numbers of a text, whose commas may be decimal marks too."""
    text = text.strip("()[] ")[:100]
    for separator in (r"[;/]", r", ", r",", r" +(?=[-+\d])"):
        parts = [part.strip() for part in re.split(separator, text)]
        if len(parts) == 2 and all(readings(part.rstrip("°NSEW ")) for part in parts):
            return parts[0], parts[1]
    return None


def _like_degrees(xs: Floats, ys: Floats) -> bool:
    """Within the globe's range, not whole, and huddled far from the origin."""
    if len(xs) < 2 or not len(ys) or np.abs(xs).max() > 180 or np.abs(ys).max() > 90:
        return False
    both, span = np.concatenate([xs, ys]), max(np.ptp(xs), np.ptp(ys))
    fine = np.mean(np.abs(both * 10 - np.rint(both * 10)) > 1e-9) >= 0.5
    return bool(fine and span < _REGION_DEGREES and np.abs(both).max() > 10 * span)


def _has_real_units(table: Table) -> bool:
    units = (column.unit for column in table.columns.values())
    times = (cell for field in table.fields(MOMENTS) for cell in table.cells(field))
    return any(unit in KILOMETRES_PER or unit in MINUTES_PER for unit in units) or any(
        map(CLOCK_LIKE.search, times)
    )


def kilometres_between(points: Floats, other: Floats) -> Floats:
    """Great-circle distances, between longitudes and latitudes."""
    (lon, lat), (other_lon, other_lat) = np.radians(points).T, np.radians(other).T
    across = np.cos(lat) * np.cos(other_lat) * np.sin((lon - other_lon) / 2) ** 2
    haversine = np.clip(np.sin((lat - other_lat) / 2) ** 2 + across, 0, 1)
    return np.asarray(2 * _EARTH_RADIUS * np.arcsin(np.sqrt(haversine)))


def _degrees(limit: int, hemispheres: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        if _PLAIN_ANGLE.fullmatch(text) and abs(float(text)) <= limit:
            return float(text)
        match = _ANGLE.fullmatch(text[:100])
        number, side = match.groups() if match else (text, "")
        angle = min(readings(number).values(), key=abs, default=None)
        if angle is None or abs(angle) > limit or side not in hemispheres:
            swapped = angle is not None and abs(angle) <= 180
            hint = "; are latitude and longitude swapped?" if swapped else ""
            raise CellError(f"expected decimal degrees from -{limit} to {limit}{hint}")
        return float(-abs(angle) if side == hemispheres[1] else angle)

    return parse


_LONGITUDE, _LATITUDE = _degrees(180, "EW"), _degrees(90, "NS")
