"""On a worker: from the text of an instance's files to its problems."""

import os
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.sweep_rows import Settings
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.sweep.sources import Source


@dataclass(kw_only=True)
class Reading:
    """By profit, the problem, or else why there is none: a file may have no prizes."""

    problems: dict[str, Problem] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)
    published_cost: float | None = None
    warnings: tuple[str, ...] = ()


def read_source(source: Source, settings: Settings, profits: Iterable[str]) -> Reading:
    """The scratch files are gone before any solve, so a killed worker leaves none behind."""
    from fair_assign_plugin.evaluation.published import published_plan

    reading = Reading()
    with tempfile.TemporaryDirectory(prefix="fair-assign-") as folder:
        scratch = folder + os.sep
        for name, text in source.files.items():
            Path(folder, name).write_bytes(text.encode())
        for profit in dict.fromkeys(profits):
            try:
                reading.problems[profit] = read_problem(
                    Path(folder, source.path.name), profit, settings
                )
            except InputError as error:
                reading.refusals[profit] = str(error).replace(scratch, "")
        if problem := next(iter(reading.problems.values()), None):
            published = published_plan(problem)
            reading.published_cost = published.cost if published else None
            doubts = problem.require_instance().warnings
            reading.warnings = tuple(doubt.replace(scratch, "") for doubt in doubts)
    return reading


def read_problem(path: Path, profit: str | None, settings: Settings) -> Problem:
    """An instance file under a sweep's settings."""
    from fair_assign_plugin.files.reading import read

    return read(
        path,
        profit=profit,
        drivers=settings.drivers,
        reloads=settings.reloads,
        rounding=settings.rounding,
        cost_per_hour=settings.cost_per_hour,
        roads=settings.roads,
        shares=settings.shares,
        pay=settings.pay.split("; ") if settings.pay else None,
    )
