"""What one place for a request adds to the score, and whether it beats the best so far."""

import math
from typing import TypeAlias

from fair_assign_plugin.search.kernel.bands import band_price
from fair_assign_plugin.search.kernel.day_measures import greatest_reward, growth_price
from fair_assign_plugin.search.kernel.edits import can_serve, is_moved
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.random_numbers import uniform
from fair_assign_plugin.search.kernel.segments import Segment, excess_time
from fair_assign_plugin.search.kernel.state import Record, State
from fair_assign_plugin.search.kernel.timetable import NO_REQUEST, drive
from fair_assign_plugin.search.kernel.trip_loads import misfit
from fair_assign_plugin.search.kernel.violations import penalised_excess, retime, violation

BLINK = 0.01  # the chance of overlooking a place in a trip

# The node that a request lies behind, whether that is in a new trip, and the node that its pickup
# lies behind. If the two nodes are the same, the pickup comes just before the delivery.
Place: TypeAlias = tuple[int, bool, int]
Insertion: TypeAlias = tuple[float, Place]


@inlined
def priced_day(s: State, driver: int, request: int) -> Record:
    """The day, with what the request adds to its score wherever it goes."""
    day = s.days[driver]
    if day.priced != s.run.pricing:
        day.priced, day.price = s.run.pricing, math.inf
        if can_serve(s, driver, request):
            day.price = s.run.move_cost * is_moved(s, driver, request)
            if s.measures_days:
                if day.stale:
                    retime(s, driver)
                day.least, day.reward = math.inf, greatest_reward(s, driver)
            else:
                day.price += band_price(s, driver, request)
            if s.rich:
                day.price += day.service_cost * s.stops[request].service
    return day


@inlined
def price_to_beat(s: State, day: Record, best: Insertion) -> float:
    """Under a day profit, only a day's cheapest place counts. A dearer one would be padding."""
    if s.measures_days:
        return float(min(day.least, best[0] + day.reward))
    return best[0]


@inlined
def weigh(
    s: State, request: int, place: Place, detour: float, whole: Segment, best: Insertion
) -> Insertion:
    """The better of `best` and a place. In a timed run, `whole` is the day with the request."""
    run, driver = s.run, s.nodes[place[0]].driver
    day, warp, longer = s.days[driver], 0.0, 0.0
    if run.timed:
        if day.stale:
            retime(s, driver)
        warp, longer = excess_time(day, whole), whole[0] - day.duration
    cost = day.price + day.unit_cost * detour + day.time_cost * longer
    cost += 0.0 if day.trips else day.fixed_cost
    if s.rich and run.has_timetable:
        warp = max(whole[1], day.time_warp) if detour >= 0 else whole[1]
    price = cost + _violation_price(s, day, request, place[1], detour, warp)
    if price >= price_to_beat(s, day, best) or (not place[1] and uniform(run) < BLINK):
        return best
    if s.rich and run.tries_out:
        is_possible, warp = _try_out(s, request, place, warp)
        price = cost + _violation_price(s, day, request, place[1], detour, warp)
        if not is_possible or price >= price_to_beat(s, day, best):
            return best
    if s.measures_days:
        day.least = price
        growth = longer if run.counts_hours else detour + (0.0 if day.trips else day.approach)
        price += growth_price(s, driver, request, growth)
        if price >= best[0] and s.nodes[best[1][0]].driver != driver:
            return best
    return price, place


@inlined
def is_as_priced(s: State, request: int, place: Place) -> bool:
    """Whether a place that segments chose adds no time warp by the timetable either."""
    if not s.run.has_timetable or place[0] == request:
        return True
    driver = s.nodes[place[0]].driver
    if s.days[driver].stale:
        retime(s, driver)
    return bool(_try_out(s, request, place, 0.0)[1] <= s.days[driver].time_warp)


@inlined
def _violation_price(
    s: State, day: Record, request: int, new_trip: bool, detour: float, warp: float
) -> float:
    run, stops = s.run, day.stops + 1
    if s.rich:
        stops += s.stops[request].partner != request
    now = violation(s, day, day.time_warp, day.distance, day.trips, day.stops)
    then = violation(s, day, warp, day.distance + detour, day.trips + new_trip, stops)
    spare = day.spare - s.demands[request, 0]
    more = penalised_excess(run, then, spare) - penalised_excess(run, now, day.spare)
    return float(day.violation_weight * more)


@called
def _try_out(s: State, request: int, place: Place, warp: float) -> tuple[bool, float]:
    """Link a request in for a moment. Whether its trip can carry it, and the day's time warp."""
    nodes, (after, new_trip, pickup_after) = s.nodes, place
    driver, head, pickup = nodes[after].driver, int(nodes[after].trip), s.stops[request].partner
    behind, behind_pickup = nodes[after].next, nodes[pickup_after].next
    free, next_free = s.run.free_head, nodes[s.run.free_head].next
    old_links = nodes[request].next, nodes[pickup].next
    nodes[after].next, nodes[request].next = request, behind
    if pickup != request:
        nodes[pickup].next, nodes[pickup_after].next = nodes[pickup_after].next, pickup
    if new_trip:
        day, head = s.days[driver], free
        nodes[head].x, nodes[head].y, nodes[head].place = day.x, day.y, day.place
        nodes[head].next, nodes[after].next = nodes[after].next, head
    is_possible = new_trip or not s.run.has_cargo or misfit(s, head, driver) == head
    if is_possible and s.run.has_timetable:
        warp = drive(s, driver, NO_REQUEST, False)[0]
    nodes[after].next, nodes[pickup_after].next, nodes[free].next = behind, behind_pickup, next_free
    nodes[request].next, nodes[pickup].next = old_links
    return is_possible, warp
