"""Reports as single HTML files, with no script and nothing to fetch."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from functools import cache
from typing import Any

import jinja2

from fair_assign_plugin import __version__
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.comparison import Comparison, Entry
from fair_assign_plugin.evaluation.metrics import metrics_of, price_of
from fair_assign_plugin.evaluation.sweep_rows import Row, priced
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.audit import Audit
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.repair import Repair
from fair_assign_plugin.reports import canvas, pair_matrix, sentences
from fair_assign_plugin.reports.page_data import PlanView, ProfitView

MAX_ROWS = 1_000  # of a table or list; the page says how many it leaves out


def plan_page(plan: Plan, *, baseline: Plan | None = None) -> str:
    """The verdict, maps, profits and pairwise matrix of a plan.

    Parameters
    ----------
    baseline
        A plan for the same requests, to show beside it and judge by the same notion. By default
        the published plan, where a comparable one lies beside the instance.
    """
    from fair_assign_plugin.evaluation.published import published_plan

    title = "Published plan" if baseline is None else "Baseline"
    baseline = baseline or published_plan(plan.problem)
    views, price = [PlanView("This plan", plan)], None
    if baseline:
        if baseline.problem.request_ids != plan.problem.request_ids:
            raise InputError("the baseline is a plan for other requests; give one for the same")
        views.append(PlanView(title, _judged_like(baseline, plan)))
        price = price_of(metrics_of(plan), baseline.cost if baseline.valid else None)
    return _render("plan.html", plan=plan, view=views[0], views=views, price=price)


def audit_page(audit: Audit) -> str:
    """Whether a given plan passes, which notions hold, and who is short against whom."""
    view = PlanView("The audited plan", audit.plan)
    return _render("audit.html", audit=audit, plan=audit.plan, view=view, views=[view])


def repair_page(repair: Repair) -> str:
    """The repaired plan beside the given one, with what moved and what it cost."""
    plan, moved = repair.plan, {move.request for move in repair.moves}
    views = [
        PlanView("Repaired", plan, moved=moved),
        PlanView("As given", _judged_like(repair.original, plan), moved=moved),
    ]
    return _render(
        "repair.html",
        repair=repair,
        plan=plan,
        view=views[0],
        views=views,
        num_moved=len(moved),
        price=price_of(metrics_of(plan), repair.original.cost),
    )


def comparison_page(comparison: Comparison) -> str:
    """Each method's figures, and the cheapest fair plan beside the cheapest unfair one."""
    entries = comparison.entries
    fair = _cheapest(e for e in entries if e.fairness != "none" and e.metrics and e.metrics.fair)
    unfair = _cheapest(entry for entry in entries if entry.fairness == "none")
    shown = [(entry.label, entry.plan) for entry in (fair, unfair) if entry and entry.plan]
    views = [PlanView(label, _judged_like(plan, shown[0][1])) for label, plan in shown]
    prices = [comparison.price(entry) for entry in entries]
    return _render("comparison.html", comparison=comparison, best=fair, views=views, prices=prices)


def sweep_page(rows: Iterable[Row]) -> str:
    """The price of fairness by instance and method, from the rows of a sweep."""
    runs = priced(rows)
    names = sorted({row.profit for row in runs})
    settings = dict.fromkeys(row.settings for row in runs)
    failures: dict[tuple[str, str], list[Row]] = {}
    for row in runs:
        if not row.metrics:
            failures.setdefault((row.instance, row.error), []).append(row)
    return _render(
        "sweep.html",
        rows=runs,
        failures=list(failures.values()),
        profits=[ProfitView([row for row in runs if row.profit == name]) for name in names],
        instances={row.instance: row for row in runs}
        | {row.instance: row for row in runs if row.metrics},
        settings=[asdict(setting) for setting in settings],
    )


def _judged_like(plan: Plan, model: Plan) -> Plan:
    """Plans side by side answer to the same notion."""
    notion = model.certificate.notion
    if plan.certificate.notion == notion:
        return plan
    return replace(plan, certificate=certify(plan.problem, plan.bundles, notion))


def _cheapest(entries: Iterable[Entry]) -> Entry | None:
    """A valid plan comes before any invalid one."""
    ranks = {entry: (not entry.plan.valid, entry.plan.cost) for entry in entries if entry.plan}
    return min(ranks, key=ranks.__getitem__, default=None)


def _render(template: str, **context: Any) -> str:
    lines = _environment().get_template(template).render(context).split("\n")
    return "\n".join(map(canvas.printable, lines)) + "\n"


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fair_assign_plugin.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        show=show,
        counted=counted,
        percent=sentences.percent,
        signed=sentences.signed,
        meaning=sentences.meaning,
        finding=sentences.finding,
        amount_name=sentences.amount_name,
        driver_name=canvas.driver_name,
        colour=canvas.colour,
    )
    environment.globals.update(
        version=__version__, max_rows=MAX_ROWS, max_matrix_drivers=pair_matrix.MAX_DRIVERS
    )
    return environment
