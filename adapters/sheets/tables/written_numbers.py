"""Numbers as people write them: 1,234.50, 1.234,50, 1 234,50 €."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

from fair_assign_plugin.adapters.sheets.saved.sheet import StoredNumber
from fair_assign_plugin.errors import InputError

_MARK_NAMES = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
_CURRENCY = r"(?:[$€£¥₹]|EUR|USD|GBP|CHF)"
_DRESSED = re.compile(rf"(-?)(?:{_CURRENCY} *)?(.*?)(?: ?{_CURRENCY})?")
_PLAIN_SIGNS = {ord("−"): "-"} | {wide: chr(wide - 0xFEE0) for wide in range(0xFF0B, 0xFF1A)}
_PLAIN = re.compile(r"-?\d{1,14}(?:\.(?:\d\d?|\d{4,20}))?", re.ASCII)  # read only one way
_WITH_UNIT = re.compile(r"(.*\d) ?([A-Za-z]+|(?:m|ft)[3³])\.?")
_LONGEST = 60  # characters
LARGEST = 10**15


def _spelling(mark: str, separator: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9]\d{{0,2}}(?:(?:[{separator} '\u2019\u2009]\d{{3}})+|(?:{separator}\d\d)+,\d{{3}})"
    )
    return re.compile(
        rf"([-+]?)(?=[{mark}]?\d)(\d*|{grouped})(?:[{mark}](\d*))?([eE][-+]?\d{{1,2}})?", re.ASCII
    )


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", r"\.")}


class CellError(ValueError):
    """What is wrong with a cell. Whoever catches it adds the file, line and value."""


class Numbers:
    """Reads the numbers of one file, which together settle what 1.234 means.

    Parameters
    ----------
    cells
        The file's numeric cells. They are looked at only if a number could be read two ways.
    decimal
        The decimal mark, where the user named it.
    """

    def __init__(self, cells: Iterable[str], delimiter: str, decimal: str | None) -> None:
        if decimal is not None and decimal not in _MARK_NAMES:
            raise InputError(f'the decimal mark is "{decimal}"; expected point or comma')
        self._cells, self._delimiter = cells, delimiter
        self._named = None if decimal is None else _MARK_NAMES[decimal]

    def signed(self, text: str) -> Decimal:
        """Any number."""
        if _PLAIN.fullmatch(text):
            return Decimal(text)
        found = readings(text)
        if not found:
            raise CellError("expected a number")
        number = found[self._settle(found) if _differ(found) else next(iter(found))]
        if abs(number) > LARGEST:
            raise CellError("that is too large; use a larger unit")
        return number

    def amount(self, text: str) -> Decimal:
        """A number that is not negative."""
        number = self.signed(text)
        if number < 0:
            raise CellError("it cannot be negative")
        return number

    def _settle(self, found: dict[str, Decimal]) -> str:
        seen = self._marks_seen
        if self._named and (self._named in seen or not seen):
            return self._named
        if not self._named and len(seen) == 1:
            return next(iter(seen))
        # A program that writes decimal commas does not also part its cells with commas.
        if not seen and self._delimiter == "," and abs(found["."]) < abs(found[","]):
            return "."
        choice = f"that is {found['.']} with a decimal point, {found[',']} with a decimal comma"
        if self._named:
            raise CellError(
                f"{choice}, and the file's other numbers contradict --decimal; write them all alike"
            )
        raise CellError(f"{choice}; say which with --decimal point or --decimal comma")

    @cached_property
    def _marks_seen(self) -> set[str]:
        typed = (cell for cell in self._cells if not isinstance(cell, StoredNumber))
        candidates = (readings(cell) for cell in typed if "." in cell or "," in cell)
        return {mark for found in candidates if len(found) == 1 for mark in found}


def readings(text: str) -> dict[str, Decimal]:
    """The number under each decimal mark with which it makes sense."""
    if isinstance(text, StoredNumber) and Decimal(text).is_finite():
        return {".": Decimal(text)}
    dressed = _DRESSED.fullmatch(text.translate(_PLAIN_SIGNS)) if len(text) <= _LONGEST else None
    found = {}
    for mark, spelling in _SPELLINGS.items():
        if dressed and (match := spelling.fullmatch(dressed[1] + dressed[2])):
            sign, whole, fraction, exponent = match.groups("")
            digits = "".join(filter(str.isdigit, whole))
            found[mark] = Decimal(f"{sign}{digits}.{fraction}{exponent}")
    return found


def _differ(found: dict[str, Decimal]) -> bool:
    return len(found) > 1 and found["."] != found[","]


def without_unit(text: str) -> tuple[str, str]:
    """The number and the unit, in lower case, of a cell such as "13.5 kg"."""
    if text.isdigit() or len(text) > _LONGEST:
        return text, ""
    match = _WITH_UNIT.fullmatch(text)
    return (match[1], match[2].casefold().replace("³", "3")) if match else (text, "")
