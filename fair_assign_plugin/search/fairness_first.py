"""One search from its start to its result, where fairness comes before the limits."""

from collections.abc import Sequence
from itertools import count

from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.plan import Run, bundles_of
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.search.cooling import Round
from fair_assign_plugin.search.decomposition import LEAST_DRIVERS, ZONE_ROUNDS, split_by_area
from fair_assign_plugin.search.levels import levels_for
from fair_assign_plugin.search.penalties import PenaltyManager
from fair_assign_plugin.search.savings import savings_days
from fair_assign_plugin.search.settling import settle
from fair_assign_plugin.search.solution import Snapshot, Solution
from fair_assign_plugin.search.thread_pool import ThreadPool
from fair_assign_plugin.search.views import views_of

# In a repair, typical legs for each request that changes driver. Under a day profit far more
# rearrangements save a little, so a move must cost more if few are to be made.
MOVE_COST, MOVE_COST_ON_DAYS = 0.12, 1.0
FEW_REQUESTS = 20  # up to here the best solution may turn up at any phase, so bands are never wide
REPAIR_WARMTH = 0.4  # of the usual first temperature
# This share of a repair's budget is spent at a late phase, in case a few moves will do.
GENTLE_UNTIL, GENTLE_PHASE = 0.15, 0.9
# Shares of the budget: with no fair solution seen since the first, one is forced at the second.
NEAR_THE_END, SETTLE_AT = 0.8, 0.97


class FairnessFirst:
    """Every request is served and the result is fair, though limits may break."""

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
        is_small = problem.num_requests <= FEW_REQUESTS
        self.widens = solution.features.has_windows and warmth >= 1 and not is_small
        self.is_gentle = stay_close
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
        self.penalties.adapt(self._gently(round_) if self.is_gentle else round_)
        if self.widens:
            self.levels.widen(round_.phase)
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

    def _gently(self, round_: Round) -> Round:
        """The round as one late in a cooling. After the last such round, weights start afresh."""
        self.is_gentle = round_.spent < GENTLE_UNTIL
        if not self.is_gentle:
            return round_._replace(is_fresh=True)
        self.penalties.stand_firm()
        return round_._replace(phase=GENTLE_PHASE, is_fresh=False)

    def _start_from(self, start: Sequence[Trips]) -> None:
        solution = self.solution
        self._construct(start)
        self.penalties.fit_to_solution()
        if self.original:
            legs = MOVE_COST_ON_DAYS if self.problem.measures_days else MOVE_COST
            solution.set(move_cost=legs * self.penalties.leg_cost, drivers_alike=False)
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
        if found is None or not self.levels.confirm(found):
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
        solution, self.must_settle, self.widens = self.solution, False, False
        self.levels.widen(1)
        if not self._look():
            settle(solution, self.views, self.goal)
            if self.problem.measures_days:
                self.reserve = min(
                    filter(None, (self.reserve, solution.current())), key=lambda found: found.rank
                )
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
