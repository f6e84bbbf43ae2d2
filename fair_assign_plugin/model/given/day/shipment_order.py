"""The rule of shipments: both stops on one trip, the pickup first."""

import numpy as np

from fair_assign_plugin.model.given.day.day_path import DayPath
from fair_assign_plugin.model.numbers import Ints

NO_PARTNER = -1


def partners(path: DayPath) -> Ints:
    """By visit, the visit of the shipment's other stop in the same day, or NO_PARTNER."""
    ticks = path.ticks
    is_pickup = path.stops != path.requests
    others = np.where(is_pickup, path.requests, ticks.pickup_of[path.requests])
    order = np.argsort(path.stops)
    found = order[np.minimum(np.searchsorted(path.stops, others, sorter=order), len(order) - 1)]
    return np.where(path.stops[found] == others, found, NO_PARTNER)


def misplaced(path: DayPath) -> Ints:
    """The visits of the shipments that break the rule."""
    ticks = path.ticks
    if not ticks.has_shipments:
        return np.zeros(0, dtype=np.int64)
    other = partners(path)
    comes_first = np.arange(len(other)) < other
    together = (other != NO_PARTNER) & (path.trip_of == path.trip_of[other])
    in_order = together & (comes_first == (path.stops != path.requests))
    return np.flatnonzero((ticks.pickup_of[path.requests] >= 0) & ~in_order)
