"""What a vehicle carries through the day."""

from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.day.day_path import DayPath
from fair_assign_plugin.model.given.day.shipment_order import misplaced
from fair_assign_plugin.model.numbers import Ints


class Cargo(NamedTuple):
    """Loads, a column per dimension: on leaving the depot by trip, and on leaving each visit."""

    loaded: Ints
    on_leaving: Ints


def cargo(path: DayPath) -> Cargo:
    """A shipment whose stops are misplaced is never on board."""
    ticks, requests = path.ticks, path.requests
    demand = ticks.demand[requests]
    change = ticks.collection[requests] - demand
    change[path.stops != requests] *= -1
    change[misplaced(path)] = 0
    demand[ticks.pickup_of[requests] >= 0] = 0
    loaded = np.add.reduceat(demand, path.firsts)
    so_far = change.cumsum(axis=0)
    return Cargo(loaded, so_far + (loaded - (so_far - change)[path.firsts])[path.trip_of])


def peak_loads(path: DayPath) -> Ints:
    """By trip, the most that is on board in each dimension."""
    if not (path.ticks.has_shipments or path.ticks.has_collections):
        return np.add.reduceat(path.ticks.demand[path.stops], path.firsts)
    loaded, on_leaving = cargo(path)
    peaks: Ints = np.maximum(loaded, np.maximum.reduceat(on_leaving, path.firsts))
    return peaks
