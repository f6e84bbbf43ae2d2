"""Ticks made coarser, so that a solver's penalties cannot overflow.

What is spent rounds up and limits round down: a day that is valid here is valid in ticks, unless it
drives a leg so long that it had to be cut.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Bools, Floats, Ints
from fair_assign_plugin.model.routing_task import RoutingTask

LONGEST_LEG = 10**5
LATEST_OPENING = 10**10
HEAVIEST_DEMAND = 10**9
OUTLIER = 100  # times the longest leg that a plan needs
FARTHEST = 10**9  # an outlying distance or cost is cut to this many steps
SLOWEST = 10**11  # and an outlying duration to this many
BARRED = 2**32  # the distance of a leg that may not be driven: further than any day goes


def step_for(largest: float, room: int) -> int:
    """The least power of ten that brings `largest` within `room`. Round decimals stay exact."""
    step = 1
    while largest > room * step:
        step *= 10
    return step


def longest_ordinary(legs: Ints | Floats, depots: int) -> float:
    """The longest leg but for outliers, which would round all others to nothing.

    The first `depots` nodes are depots. Legs of 0 are passed over, so impossible ones may be 0.
    """
    longest = float(legs.max(initial=0))
    usable = np.where(legs > 0, legs, np.inf)
    nearest = usable[depots:].min(axis=1, initial=np.inf)
    if longest <= OUTLIER * nearest[nearest < np.inf].max(initial=0):
        return longest
    needed = max(_bottleneck(usable, depots), _bottleneck(usable.T, depots))
    return float(legs[legs <= OUTLIER * needed].max(initial=0)) or longest


def _bottleneck(legs: Floats, depots: int) -> float:
    """The longest leg of the lightest tree that reaches every node from the depots (Prim)."""
    reach, waiting = legs[:depots].min(axis=0), np.arange(len(legs)) >= depots
    longest = 0.0
    while (options := np.where(waiting, reach, np.inf)).min() < np.inf:
        node = options.argmin()
        longest, waiting[node] = max(longest, options[node]), False
        reach = np.minimum(reach, legs[node])
    return longest


def time_step(longest_leg: float, service: Ints, *openings: Ints) -> int:
    """Ticks to a step of time."""
    longest = max(longest_leg, service.max(initial=0))
    last = max(times.max(initial=0) for times in openings)
    return max(step_for(longest, LONGEST_LEG), step_for(last, LATEST_OPENING))


def load_steps(demands: Ints) -> Ints:
    """A step for each load dimension."""
    return np.array([step_for(most, HEAVIEST_DEMAND) for most in demands.max(axis=0)], np.int64)


def spent(amount: ArrayLike, step: ArrayLike) -> Ints:
    """An amount in steps, rounded up."""
    return np.asarray(-np.floor_divide(np.negative(amount), step))


def limit(amount: ArrayLike, step: ArrayLike) -> Ints:
    """A limit in steps, rounded down. No limit stays no limit."""
    return np.where(np.greater_equal(amount, UNLIMITED), UNLIMITED, np.floor_divide(amount, step))


def windows(service: Ints, earliest: Ints, latest: Ints, step: int) -> tuple[Ints, Ints, Ints]:
    """The same three in steps. A window within one step opens early, and its service is longer."""
    opens, closes = spent(earliest, step), limit(latest, step)
    return spent(service, step) + (opens > closes), np.minimum(opens, closes), closes


def several_windows(windows: Mapping[int, Ints], step: int) -> dict[int, Ints]:
    """Rows of [open, close] in steps. As in `windows`, one within a step opens early."""
    closes = {node: limit(rows[:, 1], step) for node, rows in windows.items()}
    return {
        node: np.column_stack([np.minimum(spent(rows[:, 0], step), closes[node]), closes[node]])
        for node, rows in windows.items()
    }


def impossible_legs(task: RoutingTask) -> Bools:
    """Which legs cannot be driven."""
    return np.greater_equal(task.distances, task.no_route or np.iinfo(np.int64).max)


def coarse_travel(task: RoutingTask) -> RoutingTask:
    """A task without breaks, with coarser distances and times. Its loads stay as they were.

    An impossible leg is `BARRED` long, and takes no time.
    """
    impossible = impossible_legs(task)
    distances, durations = task.distances * ~impossible, task.durations * ~impossible
    length = step_for(longest_ordinary(distances, 1), LONGEST_LEG)
    release = 0 * task.service if task.release is None else task.release
    moment = time_step(longest_ordinary(durations, 1), task.service, task.earliest, release)
    service, earliest, latest = windows(task.service, task.earliest, task.latest, moment)
    return replace(
        task,
        distances=np.where(impossible, BARRED, np.minimum(spent(distances, length), FARTHEST)),
        max_distance=int(limit(task.max_distance, length)),
        no_route=BARRED if task.no_route else 0,
        durations=np.minimum(spent(durations, moment), SLOWEST),
        service=service,
        earliest=earliest,
        latest=latest,
        max_duration=int(limit(task.max_duration, moment)),
        max_driving=int(limit(task.max_driving, moment)),
        windows=several_windows(task.windows, moment),
        starts=None if task.starts is None else task.starts // moment,
        release=None if task.release is None else spent(task.release, moment),
        setup=None if task.setup is None else task.setup // moment,
        costs=None if task.costs is None else task.costs / length,
        time_cost=task.time_cost * moment / length,
    )


def whole_costs(task: RoutingTask) -> tuple[Ints, int]:
    """The costs of the legs and of a tick of time, as integers in the same proportion."""
    if task.costs is None and not task.time_cost:
        return task.distances, 0
    impossible = impossible_legs(task)
    legs = np.where(impossible, 0, task.distances if task.costs is None else task.costs)
    timing = task.time_cost * max(longest_ordinary(task.durations * ~impossible, 1), 1)
    unit = ((longest_ordinary(legs, 1) + timing) or 1) / LONGEST_LEG
    time_cost = math.ceil(task.time_cost / unit) if timing >= unit else 0
    if time_cost:
        unit = task.time_cost / time_cost
    legs = np.rint(np.minimum(legs / unit, UNLIMITED))
    barred = min(max(BARRED, int(legs.max()) * len(legs)), UNLIMITED)
    return np.where(impossible, barred, legs).astype(np.int64), time_cost
