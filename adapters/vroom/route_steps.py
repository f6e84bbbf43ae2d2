"""A driver's day as the steps of a route in VROOM's output."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from fair_assign_plugin.adapters.vroom.input_vehicles import HUNDREDTHS
from fair_assign_plugin.adapters.vroom.origin import Origin
from fair_assign_plugin.model.given.fleet import Driver
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.results.schedule import BreakTaken, Schedule

_METRES = {"m": 1, "km": 1000}
_PLACE = ("location", "location_index")


def route_steps(
    instance: Instance, origin: Origin, driver: int, day: Schedule
) -> list[dict[str, Any]]:
    """Every service starts when the schedule says. The route stretches to hold all its breaks.

    As in VROOM, a vehicle drives on as soon as it can and waits where it arrives, and times are
    kept in hundredths of a second and cut to whole seconds.
    """
    vehicle = instance.drivers[driver]
    # A driver added to a uniform fleet is like the first.
    names = origin.vehicles.get(vehicle.id) or next(iter(origin.vehicles.values()))
    stops = [origin.stops[instance.stop_ids[visit.stop]] for visit in day.visits]
    first, last = (
        {key: stop[key] for key in _PLACE if key in stop} for stop in (stops[0], stops[-1])
    )
    breaks = _close_to_departure(vehicle, day)
    begins = min([day.departure, *(rest.start for rest in breaks)])
    route = _Route(hundredths(begins), day.depot_calls[0].load, _METRES.get(instance.distance_unit))
    route.add({"type": "start", **names.get("start", first)})

    def drive(visits_done: int, driving: float, distance: float) -> None:
        route.begin_leg(hundredths(driving), distance)
        for rest in breaks:
            if rest.after_visits == visits_done:
                number = vehicle.breaks[rest.index].id
                route.rest({"type": "break", **names[f"break {number}"], "id": number}, rest)
        route.end_leg()

    for done, (visit, stop) in enumerate(zip(day.visits, stops, strict=True)):
        drive(done, visit.driving, visit.distance)
        route.load = visit.load
        service = instance.stop(visit.stop).service
        route.add({**stop, "job": stop["id"]}, hundredths(visit.start), visit.setup, service)
    drive(len(stops), day.driving, day.distance)
    route.add({"type": "end", **names.get("end", last)})
    return route.steps


def _close_to_departure(vehicle: Driver, day: Schedule) -> list[BreakTaken]:
    """The breaks, with those before the departure moved as late as their windows allow."""
    breaks, following = list(day.breaks), day.departure
    for at, taken in reversed(list(enumerate(breaks))):
        if not taken.after_visits and taken.end <= day.departure:
            rest = vehicle.breaks[taken.index]
            latest = following - rest.length
            starts = (min(closes, latest) for opens, closes in rest.windows if opens <= latest)
            following = max(starts, default=taken.start)
            breaks[at] = replace(taken, start=following, end=following + rest.length)
    return breaks


def hundredths(seconds: float) -> int:
    return round(seconds * HUNDREDTHS)


class _Route:
    """A clock and an odometer that write steps. `metres` is that of a unit of distance."""

    def __init__(self, now: int, load: Sequence[float], metres: int | None) -> None:
        self.steps: list[dict[str, Any]] = []
        self.load = load
        self._now, self._metres = now, metres
        self._left_at = now // HUNDREDTHS
        self._duration = self._distance = 0
        self._driving_to = self._leg_time = self._time_left = 0
        self._distance_to = self._leg_length = 0

    def begin_leg(self, driving: int, distance: float) -> None:
        """The arguments are the totals at the leg's end."""
        metres = round(distance * (self._metres or 0))
        self._time_left = self._leg_time = driving - self._driving_to
        self._leg_length = metres - self._distance_to
        self._driving_to, self._distance_to = driving, metres

    def rest(self, names: Mapping[str, Any], taken: BreakTaken) -> None:
        driven = min(self._time_left, max(hundredths(taken.start) - self._now, 0))
        self._now += driven
        self._time_left -= driven
        if seconds := self._leg_time // HUNDREDTHS:
            share = (self._now // HUNDREDTHS - self._left_at) / seconds
            gained = math.floor(share * self._leg_length + 0.5)
            # Whole seconds can add up to more than the leg, and an odometer must not run back.
            self._distance = min(self._distance + gained, self._distance_to)
        self.add(names, hundredths(taken.start), service=round(taken.end - taken.start))

    def end_leg(self) -> None:
        self._now += self._time_left
        self._distance = self._distance_to

    def add(
        self,
        names: Mapping[str, Any],
        start: int | None = None,
        setup: float = 0,
        service: float = 0,
    ) -> None:
        # Straight lines give times finer than hundredths, so a sum of legs may be one off.
        start = self._now if start is None else start
        arrival = max(min(self._now, start) // HUNDREDTHS, self._left_at)
        waiting = max(start // HUNDREDTHS - arrival, 0)
        self._duration += arrival - self._left_at
        step = {**names, "setup": int(setup), "service": int(service), "waiting_time": waiting}
        if self.load:
            step["load"] = [int(amount) for amount in self.load]
        step |= {"arrival": arrival, "duration": self._duration, "violations": []}
        if self._metres:
            step["distance"] = self._distance
        self.steps.append({key: list(v) if isinstance(v, list) else v for key, v in step.items()})
        self._left_at = arrival + waiting + int(setup + service)
        self._now = start + hundredths(setup + service)
