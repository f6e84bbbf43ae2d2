"""The titles that people give their columns, and the field that each one means."""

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
_UNITS = {*MINUTES_PER, *KILOMETRES_PER, *LOAD_UNITS, "eur", "usd", "gbp", "deg", "percent"}
_BRACKETED = re.compile(r"(.+?)[(\[]([^()\[\]]*)[)\]]\W*", re.DOTALL)
LOAD = "load:"  # a load's field is this, then the name of its dimension, if it has one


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
        Words that make a load of any other word: with "capacity", "crates capacity".
    refused
        A pattern for the keys of constraints that cannot be honoured.
    """

    def __init__(
        self, titles: Mapping[str, str], *, load: Sequence[str] = (), refused: str = "(?!)"
    ) -> None:
        self._titles, self._load, self._refused = titles, load, refused
        self._known: dict[str, tuple[str, str]] = {}
        for field, patterns in titles.items():
            for pattern in patterns.split(","):
                for parts in product(*(group.split("|") for group in pattern.split())):
                    title = " ".join(part for part in parts if part != "-")
                    self._known.setdefault(key(title), (field, title))
        self._known.pop("", None)
        self._rank = {name: rank for rank, name in enumerate(self._known)}

    def with_loads(self, fields: Iterable[str]) -> "Vocabulary":
        """This vocabulary, in which the bare names of these load dimensions are titles too."""
        added = {field: field.removeprefix(LOAD) for field in fields if field not in self._titles}
        return Vocabulary({**self._titles, **added}, load=self._load, refused=self._refused)

    def meaning(self, title: str) -> Meaning | None:
        """The field and unit that a title names, if any."""
        if title.startswith("#") and title != "#":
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
        if len(name) < 4:
            return None
        alike = [known for known in self._known if known[0] == name[0]]
        close = [known for known in alike if sorted(known) == sorted(name)]
        close += get_close_matches(name, alike, n=1, cutoff=0.86)
        return self._known[close[0]] if close else None

    def _with_dimension(self, found: Meaning) -> Meaning:
        """Name a plain load after its unit: "demand (kg)" is a weight."""
        if found.field != LOAD or not found.unit:
            return found
        return found._replace(field=LOAD + LOAD_UNITS.get(found.unit, found.unit))

    def _named_load(self, reading: tuple[list[str], str]) -> Meaning | None:
        parts, unit = reading
        text = " ".join(parts)
        for word in self._load:
            if match := re.fullmatch(rf"{word}(?: |(?=\d))(.+)|(.+) {word}", text):
                return Meaning(LOAD + key(match[1] or match[2]), unit, len(self._known))
        return None


_LATITUDE, _LONGITUDE = "latitude|lat", "longitude|lon|lng|long"
_NUMBER = "id|no|nr|number|ref|code"
_REQUEST = "request|order|job|stop|delivery|task|shipment|customer|client|node"
_DRIVER = "driver|vehicle|van|truck|courier|employee"
_START, _END = "start|starting|depot|home|base|origin", "end|ending|finish|destination"
_WINDOW = "window|timewindow|tw|deliverywindow|slot|timeslot"
_DIMENSIONS = ("weight", "volume", "pallets", "parcels", "packages", "boxes", "crates", "seats")
_VALUE = "value|prize|profit|pay|payment|payout|fee|price|revenue|earnings|reward"
_SKILLS = "skills|skill|qualifications|equipment|tags"
_ANY_WINDOW_OR_BREAK = (
    rf".*(?:{_WINDOW}|earliest|latest)(?:start|end)?2.*"
    "|(?:lunch)?breaks?(?:start|end|time|duration|min.*)?"
)


def _point(field: str, prefixes: str) -> dict[str, str]:
    axes = {"x": "x|xcoord|xcoordinate", "y": "y|ycoord|ycoordinate"}
    axes |= {"lat": _LATITUDE, "lon": _LONGITUDE}
    return {field + axis: f"{prefixes} {to}, {to} {prefixes}" for axis, to in axes.items()}


REQUESTS = Vocabulary(
    {
        "id": f"id, {_REQUEST} {_NUMBER}, {_NUMBER}|reference, request|order|job|stop|task|node",
        "name": f"name, {_REQUEST}|company name, customer|client|company|label",
        "kind": "type|kind|role, stop|location|node type",
        "is_depot": "is|- depot",
        **_point("", "-|delivery|stop|customer|location|coord"),
        "place": "place|location|site -|id|name",
        LOAD: "demand|demands|load|quantity|qty|size|units",
        **{LOAD + name: f"-|total {name}" for name in _DIMENSIONS},
        LOAD + "weight": "-|total|gross weight, kg|lbs",
        LOAD + "volume": "-|total volume, m3|cbm",
        "value": f"-|order|request|job|driver|delivery {_VALUE}",
        "skills": f"needs|need|requires|requirements, -|required|needed|needs {_SKILLS}, "
        f"{_SKILLS} required|needed",
        "drivers": "allowed|only|eligible drivers|driver|vehicles|vehicle",
        "earliest": "earliest -|time|start|arrival|delivery, "
        "from|start|open|opens|opening|ready -|time, "
        f"{_WINDOW}|time|delivery|deliver|open start|from|open|begin|early, after, not before",
        "latest": "latest -|time|start|arrival|delivery, "
        "to|until|end|close|closes|closing|due -|time, "
        f"{_WINDOW}|time|delivery|deliver|open end|to|until|close|late|by, "
        "before|deadline, not after",
        "window": f"{_WINDOW}, opening hours",
        "service": "service -|time|duration, duration, stop|dwell|unloading|visit time|duration",
    },
    load=("demand", "load"),
    refused="pickup.*|backhaul.*|release(?:time|date)?|predecessors?|precedence|"
    + _ANY_WINDOW_OR_BREAK,
)

DRIVERS = Vocabulary(
    {
        "id": f"id, {_DRIVER} {_NUMBER}, {_NUMBER}, plate|registration",
        "name": f"name, {_DRIVER} name, {_DRIVER}|label",
        **_point("", f"-|{_START}"),
        **_point("end_", _END),
        "place": f"{_START}|from -|place|location|id|depot|name|at, place|location",
        "end_place": f"{_END}|to -|place|location|id|depot|name|at",
        "open": "open -|route|ended|end, one way",
        "returns": "return|returns -|todepot|tostart|home, round trip",
        LOAD: "-|vehicle|load|max capacity, cap|payload, max|maximum load|payload",
        **{LOAD + name: f"-|max|maximum {name}, {name} limit" for name in _DIMENSIONS},
        "skills": f"-|held|driver|vehicle|has {_SKILLS}, {_SKILLS} held, capabilities|holds|has",
        "share": "-|work share, shares|fte",
        "earliest": "shift|work|available|tw|window|timewindow start|from|begin, "
        "earliest -|start|time, start|departure time",
        "latest": "shift|work|available|tw|window|timewindow end|to|until, "
        "latest -|end|time|return, end|finish time, until",
        "window": "shift|availability|window, time window",
        "max_duration": "max|maximum -|shift|route|work|working duration|time|hours|minutes, "
        "max|maximum shift, shift duration|length",
        "max_distance": "max|maximum -|route distance|km|miles, range",
        "fixed_cost": "fixed cost|costs, cost per day",
        "unit_cost": "cost per|- km|mile|distance, unit|variable|distance|km cost, "
        "unit distance cost",
    },
    load=("capacity", "cap"),
    refused=rf"max(?:imum)?(?:stops|tasks|jobs|orders|requests|trips)|{_ANY_WINDOW_OR_BREAK}",
)

LEGS = Vocabulary(
    {
        "from": "from|origin|source -|id|place|location",
        "to": "to|destination|target -|id|place|location",
        "distance": "distance|dist|length|km|miles|metres|meters",
        "duration": "-|travel|driving duration|time, minutes|seconds",
    }
)

VALUES = Vocabulary(
    {
        "request": f"{_REQUEST} -|{_NUMBER}, requests",
        "driver": f"{_DRIVER} -|{_NUMBER}, drivers",
        "id": _NUMBER,
        "name": f"-|{_REQUEST}|{_DRIVER} name",
        "value": f"{_VALUE}|values|amount",
    }
)
