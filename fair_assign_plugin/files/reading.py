"""From files to a problem."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fair_assign_plugin.adapters.plan_files.plan_sources import FilePath, PlanSource, record_of
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.files import typed_options
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.measures import MEASURES, default_measure
from fair_assign_plugin.model.given.problem import Problem, ProfitSpec, SharesSpec
from fair_assign_plugin.pipeline.plan_fleet import with_fleet_of, with_roster

_SHEET_ENDINGS = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_WHY_MEASURE = {
    "prize": "the file gives a value for each request",
    "demand": "the file has no prizes",
    "stops": "the file has no prizes or demands",
}


def read(
    path: FilePath,
    *,
    profit: ProfitSpec | FilePath = None,
    drivers: int | None = None,
    roster: PlanSource | None = None,
    reloads: bool | None = None,
    rounding: str | None = None,
    shares: SharesSpec = None,
    carry: typed_options.Carry = None,
    pay: typed_options.Pay = None,
    fleet: FilePath | None = None,
    matrix: FilePath | None = None,
    durations: FilePath | None = None,
    speed: float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    for_plan: PlanSource | None = None,
) -> Problem:
    """Read a problem from a VRPLIB, TSPLIB or Solomon file, or from a pair of sheets.

    The defaults chosen are in `problem.instance.choices`, and any doubts in `.warnings`.

    Parameters
    ----------
    path
        A file; "-" for standard input; or "sample", where no file has that name.
    profit
        A measure ("prize", "demand", "stops", "service", "distance"), the path of a table of
        values, or anything that `Problem` takes.
    drivers
        The number of drivers, in place of the file's.
    roster
        A plan or its path. Only the drivers who work in it are kept.
    reloads
        By default on, unless there are time windows or shift limits.
    rounding
        "nearest", "none", "dimacs" or "thousandths". By default it is guessed.
    shares
        "capacity", or a number by driver.
    carry
        Earlier plans or their paths, or earnings by driver.
    pay
        Pay curves, or their text: "cap 300" for all, "7: cap 150" for driver 7.
    fleet, matrix, durations, speed
        With a sheet of requests: the sheet of drivers, tables of distances and of travel times,
        and distance per hour.
    decimal, encoding
        The decimal mark and the code page of sheets, where they cannot be told.
    for_plan
        The plan to be audited. Where the file names no fleet, the drivers are that plan's, so
        that shares, pay and values by driver can refer to them.

    Examples
    --------
    >>> read("sample", profit="stops").profit_name
    'stops'
    """
    table = _table_of_values(profit)
    spelling = {"decimal": decimal, "encoding": encoding}
    travel = {"matrix": matrix, "durations": durations, "speed": speed}
    _require_kinds(path, drivers, reloads)
    if fleet is not None:
        instance = _from_sheets(path, fleet, drivers, rounding=rounding, **travel, **spelling)
    else:
        _refuse_sheet_options(path, travel if table else travel | spelling)
        instance = _from_instance_file(path, drivers, rounding)
    if roster is not None:
        instance = with_roster(instance, record_of(roster))
    if for_plan is not None:
        instance = with_fleet_of(instance, record_of(for_plan))

    values: Any = _read_values(table, instance, spelling) if table else profit
    earlier, carried = typed_options.read_carry(carry)
    instance = _with_defaults(instance, values, drivers, reloads)
    curves = typed_options.read_pay(pay, [driver.id for driver in instance.drivers])
    if isinstance(curves, Mapping):
        # A driver whom an audit added later would have no curve.
        instance = replace(instance, names_fleet=True)
    problem = Problem(
        values,
        pay=curves,
        shares=typed_options.read_shares(shares),
        carry=earlier,
        instance=instance,
    )
    if doubts := list(typed_options.doubts_about(carried, problem)):
        return problem.replace(instance=replace(instance, warnings=(*instance.warnings, *doubts)))
    return problem


def locate(path: FilePath) -> FilePath:
    """The path itself, or the bundled sample of that name where there is no such file."""
    if Path(path).suffix or Path(path).is_file():
        return path
    from fair_assign_plugin.datasets.samples import sample_path

    return sample_path(os.fspath(path)) or path


def _require_kinds(path: object, drivers: object, reloads: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read() takes the path of a file, not {type(path).__name__}")
    if drivers is not None and (isinstance(drivers, bool) or not hasattr(drivers, "__index__")):
        raise InputError(f"drivers is {drivers!r}; expected a whole number")
    if reloads not in (None, True, False):
        raise InputError(f"reloads is {reloads!r}; expected True, False or None")


def _table_of_values(profit: object) -> FilePath | None:
    if not isinstance(profit, str | os.PathLike) or profit in MEASURES:
        return None
    if profit != "-" and not Path(profit).suffix and not os.access(profit, os.F_OK):
        raise InputError(
            f'profit "{profit}" is no measure and no file; '
            f"choose from {', '.join(MEASURES)}, or give a CSV of values"
        )
    return profit


def _refuse_sheet_options(path: FilePath, options: dict[str, Any]) -> None:
    if Path(locate(path)).suffix.lower() in _SHEET_ENDINGS:
        raise InputError(f"{path}: a sheet of requests needs a sheet of drivers; add --fleet FILE")
    for name, value in options.items():
        if value is not None:
            raise InputError(
                f"--{name} applies only to sheets, and {path} is read as an instance file"
            )


def _from_instance_file(path: FilePath, drivers: int | None, rounding: str | None) -> Instance:
    from fair_assign_plugin.adapters.vrplib.reader import read_instance

    instance = read_instance(locate(path), rounding=rounding, drivers=drivers)
    return (
        instance if drivers is None or instance.names_fleet else replace(instance, names_fleet=True)
    )


def _from_sheets(path: FilePath, fleet: FilePath, drivers: int | None, **options: Any) -> Instance:
    from fair_assign_plugin.adapters.sheets.instance_reader import read_sheets

    if Path(locate(path)).suffix.lower() in (".vrp", ".tsp", ".atsp"):
        raise InputError(f"--fleet applies only to a sheet of requests, and {path} is not one")
    instance = read_sheets(locate(path), fleet=locate(fleet), **options)
    return instance if drivers is None else instance.with_fleet_size(drivers)


def _read_values(table: FilePath, instance: Instance, spelling: dict[str, Any]) -> Any:
    from fair_assign_plugin.adapters.sheets.values import read_values

    return read_values(
        table,
        driver_ids=[driver.id for driver in instance.drivers],
        request_ids=[request.id for request in instance.requests],
        **spelling,
    )


def _with_defaults(
    instance: Instance, profit: object, drivers: int | None, reloads: bool | None
) -> Instance:
    """Apply `reloads`, and record each default that holds for lack of an option."""
    choices = dict(instance.choices)
    if drivers is None:
        choices.setdefault("drivers", f"{len(instance.drivers)}, the whole fleet")
    if profit is None:
        measure = default_measure(instance)
        choices["profit"] = f"{measure}, as {_WHY_MEASURE[measure]}"
    if reloads is not None:
        choices.pop("reloads", None)
        return replace(instance, reloads=reloads, choices=choices)
    state = "on, as there are no" if instance.may_reload else "off, as there are"
    choices.setdefault("reloads", f"{state} time windows or shift limits")
    return replace(instance, choices=choices)
