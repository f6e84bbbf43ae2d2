"""The steps that commands share around their own work."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

import click

from fair_assign_plugin.adapters.json_text import json_text
from fair_assign_plugin.cli import console, options
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.files import formats
from fair_assign_plugin.files.plan_sources import record_of
from fair_assign_plugin.files.reading import read
from fair_assign_plugin.files.recognition import locate, problem_input
from fair_assign_plugin.files.writing import STANDARD_OUTPUT, Result, require_output, write
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.plan_record import PlanRecord
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.proofs import impossibility
from fair_assign_plugin.pipeline.settings import default_time_limit

DONE, FAILED, NOT_AS_ASKED = 0, 1, 3
_LIMITS = ("time_limit", "iterations", "seed", "threads")
_TRADE_OFFS = ("tolerance", "max_price", "keep_limits")


def take_limits(given: dict[str, Any]) -> dict[str, Any]:
    """Remove the options of the search from the others, and return them."""
    return {name: given.pop(name) for name in _LIMITS}


def take_trade_offs(given: dict[str, Any]) -> dict[str, Any]:
    """Remove the options that trade fairness away from the others, and return them."""
    return {name: given.pop(name) for name in _TRADE_OFFS if name in given}


def chosen_time_limit(problem: Problem, limits: Mapping[str, Any]) -> float | None:
    """The default time limit, where it applies."""
    unlimited = limits["time_limit"] is None and limits["iterations"] is None
    return default_time_limit(problem) if unlimited else None


def read_problem(instance: str, reading: Mapping[str, Any]) -> Problem:
    """Read the problem, and show how the work on its roads goes."""
    given = problem_input(instance)
    try:
        with console.progress() if reading.get("roads") else nullcontext() as progress:
            return read(given, progress=progress, **reading)
    except InputError as error:
        awaited = STANDARD_OUTPUT in click.get_current_context().params.get("out", ())
        if awaited and given.format and given.format.error_writer:
            console.verbatim(json_text(formats.call(given.format.error_writer, str(error))))
        if given.format and given.format.problem_reader and _is_plan(instance):
            raise InputError(f"{instance} is a plan, which holds no problem to solve") from error
        raise


def read_with_plan(
    instance: str, plan: str, reading: Mapping[str, Any]
) -> tuple[Problem, PlanRecord]:
    """The problem, with the plan's drivers where it names none, and the plan."""
    if instance == plan == "-":
        raise InputError("INSTANCE and PLAN cannot both be standard input")
    try:
        record = record_of(plan, decimal=reading["decimal"], encoding=reading["encoding"])
    except InputError as error:
        if _is_plan(instance):
            raise InputError(f"{instance} is a plan; give INSTANCE first, then PLAN") from error
        raise
    return read_problem(instance, {**reading, "for_plan": record}), record


def _is_plan(path: str) -> bool:
    try:
        return os.path.isfile(path) and bool(record_of(path))  # noqa: PTH113
    except InputError:
        return False


def require_outputs(
    paths: Iterable[str],
    kind: formats.Kind,
    problem: Problem,
    instance: str,
    reading: Mapping[str, Any],
    *more: str,
) -> None:
    """Refuse each `--out` that cannot be written, or that would replace an input."""
    inputs = list(map(locate, (*options.input_files(instance, reading), *more)))
    for path in paths:
        require_output(path, kind, problem, inputs)


def warn_if_impossible(problem: Problem, goal: Goal) -> None:
    """Say before the search what arithmetic already proves."""
    gives_way = goal.keep_limits or goal.max_price is not None
    if not gives_way and (proof := impossibility(problem, goal.fairness, goal.tolerance)):
        console.warn(proof)


def exit_status(plan: Plan) -> int:
    return DONE if plan.as_asked else NOT_AS_ASKED


@contextmanager
def saving(result: Result, paths: Sequence[str]) -> Iterator[None]:
    """Write the files around a block that prints, so that neither's failure costs the other.

    Where standard output is among them, the block prints to standard error.
    """
    files = [path for path in dict.fromkeys(paths) if path != STANDARD_OUTPUT]
    written: list[str] = []
    failures = []
    try:
        for path in files:
            try:
                write(result, path)
                written.append(path)
            except InputError as error:
                failures.append(str(error))
        if STANDARD_OUTPUT in paths:
            write(result, STANDARD_OUTPUT)
        with console.aside(STANDARD_OUTPUT in paths):
            yield
    except KeyboardInterrupt:
        if unwritten := [path for path in files if path not in written]:
            console.tell(f"Not written: {', '.join(unwritten)}")
        raise
    finally:
        if written:
            console.tell(f"Wrote {', '.join(written)}")
    if failures:
        raise InputError("; ".join(failures))
