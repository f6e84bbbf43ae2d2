"""Places a recorded plan on a problem: its names become positions, and strangers are reported."""

import heapq
from collections.abc import Iterable, Sequence

from fair_assign_plugin.model.given.fleet import Id
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.tour_routes import split_tour
from fair_assign_plugin.model.numbers import counted
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.model.results.violation import Violation
from fair_assign_plugin.pipeline.plan_fleet import match_drivers


class Placement:
    """A record in the problem's terms.

    Attributes
    ----------
    trips
        By driver, without whatever is `unknown` to the problem.
    notes
        Each choice that had to be made.
    left_out
        The requests that the record says were dropped to keep the limits.
    """

    def __init__(self, problem: Problem, record: PlanRecord) -> None:
        self._instance = instance = problem.require_instance()
        record = split_tour(record, instance)
        self._problem, self._record = problem, record
        self._days: list[Trips] = [()] * problem.num_drivers
        self._stops_named = self._index_stops()
        self._visited: set[int] = set()
        self.unknown: list[Violation] = []
        self.notes: list[str] = []
        dropped = set(map(str, record.left_out))
        self.left_out = {
            int(instance.ticks.request_of[stop])
            for stop, name in enumerate(instance.stop_ids if dropped else ())
            if str(name) in dropped
        }

        surplus = []
        for listed, driver in zip(record.drivers, match_drivers(instance, record), strict=True):
            if driver is not None:
                self._days[driver] += self._trips(listed, driver)
            elif listed.busy:
                surplus.append(listed)
        anonymous = record.terms != "ids" and instance.uniform_fleet and problem.num_drivers
        if surplus and anonymous:
            self._add_as_further_trips(surplus)
        else:
            self.unknown += map(self._unknown_driver, surplus)

    @property
    def trips(self) -> tuple[Trips, ...]:
        return tuple(self._days)

    @property
    def off_duty(self) -> tuple[int, ...]:
        """The idle drivers whom the record gives the day off; with drivers needed, all of them."""
        listed, all_idle = set(map(str, self._record.off_duty)), self._instance.drivers_needed
        return tuple(
            driver
            for driver, name in enumerate(self._problem.driver_ids)
            if not self._days[driver] and (all_idle or str(name) in listed)
        )

    def _index_stops(self) -> dict[str, list[int]]:
        instance = self._instance
        names: Iterable[Id] = range(instance.num_stops)
        if self._record.terms != "positions":
            by_id = self._record.terms == "ids"
            names = instance.stop_ids if by_id else instance.ticks.location.tolist()
        index: dict[str, list[int]] = {}
        for position, name in enumerate(names):
            index.setdefault(str(name), []).append(position)
        return index

    def _trips(self, listed: DriverRecord, driver: int) -> Trips:
        vehicle = self._instance.drivers[driver]
        by_location = self._record.terms == "locations"
        bases = (vehicle.start, vehicle.loads_at, vehicle.end) if by_location else ()
        trips: list[list[int]] = []
        for written in listed.trips:
            trips.append([])
            for count, name in enumerate(written, 1):
                stop = self._stop(name, trips[-1], repeats=name not in bases)
                if stop is not None:
                    trips[-1].append(stop)
                    self._visited.add(stop)
                elif by_location and (
                    name == vehicle.loads_at
                    or (name == vehicle.start and count == 1)
                    or (name == vehicle.end and count == len(written))
                ):
                    trips.append([])
                else:
                    self.unknown.append(self._unknown_request(driver, name))
        return tuple(tuple(trip) for trip in trips if trip)

    def _stop(self, name: Id, trip: Sequence[int], *, repeats: bool) -> int | None:
        """Stops at one location are served in turn. A further visit repeats the last.

        A shipment that is on board is delivered first, and one that is not, last.
        """
        candidates = self._stops_named.get(str(name), [])
        waiting = (stop for stop in candidates if stop not in self._visited)
        last = candidates[-1] if candidates and repeats else None
        if len(candidates) < 2 or not self._instance.ticks.has_shipments:
            return next(waiting, last)

        def turn(stop: int) -> int:
            ticks = self._instance.ticks
            pickup = ticks.pickup_of[ticks.request_of[stop]]
            return 1 if pickup in (-1, stop) else 0 if pickup in trip else 2

        return min(waiting, key=turn, default=last)

    def _add_as_further_trips(self, routes: list[DriverRecord]) -> None:
        """Each route goes to whoever stands lowest so far."""
        problem = self._problem

        def standing(driver: int) -> tuple[object, int]:
            return problem.standing(driver, problem.earned(driver, self._days[driver])), driver

        poorest = sorted(map(standing, range(problem.num_drivers)))
        takers = []
        for route in routes:
            driver = poorest[0][1]
            self._days[driver] += self._trips(route, driver)
            heapq.heapreplace(poorest, standing(driver))
            takers.append(f"route {route.id} to driver {problem.driver_ids[driver]}")
        busy = sum(listed.busy for listed in self._record.drivers)
        self.notes.append(
            f"There are {counted(busy, 'route')} for {counted(problem.num_drivers, 'driver')}. "
            "Each route left over is a further trip of whoever earned least: "
            f"{', '.join(takers[:5])}{', and so on' if takers[5:] else ''}."
        )

    def _unknown_request(self, driver: int, stop: Id) -> Violation:
        what = "position " if self._record.terms == "positions" else ""
        message = (
            f"Driver {self._problem.driver_ids[driver]} visits {what}{stop}, "
            f"which is no request of {self._problem.name}."
        )
        return Violation(cause="unknown", message=message, driver=driver)

    def _unknown_driver(self, listed: DriverRecord) -> Violation:
        who = "Driver {} is not" if self._record.terms == "ids" else "Route {} has no driver"
        stops = sum(map(len, listed.trips))
        message = (
            f"{who.format(listed.id)} in the fleet of {self._problem.num_drivers:,}, "
            f"which leaves {counted(stops, 'stop')} unserved."
        )
        return Violation(cause="unknown", message=message, amount=stops)
