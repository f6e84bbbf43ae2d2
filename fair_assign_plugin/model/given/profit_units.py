"""The unit of a profit: how an amount of it is shown to people, and how they type one."""

import re
from dataclasses import dataclass
from fractions import Fraction

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import Number, show, to_fraction

_NUMBER = r"(\d{1,18}(?:\.\d{0,18})?|\.\d{1,18})"
_AMOUNT = re.compile(rf"{_NUMBER} ?([a-z]*)", re.ASCII)
_HOURS_AND_MINUTES = re.compile(r"(\d{1,18}) ?(?:h|:) ?([0-5]?\d) ?(?:m|min)?", re.ASCII)
_HOURS = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(1)),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), Fraction(1, 60)),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), Fraction(1, 3600)),
}
_METRES = {
    "m": Fraction(1),
    "km": Fraction(1000),
    **dict.fromkeys(("mi", "mile", "miles"), Fraction("1609.344")),
}
_QUANTITIES = {
    "hours": "time",
    "service": "time",
    "driven": "distance",
    "distance": "distance",
    "stops": "count",
}
_VERBS = {"hours": "works", "driven": "drives", "stops": "serves"}


@dataclass(frozen=True)
class ProfitUnit:
    """The unit of the measure with this name. Under a pay curve the name is "pay"."""

    name: str
    instance: Instance | None

    @property
    def verb(self) -> str:
        """What a driver does for an amount: works, drives, serves or earns."""
        return _VERBS.get(self.name, "earns")

    def show(self, amount: Number) -> str:
        """An amount with its unit: 6 h 10, 49 km, 15 stops. Only zero shows as zero."""
        quantity, instance = _QUANTITIES.get(self.name), self.instance
        if instance is None or quantity is None:
            return show(amount)
        if quantity == "count":
            noun = "request" if instance.ticks.has_shipments else "stop"
            return f"{show(amount, 2)} {noun}{'' if amount == 1 else 's'}"
        if quantity == "distance":
            return instance.show_distance(amount)
        return instance.show_duration(amount)

    def parse(self, text: str, what: str) -> Fraction:
        """Read an amount such as 30min, 1h30, 5km or 2. A bare number is in the profit's unit."""
        typed = " ".join(text.lower().split())
        if _QUANTITIES.get(self.name) == "time" and (both := _HOURS_AND_MINUTES.fullmatch(typed)):
            typed = f"{60 * int(both[1]) + int(both[2])}min"
        sizes, advice = self._sizes()
        match = _AMOUNT.fullmatch(typed)
        if not match or (match[2] and match[2] not in sizes):
            raise InputError(f'cannot read {what} "{text}"; {advice}')
        return Fraction(match[1]) * sizes.get(match[2], 1)

    def _sizes(self) -> tuple[dict[str, Fraction], str]:
        """The units that may be typed, each in the profit's own; and how to type an amount."""
        quantity, instance = _QUANTITIES.get(self.name), self.instance
        if instance is None or quantity is None:
            return {}, f"the profit is {self.name}, so give a plain number, 0 or more"
        if quantity == "count":
            nouns = ("stop", "stops", "request", "requests")
            return dict.fromkeys(
                nouns, Fraction(1)
            ), "the profit is stops, so give a number of them"
        if quantity == "time" and instance.hour:
            hour = to_fraction(instance.hour, "an hour")
            sizes = {unit: hours * hour for unit, hours in _HOURS.items()}
            return sizes, "give a time such as 30min, 1h or 1h30"
        if quantity == "distance" and (own := _METRES.get(instance.distance_unit)):
            sizes = {unit: metres / own for unit, metres in _METRES.items()}
            return sizes, "give a distance such as 5km or 500m"
        return {}, f"{instance.name} does not say its unit of {quantity}, so give a plain number"
