"""Places a recorded plan on a problem: its names become positions, and strangers are reported."""

import heapq
from collections import Counter
from collections.abc import Iterable

from fair_assign_plugin.model.given.fleet import Id
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord
from fair_assign_plugin.model.given.problem import Problem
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
    """

    def __init__(self, problem: Problem, record: PlanRecord) -> None:
        self._problem, self._record = problem, record
        self._instance = instance = problem.require_instance()
        self._days: list[Trips] = [()] * problem.num_drivers
        self._requests_named = self._index_requests()
        self._mentions: Counter[str] = Counter()
        self.unknown: list[Violation] = []
        self.notes: list[str] = []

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

    def _index_requests(self) -> dict[str, list[int]]:
        requests = self._instance.requests
        names: Iterable[Id] = {
            "ids": (request.id for request in requests),
            "locations": (request.location for request in requests),
            "positions": range(len(requests)),
        }[self._record.terms]
        index: dict[str, list[int]] = {}
        for position, name in enumerate(names):
            index.setdefault(str(name), []).append(position)
        return index

    def _trips(self, listed: DriverRecord, driver: int) -> Trips:
        vehicle = self._instance.drivers[driver]
        depots = (vehicle.start, vehicle.end) if self._record.terms == "locations" else ()
        trips: list[list[int]] = []
        for written in listed.trips:
            trips.append([])
            for count, stop in enumerate(written, 1):
                request = self._request(stop, repeats=stop not in depots)
                if request is not None:
                    trips[-1].append(request)
                elif stop in depots and (stop == vehicle.start or count == len(written)):
                    trips.append([])
                else:
                    self.unknown.append(self._unknown_request(driver, stop))
        return tuple(tuple(trip) for trip in trips if trip)

    def _request(self, stop: Id, *, repeats: bool) -> int | None:
        """Requests at one location are served in turn. A further visit repeats the last."""
        name = str(stop)
        candidates, turn = self._requests_named.get(name, []), self._mentions[name]
        self._mentions[name] += 1
        if turn < len(candidates):
            return candidates[turn]
        return candidates[-1] if candidates and repeats else None

    def _add_as_further_trips(self, routes: list[DriverRecord]) -> None:
        """Each route goes to whoever stands lowest so far."""
        problem = self._problem

        def standing(driver: int) -> tuple[object, int]:
            bundle = {request for trip in self._days[driver] for request in trip}
            return problem.standing(driver, problem.profit(driver, bundle)), driver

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
