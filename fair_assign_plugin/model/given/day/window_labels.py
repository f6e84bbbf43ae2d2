"""The steps of the dynamic programme that chooses windows and places breaks.

A label says that the driver can be free at any moment from `earliest` to `latest` having worked
`hours`, and later by waiting. A front holds the labels that no other beats, by breaks taken.
"""

from collections.abc import Iterator
from operator import itemgetter
from typing import Any, TypeAlias

from fair_assign_plugin.model.given.day.day_path import Call
from fair_assign_plugin.model.given.day.shift_breaks import Shift, Windows
from fair_assign_plugin.model.given.ticks import UNLIMITED

# Hours, earliest, latest, and the trail: None, or (first break, past the last, leg, earlier trail)
# for the last leg that had breaks. Breaks before the departure are on leg -1.
Label: TypeAlias = tuple[int, int, int, Any]
Front: TypeAlias = list[list[Label]]

_ORDER = itemgetter(0, 1)


def departures(shift: Shift) -> Front:
    """The start of the day, after any number of breaks."""
    return [
        [(0, rested, min(free_by, UNLIMITED), (0, taken, -1, None))]
        for taken, (rested, free_by) in enumerate(zip(shift.rested_at, shift.free_by, strict=True))
    ]


def drive(front: Front, shift: Shift, leg: int, number: int) -> Front:
    """Drive the day's leg of this number, with or without breaks."""
    arrived: Front = [
        [(hours + leg, first + leg, last + leg, trail) for hours, first, last, trail in labels]
        for labels in front
    ]
    for taken, labels in enumerate(front[:-1]):
        for count, opens, closes, duration, worked in shift.crossings(taken, leg) if labels else ():
            for hours, first, last, trail in labels:
                if first <= closes:
                    arrived[count].append(
                        (
                            hours + worked + max(opens - last, 0),
                            max(first, opens) + duration,
                            min(max(last, opens), closes) + duration,
                            (taken, count, number, trail),
                        )
                    )
    return arrived


def serve(front: Front, shift: Shift, windows: Windows, busy: int) -> Front:
    """Work for `busy` from within a window, leaving time for the breaks still to come."""
    served: Front = []
    for labels, free_by in zip(front, shift.free_by, strict=True):
        found = []
        for opens, closes in windows if labels else ():
            if opens <= (until := min(closes, free_by - busy)):
                found += [
                    (
                        hours + busy + max(opens - last, 0),
                        max(first, opens) + busy,
                        min(max(last, opens), until) + busy,
                        trail,
                    )
                    for hours, first, last, trail in labels
                    if first <= until
                ]
        served.append(_unbeaten(found) if len(found) > 1 else found)
    return served


def visit(front: Front, shift: Shift, call: Call, number: int) -> Front:
    return serve(drive(front, shift, call.leg, number), shift, call.windows, call.busy)


def visit_anyway(front: Front, shift: Shift, call: Call, number: int) -> Front:
    """`visit`, as little late as can be, and after a trip as able to end the day as can be."""
    arrived = drive(front, shift, call.leg, number)
    served = serve(arrived, shift, call.windows, call.busy)
    if not any(served):
        opens = call.windows[-1][0]
        soonest = min(
            start
            for labels, free_by in zip(arrived, shift.free_by, strict=True)
            for label in labels
            if (start := max(label[1], opens)) + call.busy <= free_by
        )
        served = serve(arrived, shift, ((opens, soonest),), call.busy)
    return served if call.way_home is None else _able_to_finish(served, shift, call.way_home)


def finishes(front: Front, shift: Shift, leg: int, number: int) -> list[Label]:
    """Drive to the end: within the shift if that can be done, or else as early as possible."""
    arrived = serve(drive(front, shift, leg, number), shift, ((shift.start, 2 * UNLIMITED),), 0)
    labels = [label for labels in arrived for label in labels]
    deadline = max(shift.end, min((label[1] for label in labels), default=0))
    return [label for label in labels if label[1] <= deadline]


def _able_to_finish(front: Front, shift: Shift, leg: int) -> Front:
    """Only the part of the front from which `finishes` could end the day over this leg."""
    deadline = max(shift.end, *(label[1] for label in finishes(front, shift, leg, 0)))

    def departures_in_time(taken: int) -> Iterator[int]:
        yield min(deadline, shift.free_by[taken]) - leg
        for way in shift.crossings(taken, leg):
            latest = min(deadline, shift.free_by[way.taken]) - way.duration
            if way.opens <= latest:
                yield min(way.closes, latest)

    kept: Front = []
    for taken, labels in enumerate(front):
        until = max(departures_in_time(taken))
        kept.append(
            [(h, first, min(last, until), t) for h, first, last, t in labels if first <= until]
        )
    return kept


def meet(arrived: Front, backward: Front) -> int | None:
    """The fewest hours of a day whose rest is a front of the mirrored day; None if none fits."""
    return min(
        (
            hours + rest + max(-rest_last - last, 0)
            for labels, others in zip(arrived, reversed(backward), strict=True)
            for hours, first, last, _ in labels
            for rest, rest_first, rest_last, _ in others
            if first <= -rest_first
        ),
        default=None,
    )


def _unbeaten(labels: list[Label]) -> list[Label]:
    kept: list[Label] = []
    for label in sorted(labels, key=_ORDER):
        hours, first, last, _ = label
        if not any(other[1] <= first and other[0] - other[2] <= hours - last for other in kept):
            kept.append(label)
    return kept
