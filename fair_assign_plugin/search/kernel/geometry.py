"""Distances and travel times between nodes, or depots, in the same ticks as `Ticks`."""

import numpy as np

from fair_assign_plugin.model.given import distance_formulas
from fair_assign_plugin.model.given.ticks import NOWHERE
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.state import MATRIX, PLANE, Record, State, Table

_length, _whole = called(distance_formulas.length), called(distance_formulas.whole)


@inlined
def is_stop(s: State, node: int) -> bool:
    return node < len(s.stops)


@inlined
def is_at_hand(s: State, stop: int) -> bool:
    """Whether a stop is in a trip of this thread's. Other threads' nodes are slow to read."""
    return bool(s.is_seed[stop] and s.nodes[stop].driver < len(s.days))


@inlined
def end_of(s: State, driver: int) -> int:
    return len(s.stops) + driver


@inlined
def distance(s: State, day: Record, origin: Record, target: Record) -> float:
    """What a leg costs, in the day's `unit_cost`. That is its length, unless costs are blended."""
    if s.rich and s.run.blends_costs:
        return _blended_cost(s, day, origin, target)
    return length(s, day, origin, target)


@inlined
def length(s: State, day: Record, origin: Record, target: Record) -> float:
    run = s.run
    if target.place == NOWHERE or (s.rich and origin.place == NOWHERE):
        return 0.0
    if run.geometry == PLANE:
        dx, dy = origin.x - target.x, origin.y - target.y
        return float(np.floor(np.sqrt(dx * dx + dy * dy) * run.steps + run.half) * run.tick)
    if run.geometry == MATRIX:
        return float(s.distances[day.profile if s.rich else 0, origin.place, target.place])
    return _by_formula(run, s.points, origin.place, target.place)


@inlined
def duration(s: State, day: Record, origin: Record, target: Record, leg: float) -> float:
    """The time for a leg whose distance is known."""
    if len(s.durations):
        if target.place == NOWHERE or (s.rich and origin.place == NOWHERE):
            return 0.0
        time = float(s.durations[day.profile if s.rich else 0, origin.place, target.place])
    else:
        time = leg if s.run.pace == 1 else float(np.floor(leg * s.run.pace + 0.5))
    if s.rich and day.speed != 1:
        return float(np.floor(time / day.speed + 0.5))
    return time


@inlined
def travel_time(s: State, day: Record, origin: Record, target: Record) -> float:
    leg = 0.0 if len(s.durations) else length(s, day, origin, target)
    return duration(s, day, origin, target, leg)


@called
def _blended_cost(s: State, day: Record, origin: Record, target: Record) -> float:
    cost = day.driving_cost * travel_time(s, day, origin, target)
    if day.has_leg_costs and min(origin.place, target.place) != NOWHERE:
        return float(cost + s.leg_costs[day.profile, origin.place, target.place])
    return float(cost + day.distance_cost * length(s, day, origin, target))


@called
def _by_formula(run: Record, points: Table, origin: int, target: int) -> float:
    if origin == target:
        return 0.0
    dx = points[origin, 0] - points[target, 0]
    dy = points[origin, 1] - points[target, 1]
    dz = points[origin, 2] - points[target, 2]
    return float(_whole(_length(run.metric, dx, dy, dz) * run.steps, run.direction) * run.tick)
