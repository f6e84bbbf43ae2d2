"""The search's data. Amounts are whole numbers of ticks or values, held exactly in floats.

A driver's day is a ring of nodes: the *end*, then each trip as a *head* at the depot followed by
its stops. Nodes are numbered stops first, as in `Ticks`, then one end per driver, then the heads.

Invariant, between iterations: every request is left out, or is in one trip of a driver who can
serve it. No trip is empty, overloaded or out of order. Fairness and other limits are penalised.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Table: TypeAlias = NDArray[Any]
Record: TypeAlias = Any

PLANE, MATRIX, FORMULA = range(3)  # where distances come from
ALONE, PREFIX, SUFFIX = range(3)  # a node's segments: its own, the day up to it, and from it on
EARLY, LATE = 1, 2  # under backhauls, flags for a stop that delivers and one that collects
NO_DRIVER = -1
LINE = 64  # bytes in a cache line
MOST_CARRIED = 200  # stops of one trip that a single move carries over
MOST_LABELS = 24  # per number of breaks taken
POOL_SIZE = 4 * MOST_CARRIED
JOURNAL_SIZE = 32 * POOL_SIZE


def _record(padded: bool = True, **names_by_type: str) -> np.dtype[Any]:
    """If `padded`, it fills whole cache lines, so that no two threads write to the same one."""
    fields = [(name, kind) for kind, names in names_by_type.items() for name in names.split()]
    packed = np.dtype(fields, align=True)
    size = -(-packed.itemsize // LINE) * LINE if padded else packed.itemsize
    layout = {"names": packed.names, "formats": [kind for _, kind in fields], "itemsize": size}
    return np.dtype(layout, align=True)  # type: ignore[call-overload, no-any-return]


# `leg` is the distance to `next`. A head has the `room` left in its trip on leaving the depot, its
# `size`, the `following` head or end, and the iteration in which it was last `ruined`. The `driver`
# is the number of drivers while a node is in no day, and one more for a request that is left out.
NODE = _record(f8="x y leg room", u4="prev next trip driver following size ruined", i4="place")

# What never changes of a stop. Its `partner` is the other stop of a shipment, or else itself.
# Leaving its request out costs `prize` times the run's `omission_cost`.
STOP = _record(
    False,
    f8="service setup release prize",
    u4="request partner first_window end_window turn",
    u8="fingerprint",
)
BREAK = _record(False, f8="length", u4="first_window end_window")

DAY = _record(
    f8=" ".join(
        (
            # The depot, the way there from the start, and the driver's costs and limits.
            "x y approach approach_time speed unit_cost fixed_cost time_cost service_cost",
            "distance_cost driving_cost max_duration max_distance max_length max_driving max_stops",
            # The day as it is. `spare` is the room left if all went in one trip. `duration` is by
            # its segments, `hours` is exact, and `measure` is what a day profit counts.
            "distance time_warp spare serving duration hours measure",
            # `under` and `over` are the distance from the fairness bands, and `violation` from a
            # valid day. `score` is `cost` plus each of them times its weight.
            "cost under over violation score under_weight over_weight violation_weight",
            # For request number `priced`: what it adds to the score apart from the detour, the
            # cost of its best place so far, and the most that the bands could reward it.
            "price least reward",
        )
    ),
    i8="priced place profile feasible_row trips stops moved first_break end_break",
    u8="fingerprint",  # of the bundle
    u4="anchor",  # a node beside the last change
    b1="touched penalised stale has_leg_costs",
)

# A bundle as one view sees it: the `count` of its requests in `feasible_row`, the `total` of the
# values in `row`, and the `largest` part of that total which one of those requests accounts for.
# It is within its band if total ≥ lower, and the count is 0 or total − largest ≤ upper.
TALLY = _record(f8="total largest lower upper", i4="count", u4="feasible_row row")

# A run of stops in time (Vidal et al., 2013): its least `duration` and `time_warp`, which it
# has when it begins between `earliest` and `latest`.
SEGMENT = _record(False, f8="duration time_warp earliest latest")

# One way to drive a day so far: it takes `hours`, and ends between `first` and `last`.
LABEL = _record(False, f8="hours time_warp first last")

# One thread's settings, counters and totals. In this iteration, `added` is the change in cost,
# and `owed` the penalties that the touched days began with: the most that they could save.
RUN = _record(
    u8="random",
    f8="""steps tick half pace trip_violation load_violation stop_violation band_step violation_step
    move_cost omission_cost temperature string_length
    cost violation omitted kept_omitted best_cost best_violation best_omitted added owed""",
    i8="""geometry metric direction iteration pricing stamp free_head first_free_head num_unfair
    num_drivers num_seeds num_pooled num_noted num_touched num_listed num_penalised num_unsaved""",
    b1=" ".join(
        (
            "pinned strict counts_hours unpolished",
            "drivers_alike",  # swapping two whole days changes nothing
            "timed has_windows",  # segments are kept; the clock restricts the order of stops
            "has_cargo",  # loads rise within a trip, or its stops have an order to keep
            "has_timetable",  # segments are only a lower bound: see `timetable`
            "tries_out",  # a place is checked for what segments cannot tell before it counts
            "blends_costs",  # a leg's "distance" is its cost, which is no multiple of its length
            "by_distance",  # neighbours are in order of every driver's distance
        )
    ),
)


class State(NamedTuple):
    """All that the kernel reads and writes."""

    # The problem.
    points: Table  # [place, axis], for FORMULA
    distances: Table  # [profile, place, place], for MATRIX
    durations: Table  # [profile, place, place], or empty
    leg_costs: Table  # [profile, place, place], or empty
    neighbours: Table  # [stop, rank], the stop itself first
    nearness: Table  # [stop, rank], the distance to that neighbour
    stops: Table
    windows: Table  # [window, opens | closes], of stops and breaks
    breaks: Table
    demands: Table  # [stop, dimension], loaded at the depot
    load_changes: Table  # [stop, dimension], with cargo
    capacities: Table  # [driver, dimension]
    feasible: Table  # [stop, row], who can serve what
    values: Table  # [request, row]
    sort_keys: Table  # [order, request]
    original_drivers: Table  # [stop], the driver from whom a move costs `move_cost`
    # The solution. Threads share it, and each changes only the days of its own drivers.
    nodes: Table
    rooms: Table  # [node, dimension], a head's room in the dimensions after the first
    segments: Table  # [node, ALONE | PREFIX | SUFFIX]
    is_current: Table  # the same shape: whether that segment is up to date
    polished_next: Table  # [node], `next` when no move at that leg shortened the day
    days: Table
    tallies: Table  # [driver, view]
    saved_next: Table  # [node], `next` in the best solution of this round
    is_unsaved: Table  # [node]
    # One thread's own. The length in use of each list is in `run`.
    run: Record
    drivers: Table
    seeds: Table  # their stops
    is_seed: Table  # [stop]
    penalised: Table  # drivers who may be outside a band or a limit
    listed: Table  # drivers to try for every request, however far away
    pool: Table  # requests that wait for a place
    carried: Table  # [side, position], stops in the middle of a move
    tour: Table  # the nodes of one day, in order
    stamps: Table  # [node]
    labels: Table  # [breaks taken, label], and a last row to work in
    num_labels: Table
    unsaved: Table  # nodes that differ from `saved_next`
    noted: Table  # nodes changed in this iteration, with what they held before
    old_nodes: Table
    old_rooms: Table
    touched: Table  # the same for drivers
    old_days: Table
    old_tallies: Table

    # A branch on one of these is decided when compiling, so a problem pays only for what it uses.
    measures_days = False  # type: ignore[misc]
    rich = False  # type: ignore[misc]


class DaysState(State):
    """For a profit that is measured on the day as driven."""

    measures_days = True


class RichState(State):
    """For shipments, collections, breaks and the other constraints beyond loads and windows."""

    rich = True


class RichDaysState(State):
    measures_days = rich = True


VARIANTS = (State, DaysState, RichState, RichDaysState)


def blank_solution(stops: int, drivers: int, heads: int, dimensions: int, views: int) -> Any:
    """The shared fields of a `State` that hold the solution."""
    size = stops + drivers + heads
    return {
        "nodes": _on_cache_lines(size, NODE),
        "rooms": np.zeros((size, dimensions - 1)),
        "segments": np.zeros((size, 3), SEGMENT),
        "is_current": np.zeros((size, 3), bool),
        "polished_next": np.zeros(size, np.uint32),
        "days": _on_cache_lines(drivers, DAY),
        "tallies": _on_cache_lines(drivers * views, TALLY).reshape(drivers, views),
        "saved_next": np.zeros(size, np.uint32),
        "is_unsaved": np.zeros(size, bool),
    }


def blank_scratch(nodes: Table, rooms: Table, tallies: Table, most_breaks: int) -> Any:
    """The fields of a `State` that each thread has for itself."""
    drivers, views = tallies.shape
    most_touched = min(drivers, 2 * POOL_SIZE)
    return {
        "run": _on_cache_lines(1, RUN)[0],
        "is_seed": np.zeros(len(nodes), bool),
        "drivers": np.zeros(drivers, np.uint32),
        "seeds": np.zeros(len(nodes), np.uint32),
        "penalised": np.zeros(drivers, np.uint32),
        "listed": np.zeros(POOL_SIZE, np.uint32),
        "pool": np.zeros(len(nodes), np.uint32),
        "carried": np.zeros((2, MOST_CARRIED), np.uint32),
        "tour": np.zeros(len(nodes), np.uint32),
        "stamps": np.zeros(len(nodes), np.int64),
        "labels": np.zeros((most_breaks + 2, MOST_LABELS), LABEL),
        "num_labels": np.zeros(most_breaks + 2, np.int64),
        "unsaved": np.zeros(len(nodes), np.uint32),
        "noted": np.zeros(JOURNAL_SIZE, np.uint32),
        "old_nodes": _on_cache_lines(JOURNAL_SIZE, NODE),
        "old_rooms": np.zeros((JOURNAL_SIZE, rooms.shape[1])),
        "touched": np.zeros(most_touched, np.uint32),
        "old_days": np.zeros(most_touched, DAY),
        "old_tallies": np.zeros((most_touched, views), TALLY),
    }


def _on_cache_lines(size: int, dtype: np.dtype[Any]) -> Table:
    """Zeroed records, the first at the start of a cache line."""
    raw = np.zeros(size * dtype.itemsize + LINE, np.uint8)
    first = -raw.ctypes.data % LINE
    return raw[first : first + size * dtype.itemsize].view(dtype)
