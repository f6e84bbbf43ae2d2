"""The paper's problem Feasible Complete EQ1/EF1, which is NP-hard (Theorem 2), on CP-SAT."""

import math
import signal
import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal, TypeAlias

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.checker import check
from fair_assign_plugin.fairness.envy_graph import feasible_envy_graph
from fair_assign_plugin.fairness.min_max import feasible_min_max
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.arguments import require_problem, require_whole
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import SummedProfits
from fair_assign_plugin.model.given.rows import group
from fair_assign_plugin.model.numbers import Ints, to_fraction
from fair_assign_plugin.model.results.certificate import require_notion
from fair_assign_plugin.model.results.plan import Assignment, Run

Answer: TypeAlias = Literal["yes", "no", "unknown"]
Bundles: TypeAlias = Sequence[Sequence[int]]

MAX_TERMS = 2_000_000
_LARGEST_SUM = 2**62  # that CP-SAT takes
_TOO_FINE = "the profits and shares have too many digits for an exact decision; round them"


@dataclass(frozen=True)
class Decision:
    """Yes comes with an assignment. No is proven. Unknown means that the search ended early."""

    answer: Answer
    assignment: Assignment | None = None

    def __bool__(self) -> bool:
        if self.answer == "unknown":
            raise ValueError("the answer is unknown, which is neither yes nor no; read .answer")
        return self.answer == "yes"


def exists(
    problem: Problem,
    *,
    fairness: str = "eq1",
    time_limit: float | None = 60,
    seed: int = 0,
    threads: int = 1,
) -> Decision:
    """Decide whether a feasible, complete assignment is EQ1, or EF1. Routes play no part.

    Parameters
    ----------
    problem
        With additive profits. Under "eq1", shares and carry-over count.
    fairness
        "eq1" or "ef1".
    time_limit
        Seconds, or None for no limit. At its end, or on Ctrl-C, the answer is "unknown".

    Examples
    --------
    >>> exists(Problem([1, 1], feasible=[[1, 1], [0, 0]])).answer
    'no'
    """
    require_problem(problem)
    profits = _checked_profits(problem, fairness)
    require_whole("seed", seed, 0)
    require_whole("threads", threads, 1)
    seconds = math.inf if time_limit is None else float(to_fraction(time_limit, "the time limit"))
    budget = Budget(seconds=seconds)

    # Where everyone can serve everything, the paper's algorithms settle it. Often they do anyway.
    bundles: Bundles = (feasible_min_max if fairness == "eq1" else feasible_envy_graph)(problem)
    if not check(problem, bundles, fairness=fairness):
        answer, bundles = _Model(problem, profits).decide(fairness, bundles, budget, seed, threads)
        if answer != "yes":
            return Decision(answer)
    certificate = check(problem, bundles, fairness=fairness)
    if not certificate:
        raise RuntimeError(f"the checker rejected CP-SAT's assignment: {certificate}")
    run = Run(
        method="exact", seed=seed, threads=threads, time_limit=time_limit, seconds=budget.elapsed
    )
    assignment = Assignment(
        problem=problem,
        bundles=tuple(tuple(sorted(bundle)) for bundle in bundles),
        fairness=fairness,
        certificate=certificate,
        run=run,
    )
    return Decision("yes", assignment)


def _checked_profits(problem: Problem, fairness: str) -> SummedProfits:
    if fairness in ("feq1", "fef1"):
        raise InputError(f"an {fairness.upper()} assignment always exists; ask about eq1 or ef1")
    require_notion(problem, fairness, ("eq1", "ef1"))
    if not (isinstance(problem.profits, SummedProfits) and problem.profits.additive):
        raise InputError("the exact decision needs additive profits, not a pay curve or a function")
    return problem.profits


class _Model:
    """`takes[driver][request]` is a variable for each feasible pair.

    The steps that build the model yield now and then, so that the time limit can end them.
    """

    def __init__(self, problem: Problem, profits: SummedProfits) -> None:
        from ortools.sat.python import cp_model

        self.problem, self.values, self.scale = problem, profits.values, profits.scale
        self.most = int(self.values.distinct.sum(axis=1).max())
        self.sat: Any = cp_model
        self.model = self.sat.CpModel()
        self.takes: list[dict[int, Any]] = []

    def decide(
        self, fairness: str, hint: Bundles, budget: Budget, seed: int, threads: int
    ) -> tuple[Answer, Bundles]:
        feasible = self.problem.feasible
        pairs = int(feasible.distinct.sum(axis=1)[feasible.row_of].sum())
        valuations = len(self.values.distinct) if fairness == "ef1" else 1
        size_limits.require_within(pairs * valuations, MAX_TERMS, "terms in the exact model")
        notion = self._equitable() if fairness == "eq1" else self._envy_free()
        with budget.catching_ctrl_c():
            for steps in (self._feasible_and_complete(hint), notion):
                if not all(budget.seconds_left for _ in steps):
                    return "unknown", ()
        if self.model.validate():
            raise InputError(_TOO_FINE)
        solver = self.sat.CpSolver()
        solver.parameters.max_time_in_seconds = budget.seconds_left
        solver.parameters.num_workers = int(threads)
        solver.parameters.random_seed = int(seed) % 2**31
        status = _solve(solver, self.model)
        if status in (self.sat.OPTIMAL, self.sat.FEASIBLE):
            return "yes", [[r for r, it in row.items() if solver.value(it)] for row in self.takes]
        return "no" if status == self.sat.INFEASIBLE else "unknown", ()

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
            model.add(lowest[own] <= self._worth(driver, self.values[driver]))
            model.add(highest[own] >= self._worth_less_one(driver, self.values[driver]))
            idle = [~taken for taken in self.takes[driver].values()]
            model.add_bool_and(idle).only_enforce_if(~busy[own])
            yield
        for (own, driver), (their, other) in product(enumerate(examples), repeat=2):
            # (carry + lowest) ÷ share ≥ (other's carry + highest) ÷ other's share, multiplied out.
            mine, theirs = (problem.shares[other] / problem.shares[driver]).as_integer_ratio()
            if (reach := (mine + theirs) * max(self.most, 1)) >= _LARGEST_SUM:
                raise InputError(_TOO_FINE)
            gap = (theirs * problem.carry[other] - mine * problem.carry[driver]) * self.scale
            lead = mine * lowest[own] - theirs * highest[their]
            claim = model.add(lead >= min(max(math.ceil(gap), -reach), reach))
            # Only earlier earnings can put idle drivers ahead, and nobody has a claim on them.
            if gap > 0:
                claim.only_enforce_if(busy[their])
            yield

    def _envy_free(self) -> Iterator[None]:
        """Among drivers with the same values, it is enough that the poorest has no envy."""
        for kind, values in enumerate(self.values.distinct):
            lowest = self._amount()
            for driver in range(self.problem.num_drivers):
                if self.values.row_of[driver] == kind:
                    self.model.add(lowest <= self._worth(driver, values))
                self.model.add(lowest >= self._worth_less_one(driver, values))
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
