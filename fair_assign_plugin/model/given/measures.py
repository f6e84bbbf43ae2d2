"""Profits that an instance itself offers: prizes, demands, stops, service time and distance."""

from fractions import Fraction

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.instance import Instance

MEASURES = ("prize", "demand", "stops", "service", "distance")


def default_measure(instance: Instance) -> str:
    """Prizes if there are any, else demands, else stops."""
    if any(request.value is not None for request in instance.requests):
        return "prize"
    return "demand" if instance.ticks.demand[:, :1].any() else "stops"


def measure(instance: Instance, name: str) -> np.ndarray:
    """A value per request. Demand is that of the first load dimension."""
    requests = instance.requests
    if name not in MEASURES:
        raise InputError(f"unknown profit {name!r}; choose from {', '.join(MEASURES)}")
    if name == "stops":
        return np.ones(len(requests), dtype=np.int64)
    if name == "distance":
        return _distance_from_nearest_depot(instance)
    values = [
        {"prize": item.value, "demand": (*item.demand, None)[0], "service": item.service}[name]
        for item in requests
    ]
    absent = [item.id for item, value in zip(requests, values, strict=True) if value is None]
    if requests and (len(absent) == len(requests) or (name == "service" and not any(values))):
        raise InputError(f"{instance.name} gives no {name} for its requests; choose another profit")
    if absent:
        raise InputError(f"{instance.name} gives no {name} for request {absent[0]}")
    return np.array(values)


def _distance_from_nearest_depot(instance: Instance) -> np.ndarray:
    ticks, nearest = instance.ticks, instance.ticks.remoteness
    if ticks.scale == 1:
        return nearest
    return np.array([Fraction(amount, ticks.scale) for amount in nearest.tolist()], dtype=object)
