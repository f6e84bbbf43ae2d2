"""An instance file split into specifications and sections, each line with its number."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import plain

NUMBER = re.compile(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf|infinity)", re.I | re.ASCII)


class Line(NamedTuple):
    number: int
    text: str


class Section(NamedTuple):
    name: str
    line: int
    rows: list[Line]


def error_at(source: str, line: int | None, cause: str) -> InputError:
    """An error that names the file, and the line where there is one to blame."""
    return InputError(f"{source}: {cause}" if line is None else f"{source}, line {line}: {cause}")


def to_number(word: str) -> float:
    """The number that a word spells, or NaN."""
    return float(word) if NUMBER.fullmatch(word) else math.nan


def complaint(what: str, word: str, expected: str) -> str:
    """Says what is wrong with one value."""
    if "," in word:
        expected += ", with a decimal point and no commas"
    return f"{what} is {quoted(word)}; expected {expected}"


@dataclass
class Document:
    """What a file says, before any of it is given a meaning.

    Attributes
    ----------
    first_node
        The id of the first node: 1, or 0 in Solomon's layout and those for shipments.
    on_globe
        Whether the coordinates are latitude and longitude.
    hour, distance_unit
        As for `Instance`, where the layout tells.
    closed
        Whether the file marks its own end, so that it cannot have been cut off.
    choices, warnings
        What the reader has to tell the user, gathered on the way.
    """

    source: str
    specifications: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)
    first_node: int = 1
    on_globe: bool = False
    hour: float | None = None
    distance_unit: str = ""
    closed: bool = False
    choices: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def __contains__(self, keyword: str) -> bool:
        return keyword in self.specifications or keyword in self.sections

    def states(self, name: str) -> bool:
        """Whether the file has this specification, or the section of the same name."""
        return name in self or f"{name}_SECTION" in self

    def error(self, place: int | str | None, cause: str) -> InputError:
        """An error at a line, or at the line of a keyword."""
        if isinstance(place, str):
            section, stated = self.sections.get(place), self.specifications.get(place)
            place = section.line if section else stated.number if stated else None
        return error_at(self.source, place, cause)

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.source}: {text}")

    def text(self, keyword: str) -> str:
        """A specification's value, or nothing."""
        return self.specifications[keyword].text if keyword in self.specifications else ""

    def word(self, keyword: str) -> str:
        """The first word of a specification, in capitals: some files add a remark."""
        return next(iter(self.text(keyword).upper().split()), "")

    def amounts(self, keyword: str, *, unlimited: bool = False) -> tuple[float, ...]:
        """The numbers of a specification, none negative. Only a limit may be infinite."""
        words = self.text(keyword).split() or [""]
        for word in words:
            amount = to_number(word)
            if not amount >= 0 or (amount == math.inf and not unlimited):
                raise self.error(keyword, complaint(keyword, word, "a number, 0 or more"))
        return tuple(plain(float(word)) for word in words)

    def amount(self, keyword: str, *, unlimited: bool = False) -> float:
        """The one number of a specification."""
        amount, *others = self.amounts(keyword, unlimited=unlimited)
        if others:
            raise self.error(keyword, complaint(keyword, self.text(keyword), "one number"))
        return amount

    def count(self, keyword: str, limit: int) -> int:
        """A specification that is a whole number from 1 to `limit`."""
        word = self.text(keyword)
        count = to_number(word)
        if count > limit:
            raise self.error(keyword, f"{keyword} is {quoted(word)}, past the limit of {limit:,}")
        if not (count >= 1 and count.is_integer()):
            raise self.error(keyword, complaint(keyword, word, "a whole number, 1 or more"))
        return int(count)
