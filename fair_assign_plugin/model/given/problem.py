"""The paper's setting: drivers, requests, feasibilities and profits, perhaps with a map."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given import feasibility
from fair_assign_plugin.model.given.carry_over import (
    ABSENCE,
    carry_over,
    carry_with_days_off,
    require_same_measure,
)
from fair_assign_plugin.model.given.fleet import Driver, Id
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ledger import DayTerms, Ledger
from fair_assign_plugin.model.given.problem_arguments import CarrySpec as CarrySpec
from fair_assign_plugin.model.given.problem_arguments import PaySpec as PaySpec
from fair_assign_plugin.model.given.problem_arguments import ProfitSpec as ProfitSpec
from fair_assign_plugin.model.given.problem_arguments import SharesSpec as SharesSpec
from fair_assign_plugin.model.given.problem_arguments import (
    all_ids,
    feasible_rows,
    feasible_table,
    ledger_from,
    profit_source,
    profits_from,
    shares_from,
)
from fair_assign_plugin.model.given.profit_units import ProfitUnit
from fair_assign_plugin.model.given.profits import (
    CallableProfits,
    DayProfits,
    Profits,
)
from fair_assign_plugin.model.given.rows import Rows
from fair_assign_plugin.model.given.shares import default_rule
from fair_assign_plugin.model.given.value_table import (
    ValueTable,
    scaled_table,
    vanished_values,
)
from fair_assign_plugin.model.numbers import Bools, Number, frozen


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
        and "excuse" credits them with what the others earned. With the drivers needed, it also
        leaves days off to be evened out by later days off, and not by longer days.
    instance
        The map and fleet. `read` and `from_arrays` supply it.

    "By driver" is a sequence in fleet order, or a mapping from ids.
    """

    driver_ids: tuple[Id, ...]
    request_ids: tuple[Id, ...]
    shares: tuple[Fraction, ...]
    carry: tuple[Fraction, ...]
    rota_carry: tuple[Fraction, ...]  # with no credit for days off: it decides who works
    ledger: Ledger
    absence: str
    shares_by_shift: bool
    profit_name: str
    profits: Profits
    feasible: Rows
    instance: Instance | None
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
        profit_name, source = profit_source(profit, instance)
        allowed = None if feasible is None else feasible_table(feasible)
        tables = [
            table for table in (allowed, source) if isinstance(table, np.ndarray | ValueTable)
        ]
        driver_ids, request_ids = all_ids(drivers, requests, tables, instance)
        if isinstance(source, np.ndarray | ValueTable):
            is_new = isinstance(source, np.ndarray)
            source = scaled_table(source, driver_ids, request_ids)
            if is_new and (doubt := vanished_values(source)):
                warnings.warn(doubt, stacklevel=2)
        if absence is not None and absence not in ABSENCE:
            raise InputError(f"unknown absence {absence!r}; choose from {', '.join(ABSENCE)}")
        rule = default_rule(profit_name, instance) if shares is None else shares
        by_shift = isinstance(rule, str) and rule == "shift"
        claims = shares_from(rule, driver_ids, instance)
        earlier = ledger_from(carry, driver_ids)
        for terms in earlier.terms.values():
            require_same_measure(terms.profit, profit_name, "a carried plan")
        share_of = dict(zip(map(str, driver_ids), claims, strict=True))
        ledger, carried = carry_over(
            earlier, share_of, excuse=absence == "excuse", by_shift=by_shift
        )
        rota_carry = carried
        if absence == "excuse" and instance and instance.drivers_needed:
            carried = carry_with_days_off(earlier, share_of, by_shift=by_shift)
        vars(self).update(
            driver_ids=driver_ids,
            request_ids=request_ids,
            shares=claims,
            carry=carried,
            rota_carry=rota_carry,
            ledger=ledger,
            absence=absence or ABSENCE[0],
            shares_by_shift=by_shift,
            profit_name=profit_name,
            profits=profits_from(source, pay, driver_ids, request_ids, instance),
            feasible=feasible_rows(allowed, (len(driver_ids), len(request_ids)), instance),
            instance=instance,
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
            rota_carry=tuple(self.rota_carry[driver] for driver in kept),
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

    def proven_by(self, days: Sequence[Sequence[Sequence[int]]]) -> "Problem":
        """This problem, feasible too wherever one of these days is a valid way to a request."""
        allowed = self._arguments["feasible"]
        pairs = feasibility.proven_by(self.require_instance(), self.feasible, days)
        if not (pairs := [pair for pair in pairs if allowed is None or allowed[pair]]):
            return self
        table = self.feasible.dense()
        table[tuple(zip(*pairs, strict=True))] = True
        wider = object.__new__(Problem)
        known = {item.name: getattr(self, item.name) for item in fields(self)}
        vars(wider).update(known, feasible=Rows.of(table))
        return wider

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
            list(map(_name_of, self.instance.drivers)) if self.instance else [""] * self.num_drivers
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


def _name_of(driver: Driver) -> str:
    """A driver's name, or an id that reads as one: "Priya", but not "V7" or "A"."""
    text = str(driver.id)
    return driver.name or (text if text.istitle() and re.fullmatch(r"\D{2,}", text) else "")
