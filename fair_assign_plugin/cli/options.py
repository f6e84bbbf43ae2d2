"""Options that commands share. Each arrives under the name of the library's keyword."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import click

from fair_assign_plugin.cli import value_types
from fair_assign_plugin.cli.grouped_help import Command as Command
from fair_assign_plugin.cli.value_types import Bounded
from fair_assign_plugin.files.formats import Kind, output_endings

Callback: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Callback], Callback]

TEXT = value_types.Filled()
FILE = value_types.File()
INSTANCE = value_types.Instance()
SECONDS = _AMOUNT = Bounded(click.FloatRange(min=0))
_BY_PROFILE = value_types.FileByProfile()
_SETTINGS_FILE = "fair_assign.settings_file"


def choice(*values: str) -> click.Choice[str]:
    """One of these words, in any case."""
    return click.Choice(values, case_sensitive=False)


def together(*decorators: Decorator) -> Decorator:
    """Several options as one decorator, listed in this order."""

    def decorate(command: Callback) -> Callback:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _option(flag: str, metavar: str, explanation: str, kind: Any = TEXT, **more: Any) -> Decorator:
    return click.option(flag, type=kind, metavar=metavar, help=explanation, **more)


def fairness(*more: str) -> Decorator:
    """`--fairness`, with further notions for a command that only judges."""
    notions = ("strict", "feq1", "fef1", *more)
    return _option(
        "--fairness",
        "NOTION",
        f"{', '.join(notions)} or none. [default: strict for hours and driven, else feq1]",
        choice(*notions, "none"),
    )


def endings(kind: Kind) -> str:
    """The endings under which this kind of result can be written, in words."""
    *first, last = output_endings(kind)
    return f"{', '.join(first)} or {last}"


def out(listed: str) -> Decorator:
    """`--out`, repeatable, for files with these endings."""
    explanation = f"Write {listed}; - is standard output. Repeatable."
    return _option("--out", "FILE", explanation, FILE, multiple=True)


def _load_settings(ctx: click.Context, _: click.Parameter, path: str | None) -> None:
    if path is not None:
        from fair_assign_plugin.cli.settings_file import defaults_from

        ctx.default_map, ctx.meta[_SETTINGS_FILE] = defaults_from(path, ctx), path


def _columns(ctx: click.Context, _: click.Parameter, typed: tuple[str, ...]) -> dict[str, str]:
    """Meanings by title. Those of the command line are added to those of the settings file."""
    found: dict[str, tuple[str, str]] = {}
    for text in (*(ctx.default_map or {}).get("columns", ()), *typed):
        title, _equals, meaning = map(str.strip, text.rpartition("="))
        if not title or not meaning:
            raise click.BadParameter(f"{text!r} is not like 'Kilos=weight' or 'Created=ignore'.")
        found[title.casefold()] = title, meaning
    return dict(found.values())


settings = _option(
    "--settings",
    "FILE",
    "A TOML file of options, and of [columns]. The command line wins.",
    is_eager=True,
    expose_value=False,
    callback=_load_settings,
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")

profit = _option(
    "--profit",
    "MEASURE",
    "What is shared: hours, driven, stops, prize, demand, service, distance, or a sheet of values.",
    value_types.MeasureOrFile(),
)
shares = _option(
    "--shares", "RULE", "Each driver's claim on the work: shift, capacity, equal, or 1,1,0.5.", str
)
pay = _option(
    "--pay",
    "CURVE",
    'As in "cap 300, bonus 25 at 200". "ID: ..." is for one driver. Repeatable.',
    str,
    multiple=True,
)
carry = _option(
    "--carry",
    "PLAN",
    "Count this earlier plan, and those it carried. Repeatable.",
    FILE,
    multiple=True,
)
absence = _option(
    "--absence",
    "RULE",
    "Days away: catch-up works them off, excuse does not. "
    "[default: catch-up; with --drivers needed, excuse]",
    choice("catch-up", "excuse"),
)
tolerance = _option("--tolerance", "GAP", "Accept a gap of up to this, as in 30min, 5km or 2.")
max_price = _option(
    "--max-price",
    "P",
    "The smallest gap for at most P% above the cheapest plan.",
    value_types.Percentage(click.FloatRange(min=0)),
)
keep_limits = click.option(
    "--keep-limits/--no-keep-limits",
    default=None,
    help="Put limits before serving everything and before fairness. On for VROOM's input.",
)

drivers = _option(
    "--drivers",
    "N|needed",
    "So many drivers, or only as many as the day needs.",
    value_types.DriverCount(click.IntRange(min=0)),
)
roster = _option("--roster", "PLAN", "Only the drivers who work in this plan.", FILE)
reloads = click.option(
    "--reloads/--no-reloads",
    default=None,
    help="Allow several trips each. On, unless there are time windows or shift limits.",
)
cost_per_hour = _option(
    "--cost-per-hour", "N", "Every driver's cost per hour worked, beside that of distance.", _AMOUNT
)
roads = _option(
    "--roads",
    "MAP|URL",
    "Drive on roads: an .osm.pbf file, or your OSRM or Valhalla server.",
    _BY_PROFILE,
)
rounding = _option(
    "--rounding",
    "RULE",
    "Of distances: nearest, none, dimacs or thousandths. [default: guessed]",
    choice("nearest", "none", "dimacs", "thousandths"),
)

sheets = together(
    _option("--fleet", "SHEET", "The drivers, where INSTANCE does not hold them.", FILE),
    _option("--depot", "PLACE", "Where everybody loads: a row's id or name, or LAT,LON."),
    click.option(
        "--column",
        "columns",
        metavar="TITLE=MEANING",
        multiple=True,
        callback=_columns,
        help='As in "Kilos=weight" or "Created=ignore". Repeatable.',
    ),
    _option("--date", "DAY", "The day to plan, of several, as in 2026-03-31."),
    _option("--timezone", "ZONE", "For UTC times and timestamps, as in Europe/London."),
    _option(
        "--matrix",
        "SHEET",
        "Distances. PROFILE=SHEET for one kind of vehicle.",
        _BY_PROFILE,
        multiple=True,
    ),
    _option("--durations", "SHEET", "Travel times, likewise.", _BY_PROFILE, multiple=True),
    _option(
        "--speed",
        "N",
        "Distance per hour, where there are no travel times.",
        Bounded(click.FloatRange(min=0, min_open=True)),
    ),
    _option("--decimal", "MARK", "The decimal mark: . or ,"),
    _option("--encoding", "NAME", "The code page, as in cp1252."),
)

time_limit = _option(
    "--time-limit", "S", "Seconds for assigning and routing. [default: to suit the size]", SECONDS
)
iterations = _option(
    "--iterations",
    "N",
    "Stop after N steps. With no time limit, the run is repeatable.",
    Bounded(click.IntRange(0, 10**15)),
)
seed = _option(
    "--seed", "N", "Random seed. [default: 0]", Bounded(click.IntRange(0, 2**31 - 1)), default=0
)
threads = _option(
    "--threads", "N", "Threads. [default: 1]", Bounded(click.IntRange(1, 256)), default=1
)
method = _option(
    "--method",
    "NAME",
    "search, or paper for Algorithm 1 or 2 as printed. [default: search]",
    choice("search", "paper"),
    default="search",
)
router = _option(
    "--router",
    "NAME",
    "What orders each driver's stops: ortools or pyvrp. [default: ortools]",
    choice("ortools", "pyvrp"),
    default="ortools",
)

# The keywords of `read`.
problem = together(
    *(settings, profit, shares, pay, carry, absence),
    *(drivers, roster, reloads, cost_per_hour, roads, rounding, sheets),
)
# How much fairness to buy.
trade_offs = together(tolerance, max_price, keep_limits)
# How long to search, and how.
limits = together(time_limit, iterations, seed, threads)


def input_files(instance: str, reading: Mapping[str, Any]) -> Iterator[str]:
    """The files that make up the problem, which `--out` must never replace."""
    yield instance
    yield from filter(None, [click.get_current_context().meta.get(_SETTINGS_FILE)])
    for name in ("profit", "roster", "fleet", "matrix", "durations", "carry"):
        given = reading.get(name) or ()
        for text in [given] if isinstance(given, str) else given:
            yield from filter(None, (text, text.partition("=")[2]))
