"""Matches a column's title with a field and a unit, whatever its case and spacing."""

import copy
import re
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from fractions import Fraction
from itertools import product
from typing import NamedTuple

MINUTES_PER = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), Fraction(1, 60)),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), Fraction(1)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(60)),
}
KILOMETRES_PER = {
    **dict.fromkeys(("km", "kilometres", "kilometers"), Fraction(1)),
    **dict.fromkeys(("m", "metres", "meters"), Fraction(1, 1000)),
    **dict.fromkeys(("mi", "mile", "miles"), Fraction("1.609344")),
}
LOAD_UNITS = {
    **dict.fromkeys(("kg", "g", "t", "tonnes", "tons", "lb", "lbs"), "weight"),
    **dict.fromkeys(("m3", "cbm", "l", "litres", "liters", "ft3"), "volume"),
}
_OTHER_UNITS = ("eur", "usd", "gbp", "deg", "percent", "hhmm")
_UNITS = {*MINUTES_PER, *KILOMETRES_PER, *LOAD_UNITS, *_OTHER_UNITS}
_ORDINALS = {"first": "1", "second": "2", "third": "3", "1st": "1", "2nd": "2", "3rd": "3"}
_REPEATABLE = re.compile(r"earliest|latest|window|(lunch|break)_.*")
_BRACKETED = re.compile(r"(.+?)[(\[]([^()\[\]]*)[)\]]\W*", re.DOTALL)
_LONGEST_TITLE = 200
LOAD = "load:"  # a load's field is this, then the name of its dimension, if it has one
COLLECTION = "collection:"  # likewise


class Meaning(NamedTuple):
    """What a title stands for. Of two titles for one field, the lower `rank` is the plainer."""

    field: str
    unit: str
    rank: int


def words(title: str) -> list[str]:
    """A title without case or punctuation: "maxWeight_kg" is max, weight, kg."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).replace("³", "3").replace("%", " percent")
    return re.findall(r"[^\W_]+", spaced.casefold())


def key(title: str) -> str:
    """What is compared of a title."""
    return "".join(words(title))


class Vocabulary:
    """The titles of one kind of sheet.

    Parameters
    ----------
    titles
        By field, patterns such as "start|home x": a word from each group, where "-" is no word.
    load
        Words that make a load or a collection of any other word, as in "crates capacity".
    refused
        A pattern for the keys of constraints that cannot be honoured.
    """

    def __init__(
        self,
        titles: Mapping[str, str],
        *,
        load: Mapping[str, str] | None = None,
        refused: str = "(?!)",
    ) -> None:
        self._titles, self._load, self._refused = titles, load or {}, refused
        self._known: dict[str, tuple[str, str]] = {}
        for field, patterns in titles.items():
            for pattern in patterns.split(","):
                for parts in product(*(group.split("|") for group in pattern.split())):
                    title = " ".join(part for part in parts if part != "-")
                    self._known.setdefault(title.replace(" ", ""), (field, title))
        self._known.pop("", None)
        self._rank = {name: rank for rank, name in enumerate(self._known)}

    def with_loads(self, fields: Iterable[str]) -> "Vocabulary":
        """This vocabulary, in which the bare names of these load dimensions are titles too."""
        added = {f.removeprefix(LOAD): f for f in fields if f not in self._titles}
        if not added:
            return self
        wider = copy.copy(self)
        wider._known = {name: (field, name) for name, field in added.items()} | self._known
        wider._rank = dict.fromkeys(added, len(self._rank)) | self._rank
        wider._titles = {**self._titles, **{field: name for name, field in added.items()}}
        return wider

    def meaning(self, title: str) -> Meaning | None:
        """The field and unit that a title names, if any. A second window's is "window#2"."""
        if (title.startswith("#") and title != "#") or len(title) > _LONGEST_TITLE:
            return None
        whole = words(title)
        ending = whole[-1] if whole and whole[-1] in _UNITS else ""
        readings = [(whole, ending)]
        if ending:
            readings.append((whole[: -2 if whole[-2:-1] == ["in"] else -1], ending))
        elif bracketed := _BRACKETED.fullmatch(title):
            readings.append((words(bracketed[1]), key(bracketed[2])))
        for parts, unit in readings:
            if (name := "".join(parts)) in self._known:
                return self._with_dimension(Meaning(self._known[name][0], unit, self._rank[name]))
        for parts, unit in readings:
            if found := self._numbered(parts, unit):
                return found
        return self._named_load(readings[-1] if ending else readings[0])

    def score(self, cells: Sequence[str]) -> int:
        """How many fields a row would name as a header."""
        return len({found.field for cell in cells if (found := self.meaning(cell))})

    def refuses(self, title: str) -> bool:
        """Whether a title names a constraint that cannot be honoured."""
        return re.fullmatch(self._refused, key(title)) is not None

    def near_miss(self, title: str) -> tuple[str, str] | None:
        """The field and title of which this one looks like a misspelling."""
        name = key(re.split(r"[(\[]", title)[0])
        if not 4 <= len(name) <= _LONGEST_TITLE or name in self._known:
            return None
        alike = [known for known in self._known if known[0] == name[0]]
        close = [known for known in alike if sorted(known) == sorted(name)]
        close += get_close_matches(name, alike, n=1, cutoff=0.86)
        return self._known[close[0]] if close else None

    def _with_dimension(self, found: Meaning) -> Meaning:
        """Name a plain load after its unit: "demand (kg)" is a weight."""
        if found.field not in (LOAD, COLLECTION) or not found.unit:
            return found
        return found._replace(field=found.field + LOAD_UNITS.get(found.unit, found.unit))

    def _numbered(self, parts: list[str], unit: str) -> Meaning | None:
        match = re.fullmatch(r"(\D*)([1-9])(\D*)", "".join(_ORDINALS.get(p, p) for p in parts))
        if match is None or (name := match[1] + match[3]) not in self._known:
            return None
        field = self._known[name][0]
        if not _REPEATABLE.fullmatch(field):
            return None
        return Meaning(field if match[2] == "1" else f"{field}#{match[2]}", unit, self._rank[name])

    def _named_load(self, reading: tuple[list[str], str]) -> Meaning | None:
        parts, unit = reading
        text = " ".join(parts)
        for word, kind in self._load.items():
            if match := re.fullmatch(rf"{word}(?: |(?=\d))(.+)|(.+) {word}", text):
                name = key(match[1] or match[2])
                if kind == LOAD or LOAD + name in self._titles:
                    return Meaning(kind + name, unit, len(self._known))
        return None
