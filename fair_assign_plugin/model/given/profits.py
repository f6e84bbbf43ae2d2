"""The paper's p: what a bundle is worth to a driver."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NoReturn, TypeAlias

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Id
from fair_assign_plugin.model.given.hours_and_driven import day_measure, day_measure_without_each
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.pay import PayCurve
from fair_assign_plugin.model.given.rows import Rows, group
from fair_assign_plugin.model.given.value_table import given_rows
from fair_assign_plugin.model.numbers import Ints, Number, plain, to_fraction

ProfitFunction: TypeAlias = Callable[[int, tuple[int, ...]], Number]


@dataclass(frozen=True, eq=False)
class SummedProfits:
    """A value per driver and request, summed, then put through the driver's curve, if any.

    `values` are integers, `scale` to the unit. If that rounded any, `given` is the table as it
    was given: by request, or by driver and request.
    """

    values: Rows
    scale: int
    curves: tuple[PayCurve | None, ...]
    given: np.ndarray | None = None

    @cached_property
    def additive(self) -> bool:
        return not any(self.curves)

    @cached_property
    def kind_of(self) -> Ints:
        """A number per driver; drivers with the same number value every bundle alike."""
        return group(zip(self.values.row_of.tolist(), self.curves, strict=True))[0]

    def pay(self, driver: int, total: int) -> Fraction:
        """The profit for a total of scaled values."""
        amount, curve = Fraction(int(total), self.scale), self.curves[driver]
        return curve(amount) if curve else amount

    def __call__(self, driver: int, bundle: Iterable[int]) -> Fraction:
        return self.pay(driver, self.values[driver][list(bundle)].sum())

    def with_only(self, drivers: Sequence[int], instance: Instance | None) -> "SummedProfits":
        """The profits of the drivers at these positions."""
        curves = tuple(self.curves[driver] for driver in drivers)
        given = None if self.given is None else given_rows(self.given, drivers)
        return SummedProfits(self.values.with_only(drivers), self.scale, curves, given)


@dataclass(frozen=True, eq=False)
class CallableProfits:
    """The user's own function. Every answer is checked, since nothing else is known of it."""

    function: ProfitFunction
    driver_ids: tuple[Id, ...]
    request_ids: tuple[Id, ...]

    def __post_init__(self) -> None:
        for driver, name in enumerate(self.driver_ids):
            if profit := self(driver, ()):
                raise InputError(
                    f"the profit of driver {name} for the empty bundle is {plain(profit)}; "
                    "it must be 0 (earlier earnings go in carry)"
                )

    @cached_property
    def kind_of(self) -> Ints:
        return np.arange(len(self.driver_ids))

    def __call__(self, driver: int, bundle: Iterable[int]) -> Fraction:
        return to_fraction(self.raw(driver, bundle), "a profit")

    def with_only(self, drivers: Sequence[int], instance: Instance | None) -> "CallableProfits":
        """The profits of the drivers at these positions."""
        return CallableProfits(
            lambda driver, bundle: self.function(drivers[driver], bundle),
            tuple(self.driver_ids[driver] for driver in drivers),
            self.request_ids,
        )

    def raw(self, driver: int, bundle: Iterable[int]) -> Number:
        """The function's answer, checked but not converted: quicker where only order matters."""
        ordered = tuple(sorted(bundle))
        profit = self.function(driver, ordered)
        if isinstance(profit, int | float) and 0 <= profit < np.inf:
            return profit
        try:
            return to_fraction(profit, "it")
        except InputError:
            who = self.driver_ids[driver]
            return to_fraction(profit, f"the profit of driver {who} for {self._show(ordered)}")

    def require_monotone(self, driver: int, part: Iterable[int], whole: Iterable[int]) -> None:
        """Refuse the function if a bundle is worth less than a part of it."""
        part, whole = sorted(part), sorted(whole)
        if (more := self(driver, part)) > (less := self(driver, whole)):
            raise InputError(
                f"the profit of driver {self.driver_ids[driver]} is not monotone: "
                f"{plain(more)} for {self._show(part)}, "
                f"but only {plain(less)} for {self._show(whole)}"
            )

    def require_growing(self, driver: int, bundle: Sequence[int]) -> None:
        """Refuse the function if it ever falls as this bundle is built up."""
        profits = [self(driver, bundle[:size]) for size in range(len(bundle) + 1)]
        for size, (before, after) in enumerate(pairwise(profits)):
            if before > after:
                self.require_monotone(driver, bundle[:size], bundle[: size + 1])

    def _show(self, bundle: Sequence[int]) -> str:
        ids = ", ".join(str(self.request_ids[request]) for request in bundle)
        return f"the bundle {tuple(bundle)} (request ids {ids})" if ids else "the empty bundle"


@dataclass(frozen=True, eq=False)
class DayProfits:
    """The hours or the distance of a day as it is written, put through the driver's curve, if any.

    Days are measured in ticks, `scale` to the unit.
    """

    name: str
    instance: Instance
    curves: tuple[PayCurve | None, ...]

    @property
    def scale(self) -> int:
        return self.instance.ticks.scale

    @cached_property
    def additive(self) -> bool:
        """Whether the profit is the measure itself, with no curve."""
        return not any(self.curves)

    @cached_property
    def kind_of(self) -> Ints:
        return np.arange(len(self.curves))

    def pay(self, driver: int, total: int) -> Fraction:
        """The profit for a day of so many ticks."""
        amount, curve = Fraction(int(total), self.scale), self.curves[driver]
        return curve(amount) if curve else amount

    def total(self, driver: int, trips: Sequence[Sequence[int]]) -> int:
        """The day in ticks."""
        return day_measure(self.instance, driver, trips, self.name)

    def totals_without(self, driver: int, trips: Sequence[Sequence[int]]) -> dict[int, int]:
        """By request, the ticks of the same day in the same order with that request left out."""
        return day_measure_without_each(self.instance, driver, trips, self.name)

    def with_only(self, drivers: Sequence[int], instance: Instance | None) -> "DayProfits":
        """The profits of the drivers at these positions, who are the fleet of `instance`."""
        assert instance is not None
        return DayProfits(self.name, instance, tuple(self.curves[driver] for driver in drivers))

    def __call__(self, driver: int, bundle: Iterable[int]) -> NoReturn:
        raise InputError(
            f'the profit "{self.name}" depends on the order of the stops, which a bundle lacks; '
            "use problem.earned(driver, trips)"
        )


Profits: TypeAlias = SummedProfits | CallableProfits | DayProfits


def additive_values(profits: Profits) -> Rows | None:
    """The scaled values, if a bundle is worth exactly their sum."""
    return profits.values if isinstance(profits, SummedProfits) and profits.additive else None
