"""One problem solved in several ways, with the price of fairness of each."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property

from fair_assign_plugin import __version__
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation import comparison_runs as runs
from fair_assign_plugin.evaluation import methods
from fair_assign_plugin.evaluation.methods import PUBLISHED, UNFAIR_SEARCH, Effort, Variant
from fair_assign_plugin.evaluation.metrics import (
    Baseline,
    Metrics,
    choose_baseline,
    metrics_of,
    percent_above,
)
from fair_assign_plugin.model.arguments import require_problem
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number, show
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.routing_task import Router
from fair_assign_plugin.pipeline.judging import shortcomings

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
        """What to call it: "search, FEQ1", or "search, strict, gap up to 30 min"."""
        if self.method == "published":
            return "published"
        words, plan = [str(Variant(self.method, self.fairness))], self.plan
        if plan and plan.tolerance and self.method in methods.OWN_METHODS:
            words.append(f"gap up to {plan.problem.show_profit(plan.tolerance)}")
        if plan and plan.max_price is not None:
            words.append(f"price up to {show(plan.max_price)}%")
        return ", ".join(words)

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
    curve
        If asked for, plans from the cheapest to the fair one. Its two ends are entries too.
    """

    problem: Problem
    entries: tuple[Entry, ...]
    interrupted: bool = False
    curve: tuple[Plan, ...] = ()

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
        """Per cent above the baseline, or None: see `price_of_plan`."""
        return self.price_of_plan(entry.plan) if entry.plan else None

    def price_of_plan(self, plan: Plan) -> float | None:
        """None with no baseline, and for a plan that is invalid or serves less than another."""
        if self.baseline is None or not self._is_comparable(plan):
            return None
        return percent_above(plan.cost, self.baseline.cost)

    def _is_comparable(self, plan: Plan) -> bool:
        others = (shortcomings(entry.plan) for entry in self.entries if entry.plan)
        return plan.valid and all(shortcomings(plan) <= other for other in others)

    def _valid_plans(self, *, unfair: bool) -> Iterator[Baseline]:
        for entry in self.entries:
            if (
                entry.plan
                and self._is_comparable(entry.plan)
                and (entry.fairness == "none") == unfair
            ):
                yield Baseline(cost=entry.plan.cost, source=_source(entry))


def compare(
    problem: Problem,
    *,
    fairness: str | Sequence[str] | None = None,
    method: str | Sequence[str] | None = None,
    tolerance: Number | str | None = None,
    max_price: float | None = None,
    keep_limits: bool | None = None,
    curve: bool = False,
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
        By default FEQ1 and FEF1; with shares or carry-over FEQ1, and for hours or driven strict.
    method
        By default "paper", where it can do what is asked, and "search". The peers are "ortools",
        "ortools-soft", "ortools-span", "pyvrp" and "vroom".
    tolerance, max_price, keep_limits
        As for `solve`. The first two apply to the runs with a notion of fairness.
    curve
        Whether the search finds plans from the cheapest to the fair one, for one notion.
    time_limit, iterations
        For each run. A curve is one run.
    progress
        Called with each run's label as it starts. It may return a listener for that run.
    """
    from fair_assign_plugin.evaluation.published import published_plan

    require_problem(problem)
    problem.require_instance()
    effort = Effort(
        time_limit=time_limit,
        iterations=iterations,
        threads=threads,
        router=router,
        tolerance=tolerance,
        max_price=max_price,
        keep_limits=keep_limits,
    )
    wanted = runs.wanted(problem, fairness, method, effort, curve=curve)
    entries = []
    if published := published_plan(problem):
        entries.append(Entry(method="published", fairness="none", plan=published))
    solved: dict[Hashable, Entry] = {}
    points: tuple[Plan, ...] = ()

    def key(variant: Variant) -> Hashable:
        return methods.dependencies(variant, problem.profit_name, seed, router)

    try:
        if curve:
            notion = wanted[-1].fairness
            listener = progress(f"{Variant('search', notion)}, curve") if progress else None
            points = runs.curve(problem, notion, effort, seed, listener)
            for variant, plan in runs.ends(points, notion).items():
                solved[key(variant)] = Entry(**variant._asdict(), plan=plan)
            if points[-1].run.interrupted:
                entries += solved.values()
                raise KeyboardInterrupt
        for variant in wanted:
            if key(variant) not in solved:
                listener = progress(str(variant)) if progress else None
                solved[key(variant)] = _entry(problem, variant, effort, seed, listener)
            entry = solved[key(variant)]
            judged = entry.plan and methods.judged(entry.plan, problem, variant.fairness)
            judged = judged and runs.beside(judged, solved[key(UNFAIR_SEARCH)].plan)
            entries.append(replace(entry, fairness=variant.fairness, plan=judged))
    except KeyboardInterrupt:
        return Comparison(problem=problem, entries=tuple(entries), interrupted=True, curve=points)
    return Comparison(problem=problem, entries=tuple(entries), curve=points)


def comparison_json(comparison: Comparison) -> str:
    """The figures of a comparison, each with its plan as a plan file holds it."""
    from fair_assign_plugin.adapters.json_text import json_text
    from fair_assign_plugin.adapters.plan_files.plan_json import plan_fields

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
        "curve": [
            {
                "price_percent": comparison.price_of_plan(plan),
                **asdict(metrics_of(plan)),
                "plan": plan_fields(plan),
            }
            for plan in comparison.curve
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
