"""Splits the fleet by area, so that threads can improve one solution side by side."""

import numpy as np

from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.search.solution import Solution

LEAST_DRIVERS = 3  # drivers per thread
ZONE_ROUNDS = 4  # between new borders


def split_by_area(solution: Solution) -> Ints:
    """By driver, a zone per thread, with about equal work. Each call draws other borders."""
    problem, random = solution.problem, solution.random
    ticks, requests = problem.require_instance().ticks, np.flatnonzero(problem.servable)
    places, holders = ticks.location[requests], solution.holders[requests]
    one, other = random.choice(places, 2)
    leaning = ticks.distance(one, places) - ticks.distance(other, places)
    stops = solution.s.days["stops"]
    position = np.bincount(holders, leaning, len(stops)) / np.maximum(stops, 1)
    position = np.where(stops > 0, position, random.choice(leaning, len(stops)))
    order = np.lexsort((random.random(len(stops)), position))
    work = stops[order] + 1
    zones = np.empty(len(stops), dtype=np.int64)
    zones[order] = (np.cumsum(work) - work / 2) / work.sum() * len(solution.threads)
    return np.unique(zones, return_inverse=True)[1]
