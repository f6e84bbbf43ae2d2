"""The forms that the arguments of `Problem` may take, and how each is read."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from os import PathLike
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given import feasibility
from fair_assign_plugin.model.given.fleet import Id, require_distinct
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ledger import Ledger, new_key
from fair_assign_plugin.model.given.measures import DAY_MEASURES, default_measure, measure
from fair_assign_plugin.model.given.pay import PayCurve
from fair_assign_plugin.model.given.profits import (
    CallableProfits,
    DayProfits,
    ProfitFunction,
    Profits,
    SummedProfits,
)
from fair_assign_plugin.model.given.rows import Rows
from fair_assign_plugin.model.given.shares import by_rule, exact_shares
from fair_assign_plugin.model.given.value_table import (
    ValueTable,
    as_table,
)
from fair_assign_plugin.model.numbers import Bools, Number, to_fraction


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


def profit_source(
    profit: ProfitSpec | ValueTable, instance: Instance | None
) -> tuple[str, np.ndarray | ValueTable | ProfitFunction | str]:
    """The name of the profit, and its values, its function or its measure of days."""
    if callable(profit):
        return "function", profit
    if not isinstance(profit, str | None):
        return "values", profit if isinstance(profit, ValueTable) else as_table(profit)
    if instance is None:
        raise InputError("a problem with no map needs profits: an array or a function")
    name = profit or default_measure(instance)
    return name, name if name in DAY_MEASURES else measure(instance, name)


def profits_from(
    source: ValueTable | ProfitFunction | str,
    pay: PaySpec,
    driver_ids: tuple[Id, ...],
    request_ids: tuple[Id, ...],
    instance: Instance | None,
) -> Profits:
    """The profits from their source and the pay curves."""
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


def feasible_table(feasible: ArrayLike) -> Bools:
    """A given table of who can serve what, validated."""
    try:
        table = np.asarray(feasible)
    except ValueError as error:
        raise InputError("the rows of feasible differ in length") from error
    if table.ndim != 2 or not (table.dtype == bool or np.isin(table, (0, 1)).all()):
        raise InputError("feasible must hold true or false for each driver and request")
    return table.astype(bool)


def feasible_rows(table: Bools | None, shape: tuple[int, int], instance: Instance | None) -> Rows:
    """Who can serve what, by both the given table and the instance."""
    derived = feasibility.feasibility(instance) if instance else None
    if table is None:
        return derived or Rows.repeat(np.ones(shape[1], dtype=bool), shape[0])
    if table.shape != shape:
        raise InputError(f"feasible has shape {table.shape}; expected drivers × requests {shape}")
    return Rows.of(table if derived is None else table & derived.dense())


def all_ids(
    drivers: int | Iterable[Id] | None,
    requests: int | Iterable[Id] | None,
    tables: Sequence[np.ndarray | ValueTable],
    instance: Instance | None,
) -> tuple[tuple[Id, ...], tuple[Id, ...]]:
    """The ids of the drivers and of the requests."""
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


def shares_from(
    given: SharesSpec, ids: Sequence[Id], instance: Instance | None
) -> tuple[Fraction, ...]:
    """Each driver's share, from a rule or from amounts."""
    if given is None or isinstance(given, str):
        return exact_shares(by_rule(given, len(ids), instance), ids)
    return exact_shares(_by_driver(given, 1, ids, "shares"), ids)


def ledger_from(given: CarrySpec, ids: Sequence[Id]) -> Ledger:
    """One ledger from earlier plans, or from amounts."""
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
