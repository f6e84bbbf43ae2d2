"""Jobs: each solves once, and makes the rows of all runs that must have the same trips."""

import json
import platform
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cache
from importlib import metadata
from typing import NamedTuple

from fair_assign_plugin import __version__
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation import methods
from fair_assign_plugin.evaluation.methods import Effort, Variant
from fair_assign_plugin.evaluation.metrics import metrics_of
from fair_assign_plugin.evaluation.sweep_rows import Key, Row, Settings
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.plan import Plan, Run
from fair_assign_plugin.sweep.sources import Source, file_name
from fair_assign_plugin.sweep.worker_problems import read_source

OWN_VERSION = f"fair-assign {__version__}"
_RUN_SETTINGS = ("method", "router", "seed", "threads", "time_limit")


class Outcome(NamedTuple):
    """A row, the text of its plan file if it has one, and the reader's doubts."""

    row: Row
    plan: str | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Job:
    """Runs that cannot differ in their trips: one is solved, and all are judged.

    Where an `earlier` command has solved one of their kind, its plan is judged instead.
    """

    source: Source
    settings: Settings
    keys: tuple[Key, ...]
    earlier: Outcome | None = None
    version: str = OWN_VERSION


def groups(keys: Iterable[Key], settings: Settings) -> dict[Hashable, list[Key]]:
    """The runs, in sets that one solve settles."""
    found: dict[Hashable, list[Key]] = {}
    for key in keys:
        variant = Variant(key.method, key.fairness)
        same = methods.dependencies(variant, key.profit, key.seed, settings.router)
        found.setdefault((key.instance, same), []).append(key)
    return found


def execute(job: Job) -> list[Outcome]:
    """An outcome for each key. Whatever goes wrong becomes the cause in a row."""
    if job.version != OWN_VERSION:
        return failed(job, f"the worker has {OWN_VERSION}, not {job.version}")
    if job.source.error:
        return failed(job, job.source.error)
    try:
        return list(_outcomes(job))
    except InputError as error:
        return failed(job, str(error))
    except Exception as error:
        return failed(job, f"{type(error).__name__}: {error}")


def failed(job: Job, cause: str) -> list[Outcome]:
    """The outcomes of a job that gave no plan."""
    return [_failure(job, key, cause) for key in job.keys]


def recorded(settings: Settings) -> Settings:
    """The settings as rows hold them: with no password or key in the address of a road server."""
    if settings.roads is None:
        return settings
    from fair_assign_plugin.adapters.roads.road_networks import without_secrets

    return replace(settings, roads=without_secrets(settings.roads))


def plan_file(key: Key) -> str:
    """Where a run's plan is kept, from the sweep's folder."""
    run = f"{key.profit}-{key.fairness}-{key.method}-seed{key.seed}"
    return f"plans/{file_name(key.instance)}/{file_name(run)}.json"


def _outcomes(job: Job) -> Iterator[Outcome]:
    from fair_assign_plugin.adapters.plan_files.plan_json import plan_json

    reading = read_source(job.source, job.settings, [key.profit for key in job.keys])
    for key in job.keys:
        if key.profit in reading.refusals:
            yield _failure(job, key, reading.refusals[key.profit])
    keys = [key for key in job.keys if key.profit in reading.problems]
    if not keys:
        return
    problem = reading.problems[keys[0].profit]
    if job.earlier:
        solved = _restored(job.earlier, problem)
        original = job.earlier.row.same_as or plan_file(job.earlier.row.key)
    else:
        solved, original = _solved(problem, keys[0], job.settings), plan_file(keys[0])
    for key in keys:
        row = replace(
            _blank_row(job, key),
            published_cost=reading.published_cost,
            num_drivers=problem.num_drivers,
            num_requests=problem.num_requests,
            same_as="" if plan_file(key) == original else original,
        )
        if solved is None:
            yield Outcome(replace(row, error=methods.NO_PLAN), None, reading.warnings)
        else:
            plan = methods.judged(solved, reading.problems[key.profit], key.fairness)
            row = replace(row, metrics=metrics_of(plan), plan=plan_file(key))
            yield Outcome(row, plan_json(plan), reading.warnings)


def _effort(settings: Settings) -> Effort:
    return Effort(**{option.name: getattr(settings, option.name) for option in fields(Effort)})


def _solved(problem: Problem, key: Key, settings: Settings) -> Plan | None:
    plan = methods.run(problem, Variant(key.method, key.fairness), _effort(settings), key.seed)
    if plan and plan.run.interrupted:
        raise InputError("the run was interrupted")
    return plan


def _restored(earlier: Outcome, problem: Problem) -> Plan | None:
    """A stored plan as a plan of this problem, with the record of the run that made it."""
    from fair_assign_plugin.adapters.plan_files.plan_reader import parse_plan
    from fair_assign_plugin.pipeline.judging import judged
    from fair_assign_plugin.pipeline.placement import Placement

    row, text, _ = earlier
    if text is None:
        return None
    trips = Placement(problem, parse_plan(text, row.plan)).trips
    stored = json.loads(text)
    settings = stored["settings"]
    goal = methods.goal_of(problem, Variant(row.method, row.fairness), _effort(row.settings))
    plan = replace(
        judged(problem, goal, trips),
        advice=tuple(stored["advice"]),
        run=Run(
            **{name: settings[name] for name in _RUN_SETTINGS},
            iteration_limit=settings["iterations"],
            iterations=stored["run"]["iterations"],
            seconds=stored["run"]["seconds"],
            unrouted=stored["run"]["unrouted"],
        ),
    )
    if row.metrics and (plan.cost, plan.valid) != (row.metrics.cost, row.metrics.valid):
        raise InputError(f"{row.plan} no longer agrees with its row; delete it, and resume")
    return plan


def _failure(job: Job, key: Key, cause: str) -> Outcome:
    return Outcome(replace(_blank_row(job, key), error=" ".join(cause.split())))


def _blank_row(job: Job, key: Key) -> Row:
    return Row(
        **key._asdict(),
        settings=recorded(job.settings),
        source=job.source.place,
        checksum=job.source.checksum,
        versions=_versions(),
    )


@cache
def _versions() -> str:
    versions = [OWN_VERSION, f"python {platform.python_version()}"]
    for package in ("numpy", "numba", "ortools", "pyvrp", "pyvroom"):
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{package} {metadata.version(package)}")
    return "; ".join(versions)
