"""Gives each column of a sheet its field, by its title and, where that leaves doubt, its cells."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from fair_assign_plugin.adapters.sheets.saved.sheet import Sheet
from fair_assign_plugin.adapters.sheets.tables.column_names import (
    IGNORE,
    NAMED,
    NOTE,
    option,
    title_key,
    understood,
)
from fair_assign_plugin.adapters.sheets.tables.vocabulary import (
    COLLECTION,
    LOAD,
    LOAD_UNITS,
    Meaning,
    Vocabulary,
    key,
)
from fair_assign_plugin.adapters.sheets.tables.written_numbers import readings, without_unit
from fair_assign_plugin.adapters.text import quoted

NOTHING = {"", "-", "–", "—", "n/a", "na", "null", "none", "nan", r"\n"}
ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "✓", "✔", "ja", "wahr", "oui", "vrai"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "falsch", "non", "faux"), False),
}
LABELS = ("id", "name")
CLOCK_LIKE = re.compile(r"\d:\d\d|\d ?[ap]m$|^\d\d?h", re.IGNORECASE)
POINT_LIKE = re.compile(r"\(?[-+]?\d{1,3}\.\d+°? ?[NS]?[,; ] *[-+]?\d{1,3}\.\d+°? ?[EW]?\)?")

_TIME_INSTEAD = {"place": "earliest", "end_place": "latest", "pickup_place": "pickup_window"}
_AT_START = re.compile(r"place|x|y|lat|lon|lat_lon|lon_lat")
_FOUR_DIGITS = re.compile(r"0\d[0-5]\d")


class Column(NamedTuple):
    """Where a field is, and what its title said. `named` is true if the user gave its meaning."""

    position: int
    title: str
    unit: str
    named: bool = False


class Placed:
    """The columns of a sheet.

    Attributes
    ----------
    columns
        By field. Further columns of skills are "skills#2" and so on.
    notes, ignored, unknown
        The positions of the rest: those that only describe, those left out, and the others.
    """

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary, names: Mapping[str, str]) -> None:
        self._sheet, self._titles = sheet, sheet.header.cells
        self.columns: dict[str, Column] = {}
        self.notes: list[int] = []
        self.ignored: list[int] = []
        self.unknown: list[int] = []
        meanings: dict[int, Meaning] = {}
        for position, title in enumerate(self._titles):
            found = self._meaning(position, vocabulary, names)
            if found is None:
                (self.ignored if title.startswith("#") else self.unknown).append(position)
            elif found.field in (NOTE, IGNORE):
                (self.notes if found.field == NOTE else self.ignored).append(position)
            else:
                meanings[position] = found
        if vocabulary.meaning("loads at"):
            self._part_depot_from_start(meanings)
        for position in sorted(meanings, key=lambda at: meanings[at].rank):
            self._place(position, meanings)

    def _meaning(self, at: int, vocabulary: Vocabulary, names: Mapping[str, str]) -> Meaning | None:
        title = self._titles[at]
        if (named := names.get(title_key(title))) is None:
            found = vocabulary.meaning(title)
            return found and self._by_cells(at, found)
        if (found := understood(named, vocabulary)) is None:
            close = vocabulary.near_miss(named)
            hint = f'did you mean "{close[1]}"?' if close else "see docs/spreadsheets.md"
            raise self._sheet.error(
                self._sheet.header,
                f"the column {quoted(title)} is said to mean {quoted(named)}, which is no title "
                f'for this sheet, nor "skill NAME", "note" or "ignore"; {hint}',
                at,
            )
        own = vocabulary.meaning(title)
        unit = found.unit or (own.unit if own and own.field == found.field else "")
        return self._with_unit(at, found._replace(unit=unit or _unit_in(title, found.field)))

    def _cells(self, position: int) -> list[str]:
        return [cell for cell in self._sheet.filled(position) if cell.casefold() not in NOTHING]

    def _by_cells(self, position: int, found: Meaning) -> Meaning | None:
        """Such titles as "start", "location" and "pickup" may stand over several things."""
        field = found.field
        if field.startswith(LOAD):
            return self._with_unit(position, found)
        if not (field.endswith("place") or field.startswith(COLLECTION) or field == "date"):
            return found
        if not (cells := self._cells(position)):
            return found
        if field == "date":
            solomon = key(self._titles[position]) == "duedate" and all(
                readings(cell) and len(cell) < 5 for cell in cells
            )
            return found._replace(field="latest") if solomon else found
        if field.startswith(COLLECTION):
            if any(readings(without_unit(cell)[0]) for cell in cells):
                return self._with_unit(position, found)
            if key(self._titles[position]) != "pickup" or cells[0].casefold() in ANSWERS:
                return None
            field = "pickup_place"
        if all(map(POINT_LIKE.fullmatch, cells)):
            return found._replace(field=field.removesuffix("place") + "lat_lon")
        timed = all(CLOCK_LIKE.search(cell) or _FOUR_DIGITS.fullmatch(cell) for cell in cells)
        return found._replace(field=_TIME_INSTEAD.get(field, field) if timed else field)

    def _with_unit(self, position: int, found: Meaning) -> Meaning:
        """A load whose title has no unit takes that of its cells, as in "13.5 kg"."""
        if found.unit or not found.field.startswith((LOAD, COLLECTION)):
            return found
        units = (without_unit(cell)[1] for cell in self._sheet.filled(position))
        return found._replace(unit=next((unit for unit in units if unit in LOAD_UNITS), ""))

    def _part_depot_from_start(self, meanings: dict[int, Meaning]) -> None:
        """A depot is the start, unless another column says that the start is elsewhere."""
        starts = [at for at, found in meanings.items() if _AT_START.fullmatch(found.field)]
        depots = [at for at in starts if re.search("depot|base", key(self._titles[at]))]
        others = {meanings[at].field for at in starts if at not in depots}
        at_home = any("home" in key(self._titles[at]) for at in starts if at not in depots)
        twice = any(meanings[at].field in others for at in depots)
        for at in depots if at_home or twice else ():
            if meanings[at].rank != NAMED:
                meanings[at] = meanings[at]._replace(field="depot_" + meanings[at].field)

    def _place(self, position: int, meanings: dict[int, Meaning]) -> None:
        found, title = meanings[position], self._titles[position]
        column = Column(position, title, found.unit, found.rank == NAMED)
        rival = self.columns.setdefault(found.field, column)
        if rival is column:
            return
        if found.field == "skills":
            self.columns[f"skills#{position}"] = column
        elif (rival.named and not column.named) or (
            found.field in (*LABELS, "date") and meanings[rival.position] != found
        ):
            self.notes.append(position)
        else:
            raise self._sheet.error(
                self._sheet.header,
                f"the columns {quoted(rival.title)} and {quoted(title)} mean the same; "
                + ("rename one" if key(title) == key(rival.title) else option(title, NOTE))
                + ", or # before its title, leaves it out",
                position,
            )


def _unit_in(title: str, field: str) -> str:
    """A title that is given a meaning keeps its own unit: "Dwell (s)" as "service" is seconds."""
    found = Vocabulary({field: "x"}).meaning("x " + "".join(re.findall(r"[(\[].*", title)[:1]))
    return found.unit if found else ""
