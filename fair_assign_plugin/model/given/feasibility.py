"""Who can serve what: the demand fits, the two are compatible, and a trip there alone is valid."""

from dataclasses import replace

import numpy as np

from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.rows import Rows, group
from fair_assign_plugin.model.numbers import Bools


def feasibility(instance: Instance) -> Rows:
    """The paper's f, by driver and request."""
    kind_of, examples = _kinds(instance)
    shape = (len(examples), len(instance.requests))
    size_limits.require_within(
        shape[0] * shape[1], size_limits.MAX_TABLE_CELLS, "vehicle kinds × requests"
    )
    table = np.empty(shape, dtype=bool)
    for kind, driver in enumerate(examples):
        table[kind] = ~np.logical_or.reduce(list(_obstacles(instance, driver).values()))
    return Rows.of(table, kind_of)


def reasons(instance: Instance, requests: list[int]) -> list[str]:
    """For requests that nobody can serve, what stands in the way."""
    if not requests:
        return []
    found: list[dict[str, None]] = [{} for _ in requests]
    for driver in _kinds(instance)[1]:
        obstacles = _obstacles(instance, driver)
        for causes, request in zip(found, requests, strict=True):
            causes[next(text for text, blocked in obstacles.items() if blocked[request])] = None
    return [
        "for every driver, " + ", or ".join(causes) if causes else "there are no drivers"
        for causes in found
    ]


def _kinds(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    allowed = instance.allowed
    return group(
        (
            replace(driver, id=0, name="", share=1, fixed_cost=0, unit_cost=0),
            None if allowed is None else allowed.row_of[position],
        )
        for position, driver in enumerate(instance.drivers)
    )


def _obstacles(instance: Instance, driver: int) -> dict[str, Bools]:
    """Each rule, with the requests that it rules out for this driver."""
    ticks = instance.ticks
    start, end, places = ticks.start[driver], ticks.end[driver], ticks.location
    out, back = ticks.duration(start, places), ticks.duration(places, end)
    served = np.maximum(ticks.shift_start[driver] + out, ticks.earliest)
    distance = ticks.distance(start, places) + ticks.distance(places, end)
    allowed = np.ones(len(places), bool) if instance.allowed is None else instance.allowed[driver]
    return {
        "the two are not compatible": ~allowed,
        "the demand exceeds the capacity": (ticks.demand > ticks.capacity[driver]).any(axis=1),
        "the time window cannot be reached": served > ticks.latest,
        "the trip ends after the shift": served + ticks.service + back > ticks.shift_end[driver],
        "the trip outlasts the longest shift": (
            out + ticks.service + back > ticks.max_duration[driver]
        ),
        "the trip exceeds the greatest distance": distance > ticks.max_distance[driver],
    }
