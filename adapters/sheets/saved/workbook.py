"""Reads the tables of an .xlsx workbook, with openpyxl."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice, repeat
from typing import Any

import openpyxl
from openpyxl.utils import column_index_from_string

from fair_assign_plugin.adapters.sheets.saved.sheet import (
    HEADER_WITHIN,
    WORKBOOK_ROWS,
    Row,
    Sheet,
    Unreadable,
    Wanted,
)
from fair_assign_plugin.adapters.sheets.saved.workbook_archive import MAX_CELLS, Archive, Survey
from fair_assign_plugin.adapters.sheets.saved.workbook_cells import cell_text
from fair_assign_plugin.adapters.text import FilePath, quoted, read_bytes, source_name
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.numbers import counted

_MOST_ROWS = {"requests": size_limits.MAX_LOCATIONS, "drivers": size_limits.MAX_DRIVERS}
_MAX_SPREAD = 10 * MAX_CELLS  # cells that are passed on the way, empty ones included


class Workbook:
    """An open workbook. `tabs` are the names of its visible sheets, and `used` of those read."""

    def __init__(self, path: FilePath) -> None:
        self.name, self._content = source_name(path), read_bytes(path)
        with self._parsing():
            self._archive = Archive(self._content, self.name)
            self._values = self._load(formulas=False)
        self.tabs = [tab for tab, sheet in self._values.items() if sheet.sheet_state == "visible"]
        self.all_tabs = list(self._values)
        self.used: list[str] = []

    def read(self, wanted: Wanted, tab: str | None, *, besides: str | None = None) -> Sheet:
        """The table in the sheet of this name, or else in the only one that looks like it."""
        tab = (
            self._choose(wanted, besides and self._named(besides))
            if tab is None
            else self._named(tab)
        )
        name, survey = f"{self.name}, sheet {quoted(tab)}", self._survey(tab)
        most = _MOST_ROWS.get(wanted.what, WORKBOOK_ROWS)
        if survey.rows > most + HEADER_WITHIN:
            size_limits.require_within(survey.rows - 1, most, f"{wanted.what} in {name}")
        rows = self.rows(tab)
        header = max(rows[:HEADER_WITHIN], key=lambda row: wanted.score(row.cells), default=None)
        if header is None or not wanted.score(header.cells):
            raise InputError(f"{name}: found no header row; expected {wanted.expected}")
        sheet = Sheet(name, header, tab=tab)
        sheet.rows = sheet.data_among(rows)
        _fill_merged_cells(sheet, survey)
        sheet.drop_empty_columns()
        if hidden := [row for row in sheet.rows if row.line in survey.hidden]:
            count = counted(len(hidden), "hidden row")
            sheet.warn(hidden[0], f"read {count} too; delete those that do not count")
        self.used.append(tab)
        return sheet

    def rows(self, tab: str, most: int = WORKBOOK_ROWS) -> list[Row]:
        """Those of a sheet's first rows that are not empty, all of one width."""
        with self._parsing():
            formulas = self._formulas[tab].iter_rows() if self._survey(tab).formulas else repeat(())
            pairs = islice(zip(self._values[tab].iter_rows(), formulas, strict=False), most)
            rows, spread = [], 0
            for line, (cells, written) in enumerate(pairs, 1):
                spread += len(cells)
                self._require_compact(tab, spread)
                if texts := self._texts(cells, written):
                    rows.append((line, texts))
        width = max((len(texts) for _, texts in rows), default=0)
        self._require_compact(tab, width * len(rows))
        return [Row(line, texts + [""] * (width - len(texts))) for line, texts in rows]

    def _texts(self, cells: tuple[Any, ...], written: tuple[Any, ...]) -> list[str]:
        texts = list(map(cell_text, cells))
        for at, formula in enumerate(written):
            if formula.data_type == "f" and self._lacks_value(cells[at]):
                texts[at] = Unreadable(formula.value if isinstance(formula.value, str) else "=")
        while texts and not texts[-1]:
            texts.pop()
        return texts

    def _lacks_value(self, cell: Any) -> bool:
        """A formula may give empty text. Programs that cannot calculate store nothing, or 0."""
        if cell.value is None:
            return bool(cell.data_type != "str")
        return not self._archive.calculated and cell_text(cell).strip("0.:%") == ""

    @cached_property
    def _formulas(self) -> dict[str, Any]:
        return self._load(formulas=True)

    def _load(self, *, formulas: bool) -> dict[str, Any]:
        book = openpyxl.load_workbook(
            io.BytesIO(self._content), read_only=True, data_only=not formulas, keep_links=False
        )
        sheets: list[Any] = book.worksheets
        for sheet in sheets:
            sheet.reset_dimensions()  # many programs state them wrongly
        return {sheet.title: sheet for sheet in sheets}

    def _survey(self, tab: str) -> Survey:
        part = getattr(self._values[tab], "_worksheet_path", "")
        return self._archive.surveys.get(part) or Survey(formulas=True)

    def _require_compact(self, tab: str, cells: int) -> None:
        if cells > _MAX_SPREAD:
            raise InputError(
                f"{self.name}, sheet {quoted(tab)}: it is too large: its cells spread past the "
                f"limit of {_MAX_SPREAD:,}; delete the columns that are not needed"
            )

    def _named(self, tab: str) -> str:
        for name in self.all_tabs:
            if name.strip().casefold() == tab.strip().casefold():
                return name
        raise InputError(f"{self.name}: there is no sheet {quoted(tab)}; it has {_some(self.tabs)}")

    def _choose(self, wanted: Wanted, besides: str | None) -> str:
        """The sheet whose header fits. Where several do, their names decide."""
        free = [tab for tab in self.tabs if tab not in (*self.used, besides)]
        scores = {tab: self._fit(tab, wanted) for tab in free}
        fitting = [tab for tab in free if scores[tab]]
        if len(self.tabs) == 1 and free:
            return free[0]
        named = [tab for tab in fitting if re.search(wanted.tabs, tab, re.IGNORECASE)]
        best = max(scores.values(), default=0)
        likely = named or [tab for tab in fitting if scores[tab] > best / 2]
        if len(likely) == 1:
            return likely[0]
        if likely:
            raise InputError(
                f"{self.name}: the sheets {_some(likely)} could each hold the {wanted.what}; "
                f'name one, as in "{self.name}#{likely[0]}"'
            )
        hint = ", or give them with --fleet FILE" if wanted.what == "drivers" else ""
        raise InputError(
            f"{self.name}: found no sheet of {wanted.what}, with {wanted.expected}, among "
            f'{_some(self.tabs)}; name one, as in "{self.name}#Sheet2"{hint}'
        )

    def _fit(self, tab: str, wanted: Wanted) -> float:
        heads = [row.cells for row in self.rows(tab, HEADER_WITHIN)]
        score = max(map(wanted.score, heads), default=0)
        if wanted.rival is None or re.search(wanted.tabs, tab, re.IGNORECASE):
            return score
        return score if score >= max(map(wanted.rival, heads), default=0) else 0

    @contextmanager
    def _parsing(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of styles and extensions that are not needed
                yield
        except (InputError, MemoryError):
            raise
        except Exception as error:  # a damaged file raises almost anything, from zip or XML
            raise InputError(
                f"{self.name}: it is not a whole .xlsx workbook; save it again, as .xlsx or CSV"
            ) from error


def _fill_merged_cells(sheet: Sheet, survey: Survey) -> None:
    """A cell that is merged down over several rows holds for each of them."""
    cells_at: dict[int, Any] = {row.line: row.cells for row in sheet.rows}
    filled = 0
    for letters, top, bottom in survey.merged:
        column = column_index_from_string(letters) - 1
        if top in cells_at and column < len(sheet.header.cells):
            lines = range(top + 1, min(bottom, sheet.rows[-1].line) + 1)
            size_limits.require_within(filled := filled + len(lines), MAX_CELLS, "merged cells")
            for line in filter(cells_at.__contains__, lines):
                cells_at[line][column] = cells_at[top][column]


def _some(tabs: list[str]) -> str:
    return ", ".join(map(quoted, tabs[:8])) + (", …" if tabs[8:] else "")
