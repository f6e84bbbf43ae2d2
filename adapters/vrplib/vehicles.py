"""The vehicles of a file: what each may carry, where it starts and ends, and whom it may serve."""

import math

import numpy as np

from fair_assign_plugin.adapters.vrplib.document import Document, Line, complaint, to_number
from fair_assign_plugin.adapters.vrplib.keywords import (
    ALLOWED_SECTION,
    RELOAD_SECTION,
    SHIPMENT_SECTION,
)
from fair_assign_plugin.adapters.vrplib.nodes import Nodes
from fair_assign_plugin.adapters.vrplib.tables import END_MARK, Ids, ordered_rows, read_table
from fair_assign_plugin.adapters.vrplib.variant import traits
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Driver
from fair_assign_plugin.model.given.rows import Rows, group
from fair_assign_plugin.model.numbers import counted

OPEN_END = 0


def read_drivers(document: Document, nodes: Nodes, vehicles: Ids) -> tuple[Driver, ...]:
    """A driver for each vehicle, with ids from 1."""
    starts = _starts(document, nodes, vehicles)
    ends = _ends(document, nodes, vehicles, starts)
    capacities = _capacities(document, nodes, vehicles)
    fixed_costs = _amounts(document, "VEHICLES_FIXED_COST", vehicles, 0)
    unit_costs = _amounts(document, "VEHICLES_UNIT_DISTANCE_COST", vehicles, 1)
    durations = _amounts(document, "VEHICLES_MAX_DURATION", vehicles, math.inf)
    distances = _amounts(document, "VEHICLES_MAX_DISTANCE", vehicles, math.inf)
    longest, furthest = _route_limits(document, nodes)
    drivers = []
    for vehicle, (start, end) in enumerate(zip(starts, ends, strict=True)):
        earliest, latest = nodes.depots[start][0], math.inf if end is None else nodes.depots[end][1]
        if latest < earliest:
            cause = f"{vehicles.name(vehicle)} ends at a depot that closes before its start opens"
            raise document.error("TIME_WINDOW_SECTION", cause)
        drivers.append(
            Driver(
                id=vehicle + 1,
                start=start,
                end=end,
                capacity=capacities[vehicle],
                fixed_cost=fixed_costs[vehicle],
                unit_cost=unit_costs[vehicle],
                earliest=earliest,
                latest=latest,
                max_duration=min(durations[vehicle], longest),
                max_distance=min(distances[vehicle], furthest),
            )
        )
    return tuple(drivers)


def read_allowed(document: Document, nodes: Nodes, vehicles: Ids) -> Rows | None:
    """Compatibility by driver and request, where the file states it."""
    if ALLOWED_SECTION not in document:
        return None
    rows = ordered_rows(document, ALLOWED_SECTION, vehicles)
    row_of, firsts = group(tuple(row.text.split(maxsplit=1)[1:]) for row in rows)
    if len(firsts) * nodes.ids.count > size_limits.MAX_TABLE_CELLS:
        cause = f"{ALLOWED_SECTION} is past the limit of {size_limits.MAX_TABLE_CELLS:,} cells"
        raise document.error(ALLOWED_SECTION, cause)
    table = np.zeros((len(firsts), nodes.ids.count), dtype=bool)
    for kind, vehicle in enumerate(firsts.tolist()):
        line, words = rows[vehicle].number, rows[vehicle].text.split()[1:]
        what = f"a client of {vehicles.name(vehicle)}"
        for word in words[:-1] if words[-1:] == [END_MARK] else words:
            table[kind, nodes.ids.position(document, line, word, what)] = True
    if table[:, list(nodes.depots)].any():
        document.warn(f"{ALLOWED_SECTION} lists a depot. It takes node ids, not request numbers.")
    return Rows.of(table[:, [request.location for request in nodes.requests]], row_of)


def read_reloads(document: Document, drivers: tuple[Driver, ...], vehicles: Ids) -> bool | None:
    """Whether the file asks for reloads. Every vehicle has them, at its own depot, or none has."""
    if RELOAD_SECTION not in document:
        return True if "MT" in traits(document) else None
    for driver, row in zip(drivers, ordered_rows(document, RELOAD_SECTION, vehicles), strict=True):
        depots = [to_number(word) - 1 for word in row.text.split()[1:] if word != END_MARK]
        if depots != [driver.start]:
            raise document.error(
                row.number,
                f"vehicle {driver.id} has other reload depots than the one where it starts, "
                "which fair-assign does not support",
            )
    return True


def _amounts(document: Document, name: str, vehicles: Ids, default: float) -> list[float]:
    """A number by vehicle, from the section, the specification or the default."""
    unlimited = default == math.inf
    if f"{name}_SECTION" in document:
        table = read_table(document, f"{name}_SECTION", vehicles, name, width=1)
        return [row[0] for row in table.amounts(unlimited=unlimited)]
    amount = document.amount(name, unlimited=unlimited) if name in document else default
    return [amount] * vehicles.count


def _capacities(document: Document, nodes: Nodes, vehicles: Ids) -> list[tuple[float, ...]]:
    dimensions = len(nodes.requests[0].demand)
    if "CAPACITY_SECTION" in document:
        table = read_table(document, "CAPACITY_SECTION", vehicles, "capacity", width=dimensions)
        return table.amounts(unlimited=True)
    return [common_capacity(document, dimensions)] * vehicles.count


def common_capacity(document: Document, dimensions: int) -> tuple[float, ...]:
    """What CAPACITY gives every vehicle. Without it, any load fits."""
    if "CAPACITY" not in document:
        return (math.inf,) * dimensions
    capacity = document.amounts("CAPACITY", unlimited=True)
    if len(capacity) != dimensions:
        raise document.error(
            "CAPACITY",
            f"CAPACITY has {counted(len(capacity), 'value')}, but each demand has {dimensions}",
        )
    return capacity


def _starts(document: Document, nodes: Nodes, vehicles: Ids) -> list[int]:
    if document.states("VEHICLES_DEPOT"):
        cells = _cells(document, "VEHICLES_DEPOT", vehicles)
        return [_depot(document, nodes, cell, "VEHICLES_DEPOT") for cell in cells]
    depots = list(nodes.depots)
    if len(depots) > 1:
        if document.states("VEHICLES_END_DEPOT"):
            cause = "the file says where vehicles end, but not where they start"
            raise document.error("DEPOT_SECTION", f"{cause}; add VEHICLES_DEPOT_SECTION")
        unused = len(depots) - vehicles.count
        document.warn(
            f"it has {len(depots)} depots and no VEHICLES_DEPOT_SECTION, so the drivers are "
            "dealt to the depots in turn"
            + (f", which leaves {counted(unused, 'depot')} without one." if unused > 0 else ".")
        )
    return [depots[vehicle % len(depots)] for vehicle in range(vehicles.count)]


def _ends(document: Document, nodes: Nodes, vehicles: Ids, starts: list[int]) -> list[int | None]:
    name = "VEHICLES_END_DEPOT"
    if not document.states(name):
        return [None] * vehicles.count if "O" in traits(document) else list(starts)
    return [
        None if to_number(cell.text) == OPEN_END else _depot(document, nodes, cell, name)
        for cell in _cells(document, name, vehicles)
    ]


def _cells(document: Document, name: str, vehicles: Ids) -> list[Line]:
    """Each vehicle's value as it is written, with its line."""
    if name in document:
        return [document.specifications[name]] * vehicles.count
    rows = read_table(document, f"{name}_SECTION", vehicles, name, width=1).rows
    return [Line(row.number, row.text.split()[1]) for row in rows]


def _depot(document: Document, nodes: Nodes, cell: Line, name: str) -> int:
    location = nodes.ids.position(document, cell.number, cell.text, name)
    if location not in nodes.depots:
        raise document.error(cell.number, complaint(name, cell.text, "a node of DEPOT_SECTION"))
    return location


def _route_limits(document: Document, nodes: Nodes) -> tuple[float, float]:
    """DISTANCE limits travel plus service, as a longest duration or as a greatest distance."""
    if "DISTANCE" not in document:
        return math.inf, math.inf
    limit = document.amount("DISTANCE", unlimited=True)
    if limit == 0:
        document.warn("DISTANCE is 0, which is taken to mean no limit.")
    if limit in (0, math.inf):
        return math.inf, math.inf
    timed = ("TIME_WINDOW_SECTION", "EDGE_DURATION_SECTION", "RELEASE_TIME_SECTION")
    clocks = [name for name in (*timed, SHIPMENT_SECTION) if name in document]
    if not clocks:
        return limit, math.inf
    if not any(r.service or (r.pickup and r.pickup.service) for r in nodes.requests):
        return math.inf, limit
    raise document.error(
        "DISTANCE",
        f"DISTANCE with service times and {clocks[0]} is not supported; "
        "write VEHICLES_MAX_DURATION or VEHICLES_MAX_DISTANCE instead",
    )
