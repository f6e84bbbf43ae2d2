"""Calls the search directly, and reads its days with the independent simulation."""

import math
from contextlib import contextmanager
from functools import cache
from itertools import product
from unittest import mock

from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.results.plan import Run
from fair_assign_plugin.search.annealing import search
from fair_assign_plugin.search.solution import Solution
from support import definitions
from support.rich_days import Simulation, all_days


def searched(problem, fairness, iterations, *, seed=0, threads=1, start=None, **goal):
    """The search's own trips, before any later stage could mend them."""
    budget, run = Budget(iterations=iterations), Run(seed=seed, threads=threads)
    return search(problem, Goal(fairness, **goal), budget, run, start)[0]


@contextmanager
def after_each_round(inspect):
    """Show the solution in hand to `inspect` whenever the kernel has run."""
    run_round = Solution.run_round

    def run_and_inspect(solution, *arguments):
        found = run_round(solution, *arguments)
        inspect(solution)
        return found

    with mock.patch.object(Solution, "run_round", run_and_inspect):
        yield


def requests_in(instance, day):
    return tuple(sorted(j for trip in day for j in trip if j < len(instance.requests)))


def pickups_of(instance):
    shipments = [j for j, request in enumerate(instance.requests) if request.pickup]
    return {j: len(instance.requests) + number for number, j in enumerate(shipments)}


def simulated_gap(problem, days):
    """The strict gap, or None if it depends on the hours of a day that cannot be on time."""
    instance, untimed = problem.instance, []

    def earned(driver, trips):
        if problem.profit_name == "stops" or not trips:
            return problem.earned(driver, trips)
        day = Simulation(instance, driver, trips)
        amount = day.hours if problem.profit_name == "hours" else day.distance
        if amount is None or "no_route" in day.broken:
            untimed.append(trips)
        return amount or 0

    feasible, weights = problem.feasible.dense().tolist(), (problem.shares, problem.carry)
    failures = definitions.strict_failures(days, earned, feasible, *weights, pickups_of(instance))
    return None if untimed else definitions.gap(failures, problem.shares)


def simulated_cost(instance, days):
    """Infinite if a day is invalid."""
    driven = [Simulation(instance, driver, day) for driver, day in enumerate(days) if day]
    return math.inf if any(day.broken for day in driven) else sum(day.cost for day in driven)


def valid_plans(problem, *, complete=True):
    """Each split of the requests that has valid days, as its cost and its cheapest days."""
    instance, feasible = problem.instance, problem.feasible.dense()

    @cache
    def cheapest(driver, bundle):
        if not bundle:
            return 0, ()
        days = (day for day in all_days(instance, bundle) if _keeps_pairs(instance, day))
        tried = ((Simulation(instance, driver, day), tuple(day)) for day in days)
        return min(((run.cost, day) for run, day in tried if not run.broken), default=None)

    takers = [column.nonzero()[0].tolist() for column in feasible.T]
    for holders in product(*(able if able and complete else [*able, None] for able in takers)):
        days = [
            cheapest(driver, tuple(j for j, holder in enumerate(holders) if holder == driver))
            for driver in range(len(feasible))
        ]
        if None not in days:
            yield sum(cost for cost, _ in days), tuple(day for _, day in days)


def _keeps_pairs(instance, day):
    places = {stop: (t, at) for t, trip in enumerate(day) for at, stop in enumerate(trip)}
    pairs = ((places[p], places[j]) for j, p in pickups_of(instance).items() if j in places)
    return all(first[0] == last[0] and first < last for first, last in pairs)


def cheapest_strict(problem):
    """The cost of the best valid plan that is strict by stops, or infinity."""
    fair = (cost for cost, days in valid_plans(problem) if not simulated_gap(problem, days))
    return min(fair, default=math.inf)


def most_served(problem):
    """The best that a valid plan can do, as `served` ranks it."""
    return max(served(problem.instance, days) for _, days in valid_plans(problem, complete=False))


def served(instance, days):
    """The sum of priorities, then the number of requests."""
    requests = [instance.requests[j] for day in days for j in requests_in(instance, day)]
    return sum(request.priority for request in requests), len(requests)
