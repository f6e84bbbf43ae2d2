"""The four changes that all moves are made of: a request out or in, a trip closed or opened."""

from fair_assign_plugin.search.kernel.bands import count_in, count_out
from fair_assign_plugin.search.kernel.geometry import distance, end_of
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.journal import note, touch
from fair_assign_plugin.search.kernel.state import NO_DRIVER, Record, State


@inlined
def can_serve(s: State, driver: int, request: int) -> bool:
    if s.run.pinned:
        return bool(s.original_drivers[request] == driver)
    return bool(s.feasible[request, s.days[driver].feasible_row])


@inlined
def is_moved(s: State, driver: int, request: int) -> bool:
    return bool(s.original_drivers[request] != NO_DRIVER and s.original_drivers[request] != driver)


@inlined
def fits(s: State, head: int, request: int) -> bool:
    if s.nodes[head].room < s.demands[request, 0]:
        return False
    dimension = 0
    while dimension < s.rooms.shape[1]:
        if s.rooms[head, dimension] < s.demands[request, dimension + 1]:
            return False
        dimension += 1
    return True


@inlined
def remove(s: State, request: int) -> None:
    """Take a request out of its trip, which may be left empty."""
    stop = note(s, request)
    driver, day = stop.driver, touch(s, stop.driver)
    _unlink(s, day, stop)
    _load(s, stop.trip, request, -1)
    count_out(s, driver, request)
    stop.driver = len(s.days)


@inlined
def insert(s: State, request: int, after: int) -> None:
    stop, before = note(s, request), s.nodes[after]
    stop.driver, stop.trip = before.driver, before.trip
    _link(s, touch(s, stop.driver), request, after)
    _load(s, stop.trip, request, 1)
    count_in(s, stop.driver, request)


@inlined
def to_pool(s: State, request: int) -> None:
    s.pool[s.run.num_pooled] = request
    s.run.num_pooled += 1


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
def close_trip(s: State, empty: int) -> None:
    """Drop an empty trip. Its head joins the list of free ones."""
    head = note(s, empty)
    day = touch(s, head.driver)
    note(s, s.nodes[head.prev].trip).following = head.following
    _unlink(s, day, head)
    day.trips -= 1
    s.run.added -= 0.0 if day.trips else day.fixed_cost
    head.driver, head.next, s.run.free_head = len(s.days), s.run.free_head, empty


@inlined
def _load(s: State, trip: int, request: int, sign: int) -> None:
    head = note(s, trip)
    head.size += sign
    head.room -= sign * s.demands[request, 0]
    for dimension in range(s.rooms.shape[1]):
        s.rooms[trip, dimension] -= sign * s.demands[request, dimension + 1]
    day, moved = s.days[head.driver], sign * is_moved(s, head.driver, request)
    day.stops += sign
    day.spare -= sign * s.demands[request, 0]
    day.moved += moved
    s.run.added += s.run.move_cost * moved


@inlined
def _link(s: State, day: Record, node: int, after: int) -> None:
    middle, before = s.nodes[node], note(s, after)
    behind, old_leg = note(s, before.next), before.leg
    middle.prev, middle.next = after, before.next
    before.next = behind.prev = node
    before.leg, middle.leg = _leg_from(s, after), distance(s, middle, behind)
    _lengthen(s.run, day, before.leg + middle.leg - old_leg)


@inlined
def _unlink(s: State, day: Record, middle: Record) -> None:
    before, behind = note(s, middle.prev), note(s, middle.next)
    old_legs = before.leg + middle.leg
    before.next, behind.prev = middle.next, middle.prev
    before.leg = _leg_from(s, middle.prev)
    _lengthen(s.run, day, before.leg - old_legs)


@inlined
def _leg_from(s: State, node: int) -> float:
    """Nobody drives the leg that closes the ring, from the end to the first head."""
    origin = s.nodes[node]
    return 0.0 if node == end_of(s, origin.driver) else distance(s, origin, s.nodes[origin.next])


@inlined
def _lengthen(run: Record, day: Record, detour: float) -> None:
    day.distance += detour
    run.added += day.unit_cost * detour
