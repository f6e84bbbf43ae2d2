"""The paper's setting: drivers, requests, feasibilities and profits, perhaps with a map."""

import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property
from os import PathLike
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given import feasibility
from fair_assign_plugin.model.given.carry_over import ABSENCE, carry_over, require_same_measure
from fair_assign_plugin.model.given.fleet import Id, require_distinct
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ledger import DayTerms, Ledger, new_key
from fair_assign_plugin.model.given.measures import DAY_MEASURES, default_measure, measure
from fair_assign_plugin.model.given.pay import PayCurve
from fair_assign_plugin.model.given.profit_units import ProfitUnit
from fair_assign_plugin.model.given.profits import (
    CallableProfits,
    DayProfits,
    ProfitFunction,
    Profits,
    SummedProfits,
)
from fair_assign_plugin.model.given.rows import Rows
from fair_assign_plugin.model.given.shares import by_rule, default_rule, exact_shares
from fair_assign_plugin.model.given.value_table import (
    ValueTable,
    as_table,
    scaled_table,
    vanished_values,
)
from fair_assign_plugin.model.numbers import Bools, Number, frozen, to_fraction


class EarlierPlan(Protocol):
    """A plan whose earnings can be carried over."""

    @property
    def ledger(self) -> Ledger: ...


T = TypeVar("T")
ByDriver: TypeAlias = Sequence[T] | Mapping[Any, T]
ProfitSpec: TypeAlias = str | ArrayLike | Sequence[Number] | ProfitFunction | None
PaySpec: TypeAlias = PayCurve | ByDriver[PayCurve | None] | None
SharesSpec: TypeAlias = str | ByDriver[Number] | None
CarrySpec: TypeAlias = Ledger | EarlierPlan | Sequence[EarlierPlan] | ByDriver[Number] | None


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem:
    """What is to be shared, among whom, and what it is worth. Validated once, then read-only.

    Code refers to drivers and requests by position, from 0. Files and messages use their ids.

    Parameters
    ----------
    profit
        Values by request, values by driver and request, or a monotone `function(driver, bundle)`
        of a position and a sorted tuple of positions. With a map, also the name of a measure,
        among them "hours" and "driven", which measure each day as it is driven.
    feasible
        Who can serve what, by driver and request. By default, everyone everything.
    drivers, requests
        Their number or their ids, where the tables do not tell. Ids count from 1 by default.
    pay
        A pay curve over the summed values or the measured day: one for all, or by driver.
    shares
        Each driver's claim on the work, or "capacity", "shift" or "equal". Fairness then compares
        profit ÷ share. By default they are the drivers' own, or under "hours" their shifts.
    carry
        Earlier plans, `plan.ledger`, or earnings by driver. Fairness then compares running totals.
    absence
        For a driver who missed carried days: "catch-up" (the default) has them make up for it,
        and "excuse" credits them with what the others earned.
    instance
        The map and fleet. `read` and `from_arrays` supply it.

    "By driver" is a sequence in fleet order, or a mapping from ids.
    """

    driver_ids: tuple[Id, ...]
    request_ids: tuple[Id, ...]
    shares: tuple[Fraction, ...]
    carry: tuple[Fraction, ...]
    ledger: Ledger
    absence: str
    shares_by_shift: bool
    profit_name: str
    profits: Profits
    feasible: Rows
    instance: Instance | None
    doubts: tuple[str, ...]
    _arguments: Mapping[str, Any]

    def __init__(
        self,
        profit: ProfitSpec = None,
        *,
        feasible: ArrayLike | None = None,
        drivers: int | Iterable[Id] | None = None,
        requests: int | Iterable[Id] | None = None,
        pay: PaySpec = None,
        shares: SharesSpec = None,
        carry: CarrySpec = None,
        absence: str | None = None,
        instance: Instance | None = None,
    ) -> None:
        profit_name, source = _profit_source(profit, instance)
        allowed = None if feasible is None else _feasible_table(feasible)
        tables = [
            table for table in (allowed, source) if isinstance(table, np.ndarray | ValueTable)
        ]
        driver_ids, request_ids = _all_ids(drivers, requests, tables, instance)
        doubt = None
        if isinstance(source, np.ndarray | ValueTable):
            source = scaled_table(source, driver_ids, request_ids)
            doubt = vanished_values(source)
        if doubt and instance is None:  # with a map, it is shown beside the reader's warnings
            warnings.warn(doubt, stacklevel=2)
        if absence is not None and absence not in ABSENCE:
            raise InputError(f"unknown absence {absence!r}; choose from {', '.join(ABSENCE)}")
        rule = default_rule(profit_name, instance) if shares is None else shares
        by_shift = isinstance(rule, str) and rule == "shift"
        claims = _shares(rule, driver_ids, instance)
        earlier = _ledger(carry, driver_ids)
        for terms in earlier.terms.values():
            require_same_measure(terms.profit, profit_name, "a carried plan")
        share_of = dict(zip(map(str, driver_ids), claims, strict=True))
        ledger, carried = carry_over(
            earlier, share_of, excuse=absence == "excuse", by_shift=by_shift
        )
        vars(self).update(
            driver_ids=driver_ids,
            request_ids=request_ids,
            shares=claims,
            carry=carried,
            ledger=ledger,
            absence=absence or ABSENCE[0],
            shares_by_shift=by_shift,
            profit_name=profit_name,
            profits=_profits(source, pay, driver_ids, request_ids, instance),
            feasible=_feasible_rows(allowed, (len(driver_ids), len(request_ids)), instance),
            instance=instance,
            doubts=(doubt,) if doubt else (),
            _arguments={
                "profit": profit if isinstance(profit, str | None) else source,
                "feasible": allowed,
                "drivers": None if instance else driver_ids,
                "requests": None if instance else request_ids,
                "pay": copy(pay),
                "shares": copy(shares),
                "carry": copy(carry),
                "absence": absence,
                "instance": instance,
            },
        )

    def replace(self, **changes: Any) -> "Problem":
        """A problem like this one, with some of the constructor's arguments changed."""
        return Problem(**{**self._arguments, **changes})

    def with_only(self, drivers: Sequence[int]) -> "Problem":
        """The same requests for the drivers at these positions, who keep all their terms."""
        kept = [int(driver) for driver in drivers]
        ids = tuple(self.driver_ids[driver] for driver in kept)
        instance = self.instance
        if instance is not None:
            instance = instance.with_only(kept)
            if instance.may_reload != self.require_instance().may_reload:
                instance = replace(instance, reloads=not instance.may_reload)
        profits = self.profits.with_only(kept, instance)
        shares, carry = (tuple(amounts[d] for d in kept) for amounts in (self.shares, self.carry))
        profit, allowed = self._arguments["profit"], self._arguments["feasible"]
        if isinstance(profits, CallableProfits):
            profit = profits.function
        elif isinstance(profit, ValueTable):
            profit = profit.with_only(kept)
        part = object.__new__(Problem)
        vars(part).update(
            {item.name: getattr(self, item.name) for item in fields(self)},
            driver_ids=ids,
            shares=shares,
            carry=carry,
            profits=profits,
            feasible=self.feasible.with_only(kept),
            instance=instance,
            _arguments={
                **self._arguments,
                "profit": profit,
                "feasible": None if allowed is None else allowed[kept],
                "drivers": None if instance else ids,
                "pay": None if isinstance(profits, CallableProfits) else profits.curves,
                "shares": shares,
                "carry": carry if any(carry) else None,
                "instance": instance,
            },
        )
        return part

    @property
    def name(self) -> str:
        return self.instance.name if self.instance else "problem"

    @property
    def num_drivers(self) -> int:
        return len(self.driver_ids)

    @property
    def num_requests(self) -> int:
        return len(self.request_ids)

    @property
    def measures_days(self) -> bool:
        """Whether the profit is the hours or the distance of each day as it is driven."""
        return isinstance(self.profits, DayProfits)

    @property
    def default_fairness(self) -> str:
        """The notion that holds where none is asked for."""
        return "strict" if self.measures_days else "feq1"

    @cached_property
    def weighted(self) -> bool:
        """Whether shares or carry-over set the drivers apart."""
        return len(set(self.shares)) > 1 or len(set(self.carry)) > 1

    @cached_property
    def servable(self) -> Bools:
        """By request, whether anybody can serve it."""
        return frozen(np.asarray(self.feasible.distinct.any(axis=0)))

    @cached_property
    def unservable(self) -> Mapping[int, str]:
        """The requests that nobody can serve, each with the reason."""
        requests = np.flatnonzero(~self.servable).tolist()
        if self.instance is None or self._arguments["feasible"] is not None:
            return dict.fromkeys(requests, "no driver is feasible for it")
        return dict(zip(requests, feasibility.reasons(self.instance, requests), strict=True))

    def profit(self, driver: int, bundle: Iterable[int]) -> Fraction:
        """What this bundle is worth to this driver. Hours and distance driven need `earned`."""
        return self.profits(driver, bundle)

    def earned(self, driver: int, trips: Sequence[Sequence[int]]) -> Fraction:
        """What this driver earns on these trips of stops, under any profit."""
        if isinstance(self.profits, DayProfits):
            return self.profits.pay(driver, self.profits.total(driver, trips))
        count = self.num_requests  # a pickup comes later, and its request counts at the delivery
        return self.profits(driver, {stop for trip in trips for stop in trip if stop < count})

    def ledger_after(self, day: str, profits: Iterable[Fraction]) -> Ledger:
        """The ledger with one more day, on which the drivers earn these profits."""
        names = list(map(str, self.driver_ids))
        terms = DayTerms(self.profit_name, dict(zip(names, self.shares, strict=True)))
        return self.ledger.plus(day, dict(zip(names, profits, strict=True)), terms)

    @cached_property
    def unit(self) -> ProfitUnit:
        """What amounts of profit are in."""
        curved = not isinstance(self.profits, CallableProfits) and not self.profits.additive
        return ProfitUnit("pay" if curved else self.profit_name, self.instance)

    def show_profit(self, amount: Number) -> str:
        """An amount of profit in the user's units: 6 h 10, 49 km, 15 stops."""
        return self.unit.show(amount)

    @property
    def profit_label(self) -> str:
        """The name of the profit, with the title of the column that it comes from, if any."""
        titles = {}
        if instance := self.instance:
            titles = {"demand": (*instance.load_names, "")[0], "prize": instance.value_name}
        title = titles.get(self.profit_name, "")
        named = title and title.lower() != self.profit_name
        return f"{self.profit_name} ({title})" if named else self.profit_name

    @cached_property
    def driver_labels(self) -> tuple[str, ...]:
        """What a sentence calls each driver: "Priya" if no other has that name, else "driver 7"."""
        names = (
            [d.name for d in self.instance.drivers] if self.instance else [""] * len(self.shares)
        )
        uses = Counter(names)
        return tuple(
            name if name and uses[name] == 1 else f"driver {number}"
            for name, number in zip(names, self.driver_ids, strict=True)
        )

    def standing(self, driver: int, profit: Fraction) -> Fraction:
        """What FEQ1 and the strict notion compare: (earlier earnings + profit) ÷ share."""
        return (self.carry[driver] + profit) / self.shares[driver]

    def require_instance(self) -> Instance:
        """The map and fleet, for a step that cannot do without."""
        if self.instance is None:
            raise InputError("this problem has no map; make it with read() or from_arrays()")
        return self.instance

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.num_drivers} drivers, {self.num_requests} requests>"


def _profit_source(
    profit: ProfitSpec | ValueTable, instance: Instance | None
) -> tuple[str, np.ndarray | ValueTable | ProfitFunction | str]:
    if callable(profit):
        return "function", profit
    if not isinstance(profit, str | None):
        return "values", profit if isinstance(profit, ValueTable) else as_table(profit)
    if instance is None:
        raise InputError("a problem with no map needs profits: an array or a function")
    name = profit or default_measure(instance)
    return name, name if name in DAY_MEASURES else measure(instance, name)


def _profits(
    source: ValueTable | ProfitFunction | str,
    pay: PaySpec,
    driver_ids: tuple[Id, ...],
    request_ids: tuple[Id, ...],
    instance: Instance | None,
) -> Profits:
    if callable(source):
        if pay is not None:
            raise InputError("a pay curve applies to summed values; put it in the profit function")
        return CallableProfits(source, driver_ids, request_ids)
    if pay is None or isinstance(pay, PayCurve):
        curves = [pay] * len(driver_ids)
    else:
        curves = _by_driver(pay, None, driver_ids, "pay curves")
    if not all(isinstance(curve, PayCurve | None) for curve in curves):
        raise InputError("pay takes a PayCurve, or one by driver")
    if isinstance(source, str):
        assert instance is not None
        return DayProfits(source, instance, tuple(curves))
    return SummedProfits(source.rows, source.scale, tuple(curves), source.given)


def _feasible_table(feasible: ArrayLike) -> Bools:
    try:
        table = np.asarray(feasible)
    except ValueError as error:
        raise InputError("the rows of feasible differ in length") from error
    if table.ndim != 2 or not (table.dtype == bool or np.isin(table, (0, 1)).all()):
        raise InputError("feasible must hold true or false for each driver and request")
    return table.astype(bool)


def _feasible_rows(table: Bools | None, shape: tuple[int, int], instance: Instance | None) -> Rows:
    derived = feasibility.feasibility(instance) if instance else None
    if table is None:
        return derived or Rows.repeat(np.ones(shape[1], dtype=bool), shape[0])
    if table.shape != shape:
        raise InputError(f"feasible has shape {table.shape}; expected drivers × requests {shape}")
    return Rows.of(table if derived is None else table & derived.dense())


def _all_ids(
    drivers: int | Iterable[Id] | None,
    requests: int | Iterable[Id] | None,
    tables: Sequence[np.ndarray | ValueTable],
    instance: Instance | None,
) -> tuple[tuple[Id, ...], tuple[Id, ...]]:
    if instance:
        if drivers is not None or requests is not None:
            raise InputError(
                "the drivers and requests of a problem with a map come from its source"
            )
        return tuple(d.id for d in instance.drivers), tuple(r.id for r in instance.requests)
    if drivers is None:
        drivers = next((table.shape[0] for table in tables if len(table.shape) == 2), None)
    if requests is None:
        requests = next((table.shape[-1] for table in tables), None)
    return _ids(drivers, "driver", size_limits.MAX_DRIVERS), _ids(
        requests, "request", size_limits.MAX_REQUESTS
    )


def _ids(given: int | Iterable[Id] | None, kind: str, limit: int) -> tuple[Id, ...]:
    if given is None:
        raise InputError(f"the profits do not tell how many {kind}s there are; pass {kind}s=")
    if isinstance(given, Iterable) and not isinstance(given, str):
        ids = tuple(name.item() if isinstance(name, np.generic) else name for name in given)
        size_limits.require_within(len(ids), limit, f"{kind}s")
        require_distinct(ids, kind)
        return ids
    if not isinstance(given, int | np.integer) or given < 0:
        shown = repr(given) if isinstance(given, str) else given
        raise InputError(f"{kind}s is {shown}; expected a whole number, 0 or more, or their ids")
    size_limits.require_within(given, limit, f"{kind}s")
    return tuple(range(1, given + 1))


def _by_driver(given: ByDriver[T], default: T, ids: Sequence[Id], what: str) -> list[T]:
    if isinstance(given, Mapping):
        by_text = {str(name): value for name, value in given.items()}
        if unknown := sorted(by_text.keys() - set(map(str, ids))):
            raise InputError(f"{what} name driver {unknown[0]}, who is not in the fleet")
        return [by_text.get(str(name), default) for name in ids]
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{what} must be a sequence in fleet order, or a mapping from driver ids")
    if len(given) != len(ids):
        raise InputError(f"{len(given)} {what} were given for {len(ids)} drivers")
    return list(given)


def _shares(
    given: SharesSpec, ids: Sequence[Id], instance: Instance | None
) -> tuple[Fraction, ...]:
    if given is None or isinstance(given, str):
        return exact_shares(by_rule(given, len(ids), instance), ids)
    return exact_shares(_by_driver(given, 1, ids, "shares"), ids)


def _ledger(given: CarrySpec, ids: Sequence[Id]) -> Ledger:
    if given is None or isinstance(given, Ledger):
        return given or Ledger()
    items: Any = [given] if hasattr(given, "ledger") or isinstance(given, str | PathLike) else given
    if isinstance(items, list | tuple):
        if any(isinstance(item, str | PathLike) for item in items):
            raise InputError("carry takes plans or earnings here; only read() opens plan files")
        ledgers = [getattr(item, "ledger", item) for item in items]
        plans = [ledger for ledger in ledgers if isinstance(ledger, Ledger)]
        if len(plans) == len(items):
            return Ledger.merged((f"plan {number}", plan) for number, plan in enumerate(plans, 1))
        if plans:
            raise InputError("carry mixes plans with amounts; give one or the other")
    amounts = zip(ids, _by_driver(items, 0, ids, "earlier earnings"), strict=True)
    earnings = {str(name): to_fraction(n, f"the carry of driver {name}") for name, n in amounts}
    return Ledger({new_key(): earnings})
