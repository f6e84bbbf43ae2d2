"""The hours and the distance of a day, whole and without each of its requests, in ticks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.day import several_windows, single_windows
from fair_assign_plugin.model.given.day.day_path import Call, DayPath
from fair_assign_plugin.model.given.day.shift_breaks import Shift
from fair_assign_plugin.model.given.day.shipment_order import NO_PARTNER, partners
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Ints


def day_measure(instance: Instance, driver: int, trips: Sequence[Sequence[int]], name: str) -> int:
    """The day's "hours" or the distance "driven", as its schedule has them."""
    if not (trips := [trip for trip in trips if len(trip)]):
        return 0
    path = DayPath(instance.ticks, driver, trips)
    if name == "driven":
        return int(path.distances.sum())
    if not _may_wait(path):
        return int(path.durations.sum() + path.busy.sum())
    if path.has_choices:
        return several_windows.best_finish(path, Shift.of(path.ticks, driver))[0]
    return single_windows.time_day(path).hours


def day_measure_without_each(
    instance: Instance, driver: int, trips: Sequence[Sequence[int]], name: str
) -> dict[int, int]:
    """By request, `day_measure` of the same day in the same order with that request left out."""
    if not (trips := [trip for trip in trips if len(trip)]):
        return {}
    path = DayPath(instance.ticks, driver, trips)

    def measured_afresh(request: int) -> int:
        gone = instance.stops_of(request)
        rest = [[stop for stop in trip if stop not in gone] for trip in trips]
        return day_measure(instance, driver, rest, name)

    if not _is_regular(path):
        return {request: measured_afresh(request) for request in path.requests.tolist()}
    gaps = _Gaps(path)
    if name == "driven" or not _may_wait(path):
        return gaps.sums_without(name)
    timer = (several_windows if path.has_choices else single_windows).Retimer(path)
    return {request: timer.hours(*change) for request, change in gaps.changes()}


def _may_wait(path: DayPath) -> bool:
    return path.ticks.may_wait or bool(path.ticks.breaks[path.driver])


def _is_regular(path: DayPath) -> bool:
    """Whether there are several requests, each once and within one trip that has a depot call."""
    if len(path.depot_nodes) < len(path.trips) or (path.requests == path.requests[0]).all():
        return False
    if len(set(path.stops.tolist())) < len(path.stops):
        return False
    if not path.ticks.has_shipments:
        return True
    other = partners(path)
    return bool(((other == NO_PARTNER) | (path.trip_of == path.trip_of[other])).all())


class _Edit(NamedTuple):
    """The nodes between `before` and `after` go, and `bridge` is the new call at `after`.

    Where they ended a trip, the node before them does now, with this `way_home`.
    """

    before: int
    after: int
    bridge: Call
    way_home: int | None = None


class _Gaps:
    """The runs of nodes that go with each request: one, or two for a shipment's stops apart.

    Gap i belongs to `requests[i]`, and lies between the nodes `before[i]` and `after[i]`.
    """

    def __init__(self, path: DayPath) -> None:
        self.path = path
        follows_own = np.concatenate([[False], path.requests[1:] == path.requests[:-1]])
        heads = np.flatnonzero(~follows_own)
        self.requests, self.trips = path.requests[heads], path.trip_of[heads]
        is_whole_trip = np.bincount(self.trips)[self.trips] == 1
        self.before = path.node_of[heads] - 1 - is_whole_trip
        self.after = path.node_of[np.append(heads[1:], len(path.stops)) - 1] + 1
        self.origins, self.targets = path.places[self.before], path.places[self.after]

    def sums_without(self, name: str) -> dict[int, int]:
        """For a measure that is a sum over legs and nodes."""
        path = self.path
        if name == "driven":
            steps, bridges = path.distances, path.distance(self.origins, self.targets)
        else:
            steps = path.durations + path.busy[1:]
            bridges = path.duration(self.origins, self.targets) + self._busy_after()
        so_far = np.concatenate([[0], steps.cumsum()])
        savings = so_far[self.after] - so_far[self.before] - bridges
        without = dict.fromkeys(self.requests.tolist(), int(so_far[-1]))
        for request, saving in zip(self.requests.tolist(), savings.tolist(), strict=True):
            without[request] -= saving
        return without

    def changes(self) -> Iterator[tuple[int, tuple[int, int, list[Call], int]]]:
        """By request: the run of calls that changes, what takes its place, and the last leg."""
        calls, last_leg = self.path.calls, int(self.path.durations[-1])
        legs, ways_home = (
            self.path.duration(self.origins, self.targets),
            self.path.ways_home(self.before),
        )
        ends_trip = np.append(self.trips[1:] != self.trips[:-1], True)
        edits = self._earlier_releases()
        columns = (self.requests, self.before, self.after, legs, self._busy_after())
        rows = zip(*(column.tolist() for column in (*columns, ends_trip, ways_home)), strict=True)
        for request, before, after, leg, busy, is_last, way_home in rows:
            follows = calls[after - 1] if after <= len(calls) else Call(0, (), 0)
            bridge = Call(leg, follows.windows, busy, follows.way_home)
            edit = _Edit(before, after, bridge, way_home if is_last and before else None)
            edits.setdefault(request, []).append(edit)
        for request, own in edits.items():
            first = past = max(own[0].before - 1, 0)
            run: list[Call] = []
            for before, after, bridge, way_home in own:
                run += calls[past:before]
                if way_home is not None:
                    run[-1] = run[-1]._replace(way_home=way_home)
                run.append(bridge)
                past = after
            if past > len(calls):
                yield request, (first, len(calls), run[:-1], run[-1].leg)
            else:
                yield request, (first, past, run, last_leg)

    def _earlier_releases(self) -> dict[int, list[_Edit]]:
        """The new depot call, for each request whose goods alone hold up a trip of several."""
        path, edits = self.path, {}
        for trip in np.flatnonzero(path.opens[path.depot_nodes]).tolist():
            requests = np.unique(path.ticks.request_of[list(path.trips[trip])])
            releases = path.ticks.release[requests]
            if len(requests) > 1:
                second, last = np.argsort(releases)[-2:]
                node = int(path.depot_nodes[trip])
                call = path.calls[node - 1]._replace(windows=((int(releases[second]), UNLIMITED),))
                edits[int(requests[last])] = [_Edit(node - 1, node, call)]
        return edits

    def _busy_after(self) -> Ints:
        """The work at the node after each gap, whose setup depends on where one comes from."""
        path = self.path
        setups = path.by_node(path.ticks.setup)[self.after] * (self.origins != self.targets)
        busy: Ints = path.by_node(path.ticks.service)[self.after] + setups
        return busy
