"""How far a day is from valid: time_warp, overtime, excess distance and forbidden reloads."""

from typing import TypeAlias

from fair_assign_plugin.search.kernel.geometry import distance, duration, end_of
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.state import Record, State

# The segments kept for a node: its own, the day up to and including it, and the day from it on.
# For an end, UP_TO is the start of the shift and ONWARDS its close.
ALONE, UP_TO, ONWARDS = range(3)

Segment: TypeAlias = tuple[float, float, float, float]


@inlined
def violation(run: Record, day: Record, time_warp: float, length: float, trips: int) -> float:
    extra_trips = max(trips - 1, 0)
    return float(time_warp + max(length - day.max_distance, 0.0) + extra_trips * run.trip_violation)


@inlined
def penalised_excess(run: Record, excess: float, spare: float) -> float:
    """What a violation weighs. Load that needs a forbidden reload counts, so that it dwindles."""
    return stepped(excess + max(-spare, 0.0) * run.load_violation, run.violation_step)


@inlined
def stepped(excess: float, step: float) -> float:
    """What an excess weighs: nothing if there is none, and never less than `step`."""
    return excess + step if excess > 0 else 0.0


@called
def retime(s: State, driver: int) -> None:
    """Bring a day's segments and time_warp up to date."""
    day, nodes, end = s.days[driver], s.nodes, end_of(s, driver)
    day.stale, day.time_warp = False, 0.0
    if not day.stops:
        return
    segment, node, travel = _read(s.segments[end, UP_TO]), nodes[end].next, 0.0
    while node != end:
        segment = _join(segment, travel, _read(s.segments[node, ALONE]))
        _write(s.segments[node, UP_TO], segment)
        travel = duration(s, nodes[node], nodes[nodes[node].next], nodes[node].leg)
        node = nodes[node].next
    day.time_warp = _time_warp(day, _join(segment, travel, _read(s.segments[end, ONWARDS])))
    segment, node = _read(s.segments[end, ONWARDS]), nodes[end].prev
    while node != end:
        travel = duration(s, nodes[node], nodes[nodes[node].next], nodes[node].leg)
        segment = _join(_read(s.segments[node, ALONE]), travel, segment)
        _write(s.segments[node, ONWARDS], segment)
        node = nodes[node].prev


@inlined
def time_warp_with(s: State, request: int, after: int, new_trip: bool) -> float:
    """The time_warp of a day, whose segments are up to date, with one more request."""
    before, stop = s.nodes[after], s.nodes[request]
    day, behind = s.days[before.driver], s.nodes[before.next]
    if new_trip:
        travel = duration(s, day, stop, distance(s, day, stop))
        if after != end_of(s, before.driver):
            travel += duration(s, before, day, distance(s, before, day))
    else:
        travel = duration(s, before, stop, distance(s, before, stop))
    segment = _join(_read(s.segments[after, UP_TO]), travel, _read(s.segments[request, ALONE]))
    travel = duration(s, stop, behind, distance(s, stop, behind))
    return _time_warp(day, _join(segment, travel, _read(s.segments[before.next, ONWARDS])))


@inlined
def _time_warp(day: Record, whole_day: Segment) -> float:
    length, late, _, _ = whole_day
    return float(late + max(length - late - day.max_duration, 0.0))


@inlined
def _join(first: Segment, travel: float, second: Segment) -> Segment:
    length, late, earliest, latest = first
    next_length, next_late, next_earliest, next_latest = second
    offset = length - late + travel
    wait = max(next_earliest - offset - latest, 0.0)
    delay = max(earliest + offset - next_latest, 0.0)
    return (
        length + travel + wait + next_length,
        late + delay + next_late,
        max(next_earliest - offset, earliest) - wait,
        min(next_latest - offset, latest) + delay,
    )


@inlined
def _read(segment: Record) -> Segment:
    return segment.duration, segment.time_warp, segment.earliest, segment.latest


@inlined
def _write(segment: Record, amounts: Segment) -> None:
    segment.duration, segment.time_warp, segment.earliest, segment.latest = amounts
