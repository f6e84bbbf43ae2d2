"""What every routing engine answers, and how large questions are split to suit it."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import Floats

MAX_SNAP_METRES = 1000  # a point further than this from a road cannot be driven to
_LEGS_PER_ROUTE = 19  # Valhalla's servers take 20 locations unless configured otherwise


class TooLargeError(InputError):
    """The engine takes fewer points at once."""


class NoRouteError(InputError):
    """The engine refuses the whole question, because of some point that it cannot reach."""


class RoadEngine(Protocol):
    """One kind of vehicle on one map. Points are rows of longitude and latitude."""

    name: str
    block: tuple[int, int]  # the sources and targets that one question may have, at first

    def snap(self, points: Floats) -> Floats:
        """Metres from each point to the road that is taken for it; inf where there is none."""

    def table(self, sources: Floats, targets: Floats) -> Floats:
        """Two stacked matrices, of seconds and of metres; inf where there is no route."""

    def legs(self, points: Floats) -> list[Floats]:
        """The streets from each point to the next."""


class RoadTable(NamedTuple):
    """Whole seconds and metres between points, and the metres from each to its road."""

    seconds: Floats
    metres: Floats
    snapped: Floats


def measure(engine: RoadEngine, points: Floats, report: Callable[[float], None]) -> RoadTable:
    """The table of all points. No route leads to or from a point that is far from any road."""
    splitter = _Splitter(engine)
    snapped = splitter.snap(points)
    near = np.flatnonzero(snapped <= MAX_SNAP_METRES)
    table = np.full((2, len(points), len(points)), np.inf)
    for first in range(0, len(near), engine.block[0]):
        rows = near[first : first + engine.block[0]]
        table[:, rows[:, None], near] = splitter.table(points[rows], points[near])
        report((first + len(rows)) / len(near))
    whole = np.floor(table.clip(min=0) + 0.5)  # halves go up, as in VROOM; OSRM gives tenths
    seconds, metres = np.where(np.isinf(table).any(axis=0), np.inf, whole)
    np.fill_diagonal(seconds, 0)
    np.fill_diagonal(metres, 0)
    return RoadTable(seconds, metres, snapped)


def trace(engine: RoadEngine, points: Floats) -> list[Floats]:
    """The streets from each point to the next; a straight line where there is no route."""
    count = len(points) - 1
    if count <= _LEGS_PER_ROUTE:
        try:
            return engine.legs(points)
        except (TooLargeError, NoRouteError):
            if count == 1:
                return [points]
    cut = _LEGS_PER_ROUTE if count > _LEGS_PER_ROUTE else count // 2
    starts = range(0, count, cut)
    return [leg for first in starts for leg in trace(engine, points[first : first + cut + 1])]


class _Splitter:
    """Asks in blocks. They shrink for good if too large, and for once to isolate a bad point."""

    def __init__(self, engine: RoadEngine) -> None:
        self.engine = engine
        self.height, self.width = engine.block
        self.batch = self.width

    def snap(self, points: Floats) -> Floats:
        if len(points) <= self.batch:
            try:
                return self.engine.snap(points)
            except TooLargeError:
                if len(points) == 1:
                    raise
                self.batch = (len(points) + 1) // 2
            except NoRouteError:
                if len(points) == 1:
                    return np.array([np.inf])
        cut = _cut(len(points), self.batch)
        return np.concatenate([self.snap(part) for part in _parts(points, cut)])

    def table(self, sources: Floats, targets: Floats) -> Floats:
        height, width = len(sources), len(targets)
        if height <= self.height and width <= self.width:
            try:
                return self.engine.table(sources, targets)
            except TooLargeError:
                if height == width == 1:
                    raise
                self.height = self.width = (max(height, width) + 1) // 2
            except NoRouteError:
                if height == width == 1:
                    return np.full((2, 1, 1), np.inf)
        if height > self.height or (width <= self.width and height > width):
            parts = _parts(sources, _cut(height, self.height))
            return np.concatenate([self.table(part, targets) for part in parts], axis=1)
        parts = _parts(targets, _cut(width, self.width))
        return np.concatenate([self.table(sources, part) for part in parts], axis=2)


def _cut(count: int, limit: int) -> int:
    return limit if count > limit else (count + 1) // 2


def _parts(points: Floats, size: int) -> list[Floats]:
    return [points[first : first + size] for first in range(0, len(points), size)]
