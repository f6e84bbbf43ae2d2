"""The paper's problem Feasible Complete EQ1/EF1, which is NP-hard (Theorem 2), on CP-SAT."""

import math
from dataclasses import dataclass

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.checker import check, fair_as_given
from fair_assign_plugin.fairness.envy_graph import feasible_envy_graph
from fair_assign_plugin.fairness.exact_model import Answer, Bundles, Effort, ExactModel
from fair_assign_plugin.fairness.min_max import feasible_min_max
from fair_assign_plugin.model.arguments import require_problem, require_whole
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import SummedProfits
from fair_assign_plugin.model.numbers import to_fraction
from fair_assign_plugin.model.results.certificate import require_notion
from fair_assign_plugin.model.results.plan import Assignment, Run

_CANDIDATES = 50


@dataclass(frozen=True)
class Decision:
    """Yes comes with an assignment. No is proven. Unknown means that neither was reached."""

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
        Seconds, or None for no limit. At its end, or on Ctrl-C, the answer is "unknown". So it is
        where it hangs on digits of the values that had to be rounded.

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
        effort = Effort(budget, seed, threads)
        answer, bundles = _search(problem, profits, fairness, bundles, effort)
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
    if fairness == "strict":
        raise InputError("a strict assignment always exists; ask about eq1 or ef1")
    if problem.measures_days:
        raise InputError(
            "the exact decision ignores routes, so it cannot take the profit "
            f'"{problem.profit_name}"; '
            "choose one that adds up over requests, such as stops or service"
        )
    require_notion(problem, fairness, ("eq1", "ef1"))
    if not (isinstance(problem.profits, SummedProfits) and problem.profits.additive):
        raise InputError("the exact decision needs additive profits, not a pay curve or a function")
    return problem.profits


def _search(
    problem: Problem, profits: SummedProfits, fairness: str, hint: Bundles, effort: Effort
) -> tuple[Answer, Bundles]:
    """Try the candidates of a relaxed model, whose numbers are small enough for CP-SAT to prove.

    A "no" from that model holds for the values as given, too. Where near ties make for many
    candidates, the exact model decides.
    """
    model, doubtful = ExactModel(problem, profits, fairness, hint, relaxed=True), False
    for _ in range(_CANDIDATES):
        answer, bundles = model.solve(effort)
        if answer != "yes":
            return "unknown" if doubtful else answer, ()
        if check(problem, bundles, fairness=fairness):
            return "yes", bundles
        doubtful |= profits.given is not None and fair_as_given(problem, bundles, fairness)
        model.exclude(bundles)
    answer, bundles = ExactModel(problem, profits, fairness, hint, relaxed=False).solve(effort)
    return "unknown" if answer == "no" and profits.given is not None else answer, bundles
