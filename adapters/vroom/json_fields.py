"""Typed values out of VROOM's JSON, with errors that give their path, such as jobs[3].service."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from fair_assign_plugin.errors import InputError

LARGEST = 2**32 - 1  # of VROOM's times, amounts and costs
LARGEST_ID = 2**64 - 1
_ABSENT = object()


@dataclass(frozen=True, slots=True)
class Field:
    """A value and where it stands. Indexing by key gives a field even if the key is absent."""

    value: Any
    path: str = ""

    def __bool__(self) -> bool:
        """Whether the key is there."""
        return self.value is not _ABSENT

    def __getitem__(self, key: str) -> "Field":
        value = self.members().get(key, _ABSENT)
        printable = key if str(key).isprintable() else ascii(key)
        return Field(value, f"{self.path}.{printable}" if self.path else printable)

    def members(self) -> Mapping[str, Any]:
        """The object's keys and raw values; none if it is absent."""
        if not isinstance(self.value, Mapping):
            if self:
                raise self.unexpected("an object")
            return {}
        return self.value

    def entries(self) -> Iterator["Field"]:
        """The list's entries; none if it is absent."""
        for number in range(self.count()):
            yield Field(self.value[number], f"{self.path}[{number}]")

    def count(self) -> int:
        """The length of the list; 0 if it is absent."""
        if _is_list(self.value):
            return len(self.value)
        if self:
            raise self.unexpected("a list")
        return 0

    def whole(self, default: int | None = None, *, most: int = LARGEST) -> int:
        """A whole number from 0 to `most`. With no default it is required."""
        if default is not None and not self:
            return default
        if not (_is_number(self.value) and 0 <= self.value <= most and self.value % 1 == 0):
            raise self.unexpected(f"a whole number from 0 to {most:,}")
        return int(self.value)

    def limit(self) -> float:
        """A whole number, or infinity if it is absent."""
        return self.whole() if self else math.inf

    def id(self) -> int:
        """The "id" of this object."""
        return self["id"].whole(most=LARGEST_ID)

    def number(self) -> float:
        if not (_is_number(self.value) and abs(self.value) < 1e300):
            raise self.unexpected("a number")
        return float(self.value)

    def text(self) -> str:
        """Empty if it is absent."""
        if self and not isinstance(self.value, str):
            raise self.unexpected("text")
        return self.value if self else ""

    def pair(self, meaning: str) -> tuple["Field", "Field"]:
        """The first two entries of a list. VROOM passes over any more, such as an altitude."""
        if not _is_list(self.value) or self.count() < 2:
            raise self.unexpected(meaning)
        entries = self.entries()
        return next(entries), next(entries)

    def unexpected(self, expected: str) -> InputError:
        return self.error(f"is {self._shown()}; expected {expected}")

    def error(self, trouble: str) -> InputError:
        return InputError(f"{self.path or 'the top level'} {trouble}")

    def _shown(self) -> str:
        if not self:
            return "missing"
        try:
            text = json.dumps(self.value, default=str, skipkeys=True)
        except (ValueError, RecursionError):
            return "too long or too deeply nested"
        return text if len(text) <= 40 else f"{text[:37]}..."


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _is_number(value: Any) -> bool:
    return type(value) is int or (isinstance(value, Real) and not isinstance(value, bool))
