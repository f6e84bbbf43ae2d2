"""Moves too large for string removal. What does not fit its new trip goes to the pool."""

from fair_assign_plugin.model.given.ticks import NOWHERE
from fair_assign_plugin.search.kernel.edits import (
    can_serve,
    close_trip,
    fits,
    insert,
    open_trip,
    remove,
    to_pool,
)
from fair_assign_plugin.search.kernel.geometry import distance, end_of, is_at_hand, is_request
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.random_numbers import below, uniform
from fair_assign_plugin.search.kernel.selection import pick_driver, pick_trip
from fair_assign_plugin.search.kernel.state import MOST_CARRIED, State

IN_EXCHANGE = 0.5  # the chance that a trip is swapped, not given
TAIL_NEIGHBOURS = 12
# A swap of tails is not tried if it leaves more than this for string removal to mend.
MOST_DETOUR = 3  # temperatures
MOST_OVERLOAD = 4  # times the request's demand


@called
def hand_over(s: State, request: int) -> bool:
    """Give a request's whole trip to another driver, perhaps in exchange for one of theirs."""
    run, nodes = s.run, s.nodes
    given, taker = nodes[request].trip, pick_driver(s, 0.5)
    if taker == nodes[given].driver or not can_serve(s, taker, request):
        return False
    if s.days[taker].trips and uniform(run) < IN_EXCHANGE:
        taken = pick_trip(s, taker)
        if max(nodes[given].size, nodes[taken].size) > MOST_CARRIED:
            return False
    elif nodes[given].size > MOST_CARRIED:
        return False
    else:
        taken = open_trip(s, nodes[end_of(s, taker)].prev)
    _exchange(s, given, taken, False)
    return True


@called
def swap_tails(s: State, request: int, slack: float) -> bool:
    """Make a neighbour the request's next stop, by 2-opt within a trip or between two."""
    run, nodes = s.run, s.nodes
    neighbour = s.neighbours[request, below(run, min(s.neighbours.shape[1], TAIL_NEIGHBOURS))]
    here, there = nodes[request], nodes[neighbour]
    if neighbour == request or neighbour == here.next or not is_at_hand(s, neighbour):
        return False
    backwards = here.trip == there.trip or (not run.timed and uniform(run) < 0.5)
    cut = neighbour if backwards else there.prev
    loose = nodes[there.next if backwards else there.prev]
    detour = distance(s, here, there) - here.leg - nodes[cut].leg
    if is_request(s, here.next):
        detour += distance(s, nodes[here.next], loose)
    elif loose.place != NOWHERE:
        detour += distance(s, loose, nodes[here.next])
    if detour * s.days[here.driver].unit_cost > slack + MOST_DETOUR * run.temperature:
        return False
    if here.trip == there.trip:
        return _reverse(s, request, neighbour)
    if max(nodes[here.trip].size, nodes[there.trip].size) > MOST_CARRIED:
        return False
    ours, theirs = _load_behind(s, request), _load_behind(s, cut)
    if backwards:
        theirs = s.capacities[there.driver, 0] - nodes[there.trip].room - theirs
    overload = max(theirs - ours - nodes[here.trip].room, ours - theirs - nodes[there.trip].room)
    if overload > MOST_OVERLOAD * s.demands[request, 0]:
        return False
    _exchange(s, request, cut, backwards)
    return True


@called
def _exchange(s: State, ours: int, theirs: int, backwards: bool) -> None:
    """Swap the stops behind two nodes; `backwards`, those behind ours and those up to theirs."""
    our_head, their_head = s.nodes[ours].trip, s.nodes[theirs].trip
    num_ours = _remove_behind(s, 0, ours, our_head)
    if backwards:
        num_theirs = _remove_behind(s, 1, their_head, theirs)
        theirs = their_head
    else:
        num_theirs = _remove_behind(s, 1, theirs, their_head)
    _lay(s, 1, num_theirs, ours, backwards)
    _lay(s, 0, num_ours, theirs, backwards)
    for head in (our_head, their_head):
        if not s.nodes[head].size:
            close_trip(s, head)


@inlined
def _reverse(s: State, request: int, last: int) -> bool:
    stop = request
    for _ in range(MOST_CARRIED):
        stop = s.nodes[stop].next
        if stop == last:
            _lay(s, 0, _remove_behind(s, 0, request, last), request, True)
            return True
        if not is_request(s, stop):
            break
    return False


@inlined
def _load_behind(s: State, node: int) -> float:
    load, stop = 0.0, s.nodes[node].next
    while is_request(s, stop):
        load += s.demands[stop, 0]
        stop = s.nodes[stop].next
    return load


@called
def _remove_behind(s: State, side: int, node: int, last: int) -> int:
    """Lift the stops behind a node, up to `last` or the end of the trip. Returns how many."""
    count = 0
    while is_request(s, s.nodes[node].next):
        stop = s.nodes[node].next
        remove(s, stop)
        s.carried[side, count] = stop
        count += 1
        if stop == last:
            break
    return count


@called
def _lay(s: State, side: int, count: int, after: int, backwards: bool) -> None:
    head, driver = s.nodes[after].trip, s.nodes[after].driver
    for position in range(count):
        request = s.carried[side, count - 1 - position if backwards else position]
        if can_serve(s, driver, request) and fits(s, head, request):
            insert(s, request, after)
            after = request
        else:
            to_pool(s, request)
