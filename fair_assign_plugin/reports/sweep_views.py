"""What a sweep's page shows of each profit, with its chart as inline SVG."""

from collections.abc import Sequence
from functools import cached_property

from markupsafe import Markup

from fair_assign_plugin.evaluation.sweep_rows import Row, Summary, summarise
from fair_assign_plugin.reports.canvas import CHART_WIDTH, canvas
from fair_assign_plugin.reports.prices import draw_prices


class ProfitView:
    """The priced rows of a sweep that share one profit.

    Where the sweep mixes `releases`, `marks` has those behind each cell, numbered from 1.
    """

    def __init__(self, rows: Sequence[Row], releases: Sequence[str]) -> None:
        self.name = rows[0].profit
        self.methods = summarise(rows)
        self.cells = {
            (cell.instance, cell.label): cell for cell in summarise(rows, by_instance=True)
        }
        used: dict[tuple[str, str], set[int]] = {}
        for row in rows if len(releases) > 1 else ():
            if row.status != "failed":
                number = releases.index(row.release) + 1
                used.setdefault((row.instance, row.label), set()).add(number)
        self.marks = {cell: sorted(numbers) for cell, numbers in used.items()}

    @cached_property
    def means(self) -> dict[str, str]:
        """By heading, the further figures of a summary that say something for this profit."""
        figures = {"Mean gap": "fairness_gap", "Left out": "left_out"} | {
            "hours": {"Longest day": "longest_hours"},
            "driven": {"Longest route": "longest_distance"},
        }.get(self.name, {})
        return {
            heading: figure
            for heading, figure in figures.items()
            if any((spread := getattr(one, figure)) and spread.mean for one in self.methods)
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
        with canvas(CHART_WIDTH, 1 + 0.52 * len(self.methods)) as sheet:
            draw_prices(sheet, sheet.figure.subplots(), self.methods, list(self.cells.values()))
            return Markup(sheet.svg(f"Price of fairness by method, for profit {self.name}"))
