"""Sections with a row per node or per vehicle: put in id order, checked, and read by vrplib."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
from vrplib.parse import parse_vrplib

from fair_assign_plugin.adapters.vrplib.document import NUMBER, Document, Line, complaint, to_number
from fair_assign_plugin.model.numbers import Bools, Floats, counted, plain

END_MARK = "-1"

_LONG_NUMBER = re.compile(r"\d{19,}")
_NOT_IN_A_NUMBER = re.compile(r"[^-+.\deE \t]", re.ASCII)
_LONG_TABLE = 1000  # rows


@dataclass(frozen=True)
class Ids:
    """The ids that a section must cover, and the specification that says how many there are."""

    noun: str
    count: int
    keyword: str
    first: int = 1

    def position(self, document: Document, line: int, word: str, what: str) -> int:
        """Where this id comes, counted from 0."""
        position = to_number(word) - self.first
        if 0 <= position < self.count and position.is_integer():
            return int(position)
        expected = f"a {self.noun} id from {self.first} to {self.first + self.count - 1}"
        if position >= self.count and self.keyword in document:
            expected += f", as {self.keyword} is {self.count}"
        raise document.error(line, complaint(what, word, expected))

    def name(self, position: int) -> str:
        return f"{self.noun} {position + self.first}"


@dataclass(frozen=True)
class Table:
    """A section's numbers in id order, and the line that each row came from."""

    document: Document
    what: str
    ids: Ids
    rows: list[Line]
    values: Floats

    def refuse(self, wrong: Bools, expected: str, what: str = "") -> None:
        """Raise for the first value that is marked as wrong. `what` names it, if not the table."""
        for position, column in np.argwhere(wrong)[:1].tolist():
            row = self.rows[position]
            named = f"{what or self.what} of {self.ids.name(position)}"
            cause = complaint(named, row.text.split()[column + 1], expected)
            raise self.document.error(row.number, cause)

    def amounts(self, *, unlimited: bool = False) -> list[tuple[float, ...]]:
        """The rows, none of whose numbers is negative. Only a limit may be infinite."""
        self.refuse(self.values < 0, "a number, 0 or more")
        if not unlimited:
            self.refuse(np.isinf(self.values), "a finite number")
        rows = list(map(tuple, self.values.tolist()))
        distinct = {row: tuple(map(plain, row)) for row in set(rows)}
        return [distinct[row] for row in rows]


def data_rows(document: Document, name: str) -> list[Line]:
    """A section's rows, without the -1 that may close it."""
    rows = document.sections[name].rows
    return rows[:-1] if rows and rows[-1].text == END_MARK else rows


def ordered_rows(document: Document, name: str, ids: Ids) -> list[Line]:
    """A section's rows in id order, where it has exactly one for each id."""
    found: dict[int, Line] = {}
    for row in data_rows(document, name):
        word = row.text.split(maxsplit=1)[0]
        position = ids.position(document, row.number, word, f"the id in {name}")
        if (first := found.setdefault(position, row)) is not row:
            cause = f"{name} already has a row for {ids.name(position)}, on line {first.number}"
            raise document.error(row.number, cause)
    if len(found) < ids.count:
        missing = next(position for position in range(ids.count) if position not in found)
        doubt = f"is {ids.keyword} wrong" if document.closed else "is the file cut off"
        raise document.error(
            name,
            f"{name} has {counted(len(found), 'row')} for {counted(ids.count, ids.noun)}, "
            f"and none for {ids.name(missing)}; {doubt}, or a row missing?",
        )
    return [found[position] for position in range(ids.count)]


def read_table(
    document: Document, name: str, ids: Ids, what: str, *, width: int | None = None
) -> Table:
    """Read a section whose rows have `width` numbers after the id, or any one number of them."""
    if ids.count >= _LONG_TABLE and (sound := _read_at_once(data_rows(document, name), ids, width)):
        return Table(document, what, ids, *sound)
    rows = ordered_rows(document, name, ids)
    cells = [row.text.split()[1:] for row in rows]
    width = width or max(Counter(map(len, cells)).most_common(1)[0][0], 1)
    for position, words in enumerate(cells):
        for word in words:
            if not NUMBER.fullmatch(word):
                cause = complaint(f"{what} of {ids.name(position)}", word, "a number")
                raise document.error(rows[position].number, cause)
        if len(words) != width:
            raise document.error(
                rows[position].number,
                f"{ids.name(position)} has {counted(len(words), 'value')} in {name}; "
                f"expected {width}",
            )
    return Table(document, what, ids, rows, _numbers(rows))


def _read_at_once(
    rows: list[Line], ids: Ids, width: int | None
) -> tuple[list[Line], Floats] | None:
    """A long table in id order, many times faster than row by row. None if anything is amiss."""
    texts = [row.text for row in rows]
    if len(rows) != ids.count or _NOT_IN_A_NUMBER.search(" ".join(texts)):
        return None
    try:
        table = np.loadtxt(texts, ndmin=2)
    except ValueError:
        return None
    order = np.argsort(table[:, 0])
    has_every_id = np.array_equal(table[order, 0], np.arange(ids.count) + ids.first)
    if not has_every_id or table.shape[1] - 1 != (width or max(table.shape[1] - 1, 1)):
        return None
    return [rows[at] for at in order.tolist()], table[order, 1:]


def _numbers(rows: list[Line]) -> Floats:
    """vrplib reads a section rightly once its rows are in order, whole, and only numbers."""
    text = "\n".join(["TABLE_SECTION", *(" ".join(row.text.split()) for row in rows)])
    if _LONG_NUMBER.search(text):  # as integers, these would overflow an array
        text = NUMBER.sub(lambda number: repr(float(number[0])), text)
    values = parse_vrplib(text, compute_edge_weights=False)["table"]
    return np.asarray(values, dtype=np.float64).reshape(len(rows), -1)
