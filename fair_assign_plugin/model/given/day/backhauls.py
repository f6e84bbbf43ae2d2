"""The rule of backhauls: within a trip, no delivery from the depot follows a collection."""

import numpy as np

from fair_assign_plugin.model.given.day.day_path import DayPath
from fair_assign_plugin.model.numbers import Ints


def deliveries_after_collections(path: DayPath) -> Ints:
    """The visits that break the rule."""
    ticks, requests = path.ticks, path.requests
    delivers = ticks.demand[requests].any(axis=1) & (ticks.pickup_of[requests] < 0)
    collects = ticks.collection[requests].any(axis=1)
    earlier = collects.cumsum() - collects
    return np.flatnonzero(delivers & (earlier > earlier[path.firsts][path.trip_of]))
