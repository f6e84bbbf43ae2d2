"""The map: how far apart locations are, and how long the way takes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.distance_formulas import METRICS, ROUNDINGS, Rounding, length
from fair_assign_plugin.model.numbers import Floats, frozen, to_fraction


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
        Square matrices, from row to column. The diagonal is ignored.
    pace
        Time per unit of distance, where there is no matrix of durations.
    """

    coordinates: Floats | None = None
    metric: str = "euclidean"
    rounding: Rounding = ROUNDINGS["none"]
    distances: Floats | None = None
    durations: Floats | None = None
    pace: float = 1.0

    def __post_init__(self) -> None:
        if self.metric not in METRICS:
            raise InputError(f"unknown metric {self.metric!r}; choose from {', '.join(METRICS)}")
        to_fraction(self.pace, "the pace")
        if self.coordinates is not None:
            object.__setattr__(self, "coordinates", _checked_coordinates(self.coordinates))
        elif self.distances is None:
            raise InputError("a map needs coordinates or a distance matrix")
        for name in ("distances", "durations"):
            if (matrix := getattr(self, name)) is not None:
                object.__setattr__(self, name, _checked_matrix(matrix, name))
        tables = (self.coordinates, self.distances, self.durations)
        sizes = sorted({len(table) for table in tables if table is not None})
        if len(sizes) > 1:
            raise InputError(f"coordinates and matrices differ in their locations: {sizes}")

    @property
    def size(self) -> int:
        """The number of locations."""
        return len(self.points if self.distances is None else self.distances)

    @cached_property
    def points(self) -> Floats:
        """The locations in three dimensions, as `metrics.length` takes them."""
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
    def longest_leg(self) -> float:
        """An upper bound on the distance and on the duration of any leg."""
        if self.distances is not None:
            distance = float(self.distances.max(initial=0))
        else:
            spans = np.ptp(self.points, axis=0) if self.size else np.zeros(3)
            with np.errstate(over="ignore"):
                distance = float(length(METRICS[self.metric], *spans))
        distance += 1  # rounding may go up
        if self.durations is None:
            return distance * max(self.pace, 1)
        return max(distance, float(self.durations.max(initial=0)))


def _on_unit_sphere(longitude: Floats, latitude: Floats) -> Floats:
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _floats(table: ArrayLike, name: str) -> Floats:
    try:
        return np.array(table, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be rows of numbers, all of one length") from error


def _checked_coordinates(table: ArrayLike) -> Floats:
    coordinates = _floats(table, "coordinates")
    if coordinates.ndim != 2 or coordinates.shape[1] not in (2, 3):
        raise InputError("coordinates need a row of two or three numbers per location")
    size_limits.require_within(len(coordinates), size_limits.MAX_LOCATIONS, "locations")
    if len(wrong := np.argwhere(~np.isfinite(coordinates))):
        raise InputError(f"the coordinates of location {wrong[0][0]} are not finite")
    return frozen(coordinates)


def _checked_matrix(table: ArrayLike, name: str) -> Floats:
    matrix = _floats(table, name)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"{name} must be a square matrix, not of shape {matrix.shape}")
    size_limits.require_within(
        len(matrix), size_limits.MAX_MATRIX_LOCATIONS, "locations in a matrix"
    )
    np.fill_diagonal(matrix, 0)
    if len(wrong := np.argwhere(~np.isfinite(matrix) | (matrix < 0))):
        row, column = wrong[0]
        raise InputError(
            f"{name}[{row}][{column}] is {matrix[row, column]}; expected a finite number, 0 or more"
        )
    return frozen(matrix)
