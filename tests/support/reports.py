"""Small plans to draw, and a reader for the pages."""

from dataclasses import replace
from html.parser import HTMLParser

from fair_assign_plugin.adapters.arrays import from_arrays
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.results.plan import Plan, bundles_of

# A depot at the origin and four requests, worth 4, 3, 2 and 1.
POINTS = [(0, 0), (3, 0), (3, 4), (0, 4), (-3, 0)]
FAIR = [[[0, 3]], [[1, 2]]]  # 5 and 5; costs 12 + 12
UNFAIR = [[[0, 1, 2]], [[3]]]  # 9 and 1; costs 14 + 6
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


def plan_of(problem, trips, fairness="feq1"):
    trips = tuple(tuple(map(tuple, day)) for day in trips)
    certificate = certify(problem, bundles_of(trips), fairness)
    return Plan(problem=problem, trips=trips, fairness=fairness, certificate=certificate)


class Page(HTMLParser):
    """A page as a reader meets it: `text`, `headline` and table `rows`, with all `tags`."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.rows, self._pieces = [], [], [], []
        self._opened = {}
        self.feed(html)
        self.text = self._since(0)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs
        self._opened[tag] = len(self._pieces)
        if tag == "tr":
            self.rows.append([])
        if tag in ("dd", "dt", "small", "td", "th"):
            self._pieces.append(" ")

    def handle_endtag(self, tag):
        if tag == "h1":
            self.headline = self._since(self._opened[tag])
        elif tag in ("td", "th"):
            self.rows[-1].append(self._since(self._opened[tag]))

    def handle_data(self, data):
        self._pieces.append(data)

    def _since(self, start):
        return " ".join("".join(self._pieces[start:]).split())
