"""Greedy insertion: each pooled request goes where it adds least to the score.

Places are sought beside the request's neighbours, and in the days of the shortlisted drivers.
"""

import math
from typing import TypeAlias

from fair_assign_plugin.search.kernel.bands import band_price
from fair_assign_plugin.search.kernel.edits import can_serve, fits, insert, is_moved, open_trip
from fair_assign_plugin.search.kernel.geometry import distance, end_of, is_at_hand, is_request
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.random_numbers import below, uniform
from fair_assign_plugin.search.kernel.state import Record, State
from fair_assign_plugin.search.kernel.violations import (
    penalised_excess,
    retime,
    time_warp_with,
    violation,
)

BLINK = 0.01  # the chance of overlooking a place in a trip
MOST_TRIPS = 8  # of a shortlisted driver that are tried
SHORT_TRIP = 10  # stops; of a longer one only the first and the last leg are tried
ENOUGH_NEIGHBOURS = 4  # whose trips have room
USUAL_RANKS, MOST_RANKS = 7, 32  # further neighbours are asked only while no place is known

# What a place adds to the score, the node that it lies behind, and whether it is a new trip.
Insertion: TypeAlias = tuple[float, int, bool]


@called
def recreate(s: State, slack: float, thorough: bool) -> bool:
    """Empty the pool. Gives up, with False, once the score must rise by more than `slack`.

    If `thorough`, a request with no good place beside a neighbour is offered to the whole drivers.
    """
    _sort_pool(s)
    for at in range(s.run.num_pooled):
        request = s.pool[at]
        s.run.pricing += 1
        best = _beside_neighbours(s, request)
        for listed in range(s.run.num_listed):
            best = _in_day(s, request, s.listed[listed], best)
        if best[0] == math.inf or (thorough and best[0] > 2 * s.nearness[request, -1]):
            best = _in_any_day(s, request, best)
        _, after, new_trip = best
        insert(s, request, open_trip(s, after) if new_trip else after)
        if s.run.added - s.run.owed > slack:
            return False
    return True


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
def _beside_neighbours(s: State, request: int) -> Insertion:
    best = (math.inf, int(request), False)
    usable = 0
    for rank in range(1, min(s.neighbours.shape[1], MOST_RANKS)):
        if usable >= ENOUGH_NEIGHBOURS or (rank > USUAL_RANKS and best[0] < math.inf):
            break
        neighbour = s.neighbours[request, rank]
        node = s.nodes[neighbour]
        if not is_at_hand(s, neighbour) or not fits(s, node.trip, request):
            continue
        usable += 1
        day = _priced_day(s, node.driver, request)
        for after, other_end in ((node.prev, node.prev), (neighbour, node.next)):
            # A leg to a nearer request has had its turn; any other needs at least this detour.
            least = (1 + is_request(s, other_end)) * s.nearness[request, rank] - s.nodes[after].leg
            if day.price + day.unit_cost * least < best[0]:
                best = _in_trip(s, request, after, day, best)
    return best


@called
def _in_any_day(s: State, request: int, best: Insertion) -> Insertion:
    for at in range(s.run.num_drivers):
        driver = s.drivers[at]
        best = _in_day(s, request, driver, best)
        # Even if prices overflow, the request must go somewhere.
        if best[1] == request and can_serve(s, driver, request):
            best = (math.inf, end_of(s, driver), True)
    return best


@inlined
def _in_day(s: State, request: int, driver: int, best: Insertion) -> Insertion:
    """Try the long legs of each trip, which may pass by from afar, and a trip of its own."""
    day, end = _priced_day(s, driver, request), end_of(s, driver)
    if day.price >= best[0]:
        return best
    head = s.nodes[end].following
    for _ in range(min(day.trips, MOST_TRIPS)):
        last = s.nodes[s.nodes[head].following].prev
        if fits(s, head, request):
            after = head
            while True:
                best = _in_trip(s, request, after, day, best)
                if after == last:
                    break
                after = s.nodes[after].next if s.nodes[head].size <= SHORT_TRIP else last
        if s.run.timed:
            best = _as_trip(s, request, s.nodes[head].prev, day, best)
        head = s.nodes[head].following
    return _as_trip(s, request, s.nodes[end].prev, day, best)


@inlined
def _priced_day(s: State, driver: int, request: int) -> Record:
    day = s.days[driver]
    if day.priced != s.run.pricing:
        day.priced, day.price = s.run.pricing, math.inf
        if can_serve(s, driver, request):
            day.price = band_price(s, driver, request)
            day.price += s.run.move_cost * is_moved(s, driver, request)
    return day


@inlined
def _in_trip(s: State, request: int, after: int, day: Record, best: Insertion) -> Insertion:
    before, stop = s.nodes[after], s.nodes[request]
    detour = distance(s, before, stop) + distance(s, stop, s.nodes[before.next]) - before.leg
    price = day.price + day.unit_cost * detour
    if price < best[0]:
        price += _violation_price(s, request, after, False, detour)
        if price < best[0] and uniform(s.run) >= BLINK:
            return price, after, False
    return best


@inlined
def _as_trip(s: State, request: int, after: int, day: Record, best: Insertion) -> Insertion:
    before, stop = s.nodes[after], s.nodes[request]
    detour = distance(s, day, stop) + distance(s, stop, s.nodes[before.next]) - before.leg
    detour += distance(s, before, day) if is_request(s, after) else 0.0
    price = day.price + day.unit_cost * detour + (0.0 if day.trips else day.fixed_cost)
    if price < best[0]:
        price += _violation_price(s, request, after, True, detour)
        if price < best[0]:
            return price, after, True
    return best


@inlined
def _violation_price(s: State, request: int, after: int, new_trip: bool, detour: float) -> float:
    run, driver = s.run, s.nodes[after].driver
    day, time_warp = s.days[driver], 0.0
    if run.timed:
        if day.stale:
            retime(s, driver)
        time_warp = time_warp_with(s, request, after, new_trip)
    now = violation(run, day, day.time_warp, day.distance, day.trips)
    spare = day.spare - s.demands[request, 0]
    then = violation(run, day, time_warp, day.distance + detour, day.trips + new_trip)
    return float(
        day.violation_weight
        * (penalised_excess(run, then, spare) - penalised_excess(run, now, day.spare))
    )
