"""Options that commands share. Each arrives under the name of the library's keyword."""

import math
import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import click

from fair_assign_plugin.errors import InputError

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]

if TYPE_CHECKING:
    _Type: TypeAlias = click.ParamType[Any]
else:
    _Type = click.ParamType  # not generic in every click that we support


class _Bounded(_Type):
    """A finite number in a range. Unlike click's ranges, it keeps its bounds out of the help."""

    name = "number"

    def __init__(self, bounds: click.IntRange | click.FloatRange) -> None:
        self.bounds = bounds

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        kind = click.INT if isinstance(self.bounds, click.IntRange) else click.FLOAT
        number: Any = kind.convert(value, param, ctx)
        if isinstance(number, float) and not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return self.bounds.convert(number, param, ctx)


class _Filled(_Type):
    """Text that is not empty, as it is where a script's variable was never set."""

    name = "text"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "":
            self.fail("it is empty.", param, ctx)
        return value


class _Instance(_Filled):
    """A path or a sample. The readers judge it, unless it looks like a sample's name mistyped."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if super().convert(value, param, ctx) and not os.path.lexists(value):
            from difflib import get_close_matches

            from fair_assign_plugin.datasets.samples import RECIPES, sample_path

            if not sample_path(value) and (near := get_close_matches(value, RECIPES, cutoff=0.7)):
                raise InputError(f'{value}: there is no such file; did you mean "{near[0]}"?')
        return value


TEXT = _Filled()
INSTANCE = _Instance()
SECONDS = _Bounded(click.FloatRange(min=0))
PLAN_ENDINGS = ".json, .sol, .csv, .geojson, .png, .svg or .html"


def choice(*values: str) -> click.Choice[str]:
    """One of these words, in any case."""
    return click.Choice(values, case_sensitive=False)


def together(*decorators: Decorator) -> Decorator:
    """Several options as one decorator, listed in this order."""

    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def fairness(*more: str) -> Decorator:
    """`--fairness`, with further notions for a command that only judges."""
    return click.option(
        "--fairness",
        type=choice("feq1", "fef1", *more, "none"),
        default="feq1",
        show_default=True,
        help="feq1: equal profits, up to one request. fef1: no envy, up to one request.",
    )


def out(endings: str) -> Decorator:
    """`--out`, repeatable, for files with these endings."""
    return click.option(
        "--out",
        type=TEXT,
        metavar="FILE",
        multiple=True,
        help=f"Write {endings}, by its ending. Repeatable.",
    )


as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
method = click.option(
    "--method",
    type=choice("search", "paper"),
    default="search",
    show_default=True,
    help="search sees the routes; paper is Algorithm 1 or 2 as printed.",
)
router = click.option(
    "--router",
    type=choice("ortools", "pyvrp"),
    default="ortools",
    show_default=True,
    help="What orders each driver's stops.",
)
time_limit = click.option(
    "--time-limit",
    type=SECONDS,
    metavar="S",
    help="Seconds for assigning and routing together. The default suits the size.",
)
iterations = click.option(
    "--iterations",
    type=_Bounded(click.IntRange(0, 10**15)),
    metavar="N",
    help="Stop the search after N steps. With no time limit, the run is repeatable.",
)
seed = click.option(
    "--seed",
    type=_Bounded(click.IntRange(0, 2**31 - 1)),
    default=0,
    metavar="N",
    help="Random seed. [default: 0]",
)
threads = click.option(
    "--threads",
    type=_Bounded(click.IntRange(1, 256)),
    default=1,
    metavar="N",
    help="Threads. [default: 1]",
)
profit = click.option(
    "--profit",
    type=TEXT,
    metavar="MEASURE|CSV",
    help="prize, demand, stops, service, distance, or a table of values. "
    "By default prizes, else demands, else stops.",
)
drivers = click.option(
    "--drivers",
    type=_Bounded(click.IntRange(min=0)),
    metavar="N",
    help="The number of drivers, in place of the instance's.",
)
roster = click.option(
    "--roster", type=TEXT, metavar="PLAN", help="Only the drivers that this plan uses."
)
reloads = click.option(
    "--reloads/--no-reloads",
    default=None,
    help="Allow several trips each. On by default, unless there are time windows or shift limits.",
)
rounding = click.option(
    "--rounding",
    type=choice("nearest", "none", "dimacs", "thousandths"),
    help="How distances are rounded. By default it is guessed, and printed.",
)
shares = click.option(
    "--shares",
    metavar="capacity|N,N,...",
    help="Each driver's claim on the work: by capacity, or a number each.",
)
carry = click.option(
    "--carry",
    type=TEXT,
    metavar="PLAN.json",
    multiple=True,
    help="Count the earnings of this earlier plan, and of those it carried. Repeatable.",
)
pay = click.option(
    "--pay",
    metavar="CURVE",
    multiple=True,
    help='A pay curve, as in "cap 300, bonus 25 at 200". "ID: ..." is for one driver. Repeatable.',
)
sheets = together(
    click.option(
        "--fleet", type=TEXT, metavar="CSV", help="The drivers, where INSTANCE is a sheet."
    ),
    click.option(
        "--matrix", type=TEXT, metavar="CSV", help="Distances between the places of the sheets."
    ),
    click.option(
        "--durations", type=TEXT, metavar="CSV", help="Travel times between those places."
    ),
    click.option(
        "--speed",
        type=_Bounded(click.FloatRange(min=0, min_open=True)),
        metavar="N",
        help="Distance per hour, for sheets with clock times.",
    ),
    click.option("--decimal", type=TEXT, metavar="MARK", help="The sheets' decimal mark: . or ,"),
    click.option(
        "--encoding", type=TEXT, metavar="NAME", help="The sheets' code page, as in cp1252."
    ),
)

# The keywords of `read`.
problem = together(profit, drivers, roster, reloads, rounding, shares, carry, pay, sheets)
# How long to search, and how.
limits = together(time_limit, iterations, seed, threads)


def input_files(instance: str, reading: Mapping[str, Any]) -> list[str]:
    """The files that make up the problem, which `--out` must never replace."""
    named = (reading.get(name) for name in ("profit", "roster", "fleet", "matrix", "durations"))
    return [instance, *filter(None, named), *reading.get("carry", ())]
