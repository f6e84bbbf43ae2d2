"""Ticks made coarser, so that a solver's penalties cannot overflow.

What is spent rounds up and limits round down: a day that is valid here is valid in ticks.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.routing_task import RoutingTask

LONGEST_LEG = 10**5
LATEST_OPENING = 10**10
HEAVIEST_DEMAND = 10**9


def step_for(largest: float, room: int) -> int:
    """The least power of ten that brings `largest` within `room`. Round decimals stay exact."""
    step = 1
    while largest > room * step:
        step *= 10
    return step


def time_step(durations: Ints, service: Ints, *openings: Ints) -> int:
    """Ticks to a step of time."""
    longest = max(durations.max(), service.max(initial=0))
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


def coarse_travel(task: RoutingTask) -> RoutingTask:
    """The task with coarser distances and times, and its loads as they were."""
    length = step_for(task.distances.max(), LONGEST_LEG)
    moment = time_step(task.durations, task.service, task.earliest)
    service, earliest, latest = windows(task.service, task.earliest, task.latest, moment)
    return replace(
        task,
        distances=spent(task.distances, length),
        max_distance=int(limit(task.max_distance, length)),
        durations=spent(task.durations, moment),
        service=service,
        earliest=earliest,
        latest=latest,
        max_duration=int(limit(task.max_duration, moment)),
    )
