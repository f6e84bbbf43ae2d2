"""Shipments and collections: loads that rise within a trip, and stops that must keep an order."""

from fair_assign_plugin.search.kernel.geometry import is_stop
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.state import EARLY, LATE, State


@inlined
def request_of(s: State, stop: int) -> int:
    return int(s.stops[stop].request) if s.rich else int(stop)


@called
def misfit(s: State, head: int, driver: int) -> int:
    """A stop that overloads a trip or is out of order in it. The head itself if there is none."""
    for dimension in range(s.demands.shape[1]):
        load, peak, fullest = 0.0, 0.0, s.nodes[head].next
        room, stop = s.capacities[driver, dimension], s.nodes[head].next
        while is_stop(s, stop):
            room -= s.demands[stop, dimension]
            load += s.load_changes[stop, dimension]
            if load > peak:
                peak, fullest = load, stop
            stop = s.nodes[stop].next
        if peak > room:
            return int(fullest)
    return _out_of_order(s, head)


@inlined
def _out_of_order(s: State, head: int) -> int:
    s.run.stamp += 1
    collecting, on_board, node = False, 0, s.nodes[head].next
    while is_stop(s, node):
        stop = s.stops[node]
        s.stamps[node] = s.run.stamp
        if collecting and stop.turn & EARLY:
            return int(node)
        collecting = collecting or stop.turn & LATE > 0
        if node != stop.request:
            on_board += 1
        elif node != stop.partner:
            if s.stamps[stop.partner] != s.run.stamp:
                return int(node)
            on_board -= 1
        node = s.nodes[node].next
    node = s.nodes[head].next
    while on_board and s.stamps[s.stops[node].partner] == s.run.stamp:
        node = s.nodes[node].next
    return int(node) if on_board else head
