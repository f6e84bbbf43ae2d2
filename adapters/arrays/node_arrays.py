"""The requests, from arrays by node."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.adapters.arrays import columns
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Id, Request, Stop, Window
from fair_assign_plugin.model.numbers import Floats, show

_ALWAYS = ((0, math.inf),)


class Served:
    """The nodes to serve: `own` has one by request, `pickups` the origin of each shipment."""

    def __init__(self, requests: Any, shipments: Any, depots: set[int | None], size: int) -> None:
        self.size, self.pickups = size, _pickups(shipments, size)
        if requests is None:
            others = depots | {*self.pickups.values()}
            self.own = [node for node in range(size) if node in self.pickups or node not in others]
        elif not isinstance(requests, Iterable):
            raise InputError(f"requests is {requests}; expected a list of the nodes to serve")
        else:
            origins = {*self.pickups.values()}
            named = columns.listed(columns.nodes(requests, "requests", size))
            self.own = [node for node in named if node not in origins]
            self.own += sorted(self.pickups.keys() - {*named})
        self.bare_depots = depots - {*self.own, *self.pickups.values()}

    def merged(self, table: np.ndarray, combine: np.ufunc) -> np.ndarray:
        """A table whose last axis is by node, by request. A shipment combines its two nodes."""
        merged = table[..., self.own]
        if shipments := [at for at, node in enumerate(self.own) if node in self.pickups]:
            origins = [self.pickups[self.own[at]] for at in shipments]
            merged[..., shipments] = combine(merged[..., shipments], table[..., origins])
        return merged

    def fixed(self, given: Any) -> dict[int, Id]:
        """By request, the driver it is fixed to."""
        if given is None:
            return {}
        if not isinstance(given, Mapping):
            raise InputError("fixed_drivers must map nodes to the ids of drivers")
        request_at = {node: at for at, node in enumerate(self.own)}
        request_at |= {origin: request_at[target] for target, origin in self.pickups.items()}
        fixed: dict[int, Id] = {}
        for node, name in given.items():
            if node not in request_at:
                raise InputError(f"fixed_drivers holds node {node}, which is not served")
            if fixed.setdefault(request_at[node], name) != name:
                raise InputError(f"fixed_drivers gives the shipment at node {node} two drivers")
        return fixed

    def requests(self, given: Mapping[str, Any], windows: list[Any]) -> tuple[Request, ...]:
        """`given` holds the columns by node, under the names of their arguments."""
        for what in ("demands", "collections", "service_times", "setup_times"):
            self._require_none_at_depots(given[what], what)
        by_node = {key: columns.spread(given[key], self.size, key, "node") for key in given}
        demands, collections = by_node["demands"], by_node["collections"]
        services, setups = by_node["service_times"], by_node["setup_times"]
        releases, priorities = by_node["release_times"], by_node["priorities"]

        def pickup(node: int) -> Stop:
            return Stop(
                id=node,
                location=node,
                service=services[node],
                setup=setups[node],
                windows=windows[node],
            )

        def request(node: int) -> Request:
            several = len(windows[node]) > 1
            earliest, latest = _ALWAYS[0] if several else windows[node][0]
            return Request(
                id=node,
                location=node,
                demand=demands[node],
                collection=collections[node],
                service=services[node],
                setup=setups[node],
                earliest=earliest,
                latest=latest,
                windows=windows[node] if several else (),
                release=releases[node],
                priority=priorities[node],
                pickup=pickup(self.pickups[node]) if node in self.pickups else None,
            )

        for node, origin in self.pickups.items():
            if isinstance(given["collections"], list) and any(
                collections[origin] + collections[node]
            ):
                raise InputError(f"collections must be 0 at nodes {origin} and {node}, a shipment")
            demands[node], collections[node] = _shipped(demands, origin, node), ()
            releases[node] = max(releases[origin], releases[node])
            priorities[node] = max(priorities[origin], priorities[node])
        return tuple(map(request, self.own))

    def _require_none_at_depots(self, given: Any, what: str) -> None:
        if isinstance(given, list):
            column = columns.spread(given, self.size, what, "node")
            for node in sorted(node for node in self.bare_depots if node is not None):
                if np.any(column[node]):
                    raise InputError(f"{what}[{node}] must be 0, since node {node} is a depot")


def loads(
    demands: ArrayLike | None,
    collections: ArrayLike | None,
    capacities: ArrayLike | None,
    size: int,
) -> tuple[Any, Any, Any]:
    """Columns of demands, collections and capacities, each entry with a number per dimension."""
    if demands is None and collections is None:
        if capacities is not None:
            raise InputError("capacities need demands; demands=1 limits the stops of a trip")
        return (), (), ()
    tables = {
        what: _load_table(given, what, size)
        for what, given in (("demands", demands), ("collections", collections))
        if given is not None
    }
    first, *others = tables.values()
    dimensions = first.shape[-1]
    if others and others[0].shape[-1] != dimensions:
        raise InputError(f"collections must have {dimensions} numbers by node, as demands has")
    rooms = columns.numbers(math.inf if capacities is None else capacities, "capacities")
    leading: Any = collections if demands is None else demands
    if np.ndim(leading) < 2 and rooms.ndim < 2:
        rooms = rooms[..., None]
    rooms = rooms if rooms.ndim else np.full(dimensions, rooms)
    if rooms.ndim > 2 or rooms.shape[-1] != dimensions:
        raise InputError(
            f"capacities has shape {rooms.shape}; expected rows of {dimensions}, as in demands"
        )
    delivered = columns.rows(tables.get("demands", np.zeros(dimensions)))
    collected = columns.rows(tables["collections"]) if "collections" in tables else ()
    return delivered, collected, columns.rows(rooms)


def windows_from(given: Any, size: int) -> list[tuple[Window, ...]]:
    """By node, one or more windows."""
    if given is None:
        return [_ALWAYS] * size
    if columns.is_array(given) and any(
        columns.is_array(entry) and len(entry) and columns.is_array(entry[0]) for entry in given
    ):
        entries = [tuple(columns.listed(columns.pairs(entry, "time_windows"))) for entry in given]
        return columns.spread(entries, size, "time_windows", "node")
    pairs = columns.spread(columns.pairs(given, "time_windows"), size, "time_windows", "node")
    return [(pair,) for pair in pairs]


def depot_hours(
    windows: list[tuple[Window, ...]], served: Served, by_driver: Mapping[str, list[Any]]
) -> list[Window]:
    """A shift by driver: from when the start opens until the end closes."""

    def hours(node: int | None) -> Window:
        own = _ALWAYS if node is None else windows[node]
        if len(own) > 1:
            raise InputError(f"time_windows gives depot {node} several windows; pass shifts=")
        return own[0]

    shifts = []
    for start, depot, end in zip(
        *(by_driver[key] for key in ("starts", "depot", "ends")), strict=True
    ):
        shift = hours(start)[0], hours(end)[1]
        if depot is not None and (hours(depot)[0] > shift[0] or hours(depot)[1] < shift[1]):
            raise InputError(
                f"time_windows gives depot {depot} shorter hours than its drivers' homes; pass "
                "shifts=, and release_times= for when it opens"
            )
        shifts.append(shift)
    # Some scripts give the depot a window for departures only, which would leave little to serve.
    closing = max((end for _, end in shifts), default=math.inf)
    if 2 * sum(min(windows[node])[0] > closing for node in served.own) > len(served.own):
        raise InputError(
            f"time_windows closes the depot at {show(closing)}, before most requests open; "
            "a depot's window spans the whole day, so widen it or pass shifts="
        )
    return shifts


def _pickups(shipments: Any, size: int) -> dict[int, int]:
    """By the node of a delivery, that of its pickup."""
    if shipments is None:
        return {}
    pairs = list(shipments) if isinstance(shipments, Iterable) else [shipments]
    if not all(columns.is_array(pair) and len(pair) == 2 for pair in pairs):
        raise InputError("shipments must be a list of (pickup, delivery) pairs of nodes")
    ends = columns.nodes([node for pair in pairs for node in pair], "shipments", size)
    if len(set(ends)) < len(ends):
        raise InputError(
            f"shipments holds node {np.bincount(ends).argmax()} twice; "
            "give each pickup and each delivery a node of its own, at the same place"
        )
    return dict(zip(ends[1::2], ends[::2], strict=True))


def _shipped(demands: list[tuple[float, ...]], origin: int, target: int) -> tuple[float, ...]:
    """The load stands at either node or both, and may be negative at the delivery."""
    picked, dropped = demands[origin], tuple(map(abs, demands[target]))
    if any(picked) and any(dropped) and picked != dropped:
        raise InputError(
            f"demands differs at nodes {origin} and {target}, which are one shipment; "
            "give the delivery 0, or minus the pickup's"
        )
    return picked if any(picked) else dropped


def _load_table(given: ArrayLike, what: str, size: int) -> Floats:
    table = columns.numbers(given, what)
    if table.ndim < 2:
        return table[..., None]
    if table.ndim > 2 or len(table) != size:
        raise InputError(f"{what} has shape {table.shape}; expected a row for each of {size} nodes")
    return table
