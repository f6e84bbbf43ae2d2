"""Drivers and requests, in the units of the user's own data."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import Number, to_fraction
from fair_assign_plugin.model.size_limits import MAX_COST

# What files and messages call a driver or a request. Code uses positions, counted from 0.
Id: TypeAlias = int | str


@dataclass(frozen=True, kw_only=True, slots=True)
class Request:
    """A delivery. Service starts between `earliest` and `latest`, and lasts `service`."""

    id: Id
    location: int
    demand: tuple[float, ...] = ()
    value: Number | None = None
    service: float = 0
    earliest: float = 0
    latest: float = math.inf
    name: str = ""

    def __post_init__(self) -> None:
        who = f"request {self.id}"
        for amount in self.demand:
            _require_amount(amount, "demand", who)
        if self.value is not None:
            _require_amount(self.value, "value", who)
        _require_amount(self.service, "service time", who)
        _require_window(self.earliest, self.latest, "time window", who)


@dataclass(frozen=True, kw_only=True, slots=True)
class Driver:
    """A driver with a vehicle.

    The day begins at `start`, where reloads also happen, and finishes at `end`, or at the last
    stop if `end` is None. It lies between `earliest` and `latest`, and lasts at most
    `max_duration` from a freely chosen departure. An idle driver costs nothing.
    """

    id: Id
    start: int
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

    def __post_init__(self) -> None:
        who = f"driver {self.id}"
        for amount in self.capacity:
            _require_limit(amount, "capacity", who)
        for cost, what in ((self.fixed_cost, "fixed cost"), (self.unit_cost, "cost per distance")):
            _require_amount(cost, what, who)
            if cost > MAX_COST:
                raise InputError(f"the {what} of {who} is past {MAX_COST:g}; use a larger unit")
        _require_limit(self.max_duration, "longest shift", who)
        _require_limit(self.max_distance, "greatest distance", who)
        _require_window(self.earliest, self.latest, "shift", who)


def require_distinct(ids: Iterable[Id], kind: str) -> None:
    """Refuse two ids that read the same."""
    seen: set[str] = set()
    for text in map(str, ids):
        if text in seen:
            raise InputError(f"two {kind}s have the id {text}")
        seen.add(text)


def _require_amount(amount: Number, what: str, who: str) -> None:
    if not (isinstance(amount, int | float) and 0 <= amount < math.inf):
        to_fraction(amount, f"the {what} of {who}")


def _require_limit(limit: float, what: str, who: str) -> None:
    if limit != math.inf:
        _require_amount(limit, what, who)


def _require_window(earliest: float, latest: float, what: str, who: str) -> None:
    _require_amount(earliest, f"start of the {what}", who)
    _require_limit(latest, f"end of the {what}", who)
    if latest < earliest:
        raise InputError(f"the {what} of {who} ends at {latest}, before it starts at {earliest}")
