"""The second stage: each driver's bundle goes to a router, whose answer is checked."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.arguments import require_listener, require_result
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.progress import Listener, Progress
from fair_assign_plugin.model.results.plan import Assignment, Plan, bundles_of
from fair_assign_plugin.model.results.schedule import Trips, schedule
from fair_assign_plugin.model.routing_task import Router, routing_task
from fair_assign_plugin.pipeline.advice import advice
from fair_assign_plugin.pipeline.settings import planned_run, start_clock

ROUTERS = ("ortools", "pyvrp")
# A longer day is routed in pieces, since a router's work grows with the square of the stops.
# These are the most stops in a piece: the first size that the time allows is used.
_PIECE_SIZES = (400, 200, 100, 60, 30)
_MOST_OF_TIME_LIMIT = 0.06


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
    require_result(assignment)
    require_listener(progress)
    assignment.problem.require_instance()
    run = planned_run(assignment.problem, "given", time_limit, iterations=0, seed=seed)
    chosen = choose_router(router)
    budget = start_clock(run, progress)
    with budget.catching_ctrl_c():
        return route_within(assignment, chosen, seed, budget)


def choose_router(router: str | Router) -> tuple[str, Router]:
    """A router and its name."""
    if router == "ortools":
        from fair_assign_plugin.adapters.ortools.day_router import OrToolsRouter

        return "ortools", OrToolsRouter()
    if router == "pyvrp":
        from fair_assign_plugin.adapters.pyvrp.pyvrp_router import PyVrpRouter

        return "pyvrp", PyVrpRouter()
    if isinstance(router, str) or not callable(getattr(router, "route", None)):
        raise InputError(
            f"unknown router {router!r}; choose from {', '.join(ROUTERS)}, "
            "or pass an object with a route(task) method"
        )
    return type(router).__name__, router


def routing_reserve(problem: Problem, seconds: float) -> float:
    """The part of a time limit that the first stage leaves to the second."""
    drivers = min(problem.num_drivers, problem.num_requests)
    size = _piece_sizes(problem.require_instance())[-1]
    needed = drivers * _effort(problem.num_requests / max(drivers, 1), size)
    return min(1.25 * needed, _MOST_OF_TIME_LIMIT * seconds)


def route_within(
    assignment: Assignment, router: tuple[str, Router], seed: int, budget: Budget
) -> Plan:
    """Route the drivers in turn, sharing the time by the effort that each should take."""
    problem, instance = assignment.problem, assignment.problem.require_instance()
    days = list(assignment.trips or _nearest_neighbour_days(instance, assignment.bundles))
    stops = np.array([len(bundle) for bundle in assignment.bundles])
    for size in _piece_sizes(instance):
        efforts = [_effort(count, size) for count in stops.tolist()]
        if sum(efforts) <= budget.seconds_left:
            break
    efforts_left = np.cumsum(efforts[::-1])[::-1].tolist()
    unrouted = 0
    for driver in np.flatnonzero(stops).tolist():
        if not (seconds_left := budget.seconds_left):
            unrouted += 1
            continue
        seconds = _allowance(efforts[driver], efforts_left[driver], seconds_left)
        day = _Day(instance, driver, days[driver], router[1], seed)
        days[driver] = day.improved(size, budget.lasting(seconds))
        done = 1 - (efforts_left[driver] - efforts[driver]) / efforts_left[0]
        budget.report(Progress(stage="route", fraction=done))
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


def _piece_sizes(instance: Instance) -> tuple[int, ...]:
    """A piece does not know when it starts, so where time matters days are cut least."""
    return _PIECE_SIZES[:1] if instance.timed else _PIECE_SIZES


def _effort(stops: float, size: int) -> float:
    """Roughly the seconds that OR-Tools takes to find that no move shortens a day."""
    pieces = math.ceil(stops / size)
    return pieces * (0.0025 + 6e-6 * (stops / max(pieces, 1)) ** 2)


def _allowance(effort: float, effort_left: float, seconds_left: float) -> float:
    """A driver's share of the time, with a double share of any that is plainly to spare."""
    spare = max(seconds_left - 2 * effort_left, 0)
    share = (seconds_left + spare) * effort / effort_left
    # A shorter turn would be over before the model is built.
    return min(max(share, effort / 3), seconds_left)


class _Day:
    """One driver's trips, replaced piece by piece with whatever the router does better."""

    def __init__(
        self, instance: Instance, driver: int, trips: Trips, router: Router, seed: int
    ) -> None:
        self.instance, self.driver, self.trips = instance, driver, trips
        self.router, self.seed = router, seed

    def improved(self, size: int, budget: Budget) -> Trips:
        """Route pieces of at most `size` stops."""
        # From the back, so that a piece which changes its number of trips shifts no other.
        pieces, draft = list(self._pieces(size)), self.trips
        while pieces and (seconds := budget.seconds_left / len(pieces)):
            draft = self._reroute(draft, *pieces.pop(), None if seconds == math.inf else seconds)
            # Only through time can one piece spoil another. Otherwise one check will do.
            if self.instance.timed:
                draft = self._keep_if_better(draft)
        return self._keep_if_better(draft)

    def _keep_if_better(self, draft: Trips) -> Trips:
        if draft != self.trips and self._badness(draft) < self._badness(self.trips):
            self.trips = draft
        return self.trips

    def _pieces(self, size: int) -> Iterator[tuple[slice, slice | None]]:
        """Runs of whole trips, and for a trip that is too long, even parts of its stops."""
        first = stops = 0
        for number, trip in enumerate(self.trips):
            if stops and stops + len(trip) > size:
                yield slice(first, number), None
                first, stops = number, 0
            if len(trip) > size:
                parts = math.ceil(len(trip) / size)
                cuts = (len(trip) * part // parts for part in range(parts + 1))
                yield from ((slice(number, number + 1), slice(*part)) for part in pairwise(cuts))
                first = number + 1
            else:
                stops += len(trip)
        if stops:
            yield slice(first, len(self.trips)), None

    def _reroute(self, day: Trips, run: slice, part: slice | None, seconds: float | None) -> Trips:
        ticks = self.instance.ticks
        start = ticks.start[self.driver]
        end = ticks.end[self.driver] if run.stop == len(day) else start
        if part is None:
            routed = self._ask(day[run], (start, end), seconds)
        else:
            (trip,) = day[run]
            before = ticks.location[trip[part.start - 1]] if part.start else start
            after = ticks.location[trip[part.stop]] if part.stop < len(trip) else end
            (middle,) = bundles_of((self._ask((trip[part],), (before, after), seconds),))
            routed = (trip[: part.start] + middle + trip[part.stop :],)
        return day[: run.start] + routed + day[run.stop :]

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
