"""Distances and travel times between nodes, or depots, in the same ticks as `model.ticks`."""

import numpy as np

from fair_assign_plugin.model.given import distance_formulas
from fair_assign_plugin.model.given.ticks import NOWHERE
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.state import MATRIX, PLANE, Record, State, Table

_length, _whole = called(distance_formulas.length), called(distance_formulas.whole)


@inlined
def is_request(s: State, node: int) -> bool:
    return node < len(s.original_drivers)


@inlined
def is_at_hand(s: State, request: int) -> bool:
    """Whether a request is in a trip of this thread's. Other threads' nodes are slow to read."""
    return bool(s.is_seed[request] and s.nodes[request].driver != len(s.days))


@inlined
def end_of(s: State, driver: int) -> int:
    return len(s.original_drivers) + driver


@inlined
def distance(s: State, origin: Record, target: Record) -> float:
    run = s.run
    if target.place == NOWHERE:
        return 0.0
    if run.geometry == PLANE:
        dx, dy = origin.x - target.x, origin.y - target.y
        return float(np.floor(np.sqrt(dx * dx + dy * dy) * run.steps + run.half) * run.tick)
    if run.geometry == MATRIX:
        return float(s.distances[origin.place, target.place])
    return _by_formula(run, s.points, origin.place, target.place)


@inlined
def duration(s: State, origin: Record, target: Record, leg: float) -> float:
    """The time for a leg whose distance is known."""
    if len(s.durations) and target.place != NOWHERE:
        return float(s.durations[origin.place, target.place])
    return leg if s.run.pace == 1 else float(np.floor(leg * s.run.pace + 0.5))


@called
def _by_formula(run: Record, points: Table, origin: int, target: int) -> float:
    if origin == target:
        return 0.0
    dx = points[origin, 0] - points[target, 0]
    dy = points[origin, 1] - points[target, 1]
    dz = points[origin, 2] - points[target, 2]
    return float(_whole(_length(run.metric, dx, dy, dz) * run.steps, run.direction) * run.tick)
