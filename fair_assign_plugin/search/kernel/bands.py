"""Fairness as a band on each driver alone, one per view. `search.levels` sets the bands."""

from fair_assign_plugin.search.kernel.geometry import end_of
from fair_assign_plugin.search.kernel.jit import inlined
from fair_assign_plugin.search.kernel.state import Record, State
from fair_assign_plugin.search.kernel.violations import stepped


@inlined
def count_in(s: State, driver: int, request: int) -> None:
    for view in range(s.tallies.shape[1]):
        tally = s.tallies[driver, view]
        counts = s.feasible[request, tally.feasible_row]
        tally.count += counts
        if not s.measures_days and (counts or s.run.strict):
            value = s.values[request, tally.row]
            tally.total += value
            tally.largest = max(tally.largest, value * counts)


@inlined
def count_out(s: State, driver: int, request: int) -> None:
    """Call this once the request has left the driver's ring."""
    for view in range(s.tallies.shape[1]):
        tally = s.tallies[driver, view]
        counts = s.feasible[request, tally.feasible_row]
        tally.count -= counts
        if not s.measures_days and (counts or s.run.strict):
            value = s.values[request, tally.row]
            tally.total -= value
            if counts and value == tally.largest:
                tally.largest = _largest_left(s, driver, tally)


@inlined
def band_price(s: State, driver: int, request: int) -> float:
    """How the driver's weighted distance from the bands changes with one more request's value."""
    under, over = 0.0, 0.0
    for view in range(s.tallies.shape[1]):
        tally = s.tallies[driver, view]
        counts = s.feasible[request, tally.feasible_row]
        if counts or s.run.strict:
            value = s.values[request, tally.row]
            largest = max(tally.largest, value * counts)
            was = outside_band(s.run, tally, tally.total, tally.largest, tally.count)
            then = outside_band(s.run, tally, tally.total + value, largest, tally.count + counts)
            under, over = under + then[0] - was[0], over + then[1] - was[1]
    return float(s.days[driver].under_weight * under + s.days[driver].over_weight * over)


@inlined
def outside_bands(s: State, driver: int) -> tuple[float, float]:
    """How far the driver is under, and over."""
    under, over = 0.0, 0.0
    for view in range(s.tallies.shape[1]):
        tally = s.tallies[driver, view]
        outside = outside_band(s.run, tally, tally.total, tally.largest, tally.count)
        under, over = under + outside[0], over + outside[1]
    return under, over


@inlined
def outside_band(
    run: Record, band: Record, total: float, largest: float, count: int
) -> tuple[float, float]:
    over = stepped(total - largest - band.upper, run.band_step) if count else 0.0
    return stepped(band.lower - total, run.band_step), over


@inlined
def _largest_left(s: State, driver: int, tally: Record) -> float:
    end = end_of(s, driver)
    largest, node = 0.0, s.nodes[end].next
    while node != end and largest < tally.largest:
        if node < len(s.values) and s.feasible[node, tally.feasible_row]:
            largest = max(largest, s.values[node, tally.row])
        node = s.nodes[node].next
    return largest
