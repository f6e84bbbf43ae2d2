"""Options that take several values, repeated or separated by commas."""

import re

import click

from fair_assign_plugin.cli.options import Decorator

_SEEDS = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")
_MOST_SEEDS = 10_000


def words(flag: str, keyword: str, explanation: str) -> Decorator:
    """An option whose values the library checks."""
    return click.option(
        flag, keyword, metavar="A,B,...", multiple=True, callback=_words, help=explanation
    )


def _words(_: click.Context, param: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(word.strip().lower() for text in given for word in text.split(","))


def _seeds(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> tuple[int, ...]:
    found: list[int] = []
    for word in _words(ctx, param, given):
        match = _SEEDS.fullmatch(word)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= _MOST_SEEDS:
            raise click.BadParameter(f"{word!r} is neither a seed nor a short range such as 1-5.")
        found += span
    return tuple(found) or (0,)


fairness = words(
    "--fairness",
    "notions",
    "Any of strict, feq1, fef1, none. [default: feq1,fef1; strict for hours and driven]",
)
method = words(
    "--method",
    "methods",
    "Any of paper, search, and the peers ortools, ortools-soft, ortools-span, pyvrp, vroom. "
    "[default: paper,search]",
)
profit = words(
    "--profit",
    "profits",
    "Any of hours, driven, prize, demand, stops, service, distance. [default: each one's own]",
)
seeds = click.option(
    "--seed",
    "--seeds",
    "seeds",
    metavar="N,N-N,...",
    multiple=True,
    callback=_seeds,
    help="The seeds themselves, not their number: 0,1,2 or 0-2. [default: 0]",
)
