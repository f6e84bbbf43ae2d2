"""A workbook's cell as the text that a CSV file would hold."""

import datetime as dt
import re
from decimal import Decimal
from typing import Any

from fair_assign_plugin.adapters.sheets.saved.sheet import StoredNumber, Unreadable, tidy

_FIXED_DIGITS = re.compile(r"(0+)(?:\.(0+))?")
_LITERAL = re.compile(r'"[^"]*"|\\.')
_ESCAPED = re.compile(r"_x(000D|005F)_")
# A time past 24:00 in a cell that shows only hours is stored as a day early in 1900 or 1904.
_DAY_ZERO = {1899: dt.datetime(1899, 12, 31), 1900: dt.datetime(1899, 12, 31)}
_DAY_ZERO[1904] = dt.datetime(1904, 1, 1)


def cell_text(cell: Any) -> str:
    """Times become 08:30, dates 2025-03-04, and numbers keep the zeros that their format shows."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        if cell.data_type == "e":
            return Unreadable(value)
        return tidy(_ESCAPED.sub(lambda code: "_" * (code[1] == "005F"), value))
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return _number(value, cell.number_format)
    if isinstance(value, dt.timedelta):
        return _clock(value.total_seconds())
    if isinstance(value, dt.time):
        return _clock(_seconds(value))
    return _dated(value, cell.number_format) if isinstance(value, dt.datetime) else str(value)


def _number(value: float, layout: str) -> str:
    # Excel shows 15 digits, which hides what binary arithmetic adds to a formula's result.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    if layout == "General" or not number.is_finite():
        return StoredNumber(f"{number:f}")
    if "%" in _LITERAL.sub("", layout):
        return f"{(number * 100).normalize():f}%"
    if (fixed := _FIXED_DIGITS.fullmatch(layout)) and number >= 0:
        whole, _, decimals = f"{number:f}".partition(".")
        decimals = decimals.ljust(len(fixed[2] or ""), "0")
        return StoredNumber(whole.zfill(len(fixed[1])) + ("." + decimals if decimals else ""))
    return StoredNumber(f"{number:f}")


def _dated(value: dt.datetime, layout: str) -> str:
    if value.year in _DAY_ZERO:
        return _clock(max((value - _DAY_ZERO[value.year]).total_seconds(), _seconds(value)))
    day, seconds = value.date().isoformat(), _seconds(value)
    return f"{day} {_clock(seconds)}" if seconds or "h" in layout.lower() else day


def _seconds(value: dt.time | dt.datetime) -> float:
    return 3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(abs(seconds)), 60)
    text = f"{'-' * (seconds < 0)}{minutes // 60:02d}:{minutes % 60:02d}"
    return f"{text}:{rest:02d}" if rest else text
