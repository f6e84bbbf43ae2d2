"""The steps that commands share around their own work."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fair_assign_plugin.adapters.plan_files.plan_sources import record_of
from fair_assign_plugin.cli import console, options
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.files.reading import locate, read
from fair_assign_plugin.files.writing import Kind, Result, require_output, write
from fair_assign_plugin.model.given.plan_record import PlanRecord
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.pipeline.advice import impossibility
from fair_assign_plugin.pipeline.settings import default_time_limit

DONE, FAILED, BREAKS_LIMITS = 0, 1, 3
_PLAN_ENDINGS = (".json", ".sol")
_LIMITS = ("time_limit", "iterations", "seed", "threads")


def take_limits(given: dict[str, Any]) -> dict[str, Any]:
    """Remove the options of the search from the others, and return them."""
    return {name: given.pop(name) for name in _LIMITS}


def chosen_time_limit(problem: Problem, limits: Mapping[str, Any]) -> float | None:
    """The default time limit, where it applies."""
    unlimited = limits["time_limit"] is None and limits["iterations"] is None
    return default_time_limit(problem) if unlimited else None


def read_with_plan(
    instance: str, plan: str, reading: Mapping[str, Any]
) -> tuple[Problem, PlanRecord]:
    """The problem, with the plan's drivers where it names none, and the plan."""
    if instance == plan == "-":
        raise InputError("INSTANCE and PLAN cannot both be standard input")
    first, second = (Path(name).suffix.lower() for name in (instance, plan))
    if first in _PLAN_ENDINGS and second not in _PLAN_ENDINGS:
        raise InputError(f"{instance} is named like a plan; give INSTANCE first, then PLAN")
    if second in (".csv", ".geojson", ".png", ".svg", ".html"):
        raise InputError(f"{plan}: a {second} file is not read as a plan; give a .json or .sol")
    record = record_of(plan)
    return read(instance, for_plan=record, **reading), record


def require_outputs(
    paths: Iterable[str],
    kind: Kind,
    problem: Problem,
    instance: str,
    reading: Mapping[str, Any],
    *more: str,
) -> None:
    """Refuse each `--out` that cannot be written, or that would replace an input."""
    inputs = list(map(locate, (*options.input_files(instance, reading), *more)))
    for path in paths:
        require_output(path, kind, inputs=inputs, problem=problem)


def warn_if_impossible(problem: Problem, fairness: str) -> None:
    """Say before the search what arithmetic already proves."""
    if proof := impossibility(problem, fairness):
        console.warn(proof)


@contextmanager
def saving(result: Result, paths: Sequence[str]) -> Iterator[None]:
    """Write the files around a block that prints, so that neither's failure costs the other."""
    written, failures = [], []
    for path in dict.fromkeys(paths):
        try:
            write(result, path)
            written.append(path)
        except InputError as error:
            failures.append(error)
    yield
    if written:
        console.tell(f"Wrote {', '.join(written)}")
    if failures:
        raise failures[0]
