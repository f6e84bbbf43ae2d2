"""Algorithm 1 of the paper, Feasible-Min-Max: feasible, complete and FEQ1."""

import heapq
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import CallableProfits, SummedProfits, additive_values

# Given a driver, their bundle, and which requests remain: one that the driver can serve, if any.
Pick: TypeAlias = Callable[[int, Sequence[int], Sequence[bool]], int | None]


def feasible_min_max(problem: Problem, pick: Pick | None = None) -> list[list[int]]:
    """Let the poorest driver take a request, until none remains. Ties go to the first position.

    The paper's `pick` is the most profitable request. Its proof holds for any other pick, and
    with (earlier earnings + profit) ÷ share in place of profit.
    """
    require_bundle_profits(problem, "the paper's algorithms")
    pick = pick or _most_profitable(problem)
    earnings = _Earnings(problem)
    remaining_vehicles = sorted((earnings.standing(d), d) for d in range(problem.num_drivers))
    remains = problem.servable.tolist()
    num_remaining = sum(remains)
    bundles: list[list[int]] = [[] for _ in range(problem.num_drivers)]
    while num_remaining:
        _, driver = remaining_vehicles[0]  # min
        request = pick(driver, bundles[driver], remains)  # max
        if request is not None:
            bundles[driver].append(request)
            remains[request] = False
            num_remaining -= 1
            earnings.add_last(driver, bundles[driver])
            heapq.heapreplace(remaining_vehicles, (earnings.standing(driver), driver))
        else:
            heapq.heappop(remaining_vehicles)
    if isinstance(problem.profits, CallableProfits):
        _require_monotone_in_part(problem, problem.profits, bundles)
    return bundles


def require_bundle_profits(problem: Problem, who: str) -> None:
    """Refuse a profit that is measured on routes, for a method that makes none."""
    if problem.measures_days:
        raise InputError(
            f'{who} cannot take the profit "{problem.profit_name}", which is measured on routes; '
            "use the search, or a profit such as stops or service"
        )


class _Earnings:
    """Each driver's running profit: a plain integer where that is enough to compare them."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.profits = problem, problem.profits
        self.totals = [0] * problem.num_drivers
        self.earned = [Fraction(0)] * problem.num_drivers
        self.totals_suffice = bool(additive_values(self.profits)) and not problem.weighted

    def add_last(self, driver: int, bundle: Sequence[int]) -> None:
        if isinstance(self.profits, CallableProfits):
            self.profits.require_monotone(driver, bundle[:-1], bundle)
            self.earned[driver] = self.profits(driver, bundle)
            return
        assert isinstance(self.profits, SummedProfits)
        self.totals[driver] += int(self.profits.values[driver][bundle[-1]])
        if not self.totals_suffice:
            self.earned[driver] = self.profits.pay(driver, self.totals[driver])

    def standing(self, driver: int) -> int | Fraction:
        if self.totals_suffice:
            return self.totals[driver]
        return self.problem.standing(driver, self.earned[driver])


def _most_profitable(problem: Problem) -> Pick:
    profits, feasible = problem.profits, problem.feasible

    def by_asking(driver: int, bundle: Sequence[int], remains: Sequence[bool]) -> int | None:
        options: list[int] = np.flatnonzero(feasible[driver] & np.array(remains)).tolist()
        return max(options, key=lambda request: profits(driver, [*bundle, request]), default=None)

    return _Queues(problem, profits) if isinstance(profits, SummedProfits) else by_asking


class _Queues:
    """The pick for sums: the order of preference never changes, and like drivers share a queue."""

    _WINDOW = 256  # requests looked at in one step, most of which others have taken

    def __init__(self, problem: Problem, profits: SummedProfits) -> None:
        feasible, values = problem.feasible, profits.values
        orders = [np.argsort(-row, kind="stable").astype(np.int32) for row in values.distinct]
        self.kinds = list(zip(feasible.row_of.tolist(), values.row_of.tolist(), strict=True))
        self.queues = {
            (sight, row): orders[row][feasible.distinct[sight][orders[row]]]
            for sight, row in set(self.kinds)
        }
        self.waiting = np.ones(problem.num_requests, dtype=bool)

    def __call__(self, driver: int, bundle: Sequence[int], remains: Sequence[bool]) -> int | None:
        queue = self.queues[self.kinds[driver]]
        request = None
        while request is None and len(queue):
            waiting = self.waiting[queue[: self._WINDOW]]
            if waiting[first := int(waiting.argmax())]:
                request, queue = int(queue[first]), queue[first + 1 :]
                self.waiting[request] = False
            else:
                queue = queue[self._WINDOW :]
        self.queues[self.kinds[driver]] = queue
        return request


def _require_monotone_in_part(
    problem: Problem, profits: CallableProfits, bundles: Sequence[Sequence[int]]
) -> None:
    """The proof's other use of monotonicity: what a rival could serve of an earlier bundle."""
    for driver, bundle in enumerate(bundles):
        for can_serve in problem.feasible.distinct:
            if turns := [turn for turn, request in enumerate(bundle) if can_serve[request]]:
                part = [bundle[turn] for turn in turns[:-1]]
                profits.require_monotone(driver, part, bundle[: turns[-1]])
