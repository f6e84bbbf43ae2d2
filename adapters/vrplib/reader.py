"""Reads a VRPLIB, TSPLIB or Solomon file into an Instance."""

import os
from dataclasses import replace
from numbers import Integral
from pathlib import Path

from fair_assign_plugin.adapters.text import STANDARD_INPUT, read_text, source_name
from fair_assign_plugin.adapters.vrplib import fleet_size
from fair_assign_plugin.adapters.vrplib.document import Document
from fair_assign_plugin.adapters.vrplib.geometry import read_travel
from fair_assign_plugin.adapters.vrplib.nodes import node_ids, read_nodes
from fair_assign_plugin.adapters.vrplib.scanner import scan
from fair_assign_plugin.adapters.vrplib.solomon import is_solomon, refuse_lookalikes, scan_solomon
from fair_assign_plugin.adapters.vrplib.tables import Ids
from fair_assign_plugin.adapters.vrplib.variant import require_whole
from fair_assign_plugin.adapters.vrplib.vehicles import read_allowed, read_drivers
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.instance import Instance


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
        else total demand ÷ capacity, rounded up.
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
    refuse_lookalikes(text, source)
    return scan(text, source)


def _instance(
    document: Document, name: str, source: Path | None, rounding: str | None, wanted: int | None
) -> Instance:
    require_whole(document)
    ids = node_ids(document)
    travel = read_travel(document, ids, rounding)
    nodes = read_nodes(document, ids)
    stated = fleet_size.stated_size(document)
    size = stated if fleet_size.lists_vehicles(document) else wanted or stated
    vehicles = Ids("vehicle", size or fleet_size.default_size(document, nodes, name), "VEHICLES")
    drivers = read_drivers(document, nodes, vehicles)
    allowed = read_allowed(document, nodes, vehicles)
    try:
        instance = Instance(
            name=name,
            travel=travel,
            drivers=drivers,
            requests=nodes.requests,
            allowed=allowed,
            names_fleet=stated is not None,
            source=source,
        )
        if wanted and wanted != len(drivers):
            instance = fleet_size.resized(document, instance, wanted)
    except InputError as error:
        raise document.error(None, str(error)) from error
    if stated and not wanted:
        fleet_size.warn_of_upper_bound(document, instance)
    return instance
