"""The plan that the kernel works on, as Python feasible it: trips in, rounds run, trips out."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Bools, Ints
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.search.kernel.iterations import anneal, lay_out
from fair_assign_plugin.search.kernel.state import NO_DRIVER, State, Table, blank_scratch
from fair_assign_plugin.search.problem_data import SPARE_HEADS, new_state
from fair_assign_plugin.search.thread_pool import ThreadPool
from fair_assign_plugin.search.views import Views

_NOBODY_NEW = np.zeros(0, dtype=np.uint32)


class Snapshot(NamedTuple):
    """A plan as each node's `next`. The lower `rank`, violation and then cost, the better."""

    rank: tuple[float, float]
    links: Table


class Solution:
    """`s` is the whole state. Each of `threads` shares its plan, and the first is `s` itself."""

    def __init__(self, problem: Problem, views: Views, *, seed: int, threads: int) -> None:
        self.problem = problem
        self.s = s = new_state(problem, views, threads)
        self.threads = [s]
        for _ in range(threads - 1):
            self.threads.append(s._replace(**blank_scratch(s.nodes, s.rooms, s.tallies)))
            self.threads[-1].run.setfield(s.run, s.run.dtype)
        self.random = np.random.default_rng(seed)
        for thread in self.threads:
            thread.run["random"] = self.random.integers(2**63)
        self.remoteness = problem.require_instance().ticks.remoteness
        self._working = [s]

    @property
    def holders(self) -> Ints:
        """By request, its driver; the number of drivers where it has none."""
        return self.s.nodes["driver"][: self.problem.num_requests].astype(np.int64)

    @property
    def is_divided(self) -> bool:
        return len(self._working) > 1

    def set(self, **settings: float) -> None:
        """Change fields of every thread's `run`."""
        for thread in self.threads:
            for name, setting in settings.items():
                thread.run[name] = setting

    def set_original_drivers(self, bundles: Sequence[Sequence[int]]) -> None:
        self.s.original_drivers[:] = NO_DRIVER
        for driver, bundle in enumerate(bundles):
            self.s.original_drivers[list(bundle)] = driver

    def load(self, days: Sequence[Trips]) -> None:
        """Start again from these trips, less what they must not hold, plus what they lack."""
        self._clear()
        self.divide(np.zeros(self.problem.num_drivers, dtype=np.int64))
        waiting, stops = self.problem.servable.copy(), []
        for driver, trips in enumerate(days):
            allowed = self.problem.feasible[driver]
            if trips and self.s.run["pinned"]:
                allowed = self.s.original_drivers == driver
            for trip in trips:
                kept = [stop for stop in dict.fromkeys(trip) if waiting[stop] and allowed[stop]]
                stops += [(stop, driver, stop == kept[0]) for stop in kept]
                waiting[kept] = False
        lay_out(self.s, np.array(stops, dtype=np.uint32).reshape(-1, 3))
        newcomers = np.flatnonzero(waiting)
        farthest_first = newcomers[np.argsort(-self.remoteness[newcomers], kind="stable")]
        anneal(self.s, farthest_first.astype(np.uint32), 0)

    def divide(self, zones: Ints) -> None:
        """Give each thread the drivers of one zone, numbered from 0, and heads for their trips."""
        s, problem = self.s, self.problem
        first_head = problem.num_requests + problem.num_drivers
        free = first_head + np.flatnonzero(s.nodes["driver"][first_head:] == len(s.days))
        zone_of_request = np.append(zones, 0)[self.holders]
        self._working = self.threads[: zones.max() + 1]
        for zone, thread in enumerate(self._working):
            drivers: Bools = zones == zone
            seeds = np.flatnonzero((zone_of_request == zone) & problem.servable)
            needed = len(seeds) - s.days["trips"][drivers].sum() + SPARE_HEADS
            _enlist(thread, drivers, seeds, free[:needed])
            free = free[needed:]

    def run_round(self, iterations: int, thread_pool: ThreadPool | None = None) -> Snapshot | None:
        """Share out the iterations. Returns the best plan seen within the bands, if any."""
        self._forget_best()
        each = -(-iterations // len(self._working))
        tasks = [
            partial(anneal, thread, _NOBODY_NEW, each if thread.run["num_seeds"] else 0)
            for thread in self._working
        ]
        if thread_pool:
            thread_pool.run(tasks)
        else:
            for task in tasks:
                task()
        violation = sum(float(thread.run["best_violation"]) for thread in self._working)
        cost = sum(float(thread.run["best_cost"]) for thread in self._working)
        return Snapshot((violation, cost), self.s.saved_next.copy()) if cost < np.inf else None

    def current(self) -> Snapshot:
        days = self.s.days
        rank = (float(days["violation"].sum()), float(days["cost"].sum()))
        return Snapshot(rank, self.s.nodes["next"].copy())

    def trips(self, found: Snapshot) -> tuple[Trips, ...]:
        """Each driver's trips."""
        links, requests = found.links.tolist(), self.problem.num_requests
        days = []
        for end in range(requests, requests + self.problem.num_drivers):
            trips: list[list[int]] = []
            node = links[end]
            while node != end:
                if node < requests:
                    trips[-1].append(node)
                else:
                    trips.append([])
                node = links[node]
            days.append(tuple(map(tuple, trips)))
        return tuple(days)

    def _forget_best(self) -> None:
        self.s.saved_next[:], self.s.is_unsaved[:] = self.s.nodes["next"], False

    def _clear(self) -> None:
        s, requests, drivers = self.s, self.problem.num_requests, self.problem.num_drivers
        for link in ("prev", "next", "trip", "following"):
            s.nodes[link] = np.arange(len(s.nodes))
        s.nodes["leg"], s.nodes["driver"] = 0, drivers
        s.nodes["driver"][requests : requests + drivers] = np.arange(drivers)
        for name in ("distance", "time_warp", "trips", "stops", "moved", "penalised"):
            s.days[name] = 0
        s.days["spare"] = s.capacities[:, 0]
        for name in ("total", "largest", "count"):
            s.tallies[name] = 0
        s.run["num_penalised"] = s.run["num_unsaved"] = 0
        self._forget_best()


def _enlist(thread: State, drivers: Bools, seeds: Ints, heads: Ints) -> None:
    run = thread.run
    run["num_drivers"], run["num_seeds"] = drivers.sum(), len(seeds)
    thread.is_seed[:] = False
    thread.is_seed[seeds] = True
    thread.drivers[: run["num_drivers"]] = np.flatnonzero(drivers)
    thread.seeds[: len(seeds)] = seeds
    thread.nodes["next"][heads[:-1]] = heads[1:]
    run["free_head"] = run["first_free_head"] = heads[0]
