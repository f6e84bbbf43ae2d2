"""Reports as single HTML files, with nothing to fetch."""

import base64
import hashlib
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2
from markupsafe import Markup, escape

from fair_assign_plugin import __version__
from fair_assign_plugin.evaluation.comparison import Comparison
from fair_assign_plugin.evaluation.metrics import metrics_of, price_of
from fair_assign_plugin.evaluation.sweep_rows import Row, mixed_versions, priced
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.audit_result import Audit
from fair_assign_plugin.model.results.certificate import notion_title
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.repair_result import Repair
from fair_assign_plugin.reports import canvas, pair_matrix, prices, sentences, timeline
from fair_assign_plugin.reports.days import Units
from fair_assign_plugin.reports.plan_views import (
    PlanView,
    comparison_views,
    fairest,
    plan_views,
    repair_views,
)
from fair_assign_plugin.reports.sweep_views import ProfitView

MAX_ROWS = 1_000  # of a table or list; the page says how many it leaves out
_SCRIPTS = ("map.js", "desk.js")


def plan_page(plan: Plan, *, baseline: Plan | None = None) -> str:
    """The verdict, map, timeline and route sheets of a plan, and then how fair it is.

    Parameters
    ----------
    baseline
        A plan for the same requests, to show beside it and judge by the same notion. By default
        `plan.unfair`, or else the published plan, where a comparable one lies beside the instance.
    """
    views = plan_views(plan, baseline)
    other = views[-1].plan
    # Plans that serve different requests have no price against each other.
    comparable = views[1:] and other.valid and other.left_out.keys() == plan.left_out.keys()
    price = price_of(metrics_of(plan), other.cost) if comparable else None
    return _render_plans("plan.html", views, price=price)


def audit_page(audit: Audit) -> str:
    """Whether a given plan passes, which notions hold, and who is short against whom."""
    return _render_plans("audit.html", [PlanView("The audited plan", audit.plan)], audit=audit)


def repair_page(repair: Repair) -> str:
    """The repaired plan beside the given one, with what moved and what it cost."""
    return _render_plans(
        "repair.html",
        repair_views(repair),
        repair=repair,
        num_moved=len({move.request for move in repair.moves}),
        price=price_of(metrics_of(repair.plan), repair.original.cost),
    )


def comparison_page(comparison: Comparison) -> str:
    """Each method's figures, any price curve, and the cheapest fair and unfair plans."""
    plans = (entry.plan for entry in comparison.entries if entry.plan)
    schedules = [day for plan in plans for day in plan.schedules]
    return _render_plans(
        "comparison.html",
        comparison_views(comparison),
        comparison=comparison,
        best=fairest(comparison),
        units=Units(comparison.problem.require_instance(), schedules),
        curve_chart=_curve_chart(comparison) if comparison.curve else None,
    )


def sweep_page(rows: Iterable[Row]) -> str:
    """The price of fairness by instance and method, from the rows of a sweep."""
    runs = priced(rows)
    names = sorted({row.profit for row in runs})
    settings = dict.fromkeys(row.settings for row in runs)
    releases = sorted({row.release for row in runs if row.status != "failed"})
    failures: dict[tuple[str, str], list[Row]] = {}
    for row in runs:
        if not row.metrics:
            failures.setdefault((row.instance, row.error), []).append(row)
    return _render(
        "sweep.html",
        rows=runs,
        failures=list(failures.values()),
        mixed=mixed_versions(runs),
        releases=releases,
        traded=any(s.tolerance or s.max_price is not None or s.keep_limits for s in settings),
        profits=[ProfitView([r for r in runs if r.profit == name], releases) for name in names],
        instances={row.instance: row for row in runs}
        | {row.instance: row for row in runs if row.metrics},
        settings=[asdict(setting) for setting in settings],
    )


def _curve_chart(comparison: Comparison) -> Markup:
    with canvas.canvas(canvas.CHART_WIDTH, 3.2) as sheet:
        prices.draw_curve(sheet.figure.subplots(), comparison)
        return Markup(sheet.svg("The price of fairness against the gap"))


def _render_plans(template: str, views: Sequence[PlanView], **context: Any) -> str:
    """The first of the `views` is the plan that the page is about."""
    if views:
        first, days = views[0], (day for view in views for day in view.days)
        context |= {
            "view": first,
            "plan": first.plan,
            "timeline": timeline.Timeline(days, first.units),
            "script": _script(),
        }
    return _render(template, views=views, **context)


def _render(template: str, **context: Any) -> str:
    lines = _environment().get_template(template).render({"script": None} | context).split("\n")
    return "\n".join(map(canvas.printable, lines)) + "\n"


def _with_options(sentence: object) -> Markup:
    """Escaped, with the names of options set as code, so that no line breaks inside one."""
    return Markup(re.sub(r"(?<![\w-])--[a-z][a-z-]*", r"<code>\g<0></code>", str(escape(sentence))))


@cache
def _script() -> dict[str, str]:
    """The page's one script, and the hash by which its security policy allows no other."""
    folder = files("fair_assign_plugin.reports") / "templates"
    parts = [(folder / name).read_text(encoding="utf-8") for name in _SCRIPTS]
    text = "\n".join(['\n"use strict";', *parts])
    digest = hashlib.sha256(text.encode()).digest()
    return {"text": Markup(text), "hash": base64.b64encode(digest).decode()}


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
        between=sentences.between,
        amount_name=sentences.amount_name,
        profit_name=sentences.profit_name,
        notion_title=notion_title,
        slug=lambda title: title.lower().replace(" ", "-"),
        with_options=_with_options,
        paler=canvas.paler,
        shortened=canvas.shortened,
        driver_name=canvas.driver_name,
        colour=canvas.colour,
    )
    environment.globals.update(
        version=__version__,
        infinity=math.inf,
        max_rows=MAX_ROWS,
        max_matrix_drivers=pair_matrix.MAX_DRIVERS,
        timeline_width=timeline.WIDTH,
    )
    return environment
