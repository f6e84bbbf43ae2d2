"""Runs searches and the router in turn, each on a share of one run's time and iterations."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.progress import Listener, Progress
from fair_assign_plugin.model.results.plan import Plan, Run
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.pipeline.fleet_routing import FleetRouter, routing_reserve
from fair_assign_plugin.pipeline.judging import goal_of, judged, rank
from fair_assign_plugin.pipeline.padding import least_padded, padded
from fair_assign_plugin.pipeline.settings import get_ready, start_clock

Days = tuple[Trips, ...]

# Even with no time left, the router gets this long once: enough for a small fleet.
LEAST_ROUTING_SECONDS = 0.25
_HOPELESS_SECONDS = 10  # a fleet that needs this long would hardly notice
# For each request: to set a search up, and to certify and price its result.
_STARTING_SECONDS, _CLOSING_SECONDS = 4e-5, 5e-6
# Under day profits: the share of a step that is kept back for removing padding, the share of
# what is left of it that each round takes, and how warm a round starts.
_UNPADDING_SHARE, _ROUND_SHARE, _ROUND_WARMTH = 0.04, 0.25, 0.02
_MOST_ROUNDS = 12
_LOADING_SECONDS = 1  # a longer wait for the kernel was a compilation
_ASIDE_SHARE, _MOST_ASIDE_SECONDS, _ASIDE_WARMTH = 0.05, 0.4, 0.2


class Planner:
    """One run. A `share` is of the time and the iterations that are still left.

    Plans are always for the whole fleet. Only the search is shown no driver who is off duty.
    """

    def __init__(
        self,
        problem: Problem,
        goal: Goal,
        run: Run,
        router: FleetRouter | None,
        listener: Listener | None,
    ) -> None:
        self.problem, self.goal, self.run, self.router = problem, goal, run, router
        self.clock = start_clock(run, listener)
        self.iterations = 0
        self.off_duty: tuple[int, ...] = ()
        # Findings for the notes: how few drivers could serve everything, fairness aside; and the
        # plan that was found with nobody's day much longer than in the result.
        self.fewest: int | None = None
        self.leaner: Plan | None = None
        self._working, self._working_problem = list(range(problem.num_drivers)), problem
        self._done = 0.0
        self._grace: Budget | None = None

    @property
    def is_spent(self) -> bool:
        """Whether a further search would have no iterations, or hardly the time to start."""
        too_short = self.clock.seconds_left < _STARTING_SECONDS * self.problem.num_requests
        return too_short or self.clock.spent(self.iterations) >= 1

    def employ(self, drivers: Sequence[int]) -> None:
        """From now on only these drivers work."""
        if (working := sorted(drivers)) != self._working:
            self._working, self._working_problem = working, self.problem.with_only(working)
            self.off_duty = tuple(sorted(set(range(self.problem.num_drivers)) - set(working)))
            # Fewer drivers may need another variant of the kernel, and no limit pays for that.
            began = self.clock.elapsed
            get_ready(self._working_problem, "search", self.clock.listener)
            if (waited := self.clock.elapsed - began) > _LOADING_SECONDS:
                self.clock = replace(self.clock, began=self.clock.began + waited)

    def employs_all(self, trips: Days) -> bool:
        """Whether these trips ask nothing of a driver who is off duty."""
        return not any(trips[driver] for driver in self.off_duty)

    def judge(self, trips: Sequence[Trips], goal: Goal | None = None) -> Plan:
        """The plan of these trips, held to the run's goal unless another is given."""
        return judged(self.problem, goal or self.goal, trips, self.off_duty)

    def search(
        self,
        goal: Goal,
        share: float,
        start: Days | None = None,
        *,
        stay_close: bool = False,
        warmth: float = 1,
        problem: Problem | None = None,
    ) -> Days:
        """The trips of one search, which leaves the router its part of the share.

        A `problem` for the whole fleet takes the place of the run's.
        """
        seconds = share * self._seconds_left()
        if self.router:
            seconds -= routing_reserve(self._working_problem, seconds)
        iterations = share * (self.clock.iterations - self.iterations)
        budget = replace(
            self.clock.lasting(seconds),
            iterations=iterations if iterations == math.inf else round(iterations),
            listener=self._listener(share, shows_cost=goal == self.goal),
        )
        trips, done = self._search(
            goal, budget, start, stay_close=stay_close, warmth=warmth, problem=problem
        )
        self.iterations += done
        return trips

    def route(self, trips: Days, share: float, *, is_result: bool = False) -> Days:
        """The router's days. Only what may be the run's result is routed after the time is up."""
        if self.router is None:
            return trips
        seconds = share * self._seconds_left()
        is_short = is_result and self.clock.seconds_left < LEAST_ROUTING_SECONDS
        if is_short and routing_reserve(self.problem, math.inf) < _HOPELESS_SECONDS:
            self._grace = self._grace or self.clock.lasting(LEAST_ROUTING_SECONDS)
            seconds = max(seconds, self._grace.seconds_left)
        listener = self.clock.listener if share == 1 else None
        return self.router.route(trips, replace(self.clock.lasting(seconds), listener=listener))

    def draft(
        self,
        goal: Goal,
        share: float,
        start: Days | None = None,
        *,
        stay_close: bool = False,
        warmth: float = 1,
    ) -> Plan:
        """A search for `goal`, routed whatever that does to the gap, and held to the run's goal."""
        trips = self.search(goal, share, start, stay_close=stay_close, warmth=warmth)
        return self.judge(self.route(trips, _routing_share(share)))

    def plan(
        self,
        goal: Goal,
        share: float,
        start: Days | None = None,
        *,
        stay_close: bool = False,
        warmth: float = 1,
    ) -> Plan:
        """A search for `goal`, routed so that it still meets it."""
        if self.router is None or not self.problem.measures_days or goal.fairness == "none":
            trips = self.search(goal, share, start, stay_close=stay_close, warmth=warmth)
            return self.judge(self.route(trips, _routing_share(share), is_result=True), goal)
        first = share * (1 - _UNPADDING_SHARE)
        trips = self.search(goal, first, start, stay_close=stay_close, warmth=warmth)
        return self._unpadded(goal, (share - first) / (1 - first), trips, stay_close)

    def routed(self, plan: Plan) -> Plan:
        """A plan that was found before, with the router's days where they keep it as fair."""
        shorter = self.route(plan.trips, 0.1, is_result=True)
        if shorter == plan.trips:
            return plan
        routed = self.judge(shorter, goal_of(plan))
        if routed.certificate.within_tolerance or not plan.certificate.within_tolerance:
            return routed
        return routed if plan.fairness == "none" else least_padded(plan, shorter, self.clock)

    def aside(self, goal: Goal, start: Days) -> Days:
        """A short search that only informs the advice. It comes on top of the run's limits."""
        clock = self.clock
        seconds, iterations = _ASIDE_SHARE * clock.seconds, _ASIDE_SHARE * clock.iterations
        seconds = seconds if seconds == math.inf else min(seconds, _MOST_ASIDE_SECONDS)
        iterations = iterations if iterations == math.inf else round(iterations)
        if not (seconds and iterations):
            return start
        budget = replace(clock.lasting(seconds), iterations=iterations, listener=None)
        return self._search(goal, budget, start, stay_close=False, warmth=_ASIDE_WARMTH)[0]

    def recorded_run(self, plan: Plan) -> Run:
        """How the plan came about, up to now."""
        return replace(
            self.run,
            router=self.router.name if self.router else None,
            iterations=self.iterations,
            seconds=self.clock.elapsed,
            interrupted=self.clock.interrupt.is_set(),
            unrouted=len(self.router.unrouted(plan.trips)) if self.router else 0,
        )

    def _search(
        self,
        goal: Goal,
        budget: Budget,
        start: Days | None,
        *,
        stay_close: bool,
        warmth: float,
        problem: Problem | None = None,
    ) -> tuple[Days, int]:
        from fair_assign_plugin.search.annealing import search

        working = range(problem.num_drivers) if problem else self._working
        found, iterations = search(
            problem or self._working_problem,
            replace(goal, max_price=None),
            budget,
            # A search that follows another would otherwise repeat its random choices.
            replace(self.run, seed=self.run.seed + self.iterations),
            start and tuple(start[driver] for driver in working),
            stay_close=stay_close,
            warmth=warmth,
        )
        days: list[Trips] = [()] * self.problem.num_drivers
        for driver, day in zip(working, found, strict=True):
            days[driver] = day
        return tuple(days), iterations

    def _unpadded(self, goal: Goal, share: float, trips: Days, stay_close: bool) -> Plan:
        """While the router's days undo fairness, have the search mend them and route again."""
        tried: list[tuple[Plan, Days]] = []
        while True:
            began = self.clock.elapsed
            shorter = self.route(trips, max(share * 0.75, 0.4), is_result=True)
            routed = self.judge(shorter, goal)
            if routed.certificate.within_tolerance or shorter == trips:
                tried.append((routed, shorter))
                break
            unrouted = self.judge(trips, goal)
            # Where the search itself fell short of the goal, a detour would only hide more.
            is_kept = unrouted.certificate.within_tolerance
            tried.append((padded(unrouted, shorter) if is_kept else routed, shorter))
            if len(tried) > _MOST_ROUNDS or not self._has_time_for(self.clock.elapsed - began):
                break
            step = share * _ROUND_SHARE
            trips = self.search(goal, step, shorter, stay_close=stay_close, warmth=_ROUND_WARMTH)
            share = (share - step) / (1 - step)
        best, shorter = min(tried, key=lambda pair: rank(pair[0]))
        return best if best.trips == shorter else least_padded(best, shorter, self.clock)

    def _has_time_for(self, last_routing: float) -> bool:
        """A round routes only the days that it changes, so it takes much less than the first."""
        grace = self._grace.seconds_left if self._grace else 0
        return max(self._seconds_left(), grace) > last_routing / 10

    def _seconds_left(self) -> float:
        return max(self.clock.seconds_left - _CLOSING_SECONDS * self.problem.num_requests, 0)

    def _listener(self, share: float, *, shows_cost: bool) -> Listener | None:
        """Reports one search's progress as a part of the whole stage's."""
        listener, before = self.clock.listener, self._done
        self._done = after = before + share * (1 - before)
        if listener is None:
            return None

        def report(progress: Progress) -> None:
            fraction = before + progress.fraction * (after - before)
            listener(
                replace(progress, fraction=fraction, cost=progress.cost if shows_cost else None)
            )

        return report


def without_fairness(goal: Goal) -> Goal:
    """The goal of the cheapest plan: only the limits are left."""
    return Goal("none", Fraction(0), goal.keep_limits)


def _routing_share(share: float) -> float:
    """What the router may take after a search with this share: after the last one, everything."""
    return 1 if share == 1 else share / 4
