"""A sweep's folder. All its state is in results.csv, which is replaced whole after every job."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import IO

from fair_assign_plugin.adapters.text import read_text
from fair_assign_plugin.adapters.whole_files import write_whole
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.sweep_rows import Key, Row, Settings, priced, summarise
from fair_assign_plugin.sweep.jobs import OWN_VERSION, Outcome, plan_file
from fair_assign_plugin.sweep.results_csv import read_results, results_csv, summary_csv
from fair_assign_plugin.sweep.sources import Source


class Folder:
    """The stored runs. A plan is written before its row, so every row has its plan."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._results = path / "results.csv"
        stored = read_results(self._results) if self._results.exists() else []
        self._rows = {row.key: row for row in stored}

    @property
    def rows(self) -> list[Row]:
        """Every stored run, priced."""
        return priced(self._rows.values())

    def admit(self, settings: Settings, sources: Sequence[Source]) -> None:
        """Refuse to add to results of other settings or instances. A failed run is no result."""
        by_name = {source.name: source for source in sources}
        for row in list(self._rows.values()):
            if difference := _difference(row, settings, by_name.get(row.instance)):
                if row.status != "failed":
                    raise InputError(f"{self.path} holds runs {difference}; choose another folder")
                del self._rows[row.key]

    def results(self) -> set[Key]:
        """The runs that need not be made again: not those that failed, or whose plan is gone."""
        return {
            key
            for key, row in self._rows.items()
            if row.status == "no plan" or (row.metrics and (self.path / plan_file(key)).is_file())
        }

    def can_share(self, key: Key) -> bool:
        """Whether one of the `results` can settle a new run: its trips must be all that it says.

        Another version may have read the instance otherwise, or searched otherwise.
        """
        row = self._rows[key]
        is_whole = row.settings.drivers != "needed" and not (row.metrics and row.metrics.left_out)
        return is_whole and row.release == OWN_VERSION

    def outcome(self, key: Key) -> Outcome:
        """One of the `results`, as it was stored."""
        row = self._rows[key]
        return Outcome(row, read_text(self.path / plan_file(key)) if row.metrics else None)

    def store(self, outcomes: Iterable[Outcome]) -> None:
        """Save one job's plans, then its rows."""
        rows = {}
        for row, plan, _ in outcomes:
            if plan is not None:
                target = self.path / plan_file(row.key)
                _make(target.parent)
                write_whole(target, plan)
            rows[row.key] = row
        self._rows.update(rows)
        write_whole(self._results, results_csv(self.rows))

    def report(self) -> None:
        """Write summary.csv and report.html from the stored runs, if there are any."""
        from fair_assign_plugin.reports.pages import sweep_page

        if rows := self.rows:
            write_whole(self._results, results_csv(rows))
            write_whole(self.path / "summary.csv", summary_csv(summarise(rows)))
            write_whole(self.path / "report.html", sweep_page(rows))


@contextmanager
def opened(path: Path) -> Iterator[Folder]:
    """The folder, made if need be, for this process alone. The lock dies with the process."""
    _make(path)
    try:
        lock = (path / ".lock").open("ab")
    except OSError as error:
        raise InputError(f"{path}: cannot write in it: {error.strerror}") from error
    with lock:
        if not _acquire(lock):
            raise InputError(f"{path}: another sweep is running in this folder")
        for pattern in (
            ".results.csv.*.part",
            ".summary.csv.*.part",
            ".report.html.*.part",
            "plans/*/.*.json.*.part",
        ):
            for draft in path.glob(pattern):
                draft.unlink()
        yield Folder(path)


def _acquire(lock: IO[bytes]) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from error


def _difference(row: Row, settings: Settings, source: Source | None) -> str | None:
    for name, wanted in asdict(settings).items():
        if (stored := getattr(row.settings, name)) != wanted:
            return f"with {name.replace('_', ' ')} {_shown(stored)}, not {_shown(wanted)}"
    if source and source.checksum != row.checksum:
        return f"of {source.path}, which has changed since"
    return None


def _shown(setting: object) -> str:
    if isinstance(setting, bool):
        return "on" if setting else "off"
    return "unset" if setting is None else str(setting).removesuffix(".0")
