"""The map of a file: coordinates under one of TSPLIB's distance types, or matrices."""

import numpy as np

from fair_assign_plugin.adapters.vrplib.document import Document, complaint
from fair_assign_plugin.adapters.vrplib.matrices import read_matrix
from fair_assign_plugin.adapters.vrplib.rounding import choose_rounding
from fair_assign_plugin.adapters.vrplib.tables import Ids, data_rows, read_table
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import Floats

_FAMILIES = dict.fromkeys(("EUC", "CEIL", "FLOOR", "EXACT"), "euclidean")
_FAMILIES |= {"MAN": "manhattan", "MAX": "maximum"}
_METRICS = {f"{name}_{axes}D": metric for name, metric in _FAMILIES.items() for axes in (2, 3)}
_METRICS |= {"ATT": "att", "GEO": "geo", "EXPLICIT": "euclidean"}


def read_travel(document: Document, nodes: Ids, rounding: str | None) -> Travel:
    """The distances and travel times. Coordinates are never expanded into a matrix."""
    weight_type = _weight_type(document)
    distances = durations = None
    if weight_type == "EXPLICIT":
        distances = read_matrix(document, "EDGE_WEIGHT", nodes.count)
        drawn = [s for s in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if s in document]
        axes = 3 if document.word("NODE_COORD_TYPE") == "THREED_COORDS" else 2
        coordinates = _coordinates(document, drawn[0], nodes, axes) if drawn else None
    else:
        axes = 3 if weight_type.endswith("3D") else 2
        coordinates = _coordinates(document, "NODE_COORD_SECTION", nodes, axes)
    if "EDGE_DURATION_SECTION" in document:
        durations = read_matrix(document, "EDGE_DURATION", nodes.count)
    if document.on_globe and coordinates is not None:
        coordinates = coordinates[:, ::-1]
    return Travel(
        coordinates=coordinates,
        metric="great_circle" if document.on_globe else _METRICS[weight_type],
        rounding=choose_rounding(document, rounding, weight_type, coordinates),
        distances=distances,
        durations=durations,
    )


def _weight_type(document: Document) -> str:
    keyword, has_matrix = "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_SECTION" in document
    name = document.word(keyword) or ("EXPLICIT" if has_matrix else "EUC_2D")
    if name not in _METRICS:
        raise document.error(keyword, complaint(keyword, name, f"one of {', '.join(_METRICS)}"))
    if has_matrix and name != "EXPLICIT":
        cause = f"{keyword} is {name}, which would ignore EDGE_WEIGHT_SECTION; write EXPLICIT"
        raise document.error(keyword, cause)
    needed = "EDGE_WEIGHT_SECTION" if name == "EXPLICIT" else "NODE_COORD_SECTION"
    if needed not in document:
        raise document.error(keyword, f"{name} distances need {needed}; is the file cut off?")
    return name


def _coordinates(document: Document, section: str, nodes: Ids, axes: int) -> Floats:
    if axes == 2:
        _refuse_backhaul_flags(document, section)
    table = read_table(document, section, nodes, "a coordinate", width=axes)
    table.refuse(np.isinf(table.values), "a finite number")
    if document.on_globe:
        table.refuse(
            np.abs(table.values) > (90, 180), "a latitude and then a longitude, in degrees"
        )
    return table.values


def _refuse_backhaul_flags(document: Document, section: str) -> None:
    """One public set calls itself CVRP, and marks its backhauls ahead of the coordinates."""
    rows = data_rows(document, section)
    cells = (row.text.split() for row in rows)
    if rows and all(len(words) == 4 and words[1] in ("-1", "0", "1") for words in cells):
        raise document.error(
            rows[0].number,
            f"{section} has a flag ahead of the coordinates that marks backhauls, "
            "which fair-assign does not support; list them in a BACKHAUL_SECTION instead",
        )
