"""2-opt and or-opt within one day, so that no day is padded by a bad order.

Only legs that are new since they were last looked at can take part in an improving move.
"""

from fair_assign_plugin.search.kernel.edits import close_if_empty, insert, remove
from fair_assign_plugin.search.kernel.geometry import distance, end_of, is_stop
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.segments import excess_time, extend, finish, prefix
from fair_assign_plugin.search.kernel.state import JOURNAL_SIZE, MOST_CARRIED, Record, State
from fair_assign_plugin.search.kernel.trip_loads import misfit
from fair_assign_plugin.search.kernel.violations import retime

LONGEST_STRING = 3  # that or-opt moves
REACH = 2  # a stop is passed over if it is further away than this many times the legs at stake
_ROOM_FOR_A_MOVE = 24 * MOST_CARRIED  # notes, to make it and to take it back


@called
def polish(s: State, driver: int) -> bool:
    """Shorten a day as far as the journal has room. Whether it changed."""
    day, changed = s.days[driver], False
    size, at = _list_day(s, driver), 0
    while at < size - 1 and _journal_has_room(s):
        node = s.tour[at]
        if s.polished_next[node] != s.nodes[node].next:
            if _improve_leg(s, day, at, size):
                size, at, changed = _list_day(s, driver), 0, True
                continue
            s.polished_next[node] = s.nodes[node].next
        at += 1
    return changed


@inlined
def _journal_has_room(s: State) -> bool:
    return bool(s.run.num_noted < JOURNAL_SIZE - _ROOM_FOR_A_MOVE)


@called
def _list_day(s: State, driver: int) -> int:
    size, node = 0, end_of(s, driver)
    while not size or node != end_of(s, driver):
        node = s.nodes[node].next
        s.tour[size] = node
        size += 1
    if s.days[driver].stale:
        retime(s, driver)
    return size


@inlined
def _improve_leg(s: State, day: Record, at: int, size: int) -> bool:
    """Make the first move found that does away with the leg behind a position."""
    here = s.nodes[s.tour[at]]
    for other in range(max(at - MOST_CARRIED, 0), min(at + MOST_CARRIED, size - 1)):
        there = s.nodes[s.tour[other]]
        at_stake = here.leg + there.leg + s.nodes[there.prev].leg
        if other == at or distance(s, day, here, there) > REACH * at_stake:
            continue
        low, high = min(at, other), max(at, other)
        if here.trip == there.trip and _move(s, day, low + 1, high, low, True):
            return True
        for length in range(min(LONGEST_STRING, size)):
            for kind in range(6 if length else 3):
                # The string behind the leg goes there, the one before it does, or one comes here.
                first = (at + 1, at - length, other + 1)[kind % 3]
                target = at if kind % 3 == 2 else other
                last = first + length
                is_apart = first > 0 and last < size - 1 and not first - 1 <= target <= last
                if is_apart and _move(s, day, first, last, target, kind >= 3):
                    return True
    return False


@called
def _move(s: State, day: Record, first: int, last: int, target: int, flip: bool) -> bool:
    """Put the stops at some positions behind another position, if that makes a better day."""
    tour, nodes = s.tour, s.nodes
    before, after, behind = nodes[tour[first - 1]], nodes[tour[target]], nodes[tour[last + 1]]
    front, back = nodes[tour[last if flip else first]], nodes[tour[first if flip else last]]
    if not is_stop(s, tour[first]) or front.trip != back.trip:
        return False
    change = distance(s, day, after, front) - before.leg - nodes[tour[last]].leg
    if target == first - 1:
        change += distance(s, day, back, behind)
    else:
        change += distance(s, day, back, nodes[after.next]) - after.leg
        change += distance(s, day, before, behind)
    if change >= 0 or not (_has_room(s, first, last, after.trip) and _journal_has_room(s)):
        return False
    for at in range(first, last if flip else first):
        change += distance(s, day, nodes[tour[at + 1]], nodes[tour[at]]) - nodes[tour[at]].leg
    saving = -change * (day.unit_cost or 1.0)
    if change > -0.5 or (
        s.run.timed and not _is_in_time(s, day, first, last, target, flip, saving)
    ):
        return False
    source, warp = front.trip, day.time_warp
    _relay(s, first, last, tour[target], flip)
    if s.rich and not _is_sound(s, source, after.trip, warp):
        _relay(s, first, last, tour[first - 1], False)
        if s.run.timed:
            retime(s, after.driver)
        return False
    close_if_empty(s, source)
    return True


@inlined
def _has_room(s: State, first: int, last: int, head: int) -> bool:
    if s.nodes[s.tour[first]].trip == head:
        return True
    for dimension in range(s.demands.shape[1]):
        room = s.rooms[head, dimension - 1] if dimension else s.nodes[head].room
        for at in range(first, last + 1):
            room -= s.demands[s.tour[at], dimension]
        if room < 0:
            return False
    return True


@inlined
def _is_in_time(
    s: State, day: Record, first: int, last: int, target: int, flip: bool, saving: float
) -> bool:
    """Whether a move adds no time warp, and less time than its saving pays for."""
    low, high, length = min(first, target + 1), max(last, target), last - first + 1
    string_at = low if target < first else high - length + 1
    node = s.tour[low - 1]
    start = prefix(s, node)
    for at in range(low, high + 1):
        offset = at - string_at
        if 0 <= offset < length:
            behind = s.tour[last - offset if flip else first + offset]
        else:
            behind = s.tour[at + length if offset < 0 else at - length]
        start, node = extend(s, day, start, s.nodes[node], behind), behind
        if start[1] > day.time_warp:
            return False
    whole = finish(s, day, start, s.nodes[node], s.tour[high + 1])
    longer = whole[0] - day.duration
    warp = whole[1] if s.rich and s.run.has_timetable else excess_time(day, whole)
    return bool(warp <= day.time_warp and day.time_cost * longer < saving)


@called
def _relay(s: State, first: int, last: int, after: int, flip: bool) -> None:
    for at in range(first, last + 1):
        remove(s, s.tour[at])
    for at in range(first, last + 1):
        insert(s, s.tour[at if flip else first + last - at], after)


@inlined
def _is_sound(s: State, source: int, target: int, warp: float) -> bool:
    """What segments cannot tell in advance."""
    driver = s.nodes[target].driver
    if s.run.has_cargo and (misfit(s, source, driver), misfit(s, target, driver)) != (
        source,
        target,
    ):
        return False
    if s.run.has_timetable:
        retime(s, driver)
        return bool(s.days[driver].time_warp <= warp)
    return True
