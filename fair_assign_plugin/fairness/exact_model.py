"""The CP-SAT model of a feasible, complete assignment that is EQ1 or EF1."""

import math
import signal
import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, product
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import SummedProfits
from fair_assign_plugin.model.given.rows import group
from fair_assign_plugin.model.numbers import Ints

Answer: TypeAlias = Literal["yes", "no", "unknown"]
Bundles: TypeAlias = Sequence[Sequence[int]]

MAX_TERMS = 2_000_000
_LARGEST_SUM = 2**62  # that CP-SAT takes
# With much larger sums, CP-SAT's presolve can call a feasible model infeasible.
_SAFE_SUM = 10**9
_FINEST_RATIO = 1000  # in a relaxed model, a ratio of shares has terms of about this size at most


class Effort(NamedTuple):
    """What the solver may use."""

    budget: Budget
    seed: int
    threads: int


class ExactModel:
    """`takes[driver][request]` is a variable for each feasible pair.

    A `relaxed` model counts in steps that keep its sums small. It rounds a driver's own side up
    and the other's down, so it admits every fair assignment, and perhaps some that are nearly so.

    The steps that build the model yield now and then, so that the time limit can end them.
    """

    def __init__(
        self, problem: Problem, profits: SummedProfits, notion: str, hint: Bundles, *, relaxed: bool
    ) -> None:
        from ortools.sat.python import cp_model

        feasible, values = problem.feasible, profits.values.distinct
        pairs = int(feasible.totals().sum())
        valuations = len(values) if notion == "ef1" else 1
        size_limits.require_within(pairs * valuations, MAX_TERMS, "terms in the exact model")
        self.problem, self.row_of, self.relaxed = problem, profits.values.row_of, relaxed
        weight = _largest_weight(problem.shares, relaxed)
        step = max(int(np.gcd.reduce(values, axis=None)), 1)
        if relaxed:
            step *= int(values.sum(axis=1).max()) // step * weight // _SAFE_SUM + 1
        step = min(step, _LARGEST_SUM)
        error = 2 if relaxed and profits.given is not None else 0  # of a value that was rounded
        self.high, self.low = -(-(values + error) // step), np.maximum(values - error, 0) // step
        self.scale = Fraction(profits.scale, step)
        self.most = max(int(self.high.sum(axis=1).max()), 1)
        self.reach = weight * self.most
        self.sat: Any = cp_model
        self.model = self.sat.CpModel()
        self.takes: list[dict[int, Any]] = []
        claims = self._equitable() if notion == "eq1" else self._envy_free()
        self.steps = chain(self._feasible_and_complete(hint), claims)

    def solve(self, effort: Effort) -> tuple[Answer, Bundles]:
        """An assignment that the model admits, or the proof that there is none."""
        budget = effort.budget
        if self.reach >= _LARGEST_SUM:
            return "unknown", ()
        with budget.catching_ctrl_c():
            if not all(budget.seconds_left for _ in self.steps):
                return "unknown", ()
        if self.model.validate():
            return "unknown", ()
        solver, safe = self.sat.CpSolver(), self.reach <= 2 * _SAFE_SUM
        solver.parameters.max_time_in_seconds = budget.seconds_left
        solver.parameters.num_workers = int(effort.threads) if safe else 1
        solver.parameters.cp_model_presolve = safe
        solver.parameters.random_seed = int(effort.seed) % 2**31
        status = _solve(solver, self.model)
        if status in (self.sat.OPTIMAL, self.sat.FEASIBLE):
            return "yes", [[r for r, it in row.items() if solver.value(it)] for row in self.takes]
        return "no" if status == self.sat.INFEASIBLE else "unknown", ()

    def exclude(self, bundles: Bundles) -> None:
        """Admit this assignment no more."""
        held = zip(self.takes, bundles, strict=True)
        self.model.add_bool_or([~takes[request] for takes, bundle in held for request in bundle])

    def _feasible_and_complete(self, hint: Bundles) -> Iterator[None]:
        takers = defaultdict(list)
        for driver, bundle in enumerate(map(set, hint)):
            requests = np.flatnonzero(self.problem.feasible[driver]).tolist()
            self.takes.append({request: self.model.new_bool_var("") for request in requests})
            for request, taken in self.takes[driver].items():
                takers[request].append(taken)
                self.model.add_hint(taken, request in bundle)
            yield
        for choices in takers.values():
            self.model.add_exactly_one(choices)
            yield

    def _equitable(self) -> Iterator[None]:
        """Drivers with the same share and carry-over form a class, and classes are compared."""
        problem, model = self.problem, self.model
        class_of, examples = group(zip(problem.shares, problem.carry, strict=True))
        lowest, highest = ([self._amount() for _ in examples] for _ in range(2))
        busy = [model.new_bool_var("") for _ in examples]
        for driver, own in enumerate(class_of):
            model.add(lowest[own] <= self._worth(driver, self.high[self.row_of[driver]]))
            model.add(highest[own] >= self._worth_less_one(driver, self.low[self.row_of[driver]]))
            idle = [~taken for taken in self.takes[driver].values()]
            model.add_bool_and(idle).only_enforce_if(~busy[own])
            yield
        for (own, driver), (their, other) in product(enumerate(examples), repeat=2):
            # (carry + lowest) ÷ share ≥ (other's carry + highest) ÷ other's share, multiplied out.
            ratio = problem.shares[other] / problem.shares[driver]
            mine, theirs = (_rounded_up(ratio) if self.relaxed else ratio).as_integer_ratio()
            gap = theirs * (problem.carry[other] - ratio * problem.carry[driver]) * self.scale
            lead = mine * lowest[own] - theirs * highest[their]
            claim = model.add(lead >= min(max(math.ceil(gap), -self.reach), self.reach))
            # Only earlier earnings can put idle drivers ahead, and nobody has a claim on them.
            if gap > 0:
                claim.only_enforce_if(busy[their])
            yield

    def _envy_free(self) -> Iterator[None]:
        """Among drivers with the same values, it is enough that the poorest has no envy."""
        for kind, (high, low) in enumerate(zip(self.high, self.low, strict=True)):
            lowest = self._amount()
            for driver in range(self.problem.num_drivers):
                if self.row_of[driver] == kind:
                    self.model.add(lowest <= self._worth(driver, high))
                self.model.add(lowest >= self._worth_less_one(driver, low))
                yield

    def _amount(self) -> Any:
        return self.model.new_int_var(0, self.most, "")

    def _worth(self, holder: int, values: Ints) -> Any:
        takes = self.takes[holder]
        return self.sat.LinearExpr.weighted_sum(list(takes.values()), values[list(takes)].tolist())

    def _worth_less_one(self, holder: int, values: Ints) -> Any:
        """The worth of a bundle, less at most one value in it, which the solver chooses."""
        by_value = defaultdict(list)
        for request, taken in self.takes[holder].items():
            by_value[int(values[request])].append(taken)
        removed = [self.model.new_bool_var("") for _ in by_value]
        for is_removed, taken in zip(removed, by_value.values(), strict=True):
            self.model.add_bool_or([~is_removed, *taken])
        self.model.add_at_most_one(removed)
        return self._worth(holder, values) - self.sat.LinearExpr.weighted_sum(removed, [*by_value])


def _largest_weight(shares: Sequence[Fraction], relaxed: bool) -> int:
    """A bound on the sum of the two terms of any ratio of shares in the model."""
    exact = (
        2 * max(shares) / min(shares) * math.lcm(*((s / min(shares)).denominator for s in shares))
    )
    rounded = 2 * _FINEST_RATIO + math.ceil(max(shares) / min(shares))
    return min(int(exact), rounded) if relaxed else int(exact)


def _rounded_up(ratio: Fraction) -> Fraction:
    if max(ratio.as_integer_ratio()) <= _FINEST_RATIO:
        return ratio
    denominator = min(max(int(_FINEST_RATIO / ratio), 1), _FINEST_RATIO)
    return Fraction(math.ceil(ratio * denominator), denominator)


def _solve(solver: Any, model: Any) -> Any:
    """CP-SAT stops on Ctrl-C, but does not put Python's own handler back afterwards."""
    handler = signal.getsignal(signal.SIGINT)
    restorable = callable(handler) and threading.current_thread() is threading.main_thread()
    solver.parameters.catch_sigint_signal = restorable
    try:
        return solver.solve(model)
    finally:
        if restorable:
            signal.signal(signal.SIGINT, handler)
