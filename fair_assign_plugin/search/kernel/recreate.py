"""Greedy insertion: each pooled request goes where it adds least to the score.

Places are sought beside the request's neighbours, and in the days of the shortlisted drivers.
"""

import math

from fair_assign_plugin.search.kernel.edits import can_serve, fits, insert, open_trip, set_left_out
from fair_assign_plugin.search.kernel.geometry import distance, end_of, is_at_hand, is_stop
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.journal import omission_change
from fair_assign_plugin.search.kernel.pricing import (
    Insertion,
    is_as_priced,
    price_to_beat,
    priced_day,
    weigh,
)
from fair_assign_plugin.search.kernel.random_numbers import below
from fair_assign_plugin.search.kernel.segments import alone, extend, finish, prefix, reload
from fair_assign_plugin.search.kernel.shipment_insertion import shipment_in_trip
from fair_assign_plugin.search.kernel.state import Record, State

MOST_TRIPS = 8  # of a shortlisted driver that are tried
SHORT_TRIP = 10  # stops; of a longer one only the first and the last leg are tried, as a rule
ENOUGH_NEIGHBOURS = 4  # whose trips have room
USUAL_RANKS, MOST_RANKS = 7, 32  # further neighbours are asked only while no place is known
SMALL_FLEET = 12  # drivers, who are all asked before a request is left out
UNTIMED = (0.0, 0.0, 0.0, 0.0)


@called
def recreate(s: State, slack: float, thorough: bool) -> bool:
    """Empty the pool. Gives up, with False, once the score must rise by more than `slack`.

    If `thorough`, a request with no good place beside a neighbour is offered to every driver.
    """
    run = s.run
    _sort_pool(s)
    for at in range(run.num_pooled):
        request = int(s.pool[at])
        # A timetable is slow to work out, so at first only the winning place is tried out.
        run.tries_out = run.has_cargo
        while True:
            best = _best_place(s, request, thorough)
            if not s.rich or run.tries_out or is_as_priced(s, request, best[1]):
                break
            run.tries_out = True
        _place(s, request, best)
        if run.added - run.owed + omission_change(run) > slack:
            return False
    return True


@inlined
def _best_place(s: State, request: int, thorough: bool) -> Insertion:
    run = s.run
    run.pricing += 1
    # Until a place is known, the request stands for its own.
    best = (run.omission_cost * s.stops[request].prize, (request, False, request))
    best = _near_neighbours(s, request, best)
    for listed in range(run.num_listed):
        best = _in_day(s, request, s.listed[listed], best)
    if _needs_every_day(s, request, best, thorough):
        best = _in_any_day(s, request, best)
    return best


@inlined
def _sort_pool(s: State) -> None:
    """Shuffle, then sort by one of the keys."""
    order = below(s.run, len(s.sort_keys))
    for at in range(1, s.run.num_pooled):
        other = below(s.run, at + 1)
        s.pool[at], s.pool[other] = s.pool[other], s.pool[at]
    for at in range(1, s.run.num_pooled):
        request, hole = s.pool[at], at
        while hole and s.sort_keys[order, s.pool[hole - 1]] > s.sort_keys[order, request]:
            s.pool[hole] = s.pool[hole - 1]
            hole -= 1
        s.pool[hole] = request


@inlined
def _needs_every_day(s: State, request: int, best: Insertion, thorough: bool) -> bool:
    if best[1][0] != request:
        return thorough and best[0] > 2 * s.nearness[request, -1]
    return thorough or best[0] == math.inf or below(s.run, s.run.num_drivers) < SMALL_FLEET


@inlined
def _place(s: State, request: int, best: Insertion) -> None:
    after, new_trip, pickup_after = best[1]
    if after == request:
        set_left_out(s, request, True)
        return
    if new_trip:
        after = pickup_after = open_trip(s, after)
    insert(s, request, after)
    if s.rich and s.stops[request].partner != request:
        insert(s, s.stops[request].partner, pickup_after)


@inlined
def _near_neighbours(s: State, request: int, best: Insertion) -> Insertion:
    if s.rich and s.stops[request].partner != request:
        return _in_neighbours_days(s, request, best)
    usable = 0
    for rank in range(1, min(s.neighbours.shape[1], MOST_RANKS)):
        if usable >= ENOUGH_NEIGHBOURS or (rank > USUAL_RANKS and best[1][0] != request):
            break
        neighbour = s.neighbours[request, rank]
        node = s.nodes[neighbour]
        if not is_at_hand(s, neighbour) or not fits(s, node.trip, request):
            continue
        usable += 1
        day = priced_day(s, node.driver, request)
        for after, other_end in ((node.prev, node.prev), (neighbour, node.next)):
            # A leg to a nearer stop has had its turn; any other needs at least this detour.
            least = (1 + is_stop(s, other_end)) * s.nearness[request, rank] - s.nodes[after].leg
            least *= day.unit_cost * s.run.by_distance
            if day.price + least < price_to_beat(s, day, best):
                best = _in_trip(s, request, after, day, best)
    return best


@inlined
def _in_neighbours_days(s: State, request: int, best: Insertion) -> Insertion:
    """A shipment's two stops need not lie beside a neighbour, so whole days are searched."""
    tried = 0
    for rank in range(2, 2 * min(s.neighbours.shape[1], MOST_RANKS)):
        neighbour = s.neighbours[s.stops[request].partner if rank % 2 else request, rank // 2]
        if is_at_hand(s, neighbour) and tried < ENOUGH_NEIGHBOURS:
            driver = s.nodes[neighbour].driver
            tried += s.days[driver].priced != s.run.pricing
            best = _in_day(s, request, driver, best)
    return best


@called
def _in_any_day(s: State, request: int, best: Insertion) -> Insertion:
    for at in range(1 if s.run.pinned else s.run.num_drivers):
        driver = s.original_drivers[request] if s.run.pinned else s.drivers[at]
        best = _in_day(s, request, driver, best)
        # Even if prices overflow, a request that may not be left out must go somewhere.
        if best[0] == math.inf and can_serve(s, driver, request):
            best = (math.inf, (end_of(s, driver), True, end_of(s, driver)))
    return best


@called
def _in_day(s: State, request: int, driver: int, best: Insertion) -> Insertion:
    """Try the long legs of each trip, which may pass by from afar, and a trip of its own."""
    is_shipment = s.rich and s.stops[request].partner != request
    if is_shipment and s.days[driver].priced == s.run.pricing:
        return best
    day, end = priced_day(s, driver, request), end_of(s, driver)
    if day.price >= price_to_beat(s, day, best):
        return best
    every_leg = s.run.has_windows or (s.rich and s.run.has_cargo)
    if s.measures_days:
        every_leg = every_leg or (day.least == math.inf and day.reward > 0)
    head = s.nodes[end].following
    for _ in range(min(day.trips, MOST_TRIPS)):
        if s.rich and is_shipment:
            best = shipment_in_trip(s, request, head, day, best)
        elif fits(s, head, request):
            best = _along_trip(s, request, head, day, every_leg, best)
        if s.run.has_windows:
            best = _as_trip(s, request, s.nodes[head].prev, day, best)
        head = s.nodes[head].following
    return _as_trip(s, request, s.nodes[end].prev, day, best)


@inlined
def _along_trip(
    s: State, request: int, head: int, day: Record, every_leg: bool, best: Insertion
) -> Insertion:
    after, last = head, s.nodes[s.nodes[head].following].prev
    every_leg = every_leg or s.nodes[head].size <= SHORT_TRIP
    _, _, opens, closes = alone(s, request)
    while True:
        behind = s.nodes[after].next
        # A leg that must be over before the window opens is passed by, as are those after it.
        if not s.run.has_windows or alone(s, behind)[3] >= opens:
            best = _in_trip(s, request, after, day, best)
        if after == last or (s.run.has_windows and alone(s, behind)[2] > closes):
            return best
        after = behind if every_leg else last


@inlined
def _in_trip(s: State, request: int, after: int, day: Record, best: Insertion) -> Insertion:
    before, stop = s.nodes[after], s.nodes[request]
    detour = distance(s, day, before, stop) + distance(s, day, stop, s.nodes[before.next])
    detour -= before.leg
    if day.price + day.unit_cost * detour >= price_to_beat(s, day, best):
        return best
    whole = UNTIMED
    if s.run.timed:
        whole = finish(s, day, extend(s, day, prefix(s, after), before, request), stop, before.next)
    return weigh(s, request, (after, False, after), detour, whole, best)


@called
def _as_trip(s: State, request: int, after: int, day: Record, best: Insertion) -> Insertion:
    before, stop = s.nodes[after], s.nodes[request]
    first = int(s.stops[request].partner) if s.rich else request
    detour = distance(s, day, day, s.nodes[first]) + distance(s, day, stop, s.nodes[before.next])
    detour += (distance(s, day, before, day) if is_stop(s, after) else 0.0) - before.leg
    if s.rich and first != request:
        detour += distance(s, day, s.nodes[first], stop)
    if day.price + day.unit_cost * detour >= price_to_beat(s, day, best):
        return best
    whole = UNTIMED
    if s.run.timed:
        whole = prefix(s, after)
        if is_stop(s, after):
            whole = reload(s, day, whole, before)
        whole = extend(s, day, whole, day, first)
        if s.rich and first != request:
            whole = extend(s, day, whole, s.nodes[first], request)
        whole = finish(s, day, whole, stop, before.next)
    return weigh(s, request, (after, True, after), detour, whole, best)
