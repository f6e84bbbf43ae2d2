"""Times a day in which no stop has several windows and the driver has no breaks.

A late stop is served on arrival. The driver leaves as late as shortens the day without making
any stop late, or later than it must be.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from fair_assign_plugin.model.given.day.day_path import Call, DayPath
from fair_assign_plugin.model.given.day.timing import Timing
from fair_assign_plugin.model.given.ticks import UNLIMITED

# Calls in a row: their driving and work, the first departure that meets no wait, and the last
# departure that makes none of them late, or later than it must be.
Segment: TypeAlias = tuple[int, int, int]
NOTHING: Segment = (0, -UNLIMITED, 2 * UNLIMITED)


def time_day(path: DayPath) -> Timing:
    ahead = np.concatenate([[0], (path.durations + path.busy[:-1]).cumsum()])
    no_wait = np.maximum.accumulate(path.opens - ahead)
    departure = min(no_wait[-1], np.maximum(path.closes - ahead, no_wait).min())
    starts = np.maximum(no_wait, departure) + ahead
    arrivals = np.concatenate([[departure], starts[:-1] + path.busy[:-1] + path.durations])
    return Timing(arrivals, starts, int(starts[-1] - departure))


class Retimer:
    """The hours of the day with a run of its calls replaced, in the time that the run takes."""

    def __init__(self, path: DayPath) -> None:
        segments = list(map(segment, path.calls))
        start: Segment = (0, int(path.opens[0]), 2 * UNLIMITED)
        self._before = list(accumulate(segments, joined, initial=start))
        after = accumulate(segments[::-1], lambda tail, head: joined(head, tail), initial=NOTHING)
        self._after = list(after)[::-1]

    def hours(self, first: int, past: int, calls: Sequence[Call], last_leg: int) -> int:
        """With `calls` in place of those from `first` up to `past`, and this leg to the end."""
        head = reduce(joined, map(segment, calls), self._before[first])
        return least_hours(joined(head, self._after[past])) + last_leg


def least_hours(calls: Segment) -> int:
    work, no_wait, latest = calls
    return work + max(no_wait - latest, 0)


def segment(call: Call) -> Segment:
    leg, ((opens, closes),), busy, _ = call
    return leg + busy, opens - leg, closes - leg


def joined(head: Segment, tail: Segment) -> Segment:
    work, no_wait, latest = head
    return (
        work + tail[0],
        max(no_wait, tail[1] - work),
        min(latest, max(no_wait, tail[2] - work)),
    )
