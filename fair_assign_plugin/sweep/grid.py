"""The runs that a sweep asks for: instances × profits × notions × methods × seeds."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation import methods
from fair_assign_plugin.evaluation.methods import UNFAIR_SEARCH, Variant
from fair_assign_plugin.evaluation.sweep_rows import Key, Settings
from fair_assign_plugin.model.given.measures import DAY_MEASURES, MEASURES
from fair_assign_plugin.sweep.sources import Source
from fair_assign_plugin.sweep.worker_problems import read_problem


@dataclass(frozen=True, kw_only=True)
class Grid:
    """The runs to make on each instance. Combinations that cannot exist are passed over.

    Attributes
    ----------
    notions
        By default FEQ1 and FEF1; with shares, FEQ1 alone; for hours and distance driven, strict.
    methods
        By default the search, and the paper's algorithms where they can do what is asked.
    profits
        By default, each instance's own default.
    baseline
        Add the search with no fairness, so that there is something to price against.
    """

    notions: Sequence[str] = ()
    methods: Sequence[str] = ()
    profits: Sequence[str] = ()
    seeds: Sequence[int] = (0,)
    baseline: bool = True


def named_variants(grid: Grid, settings: Settings) -> list[Variant]:
    """Every variant that the grid could come to. Whatever is wrong on any instance is refused."""
    if unknown := [profit for profit in grid.profits if profit not in MEASURES]:
        raise InputError(f"unknown profit {unknown[0]!r}; choose from {', '.join(MEASURES)}")
    if settings.shares not in (None, "equal") and "fef1" in grid.notions:
        raise InputError("no guarantee is known for FEF1 with shares; use feq1 or strict")
    for profit in grid.profits:
        asked = _asked(grid, settings, profit, limits_first=False)
        if all(_objection(variant, profit) for variant in asked):
            raise InputError(f"no run is possible for {profit}: {_objection(asked[0], profit)}")
    return methods.variants(grid.methods or methods.OWN_METHODS, grid.notions or ["feq1"])


def keys_of(source: Source, grid: Grid, settings: Settings) -> tuple[list[Key], list[str]]:
    """The runs on one instance, and why any that were asked for are passed over."""
    profits, limits_first = grid.profits or ["demand"], False
    if not (grid.profits and grid.methods):
        # On a fault the worker meets it too, and makes a row of it.
        with suppress(Exception):
            problem = read_problem(source.path, None, settings)
            profits = grid.profits or [problem.profit_name]
            limits_first = problem.require_instance().limits_first
    keys: list[Key] = []
    reasons: list[str] = []
    for profit in dict.fromkeys(profits):
        asked = _asked(grid, settings, profit, limits_first)
        reasons += filter(None, (_objection(variant, profit) for variant in asked))
        possible = [variant for variant in asked if not _objection(variant, profit)] or asked
        for variant in dict.fromkeys([*[UNFAIR_SEARCH] * grid.baseline, *possible]):
            keys += [
                Key(source.name, profit, variant.fairness, variant.method, seed)
                for seed in dict.fromkeys(grid.seeds)
            ]
    return keys, reasons


def _asked(grid: Grid, settings: Settings, profit: str, limits_first: bool) -> list[Variant]:
    by_day = profit in DAY_MEASURES
    notions = ["strict"] if by_day else ["feq1"] if settings.shares else ["feq1", "fef1"]
    keeps_limits = limits_first if settings.keep_limits is None else settings.keep_limits
    trades = keeps_limits or settings.max_price is not None or settings.drivers == "needed"
    own = ("search",) if by_day or trades else methods.OWN_METHODS
    return methods.variants(grid.methods or own, grid.notions or notions)


def _objection(variant: Variant, profit: str) -> str | None:
    if profit not in DAY_MEASURES:
        is_span = variant.method == "ortools-span"
        return "the method ortools-span takes only hours and driven" if is_span else None
    if variant.fairness == "fef1":
        return "FEF1 is not defined for hours and driven"
    if variant.method in ("paper", "ortools-soft"):
        return f"the method {variant.method} cannot take hours or driven"
    return None
