"""PyVRP on the whole fleet, with its default parameters and no thought of fairness."""

import warnings
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.pyvrp import pyvrp_support as support
from fair_assign_plugin.adapters.solvers.whole_fleet import WholeFleet
from fair_assign_plugin.model.given.rows import group
from fair_assign_plugin.model.numbers import Bools
from fair_assign_plugin.model.results.schedule import Trips

BARRED = 2**32  # the distance to a request that a vehicle cannot serve: further than any day goes


def solve_fleet(
    fleet: WholeFleet, deadline: float | None, iterations: int | None, seed: int
) -> list[Trips] | None:
    """Each vehicle's trips, or None if PyVRP found no valid plan."""
    import pyvrp

    dearest = fleet.dearest_leg + int(fleet.fixed_cost.max())
    demands, capacities = support.loads(fleet.demand, fleet.capacity, dearest)
    vehicles = [_vehicle(fleet, *numbered) for numbered in enumerate(capacities)]
    type_of, examples = group(map(repr, vehicles))
    members = [np.flatnonzero(type_of == kind).tolist() for kind in range(len(examples))]
    feasible = fleet.problem.feasible.distinct
    fleet.require_room(len(feasible))
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0)] * fleet.stops.stop,
        clients=support.clients(fleet.stops, demands, fleet.service, fleet.earliest, fleet.latest),
        depots=[pyvrp.Depot(node) for node in range(fleet.stops.start)],
        vehicle_types=[pyvrp.VehicleType(len(alike), **vehicles[alike[0]]) for alike in members],
        distance_matrices=[_profile(fleet, row) for row in feasible],
        duration_matrices=[support.matrix(fleet.durations)] * len(feasible),
    )
    with warnings.catch_warnings(action="ignore", category=pyvrp.exceptions.PenaltyBoundWarning):
        stop = support.stop_rule(deadline, iterations)
        result = pyvrp.solve(data, stop, seed=seed % support.SEEDS, collect_stats=False)
    if not result.is_feasible():
        return None
    days: list[Trips] = [()] * len(vehicles)
    for route in result.best.routes():
        days[members[route.vehicle_type()].pop(0)] = support.trips_of(route)
    return days


def _vehicle(fleet: WholeFleet, vehicle: int, capacity: list[int]) -> dict[str, Any]:
    feasible, driver = fleet.problem.feasible, fleet.driver_of[vehicle]
    farthest = fleet.max_distance[vehicle]
    if not feasible[driver][fleet.requests].all():
        farthest = min(farthest, BARRED - 1)
    return {
        "capacity": capacity,
        "start_depot": int(fleet.start[vehicle]),
        "end_depot": int(fleet.end[vehicle]),
        "fixed_cost": int(fleet.fixed_cost[vehicle]),
        "unit_distance_cost": int(fleet.unit_cost[vehicle]),
        "tw_early": int(fleet.shift_start[vehicle]),
        "tw_late": support.bound(fleet.shift_end[vehicle]),
        "shift_duration": support.bound(fleet.max_duration[vehicle]),
        "max_distance": support.bound(farthest),
        "profile": int(feasible.row_of[driver]),
        "reload_depots": [int(fleet.start[vehicle])] if fleet.reloads else [],
    }


def _profile(fleet: WholeFleet, feasible: Bools) -> Any:
    may_enter = fleet.by_node(feasible.astype(np.int64), 1)
    return support.matrix(np.where(may_enter, fleet.distances, BARRED))
