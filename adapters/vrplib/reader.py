"""Reads a VRPLIB or TSPLIB file, or one in the layout of a public set, into an Instance."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from numbers import Integral
from pathlib import Path

from fair_assign_plugin.adapters.text import STANDARD_INPUT, read_text, source_name
from fair_assign_plugin.adapters.vrplib import fleet_size, shipment_layouts
from fair_assign_plugin.adapters.vrplib.document import Document
from fair_assign_plugin.adapters.vrplib.map_sections import read_travel
from fair_assign_plugin.adapters.vrplib.nodes import deliveries_first, node_ids, read_nodes
from fair_assign_plugin.adapters.vrplib.scanner import scan
from fair_assign_plugin.adapters.vrplib.solomon import is_solomon, refuse_cordeau, scan_solomon
from fair_assign_plugin.adapters.vrplib.tables import Ids
from fair_assign_plugin.adapters.vrplib.variant import require_whole
from fair_assign_plugin.adapters.vrplib.vehicles import read_allowed, read_drivers, read_reloads
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.instance import Instance

_SET_IN_SECONDS = "ORTEC-VRPTW"  # its matrices hold travel times


def read_instance(
    path: str | os.PathLike[str], *, rounding: str | None = None, drivers: int | None = None
) -> Instance:
    """Read an instance file, or standard input for "-". The content tells the layout.

    A request's id is its location, which is its node id − 1. Drivers have ids from 1.

    Parameters
    ----------
    rounding
        "nearest", "none", "dimacs" or "thousandths". By default, as the file states or suggests.
    drivers
        How many drivers. By default the file's fleet, else the k of a name like A-n32-k5,
        else enough for the total demand and for the limits on a day.
    """
    if drivers is not None:
        if not isinstance(drivers, Integral) or drivers < 1:
            raise InputError(f"the number of drivers is {drivers!r}; expected 1 or more")
        size_limits.require_within(drivers, size_limits.MAX_DRIVERS, "drivers")
    document = _document(read_text(path), source_name(path))
    source = None if os.fspath(path) == STANDARD_INPUT else Path(path)
    name = document.text("NAME") or (source.stem if source else "instance")
    instance = _instance(document, name, source, rounding, drivers)
    return replace(instance, choices=document.choices, warnings=tuple(document.warnings))


def _document(text: str, source: str) -> Document:
    if is_solomon(text):
        return scan_solomon(text, source)
    if shipment_layouts.is_li_lim(text):
        return shipment_layouts.scan_li_lim(text, source)
    if shipment_layouts.is_sartori_buriol(text):
        return shipment_layouts.scan_sartori_buriol(text, source)
    refuse_cordeau(text, source)
    return scan(text, source)


def _instance(
    document: Document, name: str, source: Path | None, rounding: str | None, wanted: int | None
) -> Instance:
    require_whole(document)
    ids = node_ids(document)
    travel = read_travel(document, ids, rounding)
    nodes = read_nodes(document, ids)
    stated = fleet_size.stated_size(document)
    backhauls = deliveries_first(document, nodes)
    if name.upper().startswith(_SET_IN_SECONDS) and "EDGE_WEIGHT_SECTION" in document:
        document.hour, document.distance_unit = 3600, "s" if travel.durations is None else ""

    def with_drivers(count: int) -> Instance:
        vehicles = Ids("vehicle", count, "VEHICLES")
        drivers = read_drivers(document, nodes, vehicles)
        allowed = read_allowed(document, nodes, vehicles)
        reloads = read_reloads(document, drivers, vehicles)
        with _blamed_on(document):
            return Instance(
                name=name,
                travel=travel,
                drivers=drivers,
                requests=nodes.requests,
                allowed=allowed,
                reloads=reloads,
                deliveries_first=backhauls,
                hour=document.hour,
                distance_unit=document.distance_unit,
                names_fleet=stated is not None,
                source=source,
            )

    size = stated if fleet_size.lists_vehicles(document) else wanted or stated
    if size is None:
        warned = len(document.warnings)
        size = fleet_size.default_size(document, nodes, name, with_drivers)
        del document.warnings[warned:]  # they are about a trial fleet
    instance = with_drivers(size)
    if wanted and wanted != size:
        with _blamed_on(document):
            instance = fleet_size.resized(document, instance, wanted)
    if stated and not wanted:
        fleet_size.warn_of_upper_bound(document, instance)
    return instance


@contextmanager
def _blamed_on(document: Document) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise document.error(None, str(error)) from error
