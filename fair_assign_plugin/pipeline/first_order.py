"""A first order for bundles that have none: always on to the stop that can be served soonest."""

from collections.abc import Sequence

import numpy as np

from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import Bools, Ints
from fair_assign_plugin.model.results.schedule import Trips


def nearest_neighbour_day(instance: Instance, driver: int, bundle: Sequence[int]) -> Trips:
    """Trips that fit the vehicle and keep each shipment in order. They may be late."""
    ticks = instance.ticks
    requests = np.array(bundle, dtype=np.int64)
    # The next stop of each request that is not finished.
    waiting = np.where(ticks.pickup_of[requests] < 0, requests, ticks.pickup_of[requests])
    trips: list[list[int]] = []
    hold = _Hold(instance, driver)
    place, now = ticks.start[driver], ticks.shift_start[driver]
    while len(waiting):
        fits = hold.admits(waiting)
        if not trips or not fits.any():
            trips.append([])
            now += ticks.duration(place, ticks.depot[driver], driver)
            place, hold = ticks.depot[driver], _Hold(instance, driver)
            # A request that is too large for the vehicle still has to go somewhere.
            fits = fits if (fits := hold.admits(waiting)).any() else ~fits
        options = waiting[fits]
        arrival = now + ticks.duration(place, ticks.location[options], driver)
        ready = np.maximum(ticks.earliest[options], ticks.release[ticks.request_of[options]])
        served = np.maximum(arrival, ready)
        stop = int(options[np.argmin(served)])
        trips[-1].append(stop)
        hold.visit(stop)
        request = ticks.request_of[stop]
        waiting = waiting[waiting != stop] if stop == request else _swapped(waiting, stop, request)
        place, now = ticks.location[stop], served.min() + ticks.service[stop]
    return tuple(map(tuple, trips))


def _swapped(stops: Ints, old: int, new: int) -> Ints:
    return np.where(stops == old, new, stops)


class _Hold:
    """The load of a trip that grows at its end: the most so far, and what is on board now."""

    def __init__(self, instance: Instance, driver: int) -> None:
        self.ticks, self.capacity = instance.ticks, instance.ticks.capacity[driver]
        self.deliveries_first = instance.deliveries_first
        self.peak = self.aboard = np.zeros_like(self.capacity)
        self.has_collected = False

    def admits(self, stops: Ints) -> Bools:
        """Which of these stops can come next."""
        from_depot, gained = self._loads(stops)
        fits = (self.peak + from_depot <= self.capacity) & (self.aboard + gained <= self.capacity)
        admitted: Bools = fits.all(axis=1)
        if self.deliveries_first:
            delivers = from_depot.any(axis=1)
            collects = self.ticks.collection[self.ticks.request_of[stops]].any(axis=1)
            admitted &= ~(delivers & self.has_collected)
            if (admitted & ~collects & delivers).any():
                admitted &= ~collects
        # What is on board can always be dropped.
        return admitted | self._ends_a_shipment(stops)

    def visit(self, stop: int) -> None:
        (from_depot,), (gained,) = self._loads(np.array([stop]))
        self.aboard = self.aboard + gained
        self.peak = np.maximum(self.peak + from_depot, self.aboard)
        self.has_collected |= bool(self.ticks.collection[self.ticks.request_of[stop]].any())

    def _ends_a_shipment(self, stops: Ints) -> Bools:
        requests = self.ticks.request_of[stops]
        ends: Bools = (stops == requests) & (self.ticks.pickup_of[requests] >= 0)
        return ends

    def _loads(self, stops: Ints) -> tuple[Ints, Ints]:
        """By stop, what the depot loads for it, and what it adds to the load from there on."""
        ticks = self.ticks
        requests = ticks.request_of[stops]
        demand, is_shipment = ticks.demand[requests], (ticks.pickup_of[requests] >= 0)[:, None]
        shipped = np.where((stops == requests)[:, None], -demand, demand)
        return demand * ~is_shipment, np.where(is_shipment, shipped, ticks.collection[requests])
