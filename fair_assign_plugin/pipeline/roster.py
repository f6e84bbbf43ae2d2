"""Chooses who works, where only as many drivers are wanted as the day needs."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Bools
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.judging import failings, unserved
from fair_assign_plugin.pipeline.notes import has_arrears
from fair_assign_plugin.pipeline.planner import Days, Planner
from fair_assign_plugin.pipeline.proofs import Workload, captive_requests

_LIMITS_ONLY = Goal("none", keep_limits=True)
_TRIAL_SHARE, _GOAL_TRIAL_SHARE = 0.08, 0.25
_MOST_REMOVALS, _MOST_GOAL_TRIALS = 3, 8
_WARMTH = 0.5
_QUICK_REQUESTS = 1000


class Roster:
    """Finds a small set of drivers, and has the planner employ it.

    Arithmetic gives the first set. Searches with no fairness add drivers until everything is
    served, and then try to spare some. Searches for the goal add those that fairness needs.

    Parameters
    ----------
    original
        In a repair, the given trips. Their drivers are asked first.
    """

    def __init__(self, planner: Planner, original: Days | None = None) -> None:
        self.planner, self.problem, self.original = planner, planner.problem, original
        self.order = _order_of_call(self.problem, original)
        self.workloads = [
            (drivers, Workload(self.problem.require_instance(), requests, one_trip=self._is_open))
            for drivers, requests in captive_requests(self.problem)
        ]
        self.working: list[int] = []
        # A small van is always the easiest to spare, and so would never get its turn.
        self.overdue = None if original else _furthest_behind(self.problem, self.order)

    def choose(self) -> Plan | None:
        """Employ the drivers. Returns the plan of theirs that decided it, if one did."""
        self._employ(self.fewest_possible() or self.order[:1])
        if self._is_open or not self.problem.servable.any():
            return None
        trips = self._spare_some(self._serve_all())
        return self._meet_goal(trips)

    def fewest_possible(self) -> list[int]:
        """The first drivers in the order of call whom arithmetic cannot show to be too few."""
        problem, working = self.problem, []
        uncovered = problem.servable.copy()
        for driver in self.order:
            if not uncovered.any():
                break
            if (problem.feasible[driver] & uncovered).any():
                working.append(driver)
                uncovered &= ~problem.feasible[driver]
        for group, workload in sorted(self.workloads, key=lambda pair: pair[0].sum()):
            chosen = self._mask(working) & group
            for driver in self.order:
                if group[driver] and not chosen[driver] and workload.exceeds(chosen):
                    chosen[driver] = True
                    working.append(driver)
        while (spare := self._spare_driver(working)) is not None:
            working.remove(spare)
        return working

    @property
    def _is_open(self) -> bool:
        """Whether one driver could do everything. Then each counts for one trip."""
        instance = self.problem.require_instance()
        ticks = instance.ticks
        limits = (ticks.max_distance, ticks.max_stops, ticks.max_driving)
        is_limited = ticks.timed or ticks.no_route or any((x < UNLIMITED).any() for x in limits)
        return instance.may_reload and not is_limited

    @property
    def _is_hurried(self) -> bool:
        """Whether time is up, and even a search of no iterations takes long. Then steps are few."""
        return self.planner.is_spent and self.problem.num_requests > _QUICK_REQUESTS

    def _serve_all(self) -> Days:
        trips = self.original
        while True:
            trips = self._trial(trips)
            waiting = unserved(self.problem, trips)
            served = int(self.problem.servable.sum()) - len(waiting)
            wanted = len(self.working) * len(waiting) // max(served, 1)
            wanted = max(wanted, len(self.working) // 4 if self._is_hurried else 0, 1)
            if not waiting or not self._call_more(min(wanted, len(self.working)), waiting):
                return trips

    def _spare_some(self, trips: Days) -> Days:
        """Send home whoever has nothing to do, then try without one more at a time."""
        lacking = len(unserved(self.problem, trips))
        idle = [driver for driver in self.working if not trips[driver]]
        while (spare := self._spare_driver(self.working, among=idle)) is not None:
            self._employ([driver for driver in self.working if driver != spare])
        for _ in range(_MOST_REMOVALS):
            before = self.working
            if self.planner.is_spent or (spare := self._spare_driver(before)) is None:
                break
            self._employ([driver for driver in before if driver != spare])
            fewer = self._trial(_rehomed(trips, spare, self.working))
            if len(unserved(self.problem, fewer)) > lacking:
                self._employ(before)
                break
            trips = fewer
        return trips

    def _meet_goal(self, trips: Days) -> Plan | None:
        """Add ever more drivers until the goal is met, then halve the last step."""
        planner = self.planner
        goal = replace(planner.goal, max_price=None)
        # Where limits come first, arrears from earlier days are no reason to call more drivers.
        may_keep_gap = planner.goal.max_price is not None or (
            goal.keep_limits and has_arrears(self.problem)
        )
        planner.fewest = None if unserved(self.problem, trips) else len(self.working)
        if goal.fairness == "none" or may_keep_gap:
            # The trials' trips serve everything, but a short search of its own might not.
            plan = planner.judge(trips)
            return plan if plan.valid else None
        tried: dict[int, Plan] = {}  # by the number of drivers
        called, too_few, enough = self.working, 0, 0
        for count in range(_MOST_GOAL_TRIALS):
            share = _GOAL_TRIAL_SHARE / (2 if count else 1)
            plan = planner.plan(goal, share, self.original or trips, stay_close=bool(self.original))
            tried[size := len(self.working)] = plan
            too_few, enough = (too_few, size) if plan.as_asked else (size, enough)
            if self._is_hurried and (enough or count):
                break
            step = size // 4 + 1 if self._is_hurried else 2**count
            if not enough and self._call_more(step, _troubled(plan)):
                called = self.working
            elif count and enough - too_few > 1:
                self._employ(called[: (too_few + enough) // 2])
            else:
                break
        size = min(tried, key=lambda size: (failings(tried[size]), size))
        self._employ(called[:size])
        return tried[size]

    def _trial(self, start: Days | None) -> Days:
        warmth = _WARMTH if start else 1
        return self.planner.search(_LIMITS_ONLY, _TRIAL_SHARE, start, warmth=warmth)

    def _call_more(self, count: int, requests: Sequence[int]) -> bool:
        """Employ the next drivers who can serve any of these requests. Whether there were any."""
        feasible, working = self.problem.feasible, set(self.working)
        helps = np.asarray(feasible.distinct[:, list(requests)].any(axis=1))[feasible.row_of]
        called = [driver for driver in self.order if driver not in working and helps[driver]]
        self._employ(self.working + called[:count])
        return bool(called)

    def _spare_driver(
        self, working: Sequence[int], among: Collection[int] | None = None
    ) -> int | None:
        """The last in the order of call whom arithmetic cannot show to be needed."""
        feasible, chosen = self.problem.feasible, self._mask(working)
        kinds = np.bincount(feasible.row_of[chosen], minlength=len(feasible.distinct))
        takers = kinds @ feasible.distinct
        for driver in reversed(self.order):
            if not chosen[driver] or (among is not None and driver not in among):
                continue
            if driver == self.overdue:
                continue
            chosen[driver] = False
            if not (feasible[driver] & (takers == 1)).any() and not any(
                group[driver] and workload.exceeds(chosen & group)
                for group, workload in self.workloads
            ):
                return driver
            chosen[driver] = True
        return None

    def _employ(self, drivers: list[int]) -> None:
        self.working = drivers
        self.planner.employ(drivers)

    def _mask(self, drivers: Sequence[int]) -> Bools:
        mask = np.zeros(self.problem.num_drivers, dtype=bool)
        mask[list(drivers)] = True
        return mask


def _order_of_call(problem: Problem, original: Days | None) -> list[int]:
    """Those furthest behind come first. Among equals, those who can do most, and then the cheap."""
    instance = problem.require_instance()
    ticks = instance.ticks
    reach = problem.feasible.totals()
    shift = np.minimum(ticks.max_duration, ticks.shift_end - ticks.shift_start)

    def turn(driver: int) -> tuple[object, ...]:
        vehicle = instance.drivers[driver]
        return (
            -sum(map(len, original[driver])) if original else 0,
            problem.rota_carry[driver] / problem.shares[driver],
            -reach[driver],
            -(vehicle.capacity or (math.inf,))[0],
            -shift[driver],
            -ticks.max_stops[driver],
            -ticks.max_distance[driver],
            vehicle.fixed_cost,
            vehicle.unit_cost,
        )

    return sorted(range(problem.num_drivers), key=turn)


def _furthest_behind(problem: Problem, order: Sequence[int]) -> int | None:
    """The first in the order of call who can serve anything, if earlier days put them behind."""
    reach = problem.feasible.totals()
    able = [driver for driver in order if reach[driver]]
    standings = {problem.rota_carry[driver] / problem.shares[driver] for driver in able}
    return able[0] if len(standings) > 1 else None


def _rehomed(trips: Days, leaver: int, working: Sequence[int]) -> Days:
    """The trips with the shortest day dropped, and the leaver's day in its place."""
    days = list(trips)
    lightest = min(working, key=lambda driver: sum(map(len, days[driver])))
    days[lightest] = max(days[lightest], days[leaver], key=lambda day: sum(map(len, day)))
    days[leaver] = ()
    return tuple(days)


def _troubled(plan: Plan) -> list[int]:
    """The requests that a further driver should be able to take over."""
    drivers = {violation.driver for violation in plan.violations if violation.driver is not None}
    bundles = [plan.bundles[driver] for driver in drivers] if drivers else plan.bundles
    return list(plan.left_out) or [request for bundle in bundles for request in bundle]
