"""The nodes of a file: which are depots, and what the others request."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fair_assign_plugin.adapters.vrplib.document import Document
from fair_assign_plugin.adapters.vrplib.keywords import NODE_SECTIONS, SHIPMENT_SECTION
from fair_assign_plugin.adapters.vrplib.shipment_pairs import read_shipments
from fair_assign_plugin.adapters.vrplib.tables import END_MARK, Ids, data_rows, read_table
from fair_assign_plugin.adapters.vrplib.variant import traits
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Request

Window = tuple[float, ...]
Loads = list[tuple[float, ...]]


@dataclass(frozen=True)
class Nodes:
    """`depots` maps each depot's location to its opening hours, in the order of the file."""

    ids: Ids
    depots: Mapping[int, Window]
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
    """Every node that is not a depot is a stop, whose id is its location."""
    depots = _depots(document, ids)
    if (count := ids.count - len(depots)) > size_limits.MAX_REQUESTS:
        cause = f"{count:,} requests is past the limit of {size_limits.MAX_REQUESTS:,}"
        raise document.error("DIMENSION", cause)
    if not count:
        raise document.error("DIMENSION", "it has no requests, since every node is a depot")
    if SHIPMENT_SECTION in document:
        return Nodes(ids, *read_shipments(document, ids, depots))
    demands = _column(document, "DEMAND_SECTION", ids, "demand", depots, width=None)
    demands, collections = _backhauls(document, ids, depots, demands)
    releases = _column(document, "RELEASE_TIME_SECTION", ids, "release time", depots)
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
            collection=collections[location] if collections else (),
            release=releases[location][0] if releases else 0,
        )
        for location in sorted(set(range(ids.count)).difference(depots))
    )
    return Nodes(ids, {depot: windows[depot] for depot in depots}, requests)


def deliveries_first(document: Document, nodes: Nodes) -> bool:
    """Collections are backhauls, unless TYPE says otherwise or a stop both takes and gives."""
    stated = traits(document)
    if "BACKHAUL_SECTION" not in document or stated & {"B", "SPD", "MPD"}:
        return "B" in stated
    apart = not any(any(request.demand) and any(request.collection) for request in nodes.requests)
    document.warn(
        "TYPE does not say when BACKHAUL_SECTION is collected, so "
        + ("a trip's deliveries come first" if apart else "stops come in any order")
        + ". TYPE VRPB puts deliveries first, and VRPSPD allows any order."
    )
    return apart


def _depots(document: Document, ids: Ids) -> list[int]:
    if "DEPOT_SECTION" not in document:
        return [0]
    if not (depots := _listed(document, "DEPOT_SECTION", ids, "the depot")):
        raise document.error("DEPOT_SECTION", "DEPOT_SECTION is empty; expected a node id")
    return depots


def _listed(document: Document, section: str, ids: Ids, what: str) -> list[int]:
    """The nodes of a section that is a list of ids."""
    rows = document.sections[section].rows
    words = [(row.number, word) for row in rows for word in row.text.split()]
    if words and words[-1][1] == END_MARK:
        words.pop()
    nodes: dict[int, None] = {}
    for line, word in words:
        node = ids.position(document, line, word, what)
        if node in nodes:
            raise document.error(line, f"{section} lists {ids.name(node)} twice")
        nodes[node] = None
    return list(nodes)


def _backhauls(
    document: Document, ids: Ids, depots: list[int], demands: Loads | None
) -> tuple[Loads | None, Loads | None]:
    """Demands and collections. The section has a row per node, or as in LKH lists some nodes."""
    section = "BACKHAUL_SECTION"
    if section not in document:
        return demands, None
    if demands is None:
        raise document.error(section, f"{section} needs a DEMAND_SECTION, if only of zeros")
    rows, width = document.sections[section].rows, len(demands[0])
    if len(data_rows(document, section)) == ids.count or not (
        rows and rows[-1].text.split()[-1] == END_MARK
    ):
        return demands, _column(document, section, ids, "backhaul", depots, width)
    listed = set(_listed(document, section, ids, "a backhaul"))
    return (
        [(0,) * width if node in listed else load for node, load in enumerate(demands)],
        [load if node in listed else () for node, load in enumerate(demands)],
    )


def _column(
    document: Document, section: str, ids: Ids, what: str, zero_at: list[int], width: int | None = 1
) -> Loads | None:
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
