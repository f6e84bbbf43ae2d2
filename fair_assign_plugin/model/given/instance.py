"""A routing instance: the map, the fleet and the requests, before anything is said about pay."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Driver, Id, Request, Stop, require_distinct
from fair_assign_plugin.model.given.rows import Rows
from fair_assign_plugin.model.given.ticks import NOWHERE, UNLIMITED, Ticks
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import Number, show

_SECONDS_IN_HOUR = 3600
_FIRST_TIMESTAMP, _LAST_TIMESTAMP = 1e8, 1e11


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Instance:
    """Everything that routing needs.

    Parameters
    ----------
    allowed
        Compatibility by driver and request; None allows everything.
    reloads
        Whether a driver may make several trips. None chooses: see `may_reload`.
    clock
        Times are minutes since midnight, and are shown as clock times.
    names_fleet
        False where the source gave no fleet, so that the number of drivers was chosen.
    choices
        Each default that a reader chose, by option, with the reason:
        `{"drivers": "25, from the name"}`.
    deliveries_first
        Within a trip, nothing from the depot is delivered after a collection.
    hour
        The units of time in an hour, where that is known. A `clock` implies 60.
    distance_unit, load_names, value_name
        What the source calls its distances ("km"), load dimensions and values.
    needs
        By request id, what `allowed` asks of a driver, in words: "the skill fridge".
    limits_first
        Whether limits come before fairness unless the caller says otherwise.
    drivers_needed
        Whether only as many drivers work as the day needs.
    origin
        A reader's own data, for its writer.
    """

    name: str
    travel: Travel
    drivers: tuple[Driver, ...]
    requests: tuple[Request, ...]
    allowed: Rows | None = None
    reloads: bool | None = None
    clock: bool = False
    names_fleet: bool = True
    source: Path | None = None
    choices: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    deliveries_first: bool = False
    hour: float | None = None
    distance_unit: str = ""
    load_names: tuple[str, ...] = ()
    value_name: str = ""
    needs: Mapping[Id, str] = field(default_factory=dict)
    limits_first: bool = False
    drivers_needed: bool = False
    origin: object | None = None
    ticks: Ticks = field(init=False)
    # `replace` hands this on, so that a change of name or warnings does not convert it all again.
    _known_ticks: Ticks | None = None

    def __post_init__(self) -> None:
        if self.hour is None and self.clock:
            object.__setattr__(self, "hour", 60)
        if self.hour is not None and not 0 < self.hour < math.inf:
            raise InputError(f"an hour is {self.hour} units of time; expected a positive number")
        in_km = self.travel.metric == "great_circle" and self.travel.distances is None
        if in_km and not self.distance_unit:
            object.__setattr__(self, "distance_unit", "km")
        self._require_fleet_on_map()
        ticks = self._known_ticks
        if ticks is None or not ticks.describes(self.travel, self.drivers, self.requests):
            self._require_sound_parts()
            ticks = Ticks(self.travel, self.drivers, self.requests)
        shape = (len(self.drivers), len(self.requests))
        if self.allowed is not None and self.allowed.shape != shape:
            raise InputError(
                f"compatibility has shape {self.allowed.shape}; expected drivers × requests {shape}"
            )
        object.__setattr__(self, "ticks", ticks)
        object.__setattr__(self, "_known_ticks", ticks)

    @cached_property
    def pickups(self) -> tuple[Stop, ...]:
        """The pickups of the shipments, in request order."""
        return tuple(item.pickup for item in self.requests if item.pickup is not None)

    @property
    def num_stops(self) -> int:
        return len(self.requests) + len(self.pickups)

    @cached_property
    def stop_ids(self) -> tuple[Id, ...]:
        """The id of each stop: the requests', then the pickups'."""
        return (*(item.id for item in self.requests), *(item.id for item in self.pickups))

    def stop(self, position: int) -> Stop | Request:
        """The stop at this position: a request's own, or past those a pickup."""
        count = len(self.requests)
        return self.requests[position] if position < count else self.pickups[position - count]

    def stops_of(self, request: int) -> tuple[int, ...]:
        """A request's stops in driving order: a trip that serves it alone."""
        pickup = int(self.ticks.pickup_of[request])
        return (request,) if pickup < 0 else (pickup, request)

    @cached_property
    def may_reload(self) -> bool:
        """Whether a driver may make several trips."""
        return self.default_reloads[0] if self.reloads is None else self.reloads

    @property
    def default_reloads(self) -> tuple[bool, str]:
        """Whether they may where `reloads` does not say, and that choice in words."""
        ticks = self.ticks
        if (ticks.depot == NOWHERE).any():
            return False, "off, as a driver has no depot to return to"
        if (ticks.depot != ticks.start).any():
            return True, "on, as drivers load at a depot apart from their start"
        if ticks.release.any():
            return True, "on, as goods have release times"
        if self.timed or (ticks.max_distance < UNLIMITED).any():
            return False, "off, as there are time windows or shift limits"
        return True, "on, as there are no time windows or shift limits"

    @cached_property
    def timed(self) -> bool:
        """Whether time matters: there is a window, a release, a shift, a break or a time limit."""
        if self.ticks.timed or self.ticks.may_wait:
            return True
        stops: tuple[Request | Stop, ...] = (*self.requests, *self.pickups)
        return any(item.earliest > 0 or item.latest < math.inf for item in stops) or any(
            item.earliest > 0 or min(item.latest, item.max_duration, item.max_driving) < math.inf
            for item in self.drivers
        )

    @property
    def straight_line(self) -> bool:
        """Whether travel is estimated from latitudes and longitudes, with no roads."""
        travel = self.travel
        given = travel.distances is not None or travel.durations is not None
        return travel.metric == "great_circle" and not given

    @cached_property
    def uniform_fleet(self) -> bool:
        """Whether the drivers differ in nothing but their ids, names and shares."""
        kinds = {replace(driver, id=0, name="", share=1) for driver in self.drivers}
        return len(kinds) <= 1 and (self.allowed is None or len(self.allowed.distinct) <= 1)

    def show_time(self, time: float) -> str:
        """A moment: 08:30, a date and time for a Unix timestamp, or else a plain number."""
        if not (self.clock or self.hour == _SECONDS_IN_HOUR) or time == math.inf:
            return show(time)
        if not self.clock and _FIRST_TIMESTAMP < time < _LAST_TIMESTAMP:
            return f"{datetime.fromtimestamp(round(time), UTC):%Y-%m-%d %H:%M} UTC"
        hours, minutes = divmod(round(time if self.clock else time / 60), 60)
        return f"{hours:02d}:{minutes:02d}"

    def show_duration(self, time: Number) -> str:
        """A length of time: 6 h 10, 45 min, or a plain number where the unit is unknown."""
        if self.hour is None:
            return show(time)
        if time < 0:
            return f"-{self.show_duration(-time)}"
        seconds = float(time) * _SECONDS_IN_HOUR / self.hour
        if 0 < seconds < 59.5:
            return f"{show(seconds, 0)} s"
        hours, minutes = divmod(round(seconds / 60), 60)
        return f"{hours:,} h {minutes:02d}" if hours else f"{minutes} min"

    def show_distance(self, distance: Number) -> str:
        """A distance: 49 km, 3.5 km, 800 m, or a plain number where the unit is unknown."""
        amount, unit = float(distance), self.distance_unit
        if not unit:
            return show(distance)
        if unit == "s" and self.hour == _SECONDS_IN_HOUR:  # a map that knows only travel times
            return self.show_duration(distance)
        if unit == "m" and abs(amount) >= 1000:
            amount, unit = amount / 1000, "km"
        return f"{show(amount, 0 if abs(amount) >= 10 else 1)} {unit}"

    def with_only(self, drivers: Sequence[int]) -> "Instance":
        """The same instance with only the drivers at these positions."""
        return self._with_fleet([self.drivers[driver] for driver in drivers], drivers)

    def with_fleet_size(self, size: int) -> "Instance":
        """The first `size` drivers. A fleet of one kind can also grow, with numbered drivers."""
        size_limits.require_within(size, size_limits.MAX_DRIVERS, "drivers")
        if size < 0:
            raise InputError(f"the number of drivers is {size}; it cannot be negative")
        present = len(self.drivers)
        if size <= present:
            return self.with_only(range(size))
        if not present or not self.uniform_fleet:
            raise InputError(
                f"{self.name} has {present} drivers, not all alike, so there is no telling what "
                f"{size} would be; add the others to the fleet"
            )
        added = [
            replace(self.drivers[0], id=number + 1, name="", share=1)
            for number in range(present, size)
        ]
        return self._with_fleet([*self.drivers, *added], [*range(present), *[0] * len(added)])

    def _with_fleet(self, drivers: Sequence[Driver], like: Sequence[int]) -> "Instance":
        allowed = self.allowed
        if allowed is not None:
            allowed = Rows.of(allowed.distinct, allowed.row_of[np.array(like, dtype=np.int64)])
        part = replace(self, drivers=tuple(drivers), allowed=allowed)
        if part.ticks.scale == self.ticks.scale:
            return part
        # A day must measure the same in any company.
        ticks = Ticks(self.travel, part.drivers, self.requests, self.ticks.scale)
        return replace(part, _known_ticks=ticks)

    def _require_sound_parts(self) -> None:
        size_limits.require_within(len(self.drivers), size_limits.MAX_DRIVERS, "drivers")
        size_limits.require_within(len(self.requests), size_limits.MAX_REQUESTS, "requests")
        require_distinct((driver.id for driver in self.drivers), "driver")
        require_distinct((request.id for request in self.requests), "request")
        if self.pickups:
            require_distinct(self.stop_ids, "stop")
        self._require_places_on_map()
        self._require_equal_dimensions()

    def _require_places_on_map(self) -> None:
        size = self.travel.size

        def refuse(who: str, place: int) -> InputError:
            return InputError(
                f"{who} is at location {place}; the map has locations 0 to {size - 1}"
            )

        for kind, stops in (("request", self.requests), ("pickup", self.pickups)):
            for stop in stops:
                if not 0 <= stop.location < size:
                    raise refuse(f"{kind} {stop.id}", stop.location)
        for driver in self.drivers:
            for place in (driver.start, driver.depot, driver.end):
                if place is not None and not 0 <= place < size:
                    raise refuse(f"driver {driver.id}", place)

    def _require_fleet_on_map(self) -> None:
        for driver in self.drivers:
            if driver.profile and driver.profile not in self.travel.profiles:
                known = ", ".join(self.travel.profiles) or "none"
                raise InputError(
                    f"driver {driver.id} has the profile {driver.profile}; the map's are: {known}"
                )
            if self.reloads and driver.loads_at is None:
                raise InputError(
                    f"driver {driver.id} has an open start and no depot, so nowhere to reload; "
                    "give a depot, or turn reloads off"
                )

    def _require_equal_dimensions(self) -> None:
        counts = {len(item.capacity) for item in self.drivers}
        counts |= {len(item.demand) for item in self.requests}
        counts |= {len(item.collection) for item in self.requests if item.collection}
        size_limits.require_within(
            max(counts, default=0), size_limits.MAX_LOAD_DIMENSIONS, "load dimensions"
        )
        if len(counts) <= 1:
            return
        loads = [("capacity of driver", item.id, len(item.capacity)) for item in self.drivers]
        loads += [("demand of request", item.id, len(item.demand)) for item in self.requests]
        loads += [
            ("collection of request", item.id, len(item.collection))
            for item in self.requests
            if item.collection
        ]
        what, name, dimensions = next(load for load in loads if load[2] != loads[0][2])
        raise InputError(
            f"the {what} {name} has {dimensions} dimensions, "
            f"but the {loads[0][0]} {loads[0][1]} has {loads[0][2]}"
        )

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {len(self.drivers)} drivers, {len(self.requests)} requests>"
