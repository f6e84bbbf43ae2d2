"""A routing instance: the map, the fleet and the requests, before anything is said about pay."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Driver, Id, Request, require_distinct
from fair_assign_plugin.model.given.rows import Rows
from fair_assign_plugin.model.given.ticks import UNLIMITED, Ticks
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import show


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
    ticks: Ticks = field(init=False)

    def __post_init__(self) -> None:
        size_limits.require_within(len(self.drivers), size_limits.MAX_DRIVERS, "drivers")
        size_limits.require_within(len(self.requests), size_limits.MAX_REQUESTS, "requests")
        require_distinct((driver.id for driver in self.drivers), "driver")
        require_distinct((request.id for request in self.requests), "request")
        self._require_places_on_map()
        self._require_equal_dimensions()
        shape = (len(self.drivers), len(self.requests))
        if self.allowed is not None and self.allowed.shape != shape:
            raise InputError(
                f"compatibility has shape {self.allowed.shape}; expected drivers × requests {shape}"
            )
        object.__setattr__(self, "ticks", Ticks(self.travel, self.drivers, self.requests))

    @cached_property
    def may_reload(self) -> bool:
        """Reloads are on unless refused, or time matters, or a distance limit could bind."""
        if self.reloads is not None:
            return self.reloads
        return not (self.timed or bool((self.ticks.max_distance < UNLIMITED).any()))

    @cached_property
    def timed(self) -> bool:
        """Whether time matters: there is a window, a shift or a longest duration."""
        return any(item.earliest > 0 or item.latest < math.inf for item in self.requests) or any(
            item.earliest > 0 or min(item.latest, item.max_duration) < math.inf
            for item in self.drivers
        )

    @cached_property
    def uniform_fleet(self) -> bool:
        """Whether the drivers differ in nothing but their ids, names and shares."""
        kinds = {replace(driver, id=0, name="", share=1) for driver in self.drivers}
        return len(kinds) <= 1 and (self.allowed is None or len(self.allowed.distinct) <= 1)

    def show_time(self, time: float) -> str:
        """A moment as the user wrote them: 08:30, or a plain number."""
        if not self.clock:
            return show(time)
        hours, minutes = divmod(round(time), 60)
        return f"{hours:02d}:{minutes:02d}"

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
        return replace(self, drivers=tuple(drivers), allowed=allowed)

    def _require_places_on_map(self) -> None:
        places: list[tuple[str, Id, int | None]] = [
            ("request", item.id, item.location) for item in self.requests
        ]
        places += [
            ("driver", item.id, end) for item in self.drivers for end in (item.start, item.end)
        ]
        size = self.travel.size
        for kind, name, place in places:
            if place is not None and not 0 <= place < size:
                raise InputError(
                    f"{kind} {name} is at location {place}; the map has locations 0 to {size - 1}"
                )

    def _require_equal_dimensions(self) -> None:
        loads = [("capacity of driver", item.id, len(item.capacity)) for item in self.drivers]
        loads += [("demand of request", item.id, len(item.demand)) for item in self.requests]
        for what, name, dimensions in loads:
            size_limits.require_within(
                dimensions, size_limits.MAX_LOAD_DIMENSIONS, "load dimensions"
            )
            if dimensions != loads[0][2]:
                raise InputError(
                    f"the {what} {name} has {dimensions} dimensions, "
                    f"but the {loads[0][0]} {loads[0][1]} has {loads[0][2]}"
                )

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {len(self.drivers)} drivers, {len(self.requests)} requests>"
