"""Shares, pay, carry-over and drivers as people give them: typed text, plans and files."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias, cast

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.files.plan_sources import FilePath, record_of
from fair_assign_plugin.model.given.fleet import Id
from fair_assign_plugin.model.given.ledger import DayTerms, Ledger
from fair_assign_plugin.model.given.pay import PayCurve, parse_curve
from fair_assign_plugin.model.given.plan_record import PlanRecord
from fair_assign_plugin.model.given.problem import CarrySpec, PaySpec, Problem, SharesSpec
from fair_assign_plugin.model.given.shares import SHARE_RULES
from fair_assign_plugin.model.numbers import Number
from fair_assign_plugin.model.results.plan import Plan

Carry: TypeAlias = CarrySpec | FilePath | Plan | Sequence[FilePath | Plan]
Pay: TypeAlias = PaySpec | str | Sequence[str]

_PLANS = (str, os.PathLike, Plan, PlanRecord)
_SHARE = re.compile(r"-?(\d{1,18}(\.\d{0,18})?|\.\d{1,18})|(\d{1,18}/[1-9]\d{0,17})", re.ASCII)


def read_shares(shares: SharesSpec) -> SharesSpec:
    """Text is the name of a rule, or numbers with commas between them."""
    if not isinstance(shares, str):
        return shares
    if (rule := shares.strip().lower()) in SHARE_RULES:
        return rule
    amounts: list[Number] = []
    for text in map(str.strip, shares.split(",")):
        if not _SHARE.fullmatch(text):
            raise InputError(
                f'shares "{shares}": cannot read "{text}"; '
                'expected "capacity", "shift", "equal", or a number per driver, as in 1,1,0.5'
            )
        amounts.append(Fraction(text) if "/" in text else Decimal(text))
    return amounts


def read_pay(pay: Pay, driver_ids: Sequence[Id]) -> PaySpec:
    """Each text is a curve: after "ID:" for that driver, else for all the others."""
    texts: Any = [pay] if isinstance(pay, str) else pay
    if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
        return cast(PaySpec, pay)
    curves: dict[str, PayCurve] = {}
    for text in texts:
        name, _, clauses = (part.strip() for part in text.rpartition(":"))
        if name in curves:
            whom = f"driver {name}" if name else "all drivers"
            raise InputError(f"pay gives two curves for {whom}; join their clauses with a comma")
        curves[name] = parse_curve(clauses)
    common = curves.pop("", None)
    return {**dict.fromkeys(map(str, driver_ids), common), **curves} if curves else common


def read_carry(carry: Carry) -> tuple[CarrySpec, list[PlanRecord]]:
    """Earlier earnings, and the plans that they come from, if they come from plans."""
    if carry is None or isinstance(carry, Ledger | Mapping):
        return carry, []
    single = isinstance(carry, _PLANS)
    if not single and not isinstance(carry, Iterable):
        raise InputError("carry takes plans, their paths, or earnings by driver")
    items: list[Any] = [carry] if single else list(cast(Iterable[Any], carry))
    are_plans = {isinstance(item, _PLANS) for item in items}
    if True not in are_plans:
        return items or None, []
    if False in are_plans:
        raise InputError("carry mixes plans with amounts; give one or the other")
    records = list(map(record_of, items))
    edited = {record.day: record.earnings() for record in records if _is_sheet(record)}
    ledgers = ((record.name, _earnings(record, edited)) for record in records)
    return Ledger.merged(ledgers), records


def _earnings(record: PlanRecord, edited: Mapping[str | None, Ledger]) -> Ledger:
    """A plan's ledger up to its own day. An earlier day that was edited since counts as edited."""
    ledger = record.earnings()
    assert record.day is not None
    today, measure = ledger.entries[record.day], record.settings.get("profit")
    if isinstance(measure, str):
        ledger = ledger.plus(record.day, today, DayTerms(measure, _recorded_shares(record)))
    for day in edited.keys() & record.ledger.entries.keys():
        ledger = ledger.plus(str(day), edited[day].entries[str(day)])
    return ledger


def _is_sheet(record: PlanRecord) -> bool:
    return record.name.lower().endswith((".xlsx", ".csv", ".tsv"))


def _recorded_shares(record: PlanRecord) -> dict[str, Fraction]:
    """The shares in a plan's settings, which hold a third as a float. Empty if unreadable."""
    stated = record.settings.get("shares") or {}
    if "shares" not in record.settings or not isinstance(stated, Mapping):
        return {}
    amounts = {str(driver.id): stated.get(str(driver.id), 1) for driver in record.drivers}
    if not all(isinstance(n, int | float | Decimal) and 1e-6 <= n < 1e18 for n in amounts.values()):
        return {}
    return {name: Fraction(amount).limit_denominator() for name, amount in amounts.items()}


def doubts_about(carried: Sequence[PlanRecord], problem: Problem) -> Iterator[str]:
    """Warnings about carried plans: repeated, edited, or for other drivers."""
    first_of_day: dict[str | None, PlanRecord] = {}
    today = problem.profit_name
    for record in carried:
        if (first := first_of_day.setdefault(record.day, record)) is not record:
            yield f"{record.name} holds the same day as {first.name}; it counts once"
        elif (theirs := record.settings.get("profit", today)) != today:
            yield (
                f"{record.name} counts profit as {theirs}, but today it is {today}; "
                "the two are added as if they were one unit (see --profit)"
            )
    for sheet in filter(_is_sheet, carried):
        day, now = str(sheet.day), sheet.earnings().entries[str(sheet.day)]
        if stale := [r.name for r in carried if r.ledger.entries.get(day, now) != now]:
            yield f"{sheet.name} was edited after {stale[0]} was planned; it counts as edited"
    known = {name for record in carried for name in record.earnings().totals()}
    newcomers = [name for name in map(str, problem.driver_ids) if name not in known]
    if known and newcomers:
        yield (
            "a newcomer starts level with the poorest returning driver, and no carried plan has "
            f"the id{'s' * (len(newcomers) > 1)} {_some(newcomers)}"
        )


def find_driver(problem: Problem, typed: str) -> int:
    """The position of the driver with this id, or of the only one with this name."""
    ids = list(map(str, problem.driver_ids))
    names = [driver.name for driver in problem.require_instance().drivers]
    for labels in (ids, names):
        if typed and labels.count(typed) == 1:
            return labels.index(typed)
    raise InputError(f'no driver has the id "{typed}"; the ids are {_some(ids)}')


def _some(ids: Sequence[str]) -> str:
    return ", ".join(ids if len(ids) <= 10 else [*ids[:3], "...", ids[-1]])
