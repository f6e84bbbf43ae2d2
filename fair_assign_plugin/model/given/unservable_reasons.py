"""Says why nobody can serve a request."""

from collections.abc import Mapping
from typing import get_args

import numpy as np

from fair_assign_plugin.model.given.day.day_path import DayPath
from fair_assign_plugin.model.given.day.lone_trips import LoneTrips, Obstacle
from fair_assign_plugin.model.given.fleet import Request, Stop
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import Bools, Ints, counted, show

_OBSTACLES: tuple[Obstacle, ...] = get_args(Obstacle)
_ONLY_THE_CLOSEST = " who could otherwise serve it"
_WINDOWS_SHOWN = 3


class Blame:
    """Collects every driver's obstacles, and names one for each request.

    That is the first obstacle which stops all drivers. Where none does, it is the one that stops
    the drivers who come closest. The figures are those of the closest driver.
    """

    def __init__(self, instance: Instance, requests: Ints) -> None:
        self.instance, self.ticks, self.requests = instance, instance.ticks, requests
        self._stops_all = np.ones((len(_OBSTACLES), len(requests)), dtype=bool)
        self._furthest = np.full(len(requests), -1)
        self._closest = np.zeros(len(requests), dtype=np.int64)
        self._work, self._length, self._lead = np.full((3, len(requests)), np.inf)
        self._room = np.zeros((self.ticks.capacity.shape[1], len(requests)))  # most that may serve

    def add(self, driver: int, trips: LoneTrips, obstacles: Mapping[Obstacle, Bools]) -> None:
        free = np.zeros(len(self.requests), dtype=bool)
        blocked = np.array([obstacles.get(name, free) for name in _OBSTACLES])
        # A trip with no route breaks every later limit, but only for that reason.
        blocked[_OBSTACLES.index("window") :] &= ~obstacles.get("route", free)
        self._stops_all &= blocked
        room = np.array(self.instance.drivers[driver].capacity, dtype=np.float64)[:, None]
        np.maximum(self._room, room, out=self._room, where=~obstacles.get("compatibility", free))
        stage = blocked.argmax(axis=0)
        closer = (stage > self._furthest) | ((stage == self._furthest) & (trips.work < self._work))
        self._furthest[closer], self._closest[closer] = stage[closer], driver
        self._work[closer], self._length[closer] = trips.work[closer], trips.length[closer]
        self._lead[closer] = trips.durations[:2].sum(axis=0)[closer]

    def reasons(self) -> list[str]:
        common = self._stops_all.max(axis=0)
        stages = np.where(common, self._stops_all.argmax(axis=0), self._furthest)
        return [
            getattr(self, f"_{_OBSTACLES[stage]}")(at, "" if common[at] else _ONLY_THE_CLOSEST)
            for at, stage in enumerate(stages.tolist())
        ]

    def _compatibility(self, at: int, _: str) -> str:
        if need := self.instance.needs.get(self._request(at).id):
            return f"it needs {need}, which the fleet lacks"
        return "it is not compatible with any driver"

    def _capacity(self, at: int, otherwise: str) -> str:
        request, names = self._request(at), self.instance.load_names
        for what, load in (("demand", request.demand), ("collection", request.collection)):
            for dimension, amount in enumerate(load):
                if amount > self._room[dimension, at]:
                    title = f" ({names[dimension]})" if dimension < len(names) else ""
                    what = f"{what} of {show(amount)}{title}"
                    return f"its {what} exceeds the capacity of every driver{otherwise}"
        return f"its load exceeds the capacity of every driver{otherwise}"

    def _max_stops(self, at: int, otherwise: str) -> str:
        stops = counted(len(self.instance.stops_of(self.requests[at])), "stop")
        return f"it takes {stops}, more than the limit of every driver{otherwise}"

    def _route(self, at: int, otherwise: str) -> str:
        driver, stops = int(self._closest[at]), self.instance.stops_of(self.requests[at])
        path = DayPath(self.ticks, driver, [stops])
        leg = int(path.impossible_legs().argmax())
        ways = ["there", "back from there"]
        if len(stops) > 1:
            ways = ["to its pickup", "from its pickup to its delivery", "back from its delivery"]
        way = ["from the start to the depot", *ways][leg] + (
            otherwise and f" for any driver{otherwise}"
        )
        others = np.delete(self.ticks.location, stops)
        ends = (path.places[leg], others) if leg > len(stops) else (others, path.places[leg + 1])
        if leg and (self.ticks.distance(ends[0], ends[1], driver) < self.ticks.no_route).any():
            return f"no direct route leads {way}, and no valid trip by way of other stops was found"
        return f"no route leads {way}"

    def _outside_shift(self, at: int, otherwise: str) -> str:
        driver = self.instance.drivers[self._closest[at]]
        stops = [self.instance.stop(stop) for stop in self.instance.stops_of(self.requests[at])]

        def overlaps(stop: Stop | Request) -> bool:
            windows = stop.windows or ((stop.earliest, stop.latest),)
            return any(
                first <= driver.latest and last >= driver.earliest for first, last in windows
            )

        shifts = f"the shift of every driver{otherwise}" if otherwise else "every shift"
        return f"{self._window_of(min(stops, key=overlaps))} lies outside {shifts}"

    def _window(self, at: int, otherwise: str) -> str:
        instance, ticks, request = self.instance, self.ticks, self._request(at)
        first, driver = instance.stops_of(self.requests[at])[0], self._closest[at]
        text = f"its time window cannot be reached by any driver{otherwise}"
        if request.release > instance.stop(first).latest:
            window = self._window_of(instance.stop(first))
            return (
                f"its goods are released at {instance.show_time(request.release)}, after {window}"
            )
        if (
            self._is_plain(at)
            and (ticks.shift_start[driver] + self._lead[at]) > ticks.latest[first]
        ):
            closes, away = instance.show_time(request.latest), self._duration(self._lead[at])
            return f"{text}: it closes at {closes}, and the drive there takes {away}"
        if request.release:
            return f"{text} after its goods are released at {instance.show_time(request.release)}"
        return text

    def _shift_end(self, at: int, otherwise: str) -> str:
        request, text = self._request(at), self._trip(at)
        if request.earliest and self._is_plain(at):
            text += f" and cannot serve it before {self.instance.show_time(request.earliest)}"
        return f"{text}, so it ends after the shift of every driver{otherwise}"

    def _breaks(self, at: int, otherwise: str) -> str:
        return f"a trip for it leaves no time for the breaks of any driver{otherwise}"

    def _max_duration(self, at: int, otherwise: str) -> str:
        waits = self._work[at] <= self.ticks.max_duration[self._closest[at]]
        text = (
            "with the wait between its two stops, a trip for it"
            if waits
            else f"{self._trip(at)}, which"
        )
        return f"{text} outlasts the longest shift of every driver{otherwise}"

    def _max_driving(self, at: int, otherwise: str) -> str:
        return f"a trip for it exceeds the longest driving time of every driver{otherwise}"

    def _max_distance(self, at: int, otherwise: str) -> str:
        length = self.instance.show_distance(self._length[at] / self.ticks.scale)
        return (
            f"a trip for it, of {length}, exceeds the greatest distance of every driver{otherwise}"
        )

    def _request(self, at: int) -> Request:
        request: Request = self.instance.requests[self.requests[at]]
        return request

    def _is_plain(self, at: int) -> bool:
        return self._request(at).pickup is None

    def _trip(self, at: int) -> str:
        return f"a trip for it alone takes {self._duration(self._work[at])}"

    def _duration(self, ticks: float) -> str:
        return self.instance.show_duration(ticks / self.ticks.scale)

    def _window_of(self, stop: Stop | Request) -> str:
        time = self.instance.show_time
        spans = [
            f"from {time(first)}" if last == np.inf else f"{time(first)}-{time(last)}"
            for first, last in stop.windows or ((stop.earliest, stop.latest),)
        ]
        shown = ", ".join(spans[:_WINDOWS_SHOWN] + ["..."] * (len(spans) > _WINDOWS_SHOWN))
        whose = "its pickup's" if isinstance(stop, Stop) else "its"
        return f"each of {whose} windows {shown}" if stop.windows else f"{whose} window {shown}"
