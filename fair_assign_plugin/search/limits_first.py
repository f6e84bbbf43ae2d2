"""A search whose result keeps every limit, then serves most, then is fairest, then cheapest."""

from collections.abc import Sequence

from fair_assign_plugin.model.given.day.driven_day import DrivenDay
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.search.cooling import Round
from fair_assign_plugin.search.fairness_first import FairnessFirst
from fair_assign_plugin.search.settling import settle
from fair_assign_plugin.search.solution import Snapshot
from fair_assign_plugin.search.thread_pool import ThreadPool

HARD_FROM = 0.9  # of the budget, if no valid and fair solution has been seen near the end


class LimitsFirst(FairnessFirst):
    """Limits are hard until every request has a place, and again at the end if need be."""

    def run_round(self, round_: Round, spent_after: float, pool: ThreadPool) -> None:
        solution, penalties = self.solution, self.penalties
        assert self.best is not None
        is_closing = self.must_settle and spent_after > HARD_FROM
        if is_closing and not penalties.limits_are_hard:
            penalties.set_hard_limits(True)
            is_valid = not solution.current().rank.violation
            solution.load(solution.trips(None if is_valid else self.best))
        elif penalties.limits_are_hard and spent_after <= HARD_FROM:
            penalties.set_hard_limits(bool(solution.s.run["omitted"]))
        super().run_round(round_, 0, pool)  # which never settles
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
