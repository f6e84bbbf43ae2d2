"""Reads a problem from files or a dict, with the options that say what is to be shared."""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, TypeAlias

from fair_assign_plugin.adapters.text import STANDARD_INPUT, FilePath
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.files import formats, typed_options
from fair_assign_plugin.files.formats import Format
from fair_assign_plugin.files.instance_options import (
    default_profit,
    require_kinds,
    require_options,
    with_options,
)
from fair_assign_plugin.files.plan_sources import PlanSource, record_of
from fair_assign_plugin.files.recognition import (
    Document,
    Input,
    locate,
    problem_input,
    require_path,
)
from fair_assign_plugin.model.arguments import require_listener
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ledger import Ledger
from fair_assign_plugin.model.given.measures import MEASURES
from fair_assign_plugin.model.given.problem import Problem, ProfitSpec, SharesSpec
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.pipeline.plan_fleet import with_fleet_of, with_roster

ByProfile: TypeAlias = FilePath | Mapping[str, FilePath] | Sequence[str]

_ROTA = {"absence": "excuse, so that days off are evened out by later days off, not by longer days"}


def read(
    path: FilePath | Document | Input,
    *,
    profit: ProfitSpec | FilePath = None,
    drivers: int | Literal["needed"] | None = None,
    roster: PlanSource | None = None,
    reloads: bool | None = None,
    rounding: str | None = None,
    cost_per_hour: float | None = None,
    shares: SharesSpec = None,
    carry: typed_options.Carry = None,
    absence: str | None = None,
    pay: typed_options.Pay = None,
    roads: FilePath | Mapping[str, str] | None = None,
    fleet: FilePath | None = None,
    matrix: ByProfile | None = None,
    durations: ByProfile | None = None,
    speed: float | None = None,
    depot: str | None = None,
    date: str | datetime.date | None = None,
    timezone: str | None = None,
    columns: Mapping[str, str] | Sequence[str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    for_plan: PlanSource | None = None,
    progress: Listener | None = None,
) -> Problem:
    """Read a problem from an instance file, a workbook, a pair of sheets, or VROOM's input.

    The defaults chosen are in `problem.instance.choices`, and any doubts in `.warnings`.

    Parameters
    ----------
    path
        A file; "-" for standard input; "sample", where no file has that name; or VROOM's input
        as a dict.
    profit
        A measure ("hours", "driven", "stops", "prize", "demand", "service", "distance"), the path
        of a table of values, or anything that `Problem` takes. VROOM's input defaults to hours,
        and so does a workbook with shifts and no values.
    drivers
        The number of drivers, in place of the file's; or "needed", to let the others stay home.
    roster
        A plan or its path. Only the drivers who work in it are kept.
    reloads
        By default on, unless there are time windows or shift limits.
    rounding
        "nearest", "none", "dimacs" or "thousandths". By default it is guessed.
    cost_per_hour
        Every driver's, in place of the file's. Where times have no unit, it is per unit of time.
    shares
        "capacity", "shift", or a number by driver.
    carry
        Earlier plans or their paths, or earnings by driver.
    absence
        "catch-up" or "excuse": whether days away are to be worked off. The default is "catch-up",
        but "excuse" where plans are carried and the drivers are "needed".
    pay
        Pay curves, or their text: "cap 300" for all, "7: cap 150" for driver 7.
    roads
        An OpenStreetMap extract, or the URL of an OSRM or Valhalla server, or one by profile.
    fleet, matrix, durations, speed
        With a sheet of requests: the sheet of drivers, tables of distances and of travel times
        (one, or one by profile), and distance per hour.
    depot, date, timezone
        With sheets: where everybody loads (an id, a name or "LAT,LON"), the day to plan where
        there are several, and the zone in which times are shown.
    columns
        The meaning of the sheets' own titles: `{"Kilos": "weight (kg)", "Created": "ignore"}`.
    decimal, encoding
        The decimal mark and the code page of sheets, where they cannot be told.
    for_plan
        The plan to be audited. Where the file names no fleet, the drivers are that plan's, so
        that shares, pay and values by driver can refer to them.
    progress
        Hears how the work on `roads` goes.

    Examples
    --------
    >>> read("sample", profit="stops").profit_name
    'stops'
    """
    table = _table_of_values(profit)
    require_options(drivers, reloads, cost_per_hour)
    require_listener(progress)
    if speed is not None and roads is not None:
        raise InputError("--speed and --roads both set the travel times; give only one")
    spelling = {"decimal": decimal, "encoding": encoding}
    for_reader = _given(
        fleet=None if fleet is None else locate(require_path(fleet, "fleet")),
        matrix=matrix,
        durations=durations,
        speed=speed,
        depot=depot,
        date=date,
        timezone=timezone,
        columns=columns,
        rounding=rounding,
        **spelling,
    )
    require_kinds(roads=roads, absence=absence, **for_reader)
    given = problem_input(path)
    found = _format_of(given, for_reader)
    _require_taken(given, found, [name for name in for_reader if not (table and name in spelling)])
    count = None if isinstance(drivers, str) else drivers
    instance = _read_instance(
        given, found, for_reader | _given(drivers=count, roads=roads, progress=progress)
    )
    if roster is not None:
        instance = with_roster(instance, record_of(roster, **spelling))
    if for_plan is not None:
        instance = with_fleet_of(instance, record_of(for_plan, **spelling))

    values: Any = _read_values(table, instance, spelling) if table else profit
    why_profit = None
    if values is None:
        values, why_profit = default_profit(instance, found)
    earlier, carried = typed_options.read_carry(carry)
    curves = typed_options.read_pay(pay, [driver.id for driver in instance.drivers])
    instance = with_options(
        instance,
        drivers=drivers,
        reloads=reloads,
        cost_per_hour=cost_per_hour,
        why_profit=why_profit,
        # A driver whom an audit added later would have no curve.
        fixed_fleet=isinstance(curves, Mapping),
    )
    if absence is None and instance.drivers_needed and isinstance(earlier, Ledger):
        absence, instance = "excuse", replace(instance, choices={**instance.choices, **_ROTA})
    problem = Problem(
        values,
        pay=curves,
        shares=typed_options.read_shares(shares),
        carry=earlier,
        instance=instance,
        **_given(absence=absence),
    )
    if doubts := list(typed_options.doubts_about(carried, problem)):
        return problem.replace(instance=replace(instance, warnings=(*instance.warnings, *doubts)))
    return problem


def _given(**options: Any) -> dict[str, Any]:
    """The options that are set. A repeatable one that was never typed is empty."""
    return {
        name: value
        for name, value in options.items()
        if value is not None and not (isinstance(value, tuple | list | dict) and not value)
    }


def _table_of_values(profit: object) -> FilePath | None:
    if not isinstance(profit, str | os.PathLike) or profit in MEASURES:
        return None
    if profit != "-" and not Path(profit).suffix and not os.path.lexists(profit):
        raise InputError(
            f'profit "{profit}" is no measure and no file; '
            f"choose from {', '.join(MEASURES)}, or give a CSV of values"
        )
    return profit


def _format_of(given: Input, options: Mapping[str, Any]) -> Format:
    """Text that shows no format is a sheet if it comes with a fleet, else an instance file."""
    if given.format is None and given.document is not None:
        raise InputError(f'{given.name} is not VROOM\'s input: it has no "vehicles"')
    found = given.format or (formats.SHEET if "fleet" in options else formats.INSTANCE_FILE)
    if not found.problem_reader:
        raise InputError(f"{given.name} is {found.title}, which holds no problem to solve")
    return found


def _require_taken(given: Input, found: Format, options: Sequence[str]) -> None:
    for name in options:
        if name not in found.options:
            takers = dict.fromkeys(each.title for each in formats.FORMATS if name in each.options)
            flag = "column" if name == "columns" else name
            raise InputError(
                f"--{flag} applies only to {' or '.join(takers)}, "
                f"and {given.name} is read as {found.title}"
            )


def _read_instance(given: Input, found: Format, options: dict[str, Any]) -> Instance:
    """The reader's instance. A number of drivers and roads that it does not take are added here."""
    taken = {name: value for name, value in options.items() if name in found.options}
    instance: Instance = given.read_with(found.problem_reader, **taken)
    if "drivers" in options and "drivers" not in taken:
        instance = instance.with_fleet_size(options["drivers"])
    if "drivers" in options and not instance.names_fleet:
        instance = replace(instance, names_fleet=True)
    if "roads" in options and "roads" not in taken:
        from fair_assign_plugin.adapters.roads.road_travel import with_roads

        instance = with_roads(instance, options["roads"], progress=options.get("progress"))
    if given.document is not None and given.path and given.path != STANDARD_INPUT:
        instance = replace(instance, source=Path(given.path))
    return instance


def _read_values(table: FilePath, instance: Instance, spelling: dict[str, Any]) -> Any:
    from fair_assign_plugin.adapters.sheets.values import read_values

    return read_values(
        table,
        driver_ids=[driver.id for driver in instance.drivers],
        request_ids=[request.id for request in instance.requests],
        **spelling,
    )
