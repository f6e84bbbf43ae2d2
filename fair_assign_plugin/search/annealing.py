"""The route-aware assignment: rounds of annealing, with the bands and weights moved in between."""

from collections.abc import Sequence
from contextlib import closing
from itertools import count

from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.day.driven_day import DrivenDay
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.progress import Progress
from fair_assign_plugin.model.results.plan import Run, bundles_of
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.search.cooling import Round, rounds
from fair_assign_plugin.search.decomposition import LEAST_DRIVERS, ZONE_ROUNDS, split_by_area
from fair_assign_plugin.search.levels import levels_for
from fair_assign_plugin.search.penalties import PenaltyManager
from fair_assign_plugin.search.savings import savings_days
from fair_assign_plugin.search.settling import settle
from fair_assign_plugin.search.solution import Snapshot, Solution
from fair_assign_plugin.search.thread_pool import ThreadPool
from fair_assign_plugin.search.views import views_of

MOVE_COST = 0.12  # in a repair, typical legs for each request that changes driver
REPAIR_WARMTH = 0.4  # of the usual first temperature
# Shares of the budget: with no fair solution seen since the first, one is forced at the second.
NEAR_THE_END, SETTLE_AT = 0.8, 0.97
WIDE, WIDE_UNTIL, WP = 8, .6, 2
HARD_FROM = 0.9  # the same for limits that come first


def search(
    problem: Problem,
    goal: Goal,
    budget: Budget,
    run: Run,
    start: tuple[Trips, ...] | None = None,
    *,
    stay_close: bool = False,
    warmth: float = 1.0,
) -> tuple[tuple[Trips, ...], int]:
    """Each driver's trips in the best solution found, and the iterations that it took.

    Parameters
    ----------
    start
        Trips to start from. Requests that they lack are added.
    stay_close
        Pay for each request that leaves the driver whom `start` gives it to.
    warmth
        The first temperature, as a share of the usual one.
    """
    if not problem.servable.any():
        return ((),) * problem.num_drivers, 0
    kind = _LimitsFirst if goal.keep_limits else _Search
    searcher, iterations = kind(problem, goal, run, start or (), stay_close, warmth), 0
    threads = len(searcher.solution.threads)
    with closing(ThreadPool(threads)) as pool:
        for round_ in rounds(budget, int(problem.servable.sum()), threads):
            iterations += round_.iterations
            searcher.run_round(round_, max(round_.spent, iterations / budget.iterations), pool)
            budget.report(Progress(stage="assign", fraction=round_.spent, cost=searcher.cost()))
    return searcher.result(), iterations


class _Search:
    """Fairness comes first: every request is served, and limits may break."""

    def __init__(
        self,
        problem: Problem,
        goal: Goal,
        run: Run,
        start: Sequence[Trips],
        stay_close: bool,
        warmth: float,
    ) -> None:
        self.problem, self.goal = problem, goal
        self.views = views = views_of(problem, goal.fairness)
        threads = max(min(run.threads, problem.num_drivers // LEAST_DRIVERS), 1)
        self.solution = solution = Solution(problem, views, seed=run.seed, threads=threads)
        self.levels = levels_for(solution, views, goal)
        warmth *= REPAIR_WARMTH if stay_close else 1
        self.penalties = PenaltyManager(solution, warmth, limits_first=goal.keep_limits)
        self.original = bundles_of(start, problem.num_requests) if stay_close else ()
        self.rounds = count()
        self.best: Snapshot | None = None
        # Fair, but perhaps padded: it is used only where no other fair solution is found.
        self.reserve: Snapshot | None = None
        self.must_settle = True  # until a fair solution is seen near the end
        solution.set(strict=goal.fairness == "strict")
        solution.set_original_drivers(self.original)
        self.levels.aim_at_equal_split()
        self._start_from(start)

    def run_round(self, round_: Round, spent_after: float, pool: ThreadPool) -> None:
        solution = self.solution
        if self.must_settle and spent_after > SETTLE_AT:
            self._settle()
        self.penalties.adapt(round_)
        self.levels.widening = WIDE * max(1 - round_.phase / WIDE_UNTIL, 0) ** WP * bool(self.views.count and solution.features.has_windows)
        self.levels.recentre()
        needs_borders = next(self.rounds) % ZONE_ROUNDS == 0 or not solution.is_divided
        if needs_borders and len(solution.threads) > 1 and not self.penalties.limits_are_hard:
            solution.divide(split_by_area(solution))
        # Where the bands are not exact, a false best could hide that the round starts fair.
        for iterations in (round_.iterations,) if self.levels.exact else (0, round_.iterations):
            found = solution.run_round(iterations, pool)
            if self._keep_if_fair(found) and round_.spent > NEAR_THE_END:
                self.must_settle = False

    def cost(self) -> float | None:
        """Of the best fair solution so far, where the search's measure is the plan's cost."""
        if self.best is None or self.original or self.solution.features.counts_hours:
            return None
        return self.best.rank.cost / self.solution.ticks.scale

    def result(self) -> tuple[Trips, ...]:
        if self.must_settle:
            self._settle()
        trips = self.solution.trips(self._best_known())
        if self.goal.fairness == "none" or self._is_surely_fair(trips):
            return trips
        # Floating point misjudged a near tie, or the segments the hours of a day that is late.
        self.solution.load(trips)
        return settle(self.solution, self.views, self.goal)

    def _start_from(self, start: Sequence[Trips]) -> None:
        solution = self.solution
        self._construct(start)
        self.penalties.fit_to_solution()
        if self.original:
            solution.set(move_cost=MOVE_COST * self.penalties.leg_cost)
        if self.goal.fairness != "none" and not self.views.count:
            self._do_without_bands()
        if self.problem.measures_days:
            self.levels.recentre()
            self.reserve = solution.run_round(0)
            solution.polish()
        self._look()

    def _construct(self, start: Sequence[Trips]) -> None:
        """Savings know neither clocks nor cargo. With those, requests are inserted one by one."""
        solution = self.solution
        by_insertion = solution.ticks.timed or solution.features.has_cargo
        solution.load(start if start or by_insertion else savings_days(solution, self.views))

    def _do_without_bands(self) -> None:
        """With too many views to follow, requests stay pinned where they are first settled."""
        if not self.problem.measures_days:
            settle(self.solution, self.views, self.goal)

    def _look(self) -> bool:
        """Whether the solution in hand is fair."""
        self.levels.recentre()
        return self._keep_if_fair(self.solution.run_round(0))

    def _keep_if_fair(self, found: Snapshot | None) -> bool:
        """Whether it is fair. It is kept if it is also the best."""
        if found is None or self.levels.widening or not self.levels.confirm(found):
            return False
        self._keep(found)
        return True

    def _keep(self, found: Snapshot) -> None:
        if self.best is None or found.rank < self.best.rank:
            self.best = found

    def _best_known(self) -> Snapshot | None:
        """The reserve wins only by breaking less or serving more, never by its cost."""
        known = filter(None, (self.best, self.reserve))
        return min(known, key=lambda found: found.rank[:3], default=None)

    def _settle(self) -> None:
        """Make the solution in hand fair by force, and weigh fairness so that it stays so."""
        solution, self.must_settle = self.solution, False
        if not self._look():
            settle(solution, self.views, self.goal)
            if self.problem.measures_days:
                self.reserve = min(filter(None, (self.reserve, solution.current())), key=_rank)
                solution.polish()
                self._look()
            else:
                solution.set_original_drivers(self.original)
                solution.set(pinned=False)
                if self.original:
                    solution.load(solution.trips())
                self._keep(solution.current())
        self.penalties.insist()

    def _is_surely_fair(self, trips: tuple[Trips, ...]) -> bool:
        goal, problem = self.goal, self.problem
        if self.levels.is_whole_numbers:
            return True
        return certify(problem, trips, goal.fairness, tolerance=goal.tolerance).within_tolerance


class _LimitsFirst(_Search):
    """Limits are hard until every request has a place, and again at the end if need be."""

    def run_round(self, round_: Round, spent_after: float, pool: ThreadPool) -> None:
        solution, penalties = self.solution, self.penalties
        assert self.best is not None
        is_complete = not self.best.rank.omitted
        is_closing = self.must_settle and spent_after > HARD_FROM
        if is_complete and is_closing and not penalties.limits_are_hard:
            penalties.set_hard_limits(True)
            solution.load(
                solution.trips(self.best) if solution.current().rank.violation else solution.trips()
            )
        elif penalties.limits_are_hard and not is_closing and not solution.s.run["omitted"]:
            penalties.set_hard_limits(spent_after > HARD_FROM)
        super().run_round(round_, 0, pool)
        self._keep(solution.current(self.levels.shortfall()))

    def result(self) -> tuple[Trips, ...]:
        solution, best = self.solution, self._best_known()
        assert best is not None
        trips = solution.trips(best)
        wants_fairness = self.goal.fairness != "none" and not best.rank.omitted
        if wants_fairness and (best.rank.shortfall or not self._is_surely_fair(trips)):
            trips = self._settled_if_valid(trips)
        if not solution.features.has_timetable:
            return trips
        return tuple(self._trimmed(*day) for day in enumerate(trips))

    def _construct(self, start: Sequence[Trips]) -> None:
        """A day that breaks a limit is built again, with what fits."""
        solution = self.solution
        self.penalties.set_hard_limits(True)
        super()._construct(start)
        while (broken := solution.s.days["violation"] > 0).any():
            days = zip(solution.trips(), broken, strict=True)
            solution.load([() if is_broken else day for day, is_broken in days])

    def _do_without_bands(self) -> None:
        """Settling could break a limit, so it waits for the end."""

    def _look(self) -> bool:
        is_fair = super()._look()
        self._keep(self.solution.current(self.levels.shortfall()))
        return is_fair

    def _keep_if_fair(self, found: Snapshot | None) -> bool:
        return found is not None and not found.rank.violation and super()._keep_if_fair(found)

    def _settled_if_valid(self, trips: tuple[Trips, ...]) -> tuple[Trips, ...]:
        solution = self.solution
        self.penalties.set_hard_limits(False)
        self.penalties.forbid_violations()
        solution.load(trips)
        settled = settle(solution, self.views, self.goal)
        return trips if solution.current().rank.violation else settled

    def _trimmed(self, driver: int, day: Trips) -> Trips:
        """The exact timing has the last word on a timetable."""
        instance = self.problem.require_instance()
        while day and not DrivenDay(instance, driver, day).valid:
            gone = instance.stops_of(int(instance.ticks.request_of[day[-1][-1]]))
            kept = (tuple(stop for stop in trip if stop not in gone) for trip in day)
            day = tuple(filter(None, kept))
        return day


def _rank(found: Snapshot) -> tuple[float, ...]:
    return found.rank
