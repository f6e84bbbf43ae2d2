"""Reads a row of units under the header as part of the titles."""

import re
from collections.abc import Mapping

from fair_assign_plugin.adapters.sheets.saved.sheet import Row, Sheet
from fair_assign_plugin.adapters.sheets.tables.column_names import title_key
from fair_assign_plugin.adapters.sheets.tables.vocabulary import (
    KILOMETRES_PER,
    LOAD_UNITS,
    MINUTES_PER,
    key,
    words,
)
from fair_assign_plugin.adapters.text import quoted

_MEASURES = {*MINUTES_PER, *KILOMETRES_PER, *LOAD_UNITS}
# What such a row holds beside units of measure. Signs such as ° and € have an empty key.
_FORMATS = re.compile(
    r"|(decimal)?deg(rees)?|wgs84|h?hmm(ss)?|time|date|[dmy]{6,8}|yn|yesno|text|number|integer|"
    r"decimal|pcs|pieces|units?|qty|count|each|eur|usd|gbp|chf|percent|optional|required"
)


def take_unit_row(sheet: Sheet, names: Mapping[str, str]) -> Mapping[str, str]:
    """Make "Weight" over "kg" the title "Weight (kg)". Returns `names`, with the new titles."""
    if len(sheet.rows) < 2 or not _holds_units(sheet):
        return names
    row, titles, renamed = sheet.rows.pop(0), list(sheet.header.cells), dict(names)
    for at, (title, unit) in enumerate(zip(sheet.header.cells, map(key, row.cells), strict=True)):
        if not title or unit not in _MEASURES:
            continue
        if (own := [*words(title)[-1:], ""][0]) not in _MEASURES:
            titles[at] = f"{title} ({unit})"
            if title_key(title) in names:
                renamed[title_key(titles[at])] = names[title_key(title)]
        elif not _same(own, unit):
            message = f"this row of units has {quoted(unit)} under {quoted(title)}; mend either"
            raise sheet.error(row, message, at)
    sheet.header = Row(sheet.header.line, titles)
    return renamed


def _holds_units(sheet: Sheet) -> bool:
    """Whether the first row has units or formats over figures, and no figure of its own."""
    first, *rest = sheet.rows
    if any(map(_is_figure, first.cells)):
        return False
    filled = [at for at, cell in enumerate(first.cells) if cell]
    over_figures = [at for at in filled if any(_is_figure(row.cells[at]) for row in rest)]
    known = {at for at in filled if _names_unit(key(first.cells[at]))}
    units = known.intersection(over_figures)
    if not units or (len(units) < 2 and len(known) < len(filled)):
        return False
    for at in over_figures:
        if at not in known:
            unit, title = quoted(first.cells[at]), quoted(sheet.header.cells[at])
            message = f"this row of units has {unit} under {title}, which is no known unit"
            raise sheet.error(first, message, at)
    return True


def _names_unit(cell: str) -> bool:
    return cell in _MEASURES or _FORMATS.fullmatch(cell) is not None


def _is_figure(cell: str) -> bool:
    return cell.lstrip("-")[:1].isdigit()


def _same(first: str, second: str) -> bool:
    return first.rstrip("s") == second.rstrip("s") or any(
        first in sizes and sizes[first] == sizes.get(second)
        for sizes in (MINUTES_PER, KILOMETRES_PER)
    )
