"""Times a day with several windows at a stop, or with breaks.

Of the timings that keep every limit, it takes the one with the fewest hours, then the earliest
finish. Where there is none, the breaks are still kept, and each stop and the end of each trip is
as little late as what came before allows. So a further trip never frees the earlier ones to be
timed more tightly, and never shortens the day.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fair_assign_plugin.model.given.day import labels
from fair_assign_plugin.model.given.day.breaks import Shift, mirrored
from fair_assign_plugin.model.given.day.day_path import Call, DayPath
from fair_assign_plugin.model.given.day.labels import Front, Label
from fair_assign_plugin.model.given.day.timing import Rest, Timing


def time_day(path: DayPath) -> Timing:
    shift = Shift.of(path.ticks, path.driver)
    hours, finish, _, trail = best_finish(path, shift)
    rests_on: dict[int, range] = {}
    while trail is not None:
        first, past, leg, trail = trail
        rests_on[leg] = range(first, past)
    between = [index for leg, indices in rests_on.items() if leg >= 0 for index in indices]
    departure = finish - hours - sum(shift.breaks[index][0] for index in between)

    rests: list[Rest] = []
    _take(shift, rests_on[-1], shift.start, 0, 0, rests)
    arrivals, starts, now = [departure], [departure], departure
    for number, call in enumerate([*path.calls, Call(int(path.durations[-1]), (), 0)]):
        now = _take(shift, rests_on.get(number, range(0)), now, call.leg, number + 1, rests)
        arrivals.append(now)
        now = next((max(now, opens) for opens, closes in call.windows if now <= closes), now)
        starts.append(now)
        now += call.busy
    _take(shift, range(len(rests), len(shift.breaks)), now, 0, len(starts), rests)
    return Timing(np.array(arrivals), np.array(starts), hours, tuple(rests))


def best_finish(path: DayPath, shift: Shift) -> Label:
    calls, last_leg = path.calls, int(path.durations[-1])
    front = labels.departures(shift)
    for number, call in enumerate(calls):
        if not any(front := labels.visit(front, shift, call, number)):
            break
    ends = labels.finishes(front, shift, last_leg, len(calls))
    if not ends or ends[0][1] > shift.end:
        ends = labels.finishes(_front_anyway(path, shift), shift, last_leg, len(calls))
    return min(ends, key=lambda label: (label[0], label[1]))


class Retimer:
    """The hours of the day with a run of its calls replaced, where that day keeps its limits."""

    def __init__(self, path: DayPath) -> None:
        self._path, self._shift = path, Shift.of(path.ticks, path.driver)
        self._before = [labels.departures(self._shift)]
        for call in path.calls:
            self._before.append(labels.visit(self._before[-1], self._shift, call, 0))

    @cached_property
    def _after(self) -> list[Front]:
        """By call, the front of the mirrored day once it has made that call; then its start."""
        shift, leg = self._shift.mirrored(), int(self._path.durations[-1])
        fronts = [labels.departures(shift)]
        for call in reversed(self._path.calls):
            backward = Call(leg, mirrored(call.windows, call.busy), call.busy)
            fronts.append(labels.visit(fronts[-1], shift, backward, 0))
            leg = call.leg
        return fronts[::-1]

    def hours(self, first: int, past: int, calls: Sequence[Call], last_leg: int) -> int | None:
        """With `calls` in place of those from `first` up to `past`; None if it cannot be on time.

        `last_leg` leads to the end, and may differ from the day's only if no call follows.
        """
        front = self._before[first]
        if not (any(front) and any(self._after[past])):
            return None
        for call in calls:
            front = labels.visit(front, self._shift, call, 0)
        leg = self._path.calls[past].leg if past < len(self._path.calls) else last_leg
        return labels.meet(labels.drive(front, self._shift, leg, 0), self._after[past])


def _ways_home(path: DayPath) -> dict[int, int]:
    """For the last call of each trip but the last, the leg from there to the end."""
    nodes = path.node_of[path.firsts[1:] - 1]
    legs = path.duration(path.places[nodes], path.places[-1:])
    return dict(zip((nodes - 1).tolist(), legs.tolist(), strict=True))


def _front_anyway(path: DayPath, shift: Shift) -> Front:
    front, ways_home = labels.departures(shift), _ways_home(path)
    for number, call in enumerate(path.calls):
        front = labels.visit_anyway(front, shift, call, number)
        if number in ways_home:
            front = labels.able_to_finish(front, shift, ways_home[number])
    return front


def _take(shift: Shift, indices: range, now: int, leg: int, node: int, rests: list[Rest]) -> int:
    """Drive a leg from `now`, and add its breaks to `rests`. Returns the arrival."""
    driven = 0
    for index in indices:
        start, closes = shift.first_chance(index, now)
        arrival = now + leg - driven
        if index == indices[-1] and now < start < arrival <= closes:
            start = arrival  # rest at the next stop, not by the roadside
        driven = min(leg, driven + start - now)
        now = start + shift.breaks[index][0]
        rests.append(Rest(start, now, node, driven))
    return now + leg - driven
