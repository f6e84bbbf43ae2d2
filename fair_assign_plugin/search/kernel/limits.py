"""How far a day is from valid: lateness, overtime, excess distance and forbidden reloads."""

from typing import TypeAlias

from fair_assign_plugin.search.kernel.geometry import distance, duration, end_of
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.state import Record, State

# The spans kept for a node: its own, the day up to and including it, and the day from it on.
# For an end, UP_TO is the start of the shift and ONWARDS its close.
ALONE, UP_TO, ONWARDS = range(3)

Span: TypeAlias = tuple[float, float, float, float]


@inlined
def breach(run: Record, day: Record, lateness: float, length: float, trips: int) -> float:
    extra_trips = max(trips - 1, 0)
    return float(lateness + max(length - day.max_distance, 0.0) + extra_trips * run.trip_breach)


@inlined
def strain(run: Record, excess: float, spare: float) -> float:
    """What a breach weighs. The load that needs a forbidden reload counts, so that it dwindles."""
    return stepped(excess + max(-spare, 0.0) * run.load_breach, run.breach_step)


@inlined
def stepped(excess: float, step: float) -> float:
    """What an excess weighs: nothing if there is none, and never less than `step`."""
    return excess + step if excess > 0 else 0.0


@called
def retime(s: State, driver: int) -> None:
    """Bring a day's spans and lateness up to date."""
    day, nodes, end = s.days[driver], s.nodes, end_of(s, driver)
    day.stale, day.lateness = False, 0.0
    if not day.stops:
        return
    span, node, travel = _read(s.spans[end, UP_TO]), nodes[end].next, 0.0
    while node != end:
        span = _join(span, travel, _read(s.spans[node, ALONE]))
        _write(s.spans[node, UP_TO], span)
        travel = duration(s, nodes[node], nodes[nodes[node].next], nodes[node].leg)
        node = nodes[node].next
    day.lateness = _lateness(day, _join(span, travel, _read(s.spans[end, ONWARDS])))
    span, node = _read(s.spans[end, ONWARDS]), nodes[end].prev
    while node != end:
        travel = duration(s, nodes[node], nodes[nodes[node].next], nodes[node].leg)
        span = _join(_read(s.spans[node, ALONE]), travel, span)
        _write(s.spans[node, ONWARDS], span)
        node = nodes[node].prev


@inlined
def lateness_with(s: State, request: int, after: int, new_trip: bool) -> float:
    """The lateness of a day, whose spans are up to date, with one more request."""
    before, stop = s.nodes[after], s.nodes[request]
    day, behind = s.days[before.driver], s.nodes[before.next]
    if new_trip:
        travel = duration(s, day, stop, distance(s, day, stop))
        if after != end_of(s, before.driver):
            travel += duration(s, before, day, distance(s, before, day))
    else:
        travel = duration(s, before, stop, distance(s, before, stop))
    span = _join(_read(s.spans[after, UP_TO]), travel, _read(s.spans[request, ALONE]))
    travel = duration(s, stop, behind, distance(s, stop, behind))
    return _lateness(day, _join(span, travel, _read(s.spans[before.next, ONWARDS])))


@inlined
def _lateness(day: Record, whole_day: Span) -> float:
    length, late, _, _ = whole_day
    return float(late + max(length - late - day.max_duration, 0.0))


@inlined
def _join(first: Span, travel: float, second: Span) -> Span:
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
def _read(span: Record) -> Span:
    return span.duration, span.lateness, span.earliest, span.latest


@inlined
def _write(span: Record, amounts: Span) -> None:
    span.duration, span.lateness, span.earliest, span.latest = amounts
