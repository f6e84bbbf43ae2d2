"""One problem solved in several ways, with the price of fairness of each."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property

from fair_assign_plugin import __version__
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation import methods
from fair_assign_plugin.evaluation.methods import PUBLISHED, UNFAIR_SEARCH, Effort, Variant
from fair_assign_plugin.evaluation.metrics import (
    Baseline,
    Metrics,
    choose_baseline,
    metrics_of,
    price_of,
)
from fair_assign_plugin.model.arguments import require_problem
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.certificate import require_notion
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.routing_task import Router

FORMAT = 1


@dataclass(frozen=True, kw_only=True, eq=False)
class Entry:
    """One line of a comparison. `method` is "published" for the plan beside the instance.

    Where a peer gave no plan, `plan` and `metrics` are None, and `error` says why.
    """

    method: str
    fairness: str
    plan: Plan | None
    error: str = ""

    @property
    def label(self) -> str:
        """What to call it: "search, FEQ1"."""
        variant = Variant(self.method, self.fairness)
        return "published" if self.method == "published" else str(variant)

    @cached_property
    def metrics(self) -> Metrics | None:
        return None if self.plan is None else metrics_of(self.plan)


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """Plans for one problem, the unfair ones first.

    Attributes
    ----------
    interrupted
        Ctrl-C ended the comparison early. Only the runs that finished are entries.
    """

    problem: Problem
    entries: tuple[Entry, ...]
    interrupted: bool = False

    @cached_property
    def baseline(self) -> Baseline | None:
        """The cheapest valid unfair plan, or a fair one that beats it. None if there is none."""
        return choose_baseline(self._valid_plans(unfair=True), self._valid_plans(unfair=False))

    @property
    def baseline_entry(self) -> Entry | None:
        """The entry that is the baseline."""
        source = self.baseline and self.baseline.source
        return next((entry for entry in self.entries if _source(entry) == source), None)

    def price(self, entry: Entry) -> float | None:
        """Per cent above the baseline. None for an invalid plan, or with no baseline."""
        return price_of(entry.metrics, self.baseline.cost if self.baseline else None)

    def _valid_plans(self, *, unfair: bool) -> Iterator[Baseline]:
        for entry in self.entries:
            if entry.plan and entry.plan.valid and (entry.fairness == "none") == unfair:
                yield Baseline(cost=entry.plan.cost, source=_source(entry))


def compare(
    problem: Problem,
    *,
    fairness: str | Sequence[str] | None = None,
    method: str | Sequence[str] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    router: str | Router = "ortools",
    progress: Callable[[str], Listener | None] | None = None,
) -> Comparison:
    """Solve with no fairness, then with each method under each notion.

    Parameters
    ----------
    fairness
        By default FEQ1 and FEF1; with shares or carry-over, FEQ1 alone.
    method
        By default "paper" and "search". The peers are "ortools", "ortools-soft" and "pyvrp".
    time_limit, iterations
        For each run.
    progress
        Called with each run's label as it starts. It may return a listener for that run.
    """
    from fair_assign_plugin.evaluation.published import published_plan

    require_problem(problem)
    problem.require_instance()
    if fairness is None:
        fairness = "feq1" if problem.weighted else methods.FAIR_NOTIONS
    wanted = methods.variants(_listed(method or methods.OWN_METHODS), _listed(fairness))
    for variant in wanted:
        require_notion(problem, variant.fairness, ("none", *methods.FAIR_NOTIONS))
    methods.require_installed(wanted, router)
    effort = Effort(time_limit=time_limit, iterations=iterations, threads=threads, router=router)
    entries = []
    if published := published_plan(problem):
        entries.append(Entry(method="published", fairness="none", plan=published))
    solved: dict[Hashable, Entry] = {}
    try:
        for variant in dict.fromkeys([UNFAIR_SEARCH, *wanted]):
            same = methods.dependencies(variant, problem.profit_name, seed, router)
            if same not in solved:
                listener = progress(str(variant)) if progress else None
                solved[same] = _entry(problem, variant, effort, seed, listener)
            entry = solved[same]
            plan = entry.plan and methods.judged(entry.plan, problem, variant.fairness)
            entries.append(replace(entry, fairness=variant.fairness, plan=plan))
    except KeyboardInterrupt:
        return Comparison(problem=problem, entries=tuple(entries), interrupted=True)
    return Comparison(problem=problem, entries=tuple(entries))


def comparison_json(comparison: Comparison) -> str:
    """The figures of a comparison, each with its plan as a plan file holds it."""
    from fair_assign_plugin.adapters.plan_files.plan_json import json_text, plan_fields

    document = {
        "format": FORMAT,
        "kind": "comparison",
        "version": __version__,
        "instance": comparison.problem.name,
        "profit": comparison.problem.profit_name,
        "interrupted": comparison.interrupted,
        "baseline": asdict(comparison.baseline) if comparison.baseline else None,
        "entries": [
            {
                "method": entry.method,
                "fairness": entry.fairness,
                "error": entry.error or None,
                "price_percent": comparison.price(entry),
                **(asdict(entry.metrics) if entry.metrics else {}),
                "plan": plan_fields(entry.plan) if entry.plan else None,
            }
            for entry in comparison.entries
        ],
    }
    return json_text(document)


def _entry(
    problem: Problem, variant: Variant, effort: Effort, seed: int, progress: Listener | None
) -> Entry:
    try:
        plan, error = methods.run(problem, variant, effort, seed, progress), methods.NO_PLAN
    except InputError as refusal:
        if variant.method in methods.OWN_METHODS:
            raise
        plan, error = None, str(refusal)  # a peer's limits must not cost the other runs
    if plan and plan.run.interrupted:
        raise KeyboardInterrupt
    return Entry(**variant._asdict(), plan=plan, error="" if plan else error)


def _source(entry: Entry) -> str:
    return PUBLISHED if entry.method == "published" else entry.label


def _listed(names: str | Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names
