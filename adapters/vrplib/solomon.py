"""Solomon's text layout, restated as the sections that it stands for."""

import math
from itertools import islice

from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.adapters.vrplib.document import Document, Line, Section, error_at, to_number
from fair_assign_plugin.adapters.vrplib.scanner import content_lines, stops_mid_line
from fair_assign_plugin.model import size_limits

_HEADER_LINES = 12
_COLUMNS = {
    "NODE_COORD_SECTION": slice(1, 3),
    "DEMAND_SECTION": slice(3, 4),
    "TIME_WINDOW_SECTION": slice(4, 6),
    "SERVICE_TIME_SECTION": slice(6, 7),
}
_ROW_WIDTH = 7


def is_solomon(text: str) -> bool:
    """Whether the text begins with Solomon's heading of the fleet."""
    return any(map(_heads_fleet, islice(content_lines(text), _HEADER_LINES)))


def refuse_cordeau(text: str, source: str) -> None:
    """Name the well-known layout that consists of numbers alone, and is not read."""
    rows = list(islice(content_lines(text), 2))
    if [len(row.text.split()) for row in rows if _is_numbers(row)] == [4, 2]:
        cause = "this is Cordeau's layout, which fair-assign does not support"
        raise error_at(source, rows[0].number, cause)


def scan_solomon(text: str, source: str) -> Document:
    """Read the name, the fleet and the table of nodes, in which the depot is number 0."""
    document = Document(source, first_node=0, closed=True)
    lines = (line for line in content_lines(text) if line.text.upper() != "EOF")
    for line in lines:
        if _heads_fleet(line):
            break
        if not line.text.upper().startswith("VEHICLE"):
            document.specifications.setdefault("NAME", line)
    _add_fleet(document, next(lines, None))
    for line in lines:
        if document.sections or not line.text[0].isalpha():
            _add_node(document, line)
    if not document.sections:
        raise document.error(None, "it has no rows of customers; is the file cut off?")
    if stops_mid_line(text) and not text.rstrip().upper().endswith("EOF"):
        document.warn("its last line has no line feed. If it was cut off, requests are missing.")
    return document


def _heads_fleet(line: Line) -> bool:
    return line.text.upper().split(maxsplit=2) == ["NUMBER", "CAPACITY"]


def _is_numbers(line: Line) -> bool:
    return len(line.text) < 200 and not any(math.isnan(to_number(w)) for w in line.text.split())


def _add_fleet(document: Document, line: Line | None) -> None:
    if line is None or len(words := line.text.split()) != 2:
        place = line.number if line else None
        raise document.error(place, "expected the number of vehicles and their capacity")
    document.specifications["VEHICLES"] = Line(line.number, words[0])
    document.specifications["CAPACITY"] = Line(line.number, words[1])
    document.count("VEHICLES", size_limits.MAX_DRIVERS)


def _add_node(document: Document, line: Line) -> None:
    words = line.text.partition("#")[0].split()
    if len(words) != _ROW_WIDTH:
        raise document.error(
            line.number,
            f"found {quoted(' '.join(words))}; expected {_ROW_WIDTH} numbers: "
            "id, x, y, demand, ready time, due date and service time",
        )
    for name, columns in _COLUMNS.items():
        rows = document.sections.setdefault(name, Section(name, line.number, [])).rows
        if len(rows) > size_limits.MAX_REQUESTS:
            cause = f"the table is past the limit of {size_limits.MAX_REQUESTS:,} requests"
            raise document.error(line.number, cause)
        rows.append(Line(line.number, " ".join([words[0], *words[columns]])))
