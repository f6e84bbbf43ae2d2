"""Distances or travel times between named places: a square table, or a row per leg."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from fair_assign_plugin.adapters.sheets.saved.sheet import Sheet, Wanted
from fair_assign_plugin.adapters.sheets.saved.sheet_files import Source
from fair_assign_plugin.adapters.sheets.tables.amounts import Amounts
from fair_assign_plugin.adapters.sheets.tables.labels import (
    Labels,
    columns_by_label,
    lost_zeros,
    rows_by_labels,
)
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.titles import LEGS
from fair_assign_plugin.adapters.sheets.tables.vocabulary import KILOMETRES_PER, MINUTES_PER, words
from fair_assign_plugin.adapters.text import FilePath, quoted
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.no_route import NO_ROUTE_WORDS, mark_no_routes
from fair_assign_plugin.model.numbers import Bools, Floats, counted

Quantity = Literal["distance", "duration"]
_UNITS = {"distance": KILOMETRES_PER, "duration": MINUTES_PER}
_TABS = {"distance": "dist|km|miles", "duration": "dur|time|min"}
_MARKERS = {word: math.inf if "inf" in word else math.nan for word in (*NO_ROUTE_WORDS, "no route")}
_BLANK = -1  # in a square table, until it is known whether that is a triangle
_ANY_OTHER = "*"
_WIDEST_LIST = 50  # columns


class Matrix(NamedTuple):
    """Legs from row to column: in kilometres or minutes if the file names its `unit`.

    A leg with no route is infinite.
    """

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
    wanted = Wanted(
        f"{quantity}s",
        lambda cells: 1 if _lists_legs(cells) else labels.coverage(cells),
        f'the ids of the places, such as {quoted(places[-1])}, or "from, to, {quantity}"',
        _TABS[quantity],
    )
    sheet = Source(path, encoding).read(wanted)
    legs = np.full((len(labels), len(labels)), np.nan)
    table = Table(sheet, LEGS, decimal) if _lists_legs(sheet.header.cells) else None
    if table:
        unit, missing = _fill_from_list(legs, table, labels, quantity, decimal)
    else:
        unit, missing = _fill_from_square(legs, sheet, labels, decimal)
    np.fill_diagonal(legs, 0)
    np.fill_diagonal(missing, False)
    legs, marked = mark_no_routes(_completed(legs, missing, sheet, labels, quantity), sheet.name)
    factor = _UNITS[quantity].get(unit, Fraction(1))
    order = [position_of[place] for place in places]
    return Matrix(
        legs=legs[np.ix_(order, order)] * factor.numerator / factor.denominator,
        unit=unit if unit in _UNITS[quantity] else None,
        lists_durations=table is not None and "duration" in table,
        warnings=[*sheet.warnings, *filter(None, [marked])],
    )


def _lists_legs(cells: Sequence[str]) -> bool:
    titles = (cell for cell in cells[:_WIDEST_LIST] if cell[:1].isalpha())
    return {"from", "to"} <= {found.field for cell in titles if (found := LEGS.meaning(cell))}


def _fill_from_list(
    legs: Floats, table: Table, labels: Labels, quantity: Quantity, decimal: str | None
) -> tuple[str, Bools]:
    """Returns the unit in the quantity's title, and the legs of which the list says nothing."""
    sheet, columns = table.sheet, table.columns
    if quantity not in columns:
        raise sheet.error(sheet.header, f'there is no column "{quantity}"')
    if columns[quantity].unit not in ("", *_UNITS[quantity]):
        known = "km, m or miles" if quantity == "distance" else "s, min or h"
        raise sheet.error(sheet.header, f"the unit of {table.title(quantity)} is not {known}")
    if unused := [quoted(sheet.header.cells[at]) for at in table.unknown if any(sheet.filled(at))]:
        sheet.warn(sheet.header, f"not understood, and so not used: {', '.join(unused)}")
    origin, target, amount = (columns[field].position for field in ("from", "to", quantity))
    _require_places(sheet, labels, [*sheet.filled(origin), *sheet.filled(target)], "leg")
    amounts = Amounts(sheet, [amount], decimal, _MARKERS)
    missing = np.ones(legs.shape, dtype=bool)
    for pair, row in rows_by_labels(sheet, (origin, labels), (target, labels)):
        if pair[0] != pair[1]:
            legs[pair], missing[pair] = amounts.at(row, amount), False
    for row in sheet.rows:
        if row.cells[origin] == row.cells[target] == _ANY_OTHER:
            legs[missing], missing[:] = amounts.at(row, amount), False
    return columns[quantity].unit, missing


def _fill_from_square(
    legs: Floats, sheet: Sheet, labels: Labels, decimal: str | None
) -> tuple[str, Bools]:
    """Returns the corner cell's last word, which may be a unit, and a triangle's empty half."""
    titles = sheet.header.cells
    spare = [column for column, title in enumerate(titles) if labels.find(title) is None]
    corner = max(spare[:5], key=lambda column: labels.coverage(sheet.filled(column)), default=0)
    _require_places(sheet, labels, [*titles[:corner], *titles[corner + 1 :]], "column")
    _require_places(sheet, labels, list(sheet.filled(corner)), "row")
    columns = columns_by_label(sheet, labels, corner)
    amounts = Amounts(sheet, list(columns.values()), decimal, _MARKERS | {"": _BLANK, "-": _BLANK})
    targets = np.array(list(columns))
    for (origin,), row in rows_by_labels(sheet, (corner, labels)):
        legs[origin, targets] = amounts.of(row, but=columns[origin])
    position = np.argsort(targets)
    above = position[:, None] < position[None, :]
    blank = legs == _BLANK
    legs[blank] = np.nan
    empty = next((half for half in (above.T, above) if blank[half].all()), None)
    return "".join(words(titles[corner])[-1:]), np.zeros_like(above) if empty is None else empty


def _require_places(sheet: Sheet, labels: Labels, named: Sequence[str], what: str) -> None:
    found = set(map(labels.find, named))
    for position, place in enumerate(labels.ids):
        if position not in found:
            raise InputError(
                f"{sheet.name}: no {what} for the place {quoted(place)}{lost_zeros(place, named)}; "
                "the matrix must name every request's place and every start and end"
            )


def _completed(
    legs: Floats, missing: Bools, sheet: Sheet, labels: Labels, quantity: Quantity
) -> Floats:
    """A leg that is given one way only counts both ways."""
    for origin, target in np.argwhere(missing & missing.T)[:1].tolist():
        raise InputError(
            f"{sheet.name}: no {quantity} between {quoted(labels.ids[origin])} and "
            f"{quoted(labels.ids[target])}; add it, with inf if there is no route, or add "
            'the row "*,*,inf" if no leg that is left out has one'
        )
    for origin, target in np.argwhere(missing)[:1].tolist():
        sheet.warnings.append(
            f"{sheet.name}: took the {quantity} of the way back for "
            f"{counted(int(missing.sum()), 'missing leg')}, such as "
            f"{quoted(labels.ids[origin])} to {quoted(labels.ids[target])}"
        )
    return np.where(missing, legs.T, legs) if missing.any() else legs
