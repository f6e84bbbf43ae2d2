"""The places in one trip for a shipment: a leg for its pickup, and a later one for its delivery."""

from fair_assign_plugin.search.kernel.geometry import distance, is_stop
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.pricing import Insertion, price_to_beat, weigh
from fair_assign_plugin.search.kernel.segments import Segment, alone, extend, finish, prefix
from fair_assign_plugin.search.kernel.state import Record, State
from fair_assign_plugin.search.kernel.violations import retime


@called
def shipment_in_trip(s: State, request: int, head: int, day: Record, best: Insertion) -> Insertion:
    pickup = s.stops[request].partner
    if day.stale:
        retime(s, s.nodes[head].driver)
    after, room = head, s.nodes[head].room - s.load_changes[pickup, 0]
    _, _, opens, closes = alone(s, pickup)
    while True:
        behind = s.nodes[after].next
        if room >= 0 and (alone(s, behind)[3] >= opens or not is_stop(s, behind)):
            best = _with_pickup_after(s, request, after, room, day, best)
        if not is_stop(s, behind) or alone(s, behind)[2] > closes:
            return best
        after, room = behind, room - s.load_changes[behind, 0]


@inlined
def _with_pickup_after(
    s: State, request: int, pickup_after: int, room: float, day: Record, best: Insertion
) -> Insertion:
    nodes, pickup = s.nodes, s.stops[request].partner
    before, last, stop = nodes[pickup_after], nodes[pickup], nodes[request]
    leg = distance(s, day, last, nodes[before.next])
    first_detour = distance(s, day, before, last) + leg - before.leg
    price = day.price + day.unit_cost * first_detour
    if price >= price_to_beat(s, day, best):
        return best
    start, after = extend(s, day, prefix(s, pickup_after), before, pickup), pickup_after
    while price + _warp_price(day, start) < price_to_beat(s, day, best):
        behind = nodes[after].next
        detour = distance(s, day, last, stop) + distance(s, day, stop, nodes[behind]) - leg
        if price + day.unit_cost * detour < price_to_beat(s, day, best):
            whole = finish(s, day, extend(s, day, start, last, request), stop, behind)
            if price + _warp_price(day, whole) < price_to_beat(s, day, best):
                place = (after, False, pickup_after)
                best = weigh(s, request, place, first_detour + detour, whole, best)
        if not is_stop(s, behind) or alone(s, behind)[2] > alone(s, request)[3]:
            break
        room -= s.load_changes[behind, 0]
        if room < 0:
            break
        start = extend(s, day, start, last, behind)
        after, last, leg = int(behind), nodes[behind], nodes[behind].leg
    return best


@inlined
def _warp_price(day: Record, start: Segment) -> float:
    """The least that a day's penalty rises by, if it begins like this."""
    return float(day.violation_weight * max(start[1] - day.time_warp, 0.0))
