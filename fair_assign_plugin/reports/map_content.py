"""What the map of a plan shows, wherever it is drawn: routes, marks and name tags."""

from collections import Counter
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.numbers import Floats
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.reports.map_positions import layout

MAX_TAGGED_DRIVERS = 30
SKETCH_NOTE = "No coordinates: places are sketched from the distances."
STREETS_CREDIT = "Streets © OpenStreetMap contributors"


class Line(NamedTuple):
    """A stretch of a route. An `approach` leads to or from a trip's stops, not between them."""

    points: Floats
    approach: bool


class Base(NamedTuple):
    """Where days start, load or end. `driver` is None for a place that several share."""

    kind: str
    location: int
    driver: int | None


class Tag(NamedTuple):
    """A driver's name goes beside the point `at`, in the direction `outwards`."""

    driver: int
    at: Floats
    outwards: Floats


class MapContent:
    """`moved` are requests to ring.

    Attributes
    ----------
    points, places
        The x and y by location, and by stop.
    stops
        By driver, their stops in driving order.
    lines
        By driver, their route in driving order.
    note
        What a reader must know of how it is drawn, or whom to credit.
    """

    def __init__(self, plan: Plan, moved: Collection[int] = ()) -> None:
        self.plan, self.moved = plan, moved
        self.instance = instance = plan.problem.require_instance()
        self.layout = layout(instance.travel)
        self.points = self.layout.points
        self.places = self.points[instance.ticks.location]
        self.stops = [[stop for trip in day for stop in trip] for day in plan.trips]
        self.on_streets = instance.travel.shapes is not None and self.layout.centre is not None
        self.note = STREETS_CREDIT if self.on_streets else SKETCH_NOTE * self.layout.sketched
        self.lines = [list(self._lines(driver)) for driver in range(len(instance.drivers))]

    @property
    def weight(self) -> float:
        """A factor for lines and dots, which shrink as the map fills."""
        return float(np.clip((100 / max(len(self.places), 1)) ** 0.3, 0.2, 1.2))

    @property
    def paleness(self) -> float:
        """The opacity of approaches, which would otherwise bury the rest."""
        count = sum(line.approach for lines in self.lines for line in lines)
        return float(np.clip(4 / max(count, 1) ** 0.6, 0.04, 0.6))

    @cached_property
    def bases(self) -> dict[int, Base]:
        """By location. A depot is where drivers load; a start of one's own is not one."""
        drivers = self.instance.drivers
        users = [{self._spot(at) for at in (d.start, d.end) if at is not None} for d in drivers]
        sharing = Counter(spot for spots in users for spot in spots)
        bases: dict[int, Base] = {}
        for position, driver in enumerate(drivers):
            if driver.end is not None:
                alone = sharing[self._spot(driver.end)] == 1
                bases[driver.end] = Base("End", driver.end, position if alone else None)
        for position, driver in enumerate(drivers):
            if (start := driver.start) is None:
                continue
            if sharing[self._spot(start)] > 1 or (len(drivers) == 1 and not self.layout.centre):
                bases[start] = Base("Depot" if driver.depot is None else "Start", start, None)
            else:
                home = driver.end == start and self.layout.centre is not None and len(drivers) > 1
                bases[start] = Base("Home" if home else "Start", start, position)
        depots = {driver.depot for driver in drivers if driver.depot is not None}
        return bases | {depot: Base("Depot", depot, None) for depot in depots}

    @cached_property
    def flagged(self) -> dict[str, Floats]:
        """The places of the stops that call for attention, by the reason."""
        served = {request for bundle in self.plan.bundles for request in bundle}
        faulty = {broken.request for broken in self.plan.violations if broken.request is not None}
        requests = {
            "Not served": set(range(len(self.instance.requests))) - served,
            "Changed driver": self.moved,
            "Breaks a rule": faulty & served,
        }
        request_of = self.instance.ticks.request_of
        return {
            reason: self.places[np.isin(request_of, list(chosen))]
            for reason, chosen in requests.items()
            if chosen
        }

    def kinds(self, driver: int) -> list[str]:
        """For each of a driver's stops: "delivery", "pickup" or "collection"."""
        return [visit.kind for visit in self.plan.schedules[driver].visits]

    def shipments(self, driver: int) -> list[tuple[int, int]]:
        """Where each pickup and its delivery stand among a driver's stops."""
        order = {stop: index for index, stop in enumerate(self.stops[driver])}
        pickup_of, requests = self.instance.ticks.pickup_of, self.plan.bundles[driver]
        pickups = zip(pickup_of[list(requests)].tolist(), requests, strict=True)
        return [(order[a], order[b]) for a, b in pickups if a in order and b in order]

    def tags(self) -> Iterator[Tag]:
        """For each driver, the stop that is furthest from bases and other tags."""
        busy = [driver for driver, stops in enumerate(self.stops) if stops]
        if len(busy) > MAX_TAGGED_DRIVERS:
            return
        taken = [self.points[location] for location in self.bases] or [self.points.mean(axis=0)]
        for driver in sorted(busy, key=lambda driver: len(self.stops[driver])):
            stops = self.places[self.stops[driver]]
            room = np.linalg.norm(stops[:, None] - np.array(taken), axis=2).min(axis=1)
            taken.append(stops[room.argmax()])
            angle = np.angle(complex(*(taken[-1] - stops.mean(axis=0))) or 1j)
            yield Tag(driver, taken[-1], np.array([np.cos(angle), np.sin(angle)]))

    def _spot(self, location: int) -> tuple[float, ...]:
        """Readers may give one place several locations."""
        return (location,) if self.layout.sketched else tuple(self.points[location].tolist())

    def _lines(self, driver: int) -> Iterator[Line]:
        vehicle, shapes = self.instance.drivers[driver], self.instance.travel.shapes
        for stretch, approach in self._stretches(driver):
            path = [location for location in stretch if location is not None]
            if len(set(path)) < 2:
                continue
            points = self.points[path]
            if self.on_streets and shapes:
                street = self.layout.place(np.reshape(shapes(path, vehicle.profile), (-1, 2)))
                points = np.concatenate([points[:1], street, points[-1:]])
            yield Line(points, approach)

    def _stretches(self, driver: int) -> Iterator[tuple[list[int | None], bool]]:
        """Locations in driving order, with None for an open start or end."""
        vehicle = self.instance.drivers[driver]
        depot = vehicle.start if vehicle.depot is None else vehicle.depot
        here = vehicle.start
        trips = [trip for trip in self.plan.trips[driver] if trip]
        for trip in trips:
            locations = self.instance.ticks.location[list(trip)].tolist()
            yield [here, depot], True
            yield [here if depot is None else depot, locations[0]], True
            yield locations, False
            here = locations[-1]
        if trips:
            yield [here, vehicle.end], True
