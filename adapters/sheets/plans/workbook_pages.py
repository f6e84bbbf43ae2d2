"""Writes headings and tables into a workbook, laid out for printing. Text always stays text."""

import datetime as dt
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from fair_assign_plugin.adapters.sheets.plans.route_rows import Value

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_NOT_IN_TABS = re.compile(r"[\[\]:*?/\\\x00-\x1f\ud800-\udfff\ufffe\uffff\U00010000-\U0010ffff]")
_LONGEST_TEXT, _LONGEST_TAB = 32_767, 31
_WIDEST = 32  # characters in a column
_LINE_POINTS, _PADDING_POINTS, _TALLEST_POINTS = 14.5, 5, 400


def _style(name: str, *, fill: str | None = None, ruled: bool = True, **font: Any) -> NamedStyle:
    return NamedStyle(
        name=f"Plan {name}",
        font=Font(name="Calibri", **{"size": 11, **font}),
        fill=PatternFill("solid", fgColor=fill) if fill else PatternFill(),
        border=Border(bottom=Side("thin", color="BFC5CC")) if ruled else Border(),
        alignment=Alignment(horizontal="left", vertical="center", wrap_text=True),
    )


def new_workbook() -> Any:
    """An empty workbook with the styles that `Page` uses."""
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "fair-assign"
    for style in (
        _style("title", ruled=False, size=16, bold=True),
        _style("text", ruled=False),
        _style("strong", ruled=False, bold=True),
        _style("alert", ruled=False, bold=True, color="A61B1B"),
        _style("header", fill="DCE4EE", bold=True),
        _style("row"),
        _style("total", bold=True),
        _style("pause", fill="F1F3F5", italic=True),
        _style("broken", fill="FBE3E3"),
    ):
        book.add_named_style(style)
    return book


def tab_name(wanted: str, taken: set[str]) -> str:
    """A name that Excel allows for a sheet, and that is not among those `taken`, in lower case."""
    base = _NOT_IN_TABS.sub("_", wanted)[:_LONGEST_TAB].strip("' ") or "Driver"
    name, number = base, 1
    while name.casefold() in taken or name.casefold() == "history":  # Excel keeps that for itself
        number += 1
        name = f"{base[: _LONGEST_TAB - len(f' ({number})')]} ({number})"
    taken.add(name.casefold())
    return name


class Page:
    """A sheet with one table, of which the first `printed` columns go on paper."""

    def __init__(
        self,
        book: Any,
        tab: str,
        titles: Sequence[str],
        rows: Sequence[Sequence[Value]],
        printed: int,
    ) -> None:
        self.sheet = sheet = book.create_sheet(tab)
        self.line, self._printed = 0, printed
        self._titles = titles
        self._widths = [_width(title, [row[at] for row in rows]) for at, title in enumerate(titles)]
        shortfall = 90 - sum(self._widths[:printed])
        self._widths[printed - 1] += max(shortfall, 0)
        for column, width in enumerate(self._widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.45
        sheet.page_margins.bottom, sheet.page_margins.footer = 0.7, 0.35
        sheet.oddFooter.center.text = "&A"

    def say(self, text: str, style: str = "text") -> None:
        """A line or paragraph across the page."""
        self.add([text], style)
        self.sheet.merge_cells(
            start_row=self.line, end_row=self.line, start_column=1, end_column=self._printed
        )
        size = 1.5 if style == "title" else 1
        lines = _lines(text, sum(self._widths[: self._printed]) / size)
        self._set_height(lines * _LINE_POINTS * size + _PADDING_POINTS)

    def header(self, *, repeated: bool) -> None:
        """The table's titles. If `repeated`, they stay in view and head every printed page."""
        self.add(self._titles, "header")
        if repeated:
            self.sheet.freeze_panes = f"A{self.line + 1}"
            self.sheet.print_title_rows = f"{self.line}:{self.line}"

    def add(self, values: Sequence[Value | dt.timedelta], style: str = "row") -> None:
        """The next row."""
        self.line += 1
        texts = zip(values, self._widths, strict=False)
        lines = max(
            (_lines(text, width) for text, width in texts if isinstance(text, str)), default=1
        )
        self._set_height(lines * _LINE_POINTS + _PADDING_POINTS)
        for column, value in enumerate(values, 1):
            cell = self.sheet.cell(self.line, column)
            cell.style = f"Plan {style}"
            if isinstance(value, str):
                _set_text(cell, value)
            elif value is not None:
                cell.value = value
                if isinstance(value, dt.time | dt.timedelta):
                    cell.number_format = "hh:mm" if isinstance(value, dt.time) else "[h]:mm"

    def finish(self, spare_rows: int = 0) -> None:
        """Print what has been written so far, and so many rows more."""
        self.sheet.print_area = f"A1:{get_column_letter(self._printed)}{self.line + spare_rows}"

    def _set_height(self, points: float) -> None:
        """Not every program fits a row to its wrapped text."""
        self.sheet.row_dimensions[self.line].height = min(points, _TALLEST_POINTS)


def _lines(text: str, width: float) -> int:
    if len(text) < width - 1 and "\n" not in text:
        return 1
    parts = text[:3000].split("\n")
    return sum(len(textwrap.wrap(part, max(int(width) - 2, 1))) or 1 for part in parts)


def _set_text(cell: Any, text: str) -> None:
    if not text:
        return
    cell.value = _LIKE_AN_ESCAPE.sub("_x005F_", _NOT_IN_XML.sub("\ufffd", text))[:_LONGEST_TEXT]
    cell.data_type = "s"
    if text[0] in "=+-@#0123456789":
        cell.quotePrefix = True  # so that editing the cell does not make it a formula or a number


def _width(title: str, values: Sequence[object]) -> float:
    lengths = map(_shown_length, values)
    longest_word = max(map(len, title.split()), default=0)
    return min(max(longest_word + 1, len(title) // 2 + 1, *lengths), _WIDEST) + 2


def _shown_length(value: object) -> int:
    if isinstance(value, dt.timedelta):
        return len(f"{value // dt.timedelta(hours=1)}:00") + 1
    return len("00:00" if isinstance(value, dt.time) else str(value or ""))
