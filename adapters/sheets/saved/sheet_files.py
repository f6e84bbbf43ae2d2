"""Opens the file that a path names: a CSV file, a workbook, or one sheet as "week.xlsx#Tue"."""

import copy
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from fair_assign_plugin.adapters.sheets.saved.csv_sheet import read_csv
from fair_assign_plugin.adapters.sheets.saved.sheet import Sheet, Wanted
from fair_assign_plugin.adapters.text import FilePath, NamedPath, peek, source_name
from fair_assign_plugin.errors import InputError

if TYPE_CHECKING:
    from fair_assign_plugin.adapters.sheets.saved.workbook import Workbook

_WORKBOOK_ENDINGS = (".xlsx", ".xlsm")
_UNREAD_ENDINGS = (".xls", ".xlsb", ".ods", ".numbers")
_WITH_TAB = re.compile(r"(.*?\.xls[xm])#([^/\\]+)", re.IGNORECASE | re.DOTALL)
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def file_of(path: FilePath) -> FilePath:
    """A path without the name of a sheet."""
    return _split(path)[0]


def _split(path: FilePath) -> tuple[FilePath, str | None]:
    match = _WITH_TAB.fullmatch(os.fspath(path))
    if not match or os.path.lexists(path):
        return path, None
    return NamedPath(match[1], source_name(path).removesuffix(f"#{match[2]}")), match[2]


class Source:
    """An open file, from which one table or several can be read."""

    def __init__(self, path: FilePath, encoding: str | None) -> None:
        path, self.tab = _split(path)
        self.name, self._encoding = source_name(path), encoding
        ending = Path(path).suffix.lower()
        self.path, head = peek(path)
        self.workbook: Workbook | None = None
        self._besides: str | None = None
        if head.startswith(_OLD_OFFICE) and ending in _WORKBOOK_ENDINGS:
            raise InputError(
                f"{self.name}: the workbook has a password, or is of an old kind; "
                "save it as .xlsx with no password"
            )
        if head.startswith(_OLD_OFFICE) or (head.startswith(_ZIP) and ending in _UNREAD_ENDINGS):
            raise InputError(
                f'{self.name}: this kind of workbook is not read; save it as .xlsx or "CSV UTF-8"'
            )
        if head.startswith(_ZIP) or (head and ending in _WORKBOOK_ENDINGS):
            from fair_assign_plugin.adapters.sheets.saved import workbook

            self.workbook = workbook.Workbook(self.path)

    def read(self, wanted: Wanted) -> Sheet:
        """The table in the sheet that the path names, or else in the one that looks like it."""
        if self.workbook is None:
            return read_csv(self.path, wanted, self._encoding)
        return self.workbook.read(wanted, self.tab, besides=self._besides)

    def rest(self) -> "Source":
        """The workbook's other sheets."""
        other = copy.copy(self)
        other.tab, other._besides = None, self.tab
        return other
