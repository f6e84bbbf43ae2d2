"""Fairness as a band on each driver alone, one per view. `search.levels` sets the bands."""

from fair_assign_plugin.search.kernel.geometry import end_of, is_request
from fair_assign_plugin.search.kernel.jit import inlined
from fair_assign_plugin.search.kernel.state import Record, State
from fair_assign_plugin.search.kernel.violations import stepped


@inlined
def count_in(s: State, driver: int, request: int) -> None:
    for view in range(s.tallies.shape[1]):
        tally = s.tallies[driver, view]
        if s.feasible[request, tally.feasible_row]:
            value = s.values[request, tally.row]
            tally.count += 1
            tally.total += value
            tally.largest = max(tally.largest, value)


@inlined
def count_out(s: State, driver: int, request: int) -> None:
    """Call this once the request has left the driver's ring."""
    for view in range(s.tallies.shape[1]):
        tally = s.tallies[driver, view]
        if s.feasible[request, tally.feasible_row]:
            value = s.values[request, tally.row]
            tally.count -= 1
            tally.total -= value
            if value == tally.largest:
                tally.largest = _largest_left(s, driver, tally)


@inlined
def band_price(s: State, driver: int, request: int) -> float:
    """How the driver's weighted distance from the bands changes with one more request."""
    under, over, step = 0.0, 0.0, s.run.band_step
    for view in range(s.tallies.shape[1]):
        tally = s.tallies[driver, view]
        if s.feasible[request, tally.feasible_row]:
            value = s.values[request, tally.row]
            short = tally.lower - tally.total
            under += stepped(short - value, step) - stepped(short, step)
            rest = tally.total + value - max(tally.largest, value)
            over += stepped(rest - tally.upper, step) - stepped(_over(tally), step)
    return float(s.days[driver].under_weight * under + s.days[driver].over_weight * over)


@inlined
def outside_bands(s: State, driver: int) -> tuple[float, float]:
    """How far the driver is under, and over."""
    under, over = 0.0, 0.0
    for view in range(s.tallies.shape[1]):
        under += stepped(_under(s.tallies[driver, view]), s.run.band_step)
        over += stepped(_over(s.tallies[driver, view]), s.run.band_step)
    return under, over


@inlined
def _under(tally: Record) -> float:
    return float(tally.lower - tally.total)


@inlined
def _over(tally: Record) -> float:
    return float(tally.total - tally.largest - tally.upper) if tally.count else 0.0


@inlined
def _largest_left(s: State, driver: int, tally: Record) -> float:
    end = end_of(s, driver)
    largest, node = 0.0, s.nodes[end].next
    while node != end and largest < tally.largest:
        if is_request(s, node) and s.feasible[node, tally.feasible_row]:
            largest = max(largest, s.values[node, tally.row])
        node = s.nodes[node].next
    return largest
