"""Breaks for a router that has none: they stay where they are, and are cut out of the clock.

On the shortened clock a day lasts exactly its hours worked, and a break that splits a leg or falls
in a wait needs no thought. What remains is that a service must not run into a break.
"""

from dataclasses import replace

import numpy as np

from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.routing_task import RoutingTask


def without_breaks(task: RoutingTask) -> RoutingTask:
    """The task on a clock that stands still during the breaks of its given order."""
    if not task.breaks:
        return task
    earliest, latest = _shortened(task.earliest, task), _shortened(task.latest, task)
    several = {}
    for node in range(1, len(task.service) - 1):
        rows = _joined(_shortened(_clear_of_breaks(task, node), task))
        earliest[node], latest[node] = rows[0, 0], rows[-1, 1]
        if len(rows) > 1:
            several[node] = rows
    release = None if task.release is None else _shortened(task.release, task)
    times = replace(task, earliest=earliest, latest=latest, windows=several, release=release)
    return replace(times, breaks=(), starts=None)


def _shortened(times: Ints, task: RoutingTask) -> Ints:
    rested = sum(np.clip(times - start, 0, length) for length, _, start in task.breaks)
    return np.where(times >= UNLIMITED, UNLIMITED, times - rested)


def _clear_of_breaks(task: RoutingTask, node: int) -> Ints:
    """A stop's windows, less the starts at which a break can neither wait for it nor go first."""
    given = task.windows.get(node, np.array([[task.earliest[node], task.latest[node]]]))
    rows, service = given.tolist(), int(task.service[node])
    for length, windows, start in task.breaks:
        opens, closes = windows[max(int((windows[:, 0] <= start).sum()) - 1, 0)].tolist()
        last_before, first_after = min(start, max(closes, start) - service), start + length
        may_go_first = opens <= last_before
        kept = []
        for first, last in rows:
            if may_go_first and first <= last_before and first_after <= last:
                kept.append([first, last])
            else:
                kept += [[first, min(last, last_before)], [max(first, first_after), last]]
        rows = [[first, last] for first, last in kept if first <= last]
    return np.array(rows, dtype=np.int64) if rows else given


def _joined(rows: Ints) -> Ints:
    apart = rows[1:, 0] > rows[:-1, 1] + 1
    return np.column_stack([rows[np.append(True, apart), 0], rows[np.append(apart, True), 1]])
