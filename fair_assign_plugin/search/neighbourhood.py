"""Each request's nearest neighbours, found with no full matrix unless one was given."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import Ints

NEIGHBOURS = 64
_BLOCK_CELLS = 250_000
_MOST_WITHOUT_TREE = 400  # requests; below this, importing the tree costs more than it saves
_NORMS = {"manhattan": 1, "maximum": np.inf}


def neighbours(instance: Instance) -> tuple[NDArray[np.uint32], NDArray[np.float32]]:
    """By request and rank: the neighbour, and the distance in the shorter direction."""
    ticks, travel = instance.ticks, instance.travel
    places, size = ticks.location, len(ticks.location)
    count = min(NEIGHBOURS, size)
    nearest, nearness = np.empty((size, count), np.uint32), np.empty((size, count), np.float32)
    tree = None
    if travel.distances is None and size > _MOST_WITHOUT_TREE:
        from scipy.spatial import KDTree

        tree = KDTree(travel.points[places])
    for rows in blocks(size, size if tree is None else count):
        if tree is None:
            options = np.broadcast_to(np.arange(size), (len(rows), size))
        else:
            options = tree.query(tree.data[rows], count, p=_NORMS.get(travel.metric, 2))[1]
            # Among many requests at one place, the tree may leave out the request itself.
            absent = (options != rows[:, None]).all(axis=1)
            options[absent, -1] = rows[absent]
        gaps = ticks.distance(places[rows, None], places[options])
        if travel.distances is not None:
            gaps = np.minimum(gaps, ticks.distance(places[options], places[rows, None]))
        order = np.argsort(np.where(options == rows[:, None], -1, gaps), kind="stable")[:, :count]
        nearest[rows] = np.take_along_axis(options, order, axis=1)
        nearness[rows] = np.take_along_axis(gaps, order, axis=1)
    return nearest, nearness


def blocks(rows: int, columns: int) -> Iterator[Ints]:
    """The rows of a table, a few at a time."""
    height = max(_BLOCK_CELLS // columns, 1)
    for first in range(0, rows, height):
        yield np.arange(first, min(first + height, rows))
