"""Where each location goes on paper."""

from typing import NamedTuple

import numpy as np

from fair_assign_plugin.adapters.stops import on_globe
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import Floats

EARTH_RADIUS = 6371  # km
LANDMARKS = 200  # locations that fix a sketch; the others are placed from their distances to these


class Layout(NamedTuple):
    """An x and a y by location, to one scale.

    Attributes
    ----------
    sketched
        The points were made up from distances.
    centre
        On the globe, the longitude and latitude in radians about which it was flattened.
    """

    points: Floats
    sketched: bool = False
    centre: tuple[float, float] | None = None

    def place(self, degrees: Floats) -> Floats:
        """Where further longitudes and latitudes go."""
        assert self.centre is not None
        return _flatten(np.radians(degrees[:, 0]), np.radians(degrees[:, 1]), self.centre)


def layout(travel: Travel) -> Layout:
    """The coordinates with north up, or else a sketch from the distance matrix."""
    coordinates = travel.coordinates
    if travel.distances is not None and (
        coordinates is None or (coordinates == coordinates[:1]).all()
    ):
        return Layout(_sketch(travel.distances), sketched=True)
    if not (on_globe(travel) and travel.size):
        return Layout(travel.points[:, :2])
    east = travel.points[:, 0] + 1j * travel.points[:, 1]
    latitude = np.arctan2(travel.points[:, 2], np.abs(east))
    centre = float(np.angle(east.sum())), float(latitude.mean())
    return Layout(_flatten(np.angle(east), latitude, centre), centre=centre)


def _flatten(longitude: Floats, latitude: Floats, centre: tuple[float, float]) -> Floats:
    """Equirectangular, in kilometres about the centre, so that the date line splits no city."""
    east = np.angle(np.exp(1j * (longitude - centre[0])))
    return EARTH_RADIUS * np.column_stack([east * np.cos(centre[1]), latitude])


def _sketch(distances: Floats) -> Floats:
    """Landmark multidimensional scaling: exact where the distances are those of a plane."""
    size = len(distances)
    points = np.zeros((size, 2))
    if size < 2:
        return points
    marks = np.linspace(0, size - 1, min(size, LANDMARKS)).astype(np.int64)
    squared = _either_way(distances[:, marks], distances[marks].T) ** 2
    squared -= squared[marks].mean(axis=0)
    products = -(squared - squared.mean(axis=1, keepdims=True)) / 2
    spreads, directions = np.linalg.eigh(products[marks])
    for axis, rank in enumerate((-1, -2)):
        if spreads[rank] > 1e-9 * spreads[-1]:
            points[:, axis] = products @ directions[:, rank] / np.sqrt(spreads[rank])
    return points


def _either_way(there: Floats, back: Floats) -> Floats:
    """The mean of both ways. One with no route counts as the other, or else as the longest."""
    there, back = np.where(np.isinf(there), back, there), np.where(np.isinf(back), there, back)
    mean = (there + back) / 2
    return np.where(np.isinf(mean), mean[np.isfinite(mean)].max(initial=0), mean)
