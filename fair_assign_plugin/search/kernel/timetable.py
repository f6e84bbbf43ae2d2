"""Breaks, several windows, setups and release times, which segments cannot hold.

A day is driven from start to end with a set of labels for each number of breaks taken: the ways
to have come this far that no other way beats. Only `next` is followed, so a trial needs no more.
"""

import math

from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.search.kernel.geometry import end_of, is_stop, length, travel_time
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.pointers import copy_record
from fair_assign_plugin.search.kernel.state import MOST_LABELS, PREFIX, SUFFIX, Record, State

NO_REQUEST = -1
AT_WORK, ON_BREAK, OFF_DUTY = range(3)  # off duty is before the departure or after the finish


@called
def drive(s: State, driver: int, skipped: int, exact: bool) -> tuple[float, float, float]:
    """A day without one request: its excess over all limits, its hours, and its length.

    Unless `exact`, only the earliest way is followed, which finds the excess but not the hours.
    """
    day, end = s.days[driver], end_of(s, driver)
    exact = exact or day.max_duration < UNLIMITED
    breaks = day.end_break - day.first_break
    _leave(s, day, s.segments[end, PREFIX].earliest, exact)
    last, node, driving, driven = end, s.nodes[end].next, 0.0, 0.0
    while True:
        release = _release(s, node, skipped) if node != end else 0.0
        if release >= 0:
            if last == end:
                if node == end:
                    return 0.0, 0.0, 0.0
                travel, leg = day.approach_time, day.approach
            else:
                travel = travel_time(s, day, s.nodes[last], s.nodes[node])
                leg = length(s, day, s.nodes[last], s.nodes[node])
            driving, driven = driving + travel, driven + leg
            _travel(s, day, travel, exact)
            if node == end:
                break
            for taken in range(breaks + 1):
                _visit(s, taken, node, last, release, exact)
            last = node
        node = s.nodes[node].next
    _take_breaks(s, day, 0.0, OFF_DUTY, exact)
    excess, hours = _best_finish(s, day, s.segments[end, SUFFIX].latest)
    excess += max(driving - day.max_driving, 0.0) + max(driven - day.max_length, 0.0)
    return excess, hours, driven


@inlined
def _release(s: State, node: int, skipped: int) -> float:
    """When a head's trip may leave, and 0 for a stop. Negative if the node is passed over."""
    if is_stop(s, node):
        return -1.0 if s.stops[node].request == skipped else 0.0
    release, node = -1.0, s.nodes[node].next
    while is_stop(s, node):
        if s.stops[node].request != skipped:
            release = max(release, s.stops[node].release)
        node = s.nodes[node].next
    return release


@inlined
def _leave(s: State, day: Record, shift_start: float, exact: bool) -> None:
    """The ways to depart, after any number of breaks."""
    for taken in range(len(s.num_labels)):
        s.num_labels[taken] = 0
    _offer(s, 0, 0.0, 0.0, shift_start, UNLIMITED * 1.0, exact)
    _take_breaks(s, day, 0.0, OFF_DUTY, exact)


@inlined
def _travel(s: State, day: Record, travel: float, exact: bool) -> None:
    for taken in range(day.end_break - day.first_break + 1):
        for at in range(s.num_labels[taken]):
            label = s.labels[taken, at]
            label.hours += travel
            label.first += travel
            label.last += travel
    _take_breaks(s, day, travel, ON_BREAK, exact)


@called
def _take_breaks(s: State, day: Record, travel: float, duty: int, exact: bool) -> None:
    """Add the ways with a break on the leg just driven. It may have begun up to `travel` ago."""
    for taken in range(day.end_break - day.first_break):
        pause = s.breaks[day.first_break + taken]
        for window in range(pause.first_window, pause.end_window):
            opens, closes = s.windows[window, 0], s.windows[window, 1] + travel
            _stay(s, taken, taken + 1, opens, closes, pause.length, duty, exact)


@inlined
def _visit(s: State, taken: int, node: int, last: int, release: float, exact: bool) -> None:
    if not is_stop(s, node):
        _stay_in_place(s, taken, release, math.inf, 0.0)
        return
    stop = s.stops[node]
    service = stop.service + (stop.setup if s.nodes[last].place != s.nodes[node].place else 0.0)
    window, spare = stop.first_window, len(s.num_labels) - 1
    if s.num_labels[taken] == 1 == stop.end_window - window:
        _stay_in_place(s, taken, s.windows[window, 0], s.windows[window, 1], service)
        return
    for at in range(s.num_labels[taken]):
        copy_record(s.labels[spare, at], s.labels[taken, at])
    s.num_labels[spare], s.num_labels[taken] = s.num_labels[taken], 0
    for window in range(stop.first_window, stop.end_window):
        _stay(s, spare, taken, s.windows[window, 0], s.windows[window, 1], service, AT_WORK, exact)


@inlined
def _stay_in_place(s: State, row: int, opens: float, closes: float, stay: float) -> None:
    """For labels that cannot come to differ in time warp, so that none needs to be compared."""
    for at in range(s.num_labels[row]):
        label = s.labels[row, at]
        extended = _extended(label, opens, closes, stay, AT_WORK)
        label.hours, label.time_warp, label.first, label.last = extended


@called
def _stay(
    s: State,
    source: int,
    target: int,
    opens: float,
    closes: float,
    stay: float,
    duty: int,
    exact: bool,
) -> None:
    """Extend each label of one row by a stay that begins in a window, into another row."""
    for at in range(s.num_labels[source]):
        hours, warp, first, last = _extended(s.labels[source, at], opens, closes, stay, duty)
        _offer(s, target, hours, warp, first, last, exact)


@inlined
def _extended(
    label: Record, opens: float, closes: float, stay: float, duty: int
) -> tuple[float, float, float, float]:
    """A label's fields after a stay that begins in a window."""
    warp = label.time_warp + max(label.first - closes, 0.0)
    first = min(max(label.first, opens), closes) + stay
    if duty == OFF_DUTY:
        return label.hours, warp, first, UNLIMITED * 1.0
    hours = label.hours + max(opens - label.last, 0.0) + (stay if duty == AT_WORK else 0.0)
    return hours, warp, first, min(max(label.last, opens), closes) + stay


@called
def _offer(
    s: State,
    row: int,
    hours: float,
    warp: float,
    first: float,
    last: float,
    exact: bool,
) -> None:
    """Add a label unless another is as good, and drop those that it beats."""
    count = s.num_labels[row]
    if count and warp != s.labels[row, 0].time_warp:
        if warp > s.labels[row, 0].time_warp:
            return
        count = 0
    for at in range(count - 1, -1, -1):
        other = s.labels[row, at]
        # The lead in hours, whether the day goes on at once or must wait for a later window.
        now, waiting = hours - other.hours, hours - last - (other.hours - other.last)
        if other.first <= first and (not exact or min(now, waiting) >= 0):
            s.num_labels[row] = count
            return
        if first <= other.first and (not exact or max(now, waiting) <= 0):
            count -= 1
            copy_record(other, s.labels[row, count])
    if count == MOST_LABELS:
        # The earliest way decides what is feasible, so the latest makes room.
        count -= 1
        for at in range(count):
            if s.labels[row, at].first > s.labels[row, count].first:
                copy_record(s.labels[row, at], s.labels[row, count])
                break
    label = s.labels[row, count]
    label.hours, label.time_warp = hours, warp
    label.first, label.last = first, last
    s.num_labels[row] = count + 1


@inlined
def _best_finish(s: State, day: Record, shift_end: float) -> tuple[float, float]:
    row, least, hours = day.end_break - day.first_break, math.inf, math.inf
    for at in range(s.num_labels[row]):
        label = s.labels[row, at]
        excess = label.time_warp + max(label.first - shift_end, 0.0)
        excess += max(label.hours - day.max_duration, 0.0)
        if excess < least or (excess == least and label.hours < hours):
            least, hours = excess, label.hours
    return least, hours
