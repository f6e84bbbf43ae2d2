"""One problem solved in several ways, with the price of fairness of each."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property

from fair_assign_plugin import __version__
from fair_assign_plugin.evaluation import methods
from fair_assign_plugin.evaluation.methods import PUBLISHED, UNFAIR_SEARCH, Effort, Variant
from fair_assign_plugin.evaluation.metrics import (
    Baseline,
    Metrics,
    choose_baseline,
    metrics_of,
    price_of,
)
from fair_assign_plugin.model.certificate import require_notion
from fair_assign_plugin.model.plan import Plan
from fair_assign_plugin.model.problem import Problem
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.routing import Router

FORMAT = 1


@dataclass(frozen=True, kw_only=True, eq=False)
class Entry:
    """One line of a comparison. `method` is "published" for the plan beside the instance.

    `plan` and `metrics` are None where a peer found no plan.
    """

    method: str
    fairness: str
    plan: Plan | None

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
        """The cheapest valid plan here; None if no unfair plan is valid."""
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
    method: str | Sequence[str] = methods.OWN_METHODS,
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
        Any of "paper", "search", and the peers "ortools", "ortools-soft" and "pyvrp".
    time_limit, iterations
        For each run.
    progress
        Called with each run's label as it starts. It may return a listener for that run.
    """
    from fair_assign_plugin.pipeline.published import published_plan

    problem.require_instance()
    if fairness is None:
        fairness = "feq1" if problem.weighted else methods.FAIR_NOTIONS
    wanted = methods.variants(_listed(method), _listed(fairness))
    for variant in wanted:
        require_notion(problem, variant.fairness, ("none", *methods.FAIR_NOTIONS))
    effort = Effort(time_limit=time_limit, iterations=iterations, threads=threads, router=router)
    entries = []
    if published := published_plan(problem):
        plan = methods.judged(published, problem, "none")
        entries.append(Entry(method="published", fairness="none", plan=plan))
    try:
        for variant in dict.fromkeys([UNFAIR_SEARCH, *wanted]):
            listener = progress(str(variant)) if progress else None
            entries.append(_entry(problem, variant, effort, seed, listener))
    except KeyboardInterrupt:
        return Comparison(problem=problem, entries=tuple(entries), interrupted=True)
    return Comparison(problem=problem, entries=tuple(entries))


def comparison_json(comparison: Comparison) -> str:
    """The figures of a comparison, each with its plan as a plan file holds it."""
    from fair_assign_plugin.adapters.plan_json import plan_json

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
                "price_percent": comparison.price(entry),
                **(asdict(entry.metrics) if entry.metrics else {}),
                "plan": json.loads(plan_json(entry.plan)) if entry.plan else None,
            }
            for entry in comparison.entries
        ],
    }
    return json.dumps(document, indent=1) + "\n"


def _entry(
    problem: Problem, variant: Variant, effort: Effort, seed: int, progress: Listener | None
) -> Entry:
    plan = methods.run(problem, variant, effort, seed, progress)
    if plan and plan.run.interrupted:
        raise KeyboardInterrupt
    return Entry(method=variant.method, fairness=variant.fairness, plan=plan)


def _source(entry: Entry) -> str:
    return PUBLISHED if entry.method == "published" else entry.label


def _listed(names: str | Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names
