"""A whole problem as the small integers that another solver takes."""

import math
from collections.abc import Mapping

import numpy as np

from fair_assign_plugin.adapters.solvers import coarsening
from fair_assign_plugin.adapters.solvers.fleet_legs import FleetLegs
from fair_assign_plugin.adapters.solvers.stop_table import StopTable
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.ticks import NOWHERE, UNLIMITED
from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.results.schedule import Trips

MAX_NODES = 4_000


class WholeFleet:
    """Nodes are the depots, and then the stops of the requests that somebody can serve.

    A vehicle is a driver. But where nothing ties a trip to a driver, and `pooling` allows, the
    fleet is `pooled`: a vehicle is one trip, and there are vehicles to spare.

    A vehicle starts where it loads. The way there from home is in its fixed cost, and has been
    taken off its shift and its limits. `stops` holds the arrays by node, and `legs` the matrices.
    The other arrays are by vehicle.
    """

    def __init__(self, problem: Problem, *, pooling: bool) -> None:
        self.problem, self.instance = problem, problem.require_instance()
        ticks = self.instance.ticks
        self.positions = np.flatnonzero(problem.servable[ticks.request_of])
        self.requests = ticks.request_of[self.positions]
        depots = np.unique([ticks.depot, ticks.end])
        self.nodes = range(len(depots), len(depots) + len(self.positions))
        if self.nodes.stop > MAX_NODES:
            raise InputError(
                f"other solvers get a full matrix, of at most {MAX_NODES:,} places; "
                f"{problem.name} has {self.nodes.stop:,}"
            )
        self.places = np.concatenate([depots, ticks.location[self.positions]])
        exact = self._stop_table(1)
        self.any_split_is_valid = self.instance.may_reload and self._trips_are_independent()
        self.pooled = pooling and self.any_split_is_valid
        needs_reloads = exact.gains_by_reloading(ticks.capacity) and not self.pooled
        self.reloads = self.instance.may_reload and needs_reloads
        self.driver_of = drivers = self._vehicles(exact)
        self.capacity, self.max_stops = ticks.capacity[drivers], ticks.max_stops[drivers]
        self.start = np.searchsorted(depots, ticks.depot[drivers])
        self.end = np.searchsorted(depots, ticks.end[drivers])
        self.legs = FleetLegs(self.instance, drivers, self.places, exact.service, len(depots))
        self.fixed_cost = self.legs.fixed_cost * (not self.pooled)
        self.dearest = self.legs.dearest + int(self.fixed_cost.max())
        self.stops = self._stop_table(self.legs.time_step)
        self._set_limits()

    def by_node(self, by_request: Ints, depots: int = 0) -> Ints:
        """An array by request, with its value at each of its stops, and this one at the depots."""
        return self._with_depots(by_request[self.requests], depots)

    def at_own_stops(self, by_request: Ints) -> Ints:
        """An array by request, with 0 at pickups and depots."""
        by_node = self.by_node(by_request)
        by_node[self.nodes.start + np.flatnonzero(self.positions != self.requests)] = 0
        return by_node

    def refuse(self, solver: str, lacking: Mapping[str, object]) -> None:
        """Name the constraints of this problem that a solver's model cannot express, if any."""
        ticks = self.instance.ticks
        places, uses = np.unique(self.places[self.places != NOWHERE], return_counts=True)
        setting_up = ticks.location[self.positions[ticks.setup[self.positions] > 0]]
        skipped = np.isin(setting_up, places[uses > 1]).any()
        present = {**lacking, "setup times at stops that share a location": skipped}
        if names := [name for name, is_present in present.items() if is_present]:
            raise InputError(f"the {solver} peer cannot express {'; '.join(names)}")

    def trips_by_driver(self, days: list[Trips]) -> tuple[Trips, ...]:
        """From each vehicle's trips of nodes to each driver's trips of stops."""
        stop_at = self._with_depots(self.positions)
        days = [tuple(tuple(stop_at[list(trip)].tolist()) for trip in day) for day in days]
        if not self.pooled:
            return tuple(days)
        trips = tuple(trip for day in days for trip in day)
        drivers = self.problem.num_drivers
        busy = 1 if self.instance.drivers[0].fixed_cost else drivers
        return tuple(trips[driver::busy] if driver < busy else () for driver in range(drivers))

    def _with_depots(self, by_stop: Ints, depots: int = 0) -> Ints:
        head = np.full((self.nodes.start, *by_stop.shape[1:]), depots)
        return np.concatenate([head, by_stop])

    def _stop_table(self, step: int) -> StopTable:
        ticks, positions = self.instance.ticks, self.positions
        node_of = dict(zip(positions.tolist(), self.nodes, strict=True))
        service = (ticks.service + ticks.setup)[positions]
        earliest, latest = ticks.earliest[positions], ticks.latest[positions]
        service, earliest, latest = coarsening.windows(service, earliest, latest, step)
        several = {node_of[stop]: rows for stop, rows in ticks.windows.items() if stop in node_of}
        pickups = positions[positions != self.requests].tolist()
        return StopTable(
            nodes=self.nodes,
            demands=self.at_own_stops(ticks.demand),
            collections=self.by_node(ticks.collection),
            shipments=tuple((node_of[at], node_of[int(ticks.request_of[at])]) for at in pickups),
            deliveries_first=self.instance.deliveries_first,
            service=self._with_depots(service),
            earliest=self._with_depots(earliest),
            latest=self._with_depots(latest, UNLIMITED),
            windows=coarsening.several_windows(several, step),
            release=coarsening.spent(self.by_node(ticks.release), step),
        )

    def _trips_are_independent(self) -> bool:
        ticks, first = self.instance.ticks, self.instance.drivers[0]
        alike = self.instance.uniform_fleet and len(self.problem.feasible.distinct) == 1
        unlimited = not ticks.timed and min(ticks.max_distance[0], ticks.max_stops[0]) >= UNLIMITED
        paid_to_wait = first.time_cost and ticks.may_wait
        at_depot = ticks.start[0] == ticks.depot[0] == ticks.end[0]
        return bool(alike and unlimited and at_depot and not paid_to_wait)

    def _vehicles(self, stops: StopTable) -> Ints:
        if not self.pooled:
            return np.arange(self.problem.num_drivers)
        room = np.maximum(self.instance.ticks.capacity[0], 1)
        full_trips = ((stops.demands + stops.collections).sum(axis=0) / room).sum()
        turning = int(np.logical_and(*stops.backhaul_sides).sum())  # a trip holds one of these
        # Any packing can be merged until no two trips fit in one vehicle.
        return np.zeros(min(math.ceil(2 * full_trips) + turning + 1, len(self.nodes)), np.int64)

    def _set_limits(self) -> None:
        ticks, drivers, step = self.instance.ticks, self.driver_of, self.legs.time_step
        ways = [(ticks.start[driver], ticks.depot[driver], driver) for driver in drivers.tolist()]
        driven = np.array([ticks.distance(*way) for way in ways])
        taken = np.array([ticks.duration(*way) for way in ways])
        self.way_to_depot = {
            "driven": coarsening.spent(driven, self.legs.distance_step),
            "hours": coarsening.spent(taken, step),
        }

        def left(limits: Ints, spent: Ints, step: int) -> Ints:
            most = limits[drivers]
            return coarsening.limit(np.where(most < UNLIMITED, (most - spent).clip(0), most), step)

        self.max_distance = left(ticks.max_distance, driven, self.legs.distance_step)
        self.max_duration = left(ticks.max_duration, taken, step)
        self.max_driving = left(ticks.max_driving, taken, step)
        self.shift_start = coarsening.spent(ticks.shift_start[drivers] + taken, step)
        shift_end = coarsening.limit(ticks.shift_end[drivers], step)
        self.shift_end = np.maximum(shift_end, self.shift_start)
