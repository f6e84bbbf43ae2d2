"""The solution that the kernel works on, as Python sees it: trips in, rounds run, trips out."""

from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Bools, Ints
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.search.features import features_of
from fair_assign_plugin.search.kernel.iterations import anneal, lay_out
from fair_assign_plugin.search.kernel.state import (
    EARLY,
    LATE,
    NO_DRIVER,
    State,
    Table,
    blank_scratch,
)
from fair_assign_plugin.search.problem_data import SPARE_HEADS, new_state, time_per_distance
from fair_assign_plugin.search.thread_pool import ThreadPool
from fair_assign_plugin.search.views import Views

_NOBODY_NEW = np.zeros(0, dtype=np.uint32)


class Rank(NamedTuple):
    """The lower the better. `omitted` is the prizes of the requests left out."""

    violation: float
    omitted: float
    shortfall: float
    cost: float


class Snapshot(NamedTuple):
    """A solution as each node's `next`."""

    rank: Rank
    links: Table


class Solution:
    """`s` is the whole state. Each of `threads` shares its days, and the first is `s` itself."""

    def __init__(self, problem: Problem, views: Views, *, seed: int, threads: int) -> None:
        self.problem, self.ticks = problem, problem.require_instance().ticks
        self.features = features_of(problem, is_fair=bool(views.count))
        self.s = s = new_state(problem, self.features, views, threads)
        self.threads = [s]
        for _ in range(threads - 1):
            scratch = blank_scratch(s.nodes, s.rooms, s.tallies, len(s.labels) - 2)
            self.threads.append(s._replace(**scratch))
            self.threads[-1].run.setfield(s.run, s.run.dtype)
        self.random = np.random.default_rng(seed)
        for thread in self.threads:
            thread.run["random"] = self.random.integers(2**63)
        self.remoteness = self.ticks.remoteness
        # What one request adds to a tally.
        self.typical_value = views.mean_value
        if problem.measures_days:
            self.typical_value = self.likely_measure() / len(self.remoteness) or 1.0
        self._fixed_costs, self._subsidy = s.days["fixed_cost"].copy(), 0.0
        self._working = [s]

    @property
    def holders(self) -> Ints:
        """By stop, its driver; the number of drivers where it has none."""
        holders = self.s.nodes["driver"][: len(self.s.stops)].astype(np.int64)
        return np.minimum(holders, self.problem.num_drivers)

    @property
    def is_divided(self) -> bool:
        return len(self._working) > 1

    def likely_measure(self) -> float:
        """A guess at the hours or the distance of all days together."""
        between = self.s.nearness[:, :6].mean(axis=1).sum(dtype=np.float64)
        distance = 1.5 * between + 2 * self.remoteness.mean() * self.problem.num_drivers
        if not self.features.counts_hours:
            return float(distance)
        return float(distance * time_per_distance(self.ticks) + self.ticks.service.sum())

    def set(self, **settings: float) -> None:
        """Change fields of every thread's `run`."""
        for thread in self.threads:
            for name, setting in settings.items():
                thread.run[name] = setting

    def subsidise(self, amount: float) -> None:
        """Lower every fixed cost by so much in the search, though not in a snapshot's rank."""
        self._subsidy, self.s.days["fixed_cost"] = amount, self._fixed_costs - amount

    def set_original_drivers(self, bundles: Sequence[Sequence[int]]) -> None:
        by_request = np.full(self.problem.num_requests, NO_DRIVER)
        for driver, bundle in enumerate(bundles):
            by_request[list(bundle)] = driver
        self.s.original_drivers[:] = by_request[self.ticks.request_of]

    def load(self, days: Sequence[Trips]) -> None:
        """Start again from these trips, less what they must not hold, plus what they lack."""
        self._clear()
        self.unite()
        s, request_of = self.s, self.ticks.request_of
        waiting, rows = self.problem.servable[request_of], [np.zeros((0, 3), np.uint32)]
        for driver, trips in enumerate(days):
            allowed = s.feasible[:, s.days["feasible_row"][driver]]
            if trips and s.run["pinned"]:
                allowed = s.original_drivers == driver
            for trip in trips:
                kept = np.fromiter(dict.fromkeys(trip), np.int64)
                kept = kept[waiting[kept] & allowed[kept]]
                if self.features.has_cargo:
                    kept = self._carriable(driver, kept)
                waiting[kept] = False
                rows.append(np.column_stack([kept, np.full_like(kept, driver), kept == kept[:1]]))
        lay_out(s, np.concatenate(rows).astype(np.uint32))
        newcomers = np.flatnonzero(waiting[: self.problem.num_requests])
        order = np.lexsort((-self.remoteness[newcomers], -self.ticks.priority[newcomers]))
        anneal(s, newcomers[order].astype(np.uint32), 0)

    def polish(self) -> None:
        """Under a day profit, take the padding out of every day."""
        self.s.run["unpolished"] = True
        anneal(self.s, _NOBODY_NEW, 0)

    def unite(self) -> None:
        """Give every driver to the first thread."""
        self.divide(np.zeros(self.problem.num_drivers, dtype=np.int64))

    def divide(self, zones: Ints) -> None:
        """Give each thread the drivers of one zone, numbered from 0, and heads for their trips."""
        s, servable = self.s, self.problem.servable[self.ticks.request_of]
        first_head = len(s.stops) + len(s.days)
        free = first_head + np.flatnonzero(s.nodes["driver"][first_head:] == len(s.days))
        zone_of_stop = np.append(zones, 0)[self.holders]
        self._working = self.threads[: zones.max() + 1]
        for zone, thread in enumerate(self._working):
            drivers: Bools = zones == zone
            seeds = np.flatnonzero((zone_of_stop == zone) & servable)
            requests = np.count_nonzero(seeds < self.problem.num_requests)
            needed = requests - s.days["trips"][drivers].sum() + SPARE_HEADS
            _enlist(thread, drivers, seeds, free[:needed])
            free = free[needed:]

    def run_round(self, iterations: int, pool: ThreadPool | None = None) -> Snapshot | None:
        """Share out the iterations. Returns the best solution seen within the bands, if any."""
        self._forget_best()
        each = -(-iterations // len(self._working))
        tasks = [
            partial(anneal, thread, _NOBODY_NEW, each if thread.run["num_seeds"] else 0)
            for thread in self._working
        ]
        if pool:
            pool.run(tasks)
        else:
            for task in tasks:
                task()
        violation, omitted, cost = (
            sum(float(thread.run[name]) for thread in self._working)
            for name in ("best_violation", "best_omitted", "best_cost")
        )
        if cost == np.inf:
            return None
        return self._snapshot(Rank(violation, omitted, 0, cost), self.s.saved_next)

    def current(self, shortfall: float = 0) -> Snapshot:
        days, omitted = self.s.days, float(self.s.run["omitted"])
        rank = Rank(float(days["violation"].sum()), omitted, shortfall, float(days["cost"].sum()))
        return self._snapshot(rank, self.s.nodes["next"])

    def trips(self, found: Snapshot | None = None) -> tuple[Trips, ...]:
        """Each driver's trips, by default those of the solution in hand."""
        links = (self.s.nodes["next"] if found is None else found.links).tolist()
        stops, days = len(self.s.stops), []
        for end in range(stops, stops + self.problem.num_drivers):
            trips: list[list[int]] = []
            node = links[end]
            while node != end:
                if node < stops:
                    trips[-1].append(node)
                else:
                    trips.append([])
                node = links[node]
            days.append(tuple(map(tuple, trips)))
        return tuple(days)

    def _snapshot(self, rank: Rank, links: Table) -> Snapshot:
        if self._subsidy:
            ends = len(self.s.stops) + np.arange(self.problem.num_drivers)
            rank = rank._replace(cost=rank.cost + self._subsidy * (links[ends] != ends).sum())
        return Snapshot(rank, links.copy())

    def _carriable(self, driver: int, trip: Ints) -> Ints:
        """A trip without its broken shipments, and without its last stops while it is unsound."""
        s = self.s
        while True:
            place = dict(zip(trip.tolist(), range(len(trip)), strict=True))
            ends = zip(s.stops["request"][trip].tolist(), self._firsts(trip).tolist(), strict=True)
            trip = trip[
                [place.get(first, len(trip)) <= place.get(last, -1) for last, first in ends]
            ]
            loads = s.demands[trip].sum(axis=0) + s.load_changes[trip].cumsum(axis=0)
            turns = s.stops["turn"][trip]
            too_late = (turns[1:] & EARLY > 0) & (np.cumsum(turns[:-1] & LATE) > 0)
            peak = np.vstack([loads, s.demands[trip].sum(axis=0)]).max(axis=0)
            if (peak <= s.capacities[driver]).all() and not too_late.any():
                return trip
            trip = trip[:-1]

    def _firsts(self, stops: Ints) -> Ints:
        """The first stop of each stop's request."""
        firsts: Ints = self.s.stops["partner"][self.s.stops["request"][stops]]
        return firsts

    def _forget_best(self) -> None:
        self.s.saved_next[:], self.s.is_unsaved[:] = self.s.nodes["next"], False
        self.set(num_unsaved=0)

    def _clear(self) -> None:
        s, stops, drivers = self.s, len(self.s.stops), self.problem.num_drivers
        for link in ("prev", "next", "trip", "following"):
            s.nodes[link] = np.arange(len(s.nodes))
        s.polished_next[:] = s.nodes["next"]
        s.nodes["leg"], s.nodes["driver"] = 0, drivers
        s.nodes["driver"][stops : stops + drivers] = np.arange(drivers)
        counts = ("trips", "stops", "moved", "penalised", "fingerprint")
        for name in chain(("distance", "time_warp", "duration", "serving"), counts):
            s.days[name] = 0
        s.days["spare"] = s.capacities[:, 0]
        for name in ("total", "largest", "count"):
            s.tallies[name] = 0
        self.set(num_penalised=0, omitted=0, kept_omitted=0)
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
