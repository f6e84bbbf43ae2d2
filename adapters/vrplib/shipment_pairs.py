"""The section that pairs each pickup with its delivery."""

import numpy as np

from fair_assign_plugin.adapters.vrplib.document import Document
from fair_assign_plugin.adapters.vrplib.keywords import SHIPMENT_SECTION
from fair_assign_plugin.adapters.vrplib.tables import Ids, Table, read_table
from fair_assign_plugin.model.given.fleet import Request, Stop, Window
from fair_assign_plugin.model.numbers import Bools, plain

_COLUMNS = ("demand", "earliest time", "latest time", "service time", "pickup", "delivery")
DEMAND, EARLIEST, LATEST, SERVICE, PICKUP, DELIVERY = range(len(_COLUMNS))
_REPLACED = ("DEMAND", "BACKHAUL", "TIME_WINDOW", "SERVICE_TIME", "PRIZE", "RELEASE_TIME")


def read_shipments(
    document: Document, ids: Ids, depots: list[int]
) -> tuple[dict[int, Window], tuple[Request, ...]]:
    """The depots' opening hours, and a request for each pair, named after its delivery."""
    for name in _REPLACED:
        if document.states(name):
            keyword = name if name in document else f"{name}_SECTION"
            raise document.error(keyword, f"{keyword} is not supported beside {SHIPMENT_SECTION}")
    table = read_table(document, SHIPMENT_SECTION, ids, "a value", width=len(_COLUMNS))
    _require_sound(table, np.isin(np.arange(ids.count), depots))
    rows = [tuple(map(plain, row)) for row in table.values.tolist()]

    def shipment(origin: int, target: int) -> Request:
        amount, earliest, latest, service, *_ = rows[origin]
        pickup = Stop(id=origin, location=origin, earliest=earliest, latest=latest, service=service)
        _, earliest, latest, service, *_ = rows[target]
        return Request(
            id=target,
            location=target,
            demand=(amount,),
            pickup=pickup,
            earliest=earliest,
            latest=latest,
            service=service,
        )

    pairs = ((int(row[PICKUP]) - ids.first, node) for node, row in enumerate(rows) if row[PICKUP])
    hours = {depot: (rows[depot][EARLIEST], rows[depot][LATEST]) for depot in depots}
    return hours, tuple(shipment(*pair) for pair in pairs)


def _require_sound(table: Table, at_depot: Bools) -> None:
    values, ids = table.values.T, table.ids

    def refuse(column: int, wrong: Bools, expected: str) -> None:
        cells = wrong[:, None] & (np.arange(len(_COLUMNS)) == column)
        table.refuse(cells, expected, f"the {_COLUMNS[column]}")

    for column, amounts in enumerate(values):
        refuse(column, np.isinf(amounts) & (column != LATEST), "a finite number")
        refuse(column, (amounts < 0) & (column != DEMAND), "a number, 0 or more")
        if column not in (EARLIEST, LATEST):
            refuse(column, at_depot & (amounts != 0), "0, as this is a depot")
    refuse(LATEST, values[LATEST] < values[EARLIEST], "no less than the earliest time")
    own_ids = np.arange(ids.count) + ids.first
    for column, other, sign in ((PICKUP, DELIVERY, -1), (DELIVERY, PICKUP, 1)):
        named = values[column] != 0
        refuse(column, named & ~np.isin(values[column], own_ids), "a node; is the file cut off?")
        refuse(column, named & (values[other] != 0), f"0, as the node has a {_COLUMNS[other]}")
        partner = np.where(named, values[column] - ids.first, 0).astype(np.int64)
        expected = f"a node whose {_COLUMNS[other]} is this one"
        refuse(column, named & (values[other][partner] != own_ids), expected)
        balanced = (values[DEMAND] == -values[DEMAND][partner]) & (sign * values[DEMAND] >= 0)
        refuse(DEMAND, named & ~balanced, "an amount at the pickup, and minus that at the delivery")
    alone = ~at_depot & (values[PICKUP] == 0) & (values[DELIVERY] == 0)
    refuse(DELIVERY, alone, "a node, as every node but a depot is part of a shipment")
