"""A day as driven, and every rule that it breaks."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from fair_assign_plugin.model.given.day import several_windows, single_windows
from fair_assign_plugin.model.given.day.backhauls import deliveries_after_collections
from fair_assign_plugin.model.given.day.day_path import DayPath
from fair_assign_plugin.model.given.day.shipment_order import misplaced
from fair_assign_plugin.model.given.day.timing import Timing
from fair_assign_plugin.model.given.day.vehicle_load import peak_loads
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import Ints

Rule: TypeAlias = Literal[
    "route",
    "shipment",
    "backhaul",
    "capacity",
    "reload",
    "window",
    "shift_end",
    "max_duration",
    "max_driving",
    "max_distance",
    "max_stops",
]


class Fault(NamedTuple):
    """A rule broken by `excess`, in ticks or as a count. `where` is a leg, a visit or a trip."""

    rule: Rule
    excess: int = 1
    where: int = 0
    dimension: int = 0


class DrivenDay(DayPath):
    """A path with its timing and its loads."""

    def __init__(self, instance: Instance, driver: int, trips: Sequence[Sequence[int]]) -> None:
        super().__init__(instance.ticks, driver, trips)
        self.instance = instance

    @cached_property
    def timing(self) -> Timing:
        time_day = several_windows.time_day if self.has_choices else single_windows.time_day
        return time_day(self)

    @cached_property
    def peaks(self) -> Ints:
        return peak_loads(self)

    @property
    def valid(self) -> bool:
        return next(self.faults(), None) is None

    def faults(self) -> Iterator[Fault]:
        yield from self._order_faults()
        yield from self._trip_faults()
        if self.ticks.timed:
            yield from self._time_faults()
        ticks, driver = self.ticks, self.driver
        if (excess := int(self.distances.sum() - ticks.max_distance[driver])) > 0:
            yield Fault("max_distance", excess)
        if (excess := len(self.stops) - int(ticks.max_stops[driver])) > 0:
            yield Fault("max_stops", excess)

    def _order_faults(self) -> Iterator[Fault]:
        if self.ticks.no_route:
            for leg in np.flatnonzero(self.impossible_legs()).tolist():
                yield Fault("route", where=leg)
        if self.ticks.has_shipments:
            visits = misplaced(self)
            once_each = np.unique(self.requests[visits], return_index=True)[1]
            for visit in sorted(visits[once_each].tolist()):
                yield Fault("shipment", where=visit)
        if self.instance.deliveries_first:
            for visit in deliveries_after_collections(self).tolist():
                yield Fault("backhaul", where=visit)

    def _trip_faults(self) -> Iterator[Fault]:
        excess = self.peaks - self.ticks.capacity[self.driver]
        reloads_allowed = len(self.trips) == 1 or self.instance.may_reload
        if reloads_allowed and excess.max(initial=0) <= 0:
            return
        for trip, amounts in enumerate(excess.tolist()):
            for dimension, amount in enumerate(amounts):
                if amount > 0:
                    yield Fault("capacity", amount, trip, dimension)
            if trip and not reloads_allowed:
                yield Fault("reload", where=trip)

    def _time_faults(self) -> Iterator[Fault]:
        ticks, driver, timing = self.ticks, self.driver, self.timing
        late = timing.starts[self.node_of] - ticks.latest[self.stops]
        for visit in np.flatnonzero(late > 0).tolist():
            yield Fault("window", int(late[visit]), visit)
        if (excess := int(timing.starts[-1] - ticks.shift_end[driver])) > 0:
            yield Fault("shift_end", excess)
        if (excess := timing.hours - int(ticks.max_duration[driver])) > 0:
            yield Fault("max_duration", excess)
        if (excess := int(self.durations.sum() - ticks.max_driving[driver])) > 0:
            yield Fault("max_driving", excess)
