"""One OR-Tools model for the whole fleet, under guided local search."""

from typing import Any

import numpy as np

from fair_assign_plugin.adapters.ortools.model_steps import (
    add_load,
    set_deadline,
    trips_between,
    visited,
)
from fair_assign_plugin.adapters.ortools.soft_bounds import ProfitBands
from fair_assign_plugin.adapters.solvers.whole_fleet import WholeFleet
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.results.schedule import Trips

DROP_PENALTY = 1_000  # for leaving a request out, in dearest legs
BAND_PENALTY = 2  # for missing a band by its width, in dearest legs
FAILURES_PER_SOLUTION = 1_000


class FleetModel:
    """The fleet's nodes, and after them optional copies of the starts, as reloads."""

    def __init__(self, fleet: WholeFleet) -> None:
        from ortools.constraint_solver import pywrapcp

        self.fleet = fleet
        self.vehicles = range(len(fleet.driver_of))
        copies = np.repeat(fleet.start, self._reloads_needed())
        self.nodes = np.concatenate([np.arange(fleet.stops.stop), copies])
        self.manager = pywrapcp.RoutingIndexManager(
            len(self.nodes), len(self.vehicles), fleet.start.tolist(), fleet.end.tolist()
        )
        self.routing = pywrapcp.RoutingModel(self.manager)
        self._add_costs()
        for demands, capacities in zip(fleet.demand.T, fleet.capacity.T, strict=True):
            add_load(self.routing, demands, capacities, len(copies))
        if fleet.instance.ticks.timed:
            self._add_time()
        if fleet.max_distance.min() < UNLIMITED:
            evaluator, most = self._register(fleet.distances), fleet.max_distance.tolist()
            self.routing.AddDimensionWithVehicleCapacity(evaluator, 0, most, True, "distance")
        if not fleet.pooled:
            self._add_choices()

    def add_soft_bounds(self, bands: ProfitBands) -> None:
        """Charge for each driver's profit below or above a band, at the end of the route."""
        routing, padding = self.routing, (0, len(self.nodes) - self.fleet.stops.stop)
        evaluators = [
            routing.RegisterUnaryTransitVector(np.pad(self.fleet.by_node(row), padding).tolist())
            for row in bands.values.distinct
        ]
        by_vehicle = [evaluators[row] for row in bands.values.row_of]
        routing.AddDimensionWithVehicleTransitAndCapacity(
            by_vehicle, 0, self._ceilings(bands), True, "profit"
        )
        profit = routing.GetDimensionOrDie("profit")
        dearest = self.fleet.dearest_leg + int(self.fleet.fixed_cost.max())
        penalty = -(-BAND_PENALTY * dearest // bands.width)
        for vehicle, (lower, upper) in enumerate(bands.bounds):
            profit.SetCumulVarSoftLowerBound(routing.End(vehicle), lower, penalty)
            profit.SetCumulVarSoftUpperBound(routing.End(vehicle), upper, penalty)
            # Otherwise an idle driver would escape the lower bound.
            routing.SetVehicleUsedWhenEmpty(lower > 0, vehicle)

    def solve(
        self, deadline: float | None, iterations: int | None, seed: int
    ) -> list[Trips] | None:
        """Each vehicle's trips, or None if no plan found serves every request."""
        from ortools.constraint_solver import pywrapcp, routing_enums_pb2

        parameters = pywrapcp.DefaultRoutingSearchParameters()
        starts = routing_enums_pb2.FirstSolutionStrategy
        # Growing one route at a time is best for plain capacities, but can strand requests.
        parameters.first_solution_strategy = (
            starts.PATH_CHEAPEST_ARC if self.fleet.pooled else starts.PARALLEL_CHEAPEST_INSERTION
        )
        parameters.local_search_metaheuristic = (
            routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        )
        solver = self.routing.solver()
        solver.ReSeed(seed % 2**31)
        if iterations is not None:
            parameters.solution_limit = iterations + 1
            # With no move left to make, the search would wait for its next solution for ever.
            self.routing.AddSearchMonitor(
                solver.FailuresLimit(FAILURES_PER_SOLUTION * parameters.solution_limit)
            )
        if not set_deadline(parameters, deadline):
            return None
        solution = self.routing.SolveWithParameters(parameters)
        if solution is None:
            return None
        stops = self.fleet.stops
        days = [
            trips_between(visited(self.routing, self.manager, solution, vehicle), stops.stop)
            for vehicle in self.vehicles
        ]
        if sum(len(trip) for day in days for trip in day) < len(stops):
            return None
        return [tuple(tuple(node - stops.start for node in trip) for trip in day) for day in days]

    def _ceilings(self, bands: ProfitBands) -> list[int]:
        """Hard limits on profit, where they cannot leave a request without a driver.

        The first plan takes no notice of soft bounds, and would give a few drivers everything.
        """
        if not self.fleet.any_split_is_valid or len(bands.values.distinct) > 1:
            return [UNLIMITED] * len(self.vehicles)
        largest = int(bands.values[0][self.fleet.requests].max())
        return [upper + largest for _, upper in bands.bounds]

    def _reloads_needed(self) -> Ints:
        """By vehicle, enough for an even part of what it can serve, in half-empty trips."""
        fleet = self.fleet
        if not fleet.reloads:
            return np.zeros(len(self.vehicles), dtype=np.int64)
        feasible = fleet.problem.feasible.dense()[:, fleet.requests]
        load = feasible / feasible.sum(axis=0) @ fleet.demand[fleet.stops.start :]
        full_trips = (load / np.maximum(fleet.capacity, 1)).max(axis=1)
        return np.asarray(np.maximum(2 * full_trips, 1), dtype=np.int64)

    def _register(self, matrix: Ints) -> Any:
        return self.routing.RegisterTransitMatrix(matrix[np.ix_(self.nodes, self.nodes)].tolist())

    def _add_costs(self) -> None:
        fleet = self.fleet
        unit_costs = fleet.unit_cost.tolist()
        fleet.require_room(len(set(unit_costs)))
        evaluators = {cost: self._register(cost * fleet.distances) for cost in set(unit_costs)}
        for vehicle in self.vehicles:
            self.routing.SetArcCostEvaluatorOfVehicle(evaluators[unit_costs[vehicle]], vehicle)
            self.routing.SetFixedCostOfVehicle(int(fleet.fixed_cost[vehicle]), vehicle)

    def _add_time(self) -> None:
        fleet, routing = self.fleet, self.routing
        legs = fleet.durations + fleet.service[:, None]
        opening = max(fleet.earliest.max(), fleet.shift_start.max())
        horizon = int(opening + legs.max() * len(self.nodes))
        routing.AddDimension(self._register(legs), horizon, horizon, False, "time")
        clock = routing.GetDimensionOrDie("time")
        for node in fleet.stops:
            window = int(fleet.earliest[node]), int(fleet.latest[node])
            clock.CumulVar(self.manager.NodeToIndex(node)).SetRange(*window)
        for vehicle in self.vehicles:
            shift = int(fleet.shift_start[vehicle]), int(fleet.shift_end[vehicle])
            clock.CumulVar(routing.Start(vehicle)).SetRange(*shift)
            clock.CumulVar(routing.End(vehicle)).SetRange(*shift)
            if fleet.max_duration[vehicle] < horizon:
                clock.SetSpanUpperBoundForVehicle(int(fleet.max_duration[vehicle]), vehicle)

    def _add_choices(self) -> None:
        """Who may visit what. Requests may be left out at a price, so a first plan exists."""
        fleet = self.fleet
        penalty = DROP_PENALTY * (fleet.dearest_leg + int(fleet.fixed_cost.max()))
        for node, request in zip(fleet.stops, fleet.requests.tolist(), strict=True):
            self._offer(node, fleet.problem.feasible.column(request), penalty)
        # The least penalty keeps spare reloads waiting at a start, one move from being used.
        for node in range(fleet.stops.stop, len(self.nodes)):
            self._offer(node, fleet.start == self.nodes[node], 1)

    def _offer(self, node: int, vehicles: np.ndarray, penalty: int) -> None:
        index = self.manager.NodeToIndex(node)
        self.routing.AddDisjunction([index], penalty)
        if not vehicles.all():
            self.routing.VehicleVar(index).SetValues([-1, *np.flatnonzero(vehicles).tolist()])
