"""A header and its rows as text, whether they came from a CSV file or from a workbook."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fair_assign_plugin.errors import InputError

HEADER_WITHIN = 50  # rows
WORKBOOK_ROWS = 2**20

_FORCED_TEXT = re.compile(r"""="([^"]*)"|'([-=+@].*|\d+)""", re.DOTALL)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")) | {0xA0: " ", 0x202F: " "}
TOTAL = re.compile(r"(grand |sub ?)?totals?:?|sum:?", re.IGNORECASE)


class Row(NamedTuple):
    """Trimmed cells, and the line of the file, or the workbook's row, on which they begin."""

    line: int
    cells: Sequence[str]


class Wanted(NamedTuple):
    """How to know a table.

    Attributes
    ----------
    what
        What its rows are, for messages: "requests".
    score
        How well a row would do as its header. The first row with the highest score is that.
    expected
        Describes a header, for the message where no row scores at all.
    tabs
        A pattern for the names that people give it in a workbook.
    rival
        The score of another table, for which it must not be mistaken.
    """

    what: str
    score: Callable[[Sequence[str]], float]
    expected: str
    tabs: str
    rival: Callable[[Sequence[str]], float] | None = None


class StoredNumber(str):
    """A workbook's number. Its point is a decimal point, whatever the other cells show."""

    __slots__ = ()


class Unreadable(str):
    """A workbook's cell that holds an error, or a formula with no stored value."""

    __slots__ = ()

    @property
    def reason(self) -> str:
        if self.startswith("#"):
            return "mend the formula"
        return "the formula has no stored value; open the workbook in Excel, and save it again"


@dataclass
class Sheet:
    """Every row is as wide as the header. Empty rows and columns are gone.

    Attributes
    ----------
    tab
        The sheet's name in its workbook. None for a CSV file, which has a `delimiter` instead.
    origins
        For each column, its position in the file.
    """

    name: str
    header: Row
    delimiter: str = ""
    tab: str | None = None
    rows: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    origins: Sequence[int] = range(2**31)

    def line(self, row: Row) -> str:
        """What messages call a row."""
        return f"{'line' if self.tab is None else 'row'} {row.line}"

    def where(self, row: Row, column: int | None = None) -> str:
        """The file and line, or the workbook, sheet and cell."""
        if self.tab is None or column is None:
            return f"{self.name}, {self.line(row)}"
        from openpyxl.utils import get_column_letter

        return f"{self.name}, cell {get_column_letter(self.origins[column] + 1)}{row.line}"

    def error(self, row: Row, message: str, column: int | None = None) -> InputError:
        """An error to raise, that says where."""
        return InputError(f"{self.where(row, column)}: {message}")

    def warn(self, row: Row, message: str, column: int | None = None) -> None:
        """Keep a warning that says where."""
        self.warnings.append(f"{self.where(row, column)}: {message}")

    def filled(self, column: int) -> Iterator[str]:
        """The cells of a column that are not empty."""
        return filter(None, (row.cells[column] for row in self.rows))

    def data_among(self, rows: Iterable[Row]) -> list[Row]:
        """The rows under the header, but for empty ones, comments and a last row of totals."""
        kept = [row for row in rows if row.line > self.header.line and self._holds_data(row)]
        if kept and TOTAL.fullmatch(next(filter(None, kept[-1].cells))):
            self.warn(kept.pop(), "left out this row of totals")
        return kept

    def drop_empty_columns(self) -> None:
        """Remove the columns that have neither a title nor a cell."""
        titles = self.header.cells
        kept = [at for at, title in enumerate(titles) if title or any(self.filled(at))]
        if len(kept) < len(titles):
            self.header, *self.rows = (
                Row(row.line, [row.cells[at] for at in kept]) for row in (self.header, *self.rows)
            )
            self.origins = kept

    def _holds_data(self, row: Row) -> bool:
        if not any(row.cells) or row.cells == self.header.cells:
            return False
        if not row.cells[0].startswith("# "):
            return True
        return len(row.cells) == len(self.header.cells) and any(row.cells[1:])


def tidy(cell: str) -> str:
    """A cell without outer spaces, invisible marks, or the tricks that force it to be text."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_INVISIBLE)
    cell = cell.strip()
    if cell.startswith(("=", "'")) and (forced := _FORCED_TEXT.fullmatch(cell)):
        return forced[1] or forced[2] or ""
    return cell
