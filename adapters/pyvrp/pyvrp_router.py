"""A second router: PyVRP's iterated local search, on one driver's stops."""

import time
import warnings
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.pyvrp import pyvrp_support as support
from fair_assign_plugin.adapters.solvers import coarsening
from fair_assign_plugin.adapters.solvers.stop_table import StopTable
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.model.routing_task import RoutingTask

ITERATIONS_PER_STOP = 10
HIGHEST_RATE = 100  # of the costs for a step of distance and of time


class PyVrpRouter:
    """Improves the given order with PyVRP, which the `pyvrp` extra installs."""

    def __init__(self) -> None:
        support.require_pyvrp()

    def route(self, task: RoutingTask) -> Trips:
        """PyVRP keeps only orders that break no limit. Where it finds none, the given one stays.

        So does a day with a rule that PyVRP lacks, such as a break.
        """
        import pyvrp

        stops = len(task.distances) - 2
        if stops <= 1 or _is_beyond_pyvrp(task):
            return task.trips
        deadline = None if task.time_limit is None else time.perf_counter() + task.time_limit
        trips = task.trips
        if not task.reloads and not StopTable.of(task).gains_by_reloading(task.capacity):
            trips = (tuple(node for trip in trips for node in trip),)
        data, cargo = _data(coarsening.coarse_travel(task), len(trips))
        with warnings.catch_warnings(
            action="ignore", category=pyvrp.exceptions.PenaltyBoundWarning
        ):
            result = pyvrp.solve(
                data,
                support.stop_rule(deadline, ITERATIONS_PER_STOP * stops),
                seed=task.seed % support.SEEDS,
                collect_stats=False,
                initial_solution=_solution(data, cargo, trips),
            )
        return cargo.trips_of(result.best.routes()[0]) if result.is_feasible() else task.trips


def _is_beyond_pyvrp(task: RoutingTask) -> bool:
    trip_of = {
        node: (number, at) for number, t in enumerate(task.trips) for at, node in enumerate(t)
    }
    ends = ((trip_of[pickup], trip_of[delivery]) for pickup, delivery in task.shipments)
    is_torn = any(first[0] != second[0] or first > second for first, second in ends)
    is_torn |= any(task.earliest[first] > task.latest[then] for first, then in task.shipments)
    two_measures = task.costs is not None and task.max_distance < UNLIMITED
    lacking = any(support.lacking(StopTable.of(task)).values())
    return bool(task.breaks or task.max_driving < UNLIMITED or two_measures or lacking or is_torn)


def _data(task: RoutingTask, trips: int) -> tuple[Any, support.Cargo]:
    import pyvrp

    end, stops = len(task.distances) - 1, StopTable.of(task)
    impossible = coarsening.impossible_legs(task)
    legs, leg_cost, time_cost = _costs(task)
    longest = coarsening.longest_ordinary(legs * ~impossible, 1) * leg_cost
    longest += coarsening.longest_ordinary(task.durations, 1) * time_cost
    cargo = support.Cargo(stops, task.capacity, int(longest))
    # A last trip with no stop would be a way round an impossible leg to the end.
    impossible[0, end] |= task.reloads and impossible[:, end].any()
    barred = support.with_barred_legs(legs, impossible, stops)
    farthest = coarsening.BARRED - 1 if barred.max() >= coarsening.BARRED else UNLIMITED
    may_add_trips = task.reloads and (trips > 1 or stops.gains_by_reloading(task.capacity))
    reloads = end if may_add_trips else trips - 1
    vehicle = pyvrp.VehicleType(
        capacity=cargo.capacities,
        end_depot=1,
        tw_early=int(task.earliest[0]),
        tw_late=support.bound(task.latest[end]),
        shift_duration=support.bound(task.max_duration),
        max_distance=support.bound(min(task.max_distance, farthest)),
        unit_distance_cost=leg_cost,
        unit_duration_cost=time_cost,
        reload_depots=[0] if reloads else [],
        max_reloads=reloads,
    )
    data = pyvrp.ProblemData(
        **cargo.fields(),
        depots=[pyvrp.Depot(0), pyvrp.Depot(end)],
        vehicle_types=[vehicle],
        distance_matrices=[barred],
        duration_matrices=[support.matrix(task.durations)],
    )
    return data, cargo


def _costs(task: RoutingTask) -> tuple[Ints, int, int]:
    """What PyVRP takes as distances, and the cost of a step of those and of time."""
    if task.costs is not None:
        legs, time_cost = coarsening.whole_costs(task)
        return np.minimum(legs, coarsening.FARTHEST), 1, time_cost
    if not task.time_cost:
        return task.distances, 1, 0
    unit = max(task.time_cost, 1) / HIGHEST_RATE
    return task.distances, max(round(1 / unit), 1), round(task.time_cost / unit)


def _solution(data: Any, cargo: support.Cargo, trips: Trips) -> Any:
    from pyvrp import Activity, ActivityType, Route, Solution

    activities, visit_to = [], cargo.activities()
    for trip in trips:
        activities += [Activity(ActivityType.DEPOT, 0), *(visit_to[node] for node in trip)]
    return Solution(data, [Route(data, activities[1:], 0)])
