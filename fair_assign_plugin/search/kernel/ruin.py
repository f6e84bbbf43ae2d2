"""String removal, after Christiaens and Vanden Berghe (2020): cut into a few adjacent trips."""

from fair_assign_plugin.search.kernel.edits import (
    close_if_empty,
    is_left_out,
    remove,
    set_left_out,
    to_pool,
)
from fair_assign_plugin.search.kernel.geometry import end_of, is_at_hand, is_stop
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.random_numbers import below, uniform
from fair_assign_plugin.search.kernel.selection import pick_stop, pick_trip
from fair_assign_plugin.search.kernel.state import State
from fair_assign_plugin.search.kernel.trip_loads import misfit, request_of

MEAN_REMOVED = 7.5  # stops, before the chances below
NOT_ALONE = 0.4  # that a lone string gets a second
SIBLING = 0.3  # that another trip of the same driver is cut into as well
SPLIT = 0.5  # that a string spares a gap in its middle
GAP_ENDS = 0.02  # after each spared stop
MOST_RECALLED = 4  # of the requests nearby that are left out


@called
def remove_strings(s: State, seed: int) -> None:
    run = s.run
    strings = 1 + below(run, 4 * MEAN_REMOVED / (1 + run.string_length) - 1)
    if strings == 1 and uniform(run) < NOT_ALONE:
        strings = 2
    recalls = MOST_RECALLED if run.omitted else 0
    for rank in range(s.neighbours.shape[1]):
        request = s.neighbours[seed, rank]
        if recalls and s.is_seed[request] and is_left_out(s, request_of(s, request)):
            set_left_out(s, request_of(s, request), False)
            to_pool(s, request)
            recalls -= 1
        if not is_at_hand(s, request) or _is_ruined(s, s.nodes[request].trip):
            continue
        driver = s.nodes[request].driver
        _remove_string(s, request)
        strings -= 1
        # A driver's trips share one band, so room made in one can be used in another.
        if s.days[driver].trips > 1 and uniform(run) < SIBLING:
            sibling = pick_trip(s, driver)
            if not _is_ruined(s, sibling):
                _remove_string(s, pick_stop(s, sibling))
        if not strings:
            return


@called
def remove_partners(s: State) -> None:
    """Take out what is left of the pooled shipments."""
    for at in range(2 * s.run.num_pooled):
        request = s.pool[at // 2]
        stop = s.stops[request].partner if at % 2 else request
        if s.nodes[stop].driver < len(s.days):
            remove(s, stop)
            close_if_empty(s, s.nodes[stop].trip)


@called
def remove_misfits(s: State) -> None:
    """After an exchange, pool whatever overloads a trip or is out of order in it."""
    remove_partners(s)
    for at in range(s.run.num_touched):
        driver = s.touched[at]
        head = s.nodes[end_of(s, driver)].following
        while head != end_of(s, driver):
            stop = misfit(s, head, driver)
            if stop == head:
                head = s.nodes[head].following
            else:
                to_pool(s, stop)
                remove_partners(s)
                head = s.nodes[end_of(s, driver)].following


@inlined
def _is_ruined(s: State, head: int) -> bool:
    return bool(s.nodes[head].ruined == s.run.iteration)


@called
def _remove_string(s: State, request: int) -> None:
    """Pool consecutive stops around a request, perhaps sparing some in the middle."""
    run, trip = s.run, s.nodes[request].trip
    size = s.nodes[trip].size
    length = min(1 + below(run, min(size, run.string_length)), size)
    spared = 0
    if 1 < length < size and uniform(run) < SPLIT:
        spared = 1
        while length + spared < size and uniform(run) > GAP_ENDS:
            spared += 1
    gap = 1 + below(run, length - 1)
    stop = _first_of_window(s, request, length + spared)
    for position in range(length + spared):
        behind = s.nodes[stop].next
        if not gap <= position < gap + spared:
            remove(s, stop)
            to_pool(s, stop)
        stop = behind
    s.nodes[trip].ruined = run.iteration
    close_if_empty(s, trip)


@inlined
def _first_of_window(s: State, request: int, width: int) -> int:
    """The first of `width` consecutive stops, at random among those that hold the request."""
    first = last = request
    ahead = below(s.run, width)
    while ahead and is_stop(s, s.nodes[last].next):
        last = s.nodes[last].next
        ahead, width = ahead - 1, width - 1
    while width > 1 and is_stop(s, s.nodes[first].prev):
        first = s.nodes[first].prev
        width -= 1
    return first
