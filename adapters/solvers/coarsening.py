"""Ticks made coarser, so that a solver's penalties cannot overflow.

What is spent rounds up and limits round down: a day that is valid here is valid in ticks.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from fair_assign_plugin.model.exact import Ints
from fair_assign_plugin.model.routing import RoutingTask
from fair_assign_plugin.model.ticks import UNLIMITED

Amount = TypeVar("Amount", int, Ints)


def step_for(largest: int, room: int) -> int:
    """The least power of ten that brings `largest` within `room`. Round decimals stay exact."""
    step = 1
    while largest > room * step:
        step *= 10
    return step


def spent(amount: Amount, step: int | Ints) -> Amount:
    """An amount in steps, rounded up."""
    return -(-amount // step)  # type: ignore[return-value]


def limit(amount: int | Ints, step: int | Ints) -> Ints:
    """A limit in steps, rounded down. No limit stays no limit."""
    return np.where(amount >= UNLIMITED, UNLIMITED, amount // step)


def coarse_task(task: RoutingTask, room: int) -> RoutingTask:
    """The task with no leg, service or demand above `room`."""
    length = step_for(int(task.distances.max()), room)
    tick = step_for(int(max(task.durations.max(), task.service.max())), room)
    unit = np.array([step_for(most, room) for most in task.demands.max(axis=0)], dtype=np.int64)
    earliest, demands = spent(task.earliest, tick), spent(task.demands, unit)
    return replace(
        task,
        distances=spent(task.distances, length),
        max_distance=int(limit(task.max_distance, length)),
        durations=spent(task.durations, tick),
        service=spent(task.service, tick),
        earliest=earliest,
        latest=np.maximum(limit(task.latest, tick), earliest),
        max_duration=int(limit(task.max_duration, tick)),
        demands=demands,
        capacity=limit(task.capacity, unit),
    )
