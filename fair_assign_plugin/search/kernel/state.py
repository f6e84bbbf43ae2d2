"""The search's data. Every amount is a whole number of ticks or values, held exactly in a float.

A driver's day is a ring of nodes: the *end*, then each trip as a *head* at the depot followed by
its requests. Nodes are numbered requests first, then one end per driver, then the heads.

Invariant, between iterations: every request is in one trip of a driver who can serve it, and no
trip is empty or overloaded. Fairness and all other limits are priced, not enforced.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Table: TypeAlias = NDArray[Any]
Record: TypeAlias = Any

PLANE, MATRIX, FORMULA = range(3)  # where distances come from
NO_DRIVER = -1
LINE = 64  # bytes in a cache line
MOST_CARRIED = 200  # requests of one trip that a single move carries over
POOL_SIZE = 4 * MOST_CARRIED
JOURNAL_SIZE = 32 * POOL_SIZE


def _record(**names_by_type: str) -> np.dtype[Any]:
    fields = [(name, kind) for kind, names in names_by_type.items() for name in names.split()]
    # Whole cache lines, so that no two threads write to the same one.
    packed = np.dtype(fields, align=True)
    size = -(-packed.itemsize // LINE) * LINE
    layout = {"names": packed.names, "formats": [kind for _, kind in fields], "itemsize": size}
    return np.dtype(layout, align=True)  # type: ignore[call-overload, no-any-return]


# One cache line. `leg` is the distance to `next`. A head has the `room` left in its trip, its
# `size`, the `following` head or end, and the iteration in which it was last `ruined`.
NODE = _record(f8="x y leg room", u4="prev next trip driver following size ruined", i4="place")

# `x`, `y` and `place` are the depot, and `spare` is the room left if all went in one trip.
# `under` and `over` are the distance from the fairness bands,
# and `violation` the distance from a valid day; `score` is `cost` plus each times its weight.
# `price` is what request number `priced` adds to the score, apart from the detour.
DAY = _record(
    f8="""x y unit_cost fixed_cost max_duration max_distance distance time_warp spare
    cost under over
    violation score under_weight over_weight violation_weight price""",
    i8="priced place feasible_row trips stops moved",
    b1="touched penalised stale",
)

# A bundle as one class of drivers feasible it: the `count` of its requests in `feasible_row` of
# `feasible`, with the `total` and the `largest` of their values in column `row` of `values`.
# It is within its band if total ≥ lower, and it is empty or total − largest ≤ upper.
TALLY = _record(f8="total largest lower upper", i4="count", u4="feasible_row row")

# A run of stops in time (Vidal et al., 2013): its least `duration` and `time_warp`, which it
# has when it begins between `earliest` and `latest`.
SEGMENT = np.dtype([(name, "f8") for name in ("duration", "time_warp", "earliest", "latest")])

# One thread's settings, counters and totals. In this iteration, `added` is the change in cost,
# and `owed` the penalties that the touched days began with: the most that they could save.
RUN = _record(
    u8="random",
    f8="""steps tick half pace trip_violation load_violation band_step violation_step
    move_cost temperature string_length
    cost violation best_cost best_violation added owed""",
    i8="""geometry metric direction iteration pricing free_head first_free_head num_unfair
    num_drivers num_seeds num_pooled num_noted num_touched num_listed num_penalised num_unsaved""",
    b1="timed pinned",
)


class State(NamedTuple):
    """All that the kernel reads and writes."""

    # The problem.
    points: Table  # [place, axis], for FORMULA
    distances: Table  # [place, place], for MATRIX
    durations: Table  # [place, place], or empty
    neighbours: Table  # [request, rank], the request itself first
    nearness: Table  # [request, rank], the distance to that neighbour
    demands: Table  # [request, dimension]
    capacities: Table  # [driver, dimension]
    feasible: Table  # [request, feasible_row], who can serve what
    values: Table  # [request, row]
    sort_keys: Table  # [order, request]
    original_drivers: Table  # [request], the driver from whom a move costs `move_cost`
    # The plan. Threads share it, and each changes only the days of its own drivers.
    nodes: Table
    rooms: Table  # [node, dimension], a head's room in the dimensions after the first
    segments: Table  # [node, ALONE | UP_TO | ONWARDS]
    days: Table
    tallies: Table  # [driver, view]
    saved_next: Table  # [node], `next` in the best plan of this round
    is_unsaved: Table  # [node]
    # One thread's own. The length in use of each list is in `run`.
    run: Record
    drivers: Table  # its drivers
    seeds: Table  # their requests
    is_seed: Table  # [request]
    penalised: Table  # drivers who may be outside a band or a limit
    listed: Table  # drivers to try for every request, however far away
    pool: Table  # requests that wait for a place
    carried: Table  # [side, position], requests in the middle of a move
    unsaved: Table  # nodes that differ from `saved_next`
    noted: Table  # nodes changed in this iteration, with what they held before
    old_nodes: Table
    old_rooms: Table
    touched: Table  # the same for drivers
    old_days: Table
    old_tallies: Table


def blank_plan(requests: int, drivers: int, heads: int, dimensions: int, views: int) -> Any:
    """The shared fields of a `State` that hold the plan."""
    size = requests + drivers + heads
    return {
        "nodes": _on_cache_lines(size, NODE),
        "rooms": np.zeros((size, dimensions - 1)),
        "segments": np.zeros((size, 3), SEGMENT),
        "days": _on_cache_lines(drivers, DAY),
        "tallies": _on_cache_lines(drivers * views, TALLY).reshape(drivers, views),
        "saved_next": np.zeros(size, np.uint32),
        "is_unsaved": np.zeros(size, bool),
    }


def blank_scratch(nodes: Table, rooms: Table, tallies: Table) -> Any:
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
        "pool": np.zeros(POOL_SIZE, np.uint32),
        "carried": np.zeros((2, MOST_CARRIED), np.uint32),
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
