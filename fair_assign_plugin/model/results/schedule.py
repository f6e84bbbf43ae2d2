"""Prices and times one driver's trips, and names every limit that they break."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import show, to_fraction
from fair_assign_plugin.model.results.violation import Cause, Violation

Trips: TypeAlias = tuple[tuple[int, ...], ...]
RELOAD = -1


@dataclass(frozen=True, kw_only=True)
class Visit:
    """The vehicle is there at `arrival`, and service starts at `start`."""

    request: int
    trip: int
    arrival: float
    start: float


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """One driver's day, in the instance's units. `loads` has an entry per trip."""

    distance: float = 0
    cost: Fraction = Fraction(0)
    loads: tuple[tuple[float, ...], ...] = ()
    departure: float = 0
    finish: float = 0
    visits: tuple[Visit, ...] = ()
    violations: tuple[Violation, ...] = ()


def schedule(instance: Instance, driver: int, trips: Sequence[Sequence[int]]) -> Schedule:
    """Drive these trips, leaving as late as shortens the day without making any stop later."""
    trips = [trip for trip in trips if len(trip)]
    if not trips:
        return Schedule()
    day = _Day(instance, driver, trips)
    ticks, vehicle = instance.ticks, instance.drivers[driver]
    unit_cost = to_fraction(vehicle.unit_cost, "the cost per distance")
    return Schedule(
        distance=ticks.in_units(day.distance),
        cost=to_fraction(vehicle.fixed_cost, "the fixed cost")
        + unit_cost * Fraction(day.distance, ticks.scale),
        loads=tuple(map(ticks.load_in_units, day.loads)),
        departure=ticks.in_units(day.departure),
        finish=ticks.in_units(day.finish),
        visits=tuple(
            Visit(
                request=request,
                trip=trip,
                arrival=ticks.in_units(arrival),
                start=ticks.in_units(start),
            )
            for request, trip, arrival, start in day.visits
        ),
        violations=(*day.load_violations(), *day.limit_violations()),
    )


class _Day:
    """The day in ticks."""

    def __init__(self, instance: Instance, driver: int, trips: Sequence[Sequence[int]]) -> None:
        self.instance, self.driver = instance, driver
        self.ticks = ticks = instance.ticks
        self.stops = [stop for trip in trips for stop in (RELOAD, *trip)][1:]
        stops = np.array(self.stops)
        between = np.where(stops == RELOAD, ticks.start[driver], ticks.location[stops])
        path = np.concatenate([[ticks.start[driver]], between, [ticks.end[driver]]])
        self.distance = int(ticks.distance(path[:-1], path[1:]).sum())
        self.legs: list[int] = ticks.duration(path[:-1], path[1:]).tolist()
        self.loads = [ticks.demand[list(trip)].sum(axis=0) for trip in trips]
        self.departure = int(ticks.shift_start[driver])
        if delay := self._drive():
            self.departure += delay
            self._drive()

    def _drive(self) -> int:
        """Time the visits. Returns the waiting that a later departure would save."""
        ticks = self.ticks
        self.visits: list[tuple[int, int, int, int]] = []
        now, trip, waited = self.departure, 0, 0
        leeway = []
        for stop, leg in zip(self.stops, self.legs, strict=False):
            now += leg
            if stop == RELOAD:
                trip += 1
                continue
            start = max(now, int(ticks.earliest[stop]))
            waited += start - now
            leeway.append(waited + max(int(ticks.latest[stop]) - start, 0))
            self.visits.append((stop, trip, now, start))
            now = start + int(ticks.service[stop])
        self.finish = now + self.legs[-1]
        return min(waited, *leeway)

    def load_violations(self) -> Iterator[Violation]:
        vehicle = self.instance.drivers[self.driver]
        for number, load in enumerate(self.loads, 1):
            for dimension in np.flatnonzero(load > self.ticks.capacity[self.driver]):
                carried, room = (
                    self.ticks.load_in_units(load)[dimension],
                    vehicle.capacity[dimension],
                )
                what = f"carries {show(carried)} on trip {number}, in a vehicle for {show(room)}"
                yield self._violation("overload", what, carried - room)
            if number > 1 and not self.instance.may_reload:
                yield self._violation("extra_trip", f"makes trip {number}, with reloads off", 1)

    def limit_violations(self) -> Iterator[Violation]:
        ticks, driver, instance = self.ticks, self.driver, self.instance
        vehicle, units = instance.drivers[driver], ticks.in_units
        minutes = " min" if instance.clock else ""
        for request, _, _, start in self.visits:
            if (late := units(start - ticks.latest[request])) > 0:
                wanted = instance.requests[request]
                what = (
                    f"reaches request {wanted.id} at {instance.show_time(units(start))}, "
                    f"which is {show(late)}{minutes} after its window closes"
                )
                yield self._violation("late", what, late, request)
        if (over := units(self.finish - ticks.shift_end[driver])) > 0:
            what = f"finishes {show(over)}{minutes} after {instance.show_time(vehicle.latest)}"
            yield self._violation("overtime", f"{what}, the end of the shift", over)
        if (over := units(self.finish - self.departure - ticks.max_duration[driver])) > 0:
            what = (
                f"works {show(over)}{minutes} longer than the limit of {show(vehicle.max_duration)}"
            )
            yield self._violation("overtime", what, over)
        if (over := units(self.distance - ticks.max_distance[driver])) > 0:
            what = f"drives {show(over)} further than the limit of {show(vehicle.max_distance)}"
            yield self._violation("too_far", what, over)

    def _violation(
        self, cause: Cause, what: str, amount: float, request: int | None = None
    ) -> Violation:
        message = f"Driver {self.instance.drivers[self.driver].id} {what}."
        return Violation(
            cause=cause, message=message, driver=self.driver, request=request, amount=amount
        )
