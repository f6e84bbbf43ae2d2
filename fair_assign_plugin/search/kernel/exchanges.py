"""Exchanges of whole trips and of tails. What does not fit its new trip goes to the pool."""

from fair_assign_plugin.model.given.ticks import NOWHERE
from fair_assign_plugin.search.kernel.edits import (
    can_serve,
    close_if_empty,
    fits,
    insert,
    open_trip,
    remove,
    to_pool,
)
from fair_assign_plugin.search.kernel.geometry import distance, end_of, is_at_hand, is_stop
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.random_numbers import below, uniform
from fair_assign_plugin.search.kernel.segments import extend, prefix
from fair_assign_plugin.search.kernel.selection import pick_driver, pick_trip
from fair_assign_plugin.search.kernel.state import MOST_CARRIED, Record, State

IN_EXCHANGE = 0.5  # the chance that a trip is swapped, not given
TAIL_ONLY = 0.6  # the chance that what is given is only the tail of a trip
TAIL_NEIGHBOURS = 12
# A swap of tails is not tried if it leaves more than this for string removal to mend.
MOST_DETOUR = 3  # temperatures
MOST_OVERLOAD = 4  # times the stop's demand


@called
def hand_over(s: State, stop: int) -> bool:
    """Give a stop's trip, or the rest of it, to another driver, perhaps in exchange for a trip."""
    run, nodes = s.run, s.nodes
    given, giver, taker = nodes[stop].trip, nodes[stop].driver, pick_driver(s, 0.5)
    if taker == giver or not can_serve(s, taker, stop):
        return False
    if s.days[taker].trips and uniform(run) < IN_EXCHANGE:
        taken = pick_trip(s, taker)
        # A swap of like days would only let a penalised one shed its weight.
        is_idle_swap = run.drivers_alike and s.days[taker].trips + s.days[giver].trips == 2
        if is_idle_swap or max(nodes[given].size, nodes[taken].size) > MOST_CARRIED:
            return False
    elif nodes[given].size > MOST_CARRIED:
        return False
    else:
        taken = open_trip(s, nodes[end_of(s, taker)].prev)
        if (run.has_windows or s.measures_days) and uniform(run) < TAIL_ONLY:
            given = nodes[stop].prev
    _exchange(s, given, taken, False)
    return True


@called
def swap_tails(s: State, stop: int, slack: float) -> bool:
    """Make a neighbour the stop's next stop, by 2-opt within a trip or between two."""
    run, nodes = s.run, s.nodes
    neighbour = s.neighbours[stop, below(run, min(s.neighbours.shape[1], TAIL_NEIGHBOURS))]
    here, there = nodes[stop], nodes[neighbour]
    day = s.days[here.driver]
    if neighbour == stop or neighbour == here.next or not is_at_hand(s, neighbour):
        return False
    backwards = here.trip == there.trip or (not run.has_windows and uniform(run) < 0.5)
    cut = neighbour if backwards else there.prev
    loose = nodes[there.next if backwards else there.prev]
    detour = distance(s, day, here, there) - here.leg - nodes[cut].leg
    if is_stop(s, here.next):
        detour += distance(s, day, nodes[here.next], loose)
    elif loose.place != NOWHERE:
        detour += distance(s, day, loose, nodes[here.next])
    if detour * day.unit_cost > slack + MOST_DETOUR * run.temperature:
        return False
    if run.has_windows and _warp_of_link(s, day, stop, neighbour) > slack + run.temperature:
        return False
    if here.trip == there.trip:
        return _reverse(s, stop, neighbour)
    if max(nodes[here.trip].size, nodes[there.trip].size) > MOST_CARRIED:
        return False
    ours, theirs = _load_behind(s, stop), _load_behind(s, cut)
    if backwards:
        theirs = s.capacities[there.driver, 0] - nodes[there.trip].room - theirs
    overload = max(theirs - ours - nodes[here.trip].room, ours - theirs - nodes[there.trip].room)
    if overload > MOST_OVERLOAD * s.demands[stop, 0]:
        return False
    _exchange(s, stop, cut, backwards)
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
        close_if_empty(s, head)


@inlined
def _warp_of_link(s: State, day: Record, stop: int, neighbour: int) -> float:
    """The added penalty for reaching a neighbour late from a stop."""
    start = prefix(s, stop)
    late = extend(s, day, start, s.nodes[stop], neighbour)[1] - start[1]
    return float(day.violation_weight * late - (day.score - day.cost))


@inlined
def _reverse(s: State, stop: int, last: int) -> bool:
    node = stop
    for _ in range(MOST_CARRIED):
        node = s.nodes[node].next
        if node == last:
            _lay(s, 0, _remove_behind(s, 0, stop, last), stop, True)
            return True
        if not is_stop(s, node):
            break
    return False


@inlined
def _load_behind(s: State, node: int) -> float:
    load, stop = 0.0, s.nodes[node].next
    while is_stop(s, stop):
        load += s.demands[stop, 0]
        stop = s.nodes[stop].next
    return load


@called
def _remove_behind(s: State, side: int, node: int, last: int) -> int:
    """Lift the stops behind a node, up to `last` or the end of the trip. Returns how many."""
    count = 0
    while is_stop(s, s.nodes[node].next):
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
        stop = s.carried[side, count - 1 - position if backwards else position]
        if can_serve(s, driver, stop) and fits(s, head, stop):
            insert(s, stop, after)
            after = stop
        else:
            to_pool(s, stop)
