"""A driver's shift and breaks, and the ways to take breaks on a leg."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from fair_assign_plugin.model.given.ticks import UNLIMITED, Ticks

Windows: TypeAlias = Sequence[Sequence[int]]


class Crossing(NamedTuple):
    """A leg with breaks in it, as one task that starts between `opens` and `closes`.

    `taken` counts the day's breaks once it is done. `hours` is its duration less its breaks.
    """

    taken: int
    opens: int
    closes: int
    duration: int
    hours: int


class _Run(NamedTuple):
    """Breaks in a row, with the least waiting between them if begun from `opens` to `closes`."""

    duration: int
    opens: int
    closes: int


class Shift:
    """The breaks that a driver takes in order between `start` and `end`.

    Attributes
    ----------
    rested_at
        By count, the earliest moment at which the first so many breaks are over.
    free_by
        By count of breaks taken, the last moment from which the others can still be taken.
    """

    def __init__(self, start: int, end: int, breaks: Sequence[tuple[int, Windows]]) -> None:
        self.start, self.end, self.breaks = start, end, list(breaks)
        self.rested_at = [start]
        for index, (length, windows) in enumerate(breaks):
            if (now := self.rested_at[-1]) > windows[-1][1]:  # by a tick, lost in rounding
                self.breaks[index] = (length, [*windows[:-1], (windows[-1][0], now)])
            self.rested_at.append(self.first_chance(index, now)[0] + length)
        self.free_by, latest = [2 * UNLIMITED], max(end, self.rested_at[-1])
        for length, windows in reversed(self.breaks):
            latest -= length
            latest = max(min(closes, latest) for opens, closes in windows if opens <= latest)
            self.free_by.insert(0, latest)
        self._runs = [list(self._runs_from(first)) for first in range(len(breaks) + 1)]

    @classmethod
    def of(cls, ticks: Ticks, driver: int) -> "Shift":
        breaks = [(length, windows.tolist()) for length, windows in ticks.breaks[driver]]
        return cls(int(ticks.shift_start[driver]), int(ticks.shift_end[driver]), breaks)

    def mirrored(self) -> "Shift":
        """The same shift with time running backwards."""
        breaks = [(length, mirrored(windows, length)) for length, windows in self.breaks[::-1]]
        return Shift(-max(self.end, self.rested_at[-1]), -self.start, breaks)

    def first_chance(self, index: int, now: int) -> tuple[int, int]:
        """When this break can start at the earliest from `now` on, and when that window closes."""
        windows = self.breaks[index][1]
        return next((max(now, opens), closes) for opens, closes in windows if now <= closes)

    def crossings(self, taken: int, leg: int) -> Iterator[Crossing]:
        """The ways to drive a leg with one or more of the next breaks. Driving fills any wait."""
        for count, resting, run in self._runs[taken]:
            duration = max(leg + resting, run.duration)
            opens = run.opens + run.duration - duration
            yield Crossing(count, opens, run.closes, duration, duration - resting)

    def _runs_from(self, first: int) -> Iterator[tuple[int, int, _Run]]:
        runs, resting = [_Run(0, -2 * UNLIMITED, 2 * UNLIMITED)], 0
        for count, (length, windows) in enumerate(self.breaks[first:], first + 1):
            longer = [
                _followed(run, length, opens, closes)
                for run in runs
                for opens, closes in windows
                if run.opens + run.duration <= closes
            ]
            runs, resting = [], resting + length
            for run in sorted(longer):
                if not any(_is_no_worse(kept, run) for kept in runs):
                    runs.append(run)
                    yield count, resting, run


def mirrored(windows: Windows, length: int) -> Windows:
    """The windows of a task of this length, with time running backwards."""
    return [(-closes - length, -opens - length) for opens, closes in reversed(windows)]


def _followed(run: _Run, length: int, opens: int, closes: int) -> _Run:
    wait = max(opens - run.closes - run.duration, 0)
    return _Run(
        run.duration + wait + length,
        max(run.opens, opens - run.duration - wait),
        min(run.closes, closes - run.duration),
    )


def _is_no_worse(shorter: _Run, other: _Run) -> bool:
    ends_first = shorter.opens + shorter.duration <= other.opens + other.duration
    return ends_first and shorter.closes >= other.closes
