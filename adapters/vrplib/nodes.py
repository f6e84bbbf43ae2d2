"""The nodes of a file: which are depots, and what the others request."""

import math
from dataclasses import dataclass

import numpy as np

from fair_assign_plugin.adapters.vrplib.document import Document
from fair_assign_plugin.adapters.vrplib.keywords import NODE_SECTIONS
from fair_assign_plugin.adapters.vrplib.tables import END_MARK, Ids, data_rows, read_table
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Request

Window = tuple[float, ...]


@dataclass(frozen=True)
class Nodes:
    """`depots` maps each depot's location to its opening hours, in the order of the file."""

    ids: Ids
    depots: dict[int, Window]
    requests: tuple[Request, ...]


def node_ids(document: Document) -> Ids:
    """As many nodes as DIMENSION says, or else as the longest section has rows."""
    if "DIMENSION" in document:
        count = document.count("DIMENSION", size_limits.MAX_LOCATIONS)
    else:
        listed = (len(data_rows(document, name)) for name in NODE_SECTIONS if name in document)
        if not (count := max(listed, default=0)):
            raise document.error(None, "it has no DIMENSION and no nodes; expected an instance")
    return Ids("node", count, "DIMENSION", document.first_node)


def read_nodes(document: Document, ids: Ids) -> Nodes:
    """Every node that is not a depot is a request, whose id is its location."""
    depots = _depots(document, ids)
    if (count := ids.count - len(depots)) > size_limits.MAX_REQUESTS:
        cause = f"{count:,} requests is past the limit of {size_limits.MAX_REQUESTS:,}"
        raise document.error("DIMENSION", cause)
    demands = _column(document, "DEMAND_SECTION", ids, "demand", depots, width=None)
    services = _column(document, "SERVICE_TIME_SECTION", ids, "service time", depots)
    prizes = _column(document, "PRIZE_SECTION", ids, "prize", [])
    windows = _windows(document, ids)
    service = document.amount("SERVICE_TIME") if "SERVICE_TIME" in document else 0
    requests = tuple(
        Request(
            id=location,
            location=location,
            demand=demands[location] if demands else (),
            value=prizes[location][0] if prizes else None,
            service=services[location][0] if services else service,
            earliest=windows[location][0],
            latest=windows[location][1],
        )
        for location in sorted(set(range(ids.count)).difference(depots))
    )
    if not requests:
        raise document.error("DIMENSION", "it has no requests, since every node is a depot")
    return Nodes(ids, {depot: windows[depot] for depot in depots}, requests)


def _depots(document: Document, ids: Ids) -> list[int]:
    if "DEPOT_SECTION" not in document:
        return [0]
    rows = document.sections["DEPOT_SECTION"].rows
    words = [(row.number, word) for row in rows for word in row.text.split()]
    if words and words[-1][1] == END_MARK:
        words.pop()
    if not words:
        raise document.error("DEPOT_SECTION", "DEPOT_SECTION is empty; expected a node id")
    depots: dict[int, None] = {}
    for line, word in words:
        depot = ids.position(document, line, word, "the depot")
        if depot in depots:
            raise document.error(line, f"DEPOT_SECTION lists {ids.name(depot)} twice")
        depots[depot] = None
    return list(depots)


def _column(
    document: Document, section: str, ids: Ids, what: str, zero_at: list[int], width: int | None = 1
) -> list[tuple[float, ...]] | None:
    if section not in document:
        return None
    table = read_table(document, section, ids, what, width=width)
    if table.values.shape[1] > size_limits.MAX_LOAD_DIMENSIONS:
        cause = f"{section} is past the limit of {size_limits.MAX_LOAD_DIMENSIONS} load dimensions"
        raise document.error(section, cause)
    amounts = table.amounts()
    at_depot = np.isin(np.arange(ids.count), zero_at)[:, None]
    table.refuse(at_depot & (table.values > 0), f"0, as a {what} at a depot is not supported")
    return amounts


def _windows(document: Document, ids: Ids) -> list[Window]:
    if "TIME_WINDOW_SECTION" not in document:
        return [(0, math.inf)] * ids.count
    table = read_table(document, "TIME_WINDOW_SECTION", ids, "the time window", width=2)
    windows = table.amounts(unlimited=True)
    table.refuse(np.isinf(table.values[:, :1]), "a finite opening time")
    table.refuse(table.values < table.values[:, :1], "it to close no earlier than it opens")
    return windows
