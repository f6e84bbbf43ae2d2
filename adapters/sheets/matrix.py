"""Distances or travel times between named places: a square table, or a row per leg."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from fair_assign_plugin.adapters.sheets.decoding import FilePath
from fair_assign_plugin.adapters.sheets.grid import (
    Amounts,
    Labels,
    columns_by_label,
    lost_zeros,
    rows_by_labels,
)
from fair_assign_plugin.adapters.sheets.sheet import Sheet, read_sheet
from fair_assign_plugin.adapters.sheets.table import Table
from fair_assign_plugin.adapters.sheets.titles import KILOMETRES_PER, LEGS, MINUTES_PER, words
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.numbers import Floats, counted

Quantity = Literal["distance", "duration"]
_UNITS = {"distance": KILOMETRES_PER, "duration": MINUTES_PER}


class Matrix(NamedTuple):
    """Legs from row to column: in kilometres or minutes if the file names its `unit`."""

    legs: Floats
    unit: str | None
    lists_durations: bool
    warnings: list[str]


def read_matrix(
    path: FilePath,
    places: Sequence[str],
    quantity: Quantity,
    *,
    decimal: str | None,
    encoding: str | None,
) -> Matrix:
    """The legs between these places, in their order. Places may repeat."""
    size_limits.require_within(
        len(places), size_limits.MAX_MATRIX_LOCATIONS, "locations in a matrix"
    )
    position_of = {place: position for position, place in enumerate(dict.fromkeys(places))}
    labels = Labels(position_of)
    sheet = read_sheet(
        path,
        lambda cells: 1 if _lists_legs(cells) else labels.coverage(cells),
        f'the ids of the places, such as {quoted(places[-1])}, or "from, to, {quantity}"',
        encoding,
    )
    legs = np.full((len(labels), len(labels)), np.nan)
    table = Table(sheet, LEGS, decimal) if _lists_legs(sheet.header.cells) else None
    if table:
        unit = _fill_from_list(legs, table, labels, quantity, decimal)
    else:
        unit = _fill_from_square(legs, sheet, labels, decimal)
    np.fill_diagonal(legs, 0)
    legs = _completed(legs, sheet, labels, quantity)
    factor = _UNITS[quantity].get(unit, Fraction(1))
    order = [position_of[place] for place in places]
    return Matrix(
        legs=legs[np.ix_(order, order)] * factor.numerator / factor.denominator,
        unit=unit if unit in _UNITS[quantity] else None,
        lists_durations=table is not None and "duration" in table,
        warnings=sheet.warnings,
    )


def _lists_legs(cells: Sequence[str]) -> bool:
    return {"from", "to"} <= {found.field for cell in cells if (found := LEGS.meaning(cell))}


def _fill_from_list(
    legs: Floats, table: Table, labels: Labels, quantity: Quantity, decimal: str | None
) -> str:
    """Returns the unit in the quantity's title."""
    sheet, columns = table.sheet, table.columns
    if quantity not in columns:
        raise sheet.error(sheet.header, f'there is no column "{quantity}"')
    if columns[quantity].unit not in ("", *_UNITS[quantity]):
        known = "km, m or miles" if quantity == "distance" else "s, min or h"
        raise sheet.error(sheet.header, f"the unit of {table.title(quantity)} is not {known}")
    origin, target, amount = (columns[field].position for field in ("from", "to", quantity))
    _require_places(sheet, labels, [*sheet.filled(origin), *sheet.filled(target)], "leg")
    amounts = Amounts(sheet, [amount], decimal)
    for pair, row in rows_by_labels(sheet, (origin, labels), (target, labels)):
        if pair[0] != pair[1]:
            legs[pair] = float(amounts.at(row, amount))
    return columns[quantity].unit


def _fill_from_square(legs: Floats, sheet: Sheet, labels: Labels, decimal: str | None) -> str:
    """Returns the last word of the corner cell, which may be a unit."""
    titles = sheet.header.cells
    spare = [column for column, title in enumerate(titles) if labels.find(title) is None]
    corner = max(spare, key=lambda column: labels.coverage(sheet.filled(column)), default=0)
    _require_places(sheet, labels, titles[:corner] + titles[corner + 1 :], "column")
    _require_places(sheet, labels, list(sheet.filled(corner)), "row")
    columns = columns_by_label(sheet, labels, corner)
    amounts = Amounts(sheet, list(columns.values()), decimal)
    for (origin,), row in rows_by_labels(sheet, (corner, labels)):
        given = {to: at for to, at in columns.items() if to != origin and row.cells[at]}
        legs[origin, list(given)] = [float(amounts.at(row, at)) for at in given.values()]
    return "".join(words(titles[corner])[-1:])


def _require_places(sheet: Sheet, labels: Labels, named: Sequence[str], what: str) -> None:
    found = set(map(labels.find, named))
    for position, place in enumerate(labels.ids):
        if position not in found:
            raise InputError(
                f"{sheet.name}: no {what} for the place {quoted(place)}{lost_zeros(place, named)}; "
                "the matrix must name every request's place and every start and end"
            )


def _completed(legs: Floats, sheet: Sheet, labels: Labels, quantity: Quantity) -> Floats:
    """A leg that is given one way only counts both ways."""
    missing = np.isnan(legs)
    for origin, target in np.argwhere(missing & missing.T)[:1].tolist():
        raise InputError(
            f"{sheet.name}: no {quantity} between {quoted(labels.ids[origin])} and "
            f"{quoted(labels.ids[target])}; add it"
        )
    for origin, target in np.argwhere(missing)[:1].tolist():
        sheet.warnings.append(
            f"{sheet.name}: took the {quantity} of the way back for "
            f"{counted(int(missing.sum()), 'missing leg')}, such as "
            f"{quoted(labels.ids[origin])} to {quoted(labels.ids[target])}"
        )
    return np.where(missing, legs.T, legs)
