"""An instance as integer arrays, so that every stage agrees on what fits and what is late."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.distance_formulas import METRICS, NEAREST, length, whole
from fair_assign_plugin.model.given.fleet import Driver, Request
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import (
    Floats,
    Ints,
    decimal_scale,
    finest_scale,
    frozen,
    plain,
    to_integers,
)

UNLIMITED = 2**52  # more ticks than any day can reach
NOWHERE = -1  # the end of an open route: no distance from anywhere
FINEST_SCALE = 10**9


class Ticks:
    """Distances and times in ticks, `scale` to the unit. Loads have a scale per dimension.

    `location`, `demand`, `service`, `earliest` and `latest` are by request. `start`, `end`,
    `capacity`, `shift_start`, `shift_end`, `max_duration` and `max_distance` are by driver.
    """

    def __init__(
        self, travel: Travel, drivers: Sequence[Driver], requests: Sequence[Request]
    ) -> None:
        self.travel = travel
        self.location = _ints([request.location for request in requests])
        self.start = _ints([driver.start for driver in drivers])
        self.end = _ints([NOWHERE if driver.end is None else driver.end for driver in drivers])
        self.demand, self.capacity, self.load_scales = _loads(drivers, requests)

        by_request = _columns(requests, "service", "earliest", "latest")
        by_driver = _columns(drivers, "earliest", "latest", "max_duration", "max_distance")
        opening = max(by_request[1].max(initial=0), by_driver[0].max(initial=0))
        horizon = opening + by_request[0].sum() + (2 * len(requests) + 1) * travel.longest_leg
        self.scale = _scale(travel, np.concatenate([*by_request, *by_driver]), horizon)
        self.steps = travel.rounding.steps or self.scale
        self.service, self.earliest, self.latest = self._to_ticks(by_request, horizon)
        limits = self._to_ticks(by_driver, horizon)
        self.shift_start, self.shift_end, self.max_duration, self.max_distance = limits

    @property
    def timed(self) -> bool:
        """Whether the clock can make a day invalid."""
        deadlines = (self.latest, self.shift_end, self.max_duration)
        return any((deadline < UNLIMITED).any() for deadline in deadlines)

    @cached_property
    def remoteness(self) -> Ints:
        """By request, the distance from the nearest depot."""
        nearest = np.zeros(len(self.location), dtype=np.int64)
        for count, depot in enumerate(np.unique(self.start)):
            distance = self.distance(depot, self.location)
            nearest = np.minimum(nearest, distance) if count else distance
        return frozen(nearest)

    def distance(self, origin: ArrayLike, target: ArrayLike) -> Ints:
        """The legs between locations, broadcast against each other. `target` may be NOWHERE."""
        origin, target = np.asarray(origin), np.asarray(target)
        travel = self.travel
        if travel.distances is not None:
            # The nudge keeps a decimal such as 4.1 from being cut to 4.0.
            amount = np.round(travel.distances[origin, target] * self.steps, 6)
        else:
            steps = (axis[origin] - axis[target] for axis in travel.points.T)
            amount = length(METRICS[travel.metric], *steps) * self.steps
        ticks = whole(amount, travel.rounding.direction) * (self.scale // self.steps)
        return np.where((origin == target) | (target == NOWHERE), 0, ticks).astype(np.int64)

    def duration(self, origin: ArrayLike, target: ArrayLike) -> Ints:
        """The travel times between locations, as `distance` takes them."""
        origin, target = np.asarray(origin), np.asarray(target)
        if self.travel.durations is None:
            amount = self.distance(origin, target) * self.travel.pace
        else:
            amount = self.travel.durations[origin, target] * self.scale
        return np.where(target == NOWHERE, 0, whole(amount, NEAREST)).astype(np.int64)

    def in_units(self, ticks: int) -> float:
        """A distance or a time in the instance's own units."""
        return plain(Fraction(int(ticks), self.scale))

    def load_in_units(self, load: Ints) -> tuple[float, ...]:
        """A load in the instance's own units."""
        pairs = zip(load.tolist(), self.load_scales, strict=True)
        return tuple(plain(Fraction(amount, scale)) for amount, scale in pairs)

    def _to_ticks(self, amounts: Floats, horizon: float) -> Ints:
        ticks = np.rint(np.minimum(amounts, horizon) * self.scale)
        return _ints(np.where(amounts > horizon, UNLIMITED, ticks))


def _ints(values: ArrayLike) -> Ints:
    return frozen(np.array(values, dtype=np.int64))


def _columns(items: Sequence[object], *names: str) -> Floats:
    return np.array([[getattr(item, name) for item in items] for name in names], dtype=np.float64)


def _scale(travel: Travel, times: Floats, horizon: float) -> int:
    """Ticks to the unit: as few as hold the data, and never so many that a day overflows."""
    steps = travel.rounding.steps
    if not horizon * max(steps, 1) < UNLIMITED:
        raise InputError(f"a day could reach {horizon:.3g} in distance or time; use larger units")
    finest = min(finest_scale(horizon, UNLIMITED), FINEST_SCALE)
    derived_times = travel.durations is None and travel.pace != int(travel.pace)
    if derived_times or (not steps and travel.distances is None):
        scale = finest
    else:
        tables = [times[times <= horizon], travel.durations, None if steps else travel.distances]
        scale = max(decimal_scale(table, finest) for table in tables if table is not None)
    return math.lcm(scale, steps or 1)


def _loads(
    drivers: Sequence[Driver], requests: Sequence[Request]
) -> tuple[Ints, Ints, tuple[int, ...]]:
    """Demands and capacities, a column per dimension."""
    rows = [request.demand for request in requests] + [driver.capacity for driver in drivers]
    table = np.array(rows, dtype=np.float64).reshape(len(rows), len(rows[0]) if rows else 0)
    loads = np.empty(table.shape, dtype=np.int64)
    scales = []
    for dimension, column in enumerate(table.T):
        ample = column > 2 * column[: len(requests)].sum()
        scaled, scale = to_integers(np.where(ample, 0, column), "demands")
        loads[:, dimension] = np.where(ample, 2 * UNLIMITED, scaled)
        scales.append(scale)
    return frozen(loads[: len(requests)]), frozen(loads[len(requests) :]), tuple(scales)
