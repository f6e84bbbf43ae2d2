"""Prices and times one driver's trips, and names every limit that they break."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Generic, Literal, TypeAlias, TypeVar, overload

import numpy as np

from fair_assign_plugin.model.given import fleet
from fair_assign_plugin.model.given.day.driven_day import DrivenDay
from fair_assign_plugin.model.given.day.vehicle_load import cargo
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import Ints, to_fraction
from fair_assign_plugin.model.results.day_violations import day_violations
from fair_assign_plugin.model.results.violation import Violation

Trips: TypeAlias = fleet.Trips
Kind: TypeAlias = Literal["delivery", "pickup", "collection"]
_Item = TypeVar("_Item")


@dataclass(frozen=True, kw_only=True)
class Visit:
    """The vehicle is there at `arrival`, after any break on the way, and waits until `start`.

    Setup and service follow, until `departure`. `load` is what is then on board. `distance` and
    `driving` count from the start of the day up to here.
    """

    request: int
    trip: int
    arrival: float
    start: float
    stop: int = 0
    kind: Kind = "delivery"
    setup: float = 0
    departure: float = 0
    load: tuple[float, ...] = ()
    distance: float = 0
    driving: float = 0


@dataclass(frozen=True, kw_only=True)
class DepotCall:
    """Where a trip begins. The vehicle waits there for goods to be released, and takes `load`."""

    trip: int
    arrival: float
    departure: float
    load: tuple[float, ...]
    distance: float
    driving: float


@dataclass(frozen=True, kw_only=True)
class BreakTaken:
    """The driver's break at position `index`, after so many visits and so much `driving`.

    It may lie before the day's departure or after its finish.
    """

    index: int
    start: float
    end: float
    after_visits: int
    driving: float


class _OnFirstUse(Generic[_Item]):
    """A dataclass field that holds a tuple, or a function that makes it when it is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, holder: None, owner: type) -> tuple[()]: ...
    @overload
    def __get__(self, holder: object, owner: type) -> tuple[_Item, ...]: ...
    def __get__(self, holder: object, owner: type) -> Any:
        if holder is None:
            return ()
        if callable(items := vars(holder)[self._name]):
            items = vars(holder)[self._name] = items()
        return items

    def __set__(
        self, holder: object, items: tuple[_Item, ...] | Callable[[], tuple[_Item, ...]]
    ) -> None:
        vars(holder)[self._name] = items


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """One driver's day, in the instance's units.

    Attributes
    ----------
    loads
        By trip, the most that is on board in each dimension.
    hours
        From departure to finish, less the breaks between them: `driving`, `service` with its
        setup, and `waiting`.
    """

    distance: float = 0
    cost: Fraction = Fraction(0)
    loads: tuple[tuple[float, ...], ...] = ()
    departure: float = 0
    finish: float = 0
    visits: _OnFirstUse[Visit] = _OnFirstUse()
    violations: tuple[Violation, ...] = ()
    hours: float = 0
    driving: float = 0
    service: float = 0
    waiting: float = 0
    breaks: tuple[BreakTaken, ...] = ()
    depot_calls: _OnFirstUse[DepotCall] = _OnFirstUse()

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in vars(self)}


def schedule(instance: Instance, driver: int, trips: Sequence[Sequence[int]]) -> Schedule:
    """Drive these trips of stops with the fewest hours that keep the limits, finishing earliest."""
    trips = [trip for trip in trips if len(trip)]
    if not trips:
        return Schedule()
    day = DrivenDay(instance, driver, trips)
    timing, units = day.timing, instance.ticks.in_units
    distance, driving, service = (int(a.sum()) for a in (day.distances, day.durations, day.busy))
    return Schedule(
        distance=units(distance),
        cost=_cost(day, distance, driving, service),
        loads=tuple(map(instance.ticks.load_in_units, day.peaks)),
        departure=units(timing.starts[0]),
        finish=units(timing.starts[-1]),
        visits=partial(_visits, day),
        violations=tuple(day_violations(day)),
        hours=units(timing.hours),
        driving=units(driving),
        service=units(service),
        waiting=units(timing.hours - driving - service),
        breaks=_breaks(day),
        depot_calls=partial(_depot_calls, day),
    )


def _cost(day: DrivenDay, distance: int, driving: int, service: int) -> Fraction:
    vehicle = day.instance.drivers[day.driver]
    priced = day.ticks.has_costs[day.driver]
    rates = (
        (1, int(day.leg_costs().sum())) if priced else (vehicle.unit_cost, distance),
        (vehicle.time_cost, day.timing.hours),
        (vehicle.driving_cost, driving),
        (vehicle.service_cost, service),
    )
    running = sum(to_fraction(rate, "a cost") * ticks for rate, ticks in rates if rate)
    return to_fraction(vehicle.fixed_cost, "the fixed cost") + Fraction(running, day.ticks.scale)


def _so_far(legs: Ints) -> Ints:
    """By node, the sum of the legs up to it."""
    return np.concatenate([[0], legs.cumsum()])


def _visits(day: DrivenDay) -> tuple[Visit, ...]:
    ticks, timing, requests = day.ticks, day.timing, day.requests
    only_collects = ticks.collection[requests].any(axis=1) & ~ticks.demand[requests].any(axis=1)
    kinds = np.where(only_collects, "collection", "delivery")
    by_node = {
        "arrival": timing.arrivals,
        "start": timing.starts,
        "setup": day.setups,
        "departure": timing.starts + day.busy,
        "distance": _so_far(day.distances),
        "driving": _so_far(day.durations),
    }
    columns: dict[str, Any] = {
        "request": requests.tolist(),
        "trip": day.trip_of.tolist(),
        "stop": day.stops.tolist(),
        "kind": np.where(day.stops != requests, "pickup", kinds).tolist(),
        "load": map(ticks.load_in_units, cargo(day).on_leaving),
        **{key: map(ticks.in_units, times[day.node_of].tolist()) for key, times in by_node.items()},
    }
    rows = zip(*columns.values(), strict=True)
    return tuple(Visit(**dict(zip(columns, row, strict=True))) for row in rows)


def _depot_calls(day: DrivenDay) -> tuple[DepotCall, ...]:
    units, loaded = day.ticks.in_units, cargo(day).loaded
    distances, durations = _so_far(day.distances), _so_far(day.durations)
    departures = day.timing.starts + day.busy
    # With no depot, a further trip begins on leaving the last stop of the one before.
    arrivals = departures.copy()
    arrivals[day.depot_nodes] = day.timing.arrivals[day.depot_nodes]
    return tuple(
        DepotCall(
            trip=trip,
            arrival=units(arrivals[node]),
            departure=units(departures[node]),
            load=day.ticks.load_in_units(loaded[trip]),
            distance=units(distances[node]),
            driving=units(durations[node]),
        )
        for trip, node in enumerate((day.node_of[day.firsts] - 1).tolist())
    )


def _breaks(day: DrivenDay) -> tuple[BreakTaken, ...]:
    units = day.ticks.in_units
    return tuple(
        BreakTaken(
            index=index,
            start=units(rest.start),
            end=units(rest.end),
            after_visits=int(np.searchsorted(day.node_of, rest.node)),
            driving=units(day.durations[: max(rest.node - 1, 0)].sum() + rest.driven),
        )
        for index, rest in enumerate(day.timing.rests)
    )
