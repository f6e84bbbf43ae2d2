"""Where each location goes on paper."""

from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import Floats

LANDMARKS = 200  # locations that fix a sketch; the others are placed from their distances to these


class Layout(NamedTuple):
    """An x and a y by location, to one scale. `sketched`: they were made up from distances."""

    points: Floats
    sketched: bool = False


def layout(travel: Travel) -> Layout:
    """The coordinates with north up, or else a sketch from the distance matrix."""
    coordinates = travel.coordinates
    if travel.distances is not None and (
        coordinates is None or (coordinates == coordinates[:1]).all()
    ):
        return Layout(_sketch(travel.distances), sketched=True)
    if travel.metric in ("geo", "great_circle") and travel.size:
        return Layout(_flatten(travel.points))
    return Layout(travel.points[:, :2])


def _flatten(on_sphere: Floats) -> Floats:
    """Equirectangular, centred on the locations, so that the date line splits no city."""
    east = on_sphere[:, 0] + 1j * on_sphere[:, 1]
    longitude = np.angle(east * np.exp(-1j * np.angle(east.sum())))
    latitude = np.arctan2(on_sphere[:, 2], np.abs(east))
    return np.column_stack([longitude * np.cos(latitude.mean()), latitude])


def _sketch(distances: Floats) -> Floats:
    """Landmark multidimensional scaling: exact where the distances are those of a plane."""
    size = len(distances)
    points = np.zeros((size, 2))
    if size < 2:
        return points
    marks = np.linspace(0, size - 1, min(size, LANDMARKS)).astype(np.int64)
    squared = ((distances[:, marks] + distances[marks].T) / 2) ** 2
    squared -= squared[marks].mean(axis=0)
    products = -(squared - squared.mean(axis=1, keepdims=True)) / 2
    spreads, directions = np.linalg.eigh(products[marks])
    for axis, rank in enumerate((-1, -2)):
        if spreads[rank] > 1e-9 * spreads[-1]:
            points[:, axis] = products @ directions[:, rank] / np.sqrt(spreads[rank])
    return points
