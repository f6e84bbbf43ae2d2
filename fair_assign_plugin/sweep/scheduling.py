"""A sweep over instances × profits × notions × methods × seeds, which resumes where it stopped."""

import os
import sys
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation import methods
from fair_assign_plugin.evaluation.notices import COMPILING
from fair_assign_plugin.evaluation.sweep_rows import Key, Row, Settings
from fair_assign_plugin.model.numbers import counted
from fair_assign_plugin.model.progress import Progress
from fair_assign_plugin.sweep import cluster, processes, sources
from fair_assign_plugin.sweep.folder import Folder, opened
from fair_assign_plugin.sweep.grid import Grid as Grid
from fair_assign_plugin.sweep.grid import keys_of, named_variants
from fair_assign_plugin.sweep.jobs import Job, Outcome, groups, recorded
from fair_assign_plugin.sweep.sources import Source
from fair_assign_plugin.sweep.worker_problems import read_problem


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """Every row in the folder. Of the `wanted` runs, `resumed` were there, and `made` are new."""

    rows: Sequence[Row]
    wanted: int
    resumed: int
    made: int
    interrupted: bool


class Watcher(Protocol):
    """Hears how a sweep is going."""

    def note(self, message: str) -> None: ...

    def warn(self, message: str) -> None: ...

    def advance(self, done: int, total: int, rows: Sequence[Row]) -> None:
        """Called at the start, and with the rows of each job once they are saved."""


def sweep(
    places: Iterable[str | os.PathLike[str]],
    out: str | os.PathLike[str],
    *,
    grid: Grid,
    settings: Settings,
    watcher: Watcher,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Sweep:
    """Make the runs that the folder `out` lacks, on `jobs` processes or on a Dask cluster.

    `places` are instance files, folders and set names. Ctrl-C returns what has been saved.
    """
    variants = named_variants(grid, settings)
    if scheduler is None:
        methods.require_installed(variants, settings.router)
    else:
        cluster.require_address(scheduler)
        cluster.require_dask()
    paths = sources.find(places)
    with opened(Path(out)) as folder:
        instances = sources.load(paths, folder.rows)
        folder.admit(recorded(settings), instances)
        asked = [keys_of(source, grid, settings) for source in instances]
        keys = [key for found, _ in asked for key in found]
        for reason in dict.fromkeys(reason for _, reasons in asked for reason in reasons):
            watcher.warn(f"some combinations are passed over: {reason}")
        queue = _missing_jobs(folder, instances, keys, settings)
        wanted, made, interrupted = len(keys), 0, False
        resumed = wanted - sum(len(job.keys) for job in queue)
        watcher.note(_prospect(len(instances), wanted, resumed, queue))
        watcher.advance(resumed, wanted, [])
        told: set[str] = set()
        try:
            with closing(_run(queue, jobs, scheduler, watcher)) as finished:
                for outcomes in finished:
                    folder.store(outcomes)
                    made += len(outcomes)
                    watcher.advance(resumed + made, wanted, [each.row for each in outcomes])
                    for trouble in _troubles(outcomes):
                        if trouble not in told:
                            told.add(trouble)
                            watcher.warn(trouble)
        except KeyboardInterrupt:
            interrupted = True
        finally:
            folder.report()
        return Sweep(
            rows=folder.rows, wanted=wanted, resumed=resumed, made=made, interrupted=interrupted
        )


def _missing_jobs(
    folder: Folder, instances: Sequence[Source], keys: Sequence[Key], settings: Settings
) -> list[Job]:
    """The fewest jobs that settle the runs with no result yet."""
    by_name = {source.name: source for source in instances}
    results = folder.results()
    solved = groups(sorted(filter(folder.can_share, results)), settings)
    queue = [
        Job(
            source=by_name[same[0].instance],
            settings=settings,
            keys=tuple(same),
            earlier=folder.outcome(solved[kind][0]) if kind in solved else None,
        )
        for kind, same in groups((key for key in keys if key not in results), settings).items()
    ]
    # Seed by seed, so that a sweep that is cut short still covers the instances evenly.
    return sorted(queue, key=lambda job: job.keys[0].seed)


def _prospect(num_instances: int, wanted: int, resumed: int, queue: Sequence[Job]) -> str:
    solves = sum(not job.earlier for job in queue)
    parts = (
        (resumed, "saved already"),
        (solves, "to solve"),
        (wanted - resumed - solves, "to share another's plan"),
    )
    listed = ", ".join(f"{count:,} {what}" for count, what in parts if count)
    return f"{counted(wanted, 'run')} on {counted(num_instances, 'instance')}: {listed}."


def _troubles(outcomes: Iterable[Outcome]) -> Iterator[str]:
    for row, _, warnings in outcomes:
        yield from warnings
        if row.status == "failed":
            yield f"{row.instance} failed: {row.error}"


def _run(
    queue: Sequence[Job], jobs: int, scheduler: str | None, watcher: Watcher
) -> Generator[list[Outcome], None, None]:
    if not queue:
        return
    if scheduler is not None:
        yield from cluster.run_on_cluster(queue, scheduler, watcher.note)
        return
    settings, cores = queue[0].settings, _cores()
    threads = min(jobs, len(queue)) * settings.threads
    if threads > cores and (settings.time_limit or settings.iterations is None):
        watcher.warn(
            f"{threads:,} threads share {counted(cores, 'core')}, "
            "so each run gets less done within its time limit"
        )
    searches = [job for job in queue if job.keys[0].method == "search" and not job.earlier]
    for job in {job.keys[0].profit: job for job in reversed(searches)}.values():
        _compile(job, watcher)
    yield from processes.run_locally(queue, jobs)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _compile(job: Job, watcher: Watcher) -> None:
    """Compile what this job needs once, here, and the workers find the result in the cache."""
    from fair_assign_plugin.search.compiling import prepare

    def announce(news: Progress) -> None:
        if not news.fraction:
            watcher.note(COMPILING)

    # On a fault the worker meets it too, and makes a row of it.
    with suppress(InputError):
        prepare(read_problem(job.source.path, job.keys[0].profit, job.settings), announce)
