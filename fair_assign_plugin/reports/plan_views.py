"""Which plans a report shows, and what it shows of each."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cached_property

from markupsafe import Markup

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.comparison import Comparison, Entry
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.results.certificate import Pair
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.repair_result import Repair
from fair_assign_plugin.model.results.violation import Violation
from fair_assign_plugin.reports import bars, pair_matrix
from fair_assign_plugin.reports.canvas import CHART_WIDTH, canvas
from fair_assign_plugin.reports.days import Day, Totals, Units
from fair_assign_plugin.reports.driver_claims import Claims
from fair_assign_plugin.reports.map_content import MapContent
from fair_assign_plugin.reports.page_map import PageMap
from fair_assign_plugin.reports.period import Period
from fair_assign_plugin.reports.route_sheets import RouteSheet
from fair_assign_plugin.reports.sentences import day_ranges, verdict

STRAIGHT_LINES = "Distances and times are straight-line estimates, not measured on roads."
MAX_PAIRS = 6
MAX_SHEET_STOPS = 30_000  # drivers past these get no route sheet
MAX_UNFOLDED_STOPS = 60
MAX_RINGED = 0.25  # of the requests; more rings would hide the map


class PlanView:
    """A plan under a title. `moved` are the requests to ring on its map."""

    def __init__(self, title: str, plan: Plan, *, moved: Collection[int] = ()) -> None:
        self.title, self.plan, self.moved = title, plan, moved
        self.instance = plan.problem.require_instance()
        self.units = Units(self.instance, plan.schedules)
        self.days = [Day(plan, driver, self.units) for driver in range(len(plan.trips))]
        self.totals = Totals(self.days)
        self.ranges = day_ranges(self.totals, self.units)
        self.verdict = verdict(plan)

    @property
    def short_title(self) -> str:
        """The title as it stands before a figure: "no fairness", "as given"."""
        return "no fairness" if self.title.endswith("no fairness") else self.title.lower()

    @property
    def notes(self) -> list[str]:
        """The plan's notes. Even a plan made by hand must say that its times are estimates."""
        notes = list(filter(None, (self.plan.certificate.caveat, *self.plan.notes)))
        if self.instance.straight_line and not any("straight" in note for note in notes):
            notes.append(STRAIGHT_LINES)
        return notes

    @property
    def unserved(self) -> list[str]:
        """Each request that the plan gives to nobody, with the reason."""
        requests = ((self.instance.requests[at], why) for at, why in self.plan.unassigned.items())
        return [
            f"Request {request.id}{f' ({request.name})' if request.name else ''}: {reason}."
            for request, reason in requests
        ]

    @cached_property
    def claims(self) -> Claims:
        return Claims(self.plan)

    @cached_property
    def map_content(self) -> MapContent:
        return MapContent(self.plan, self.moved)

    @cached_property
    def map(self) -> PageMap:
        return PageMap(self.map_content)

    @cached_property
    def period(self) -> Period | None:
        return Period(self.plan) if self.plan.problem.ledger.days else None

    @cached_property
    def sheets(self) -> list[RouteSheet]:
        sheets, stops = [], 0
        for day in self.days:
            if day.num_stops and stops < MAX_SHEET_STOPS:
                broken = self.broken_rules.get(day.position, ())
                sheets.append(RouteSheet(day, self.map_content.bases, broken))
                stops += day.num_stops
        return sheets

    @property
    def unfolded(self) -> bool:
        """Whether the route sheets are short enough for all to start open."""
        return sum(self.totals.stops) <= MAX_UNFOLDED_STOPS

    @cached_property
    def broken_rules(self) -> dict[int, list[Violation]]:
        """By driver, for those who break any."""
        by_driver: dict[int, list[Violation]] = {}
        for rule in self.plan.violations:
            if rule.driver is not None:
                by_driver.setdefault(rule.driver, []).append(rule)
        return by_driver

    @cached_property
    def tightest_pairs(self) -> list[Pair]:
        """The drivers with the least margin, each against the one who sets their level."""
        claims, certificate = self.claims, self.plan.certificate
        rivalries = [
            (driver, rival)
            for driver in sorted(claims.order, key=claims.margins.__getitem__)
            if (rival := claims.rivals[driver]) is not None
            and (certificate.fair or claims.margins[driver] < 0)
        ]
        return [certificate.pair(*rivalry) for rivalry in rivalries[:MAX_PAIRS]]

    def bars(self, beside: Iterable["PlanView"]) -> Markup:
        others = [view.claims for view in beside if view is not self]
        with canvas(CHART_WIDTH, bars.bars_height(len(self.claims.order))) as sheet:
            bars.draw_bars(sheet, sheet.figure.subplots(), self.claims, beside=others)
            return Markup(sheet.svg(f"{self.title}: a bar per driver, with the level to reach"))

    def matrix(self) -> Markup:
        height = min(1.1 + 0.42 * len(self.claims.order), CHART_WIDTH + 0.3)
        with canvas(CHART_WIDTH, height) as sheet:
            pair_matrix.draw_matrix(sheet, sheet.figure.subplots(), self.claims)
            return Markup(sheet.svg(f"{self.title}: each driver's claim against each other"))


def plan_views(plan: Plan, baseline: Plan | None) -> list[PlanView]:
    """The plan, and perhaps another: the given one, its own with no fairness, or the published."""
    from fair_assign_plugin.evaluation.published import published_plan

    title = "Baseline" if baseline else "Plan with no fairness" if plan.unfair else "Published plan"
    other = baseline or plan.unfair or published_plan(plan.problem)
    if other and other.problem.request_ids != plan.problem.request_ids:
        raise InputError("the baseline is a plan for other requests; give one for the same")
    others = [PlanView(title, _judged_like(other, plan))] if other else []
    return [PlanView("This plan", plan), *others]


def repair_views(repair: Repair) -> list[PlanView]:
    """The repaired plan, and the given one."""
    moved = {move.request for move in repair.moves}
    if len(moved) > max(MAX_RINGED * repair.plan.problem.num_requests, 10):
        moved = set()
    return [
        PlanView("Repaired", repair.plan, moved=moved),
        PlanView("As given", _judged_like(repair.original, repair.plan), moved=moved),
    ]


def comparison_views(comparison: Comparison) -> list[PlanView]:
    """The cheapest plan that is as fair as asked, and the cheapest made with no fairness."""
    unfair = _cheapest(entry for entry in comparison.entries if entry.fairness == "none")
    shown = [(e.label, e.plan) for e in (fairest(comparison), unfair) if e and e.plan]
    return [PlanView(label, _judged_like(plan, shown[0][1])) for label, plan in shown]


def fairest(comparison: Comparison) -> Entry | None:
    """The cheapest of the runs that aimed at fairness, and came as close to it as asked."""
    aimed = (entry for entry in comparison.entries if entry.fairness != "none")
    return _cheapest(e for e in aimed if e.plan and e.plan.fair_enough and any(e.plan.bundles))


def _judged_like(plan: Plan, model: Plan) -> Plan:
    """Plans side by side answer to the same notion and tolerance."""
    notion, tolerance = model.certificate.notion, model.certificate.tolerance
    if (plan.certificate.notion, plan.certificate.tolerance) == (notion, tolerance):
        return plan
    excused = {"left_out": tuple(plan.left_out), "off_duty": plan.off_duty}
    certificate = certify(plan.problem, plan.trips, notion, tolerance=tolerance, **excused)
    return replace(plan, certificate=certificate)


def _cheapest(entries: Iterable[Entry]) -> Entry | None:
    """A valid plan comes before any invalid one, and one that serves more before a cheaper one."""
    ranks = {e: (not e.plan.valid, len(e.plan.left_out), e.plan.cost) for e in entries if e.plan}
    return min(ranks, key=ranks.__getitem__, default=None)
