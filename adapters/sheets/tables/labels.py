"""Finds ids among a table's labels: down its rows, or across its header."""

from collections.abc import Iterable, Iterator

from fair_assign_plugin.adapters.sheets.saved.sheet import Row, Sheet
from fair_assign_plugin.adapters.text import quoted


class Labels:
    """The ids that a table may speak of. Case is ignored where that leaves no doubt."""

    def __init__(self, ids: Iterable[object]) -> None:
        self.ids = [str(name) for name in ids]
        folded: dict[str, int | None] = {}
        for position, name in enumerate(self.ids):
            folded[name.casefold()] = None if name.casefold() in folded else position
        self._position = folded | {name: position for position, name in enumerate(self.ids)}

    def __len__(self) -> int:
        return len(self.ids)

    def find(self, text: str) -> int | None:
        """The position of the id that a cell names."""
        return self._position.get(text, self._position.get(" ".join(text.casefold().split())))

    def coverage(self, cells: Iterable[str]) -> float:
        """The part of the ids that these cells name."""
        return len(set(map(self.find, cells)) - {None}) / max(len(self), 1)


def lost_zeros(name: str, others: Iterable[str]) -> str:
    """A hint for a message, where an id differs from another only in its leading zeros."""
    twins = (other for other in others if other != name and other.lstrip("0") == name.lstrip("0"))
    twin = next(filter(None, twins), None)
    return f" (ids are text, so {quoted(twin)} is another)" if twin else ""


def columns_by_label(sheet: Sheet, labels: Labels, label_column: int) -> dict[int, int]:
    """For each id that the header names, its column."""
    columns: dict[int, int] = {}
    for column, title in enumerate(sheet.header.cells):
        position = None if column == label_column else labels.find(title)
        if position is not None and columns.setdefault(position, column) != column:
            raise sheet.error(sheet.header, f"two columns are called {quoted(title)}", column)
    return columns


def rows_by_labels(
    sheet: Sheet, *axes: tuple[int, Labels]
) -> Iterator[tuple[tuple[int, ...], Row]]:
    """The rows that name a known id in each of these columns, with the ids' positions."""
    row_of: dict[tuple[int, ...], Row] = {}
    for row in sheet.rows:
        found = [labels.find(row.cells[column]) for column, labels in axes]
        positions = tuple(position for position in found if position is not None)
        if len(positions) < len(axes):
            continue
        if (first := row_of.setdefault(positions, row)) is not row:
            names = " and ".join(quoted(row.cells[column]) for column, _ in axes)
            raise sheet.error(row, f"{sheet.line(first)} is for {names} too; keep one")
        yield positions, row
