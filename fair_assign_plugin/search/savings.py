"""A first plan by Clarke and Wright's savings, between neighbours only, so that it scales."""

from collections.abc import Iterator

import numpy as np

from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.search.neighbourhood import blocks
from fair_assign_plugin.search.solution import Solution
from fair_assign_plugin.search.views import Views


def savings_days(solution: Solution, views: Views) -> list[Trips]:
    """Trips for a typical vehicle, the most valuable first, each to a near and poor driver.

    They heed no limit but the first load dimension. `Solution.load` cuts them to fit.
    """
    problem, days = solution.problem, solution.s.days
    ticks, shares = problem.require_instance().ticks, np.array(problem.shares, dtype=np.float64)
    values = views.values.distinct.mean(axis=0) if views.count else np.ones(problem.num_requests)
    trips = sorted(_join_trips(solution), key=lambda trip: -values[trip].sum())
    due = values[problem.servable].sum() * shares / shares.sum()
    earned = np.zeros(len(days))
    dealt: list[list[tuple[int, ...]]] = [[] for _ in days]
    for trip in trips:
        refused = (~problem.feasible.distinct[:, trip]).sum(axis=1)[problem.feasible.row_of]
        way = ticks.distance(ticks.start, ticks.location[trip[0]])
        worth = values[trip].sum()
        driver = np.lexsort((earned / shares, way, earned + worth / 2 > due, refused))[0]
        dealt[driver].append(tuple(trip))
        earned[driver] += worth
    return [tuple(day) for day in dealt]


def _join_trips(solution: Solution) -> Iterator[list[int]]:
    s, servable = solution.s, solution.problem.servable
    capacity = float(np.median(s.capacities[:, 0]))
    # Kept up to date for the two ends of each trip.
    other_end, loads = list(range(len(servable))), s.demands[:, 0].tolist()
    links: list[list[int]] = [[] for _ in servable]
    inside = np.array(~servable)
    for pairs in _by_saving(solution):
        for one, other in pairs[~inside[pairs].any(axis=1)].tolist():
            joinable = len(links[one]) < 2 and len(links[other]) < 2 and other_end[one] != other
            if joinable and (load := loads[one] + loads[other]) <= capacity:
                first, last = other_end[one], other_end[other]
                other_end[first], other_end[last] = last, first
                loads[first] = loads[last] = load
                for stop, partner in ((one, other), (other, one)):
                    links[stop].append(partner)
                    inside[stop] = len(links[stop]) == 2
    for first in np.flatnonzero(~inside).tolist():
        if first <= other_end[first]:
            trip = [first, *links[first]]
            while trip[-1] != other_end[first]:
                trip.append(sum(links[trip[-1]]) - trip[-2])
            yield trip


def _by_saving(solution: Solution) -> Iterator[Ints]:
    """Batches of neighbouring pairs, those who save most by sharing a trip first."""
    others, far = solution.s.neighbours[:, 1:], solution.remoteness.astype(np.float32)
    savings = (far[:, None] + far[others] - solution.s.nearness[:, 1:]).ravel()
    order = np.argsort(-savings, kind="stable")[: np.count_nonzero(savings > 0)]
    for batch in blocks(len(order), 25):
        ones, ranks = np.divmod(order[batch], others.shape[1])
        yield np.column_stack([ones, others[ones, ranks]])
