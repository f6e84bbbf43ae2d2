"""One OR-Tools model for the whole fleet, under guided local search."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.ortools.model_steps import set_deadline, trips_between, visited
from fair_assign_plugin.adapters.ortools.stop_rules import StopRules, forbid_legs
from fair_assign_plugin.adapters.solvers import coarsening
from fair_assign_plugin.adapters.solvers.whole_fleet import WholeFleet
from fair_assign_plugin.model.given.rows import group
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Bools, Ints
from fair_assign_plugin.model.results.schedule import Trips

DROP_PENALTY = 1_000  # for leaving a request out, in dearest legs
FAILURES_PER_SOLUTION = 1_000
_HIGHEST_COST = 2**62


class FleetModel:
    """The fleet's nodes, and after them optional copies of the starts, as reloads."""

    def __init__(self, fleet: WholeFleet) -> None:
        from ortools.constraint_solver import pywrapcp

        _refuse_what_is_lacking(fleet)
        self.fleet, ticks = fleet, fleet.instance.ticks
        self.vehicles = range(len(fleet.driver_of))
        copies = np.repeat(fleet.start, self._reloads_needed())
        self.nodes = np.concatenate([np.arange(fleet.nodes.stop), copies])
        self.manager = pywrapcp.RoutingIndexManager(
            len(self.nodes), len(self.vehicles), fleet.start.tolist(), fleet.end.tolist()
        )
        self.routing = pywrapcp.RoutingModel(self.manager)
        self.rules = StopRules(self.routing, self.manager, fleet.stops)
        self._add_costs()
        self.rules.add_cargo(fleet.capacity)
        if ticks.timed or fleet.legs.time_cost.any():
            self._add_time()
        self._add_limits()
        if not fleet.pooled or ticks.no_route or self.rules.has_side_constraints:
            self._add_choices()

    def solve(
        self, deadline: float | None, iterations: int | None, seed: int
    ) -> list[Trips] | None:
        """Each vehicle's trips, or None if it found no plan. Requests may be missing."""
        from ortools.constraint_solver import pywrapcp, routing_enums_pb2

        parameters = pywrapcp.DefaultRoutingSearchParameters()
        starts = routing_enums_pb2.FirstSolutionStrategy
        # Growing one route at a time is best for plain capacities, but can strand requests.
        parameters.first_solution_strategy = (
            starts.PATH_CHEAPEST_ARC if self.fleet.pooled else starts.PARALLEL_CHEAPEST_INSERTION
        )
        if self.rules.has_side_constraints:
            parameters.first_solution_strategy = starts.ALL_UNPERFORMED
        parameters.local_search_metaheuristic = (
            routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        )
        solver = self.routing.solver()
        solver.ReSeed(seed % 2**31)
        if iterations is not None:
            first_plan = len(self.nodes) if self.rules.has_side_constraints else 1
            parameters.solution_limit = iterations + first_plan
            # With no move left to make, the search would wait for its next solution for ever.
            self.routing.AddSearchMonitor(
                solver.FailuresLimit(FAILURES_PER_SOLUTION * parameters.solution_limit)
            )
        if not set_deadline(parameters, deadline):
            return None
        solution = self.routing.SolveWithParameters(parameters)
        if solution is None:
            return None
        routes = (visited(self.routing, self.manager, solution, v) for v in self.vehicles)
        return [trips_between(route, self.fleet.nodes.stop) for route in routes]

    def leg_times(self) -> list[Ints]:
        """For each map, the time from the start of one service to the next arrival."""
        return [legs + self.fleet.stops.service[:, None] for legs in self.fleet.legs.durations]

    def register(self, matrices: Iterable[Ints], kind_of: Ints) -> list[int]:
        """Each vehicle's evaluator, given a matrix for each kind."""
        evaluators, depots = [], self.fleet.nodes.start
        for matrix in matrices:
            legs = matrix[np.ix_(self.nodes, self.nodes)]
            # OR-Tools would hold an idle driver to the way from their start to their end.
            legs[:depots, :depots] = 0
            evaluators.append(self.routing.RegisterTransitMatrix(legs.tolist()))
        return [evaluators[kind] for kind in kind_of]

    def _reloads_needed(self) -> Ints:
        """By vehicle, enough for an even part of what it can serve, in half-empty trips."""
        fleet, stops = self.fleet, self.fleet.stops
        if not fleet.reloads:
            return np.zeros(len(self.vehicles), dtype=np.int64)
        feasible = fleet.problem.feasible.dense()[:, fleet.requests]
        part = feasible / feasible.sum(axis=0)
        load = part @ (stops.demands + stops.collections)[fleet.nodes.start :]
        full_trips = (load / np.maximum(fleet.capacity, 1)).max(axis=1, initial=0)
        turning = part @ np.logical_and(*stops.backhaul_sides)[fleet.nodes.start :]
        return np.asarray(np.maximum(2 * full_trips + turning, 1), dtype=np.int64)

    def _add_costs(self) -> None:
        fleet, legs = self.fleet, self.fleet.legs
        kind_of, examples = group(zip(legs.costs_of, legs.unit_cost, strict=True))
        legs.require_room(len(examples))
        costs = (legs.unit_cost[v] * legs.costs[legs.costs_of[v]] for v in examples)
        for vehicle, evaluator in enumerate(self.register(costs, kind_of)):
            self.routing.SetArcCostEvaluatorOfVehicle(evaluator, vehicle)
            self.routing.SetFixedCostOfVehicle(int(fleet.fixed_cost[vehicle]), vehicle)

    def _add_time(self) -> None:
        fleet, routing, stops = self.fleet, self.routing, self.fleet.stops
        legs = self.leg_times()
        openings = [stops.earliest, stops.release, fleet.shift_start]
        openings += [rows[:, 0] for rows in stops.windows.values()]
        breaks = [_breaks(fleet, vehicle) for vehicle in self.vehicles]
        resting = max(sum(length + first for length, first, _ in day) for day in breaks)
        longest = int(max(matrix.max() for matrix in legs))
        horizon = int(max(map(max, openings))) + resting + longest * len(self.nodes)
        evaluators = self.register(legs, fleet.legs.map_of)
        routing.AddDimensionWithVehicleTransits(evaluators, horizon, horizon, False, "time")
        clock = routing.GetDimensionOrDie("time")
        for node in fleet.nodes:
            window = int(stops.earliest[node]), int(stops.latest[node])
            clock.CumulVar(self.manager.NodeToIndex(node)).SetRange(*window)
        self.rules.add_closed_times(clock, horizon)
        self.rules.add_release(clock, horizon)
        for vehicle in self.vehicles:
            shift = int(fleet.shift_start[vehicle]), int(fleet.shift_end[vehicle])
            clock.CumulVar(routing.Start(vehicle)).SetRange(*shift)
            clock.CumulVar(routing.End(vehicle)).SetRange(*shift)
            if fleet.max_duration[vehicle] < horizon:
                clock.SetSpanUpperBoundForVehicle(int(fleet.max_duration[vehicle]), vehicle)
            if time_cost := int(fleet.legs.time_cost[vehicle]):
                clock.SetSpanCostCoefficientForVehicle(time_cost, vehicle)
            if breaks[vehicle]:
                self._add_breaks(clock, vehicle, breaks[vehicle], horizon)

    def _add_breaks(
        self, clock: Any, vehicle: int, breaks: list[tuple[int, int, int]], horizon: int
    ) -> None:
        solver = self.routing.solver()
        intervals = [
            solver.FixedDurationIntervalVar(first, min(last, horizon), length, False, "break")
            for length, first, last in breaks
        ]
        for earlier, later in pairwise(intervals):
            solver.Add(later.StartsAfterEnd(earlier))
        nodes = [*map(self.manager.IndexToNode, range(self.routing.Size()))]
        service = self.fleet.stops.service[self.nodes[nodes]]
        clock.SetBreakIntervalsOfVehicle(intervals, vehicle, service.tolist())

    def _add_limits(self) -> None:
        fleet, legs = self.fleet, self.fleet.legs
        is_stop = np.arange(fleet.nodes.stop) >= fleet.nodes.start
        counts = [np.broadcast_to(is_stop.astype(np.int64), legs.distances[0].shape)]
        self._add_total("distance", legs.distances, legs.map_of, fleet.max_distance)
        self._add_total("driving", legs.durations, legs.map_of, fleet.max_driving)
        self._add_total("stops", counts, 0 * legs.map_of, fleet.max_stops)
        nobody_can = np.logical_and.reduce(legs.impossible)
        if nobody_can.any():
            forbid_legs(self.routing, self.manager, nobody_can[np.ix_(self.nodes, self.nodes)])
        if any((impossible != nobody_can).any() for impossible in legs.impossible):
            counts = [impossible.astype(np.int64) for impossible in legs.impossible]
            self._add_total("impossible legs", counts, legs.map_of, 0 * legs.map_of)

    def _add_total(self, name: str, matrices: list[Ints], kind_of: Ints, most: Ints) -> None:
        if most.min() < UNLIMITED:
            self.routing.AddDimensionWithVehicleTransitAndCapacity(
                self.register(matrices, kind_of), 0, most.tolist(), True, name
            )

    def _add_choices(self) -> None:
        """Who may visit what. Requests may be left out at a price, so a first plan exists.

        A step of priority outweighs any number of requests.
        """
        fleet, legs = self.fleet, self.fleet.legs
        outlier = int(max(matrix.max() for matrix in legs.costs)) * int(legs.unit_cost.max())
        least = max(DROP_PENALTY * fleet.dearest, 4 * outlier)
        weights = 1 + len(fleet.nodes) * fleet.at_own_stops(fleet.instance.ticks.priority)
        for node, request in zip(fleet.nodes, fleet.requests.tolist(), strict=True):
            penalty = min(least * int(weights[node]), _HIGHEST_COST // len(self.nodes))
            self._offer(node, fleet.problem.feasible.column(request)[fleet.driver_of], penalty)
        # The least penalty keeps spare reloads waiting at a start, one move from being used.
        for node in range(fleet.nodes.stop, len(self.nodes)):
            self._offer(node, fleet.start == self.nodes[node], 1)
            # A day's last stop leads straight to its end, even where the depot is a short cut.
            elsewhere = np.flatnonzero(fleet.end != self.nodes[node]).tolist()
            following = self.routing.NextVar(self.manager.NodeToIndex(node))
            following.RemoveValues(list(map(self.routing.End, elsewhere)))

    def _offer(self, node: int, vehicles: Bools, penalty: int) -> None:
        index = self.manager.NodeToIndex(node)
        self.routing.AddDisjunction([index], penalty)
        if not vehicles.all():
            self.routing.VehicleVar(index).SetValues([-1, *np.flatnonzero(vehicles).tolist()])


def _breaks(fleet: WholeFleet, vehicle: int) -> list[tuple[int, int, int]]:
    """The length, the first start and the last start of each break, within the shift."""
    step, found = fleet.legs.time_step, []
    for ticks, ((opens, closes),) in fleet.instance.ticks.breaks[fleet.driver_of[vehicle]]:
        length = int(coarsening.spent(ticks, step))
        first = max(coarsening.spent(opens, step), fleet.shift_start[vehicle])
        last = min(coarsening.limit(closes, step), fleet.shift_end[vehicle] - length)
        found.append((length, int(first), int(max(first, last))))
    return found


def _refuse_what_is_lacking(fleet: WholeFleet) -> None:
    """OR-Tools counts breaks as part of a day's span, and gives each one window."""
    ticks = fleet.instance.ticks
    resting = np.array([bool(breaks) for breaks in ticks.breaks])[fleet.driver_of]
    spanned = (fleet.max_duration < UNLIMITED) | (fleet.legs.time_cost > 0)
    lacking = {
        "several windows together with breaks, a limit on hours or a cost per hour": (
            fleet.stops.windows and (resting | spanned).any()
        ),
        "a break with several windows": any(len(w) > 1 for day in ticks.breaks for _, w in day),
        "breaks together with a limit on hours or a cost per hour": (resting & spanned).any(),
        "breaks together with a depot apart from the start": (
            resting & (fleet.way_to_depot["hours"] > 0)
        ).any(),
    }
    fleet.refuse("OR-Tools", lacking)
