"""A first plan by Clarke and Wright's savings, between neighbours only, so that it scales."""

from collections.abc import Iterator

import numpy as np

from fair_assign_plugin.model.numbers import Floats, Ints
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.search.neighbourhood import blocks
from fair_assign_plugin.search.problem_data import time_per_distance
from fair_assign_plugin.search.solution import Solution
from fair_assign_plugin.search.views import Views


def savings_days(solution: Solution, views: Views) -> list[Trips]:
    """Trips for a typical vehicle, the most valuable first, each to a near and poor driver.

    They heed no limit but the first load dimension. `Solution.load` cuts them to fit.
    """
    problem, days = solution.problem, solution.s.days
    ticks, shares = problem.require_instance().ticks, np.array(problem.shares, dtype=np.float64)
    trips = list(_join_trips(solution))
    if problem.measures_days and views.count:
        trips = list(_cut_to_days(solution, trips))
        worths = np.array([_trip_measures(solution, trip)[-1] for trip in trips])
    else:
        values = views.values.distinct.mean(axis=0) if views.count else np.ones(len(ticks.demand))
        worths = np.array([values[trip].sum() for trip in trips])
    due, earned = worths.sum() * shares / shares.sum(), np.zeros(len(days))
    depots, depot_of = np.unique(ticks.depot, return_inverse=True)
    ways = ticks.distance(depots, ticks.location[[trip[0] for trip in trips], None])
    dealt: list[list[tuple[int, ...]]] = [[] for _ in days]
    for number in np.argsort(-worths, kind="stable").tolist():
        trip, worth = trips[number], worths[number]
        refused = (~problem.feasible.distinct[:, trip]).sum(axis=1)[problem.feasible.row_of]
        driver = _first_by(
            refused, earned + worth / 2 > due, ways[number, depot_of], earned / shares
        )
        dealt[driver].append(tuple(trip))
        earned[driver] += worth
    return [tuple(day) for day in dealt]


def _first_by(*keys: np.ndarray) -> int:
    """The position of the least, by the first key and then by the next."""
    tied = np.arange(len(keys[0]))
    for key in keys:
        tied = tied[key[tied] == key[tied].min()]
    return int(tied[0])


def _trip_measures(solution: Solution, trip: list[int]) -> Floats:
    """The hours or distance of a trip from the nearest depot, if it turned back at each stop."""
    ticks = solution.problem.require_instance().ticks
    places, home = ticks.location[trip], ticks.remoteness[trip]
    legs = np.append(home[0], ticks.distance(places[:-1], places[1:]))
    measures: Floats = np.cumsum(legs, dtype=np.float64) + home
    if solution.features.counts_hours:
        measures = measures * time_per_distance(ticks) + np.cumsum(ticks.service[trip])
    return measures


def _cut_to_days(solution: Solution, trips: list[list[int]]) -> Iterator[list[int]]:
    """A trip that is several drivers' work, in as many even parts."""
    measures = [_trip_measures(solution, trip) for trip in trips]
    due = sum(float(measure[-1]) for measure in measures) / solution.problem.num_drivers
    for trip, measure in zip(trips, measures, strict=True):
        parts = max(round(measure[-1] / due), 1) if due else 1
        cuts = np.searchsorted(measure, measure[-1] * np.arange(1, parts) / parts)
        yield from (part.tolist() for part in np.split(np.array(trip), cuts) if len(part))


def _join_trips(solution: Solution) -> Iterator[list[int]]:
    s, servable = solution.s, solution.problem.servable
    capacity = float(np.median(s.capacities[:, 0]))
    # Kept up to date for the two ends of each trip.
    other_end, loads = list(range(len(servable))), s.demands[:, 0].tolist()
    # A stop's number of links, and the sum of the stops that they lead to.
    degrees, linked = [0] * len(servable), [0] * len(servable)
    inside = np.array(~servable)
    for ones, others in _by_saving(solution):
        is_open = ~(inside[ones] | inside[others])
        for one, other in zip(ones[is_open].tolist(), others[is_open].tolist(), strict=True):
            joinable = degrees[one] < 2 and degrees[other] < 2 and other_end[one] != other
            if joinable and (load := loads[one] + loads[other]) <= capacity:
                first, last = other_end[one], other_end[other]
                other_end[first], other_end[last] = last, first
                loads[first] = loads[last] = load
                for stop, partner in ((one, other), (other, one)):
                    linked[stop] += partner
                    degrees[stop] += 1
                    inside[stop] = degrees[stop] == 2
    for first in np.flatnonzero(~inside).tolist():
        if first <= other_end[first]:
            trip, before = [first], 0
            while (stop := trip[-1]) != other_end[first]:
                trip.append(linked[stop] - before)
                before = stop
            yield trip


def _by_saving(solution: Solution) -> Iterator[tuple[Ints, Ints]]:
    """Batches of neighbouring pairs, those who save most by sharing a trip first."""
    others, nearness = solution.s.neighbours[:, 1:], solution.s.nearness
    far = solution.remoteness.astype(np.float32)
    savings = far[:, None] + far[others] - nearness[:, 1:]
    # Two who are each other's neighbours need to be tried only once.
    savings[(others < np.arange(len(far))[:, None]) & (nearness[:, 1:] < nearness[others, -1])] = 0
    order = np.flatnonzero(savings > 0)
    order = order[np.argsort(-savings.ravel()[order], kind="stable")]
    for batch in blocks(len(order), 50):
        ones, columns = np.divmod(order[batch], others.shape[1])
        yield ones, others[ones, columns]
