"""Hours and distance driven as profits: a day's measure, and what it is without one request."""

import math

from fair_assign_plugin.search.kernel.bands import outside_band
from fair_assign_plugin.search.kernel.geometry import distance, end_of, is_stop
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.segments import finish, prefix
from fair_assign_plugin.search.kernel.state import Record, State
from fair_assign_plugin.search.kernel.timetable import NO_REQUEST, drive
from fair_assign_plugin.search.kernel.violations import stepped

LIKELY = 0.6  # of the greatest saving by segments, from which a request is timed exactly


@inlined
def estimated_measure(s: State, day: Record) -> float:
    """Exact, unless the day has a timetable."""
    if s.run.counts_hours:
        return float(day.duration)
    return float((day.distance + day.approach) * (day.stops > 0))


@called
def tally_day(s: State, driver: int) -> None:
    """Set the day's measure, and for each view the most that one request's removal saves."""
    day, end = s.days[driver], end_of(s, driver)
    day.measure = day.hours if s.run.counts_hours else estimated_measure(s, day)
    if s.rich and s.run.blends_costs and not s.run.counts_hours:
        day.measure = drive(s, driver, NO_REQUEST, False)[2]
    for view in range(s.tallies.shape[1]):
        tally = s.tallies[driver, view]
        tally.total, tally.largest = day.measure, -math.inf if tally.count else 0.0
        likeliest, node = end, s.nodes[end].next
        while node != end:
            if is_stop(s, node) and s.feasible[node, tally.feasible_row]:
                saving = _saving(s, day, node)
                if saving > tally.largest:
                    tally.largest, likeliest = saving, node
            node = s.nodes[node].next
        if s.rich and tally.count and (s.run.has_cargo or s.run.has_timetable):
            _tally_by_driving(s, driver, tally, likeliest)


@inlined
def greatest_reward(s: State, driver: int) -> float:
    """The most that a longer day could save in penalties."""
    day, under = s.days[driver], 0.0
    for view in range(s.tallies.shape[1]):
        under += stepped(s.tallies[driver, view].lower - _measure_now(s, day), s.run.band_step)
    return float(day.under_weight * under)


@called
def growth_price(s: State, driver: int, request: int, growth: float) -> float:
    """How the weighted distance from the bands changes if a request adds so much to a day."""
    day, under, over = s.days[driver], 0.0, 0.0
    total = _measure_now(s, day)
    for view in range(s.tallies.shape[1]):
        tally = s.tallies[driver, view]
        counts = s.feasible[request, tally.feasible_row]
        largest = max(tally.largest, growth) if counts else tally.largest
        was = outside_band(s.run, tally, total, tally.largest, tally.count)
        then = outside_band(s.run, tally, total + growth, largest, tally.count + counts)
        under, over = under + then[0] - was[0], over + then[1] - was[1]
    return float(day.under_weight * under + day.over_weight * over)


@inlined
def _measure_now(s: State, day: Record) -> float:
    if s.rich and s.run.blends_costs and not s.run.counts_hours:
        return float(day.measure)
    return estimated_measure(s, day)


@inlined
def _saving(s: State, day: Record, stop: int) -> float:
    """By how much the day is shorter without a stop, and without its trip if that is all."""
    if day.stops == 1:
        return float(day.measure)
    before, behind = s.nodes[stop].prev, s.nodes[stop].next
    legs = s.nodes[before].leg + s.nodes[stop].leg
    if not is_stop(s, before) and behind == end_of(s, s.nodes[stop].driver):
        before = s.nodes[before].prev
        legs += s.nodes[before].leg
    if s.run.counts_hours:
        return float(day.duration - finish(s, day, prefix(s, before), s.nodes[before], behind)[0])
    return float(legs - distance(s, day, s.nodes[before], s.nodes[behind]))


@inlined
def _tally_by_driving(s: State, driver: int, tally: Record, likeliest: int) -> None:
    """Try the likeliest request, and other likely ones only while the day is over its band."""
    day, end = s.days[driver], end_of(s, driver)
    enough = -math.inf if s.run.has_cargo else min(tally.largest * LIKELY, tally.largest)
    tally.largest = tally.total - _measure_without(s, driver, s.stops[likeliest].request)
    node = s.nodes[end].next
    while node != end and tally.total - tally.largest > tally.upper:
        counts = node < len(s.values) and s.feasible[node, tally.feasible_row]
        if counts and node != likeliest and _saving(s, day, node) >= enough:
            tally.largest = max(tally.largest, tally.total - _measure_without(s, driver, node))
        node = s.nodes[node].next


@inlined
def _measure_without(s: State, driver: int, request: int) -> float:
    _, hours, length = drive(s, driver, request, s.run.counts_hours)
    return hours if s.run.counts_hours else length
