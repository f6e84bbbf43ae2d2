"""The guarantee: algorithms that end in a fair assignment, steered by the solution in hand.

Their proofs hold whichever request the poorest driver takes or is handed, and whichever unenvied
driver gets a request. So each keeps to the solution in hand for as long as it may.
"""

from collections.abc import Sequence

import numpy as np

from fair_assign_plugin.fairness.envy_graph import feasible_envy_graph
from fair_assign_plugin.fairness.hand_overs import hand_over
from fair_assign_plugin.fairness.min_max import feasible_min_max
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.results.plan import bundles_of
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.search.mover import NearbyMover
from fair_assign_plugin.search.solution import Solution
from fair_assign_plugin.search.views import Views

_MOST_COMPARED = 500  # of the requests left, spread evenly, to find the nearest


def settle(solution: Solution, views: Views, goal: Goal) -> tuple[Trips, ...]:
    """Replace the solution in hand with a fair one, and return its trips.

    Its requests are left pinned, unless the profit is measured on the days.
    """
    problem, days = solution.problem, solution.trips()
    if problem.measures_days:
        days = tuple(hand_over(problem, days, NearbyMover(problem), goal.tolerance))
        solution.load(days)
        return days
    bundles: Sequence[Sequence[int]]
    queues = [
        sorted(bundle, key=views.values[driver].__getitem__)
        for driver, bundle in enumerate(bundles_of(days, problem.num_requests))
    ]
    # Where all drivers value bundles alike, FEQ1 and FEF1 are the same.
    if goal.fairness == "fef1" and problem.profits.kind_of.any():
        bundles = _envy_graph(solution, queues)
    # Where they can all serve the same, so are FEQ1 and the strict notion.
    elif goal.tolerance if len(problem.feasible.distinct) == 1 else goal.fairness == "strict":
        handed = hand_over(problem, days, NearbyMover(problem), goal.tolerance)
        bundles = bundles_of(handed, problem.num_requests)
    else:
        bundles = feasible_min_max(problem, _OwnThenNearest(solution, queues))
    solution.set_original_drivers(bundles)
    solution.set(pinned=True)
    solution.load(days)
    return solution.trips()


class _OwnThenNearest:
    """Algorithm 1's pick: the driver's own requests, the largest last, then the nearest left."""

    def __init__(self, solution: Solution, queues: Sequence[Sequence[int]]) -> None:
        self.problem, self.neighbours = solution.problem, solution.s.neighbours
        self.queues = [iter(queue) for queue in queues]
        self.waiting = self.problem.servable.copy()
        self.left = np.flatnonzero(self.waiting)  # these, and some that are taken since

    def __call__(self, driver: int, bundle: Sequence[int], remains: Sequence[bool]) -> int | None:
        request = next(filter(remains.__getitem__, self.queues[driver]), None)
        if request is None:
            request = self._nearest(driver, bundle)
        if request is not None:
            self.waiting[request] = False
        return request

    def _nearest(self, driver: int, bundle: Sequence[int]) -> int | None:
        ticks, feasible = self.problem.require_instance().ticks, self.problem.feasible[driver]
        nearby = ticks.request_of[self.neighbours[list(bundle[-8:])].T.ravel()]
        if len(options := nearby[self.waiting[nearby] & feasible[nearby]]):
            return int(options[0])
        self.left = self.left[self.waiting[self.left]]
        if not len(options := self.left[feasible[self.left]]):
            return None
        options = options[:: len(options) // _MOST_COMPARED + 1]
        place = ticks.location[bundle[-1]] if bundle else ticks.depot[driver]
        return int(options[np.argmin(ticks.distance(place, ticks.location[options]))])


def _envy_graph(solution: Solution, queues: Sequence[Sequence[int]]) -> list[list[int]]:
    """Algorithm 2, dealing the bundles out in step, each to whoever holds the rest of it."""
    problem, planned = solution.problem, solution.holders
    ticks = problem.require_instance().ticks
    turns = [(turn / len(queue), stop) for queue in queues for turn, stop in enumerate(queue)]

    def choose(request: int, unenvied: Ints, bundles: Sequence[Sequence[int]]) -> int:
        firsts = np.array([bundles[driver][0] if bundles[driver] else -1 for driver in unenvied])
        owners = np.where(firsts >= 0, planned[firsts], unenvied)
        places = np.where(firsts >= 0, ticks.location[firsts], ticks.depot[unenvied])
        gaps = ticks.distance(places, ticks.location[request])
        return int(unenvied[np.argmin(np.where(owners == planned[request], -1, gaps))])

    return feasible_envy_graph(problem, [request for _, request in sorted(turns)], choose)
