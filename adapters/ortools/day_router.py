"""The default router: one OR-Tools model for a driver, improved by plain descent."""

import time
from dataclasses import replace
from enum import Enum, auto
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.ortools.model_steps import set_deadline, trips_between, visited
from fair_assign_plugin.adapters.ortools.stop_rules import StopRules, forbid_legs
from fair_assign_plugin.adapters.solvers import coarsening
from fair_assign_plugin.adapters.solvers.breaks import without_breaks
from fair_assign_plugin.adapters.solvers.stop_table import StopTable
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.model.routing_task import RoutingTask

PENALTY = 10**4  # for a unit past a soft limit, in units of distance
OPERATORS = (
    *("use_two_opt", "use_or_opt", "use_relocate", "use_exchange", "use_lin_kernighan"),
    *("use_relocate_pair", "use_exchange_pair"),
)


class _Soft(Enum):
    """Which limits may be broken at a price. The rules of the cargo never may."""

    NONE = auto()
    ALL = auto()
    ALL_BUT_WINDOWS = auto()


class OrToolsRouter:
    """Improves the given order until no move helps, or the time is up."""

    def __init__(self) -> None:
        # Loads OR-Tools, so that no time limit pays for it.
        _descent()

    def route(self, task: RoutingTask) -> Trips:
        """A valid order stays valid. One that breaks limits is mended as far as moves allow."""
        if len(task.distances) <= 3:
            return task.trips
        deadline = None if task.time_limit is None else time.perf_counter() + task.time_limit
        task = without_breaks(_in_given_windows(task))
        if _may_be_valid(task) and (trips := _descend(task, _Soft.NONE, deadline)):
            return trips
        coarse = _without_time_cost(coarsening.coarse_travel(task))
        trips = _descend(coarse, _Soft.ALL, deadline) or task.trips
        if task.max_duration < UNLIMITED:
            on_time = replace(coarse, trips=trips)
            trips = _descend(on_time, _Soft.ALL_BUT_WINDOWS, deadline) or trips
        if task.time_cost and _may_be_valid(mended := replace(task, trips=trips)):
            trips = _descend(mended, _Soft.NONE, deadline) or trips
        return trips


def _in_given_windows(task: RoutingTask) -> RoutingTask:
    """Where the length of the day matters, a stop with several windows keeps the one it has.

    The clocks that measure that length cannot see a wait between two windows.
    """
    if task.starts is None or not (task.time_cost or task.max_duration < UNLIMITED):
        return task
    earliest, latest = task.earliest.copy(), task.latest.copy()
    for node, rows in task.windows.items():
        if task.starts[node] > latest[node]:
            return task
        earliest[node], latest[node] = rows[np.searchsorted(rows[:, 1], task.starts[node])]
    return replace(task, earliest=earliest, latest=latest, windows={}, starts=None)


def _may_be_valid(task: RoutingTask) -> bool:
    is_possible = not task.no_route or not coarsening.impossible_legs(task)[_given_legs(task)].any()
    return is_possible and (task.reloads or len(task.trips) == 1)


def _given_legs(task: RoutingTask) -> tuple[Any, ...]:
    """The origins and the targets of the given order."""
    path = [*(node for trip in task.trips for node in (0, *trip)), len(task.distances) - 1]
    return tuple(np.array(list(pairwise(path))).T)


def _without_time_cost(task: RoutingTask) -> RoutingTask:
    """Only the time on the road is charged: soft windows and a charge for waiting are slow."""
    if not task.time_cost:
        return task
    legs = task.distances if task.costs is None else task.costs
    return replace(task, costs=legs + task.time_cost * task.durations, time_cost=0)


def _descend(task: RoutingTask, soft: _Soft, deadline: float | None) -> Trips | None:
    """None if the given order breaks a hard limit."""
    if deadline is not None and time.perf_counter() >= deadline:
        return task.trips
    return _Model(task, soft).descend(deadline)


class _Model:
    """One vehicle. Reloads are copies of the start, numbered after the task's own nodes.

    Every copy is visited: those not needed come straight after the start or another copy.
    """

    def __init__(self, task: RoutingTask, soft: _Soft) -> None:
        from ortools.constraint_solver import pywrapcp

        self.task, self.soft, self.table = task, soft, StopTable.of(task)
        self.end = len(task.distances) - 1
        self.spares = int(task.reloads and self.table.gains_by_reloading(task.capacity))
        copies = len(task.trips) - 1 + self.spares
        self.nodes = np.pad(np.arange(self.end + 1), (0, copies))
        self.manager = pywrapcp.RoutingIndexManager(len(self.nodes), 1, [0], [self.end])
        self.routing = pywrapcp.RoutingModel(self.manager)
        self.rules = StopRules(self.routing, self.manager, self.table)
        self.reloads = self.rules.reloads
        for reload in self.reloads:
            self.routing.NextVar(reload).RemoveValue(self.routing.End(0))
        if task.no_route:
            self._forbid_impossible_legs()
        self.legs = _leg_times(task)
        openings = [task.earliest.max(), self.table.release.max()]
        openings += [rows[-1, 0] for rows in task.windows.values()]
        longest = sum(self.legs.max(axis=1)[self.nodes].tolist())
        self.horizon = int(max(openings)) + min(longest, UNLIMITED)
        self._add_cost()
        self.rules.add_cargo(task.capacity[None, :])
        if min(task.latest.min(), task.max_duration) < UNLIMITED:
            self._add_time()
        if task.max_distance < UNLIMITED:
            self._add_total("distance", task.distances, task.max_distance)
        if task.max_driving < UNLIMITED:
            self._add_total("driving", task.durations, task.max_driving)

    def descend(self, deadline: float | None) -> Trips | None:
        parameters = type(_descent())()
        parameters.CopyFrom(_descent())
        self.routing.CloseModelWithParameters(parameters)
        start = self.routing.ReadAssignmentFromRoutes([self._given_order()], False)
        if start is None:
            return None
        if not set_deadline(parameters, deadline):
            return self.task.trips
        solution = self.routing.SolveFromAssignmentWithParameters(start, parameters)
        if solution is None:
            return self.task.trips
        return trips_between(visited(self.routing, self.manager, solution, 0), self.end + 1)

    def _matrix(self, table: np.ndarray) -> np.ndarray:
        return table[np.ix_(self.nodes, self.nodes)]

    def _forbid_impossible_legs(self) -> None:
        """Those of the given order stay, at a cost above all others."""
        forbidden = coarsening.impossible_legs(self.task)
        forbidden[_given_legs(self.task)] = False
        forbid_legs(self.routing, self.manager, self._matrix(forbidden))

    def _add_cost(self) -> None:
        task = self.task
        costs, time_cost = coarsening.whole_costs(task)
        opening = max(task.earliest.max(), self.table.release.max())
        if time_cost and opening > task.earliest[0]:
            # A clock of its own: one with both a cost and a bound on its span would need a
            # linear programme for each move.
            self._add_clock("paid time").SetSpanCostCoefficientForVehicle(time_cost, 0)
        elif time_cost:
            costs = costs + time_cost * np.minimum(self.legs, UNLIMITED // time_cost)
        costs = self._matrix(costs)
        if self.reloads and not task.reloads:
            costs[1 : self.end, self.end + 1 :] += PENALTY * (int(costs.max()) + 1)
        evaluator = self.routing.RegisterTransitMatrix(costs.tolist())
        self.routing.SetArcCostEvaluatorOfAllVehicles(evaluator)

    def _add_time(self) -> None:
        clock, is_limited = self._add_clock("time"), self.task.max_duration < UNLIMITED
        if is_limited:
            self._add_duration(clock)
        if self.task.windows:
            plain = self._add_clock("windows") if is_limited else clock
            self.rules.add_closed_times(plain, self.horizon)

    def _add_clock(self, name: str) -> Any:
        task, routing = self.task, self.routing
        legs, horizon = self._matrix(self.legs), self.horizon
        evaluator = routing.RegisterTransitMatrix(legs.tolist())
        routing.AddDimension(evaluator, horizon, horizon, False, name)
        clock = routing.GetDimensionOrDie(name)
        indices = [routing.Start(0), *map(self.manager.NodeToIndex, range(1, self.end))]
        windows = zip(task.earliest.tolist(), task.latest.tolist(), strict=True)
        for index, (earliest, latest) in zip([*indices, routing.End(0)], windows, strict=True):
            clock.CumulVar(index).SetMin(earliest)
            if latest < horizon:
                _bound(clock, index, latest, soft=self.soft is _Soft.ALL)
        self.rules.add_release(clock, horizon)
        return clock

    def _add_duration(self, clock: Any) -> None:
        from ortools.constraint_solver import pywrapcp

        task = self.task
        if self.soft is _Soft.NONE:
            clock.SetSpanUpperBoundForVehicle(task.max_duration, 0)
        elif self.soft is _Soft.ALL_BUT_WINDOWS:
            clock.SetSoftSpanUpperBoundForVehicle(pywrapcp.BoundCost(task.max_duration, PENALTY), 0)
        else:
            # Waiting is left out: beside soft windows, a bound on the span makes OR-Tools solve
            # a linear programme for each move, and overrun its time limit by seconds.
            self._add_total("work", self.legs, task.max_duration)

    def _add_total(self, name: str, legs: np.ndarray, most: int) -> None:
        evaluator = self.routing.RegisterTransitMatrix(self._matrix(legs).tolist())
        self.routing.AddDimension(evaluator, 0, UNLIMITED, True, name)
        total = self.routing.GetDimensionOrDie(name)
        _bound(total, self.routing.End(0), most, soft=self.soft is not _Soft.NONE)

    def _given_order(self) -> list[int]:
        order, reloads = self.reloads[: self.spares], self.reloads[self.spares :]
        for number, trip in enumerate(self.task.trips):
            order += [*map(self.manager.NodeToIndex, trip), *reloads[number : number + 1]]
        return order


def _leg_times(task: RoutingTask) -> Ints:
    """From the start of one service to the next arrival. A skipped setup comes off its leg."""
    legs = task.durations + task.service[:, None]
    if task.setup is None:
        return legs
    same_place = (task.durations == 0) & (task.distances == 0)
    return np.asarray(np.maximum(legs - task.setup * same_place, 0))


def _bound(dimension: Any, index: int, most: int, *, soft: bool) -> None:
    if soft:
        dimension.SetCumulVarSoftUpperBound(index, most, PENALTY)
    else:
        dimension.CumulVar(index).SetMax(most)


@cache
def _descent() -> Any:
    """Search parameters with only the moves that matter within one route."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2
    from ortools.util.optional_boolean_pb2 import BOOL_FALSE, BOOL_TRUE

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GREEDY_DESCENT
    )
    operators = parameters.local_search_operators
    for field in operators.DESCRIPTOR.fields:
        setattr(operators, field.name, BOOL_TRUE if field.name in OPERATORS else BOOL_FALSE)
    return parameters
