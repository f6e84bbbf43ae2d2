"""Each driver's claim on the work: given, or taken from their vehicle or their shift."""

import math
from collections.abc import Sequence
from fractions import Fraction

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Driver, Id
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import Number, to_fraction

SHARE_RULES = ("capacity", "shift", "equal")


def default_rule(profit_name: str, instance: Instance | None) -> str | None:
    """Hours are shared by shift, unless the drivers have shares of their own."""
    own_shares = instance is None or any(driver.share != 1 for driver in instance.drivers)
    return "shift" if profit_name == "hours" and not own_shares else None


def by_rule(rule: str | None, count: int, instance: Instance | None) -> Sequence[Number]:
    """The shares of `count` drivers under a rule. With none, they are the drivers' own."""
    if rule is not None and rule not in SHARE_RULES:
        rules = ", ".join(f'"{name}"' for name in SHARE_RULES)
        raise InputError(f"shares are {rule!r}; expected {rules} or a number per driver")
    if rule == "capacity":
        if instance is None or not all(driver.capacity for driver in instance.drivers):
            raise InputError("shares by capacity need vehicles with capacities")
        return [driver.capacity[0] for driver in instance.drivers]
    if instance is None or rule == "equal":
        return [1] * count
    return _by_shift(instance.drivers) if rule else [driver.share for driver in instance.drivers]


def exact_shares(amounts: Sequence[Number], ids: Sequence[Id]) -> tuple[Fraction, ...]:
    """Refuse any share that is not a positive number."""
    shares = []
    for name, amount in zip(ids, amounts, strict=True):
        shares.append(to_fraction(amount, f"the share of driver {name}"))
        if not shares[-1]:
            raise InputError(f"the share of driver {name} is 0; leave the driver out instead")
    return tuple(shares)


def _by_shift(drivers: Sequence[Driver]) -> list[Fraction]:
    """Each shift as a part of the longest. An endless or empty shift counts as the longest."""
    lengths = [_shift_length(driver) for driver in drivers]
    longest = max(filter(None, lengths), default=Fraction(1))
    return [(length or longest) / longest for length in lengths]


def _shift_length(driver: Driver) -> Fraction | None:
    limits = []
    if driver.latest < math.inf:
        limits.append(_exact(driver.latest) - _exact(driver.earliest))
    if driver.max_duration < math.inf:
        limits.append(_exact(driver.max_duration))
    return min(limits, default=None)


def _exact(time: float) -> Fraction:
    return to_fraction(time, "a time of a shift")
