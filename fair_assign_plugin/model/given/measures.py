"""Profits that an instance itself offers, and amounts of them as people type them."""

from fractions import Fraction
from typing import Protocol

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.profit_units import ProfitUnit
from fair_assign_plugin.model.numbers import Number, to_fraction

DAY_MEASURES = ("hours", "driven")  # of a day as it is driven; the others are sums over requests
MEASURES = ("prize", "demand", "stops", "service", "distance", *DAY_MEASURES)


class _Measured(Protocol):
    @property
    def unit(self) -> ProfitUnit: ...


def parse_tolerance(tolerance: str | Number | None, problem: _Measured) -> Fraction:
    """A gap in the unit of the problem's profit, from a number or from text such as "30min"."""
    if isinstance(tolerance, str):
        return problem.unit.parse(tolerance, "the tolerance")
    if isinstance(tolerance, bool):
        raise InputError(f"the tolerance is {tolerance}; expected a number, or text such as 30min")
    return Fraction(0) if tolerance is None else to_fraction(tolerance, "the tolerance")


def default_measure(instance: Instance) -> str:
    """Prizes if there are any, else demands, else stops."""
    if any(request.value is not None for request in instance.requests):
        return "prize"
    return "demand" if instance.ticks.demand[:, :1].any() else "stops"


def measure(instance: Instance, name: str) -> np.ndarray:
    """A value per request, for a measure that is a sum. Demand is the first load dimension."""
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
