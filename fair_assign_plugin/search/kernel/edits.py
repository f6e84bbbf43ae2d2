"""The changes that all moves are made of: a stop out or in, a trip closed or opened."""

from fair_assign_plugin.search.kernel.bands import count_in, count_out
from fair_assign_plugin.search.kernel.geometry import distance, end_of
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.journal import note, touch
from fair_assign_plugin.search.kernel.segments import outdate
from fair_assign_plugin.search.kernel.state import NO_DRIVER, PREFIX, SUFFIX, Record, State
from fair_assign_plugin.search.kernel.trip_loads import request_of


@inlined
def can_serve(s: State, driver: int, stop: int) -> bool:
    if s.run.pinned:
        return bool(s.original_drivers[stop] == driver)
    return bool(s.feasible[stop, s.days[driver].feasible_row])


@inlined
def is_moved(s: State, driver: int, stop: int) -> bool:
    return bool(s.original_drivers[stop] != NO_DRIVER and s.original_drivers[stop] != driver)


@inlined
def fits(s: State, head: int, stop: int) -> bool:
    """Whether a trip has room, on leaving the depot, for a stop's delivery."""
    if s.nodes[head].room < s.demands[stop, 0]:
        return False
    dimension = 0
    while dimension < s.rooms.shape[1]:
        if s.rooms[head, dimension] < s.demands[stop, dimension + 1]:
            return False
        dimension += 1
    return True


@inlined
def remove(s: State, stop: int) -> None:
    """Take a stop out of its trip, which may be left empty."""
    node = note(s, stop)
    driver, day = node.driver, touch(s, node.driver)
    _unlink(s, day, node)
    _load(s, node.trip, stop, -1)
    if request_of(s, stop) == stop:
        count_out(s, driver, stop)
    node.driver = len(s.days)


@inlined
def insert(s: State, stop: int, after: int) -> None:
    node, before = note(s, stop), s.nodes[after]
    node.driver, node.trip = before.driver, before.trip
    _link(s, touch(s, node.driver), stop, after)
    _load(s, node.trip, stop, 1)
    if request_of(s, stop) == stop:
        count_in(s, node.driver, stop)


@inlined
def to_pool(s: State, stop: int) -> None:
    """Let a stop's request wait for a place."""
    request = request_of(s, stop)
    if s.rich and s.stops[stop].partner != stop:
        for at in range(s.run.num_pooled):
            if s.pool[at] == request:
                return
    s.pool[s.run.num_pooled] = request
    s.run.num_pooled += 1


@inlined
def is_left_out(s: State, request: int) -> bool:
    return bool(s.nodes[request].driver > len(s.days))


@inlined
def set_left_out(s: State, request: int, left_out: bool) -> None:
    """Turn a request in the pool into one that is left out, or the reverse."""
    note(s, request).driver = len(s.days) + left_out
    s.run.omitted += s.stops[request].prize * (1 if left_out else -1)


@called
def open_trip(s: State, after: int) -> int:
    """Begin an empty trip behind the last stop of another, or behind an end. Returns its head."""
    new: int = s.run.free_head
    head, driver = note(s, new), s.nodes[after].driver
    day = touch(s, driver)
    s.run.free_head = head.next
    head.x, head.y, head.place, head.driver, head.size = day.x, day.y, day.place, driver, 0
    head.room = s.capacities[driver, 0]
    for dimension in range(s.rooms.shape[1]):
        s.rooms[new, dimension] = s.capacities[driver, dimension + 1]
    earlier = note(s, s.nodes[after].trip)
    head.following, earlier.following = earlier.following, new
    _link(s, day, new, after)
    s.run.added += 0.0 if day.trips else day.fixed_cost
    day.trips += 1
    return new


@called
def close_if_empty(s: State, trip: int) -> None:
    """Drop an empty trip. Its head joins the list of free ones."""
    if s.nodes[trip].size:
        return
    head = note(s, trip)
    day = touch(s, head.driver)
    note(s, s.nodes[head.prev].trip).following = head.following
    _unlink(s, day, head)
    day.trips -= 1
    s.run.added -= 0.0 if day.trips else day.fixed_cost
    head.driver, head.next, s.run.free_head = len(s.days), s.run.free_head, trip


@inlined
def _load(s: State, trip: int, stop: int, sign: int) -> None:
    head = note(s, trip)
    head.size += sign
    head.room -= sign * s.demands[stop, 0]
    for dimension in range(s.rooms.shape[1]):
        s.rooms[trip, dimension] -= sign * s.demands[stop, dimension + 1]
    day, moved = s.days[head.driver], sign * is_moved(s, head.driver, stop)
    day.stops += sign
    day.spare -= sign * s.demands[stop, 0]
    day.moved += moved
    s.run.added += s.run.move_cost * moved
    if s.measures_days:
        day.fingerprint ^= s.stops[stop].fingerprint
    if s.rich:
        day.serving += sign * (s.stops[stop].service + s.stops[stop].setup)


@inlined
def _link(s: State, day: Record, node: int, after: int) -> None:
    middle, before = s.nodes[node], note(s, after)
    behind, old_leg = note(s, before.next), before.leg
    middle.prev, middle.next = after, before.next
    before.next = behind.prev = node
    before.leg, middle.leg = _leg_from(s, day, after), distance(s, day, middle, behind)
    _lengthen(s.run, day, before.leg + middle.leg - old_leg)
    if s.run.timed:
        day.anchor = node
        s.is_current[node, PREFIX] = s.is_current[node, SUFFIX] = False
        outdate(s, after, middle.next)


@inlined
def _unlink(s: State, day: Record, middle: Record) -> None:
    before, behind = note(s, middle.prev), note(s, middle.next)
    old_legs = before.leg + middle.leg
    before.next, behind.prev = middle.next, middle.prev
    before.leg = _leg_from(s, day, middle.prev)
    _lengthen(s.run, day, before.leg - old_legs)
    if s.run.timed:
        day.anchor = middle.prev
        outdate(s, middle.prev, middle.next)


@inlined
def _leg_from(s: State, day: Record, node: int) -> float:
    """Nobody drives the leg that closes the ring, from the end to the first head."""
    origin = s.nodes[node]
    if node == end_of(s, origin.driver):
        return 0.0
    return distance(s, day, origin, s.nodes[origin.next])


@inlined
def _lengthen(run: Record, day: Record, detour: float) -> None:
    day.distance += detour
    run.added += day.unit_cost * detour
