"""The two public layouts for pickup and delivery, restated as the sections that they stand for.

Both have a row per node, numbered from the depot's 0: id, two coordinates, demand, earliest,
latest, service time, and the ids of the node's pickup and of its delivery.
"""

import math
import re
from itertools import islice

from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.adapters.vrplib import keywords
from fair_assign_plugin.adapters.vrplib.document import (
    Document,
    Line,
    Section,
    complaint,
    to_number,
)
from fair_assign_plugin.adapters.vrplib.matrices import require_matrix_size
from fair_assign_plugin.adapters.vrplib.scanner import content_lines, stops_mid_line
from fair_assign_plugin.model import size_limits

_ROW_WIDTH = 9
_HEADER_LINES = 40
_SPECIFICATION = re.compile(r"([a-z][\w-]{0,80})\s*[:=]\s*(.*)", re.I | re.ASCII)
_CITY_KEYWORDS = {"SIZE": "DIMENSION", "ROUTE-TIME": "VEHICLES_MAX_DURATION"}
_CITY_KEYWORDS |= {name: name for name in ("NAME", "TYPE", "CAPACITY", "VEHICLES")}
# These tell how the instance was drawn. Its rows have the result.
_CITY_REMARKS = keywords.REMARKS | {"COMMENT", "LOCATION", "DISTRIBUTION", "DEPOT", "TIME-WINDOW"}


def is_li_lim(text: str) -> bool:
    """Whether the text begins with a row of three numbers, and one of nine."""
    rows = [line.text[:400].split() for line in islice(content_lines(text), 2)]
    numeric = not any(math.isnan(to_number(word)) for row in rows for word in row)
    return numeric and list(map(len, rows)) == [3, _ROW_WIDTH]


def is_sartori_buriol(text: str) -> bool:
    """Whether the heading NODES follows the specifications."""
    return any(map(_heads_nodes, islice(content_lines(text), _HEADER_LINES)))


def scan_li_lim(text: str, source: str) -> Document:
    """A first row of vehicles, capacity and speed, then the nodes on a plane."""
    document = Document(source, first_node=0, closed=True)
    lines = (line for line in content_lines(text) if line.text.upper() != "EOF")
    first = next(lines)
    vehicles, capacity, speed = first.text.split()
    if to_number(speed) not in (0, 1):
        raise document.error(first.number, complaint("the speed", speed, "1, as in the public set"))
    for keyword, value in (("TYPE", "PDPTW"), ("VEHICLES", vehicles), ("CAPACITY", capacity)):
        document.specifications[keyword] = Line(first.number, value)
    document.count("VEHICLES", size_limits.MAX_DRIVERS)
    for line in lines:
        _add_node(document, line)
    if stops_mid_line(text) and not text.rstrip().upper().endswith("EOF"):
        document.warn("its last line has no line feed. If it was cut off, a value may be short.")
    return document


def scan_sartori_buriol(text: str, source: str) -> Document:
    """Specifications, NODES with latitude and longitude, then EDGES with road minutes."""
    document = Document(source, first_node=0, on_globe=True, hour=60, distance_unit="min")
    lines = content_lines(text)
    for line in lines:
        if _heads_nodes(line):
            break
        _add_specification(document, line)
    edges = None
    for line in lines:
        word = line.text[:8].upper().rstrip(".: ")
        if document.closed:
            raise document.error(line.number, f"found {quoted(line.text)} after EOF")
        if word == "EOF":
            document.closed = True
        elif edges is not None:
            edges.rows.append(line)
        elif word == "EDGES":
            edges = Section("EDGE_WEIGHT_SECTION", line.number, [])
            document.sections[edges.name] = edges
        else:
            _add_node(document, line)
    if edges is None or keywords.SHIPMENT_SECTION not in document:
        raise document.error(None, "expected NODES and then EDGES; is the file cut off?")
    if not document.closed and stops_mid_line(text):
        raise document.error(
            line.number, "the file stops in this line, with no EOF; is it cut off?"
        )
    _drop_idle_route_time(document)
    return document


def _heads_nodes(line: Line) -> bool:
    return line.text[:8].upper().rstrip(": ") == "NODES"


def _add_specification(document: Document, line: Line) -> None:
    if not (match := _SPECIFICATION.fullmatch(line.text)):
        raise document.error(line.number, f"found {quoted(line.text)}; expected KEYWORD: value")
    word, value = match[1].upper().replace("_", "-"), match[2].strip("\"' ")
    if word in _CITY_REMARKS or match[1].upper() in _CITY_REMARKS:
        return
    if word not in _CITY_KEYWORDS:
        cause = f"{word} is unknown and could be a constraint; remove it if it is not"
        raise document.error(line.number, cause)
    keyword = _CITY_KEYWORDS[word]
    first = document.specifications.setdefault(keyword, Line(line.number, value))
    if first.text != value:
        raise document.error(line.number, f"{word} has another value on line {first.number}")
    if keyword == "DIMENSION":
        require_matrix_size(document, keyword, document.count(keyword, size_limits.MAX_LOCATIONS))


def _drop_idle_route_time(document: Document) -> None:
    """In the public set, ROUTE-TIME only repeats the depot's window."""
    limit, rows = _CITY_KEYWORDS["ROUTE-TIME"], document.sections[keywords.SHIPMENT_SECTION].rows
    for node, _, opens, closes, *_ in (map(to_number, row.text.split()) for row in rows):
        at_depot = node == 0 and limit in document
        if at_depot and document.amount(limit, unlimited=True) >= closes - opens:
            del document.specifications[limit]


def _add_node(document: Document, line: Line) -> None:
    words = line.text.partition("#")[0].split()
    if len(words) != _ROW_WIDTH:
        raise document.error(
            line.number,
            f"found {quoted(' '.join(words))}; expected {_ROW_WIDTH} numbers: id, two coordinates, "
            "demand, earliest, latest, service time, pickup and delivery",
        )
    for name, values in (
        ("NODE_COORD_SECTION", words[1:3]),
        (keywords.SHIPMENT_SECTION, words[3:]),
    ):
        rows = document.sections.setdefault(name, Section(name, line.number, [])).rows
        if len(rows) >= size_limits.MAX_LOCATIONS:
            cause = f"the table is past the limit of {size_limits.MAX_LOCATIONS:,} rows"
            raise document.error(line.number, cause)
        rows.append(Line(line.number, " ".join([words[0], *values])))
