"""Time windows and shifts, by the time segments of Vidal, Crainic, Gendreau and Prins (2013).

Prefixes are current from the start of a day up to its first change, and suffixes from its last
change on. The rest is worked out when asked for, so a local change to a long day stays cheap.
For an end, the prefix is the start of the shift and the suffix its close.
"""

from typing import TypeAlias

from fair_assign_plugin.search.kernel.geometry import duration, end_of, travel_time
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.state import ALONE, PREFIX, SUFFIX, Record, State

Segment: TypeAlias = tuple[float, float, float, float]  # duration, time warp, earliest, latest


@inlined
def join(first: Segment, travel: float, second: Segment) -> Segment:
    length, warp, earliest, latest = first
    next_length, next_warp, next_earliest, next_latest = second
    offset = length - warp + travel
    wait = max(next_earliest - offset - latest, 0.0)
    delay = max(earliest + offset - next_latest, 0.0)
    return (
        length + travel + wait + next_length,
        warp + delay + next_warp,
        max(next_earliest - offset, earliest) - wait,
        min(next_latest - offset, latest) + delay,
    )


@inlined
def alone(s: State, node: int) -> Segment:
    return _read(s.segments[node, ALONE])


@inlined
def prefix(s: State, node: int) -> Segment:
    """The day up to and including a node."""
    if not s.is_current[node, PREFIX]:
        _update_prefixes(s, node)
    return _read(s.segments[node, PREFIX])


@inlined
def suffix(s: State, node: int) -> Segment:
    """The day from a node on."""
    if not s.is_current[node, SUFFIX]:
        _update_suffixes(s, node)
    return _read(s.segments[node, SUFFIX])


@inlined
def extend(s: State, day: Record, start: Segment, last: Record, node: int) -> Segment:
    """The start of a day, which has come to `last`, and then one more node."""
    return join(start, travel_time(s, day, last, s.nodes[node]), alone(s, node))


@inlined
def finish(s: State, day: Record, start: Segment, last: Record, node: int) -> Segment:
    """The start of a day, which has come to `last`, and then the day from a node on."""
    return join(start, travel_time(s, day, last, s.nodes[node]), suffix(s, node))


@inlined
def reload(s: State, day: Record, start: Segment, last: Record) -> Segment:
    """The start of a day, which has come to `last`, and then the way back to the depot."""
    return start[0] + travel_time(s, day, last, day), start[1], start[2], start[3]


@inlined
def whole_day(s: State, day: Record) -> Segment:
    node = day.anchor
    return join(prefix(s, node), _time_onwards(s, day, node), suffix(s, s.nodes[node].next))


@inlined
def excess_time(day: Record, whole: Segment) -> float:
    """A whole day's time warp and overtime."""
    length, warp, _, _ = whole
    return float(warp + max(length - warp - day.max_duration, 0.0))


@called
def outdate(s: State, before: int, behind: int) -> None:
    """The day has changed between these two nodes."""
    end = end_of(s, s.nodes[before].driver)
    while behind != end and s.is_current[behind, PREFIX]:
        s.is_current[behind, PREFIX] = False
        behind = s.nodes[behind].next
    while before != end and s.is_current[before, SUFFIX]:
        s.is_current[before, SUFFIX] = False
        before = s.nodes[before].prev


@called
def _update_prefixes(s: State, last: int) -> None:
    day, node = s.days[s.nodes[last].driver], last
    while not s.is_current[node, PREFIX]:
        node = s.nodes[node].prev
    segment = _read(s.segments[node, PREFIX])
    while node != last:
        travel, node = _time_onwards(s, day, node), s.nodes[node].next
        segment = join(segment, travel, alone(s, node))
        _write(s, node, PREFIX, segment)


@called
def _update_suffixes(s: State, first: int) -> None:
    day, node = s.days[s.nodes[first].driver], first
    while not s.is_current[node, SUFFIX]:
        node = s.nodes[node].next
    segment = _read(s.segments[node, SUFFIX])
    while node != first:
        node = s.nodes[node].prev
        segment = join(alone(s, node), _time_onwards(s, day, node), segment)
        _write(s, node, SUFFIX, segment)


@inlined
def _time_onwards(s: State, day: Record, node: int) -> float:
    origin = s.nodes[node]
    if node == end_of(s, origin.driver):
        return 0.0
    if s.rich and s.run.blends_costs:
        return travel_time(s, day, origin, s.nodes[origin.next])
    return duration(s, day, origin, s.nodes[origin.next], origin.leg)


@inlined
def _read(segment: Record) -> Segment:
    return segment.duration, segment.time_warp, segment.earliest, segment.latest


@inlined
def _write(s: State, node: int, side: int, amounts: Segment) -> None:
    segment = s.segments[node, side]
    segment.duration, segment.time_warp, segment.earliest, segment.latest = amounts
    s.is_current[node, side] = True
