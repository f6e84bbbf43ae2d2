"""A second router: PyVRP's iterated local search, on one driver's stops."""

import time
import warnings
from typing import Any

from fair_assign_plugin.adapters.pyvrp import pyvrp_support as support
from fair_assign_plugin.adapters.solvers.coarsening import coarse_travel
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.model.routing_task import RoutingTask

ITERATIONS_PER_STOP = 10


class PyVrpRouter:
    """Improves the given order with PyVRP, which the `pyvrp` extra installs."""

    def __init__(self) -> None:
        support.require_pyvrp()

    def route(self, task: RoutingTask) -> Trips:
        """PyVRP keeps only orders that break no limit. Where it finds none, the given one stays."""
        import pyvrp

        stops = len(task.distances) - 2
        if stops <= 1:
            return task.trips
        deadline = None if task.time_limit is None else time.perf_counter() + task.time_limit
        trips = task.trips
        if not task.reloads and (task.demands.sum(axis=0) <= task.capacity).all():
            trips = (tuple(node for trip in trips for node in trip),)
        data = _data(coarse_travel(task), len(trips))
        with warnings.catch_warnings(
            action="ignore", category=pyvrp.exceptions.PenaltyBoundWarning
        ):
            result = pyvrp.solve(
                data,
                support.stop_rule(deadline, ITERATIONS_PER_STOP * stops),
                seed=task.seed % support.SEEDS,
                collect_stats=False,
                initial_solution=_solution(data, trips),
            )
        if not result.is_feasible():
            return task.trips
        found = support.trips_of(result.best.routes()[0])
        return tuple(tuple(client + 1 for client in trip) for trip in found)


def _data(task: RoutingTask, trips: int) -> Any:
    import pyvrp

    end = len(task.distances) - 1
    demands, capacity = support.loads(task.demands, task.capacity, int(task.distances.max()))
    overfull = (task.demands.sum(axis=0) > task.capacity).any()
    reloads = end if task.reloads and (overfull or trips > 1) else trips - 1
    vehicle = pyvrp.VehicleType(
        capacity=capacity,
        end_depot=1,
        tw_early=int(task.earliest[0]),
        tw_late=support.bound(task.latest[end]),
        shift_duration=support.bound(task.max_duration),
        max_distance=support.bound(task.max_distance),
        reload_depots=[0] if reloads else [],
        max_reloads=reloads,
    )
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0)] * (end + 1),
        clients=support.clients(range(1, end), demands, task.service, task.earliest, task.latest),
        depots=[pyvrp.Depot(0), pyvrp.Depot(end)],
        vehicle_types=[vehicle],
        distance_matrices=[support.matrix(task.distances)],
        duration_matrices=[support.matrix(task.durations)],
    )


def _solution(data: Any, trips: Trips) -> Any:
    from pyvrp import Activity, ActivityType, Route, Solution

    activities = []
    for trip in trips:
        activities.append(Activity(ActivityType.DEPOT, 0))
        activities += [Activity(ActivityType.CLIENT, node - 1) for node in trip]
    return Solution(data, [Route(data, activities[1:], 0)])
