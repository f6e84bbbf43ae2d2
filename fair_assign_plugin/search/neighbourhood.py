"""Each stop's nearest neighbours, found with no full matrix unless one was given."""

from collections.abc import Iterator
from typing import TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from fair_assign_plugin.model.given.ticks import UNLIMITED, Ticks
from fair_assign_plugin.model.numbers import Floats, Ints

NEIGHBOURS = 64
MANY_STOPS, THEIR_NEIGHBOURS = 50_000, 16  # with so many stops there is time for fewer
WAIT_WEIGHT, WARP_WEIGHT = 0.2, 1.0  # in the proximity of Vidal et al. (2013)
_BLOCK_CELLS = 250_000
_MOST_WITHOUT_TREE = 400  # stops; below this, importing the tree costs more than it saves
_TIMED_OPTIONS = 4  # times the neighbours, by place, among which those near in time are chosen
_NORMS = {"manhattan": 1, "maximum": np.inf}

Neighbours: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.float32]]

# One run searches the same stops many times.
_known: WeakKeyDictionary[Ticks, Neighbours] = WeakKeyDictionary()


def neighbours(ticks: Ticks) -> Neighbours:
    """By stop and rank: the neighbour, and the distance in the shorter direction.

    With time windows, a stop is further away for the waiting or lateness between the two.
    """
    if ticks not in _known:
        _known[ticks] = _find_neighbours(ticks)
    return _known[ticks]


def needs_tree(ticks: Ticks) -> bool:
    return ticks.travel.distances is None and len(ticks.location) > _MOST_WITHOUT_TREE


def _find_neighbours(ticks: Ticks) -> Neighbours:
    travel, places, size = ticks.travel, ticks.location, len(ticks.location)
    count = min(NEIGHBOURS if size < MANY_STOPS else THEIR_NEIGHBOURS, size)
    has_windows = bool((ticks.latest < UNLIMITED).any())
    nearest, nearness = np.empty((size, count), np.uint32), np.empty((size, count), np.float32)
    tree, width = None, size
    if needs_tree(ticks):
        from scipy.spatial import KDTree

        tree = KDTree(travel.points[places], balanced_tree=False)
        width = count * _TIMED_OPTIONS if has_windows and size < MANY_STOPS else count
    for rows in blocks(size, width):
        if tree is None:
            options = np.broadcast_to(np.arange(size), (len(rows), size))
        else:
            options = tree.query(tree.data[rows], width, p=_NORMS.get(travel.metric, 2))[1]
            # Among many stops at one place, the tree may leave out the stop itself.
            absent = (options != rows[:, None]).all(axis=1)
            options[absent, -1] = rows[absent]
        gaps = ticks.distance(places[rows, None], places[options])
        if travel.distances is not None:
            gaps = np.minimum(gaps, ticks.distance(places[options], places[rows, None]))
        apart = _proximity(ticks, rows[:, None], options) if has_windows else gaps
        order = np.argsort(np.where(options == rows[:, None], -1, apart), kind="stable")[:, :count]
        nearest[rows] = np.take_along_axis(options, order, axis=1)
        nearness[rows] = np.take_along_axis(gaps, order, axis=1)
    if ticks.no_route:
        np.minimum(nearness, travel.longest[0] * ticks.scale, out=nearness)
    return nearest, nearness


def _proximity(ticks: Ticks, stops: Ints, others: Ints) -> Floats:
    def one_way(first: Ints, second: Ints) -> Floats:
        travel = ticks.duration(ticks.location[first], ticks.location[second])
        gap = travel + ticks.service[first]
        wait = np.maximum(ticks.earliest[second] - gap - ticks.latest[first], 0)
        warp = np.maximum(ticks.earliest[first] + gap - ticks.latest[second], 0)
        apart: Floats = travel + WAIT_WEIGHT * wait + WARP_WEIGHT * warp
        return apart

    return np.minimum(one_way(stops, others), one_way(others, stops))


def blocks(rows: int, columns: int) -> Iterator[Ints]:
    """The rows of a table, a few at a time."""
    height = max(_BLOCK_CELLS // columns, 1)
    for first in range(0, rows, height):
        yield np.arange(first, min(first + height, rows))
