"""Turns a problem into the kernel's arrays."""

from collections.abc import Callable

import numpy as np

from fair_assign_plugin.model.given.distance_formulas import METRICS, NEAREST, UP
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Floats, Ints
from fair_assign_plugin.search.kernel import state
from fair_assign_plugin.search.kernel.state import State, Table
from fair_assign_plugin.search.kernel.violations import ALONE, ONWARDS, UP_TO
from fair_assign_plugin.search.neighbourhood import blocks, neighbours
from fair_assign_plugin.search.views import Views

SPARE_HEADS = 4  # per thread: a move may open a trip before it closes another
_MOST_TABULATED = 1500  # places for which a slow formula is worked out in advance


def new_state(problem: Problem, views: Views, threads: int) -> State:
    """The problem, with an empty plan and one thread's scratch space."""
    instance = problem.require_instance()
    ticks, requests, drivers = instance.ticks, problem.num_requests, problem.num_drivers
    demands, capacities = _loads(ticks.demand, ticks.capacity)
    heads = requests + SPARE_HEADS * threads
    plan = state.blank_plan(requests, drivers, heads, demands.shape[1], views.count)
    nearest, nearness = neighbours(instance)
    geometry, size = _geometry(instance), instance.travel.size
    s = State(
        points=np.array(instance.travel.points, order="C"),
        distances=_matrix(ticks.distance, size if geometry == state.MATRIX else 0),
        durations=_matrix(ticks.duration, 0 if instance.travel.durations is None else size),
        neighbours=nearest,
        nearness=nearness,
        demands=demands,
        capacities=capacities,
        feasible=np.array(problem.feasible.distinct.T, dtype=bool, order="C"),
        values=np.array(views.values.distinct.T, dtype=np.float64, order="C"),
        sort_keys=_sort_keys(instance, views, demands),
        original_drivers=np.full(requests, state.NO_DRIVER, dtype=np.int32),
        **plan,
        **state.blank_scratch(plan["nodes"], plan["rooms"], plan["tallies"]),
    )
    _describe_map(s, instance, geometry)
    _describe_days(s, problem, views)
    _describe_times(s, instance)
    return s


def _loads(demand: Ints, capacity: Ints) -> tuple[Floats, Floats]:
    """With at least one dimension."""
    if not demand.shape[1]:
        return np.zeros((len(demand), 1)), np.zeros((len(capacity), 1))
    return np.array(demand, np.float64, order="C"), np.array(capacity, np.float64, order="C")


def _geometry(instance: Instance) -> int:
    travel = instance.travel
    if travel.distances is not None:
        return state.MATRIX
    flat = not travel.points[:, 2].any()
    if travel.metric == "euclidean" and flat and travel.rounding.direction != UP:
        return state.PLANE
    return state.MATRIX if travel.size <= _MOST_TABULATED else state.FORMULA


def _matrix(between: Callable[[Ints, Ints], Ints], size: int) -> Floats:
    matrix = np.empty((size, size))
    for rows in blocks(size, size or 1):
        matrix[rows] = between(rows[:, None], np.arange(size))
    return matrix


def _sort_keys(instance: Instance, views: Views, demands: Floats) -> Table:
    """The orders in which a pool is emptied, each as often as it should be drawn."""
    ticks, far = instance.ticks, instance.ticks.remoteness
    keys = [np.zeros(len(far))] * 4 + [-demands[:, 0]] * 4 + [-far] * 2 + [far]
    if views.count:
        keys += [-views.values.distinct.mean(axis=0)] * 2
    if ticks.timed:
        keys += [ticks.latest - ticks.earliest, ticks.earliest, -ticks.latest] * 2
    return np.array(keys, dtype=np.float32)


def _describe_map(s: State, instance: Instance, geometry: int) -> None:
    ticks, travel, run = instance.ticks, instance.travel, s.run
    run["geometry"], run["metric"] = geometry, METRICS[travel.metric]
    run["steps"], run["tick"], run["pace"] = ticks.steps, ticks.scale // ticks.steps, travel.pace
    run["direction"] = travel.rounding.direction
    run["half"] = 0.5 if travel.rounding.direction == NEAREST else 0
    fixed = np.concatenate([ticks.location, ticks.end])
    for records, places in ((s.nodes[: len(fixed)], fixed), (s.days, ticks.start)):
        records["place"] = places
        if geometry == state.PLANE:
            records["x"], records["y"] = travel.points[places, :2].T


def _describe_days(s: State, problem: Problem, views: Views) -> None:
    instance = problem.require_instance()
    ticks, days = instance.ticks, s.days
    days["unit_cost"] = [driver.unit_cost for driver in instance.drivers]
    days["fixed_cost"] = [float(driver.fixed_cost) * ticks.scale for driver in instance.drivers]
    days["max_duration"], days["max_distance"] = ticks.max_duration, ticks.max_distance
    days["feasible_row"] = problem.feasible.row_of
    s.tallies["feasible_row"], s.tallies["row"] = (
        views.feasible_rows,
        views.values.row_of[views.valuers],
    )
    s.tallies["upper"] = np.inf
    # A forbidden reload, and each typical demand that needs it, is like being a way out late.
    if not instance.may_reload:
        s.run["trip_violation"] = np.ceil(ticks.remoteness.mean() + 1)
        s.run["load_violation"] = s.run["trip_violation"] / (s.demands[:, 0].mean() or 1)


def _describe_times(s: State, instance: Instance) -> None:
    ticks, requests = instance.ticks, len(instance.requests)
    s.run["timed"] = ticks.timed
    if not ticks.timed:
        return
    s.segments["latest"] = UNLIMITED
    stops, ends = s.segments[:requests, ALONE], s.segments[requests : requests + len(s.days)]
    stops["duration"], stops["earliest"] = ticks.service, ticks.earliest
    stops["latest"] = ticks.latest
    ends["earliest"][:, UP_TO], ends["latest"][:, ONWARDS] = ticks.shift_start, ticks.shift_end
