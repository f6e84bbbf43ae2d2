"""The second stage: each driver's bundle goes to a router, whose answer is checked."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.instance import Instance
from fair_assign_plugin.model.plan import Assignment, Plan, bundles_of
from fair_assign_plugin.model.problem import Problem
from fair_assign_plugin.model.progress import Listener, Progress
from fair_assign_plugin.model.routing import Router, routing_task
from fair_assign_plugin.model.schedule import Trips, schedule
from fair_assign_plugin.pipeline.advice import advice
from fair_assign_plugin.pipeline.options import planned_run, start_clock

ROUTERS = ("ortools", "pyvrp")
# A longer day is routed in pieces, since a router needs a full matrix of its stops.
MAX_TASK_STOPS = 400


def route(
    assignment: Assignment,
    *,
    router: str | Router = "ortools",
    time_limit: float | None = None,
    seed: int = 0,
    progress: Listener | None = None,
) -> Plan:
    """Put each driver's bundle in order. No request changes driver, and no day gets worse.

    Parameters
    ----------
    router
        "ortools", "pyvrp", or any object with the method of `Router`.
    time_limit
        Seconds for all drivers together. With none, each is routed to a local optimum.
    """
    assignment.problem.require_instance()
    run = planned_run(assignment.problem, "given", time_limit, iterations=0, seed=seed)
    chosen = choose_router(router)
    budget = start_clock(run, progress)
    with budget.catching_ctrl_c():
        return route_within(assignment, chosen, seed, budget)


def choose_router(router: str | Router) -> tuple[str, Router]:
    """A router and its name."""
    if router == "ortools":
        from fair_assign_plugin.adapters.solvers.ortools_router import OrToolsRouter

        return "ortools", OrToolsRouter()
    if router == "pyvrp":
        from fair_assign_plugin.adapters.solvers.pyvrp_router import PyVrpRouter

        return "pyvrp", PyVrpRouter()
    if isinstance(router, str) or not callable(getattr(router, "route", None)):
        raise InputError(
            f"unknown router {router!r}; choose from {', '.join(ROUTERS)}, "
            "or pass an object with a route(task) method"
        )
    return type(router).__name__, router


def routing_reserve(problem: Problem, seconds: float) -> float:
    """The part of a time limit that the first stage leaves to the second."""
    needed = 0.002 * min(problem.num_drivers, problem.num_requests) + 0.0003 * problem.num_requests
    return min(needed, 0.08 * seconds)


def route_within(
    assignment: Assignment, router: tuple[str, Router], seed: int, budget: Budget
) -> Plan:
    """Route the drivers in turn. Each may use twice their share of the time that is left."""
    problem, instance = assignment.problem, assignment.problem.require_instance()
    days = list(assignment.trips or _nearest_neighbour_days(instance, assignment.bundles))
    stops_left = num_stops = sum(map(len, assignment.bundles))
    unrouted = 0
    for driver, bundle in enumerate(assignment.bundles):
        if bundle and budget.seconds_left:
            seconds = budget.seconds_left * min(2 * len(bundle) / stops_left, 1)
            day = _Day(instance, driver, days[driver], router[1], seed)
            days[driver] = day.improved(budget.lasting(seconds))
            stops_left -= len(bundle)
            budget.report(Progress(stage="route", fraction=1 - stops_left / num_stops))
        elif bundle:
            unrouted += 1
    run = assignment.run
    plan = Plan(
        problem=problem,
        trips=tuple(days),
        fairness=assignment.fairness,
        certificate=certify(problem, bundles_of(tuple(days)), assignment.fairness),
        run=replace(
            run,
            router=router[0],
            seconds=run.seconds + budget.elapsed,
            interrupted=run.interrupted or budget.interrupt.is_set(),
            unrouted=unrouted,
        ),
    )
    return plan if plan.valid else replace(plan, advice=advice(plan))


class _Day:
    """One driver's trips, replaced piece by piece with whatever the router does better."""

    def __init__(
        self, instance: Instance, driver: int, trips: Trips, router: Router, seed: int
    ) -> None:
        self.instance, self.driver, self.trips = instance, driver, trips
        self.router, self.seed = router, seed

    def improved(self, budget: Budget) -> Trips:
        # From the back, so that a piece which changes its number of trips shifts no other.
        pieces = list(self._pieces())
        while pieces and budget.seconds_left:
            seconds = budget.seconds_left / len(pieces)
            candidate = self._reroute(*pieces.pop(), None if seconds == math.inf else seconds)
            if candidate != self.trips and self._badness(candidate) < self._badness(self.trips):
                self.trips = candidate
        return self.trips

    def _pieces(self) -> Iterator[tuple[int, int, int | None]]:
        """Runs of whole trips as (first, beyond last, None); parts of a long one by first stop."""
        first = stops = 0
        for number, trip in enumerate(self.trips):
            if stops and stops + len(trip) > MAX_TASK_STOPS:
                yield first, number, None
                first, stops = number, 0
            if len(trip) > MAX_TASK_STOPS:
                yield from ((number, number + 1, at) for at in range(0, len(trip), MAX_TASK_STOPS))
                first = number + 1
            else:
                stops += len(trip)
        if stops:
            yield first, len(self.trips), None

    def _reroute(self, first: int, beyond: int, at: int | None, seconds: float | None) -> Trips:
        ticks, trips = self.instance.ticks, self.trips
        start = ticks.start[self.driver]
        end = ticks.end[self.driver] if beyond == len(trips) else start
        if at is None:
            routed = self._ask(trips[first:beyond], (start, end), seconds)
        else:
            trip, until = trips[first], at + MAX_TASK_STOPS
            places = [start, *ticks.location[list(trip)], end]
            ends = (places[at], places[min(until, len(trip)) + 1])
            (middle,) = bundles_of((self._ask((trip[at:until],), ends, seconds),))
            routed = (trip[:at] + middle + trip[until:],)
        return trips[:first] + routed + trips[beyond:]

    def _ask(self, trips: Trips, ends: tuple[int, int], seconds: float | None) -> Trips:
        (requests,) = bundles_of((trips,))
        task = routing_task(
            self.instance, self.driver, trips, time_limit=seconds, seed=self.seed, ends=ends
        )
        answer = [list(trip) for trip in self.router.route(task)]
        if sorted(node for trip in answer for node in trip) != list(range(1, len(requests) + 1)):
            raise InputError(
                f"the router's trips for driver {self.instance.drivers[self.driver].id} "
                f"must visit each of the nodes 1 to {len(requests)} once, but are {answer}"
            )
        return tuple(tuple(requests[node - 1] for node in trip) for trip in answer if trip)

    def _badness(self, trips: Trips) -> tuple[int, int, float, Fraction]:
        day = schedule(self.instance, self.driver, trips)
        causes = [violation.cause for violation in day.violations]
        excess = sum(violation.amount for violation in day.violations)
        return causes.count("overload"), causes.count("extra_trip"), excess, day.cost


def _nearest_neighbour_days(
    instance: Instance, bundles: Sequence[Sequence[int]]
) -> Iterator[Trips]:
    """An order for bundles that have none: always on to the stop that can be served soonest."""
    ticks = instance.ticks
    for driver, bundle in enumerate(bundles):
        waiting = np.array(bundle, dtype=np.int64)
        trips: list[list[int]] = []
        place, now, room = ticks.start[driver], ticks.shift_start[driver], ticks.capacity[driver]
        while len(waiting):
            fits = (ticks.demand[waiting] <= room).all(axis=1)
            if not trips or not fits.any():
                trips.append([])
                now += ticks.duration(place, ticks.start[driver])
                place, room, fits = ticks.start[driver], ticks.capacity[driver], waiting >= 0
            options = waiting[fits]
            arrival = now + ticks.duration(place, ticks.location[options])
            served = np.maximum(arrival, ticks.earliest[options])
            request = int(options[np.argmin(served)])
            trips[-1].append(request)
            waiting, room = waiting[waiting != request], room - ticks.demand[request]
            place, now = ticks.location[request], served.min() + ticks.service[request]
        yield tuple(map(tuple, trips))
