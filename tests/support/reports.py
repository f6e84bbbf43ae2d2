"""Small plans to draw, and a reader for the pages."""

from dataclasses import replace
from functools import cache
from html.parser import HTMLParser

from fair_assign_plugin.adapters.arrays import from_arrays
from fair_assign_plugin.evaluation.metrics import metrics_of
from fair_assign_plugin.evaluation.sweep_rows import Row, Settings
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.given.fleet import Break, Driver, Request, Stop
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.results.plan import Plan

# A depot at the origin and four requests, worth 4, 3, 2 and 1.
POINTS = [(0, 0), (3, 0), (3, 4), (0, 4), (-3, 0)]
FAIR = [[[0, 3]], [[1, 2]]]  # 5 and 5; costs 12 + 12
UNFAIR = [[[0, 1, 2]], [[3]]]  # 9 and 1; costs 14 + 6
TOWN_DAY = [[[0, 1]], [[4, 2, 3]]]  # stop 4 is the pickup of request 2
AWKWARD = "<script>alert(1)</script> $x^$ & \x1b北区"


def square(**options):
    defaults = {"coordinates": POINTS, "drivers": 2, "profit": [0, 4, 3, 2, 1]}
    return from_arrays(**defaults | options)


def awkward_square():
    """Every id and name is text that markup, mathtext or XML would trip over."""
    problem = square(name=AWKWARD, drivers=["$x^$", "<b>&"])
    instance = problem.instance
    drivers = tuple(replace(driver, name=AWKWARD) for driver in instance.drivers)
    requests = tuple(replace(item, id=f"<i>{item.id}", name=AWKWARD) for item in instance.requests)
    return problem.replace(instance=replace(instance, drivers=drivers, requests=requests))


def town(profit="hours", travel=None, **changes):
    """Two drivers from their homes (0 and 1) and a depot (2), on a road going north-east.

    Neighbouring locations are 5 km and 10 minutes apart. `TOWN_DAY` is a plan for it.
    """
    apart = [[abs(a - b) for a in range(8)] for b in range(8)]
    roads = {
        "coordinates": [(9.5 + 0.04 * at, 47 + 0.03 * at + 0.01 * (at % 2)) for at in range(8)],
        "metric": "great_circle",
        "distances": [[5 * steps for steps in row] for row in apart],
        "durations": [[10 * steps for steps in row] for row in apart],
    }
    shift = {"depot": 2, "capacity": (20, 500), "earliest": 480, "latest": 1020}
    lunch = Break(30, ((580, 580),))
    mill = Stop(id="P1", location=5, service=5, name="Mill")
    given = {
        "name": "Monday",
        "travel": Travel(**roads | (travel or {})),
        "drivers": (
            Driver(id="Ada", start=0, end=0, breaks=(lunch,), details=(("Van", "Blue"),), **shift),
            Driver(id="Bo", start=1, end=1, **shift),
        ),
        "requests": (
            Request(
                id="A", location=3, demand=(2, 40.5), service=15, latest=510, name="Bakery",
                details=(("Address", "1 Quay"), ("Notes", "Ring twice")),
            ),
            Request(id="B", location=4, demand=(3, 10), service=15, earliest=555, latest=720),
            Request(id="S", location=6, demand=(1, 5), service=5, pickup=mill, name="Forge"),
            Request(id="C", location=7, collection=(4, 8), service=10),
        ),
        "clock": True,
        "distance_unit": "km",
        "load_names": ("Parcels", "Weight (kg)"),
    }  # fmt: skip
    return Problem(profit, instance=Instance(**given | changes))


def plan_of(problem, trips, fairness="feq1", tolerance=None, **fields):
    trips = tuple(tuple(map(tuple, day)) for day in trips)
    excused = {name: fields[name] for name in ("left_out", "off_duty") if name in fields}
    certificate = certify(problem, trips, fairness, tolerance=tolerance, **excused)
    return Plan(problem=problem, trips=trips, fairness=fairness, certificate=certificate, **fields)


@cache
def _fair_metrics():
    return metrics_of(plan_of(square(), FAIR))


def sweep_row(instance, method, fairness, cost, versions="fair-assign 1", **changes):
    """A run with this cost, or with a cost of 0 one that failed."""
    metrics = replace(_fair_metrics(), cost=cost, **changes)
    return Row(
        instance=instance,
        profit="stops",
        fairness=fairness,
        method=method,
        seed=0,
        metrics=metrics if cost else None,
        error="" if cost else f"{instance} is broken",
        settings=Settings(time_limit=2.5, reloads=False),
        versions=versions,
    )


class Page(HTMLParser):
    """A page as a reader meets it: `text`, `headline` and table `rows`, with all `tags`.

    `sections` has the rows under each heading.
    """

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.rows, self._pieces = [], [], [], []
        self._opened, self._section = {}, []
        self.sections = {}
        self.feed(html)
        self.text = self._since(0)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs
        self._opened[tag] = len(self._pieces)
        if tag == "tr":
            self.rows.append([])
            self._section.append(self.rows[-1])
        if tag in ("dd", "dt", "small", "td", "th"):
            self._pieces.append(" ")

    def handle_endtag(self, tag):
        if tag == "h1":
            self.headline = self._since(self._opened[tag])
        elif tag == "h2":
            self._section = self.sections[self._since(self._opened[tag])] = []
        elif tag in ("td", "th"):
            self.rows[-1].append(self._since(self._opened[tag]))

    def handle_data(self, data):
        if self.cdata_elem is None:  # neither a script nor a style
            self._pieces.append(data)

    def _since(self, start):
        return " ".join("".join(self._pieces[start:]).split())
