"""How many drivers suffice where days are limited: as many as a quick construction takes.

Days are filled one at a time. Each starts from the open request that is furthest out, and takes
whichever request fits in and adds the least travel, until none fits.
"""

import math
from dataclasses import replace

import numpy as np

from fair_assign_plugin.model.given.day.driven_day import DrivenDay
from fair_assign_plugin.model.given.day.vehicle_load import cargo
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Bools, Floats, Ints

_CELLS_PER_STEP = 30_000  # places in the day × requests tried in them
_MOST_STEPS = 1_500  # past these, the days so far stand for the rest
# How much to prefer far requests, which are the hardest to fit in later. Small instances try all.
_PULLS = (0.5, 1.0, 1.5)
# On days of many stops, insertion may drive this much further than a search does.
_MANY_STOPS, _INSERTION_EXCESS = 10, 1.15


def drivers_that_suffice(instance: Instance, least: int) -> int:
    """For one trip each, by drivers like the instance's, who differ at most in their depots.

    The answer is at least `least`, and no more where a search may well make do with so many.
    """
    fewest = _fewest_days(instance, least)
    if fewest > least and instance.num_stops >= _MANY_STOPS * least:
        eased = _with_travel_eased(instance)
        if eased is not None and _fewest_days(eased, least) == least:
            return least
    return fewest


def _with_travel_eased(instance: Instance) -> Instance | None:
    """With room in each day for insertion's excess travel; None where windows bind instead."""
    if instance.ticks.has_shipments or any(r.latest < math.inf for r in instance.requests):
        return None
    ease = _INSERTION_EXCESS
    return replace(
        instance,
        drivers=tuple(
            replace(d, max_distance=d.max_distance * ease, max_duration=d.max_duration * ease)
            for d in instance.drivers
        ),
        requests=tuple(replace(r, service=r.service * ease) for r in instance.requests),
    )


def _fewest_days(instance: Instance, least: int) -> int:
    fewest = UNLIMITED
    for pull in _PULLS[: max(_MOST_STEPS // instance.num_stops, 1)]:
        if (fewest := min(fewest, _count_days(instance, pull))) <= least:
            break
    return max(fewest, least)


def _count_days(instance: Instance, pull: float) -> int:
    far = instance.ticks.remoteness
    is_open = np.ones(len(far), dtype=bool)
    seeds = np.argsort(-far, kind="stable")
    if len(far) > _MOST_STEPS:  # only a part will be placed, so it must be a fair sample
        seeds = np.random.default_rng(0).permutation(len(far))
    days = placed = 0
    for steps, seed in enumerate(seed for seed in seeds.tolist() if is_open[seed]):
        is_open[seed] = False
        trips = [instance.stops_of(seed)]
        alone = (DrivenDay(instance, driver, trips) for driver in range(len(instance.drivers)))
        day = min((d for d in alone if d.valid), key=lambda d: d.distances.sum(), default=None)
        if day is not None:
            days, placed = days + 1, placed + _fill(day, is_open, pull)
        if max(placed, steps) >= _MOST_STEPS:
            break
    return math.ceil(days * (1 + int(is_open.sum()) / max(placed, 1)))


def _fill(day: DrivenDay, is_open: Bools, pull: float) -> int:
    """Add open requests to the day while any fits. Returns how many requests it has then."""
    instance, ticks = day.instance, day.ticks
    requests = np.flatnonzero(is_open)
    nearness = ticks.distance(day.places[2], ticks.location[requests])
    requests = requests[np.argsort(nearness, kind="stable")[:_CELLS_PER_STEP]]
    for count in range(1, _MOST_STEPS):
        gaps = len(day.stops) + 1
        tried = requests[: max(_CELLS_PER_STEP // gaps ** (1 + ticks.has_shipments), 20)]
        added = (_shipment_detours if ticks.has_shipments else _detours)(_Slack(day), tried)
        if not np.isfinite(added).any():
            return count
        scores = added - pull * ticks.remoteness[tried]
        *places, best = np.unravel_index(scores.argmin(), scores.shape)
        trip = day.stops.tolist()
        for place, stop in zip(places[::-1], instance.stops_of(tried[best])[::-1], strict=True):
            trip.insert(place, stop)
        day = DrivenDay(instance, day.driver, [trip])
        is_open[tried[best]], requests = False, np.delete(requests, best)
    return _MOST_STEPS + int(is_open.sum())  # the limits leave room for days without end


class _Slack:
    """By gap between two nodes of a day, as columns: what a detour there may use."""

    def __init__(self, day: DrivenDay) -> None:
        ticks, driver, timing = day.ticks, day.driver, day.timing
        self.day, self.ticks = day, ticks
        self.origin, self.target = day.places[1:-1, None], day.places[2:, None]
        self.distance = ticks.max_distance[driver] - day.distances.sum()
        # A limit on hours holds the departure where it is. Without one, the day may start sooner.
        is_held = ticks.max_duration[driver] < UNLIMITED
        departure = timing.starts[0] if is_held else ticks.shift_start[driver]
        ahead = np.concatenate([[0], (day.durations + day.busy[:-1]).cumsum()])
        no_wait = np.maximum(np.maximum.accumulate(day.opens - ahead), departure)
        closes = day.closes.copy()
        closes[-1] = min(ticks.shift_end[driver], departure + ticks.max_duration[driver])
        self.ahead = (ahead + day.busy)[1:-1, None]
        self.free = self.ahead + no_wait[1:-1, None]
        self.next_ahead = ahead[2:, None]
        self.due = self.next_ahead + np.minimum.accumulate((closes - ahead)[::-1])[::-1][2:, None]
        self.loads = np.vstack(cargo(day))

    def done(self, free: Ints | Floats, origin: Ints, stops: Ints) -> Floats:
        """When work at these stops is over, coming from `origin`; infinite if they are closed."""
        ticks = self.ticks
        arrival = free + ticks.duration(origin, ticks.location[stops])
        start = np.maximum(arrival, ticks.earliest[stops])
        return np.where(start <= ticks.latest[stops], start + ticks.service[stops], np.inf)

    def detour(self, first: Ints, last: Ints) -> Ints:
        """The distance added by leaving each gap for `first` and coming back from `last`."""
        ticks = self.ticks
        there_and_back = ticks.distance(self.origin, first) + ticks.distance(last, self.target)
        return there_and_back - self.day.distances[1:, None]


def _detours(slack: _Slack, requests: Ints) -> Floats:
    """By gap and request, the added distance; infinite where it does not fit."""
    ticks, day = slack.ticks, slack.day
    places, room = ticks.location[requests], ticks.capacity[day.driver]
    done = slack.done(slack.free, slack.origin, requests)
    added = slack.detour(places, places)
    fits = (done + ticks.duration(places, slack.target) <= slack.due) & (added <= slack.distance)
    fits &= (slack.loads[0] + ticks.demand[requests] <= room).all(axis=1)
    fits &= (slack.loads[-1] + ticks.collection[requests] <= room).all(axis=1)
    return np.where(fits, added, np.inf)


def _shipment_detours(slack: _Slack, requests: Ints) -> Floats:
    """As `_detours`, by the pickup's gap, the delivery's gap and the request."""
    ticks, pickups = slack.ticks, slack.ticks.pickup_of[requests]
    origins, targets = ticks.location[pickups], ticks.location[requests]
    gaps = np.arange(len(slack.free))
    same, later = (gaps[:, None] == gaps)[..., None], (gaps[:, None] < gaps)[..., None]
    picked = slack.done(slack.free, slack.origin, pickups)
    rejoined = picked + ticks.duration(origins, slack.target)
    delayed = np.maximum((rejoined - slack.next_ahead)[:, None] + slack.ahead, slack.free)
    at_once = slack.done(picked, origins, requests)
    done = np.where(same, at_once, slack.done(delayed, slack.origin, requests))
    fits = same | (later & (rejoined <= slack.due)[:, None])
    fits = fits & (done + ticks.duration(targets, slack.target) <= slack.due)
    peaks = np.maximum.accumulate(np.where(same | later, slack.loads, 0), axis=1)
    fits &= (peaks[:, :, None] + ticks.demand[requests] <= ticks.capacity[slack.day.driver]).all(3)
    apart = slack.detour(origins, origins)[:, None] + slack.detour(targets, targets)
    together = slack.detour(origins, targets) + ticks.distance(origins, targets)
    added = np.where(same, together, apart)
    return np.where(fits & (added <= slack.distance), added, np.inf)
