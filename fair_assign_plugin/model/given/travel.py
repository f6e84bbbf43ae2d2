"""The map: how far apart locations are, and how long the way takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.distance_formulas import METRICS, ROUNDINGS, Rounding, length
from fair_assign_plugin.model.numbers import Bools, Floats, frozen, to_fraction

_MATRICES = ("distances", "durations", "costs")


@dataclass(frozen=True, kw_only=True, eq=False)
class Travel:
    """Distances from a matrix, or else from coordinates with no matrix ever built.

    Parameters
    ----------
    coordinates
        A row per location: x, y and perhaps z. Beside a matrix they only serve pictures.
        `great_circle` takes longitude, latitude in degrees and gives kilometres;
        `geo` takes TSPLIB's latitude, longitude in degrees.minutes.
    distances, durations
        Square matrices, from row to column. The diagonal is ignored. Infinity in any matrix
        means that no route leads that way.
    pace
        Time per unit of distance, where there is no matrix of durations.
    costs
        A matrix of what each leg costs, in place of the driver's unit cost times its distance.
    profiles
        By name, the maps of the kinds of vehicle that travel differently, on the same locations.
    shapes
        Takes locations in driving order and a profile's name, and gives the longitudes and
        latitudes of points along the streets.
    """

    coordinates: Floats | None = None
    metric: str = "euclidean"
    rounding: Rounding = ROUNDINGS["none"]
    distances: Floats | None = None
    durations: Floats | None = None
    pace: float = 1.0
    costs: Floats | None = None
    profiles: Mapping[str, "Travel"] = field(default_factory=dict)
    shapes: Callable[[Sequence[int], str], Floats] | None = None

    def __post_init__(self) -> None:
        if self.metric not in METRICS:
            raise InputError(f"unknown metric {self.metric!r}; choose from {', '.join(METRICS)}")
        to_fraction(self.pace, "the pace")
        if self.coordinates is not None:
            object.__setattr__(self, "coordinates", _checked_coordinates(self.coordinates))
            if self.metric == "great_circle":
                _require_on_globe(self.coordinates)
        elif self.distances is None:
            raise InputError("a map needs coordinates or a distance matrix")
        for name in _MATRICES:
            if (matrix := getattr(self, name)) is not None:
                object.__setattr__(self, name, _checked_matrix(matrix, name))
        tables = (self.coordinates, self.distances, self.durations, self.costs)
        sizes = sorted({len(table) for table in tables if table is not None})
        if len(sizes) > 1:
            raise InputError(f"coordinates and matrices differ in their locations: {sizes}")
        for name, profile in self.profiles.items():
            if profile.size != self.size:
                raise InputError(
                    f"profile {name} has {profile.size} locations, but the map has {self.size}"
                )

    def profile(self, name: str) -> "Travel":
        """The map of one kind of vehicle; this one for the empty name."""
        if name and name not in self.profiles:
            known = ", ".join(self.profiles) or "none"
            raise InputError(f"the map has no profile {name}; its profiles are: {known}")
        return self.profiles[name] if name else self

    @property
    def size(self) -> int:
        """The number of locations."""
        return len(self.points if self.distances is None else self.distances)

    @cached_property
    def points(self) -> Floats:
        """The locations in three dimensions, as `distance_formulas.length` takes them."""
        if self.coordinates is None:
            return np.zeros((0, 3))
        if self.metric == "geo":
            degrees = np.trunc(self.coordinates)
            # TSPLIB's published costs depend on its six-decimal pi.
            radians = 3.141592 * (degrees + 5 * (self.coordinates - degrees) / 3) / 180
            return _on_unit_sphere(radians[:, 1], radians[:, 0])
        if self.metric == "great_circle":
            radians = np.radians(self.coordinates)
            return _on_unit_sphere(radians[:, 0], radians[:, 1])
        return np.pad(self.coordinates, ((0, 0), (0, 3 - self.coordinates.shape[1])))

    @cached_property
    def impossible(self) -> Bools | None:
        """By origin and target, whether there is no route; None if there always is one."""
        matrices = (getattr(self, name) for name in _MATRICES)
        gaps = [np.isinf(m) for m in matrices if m is not None and m.max(initial=0) == np.inf]
        return frozen(np.logical_or.reduce(gaps)) if gaps else None

    @cached_property
    def longest(self) -> tuple[float, float, float]:
        """Upper bounds, before rounding, on the distance, duration and cost of a possible leg."""
        if self.distances is not None:
            distance = self._largest(self.distances)
        else:
            spans = np.ptp(self.points, axis=0) if self.size else np.zeros(3)
            with np.errstate(over="ignore"):
                distance = float(length(METRICS[self.metric], *spans))
        duration = distance * self.pace if self.durations is None else self._largest(self.durations)
        return distance, duration, 0 if self.costs is None else self._largest(self.costs)

    @property
    def longest_leg(self) -> float:
        """One upper bound on the distance, duration and cost of any possible leg."""
        distance, duration, cost = self.longest
        distance += 1  # rounding may go up
        return max(distance, distance * self.pace if self.durations is None else duration, cost)

    def _largest(self, matrix: Floats) -> float:
        possible = True if self.impossible is None else ~self.impossible
        return float(matrix.max(where=possible, initial=0))


def _on_unit_sphere(longitude: Floats, latitude: Floats) -> Floats:
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def as_floats(table: ArrayLike, name: str, copy: bool = True) -> Floats:
    """Rows of numbers as an array, with NaN for None."""
    try:
        return np.array(table, dtype=np.float64, copy=copy or None)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be rows of numbers, all of one length") from error


def _checked_coordinates(table: ArrayLike) -> Floats:
    coordinates = as_floats(table, "coordinates")
    if coordinates.ndim != 2 or coordinates.shape[1] not in (2, 3):
        raise InputError("coordinates need a row of two or three numbers per location")
    size_limits.require_within(len(coordinates), size_limits.MAX_LOCATIONS, "locations")
    if len(wrong := np.argwhere(~np.isfinite(coordinates))):
        raise InputError(f"the coordinates of location {wrong[0][0]} are not finite")
    return frozen(coordinates)


def _require_on_globe(coordinates: Floats) -> None:
    for column, (name, limit) in enumerate((("longitude", 180), ("latitude", 90))):
        if len(wrong := np.flatnonzero(np.abs(coordinates[:, column]) > limit)):
            swapped = (np.abs(coordinates[:, :2]) <= (90, 180)).all()
            raise InputError(
                f"the {name} of location {wrong[0]} is {coordinates[wrong[0], column]:g}, outside "
                f"-{limit} to {limit}; great_circle takes longitude, latitude in degrees"
                + (", and these look swapped" if swapped else "")
            )


def _checked_matrix(table: ArrayLike, name: str) -> Floats:
    matrix = as_floats(table, name)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"{name} must be a square matrix, not of shape {matrix.shape}")
    size_limits.require_within(
        len(matrix), size_limits.MAX_MATRIX_LOCATIONS, "locations in a matrix"
    )
    np.fill_diagonal(matrix, 0)
    if not matrix.min(initial=0) >= 0:
        row, column = np.argwhere(~(matrix >= 0))[0]
        raise InputError(
            f"{name}[{row}][{column}] is {matrix[row, column]}; "
            "expected a number, 0 or more, or inf for no route"
        )
    return frozen(matrix)
