"""A whole problem as the small integers that another solver takes."""

import math

import numpy as np

from fair_assign_plugin.adapters.solvers import coarsening
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.ticks import NOWHERE, UNLIMITED
from fair_assign_plugin.model.numbers import Ints, decimal_scale, finest_scale
from fair_assign_plugin.model.results.schedule import Trips

MAX_NODES = 4_000
MAX_MATRIX_CELLS = 50_000_000
HIGHEST_UNIT_COST = 10**4
HIGHEST_FIXED_COST = 10**11


class WholeFleet:
    """Nodes are the depots, and then the requests that somebody can serve.

    A vehicle is a driver. But where nothing ties a trip to a driver, and `pooling` allows, the
    fleet is `pooled`: a vehicle is one trip, and there are vehicles to spare.

    `demand`, `service`, `earliest` and `latest` are by node, the other arrays by vehicle.
    """

    def __init__(self, problem: Problem, *, pooling: bool) -> None:
        self.problem, self.instance = problem, problem.require_instance()
        ticks = self.instance.ticks
        self.requests = np.flatnonzero(problem.servable)
        depots = np.unique([ticks.start, ticks.end])
        self.stops = range(len(depots), len(depots) + len(self.requests))
        if self.stops.stop > MAX_NODES:
            raise InputError(
                f"other solvers get a full matrix, of at most {MAX_NODES:,} places; "
                f"{problem.name} has {self.stops.stop:,}"
            )
        self.demand = self.by_node(ticks.demand)
        overfull = (self.demand.sum(axis=0) > ticks.capacity).any()
        self.any_split_is_valid = self.instance.may_reload and self._trips_are_independent()
        self.pooled = pooling and self.any_split_is_valid
        self.reloads = bool(self.instance.may_reload and overfull and not self.pooled)
        self.driver_of = drivers = self._vehicles()
        self.capacity = ticks.capacity[drivers]
        self.start = np.searchsorted(depots, ticks.start[drivers])
        self.end = np.searchsorted(depots, ticks.end[drivers])

        places = np.concatenate([depots, ticks.location[self.requests]])
        origins = np.where(places == NOWHERE, ticks.start[0], places)[:, None]
        self._set_costs(ticks.distance(origins, places))
        self._set_times(ticks.duration(origins, places))

    def by_node(self, by_request: Ints, depots: int = 0) -> Ints:
        """An array by request, with this value for the depots."""
        head = np.full((self.stops.start, *by_request.shape[1:]), depots)
        return np.concatenate([head, by_request[self.requests]])

    def require_room(self, matrices: int) -> None:
        """Refuse a fleet whose kinds of vehicle need more matrices than memory holds."""
        if matrices * self.distances.size > MAX_MATRIX_CELLS:
            raise InputError(
                f"{self.problem.name} has {matrices:,} kinds of vehicle, "
                "too many to give another solver a matrix for each"
            )

    def trips_by_driver(self, days: list[Trips]) -> tuple[Trips, ...]:
        """From each vehicle's trips, which number the stops from 0, to each driver's."""
        days = [tuple(tuple(self.requests[list(t)].tolist()) for t in day) for day in days]
        if not self.pooled:
            return tuple(days)
        trips = tuple(trip for day in days for trip in day)
        drivers = self.problem.num_drivers
        busy = 1 if self.instance.drivers[0].fixed_cost else drivers
        return tuple(trips[driver::busy] if driver < busy else () for driver in range(drivers))

    def _trips_are_independent(self) -> bool:
        ticks = self.instance.ticks
        alike = self.instance.uniform_fleet and len(self.problem.feasible.distinct) == 1
        unlimited = not ticks.timed and ticks.max_distance[0] >= UNLIMITED
        return bool(alike and unlimited and ticks.start[0] == ticks.end[0])

    def _vehicles(self) -> Ints:
        if not self.pooled:
            return np.arange(self.problem.num_drivers)
        room = np.maximum(self.instance.ticks.capacity[0], 1)
        full_trips = (self.demand.sum(axis=0) / room).sum()
        # Any packing can be merged until no two trips fit in one vehicle.
        return np.zeros(min(math.ceil(2 * full_trips) + 1, len(self.requests)), dtype=np.int64)

    def _set_costs(self, distances: Ints) -> None:
        ticks = self.instance.ticks
        step = coarsening.step_for(distances.max(), coarsening.LONGEST_LEG)
        self.distances = coarsening.spent(distances, step)
        np.fill_diagonal(self.distances, 0)
        self.max_distance = coarsening.limit(ticks.max_distance[self.driver_of], step)
        vehicles = [self.instance.drivers[driver] for driver in self.driver_of]
        unit = np.array([vehicle.unit_cost for vehicle in vehicles], dtype=float)
        fixed = np.array([0 if self.pooled else vehicle.fixed_cost for vehicle in vehicles], float)
        cheapest = min(unit[unit > 0], default=1)
        unit, fixed = np.round(unit / cheapest, 9), fixed / cheapest
        scale = decimal_scale(unit, finest_scale(unit.max(), HIGHEST_UNIT_COST))
        self.unit_cost = np.rint(np.minimum(unit * scale, HIGHEST_UNIT_COST)).astype(np.int64)
        fixed = np.minimum(fixed * scale * ticks.scale / step, HIGHEST_FIXED_COST)
        self.fixed_cost = np.rint(fixed).astype(np.int64)
        self.dearest_leg = int(self.distances.max() * self.unit_cost.max()) + 1

    def _set_times(self, durations: Ints) -> None:
        ticks, drivers = self.instance.ticks, self.driver_of
        step = coarsening.time_step(durations, ticks.service, ticks.earliest, ticks.shift_start)
        self.durations = coarsening.spent(durations, step)
        np.fill_diagonal(self.durations, 0)
        times = coarsening.windows(ticks.service, ticks.earliest, ticks.latest, step)
        self.service, self.earliest, self.latest = map(self.by_node, times, (0, 0, UNLIMITED))
        self.shift_start = coarsening.spent(ticks.shift_start[drivers], step)
        shift_end = coarsening.limit(ticks.shift_end[drivers], step)
        self.shift_end = np.maximum(shift_end, self.shift_start)
        self.max_duration = coarsening.limit(ticks.max_duration[drivers], step)
