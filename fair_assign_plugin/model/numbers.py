"""Numbers on their way in and out. Inside, everything that is compared is exact."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fair_assign_plugin.errors import InputError

Number: TypeAlias = int | float | Decimal | Fraction
Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Bools: TypeAlias = NDArray[np.bool_]

# Integers up to here, and their sums, are exact in the search's floating-point arithmetic too.
EXACT_LIMIT = 2**53
_BLOCK = 2**16


def to_fraction(value: object, what: str) -> Fraction:
    """Read a finite, non-negative number as it is written: the float 0.1 is one tenth."""
    if isinstance(value, Integral | np.bool_):
        number = Fraction(int(value))
    elif isinstance(value, Fraction):
        number = value
    elif isinstance(value, Real | Decimal) and math.isfinite(value):
        number = Fraction(str(value))
    else:
        shown = repr(value) if isinstance(value, str) else value
        raise InputError(f"{what} is {shown}; expected a finite number")
    if number < 0:
        raise InputError(f"{what} is {value}; it cannot be negative")
    return number


def decimal_scale(values: NDArray[Any], finest: int) -> int:
    """The least power of ten that makes every value whole, or `finest` if that comes first."""
    scale = 1
    for pending in _blocks(values):
        while scale < finest and (pending := pending[_altered(pending, scale)]).size:
            scale *= 10
    return scale


def _blocks(values: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """The values in pieces, so that working on a large table needs no copies of it."""
    flat = values.ravel()
    return (flat[start : start + _BLOCK] for start in range(0, flat.size, _BLOCK))


def _altered(values: NDArray[Any], scale: int) -> Bools:
    rounded = np.rint(values.astype(np.float64) * float(scale)) / float(scale)
    altered: Bools = rounded.astype(values.dtype) != values
    return altered


def finest_scale(total: float, limit: int = EXACT_LIMIT) -> int:
    """The greatest power of ten, at least 1, that keeps `total` within `limit`."""
    digits = math.floor(math.log10(limit) - math.log10(total)) if total > 0 else 0
    return int(10 ** min(max(digits, 0), 300))


def to_integers(values: NDArray[Any], what: str) -> tuple[Ints, int]:
    """Scale rows of finite, non-negative numbers to integers, and return the scale too.

    A row's total keeps 15 significant digits. Decimals beyond those are rounded here, once.
    """
    try:
        with np.errstate(over="ignore"):
            total = float(np.asarray(values, dtype=np.float64).sum(axis=-1).max(initial=0))
    except OverflowError:
        total = math.inf
    if total > EXACT_LIMIT:
        raise InputError(f"{what} add up to {total:.3g}, past {EXACT_LIMIT:.3g}; use a larger unit")
    if values.dtype.kind in "biu":
        return values.astype(np.int64, order="C"), 1
    finest = finest_scale(total)
    if values.dtype.kind == "f":
        scale = decimal_scale(values, finest)
        whole = np.empty(values.shape, dtype=np.int64)
        for target, block in zip(_blocks(whole), _blocks(values), strict=True):
            target[:] = np.rint(block.astype(np.float64) * float(scale))
        return whole, scale
    fractions = [to_fraction(value, what) for value in values.flat]
    scale = min(math.lcm(*{fraction.denominator for fraction in fractions}), finest)
    scaled = [round(fraction * scale) for fraction in fractions]
    return np.array(scaled, dtype=np.int64).reshape(values.shape), scale


def is_rounded(values: NDArray[Any], scale: int) -> bool:
    """Whether any value is no whole multiple of 1 ÷ `scale`."""
    if values.dtype.kind == "f":
        return any(_altered(block, scale).any() for block in _blocks(values))
    return values.dtype.kind == "O" and any(
        scale % to_fraction(value, "a value").denominator for value in values.flat
    )


def plain(number: Number) -> int | float:
    """An int where the number is whole, else the nearest float: the form for files."""
    return int(number) if math.isfinite(number) and number == int(number) else float(number)


def show(number: Number, decimals: int = 3) -> str:
    """A number for people to read. One that is not zero never shows as zero."""
    text = f"{float(number):,.{decimals}f}"
    if decimals:
        text = text.rstrip("0").rstrip(".")
    return f"{float(number):.2g}" if number and text.lstrip("-") == "0" else text


def counted(count: int, noun: str) -> str:
    """A count with its noun: 1 trip, 2 trips."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Mark an array that we own as read-only."""
    array.flags.writeable = False
    return array
