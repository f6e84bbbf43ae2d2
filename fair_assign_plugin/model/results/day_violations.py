"""Puts the rules that a day breaks into words."""

from collections.abc import Iterator

import numpy as np

from fair_assign_plugin.model.given.day import single_windows
from fair_assign_plugin.model.given.day.driven_day import DrivenDay, Fault
from fair_assign_plugin.model.given.day.shipment_order import NO_PARTNER, partners
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.violation import Cause, Violation

_CAUSES: dict[str, Cause] = {
    "route": "no_route",
    "shipment": "order",
    "backhaul": "order",
    "capacity": "overload",
    "reload": "extra_trip",
    "window": "late",
    "shift_end": "overtime",
    "max_duration": "overtime",
    "max_driving": "overtime",
    "max_distance": "too_far",
    "max_stops": "too_many_stops",
}


def day_violations(day: DrivenDay) -> Iterator[Violation]:
    words = _Words(day)
    for fault in day.faults():
        what, amount, visit = getattr(words, fault.rule)(fault)
        yield Violation(
            cause=_CAUSES[fault.rule],
            message=f"Driver {words.vehicle.id} {what}.",
            driver=day.driver,
            request=None if visit is None else int(day.requests[visit]),
            amount=amount,
        )


_Told = tuple[str, float, int | None]


class _Words:
    """A method for each rule, which gives what the driver does, by how much, and at which visit."""

    def __init__(self, day: DrivenDay) -> None:
        self.day, self.instance, self.units = day, day.instance, day.ticks.in_units
        self.vehicle = day.instance.drivers[day.driver]
        self._time = day.instance.show_duration
        self._unrested: list[int] = []

    def route(self, fault: Fault) -> _Told:
        visits = [self._visit_at(node) for node in (fault.where + 1, fault.where)]
        origin, target = self._node(fault.where), self._node(fault.where + 1)
        visit = next((visit for visit in visits if visit is not None), None)
        return f"drives from {origin} to {target}, where there is no route", 1, visit

    def shipment(self, fault: Fault) -> _Told:
        day, visit = self.day, fault.where
        other, name = partners(day)[visit], self.instance.requests[day.requests[visit]].id
        if other != NO_PARTNER and day.trip_of[other] == day.trip_of[visit]:
            what = f"delivers shipment {name} before picking it up"
        elif other != NO_PARTNER:
            what = f"picks up and delivers shipment {name} on different trips"
        elif day.stops[visit] == day.requests[visit]:
            what = f"delivers shipment {name} without picking it up"
        else:
            what = f"picks up shipment {name} without delivering it"
        return what, 1, visit

    def backhaul(self, fault: Fault) -> _Told:
        what = f"delivers {self._stop(fault.where)} after a collection, but deliveries come first"
        return what, 1, fault.where

    def capacity(self, fault: Fault) -> _Told:
        carried = self.day.ticks.load_in_units(self.day.peaks[fault.where])[fault.dimension]
        room, names = self.vehicle.capacity[fault.dimension], self.instance.load_names
        title = f" of {names[fault.dimension]}" if fault.dimension < len(names) > 1 else ""
        what = f"carries {show(carried)}{title} on trip {fault.where + 1}"
        return f"{what}, in a vehicle for {show(room)}", carried - room, None

    def reload(self, fault: Fault) -> _Told:
        return f"makes trip {fault.where + 1}, with reloads off", 1, None

    def window(self, fault: Fault) -> _Told:
        day, late = self.day, self.units(fault.excess)
        node = int(day.node_of[fault.where])
        last = "last " if int(day.stops[fault.where]) in day.ticks.windows else ""
        what = (
            f"reaches {self._stop(fault.where)} at "
            f"{self.instance.show_time(self.units(day.timing.starts[node]))}, "
            f"which is {self._time(late)} after its {last}window closes"
        )
        return what + self._for_breaks(node, int(day.closes[node])), late, fault.where

    def shift_end(self, fault: Fault) -> _Told:
        over, end = self.units(fault.excess), self.instance.show_time(self.vehicle.latest)
        what = f"finishes {self._time(over)} after {end}, the end of the shift"
        deadline = int(self.day.ticks.shift_end[self.day.driver])
        return what + self._for_breaks(-1, deadline), over, None

    def max_duration(self, fault: Fault) -> _Told:
        over, limit = self.units(fault.excess), self._time(self.vehicle.max_duration)
        return f"works {self._time(over)} longer than the limit of {limit}", over, None

    def max_driving(self, fault: Fault) -> _Told:
        over, limit = self.units(fault.excess), self._time(self.vehicle.max_driving)
        return f"drives {self._time(over)} longer than the limit of {limit}", over, None

    def max_distance(self, fault: Fault) -> _Told:
        over, unit = self.units(fault.excess), f" {self.instance.distance_unit}".rstrip()
        limit = show(self.vehicle.max_distance)
        return f"drives {show(over)}{unit} further than the limit of {limit}{unit}", over, None

    def max_stops(self, fault: Fault) -> _Told:
        stops, limit = counted(len(self.day.stops), "stop"), show(self.vehicle.max_stops)
        return f"makes {stops}, past the limit of {limit}", fault.excess, None

    def _for_breaks(self, node: int, deadline: int) -> str:
        """Names the breaks where the driver would be on time without them."""
        if not self.vehicle.breaks or self.day.ticks.windows:
            return ""
        self._unrested = self._unrested or single_windows.time_day(self.day).starts.tolist()
        return ", for having to take a break" if self._unrested[node] <= deadline else ""

    def _visit_at(self, node: int) -> int | None:
        return next(iter(np.flatnonzero(self.day.node_of == node).tolist()), None)

    def _stop(self, visit: int) -> str:
        request = self.instance.requests[self.day.requests[visit]]
        is_pickup = self.day.stops[visit] != self.day.requests[visit]
        return f"{'the pickup of ' if is_pickup else ''}request {request.id}"

    def _node(self, node: int) -> str:
        if (visit := self._visit_at(node)) is not None:
            return self._stop(visit)
        if self.day.places[node] == self.day.ticks.depot[self.day.driver]:
            return "the depot"
        return "the end" if node else "the start"
