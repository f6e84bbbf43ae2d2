"""PyVRP on the whole fleet, with its default parameters and no thought of fairness."""

import warnings
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.pyvrp import pyvrp_support as support
from fair_assign_plugin.adapters.solvers.coarsening import BARRED
from fair_assign_plugin.adapters.solvers.whole_fleet import WholeFleet
from fair_assign_plugin.model.given.rows import group
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.results.schedule import Trips


def solve_fleet(
    fleet: WholeFleet, deadline: float | None, iterations: int | None, seed: int
) -> list[Trips] | None:
    """Each vehicle's trips, or None if PyVRP found no valid plan."""
    import pyvrp

    _refuse_what_is_lacking(fleet)
    legs, cargo = fleet.legs, support.Cargo(fleet.stops, fleet.capacity, fleet.dearest)
    sights = fleet.problem.feasible.row_of[fleet.driver_of]
    profile_of, drivers = group(zip(legs.costs_of, sights, strict=True))
    legs.require_room(len(drivers))
    profiles = [_distances(fleet, vehicle) for vehicle in drivers]
    has_bars = [profile.max() >= BARRED for profile in profiles]
    vehicles = [
        _vehicle(fleet, vehicle, has_bars[profile]) | {"capacity": capacity, "profile": profile}
        for vehicle, (profile, capacity) in enumerate(
            zip(profile_of.tolist(), cargo.capacities, strict=True)
        )
    ]
    type_of, examples = group(map(repr, vehicles))
    members = [np.flatnonzero(type_of == kind).tolist() for kind in range(len(examples))]
    data = pyvrp.ProblemData(
        **cargo.fields(),
        depots=[pyvrp.Depot(node) for node in range(fleet.nodes.start)],
        vehicle_types=[pyvrp.VehicleType(len(alike), **vehicles[alike[0]]) for alike in members],
        distance_matrices=profiles,
        duration_matrices=[legs.durations[legs.map_of[vehicle]] for vehicle in drivers],
    )
    with warnings.catch_warnings(action="ignore", category=pyvrp.exceptions.PenaltyBoundWarning):
        stop = support.stop_rule(deadline, iterations)
        result = pyvrp.solve(data, stop, seed=seed % support.SEEDS, collect_stats=False)
    if not result.is_feasible():
        return None
    days: list[Trips] = [()] * len(vehicles)
    for route in result.best.routes():
        days[members[route.vehicle_type()].pop(0)] = cargo.trips_of(route)
    return days


def _refuse_what_is_lacking(fleet: WholeFleet) -> None:
    limits_distance = (fleet.max_distance < UNLIMITED).any()
    lacking = {
        "breaks": any(fleet.instance.ticks.breaks),
        "a most number of stops": (fleet.max_stops < UNLIMITED).any(),
        "a limit on driving time": (fleet.max_driving < UNLIMITED).any(),
        "a limit on distance where legs are not priced by distance": (
            limits_distance and not fleet.legs.costs_are_distances
        ),
    }
    fleet.refuse("PyVRP", {**lacking, **support.lacking(fleet.stops)})


def _vehicle(fleet: WholeFleet, vehicle: int, has_bars: bool) -> dict[str, Any]:
    farthest = fleet.max_distance[vehicle]
    return {
        "start_depot": int(fleet.start[vehicle]),
        "end_depot": int(fleet.end[vehicle]),
        "fixed_cost": int(fleet.fixed_cost[vehicle]),
        "unit_distance_cost": int(fleet.legs.unit_cost[vehicle]),
        "unit_duration_cost": int(fleet.legs.time_cost[vehicle]),
        "tw_early": int(fleet.shift_start[vehicle]),
        "tw_late": support.bound(fleet.shift_end[vehicle]),
        "shift_duration": support.bound(fleet.max_duration[vehicle]),
        "max_distance": support.bound(min(farthest, BARRED - 1) if has_bars else farthest),
        "reload_depots": [int(fleet.start[vehicle])] if fleet.reloads else [],
    }


def _distances(fleet: WholeFleet, vehicle: int) -> Any:
    """What PyVRP prices as distance, with the legs that this vehicle may not drive barred."""
    legs = fleet.legs
    feasible = fleet.problem.feasible[fleet.driver_of[vehicle]]
    may_enter = fleet.by_node(feasible.astype(np.int64), 1) > 0
    impossible = legs.impossible[legs.map_of[vehicle]] | ~may_enter
    if fleet.reloads:
        # A last trip with no stop would be a way round an impossible leg to the end.
        depots = slice(fleet.nodes.start)
        impossible[depots, depots] |= impossible[:, depots].any(axis=0)
    costs = legs.costs[legs.costs_of[vehicle]]
    return support.with_barred_legs(costs, impossible, fleet.stops)
