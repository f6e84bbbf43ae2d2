"""Matrix sections in each of TSPLIB's nine formats, wrapped over lines in any way."""

import math
from array import array
from bisect import bisect_right
from collections.abc import Callable

import numpy as np

from fair_assign_plugin.adapters.vrplib.document import Document, complaint, to_number
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.no_route import NO_ROUTE_WORDS, mark_no_routes
from fair_assign_plugin.model.numbers import Floats

FULL = "FULL_MATRIX"
# The columns that a format lists for a row. A triangle by columns is the other one by rows.
_COLUMNS: dict[str, Callable[[int, int], range]] = {
    FULL: lambda row, size: range(size),
    "UPPER_ROW": lambda row, size: range(row + 1, size),
    "LOWER_ROW": lambda row, size: range(row),
    "UPPER_DIAG_ROW": lambda row, size: range(row, size),
    "LOWER_DIAG_ROW": lambda row, size: range(row + 1),
}
_COLUMNS |= {
    "LOWER_COL": _COLUMNS["UPPER_ROW"],
    "UPPER_COL": _COLUMNS["LOWER_ROW"],
    "LOWER_DIAG_COL": _COLUMNS["UPPER_DIAG_ROW"],
    "UPPER_DIAG_COL": _COLUMNS["LOWER_DIAG_ROW"],
}


def require_matrix_size(document: Document, section: str, size: int) -> None:
    if size > size_limits.MAX_MATRIX_LOCATIONS:
        raise document.error(
            section,
            f"a matrix of {size:,} nodes is past the limit of "
            f"{size_limits.MAX_MATRIX_LOCATIONS:,}; give coordinates instead",
        )


def read_matrix(document: Document, name: str, size: int) -> Floats:
    """Read NAME_SECTION as NAME_FORMAT says. The diagonal may hold anything.

    A leg that is marked as having no route becomes infinite, with a warning.
    """
    section, keyword = f"{name}_SECTION", f"{name}_FORMAT"
    require_matrix_size(document, section, size)
    layout = document.word(keyword) or FULL
    if layout not in _COLUMNS:
        raise document.error(keyword, complaint(keyword, layout, f"one of {', '.join(_COLUMNS)}"))
    stream = _Stream(document, section)
    if len(stream.values) != _count(layout, size):
        raise document.error(section, _miscount(name, layout, size, len(stream.values)))
    matrix = np.zeros((size, size))
    taken = 0
    for row in range(size):
        columns = _COLUMNS[layout](row, size)
        values = stream.values[taken : taken + len(columns)]
        for offset in np.flatnonzero(~(values >= 0)).tolist():
            line, word = stream.place(taken + offset)
            if columns[offset] != row and word.lower() not in NO_ROUTE_WORDS:
                origin, target = row + document.first_node, columns[offset] + document.first_node
                what = f"{section} from node {origin} to node {target}"
                expected = "a number, 0 or more, or inf for no route"
                raise document.error(line, complaint(what, word, expected))
        matrix[row, columns.start : columns.stop] = values
        taken += len(columns)
    np.fill_diagonal(matrix, 0)
    matrix, warning = mark_no_routes(matrix if layout == FULL else matrix + matrix.T, section)
    if warning:
        document.warn(f"{warning}.")
    return matrix


class _Stream:
    """A section's values in the order written. What is no number becomes NaN."""

    def __init__(self, document: Document, section: str) -> None:
        self.rows = document.sections[section].rows
        self.starts = array("q")
        self._split: tuple[int, list[str]] = (-1, [])
        values = array("d")
        for row in self.rows:
            self.starts.append(len(values))
            words = row.text.split()
            # float() is the faster, but would take 1_0 for 10.
            try:
                values.fromlist(list(map(to_number if "_" in row.text else float, words)))
            except ValueError:
                values.fromlist(list(map(to_number, words)))
        self.values = np.asarray(values)

    def place(self, index: int) -> tuple[int, str]:
        """The line of a value, and how it is written there."""
        row = bisect_right(self.starts, index) - 1
        if self._split[0] != row:
            self._split = row, self.rows[row].text.split()
        return self.rows[row].number, self._split[1][index - self.starts[row]]


def _count(layout: str, size: int) -> int:
    return size * size if layout == FULL else math.comb(size + ("DIAG" in layout), 2)


def _miscount(name: str, layout: str, size: int, found: int) -> str:
    cause = (
        f"{name}_SECTION has {found:,} values, "
        f"but {layout} for {size:,} nodes takes {_count(layout, size):,}"
    )
    fitting = [other for other in _COLUMNS if "COL" not in other and _count(other, size) == found]
    if fitting:
        return f"{cause}; should {name}_FORMAT be {' or '.join(fitting)}?"
    return f"{cause}; is DIMENSION wrong, or the file cut off?"
