"""`fair-assign bench`: a sweep over many instances."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fair_assign_plugin.cli import console, lists, options
from fair_assign_plugin.errors import InputError

if TYPE_CHECKING:
    from fair_assign_plugin.evaluation.sweep_rows import Row, Spread, Summary
    from fair_assign_plugin.sweep.scheduling import Sweep

_MOST_BASELINES = 20


@click.command(cls=options.Command, short_help="Measure what fairness costs over many instances.")
@click.argument("places", type=options.TEXT, metavar="PATH-OR-SET...", nargs=-1, required=True)
@click.option(
    "--out",
    type=options.TEXT,
    metavar="DIR",
    required=True,
    help="The folder for plans and results.",
)
@lists.fairness
@lists.method
@lists.profit
@lists.seeds
@click.option(
    "--baseline/--no-baseline",
    default=True,
    help="Also run the search with no fairness, to price the others against. On by default.",
)
@options.trade_offs
@options.together(options.router, options.time_limit, options.iterations, options.threads)
@options.together(options.drivers, options.reloads, options.rounding, options.shares, options.pay)
@options.together(options.cost_per_hour, options.roads, options.settings)
@click.option(
    "--jobs", type=click.IntRange(1, 1024), metavar="N", help="Runs at a time. [default: 1]"
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
def bench(
    places: tuple[str, ...],
    out: str,
    jobs: int | None,
    scheduler: str | None,
    pay: tuple[str, ...],
    **settings: Any,
) -> None:
    """Measure what fairness costs over many instances.

    Give instance files, folders of them, or set names; "samples" needs no download. Each run is
    saved as it ends, and the same command resumes a sweep that was stopped.
    """
    from fair_assign_plugin.evaluation.sweep_rows import Settings
    from fair_assign_plugin.sweep.scheduling import Grid, sweep

    if jobs is not None and scheduler is not None:
        raise click.UsageError("--jobs is for local runs; a cluster runs one job per worker.")
    axes = ("notions", "methods", "profits", "seeds", "baseline")
    grid = Grid(**{axis: settings.pop(axis) for axis in axes})
    with console.counter("Runs") as count:
        result = sweep(
            places,
            out,
            grid=grid,
            settings=Settings(pay="; ".join(pay) or None, **settings),
            watcher=_Terminal(count),
            jobs=jobs or 1,
            scheduler=scheduler,
        )
    if result.rows:
        _show(result, Path(out))
    if result.interrupted:
        done = result.resumed + result.made
        console.tell(f"Stopped at {done:,} of {result.wanted:,} runs. The same command resumes.")
        raise click.exceptions.Exit(console.INTERRUPTED)
    if all(row.status == "failed" for row in result.rows):
        raise InputError(f"every run failed; the first: {result.rows[0].error}")


class _Terminal:
    """A bar on a terminal, and elsewhere a line per job."""

    def __init__(self, count: Callable[[int, int], None]) -> None:
        self._count = count

    def note(self, message: str) -> None:
        console.tell(message)

    def warn(self, message: str) -> None:
        console.warn(message)

    def advance(self, done: int, total: int, rows: Sequence["Row"]) -> None:
        self._count(done, total)
        if rows and sys.stderr and not sys.stderr.isatty():
            row = rows[0]
            what = f"{row.instance}, {row.profit}, {row.label}, seed {row.seed}"
            console.tell(f"[{done}/{total}] {what}: {row.status}")


def _show(result: "Sweep", out: Path) -> None:
    from fair_assign_plugin.evaluation.sweep_rows import mixed_versions, summarise
    from fair_assign_plugin.model.given.measures import DAY_MEASURES
    from fair_assign_plugin.model.numbers import counted

    rows = result.rows
    summaries = summarise(rows)
    with_published = any(row.gap not in (None, row.price) for row in rows)
    lines = [_line(summary, with_published) for summary in summaries]
    console.table(list(lines[0]), (list(line.values()) for line in lines), left=2)
    published = "; Published, above its published plan" if with_published else ""
    by_day = any(row.profit in DAY_MEASURES for row in rows)
    strict = ", or as strict for hours and driven" if by_day else ""
    console.say(
        "",
        f"Price is cost above each instance's baseline{published}.",
        "Means ± standard deviations are over the valid plans, counted in brackets if fewer.",
        f"Plans with no fairness are judged by FEQ1{strict}.",
    )
    settings = rows[0].settings
    traded = settings.tolerance or settings.max_price is not None or settings.keep_limits
    if by_day or traded:
        _show_days(summaries)
    if mix := mixed_versions(rows):
        console.say(mix)
    _show_baselines(rows)
    if others := len(rows) - result.resumed - result.made:
        console.say(f"This includes {counted(others, 'run')} from earlier commands.")
    if failures := sum(row.status == "failed" for row in rows):
        console.say(f"{counted(failures, 'run')} failed; the same command tries again.")
    console.say(f"{out} holds results.csv, summary.csv, report.html and the plans.")


def _show_days(summaries: Sequence["Summary"]) -> None:
    from fair_assign_plugin.model.numbers import show

    figures = {"Gap": "fairness_gap", "Longest day": "longest_hours", "All hours": "hours"}
    if any(summary.profit == "driven" for summary in summaries):
        figures["Longest route"] = "longest_distance"
    if any(summary.left_out and summary.left_out.highest for summary in summaries):
        figures["Left out"] = "left_out"

    def line(summary: "Summary") -> list[str]:
        spreads = (getattr(summary, figure) for figure in figures.values())
        means = (show(s.mean, 1) + _if_fewer(s, summary.runs) if s else "-" for s in spreads)
        return [summary.profit, summary.label, *means]

    console.say("")
    console.table(["Profit", "Method", *figures], map(line, summaries), left=2)
    console.say("", "These are means over all plans, in the instances' own units.")


def _show_baselines(rows: Sequence["Row"]) -> None:
    from fair_assign_plugin.cli.summary import listing
    from fair_assign_plugin.model.numbers import show

    baselines = {row.instance: row.baseline for row in rows if row.status != "failed"}
    lines = [
        f"{name}: {best.source} ({show(best.cost)})" if best else f"{name}: none, so no price"
        for name, best in baselines.items()
    ]
    if more := lines[_MOST_BASELINES:]:
        lines[_MOST_BASELINES:] = [f"and {len(more):,} more, which results.csv names"]
    listing("Baselines (the cheapest valid unfair plan known, or a fair one that beats it):", lines)


def _line(summary: "Summary", with_published: bool) -> dict[str, object]:
    return {
        "Profit": summary.profit,
        "Method": summary.label,
        "Runs": summary.runs,
        "Valid": summary.valid,
        "Fair": summary.fair,
        "Price %": _mean(summary.price, summary.runs),
        **({"Published %": _mean(summary.gap, summary.runs)} if with_published else {}),
        "Gini": f"{summary.gini.mean:.3f}" if summary.gini else "-",
        "Seconds": f"{summary.seconds.mean:.1f}" if summary.seconds else "-",
    }


def _mean(spread: "Spread | None", runs: int) -> str:
    if spread is None:
        return "-"
    deviation = f" ± {spread.deviation:.2f}" if spread.count > 1 else ""
    return f"{spread.mean:.2f}{deviation}{_if_fewer(spread, runs)}"


def _if_fewer(spread: "Spread", runs: int) -> str:
    return f" ({spread.count})" if spread.count < runs else ""
