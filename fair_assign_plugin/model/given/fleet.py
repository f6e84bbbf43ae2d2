"""Drivers and requests, in the units of the user's own data."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import TypeAlias

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.numbers import Number, to_fraction

# What files and messages call a driver or a request. Code uses positions, counted from 0.
Id: TypeAlias = int | str
# The first and the last moment at which a service or a break may start.
Window: TypeAlias = tuple[float, float]
# The user's own other columns: a title and a text each.
Details: TypeAlias = tuple[tuple[str, str], ...]
# A driver's day: the stops of each trip, in driving order.
Trips: TypeAlias = tuple[tuple[int, ...], ...]

_PLAIN = (int, float)
_FLOAT_ERROR = 1e-9


@dataclass(frozen=True, kw_only=True, slots=True)
class Stop:
    """The pickup of a shipment. Its times mean the same as a request's."""

    id: Id
    location: int
    service: float = 0
    setup: float = 0
    earliest: float = 0
    latest: float = math.inf
    windows: tuple[Window, ...] = ()
    name: str = ""

    def __post_init__(self) -> None:
        _check_times(self, f"pickup {self.id}")


@dataclass(frozen=True, kw_only=True, slots=True)
class Request:
    """A delivery, a collection, both at once, or a shipment.

    Service starts between `earliest` and `latest`, and lasts `service`.

    Parameters
    ----------
    demand
        Loaded at the depot, or at `pickup` on the same trip, and dropped at `location`.
    collection
        Loaded at `location`, and brought to the end of the trip.
    windows
        Several windows. `earliest` and `latest` become the first start and the last end.
    setup
        Added to the service, unless the vehicle comes from the same location.
    release
        The request's trip leaves the depot no earlier.
    priority
        Counts where not every request can be served: higher comes first.
    """

    id: Id
    location: int
    demand: tuple[float, ...] = ()
    value: Number | None = None
    service: float = 0
    earliest: float = 0
    latest: float = math.inf
    name: str = ""
    pickup: Stop | None = None
    collection: tuple[float, ...] = ()
    release: float = 0
    windows: tuple[Window, ...] = ()
    setup: float = 0
    priority: int = 0
    details: Details = field(default=(), compare=False)

    def __post_init__(self) -> None:
        if self._is_plain():
            return
        who = f"request {self.id}"
        for amount in self.demand:
            _require_amount(amount, "demand", who)
        if self.value is not None:
            _require_amount(self.value, "value", who)
        _check_times(self, who)
        _require_amount(self.release, "release time", who)
        _require_count(self.priority, "priority", who)
        if self.priority > size_limits.MAX_PRIORITY:
            raise InputError(f"the priority of {who} is past {size_limits.MAX_PRIORITY:,}")
        for amount in self.collection:
            _require_amount(amount, "collection", who)
        if self.pickup is not None and any(self.collection):
            raise InputError(f"{who} is a shipment with a collection; make them two requests")
        if self.collection and not self.demand:
            object.__setattr__(self, "demand", (0,) * len(self.collection))

    def _is_plain(self) -> bool:
        """A quick test that passes most sound requests: there may be 200,000."""
        if self.collection or self.windows or self.priority != 0:
            return False
        if self.setup != 0 or self.release != 0:
            return False
        amounts = (self.service, self.earliest, *self.demand)
        for amount in amounts if self.value is None else (*amounts, self.value):
            if type(amount) not in _PLAIN or not 0 <= amount < math.inf:
                return False
        return type(self.latest) in _PLAIN and self.earliest <= self.latest


@dataclass(frozen=True, slots=True)
class Break:
    """A rest of `length` that starts in one of `windows`."""

    length: float
    windows: tuple[Window, ...]
    id: Id = ""

    def __post_init__(self) -> None:
        who = "a break" if self.id == "" else f"break {self.id}"
        _require_amount(self.length, "length", who)
        object.__setattr__(self, "windows", _merged(self.windows, who) or ((0, math.inf),))


@dataclass(frozen=True, kw_only=True, slots=True)
class Driver:
    """A driver with a vehicle.

    The day begins at `start` and finishes at `end`; with None, at the first or the last stop.
    It lies between `earliest` and `latest`. An idle driver costs nothing and takes no breaks.

    Parameters
    ----------
    depot
        Where every trip loads, the first one too. By default the start.
    max_duration
        Limits the hours worked: from a freely chosen departure to the finish, less breaks.
    max_stops, max_driving
        Limit the stops of the day, of which a shipment has two, and the time spent driving.
    breaks
        Taken in this order within the shift, at any moment outside setup and service.
    unit_cost
        Per unit of distance.
    time_cost, driving_cost, service_cost
        Per unit of time: on the hours worked, on driving, and on setup and service.
    profile, speed_factor
        Which of `Travel.profiles` the vehicle drives on, and how many times as fast.
    """

    id: Id
    start: int | None
    end: int | None
    capacity: tuple[float, ...] = ()
    fixed_cost: float = 0
    unit_cost: float = 1
    earliest: float = 0
    latest: float = math.inf
    max_duration: float = math.inf
    max_distance: float = math.inf
    share: Number = 1
    name: str = ""
    depot: int | None = None
    breaks: tuple[Break, ...] = ()
    max_stops: float = math.inf
    max_driving: float = math.inf
    time_cost: Number = 0
    driving_cost: Number = 0
    service_cost: Number = 0
    profile: str = ""
    speed_factor: float = 1
    details: Details = field(default=(), compare=False)

    def __post_init__(self) -> None:
        who = f"driver {self.id}"
        for amount in self.capacity:
            _require_limit(amount, "capacity", who)
        for cost, what in (
            (self.fixed_cost, "fixed cost"),
            (self.unit_cost, "cost per distance"),
            (self.time_cost, "cost per time"),
            (self.driving_cost, "cost of driving time"),
            (self.service_cost, "cost of service time"),
        ):
            _require_amount(cost, what, who)
            if cost > size_limits.MAX_COST:
                raise InputError(
                    f"the {what} of {who} is past {size_limits.MAX_COST:g}; use a larger unit"
                )
        _require_limit(self.max_duration, "longest shift", who)
        _require_limit(self.max_distance, "greatest distance", who)
        _require_limit(self.max_driving, "longest driving time", who)
        if self.max_stops != math.inf:
            _require_count(self.max_stops, "most stops", who)
        _require_amount(self.speed_factor, "speed factor", who)
        if not self.speed_factor:
            raise InputError(f"the speed factor of {who} is 0; expected a positive number")
        _require_window(self.earliest, self.latest, "shift", who)
        object.__setattr__(self, "breaks", tuple(self.breaks))
        self._require_breaks_fit(who)

    @property
    def loads_at(self) -> int | None:
        """The depot, or else the start."""
        return self.start if self.depot is None else self.depot

    def _require_breaks_fit(self, who: str) -> None:
        size_limits.require_within(len(self.breaks), size_limits.MAX_BREAKS, f"breaks of {who}")
        now = float(self.earliest)
        for number, rest in enumerate(self.breaks, 1):
            opens = (first for first, last in rest.windows if now <= last + _FLOAT_ERROR)
            now = max(now, next(opens, math.inf)) + float(rest.length)
            if now == math.inf or now > self.latest + _FLOAT_ERROR:
                after = ", after the breaks before it" if number > 1 else ""
                raise InputError(
                    f"break {rest.id or number} of {who} cannot start in its window and end "
                    f"within the shift{after}; move the break, or leave it out for this driver"
                )


def require_distinct(ids: Iterable[Id], kind: str) -> None:
    """Refuse two ids that read the same."""
    texts = list(map(str, ids))
    if len(set(texts)) == len(texts):
        return
    seen: set[str] = set()
    for text in texts:
        if text in seen:
            raise InputError(f"two {kind}s have the id {text}")
        seen.add(text)


def _check_times(stop: Stop | Request, who: str) -> None:
    """Validate a stop's times, and keep `windows` only where there are several."""
    _require_amount(stop.service, "service time", who)
    _require_amount(stop.setup, "setup time", who)
    _require_window(stop.earliest, stop.latest, "time window", who)
    if not stop.windows:
        return
    windows = tuple(
        (max(first, stop.earliest), min(last, stop.latest))
        for first, last in _merged(stop.windows, who)
        if first <= stop.latest and last >= stop.earliest
    )
    if not windows:
        raise InputError(f"no time window of {who} lies within {stop.earliest} to {stop.latest}")
    object.__setattr__(stop, "earliest", windows[0][0])
    object.__setattr__(stop, "latest", windows[-1][1])
    object.__setattr__(stop, "windows", windows if len(windows) > 1 else ())


def _merged(windows: Sequence[Window], who: str) -> tuple[Window, ...]:
    """In order, with those that overlap joined."""
    size_limits.require_within(len(windows), size_limits.MAX_WINDOWS, f"time windows of {who}")
    try:
        pairs = [(first, last) for first, last in windows]
    except (TypeError, ValueError) as error:
        raise InputError(f"the time windows of {who} must be (earliest, latest) pairs") from error
    for first, last in pairs:
        _require_window(first, last, "time window", who)
    merged: list[Window] = []
    for first, last in sorted(pairs):
        if merged and first <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(last, merged[-1][1]))
        else:
            merged.append((first, last))
    return tuple(merged)


def _require_amount(amount: Number, what: str, who: str) -> None:
    if not (isinstance(amount, _PLAIN) and 0 <= amount < math.inf):
        to_fraction(amount, f"the {what} of {who}")


def _require_count(count: float, what: str, who: str) -> None:
    _require_amount(count, what, who)
    if not isinstance(count, Integral) and count != int(count):
        raise InputError(f"the {what} of {who} is {count}; expected a whole number")


def _require_limit(limit: float, what: str, who: str) -> None:
    if limit != math.inf:
        _require_amount(limit, what, who)


def _require_window(earliest: float, latest: float, what: str, who: str) -> None:
    _require_amount(earliest, f"start of the {what}", who)
    _require_limit(latest, f"end of the {what}", who)
    if latest < earliest:
        raise InputError(f"the {what} of {who} ends at {latest}, before it starts at {earliest}")
