"""Times a day with several windows at a stop, or with breaks.

Of the timings that keep every limit, it takes the one with the fewest hours, then the earliest
finish. Where there is none, the breaks are still kept, and each stop and the end of each trip is
as little late as what came before allows. So a further trip never frees the earlier ones to be
timed more tightly, and never shortens the day.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fair_assign_plugin.model.given.day import single_windows, window_labels
from fair_assign_plugin.model.given.day.day_path import Call, DayPath
from fair_assign_plugin.model.given.day.shift_breaks import Shift, mirrored
from fair_assign_plugin.model.given.day.single_windows import Segment, joined
from fair_assign_plugin.model.given.day.timing import Rest, Timing
from fair_assign_plugin.model.given.day.window_labels import Front, Label
from fair_assign_plugin.model.given.ticks import UNLIMITED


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
    front = window_labels.departures(shift)
    for number, call in enumerate(calls):
        if not any(front := window_labels.visit(front, shift, call, number)):
            break
    ends = window_labels.finishes(front, shift, last_leg, len(calls))
    if not ends or ends[0][1] > shift.end:
        ends = window_labels.finishes(_fronts_anyway(calls, shift)[-1], shift, last_leg, len(calls))
    return min(ends, key=lambda label: (label[0], label[1]))


class Retimer:
    """The hours of the day with a run of its calls replaced.

    The fronts before the run are the day's own, and so is whatever is known of the calls after it.
    """

    def __init__(self, path: DayPath) -> None:
        self._path, self._shift = path, Shift.of(path.ticks, path.driver)
        self._before = [window_labels.departures(self._shift)]
        for call in path.calls:
            self._before.append(window_labels.visit(self._before[-1], self._shift, call, 0))

    @cached_property
    def _after(self) -> list[Front]:
        """By call, the front of the mirrored day once it has made that call; then its start."""
        shift, leg = self._shift.mirrored(), int(self._path.durations[-1])
        fronts = [window_labels.departures(shift)]
        for call in reversed(self._path.calls):
            backward = Call(leg, mirrored(call.windows, call.busy), call.busy)
            fronts.append(window_labels.visit(fronts[-1], shift, backward, 0))
            leg = call.leg
        return fronts[::-1]

    @cached_property
    def _before_anyway(self) -> list[Front]:
        return _fronts_anyway(self._path.calls, self._shift)

    @cached_property
    def _plain_tails(self) -> dict[int, Segment]:
        """By call after the last one with several windows, the calls from it on as one segment."""
        calls = self._path.calls
        tails = {len(calls): single_windows.NOTHING}
        for number, call in reversed(list(enumerate(calls))):
            if len(call.windows) > 1:
                break
            head = single_windows.segment(call)
            if call.way_home is not None:
                head = joined(head, (0, -UNLIMITED, self._shift.end - call.way_home))
            tails[number] = joined(head, tails[number + 1])
        return tails

    def hours(self, first: int, past: int, calls: Sequence[Call], last_leg: int) -> int:
        """With `calls` in place of those from `first` up to `past`.

        `last_leg` leads to the end, and may differ from the day's only if no call follows.
        """
        front, hours = self._before[first], None
        if any(front) and any(self._after[past]):
            for call in calls:
                front = window_labels.visit(front, self._shift, call, 0)
            leg = self._path.calls[past].leg if past < len(self._path.calls) else last_leg
            hours = window_labels.meet(
                window_labels.drive(front, self._shift, leg, 0), self._after[past]
            )
        return self._hours_anyway(first, past, calls, last_leg) if hours is None else hours

    def _hours_anyway(self, first: int, past: int, calls: Sequence[Call], last_leg: int) -> int:
        front, shift = self._before_anyway[first], self._shift
        for call in calls:
            front = window_labels.visit_anyway(front, shift, call, 0)
        for number in range(past, len(self._path.calls)):
            if number in self._plain_tails and len(front[-1]) == 1 and not any(front[:-1]):
                hours, earliest, latest, _ = front[-1][0]  # no choice is left
                rest = joined((0, earliest, latest), self._plain_tails[number])
                return hours + single_windows.least_hours(rest) + last_leg
            front = window_labels.visit_anyway(front, shift, self._path.calls[number], 0)
        return min(label[0] for label in window_labels.finishes(front, shift, last_leg, 0))


def _fronts_anyway(calls: Sequence[Call], shift: Shift) -> list[Front]:
    fronts = [window_labels.departures(shift)]
    for number, call in enumerate(calls):
        fronts.append(window_labels.visit_anyway(fronts[-1], shift, call, number))
    return fronts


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
