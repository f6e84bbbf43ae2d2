"""Finds why each request was left out, by trying it in the drivers' days."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Bools, Ints
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.schedule import Schedule, Trips, schedule

# Work is counted in stops timed. This is enough to try every place in a small plan.
_MOST_WORK = 200_000
_WORK_OF_A_TRY, _PLACES_FOR_A_STOP = 30, 100
_BREAKS = {
    "overload": "overload the vehicle",
    "too_many_stops": "exceed the most stops",
    "late": "miss a time window",
    "overtime": "make the day too long",
    "too_far": "exceed the greatest distance",
    "no_route": "need a leg that has no route",
    "order": "put a delivery after a collection",
}


class _Place(NamedTuple):
    """Where a stop could go: between two locations, the first of which is left at `time`."""

    driver: int
    trip: int
    position: int  # -1 for a trip of its own, ahead of `trip`
    before: int
    after: int
    time: int


class Fitting:
    """Tries the requests that a plan left out, those of highest priority first.

    In a large plan only the likeliest places are tried, and once the work is used up a request
    gets the reasons that others met with the same drivers.

    Attributes
    ----------
    trips
        The plan's trips; with `insert`, also with every request that turned out to fit.
    reasons
        For each request that is still left out.
    """

    def __init__(self, plan: Plan, *, insert: bool) -> None:
        self.problem: Problem = plan.problem
        self.instance = plan.problem.require_instance()
        self.trips, self._schedules = list(plan.trips), list(plan.schedules)
        self.reasons: dict[int, str] = {}
        self._working = np.ones(len(self.trips), dtype=bool)
        self._working[list(plan.off_duty)] = False
        self._by_driver = [self._places_of(driver) for driver in range(len(self.trips))]
        self._places = np.concatenate(self._by_driver)
        self._met: dict[int, frozenset[str]] = {}
        self._work = _MOST_WORK
        waiting = sorted(plan.left_out, key=lambda r: -self.instance.ticks.priority[r])
        for count, request in enumerate(waiting):
            self._settle(request, self._work // (len(waiting) - count), insert)
        self.reasons = dict(sorted(self.reasons.items()))

    def _settle(self, request: int, allowance: int, insert: bool) -> None:
        takers = self.problem.feasible.column(request) & self._working
        if not takers.any():
            self.reasons[request] = "only drivers who are off duty could serve it"
            return
        mildest: dict[int, tuple[int, float, frozenset[str]]] = {}
        least_left = self._work - allowance
        for driver, trips in self._tries(request, takers) if self._work > 0 else ():
            self._work -= _WORK_OF_A_TRY + sum(map(len, trips))
            day = schedule(self.instance, driver, trips)
            if not day.violations:
                self._take(request, driver, trips, day, insert)
                return
            causes = frozenset(violation.cause for violation in day.violations)
            harm = len(causes), sum(violation.amount for violation in day.violations), causes
            mildest[driver] = min(mildest.get(driver, harm), harm, key=lambda h: h[:2])
            if self._work <= least_left:
                break
        found = [harm[2] for harm in mildest.values()]
        self._met.update(zip(mildest, found, strict=True))
        self.reasons[request] = _reason(found or self._met_by(takers))

    def _take(self, request: int, driver: int, trips: Trips, day: Schedule, insert: bool) -> None:
        if not insert:
            who = self.problem.driver_labels[driver]
            self.reasons[request] = f"no limit stands in its way: it would fit {who}'s day"
            return
        self.trips[driver], self._schedules[driver] = trips, day
        self._by_driver[driver] = self._places_of(driver)
        self._places = np.concatenate(self._by_driver)

    def _met_by(self, takers: Bools) -> list[frozenset[str]]:
        recent = islice(reversed(self._met.items()), 20)
        return [causes for driver, causes in recent if takers[driver]]

    def _tries(self, request: int, takers: Bools) -> Iterator[tuple[int, Trips]]:
        """Days with the request in them. Those that reach it in time by a short way come first."""
        ticks, stops = self.instance.ticks, self.instance.stops_of(request)
        places = self._places[takers[self._places[:, 0]]]
        self._work -= len(self._places) // _PLACES_FOR_A_STOP
        *_, before, after, time = places.T
        here = ticks.location[stops[0]]
        there, onward = ticks.duration(before, here), ticks.duration(here, after)
        detour = there + onward - ticks.duration(before, after)
        arrival = time + there
        miss = np.maximum(arrival - ticks.latest[stops[0]], ticks.earliest[stops[0]] - arrival)
        for row in np.argsort(detour + np.maximum(miss, 0), kind="stable"):
            place = _Place(*places[row].tolist())
            for trips in _with_stops(self.trips[place.driver], place, stops):
                yield place.driver, trips

    def _places_of(self, driver: int) -> Ints:
        ticks, trips = self.instance.ticks, self.trips[driver]
        depot, time = int(ticks.depot[driver]), int(ticks.shift_start[driver])
        leaving = iter(self._schedules[driver].visits)
        places = []
        for number, trip in enumerate(trips):
            if self.instance.may_reload:
                places.append(_Place(driver, number, -1, depot, depot, time))
            end = int(ticks.end[driver]) if number == len(trips) - 1 else depot
            path = [depot, *ticks.location[list(trip)].tolist(), end]
            for position in range(len(trip) + 1):
                if position:
                    time = round(next(leaving).departure * ticks.scale)
                before, after = path[position : position + 2]
                places.append(_Place(driver, number, position, before, after, time))
        if self.instance.may_reload or not trips:
            places.append(_Place(driver, len(trips), -1, depot, depot, time))
        return np.array(places, dtype=np.int64).reshape(-1, len(_Place._fields))


def _with_stops(trips: Trips, place: _Place, stops: tuple[int, ...]) -> Iterator[Trips]:
    """The first stop goes to the place. A shipment's second goes anywhere later in that trip."""
    earlier = trips[: place.trip]
    if place.position < 0:
        yield (*earlier, stops, *trips[place.trip :])
        return
    trip, later = trips[place.trip], trips[place.trip + 1 :]
    head, tail = trip[: place.position] + stops[:1], trip[place.position :]
    for skipped in range(len(tail) + 1 if stops[1:] else 1):
        yield (*earlier, head + tail[:skipped] + stops[1:] + tail[skipped:], *later)


def _reason(by_driver: Sequence[frozenset[str]]) -> str:
    """What stands in every driver's way, or else what stands in the way of each."""
    counts = Counter(cause for causes in by_driver for cause in sorted(causes))
    shared = [cause for cause, count in counts.items() if count == len(by_driver)]
    causes = shared or [cause for cause, _ in counts.most_common()]
    harms = dict.fromkeys(_BREAKS.get(cause, "break a limit of the day") for cause in causes)
    link = " and " if shared else ", or "
    return f"no driver has room for it: it would {link.join(harms) or 'break a limit of the day'}"
