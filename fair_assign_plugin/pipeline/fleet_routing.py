"""Chooses the router, and shares its time among the drivers."""

import math
from collections.abc import Sequence

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.progress import Progress
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.model.routing_task import Router
from fair_assign_plugin.pipeline.day_routing import Day

ROUTERS = ("ortools", "pyvrp")
# A longer day is routed in pieces, since a router's work grows with the square of the stops.
# These are the most stops in a piece: the first size that the time allows is used.
_PIECE_SIZES = (400, 200, 100, 60, 30)
_MOST_OF_TIME_LIMIT = 0.06
_MOST_FOR_PADDING = 0.15  # the same, where a day that is not routed may be padded
_SHIPMENT_EFFORT = 3.5  # times that of deliveries
_FEW_SHIPMENTS = 7  # in a day; past these, untangling a poor order grows with their cube
# Where the length of a day is its profit, a day that got shorter goes to the router again.
_MOST_PASSES = 3


class FleetRouter:
    """Routes the days of one problem, and spends no time on a day that it has routed before."""

    def __init__(self, problem: Problem, router: str | Router, seed: int) -> None:
        self.problem, self.seed = problem, seed
        self.name, self.router = choose_router(router)
        self._answers: dict[tuple[int, Trips], Trips] = {}

    def route(self, trips: Sequence[Trips], budget: Budget) -> tuple[Trips, ...]:
        """Route the drivers in turn, sharing the time by the effort that each should take."""
        days = [self._answers.get(driven, driven[1]) for driven in enumerate(trips)]
        waiting = self.unrouted(days)
        stops = [sum(map(len, days[driver])) for driver in waiting]
        for size in _piece_sizes(self.problem.require_instance()):
            efforts = [_effort(count, size) for count in stops]
            if sum(efforts) <= budget.seconds_left:
                break
        efforts_left = np.cumsum(efforts[::-1])[::-1].tolist()
        for driver, effort, effort_left in zip(waiting, efforts, efforts_left, strict=True):
            if not (seconds_left := budget.seconds_left):
                break
            turn = budget.lasting(_allowance(effort, effort_left, seconds_left))
            days[driver] = self._route_day(driver, days[driver], size, turn)
            done = 1 - (effort_left - effort) / efforts_left[0]
            budget.report(Progress(stage="route", fraction=done))
        return tuple(days)

    def unrouted(self, trips: Sequence[Trips]) -> list[int]:
        """The drivers whose days the router has not seen."""
        return [d for d, day in enumerate(trips) if day and (d, day) not in self._answers]

    def _route_day(self, driver: int, given: Trips, size: int, budget: Budget) -> Trips:
        day = Day(self.problem, driver, given, self.router, self.seed)
        for _ in range(_MOST_PASSES if self.problem.measures_days else 1):
            before = day.trips
            if day.improved(size, budget) == before:
                break
        self._answers[driver, given] = self._answers[driver, day.trips] = day.trips
        return day.trips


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
    instance = problem.require_instance()
    stops = len(instance.ticks.location)
    drivers = min(problem.num_drivers, problem.num_requests)
    needed = drivers * _effort(stops / max(drivers, 1), _piece_sizes(instance)[-1])
    if instance.ticks.has_shipments:
        needed *= _SHIPMENT_EFFORT
    if problem.measures_days:
        return min(2.5 * needed, _MOST_FOR_PADDING * seconds)
    return min(1.25 * needed, _MOST_OF_TIME_LIMIT * seconds)


def full_effort(problem: Problem, trips: Sequence[Trips]) -> float:
    """Roughly the seconds that it takes to route these days, in any order, with no time limit."""
    total = 0.0
    for day in trips:
        stops = [stop for trip in day for stop in trip]
        shipments = sum(stop >= problem.num_requests for stop in stops)
        total += _effort(len(stops), _PIECE_SIZES[0]) * max((shipments / _FEW_SHIPMENTS) ** 3, 1)
    return total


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
