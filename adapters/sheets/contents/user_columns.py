"""The user's own titles and cells, kept with the instance for the route sheets."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count

from fair_assign_plugin.adapters.sheets.saved.sheet import Row, StoredNumber, Unreadable
from fair_assign_plugin.adapters.sheets.tables.table import NUMERIC, Table
from fair_assign_plugin.model.given.fleet import Details, Id
from fair_assign_plugin.model.given.instance import Instance


@dataclass(frozen=True)
class UserColumns:
    """One sheet, without the columns that were left out.

    Attributes
    ----------
    fields
        By column; "" for one that only describes.
    rows
        By the id of a stop or of a driver.
    """

    titles: tuple[str, ...]
    fields: tuple[str, ...]
    rows: Mapping[str, Sequence[str]]

    @classmethod
    def of(cls, table: Table, rows: Iterable[tuple[object, Row]]) -> "UserColumns":
        """Keep these rows of a table, each under its id."""
        field_at = dict.fromkeys(table.notes, "")
        field_at |= {column.position: field for field, column in table.columns.items()}
        if table.id_field:
            field_at[table.columns[table.id_field].position] = "id"
        kept = sorted(field_at)
        whole = len(kept) == len(table.sheet.header.cells)
        return cls(
            tuple(str(table.sheet.header.cells[at]) for at in kept),
            tuple(field_at[at] for at in kept),
            {
                str(name): row.cells if whole else [row.cells[at] for at in kept]
                for name, row in rows
            },
        )

    def cell(self, name: object, column: int) -> str:
        """A cell as text."""
        text = self.rows[str(name)][column] if str(name) in self.rows else ""
        return "" if isinstance(text, Unreadable) else text

    def is_number(self, text: str, column: int) -> bool:
        """Whether a cell was a number, and loses nothing by being written as one."""
        digits = text.removeprefix("-")
        whole, _, decimals = digits.partition(".")
        if not (whole + decimals).isdecimal() or not digits.isascii() or len(digits) > 15:
            return False
        if self.fields[column] == "id" or (whole.startswith("0") and whole != "0"):
            return False
        if isinstance(text, StoredNumber):
            return not decimals.endswith("0") or bool(NUMERIC.fullmatch(self.fields[column]))
        angle = self.fields[column].endswith(("lat", "lon"))
        return bool(NUMERIC.fullmatch(self.fields[column])) and (angle or len(decimals) != 3)


@dataclass(frozen=True)
class SheetOrigin:
    """The `origin` of an instance that was read from sheets."""

    stops: UserColumns
    drivers: UserColumns


def user_columns(instance: Instance) -> SheetOrigin:
    """The sheets' columns; for an instance from elsewhere, its `details`."""
    if isinstance(instance.origin, SheetOrigin):
        return instance.origin
    stops = [(item.id, item.details) for item in instance.requests]
    stops += [(item.pickup.id, item.details) for item in instance.requests if item.pickup]
    return SheetOrigin(
        _of_details(stops), _of_details([(d.id, d.details) for d in instance.drivers])
    )


def _of_details(items: Sequence[tuple[Id, Details]]) -> UserColumns:
    titles = tuple(dict.fromkeys(title for _, details in items for title, _ in details))
    rows = {str(name): [dict(own).get(t, "") for t in titles] for name, own in items if own}
    return UserColumns(titles, ("",) * len(titles), rows)


def distinct_title(title: str, taken: set[str]) -> str:
    """A user's title, changed if it is among those `taken`, in lower case. It is added to them."""
    others = (f"{title} (given{f' {number}' if number > 1 else ''})" for number in count(1))
    free = next(text for text in chain([title], others) if text.casefold() not in taken)
    taken.add(free.casefold())
    return free
