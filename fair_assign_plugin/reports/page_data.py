"""What the templates show of a plan and of a sweep, with their figures as inline SVG."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property

from markupsafe import Markup

from fair_assign_plugin.evaluation.sweep_rows import Row, Summary, summarise
from fair_assign_plugin.model.results.certificate import Pair
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.reports import bars, pair_matrix
from fair_assign_plugin.reports.canvas import canvas
from fair_assign_plugin.reports.driver_claims import Claims
from fair_assign_plugin.reports.maps import draw_map
from fair_assign_plugin.reports.prices import draw_prices
from fair_assign_plugin.reports.sentences import verdict

WIDTH = 5.2  # inches: half a page on a desk, and still legible across a phone
MAX_PAIRS = 6


class PlanView:
    """A plan under a title. `moved` are the requests to ring on its map."""

    def __init__(self, title: str, plan: Plan, *, moved: Collection[int] = ()) -> None:
        self.title, self.plan, self.moved = title, plan, moved
        self.verdict = verdict(plan)
        self.claims = Claims(plan)
        self.reach = bars.reach(self.claims)

    @property
    def broken_rules(self) -> Counter[int]:
        """How many rules each driver breaks."""
        return Counter(rule.driver for rule in self.plan.violations if rule.driver is not None)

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

    def map(self) -> Markup:
        with canvas(WIDTH, WIDTH) as sheet:
            draw_map(sheet, sheet.figure.subplots(), self.plan, moved=self.moved)
            return Markup(sheet.svg(f"{self.title}: map of the trips by driver"))

    def bars(self, up_to: float) -> Markup:
        with canvas(WIDTH, bars.bars_height(self.plan.problem.num_drivers)) as sheet:
            bars.draw_bars(sheet, sheet.figure.subplots(), self.claims, up_to=up_to)
            return Markup(sheet.svg(f"{self.title}: a bar per driver, with the level to reach"))

    def matrix(self) -> Markup:
        with canvas(WIDTH, min(1.1 + 0.42 * self.plan.problem.num_drivers, WIDTH + 0.3)) as sheet:
            pair_matrix.draw_matrix(sheet, sheet.figure.subplots(), self.claims)
            return Markup(sheet.svg(f"{self.title}: each driver's claim against each other"))


class ProfitView:
    """The priced rows of a sweep that share one profit."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.name = rows[0].profit
        self.methods = summarise(rows)
        self.cells = {
            (cell.instance, cell.label): cell for cell in summarise(rows, by_instance=True)
        }

    @cached_property
    def best(self) -> Summary | None:
        """Of the methods that were always fair as asked: the most often priced, then cheapest."""
        ranks = {
            method: (-method.price.count, method.price.mean)
            for method in self.methods
            if method.price and method.fairness != "none" and method.fair == method.plans
        }
        return min(ranks, key=ranks.__getitem__, default=None)

    def chart(self) -> Markup:
        with canvas(WIDTH + 1.2, 1.2 + 0.42 * len(self.methods)) as sheet:
            draw_prices(sheet, sheet.figure.subplots(), self.methods, list(self.cells.values()))
            return Markup(sheet.svg(f"Price of fairness by method, for profit {self.name}"))
