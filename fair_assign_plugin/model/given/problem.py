"""The paper's setting: drivers, requests, feasibilities and profits, perhaps with a map."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given import feasibility
from fair_assign_plugin.model.given.fleet import Id, require_distinct
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ledger import Ledger, new_key
from fair_assign_plugin.model.given.measures import default_measure, measure
from fair_assign_plugin.model.given.pay import PayCurve
from fair_assign_plugin.model.given.profits import (
    CallableProfits,
    ProfitFunction,
    Profits,
    as_table,
    summed_profits,
)
from fair_assign_plugin.model.given.rows import Rows
from fair_assign_plugin.model.numbers import Bools, Number, frozen, to_fraction

T = TypeVar("T")
ByDriver: TypeAlias = Sequence[T] | Mapping[Any, T]
ProfitSpec: TypeAlias = str | ArrayLike | Sequence[Number] | ProfitFunction | None
PaySpec: TypeAlias = PayCurve | ByDriver[PayCurve | None] | None
SharesSpec: TypeAlias = str | ByDriver[Number] | None
CarrySpec: TypeAlias = Ledger | ByDriver[Number] | None


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem:
    """What is to be shared, among whom, and what it is worth. Validated once, then read-only.

    Code refers to drivers and requests by position, from 0. Files and messages use their ids.

    Parameters
    ----------
    profit
        Values by request, values by driver and request, or a monotone `function(driver, bundle)`
        of a position and a sorted tuple of positions. With a map, also the name of a measure.
    feasible
        Who can serve what, by driver and request. By default, everyone everything.
    drivers, requests
        Their number or their ids, where the tables do not tell. Ids count from 1 by default.
    pay
        A pay curve over the summed values: one for all, or by driver.
    shares
        Each driver's claim on the work, or "capacity". FEQ1 then compares profit ÷ share.
    carry
        Earlier earnings by driver, or `plan.ledger`. FEQ1 then compares the running totals.
    instance
        The map and fleet. `read` and `from_arrays` supply it.

    "By driver" is a sequence in fleet order, or a mapping from ids.
    """

    driver_ids: tuple[Id, ...]
    request_ids: tuple[Id, ...]
    shares: tuple[Fraction, ...]
    carry: tuple[Fraction, ...]
    ledger: Ledger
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
        instance: Instance | None = None,
    ) -> None:
        profit_name, source = _profit_source(profit, instance)
        allowed = None if feasible is None else _feasible_table(feasible)
        tables = [table for table in (allowed, source) if isinstance(table, np.ndarray)]
        driver_ids, request_ids = _all_ids(drivers, requests, tables, instance)
        exact_shares = _shares(shares, driver_ids, instance)
        ledger = _ledger(carry, driver_ids).welcoming(driver_ids, exact_shares)
        totals = ledger.totals()
        vars(self).update(
            driver_ids=driver_ids,
            request_ids=request_ids,
            shares=exact_shares,
            carry=tuple(totals.get(str(name), Fraction(0)) for name in driver_ids),
            ledger=ledger,
            profit_name=profit_name,
            profits=_profits(source, pay, driver_ids, request_ids),
            feasible=_feasible_rows(allowed, (len(driver_ids), len(request_ids)), instance),
            instance=instance,
            _arguments={
                "profit": profit if isinstance(profit, str | None) else source,
                "feasible": allowed,
                "drivers": None if instance else driver_ids,
                "requests": None if instance else request_ids,
                "pay": copy(pay),
                "shares": copy(shares),
                "carry": copy(carry),
                "instance": instance,
            },
        )

    def replace(self, **changes: Any) -> "Problem":
        """A problem like this one, with some of the constructor's arguments changed."""
        return Problem(**{**self._arguments, **changes})

    @property
    def name(self) -> str:
        return self.instance.name if self.instance else "problem"

    @property
    def num_drivers(self) -> int:
        return len(self.driver_ids)

    @property
    def num_requests(self) -> int:
        return len(self.request_ids)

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
        """What this bundle is worth to this driver."""
        return self.profits(driver, bundle)

    def standing(self, driver: int, profit: Fraction) -> Fraction:
        """What FEQ1 compares: (earlier earnings + profit) ÷ share."""
        return (self.carry[driver] + profit) / self.shares[driver]

    def require_instance(self) -> Instance:
        """The map and fleet, for a step that cannot do without."""
        if self.instance is None:
            raise InputError("this problem has no map; make it with read() or from_arrays()")
        return self.instance

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.num_drivers} drivers, {self.num_requests} requests>"


def _profit_source(
    profit: ProfitSpec, instance: Instance | None
) -> tuple[str, np.ndarray | ProfitFunction]:
    if callable(profit):
        return "function", profit
    if not isinstance(profit, str | None):
        return "values", as_table(profit).copy()
    if instance is None:
        raise InputError("a problem with no map needs profits: an array or a function")
    name = profit or default_measure(instance)
    return name, measure(instance, name)


def _profits(
    source: np.ndarray | ProfitFunction,
    pay: PaySpec,
    driver_ids: tuple[Id, ...],
    request_ids: tuple[Id, ...],
) -> Profits:
    if not isinstance(source, np.ndarray):
        if pay is not None:
            raise InputError("a pay curve applies to summed values; put it in the profit function")
        return CallableProfits(source, driver_ids, request_ids)
    if pay is None or isinstance(pay, PayCurve):
        curves = [pay] * len(driver_ids)
    else:
        curves = _by_driver(pay, None, driver_ids, "pay curves")
    if not all(isinstance(curve, PayCurve | None) for curve in curves):
        raise InputError("pay takes a PayCurve, or one by driver")
    return summed_profits(source, tuple(curves), driver_ids, request_ids)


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
    tables: Sequence[np.ndarray],
    instance: Instance | None,
) -> tuple[tuple[Id, ...], tuple[Id, ...]]:
    if instance:
        if drivers is not None or requests is not None:
            raise InputError(
                "the drivers and requests of a problem with a map come from its source"
            )
        return tuple(d.id for d in instance.drivers), tuple(r.id for r in instance.requests)
    if drivers is None:
        drivers = next((len(table) for table in tables if table.ndim == 2), None)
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
    amounts: list[Number]
    if given is None:
        amounts = [driver.share for driver in instance.drivers] if instance else [1] * len(ids)
    elif isinstance(given, str):
        if given != "capacity":
            raise InputError(f'shares are {given!r}; expected "capacity" or a number per driver')
        if instance is None or not all(driver.capacity for driver in instance.drivers):
            raise InputError("shares by capacity need vehicles with capacities")
        amounts = [driver.capacity[0] for driver in instance.drivers]
    else:
        amounts = _by_driver(given, 1, ids, "shares")
    shares = []
    for name, amount in zip(ids, amounts, strict=True):
        shares.append(to_fraction(amount, f"the share of driver {name}"))
        if not shares[-1]:
            raise InputError(f"the share of driver {name} is 0; leave the driver out instead")
    return tuple(shares)


def _ledger(given: CarrySpec, ids: Sequence[Id]) -> Ledger:
    if given is None or isinstance(given, Ledger):
        return given or Ledger()
    amounts = zip(ids, _by_driver(given, 0, ids, "earlier earnings"), strict=True)
    earnings = {str(name): to_fraction(n, f"the carry of driver {name}") for name, n in amounts}
    return Ledger({new_key(): earnings})
