"""Turns a problem into the kernel's arrays."""

from typing import Any

import numpy as np

from fair_assign_plugin.model.given.distance_formulas import METRICS, NEAREST
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.ticks import UNLIMITED, Ticks
from fair_assign_plugin.model.numbers import Floats, Ints
from fair_assign_plugin.search.features import Features
from fair_assign_plugin.search.kernel import state
from fair_assign_plugin.search.kernel.state import ALONE, PREFIX, SUFFIX, State, Table
from fair_assign_plugin.search.leg_tables import leg_tables
from fair_assign_plugin.search.neighbourhood import neighbours
from fair_assign_plugin.search.views import Views

SPARE_HEADS = 4  # per thread: a move may open a trip before it closes another
_SWITCHES = ("counts_hours", "timed", "has_windows", "has_cargo", "has_timetable", "blends_costs")


def new_state(problem: Problem, features: Features, views: Views, threads: int) -> State:
    """The problem, with an empty solution and one thread's scratch space."""
    instance = problem.require_instance()
    ticks, tables = instance.ticks, leg_tables(instance.ticks)
    loads = _loads(ticks, features)
    stops, dimensions = loads["demands"].shape
    heads = problem.num_requests + SPARE_HEADS * threads
    solution = state.blank_solution(stops, problem.num_drivers, heads, dimensions, views.count)
    nearest, nearness = neighbours(ticks)
    s = features.variant(
        points=np.array(instance.travel.points, order="C"),
        distances=tables.distances,
        durations=tables.durations,
        leg_costs=tables.leg_costs,
        neighbours=nearest,
        nearness=nearness,
        feasible=np.array(problem.feasible.distinct.T[ticks.request_of], dtype=bool, order="C"),
        values=np.array(views.values.distinct.T, dtype=np.float64, order="C"),
        sort_keys=_sort_keys(ticks, views, features),
        original_drivers=np.full(stops, state.NO_DRIVER, dtype=np.int32),
        **loads,
        **_stops_and_breaks(instance, features, solution["days"]),
        **solution,
        **state.blank_scratch(
            solution["nodes"], solution["rooms"], solution["tallies"], max(map(len, ticks.breaks))
        ),
    )
    for switch in (*_SWITCHES, "by_distance"):
        s.run[switch] = getattr(features, switch)
    s.run["omission_cost"] = np.inf
    paid_alike = len(set(getattr(problem.profits, "curves", ()))) == 1 == len(views.values.distinct)
    s.run["drivers_alike"] = instance.uniform_fleet and paid_alike and not problem.weighted
    _describe_map(s, instance, tables.geometry)
    _describe_costs(s, instance, features)
    _describe_limits(s, instance, features)
    _describe_times(s, ticks, features)
    s.days["feasible_row"] = problem.feasible.row_of
    s.tallies["feasible_row"] = views.feasible_rows
    s.tallies["row"], s.tallies["upper"] = views.values.row_of[views.valuers], np.inf
    return s


def _loads(ticks: Ticks, features: Features) -> dict[str, Floats]:
    """With at least one dimension."""

    def padded(amounts: Ints) -> Floats:
        return np.array(amounts, np.float64) if amounts.shape[1] else np.zeros((len(amounts), 1))

    demand, requests = padded(ticks.demand), len(ticks.demand)
    demands, changes = demand, demand[:0]
    if features.has_cargo:
        picked_up = demand[ticks.request_of[requests:]]
        changes = np.concatenate([padded(ticks.collection) - demand, picked_up])
        demands = np.zeros(changes.shape)
        demands[:requests] = demand * (ticks.pickup_of < 0)[:, None]
    tables = {"demands": demands, "load_changes": changes, "capacities": padded(ticks.capacity)}
    return {name: np.array(table, order="C") for name, table in tables.items()}


def _stops_and_breaks(instance: Instance, features: Features, days: Table) -> dict[str, Table]:
    ticks, requests = instance.ticks, len(instance.requests)
    stops = np.zeros(len(ticks.location), state.STOP)
    stops["service"], stops["setup"] = ticks.service, ticks.setup
    stops["request"] = stops["partner"] = ticks.request_of
    stops["partner"][ticks.request_of[requests:]] = np.arange(requests, len(stops))
    stops["release"] = ticks.release[ticks.request_of]
    # Any priority outweighs any number of requests that have none.
    stops["prize"][:requests] = 1 + ticks.priority * float(requests)
    stops["fingerprint"] = np.random.default_rng(0).integers(2**63, size=len(stops))
    if instance.deliveries_first:
        delivers = ticks.demand.any(axis=1) & (ticks.pickup_of < 0)
        stops["turn"][:requests] = (
            delivers * state.EARLY + ticks.collection.any(axis=1) * state.LATE
        )
    pauses = [pause for day in ticks.breaks for pause in day]
    breaks = np.zeros(len(pauses), state.BREAK)
    breaks["length"] = [length for length, _ in pauses]
    _set_ranges(days, "break", [len(day) for day in ticks.breaks])
    windows: list[Any] = [np.zeros((0, 2))]
    if features.variant.rich:
        single = np.column_stack([ticks.earliest, ticks.latest])[:, None]
        of_stops = [ticks.windows.get(stop, window) for stop, window in enumerate(single)]
        of_breaks = [times if len(times) else [[0, UNLIMITED]] for _, times in pauses]
        taken = _set_ranges(stops, "window", list(map(len, of_stops)))
        _set_ranges(breaks, "window", list(map(len, of_breaks)), taken)
        windows += of_stops + of_breaks
    return {"stops": stops, "breaks": breaks, "windows": np.concatenate(windows, dtype=np.float64)}


def _set_ranges(records: Table, noun: str, counts: list[int], taken: int = 0) -> int:
    """Give each record its rows of another table, after those `taken`. Returns the rows used."""
    bounds = taken + np.cumsum([0, *counts])
    records[f"first_{noun}"], records[f"end_{noun}"] = bounds[:-1], bounds[1:]
    return int(bounds[-1])


def _sort_keys(ticks: Ticks, views: Views, features: Features) -> Table:
    """The orders in which a pool is emptied, each as often as it should be drawn."""
    far, requests = ticks.remoteness, len(ticks.remoteness)
    load = np.maximum(ticks.demand, ticks.collection)[:, :1].sum(axis=1)
    keys = [np.zeros(requests)] * 4 + [-load] * 4 + [-far] * 2 + [far]
    if views.count:
        keys += [-views.values.distinct.mean(axis=0)] * 2
    if features.has_windows:
        earliest, latest = ticks.earliest[:requests], ticks.latest[:requests]
        keys += [latest - earliest, earliest - earliest.min(), latest.min() - latest] * 2
    if ticks.priority.any():
        keys += [-ticks.priority] * len(keys)
    return np.array(keys, dtype=np.float32)


def _describe_map(s: State, instance: Instance, geometry: int) -> None:
    ticks, travel, run, days = instance.ticks, instance.travel, s.run, s.days
    run["geometry"], run["metric"] = geometry, METRICS[travel.metric]
    run["steps"], run["tick"], run["pace"] = ticks.steps, ticks.scale // ticks.steps, travel.pace
    run["direction"] = travel.rounding.direction
    run["half"] = 0.5 if travel.rounding.direction == NEAREST else 0
    fixed = np.concatenate([ticks.location, ticks.end])
    for records, places in ((s.nodes[: len(fixed)], fixed), (days, ticks.depot)):
        records["place"] = places
        if geometry == state.PLANE:
            records["x"], records["y"] = travel.points[places, :2].T
    days["profile"], days["speed"] = ticks.profile_of, ticks.speed_factor
    for driver in np.flatnonzero(ticks.start != ticks.depot).tolist():
        way = ticks.start[driver], ticks.depot[driver], driver
        days["approach"][driver] = ticks.distance(*way)
        days["approach_time"][driver] = ticks.duration(*way)


def _describe_costs(s: State, instance: Instance, features: Features) -> None:
    ticks, days = instance.ticks, s.days
    for name in ("unit_cost", "fixed_cost", "time_cost", "driving_cost", "service_cost"):
        days[name] = [getattr(driver, name) for driver in instance.drivers]
    days["has_leg_costs"], days["distance_cost"] = ticks.has_costs, days["unit_cost"]
    approach = days["unit_cost"] * days["approach"]
    for driver in np.flatnonzero(ticks.has_costs).tolist():
        approach[driver] = ticks.leg_cost(ticks.start[driver], ticks.depot[driver], driver)
    days["fixed_cost"] *= ticks.scale
    days["fixed_cost"] += approach + days["driving_cost"] * days["approach_time"]
    if features.counts_hours and ticks.may_wait and not days["time_cost"].any():
        # Waiting must not be a free way to look busy: it costs what driving that long would.
        per_distance = days["unit_cost"].mean() / time_per_distance(ticks)
        days["time_cost"] = per_distance + days["driving_cost"].mean()
    if features.blends_costs:
        days["unit_cost"] = 1


def time_per_distance(ticks: Ticks) -> float:
    """On the legs between neighbours."""
    if ticks.travel.durations is None:
        return float(ticks.travel.pace) or 1.0
    nearest = neighbours(ticks)[0][:1000, :8]
    legs = ticks.location[nearest[:, :1]], ticks.location[nearest]
    distances, durations = ticks.distance(*legs), ticks.duration(*legs)
    real = distances < (ticks.no_route or UNLIMITED)
    distance, duration = distances[real].sum(dtype=float), durations[real].sum(dtype=float)
    return float(duration / distance) if distance and duration else 1.0


def _describe_limits(s: State, instance: Instance, features: Features) -> None:
    ticks, days = instance.ticks, s.days
    # An impossible leg is longer than any day that drives none.
    longest = np.minimum(ticks.max_distance, ticks.no_route - 1 if ticks.no_route else UNLIMITED)
    days["max_distance"], days["max_length"] = longest - days["approach"], np.inf
    if features.blends_costs:
        days["max_distance"], days["max_length"] = np.inf, longest
    days["max_distance"] = np.maximum(days["max_distance"], 0)
    days["max_duration"], days["max_driving"] = ticks.max_duration, ticks.max_driving
    days["max_stops"] = ticks.max_stops
    # A stop too many, a forbidden reload, and each typical demand that needs one, are each like
    # being a way out late.
    s.run["stop_violation"] = way_out = np.ceil(ticks.remoteness.mean() + s.nearness.mean() / 8 + 1)
    if not instance.may_reload:
        s.run["trip_violation"] = way_out
        s.run["load_violation"] = way_out / (s.demands[:, 0].mean() or 1)


def _describe_times(s: State, ticks: Ticks, features: Features) -> None:
    if not features.timed:
        return
    s.segments["latest"], s.is_current[:] = UNLIMITED, True
    stops = s.segments[: len(s.stops), ALONE]
    stops["duration"], stops["earliest"] = ticks.service, ticks.earliest
    stops["latest"] = ticks.latest
    ends = s.segments[len(s.stops) : len(s.stops) + len(s.days)]
    ends["earliest"][:, PREFIX], ends["latest"][:, SUFFIX] = ticks.shift_start, ticks.shift_end
    ends["duration"][:, PREFIX] = s.days["approach_time"]
