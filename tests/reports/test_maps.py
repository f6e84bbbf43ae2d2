"""Where places go on a map, and what the map shows."""

from dataclasses import replace

import numpy as np
import pytest

from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.reports import page_map, pages
from fair_assign_plugin.reports.map_content import MapContent
from fair_assign_plugin.reports.map_positions import layout
from support.reports import FAIR, POINTS, TOWN_DAY, Page, plan_of, square, town

pytestmark = [
    pytest.mark.filterwarnings("error::RuntimeWarning"),
    pytest.mark.usefixtures("no_charts"),
]


def apart(points):
    points = np.asarray(points)
    return np.linalg.norm(points[:, None] - points, axis=2)


def with_drivers(problem, **changes):
    drivers = tuple(replace(driver, **changes) for driver in problem.instance.drivers)
    return problem.replace(instance=replace(problem.instance, drivers=drivers))


@pytest.mark.parametrize("size", [1, 2, 3, 30, 450])
def test_a_sketch_keeps_the_distances_of_a_plane(size):
    distances = apart(np.random.default_rng(size).random((size, 2)) * [100, 30])
    points, sketched, _ = layout(Travel(distances=distances))
    assert sketched
    assert apart(points) == pytest.approx(distances, abs=1e-5)


def test_placeholder_coordinates_give_way_to_a_sketch():
    assert layout(Travel(distances=apart(POINTS), coordinates=np.zeros((5, 2)))).sketched
    assert not layout(Travel(distances=apart(POINTS), coordinates=POINTS)).sketched


@pytest.mark.parametrize(
    ("metric", "coordinates"),
    [
        ("great_circle", [(10, 60), (10.4, 60), (10, 60.2)]),
        ("great_circle", [(179.9, 60), (-179.7, 60), (179.9, 60.2)]),
        ("geo", [(60, 10), (60, 10.24), (60.12, 10)]),
    ],
)
def test_a_globe_is_drawn_to_scale_with_north_up(metric, coordinates):
    """At 60° north, 0.4° east is as far as 0.2° north."""
    home, east, north = layout(Travel(coordinates=coordinates, metric=metric)).points
    side = (north - home)[1]
    assert side > 0
    assert (east - home) / side == pytest.approx([1, 0], abs=0.01)
    assert (north - home) / side == pytest.approx([0, 1], abs=0.01)


def test_a_leg_with_no_route_leaves_a_sketch_whole():
    distances = apart(POINTS)
    distances[0, 1] = np.inf
    assert apart(layout(Travel(distances=distances)).points) == pytest.approx(apart(POINTS))
    distances[1, 0] = np.inf
    assert np.isfinite(layout(Travel(distances=distances)).points).all()


@pytest.mark.parametrize("start", [0, None])
@pytest.mark.parametrize("depot", [3, None])
@pytest.mark.parametrize("end", [0, 4, None])
def test_the_lines_on_the_map_are_as_long_as_the_plan(start, depot, end):
    problem = with_drivers(square(drivers=3), start=start, depot=depot, end=end)
    plan = plan_of(problem, [[[0], [1, 2]] if start == 0 or depot else [[0, 1, 2]], [], [[3]]])
    lines = [line.points for lines in MapContent(plan).lines for line in lines]
    drawn = sum(np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in lines)
    assert drawn == pytest.approx(plan.cost)


def test_the_map_marks_unserved_moved_and_late_requests():
    windows = [(0, 99), (0, 99), (0, 6), (0, 99), (0, 99)]
    content = MapContent(plan_of(square(time_windows=windows), [[[0, 1]], [[2]]]), moved=[2])
    assert {reason: places.tolist() for reason, places in content.flagged.items()} == {
        "Breaks a rule": [[3, 4]],
        "Changed driver": [[0, 4]],
        "Not served": [[-3, 0]],
    }


@pytest.mark.parametrize(
    ("changes", "kinds"),
    [
        ({}, {0: "Home", 1: "Home", 2: "Depot"}),
        ({"depot": None}, {0: "Home", 1: "Home"}),
        ({"end": 7}, {0: "Start", 1: "Start", 2: "Depot", 7: "End"}),
        ({"start": 1, "end": 1, "depot": None}, {1: "Depot"}),
    ],
)
def test_a_home_is_no_depot(changes, kinds):
    bases = MapContent(plan_of(with_drivers(town(), **changes), TOWN_DAY)).bases
    assert {location: base.kind for location, base in bases.items()} == kinds


def test_routes_follow_the_streets_and_credit_them():
    places = town().instance.travel.coordinates

    def round_the_corner(path, profile):
        (east, _), (_, north) = places[path[0]], places[path[-1]]
        return np.array([places[path[0]], (east, north), places[path[-1]]])

    plan = plan_of(town(travel={"shapes": round_the_corner}), TOWN_DAY)
    content = MapContent(plan)
    home, depot = content.points[[0, 2]]
    assert content.lines[0][0].points[2] == pytest.approx([home[0], depot[1]])
    assert "© OpenStreetMap contributors" in Page(pages.plan_page(plan)).text
    assert "OpenStreetMap" not in pages.plan_page(plan_of(town(), TOWN_DAY))


def test_very_fine_streets_are_thinned_for_the_page(monkeypatch):
    monkeypatch.setattr(page_map, "MAX_STREET_POINTS", 200)
    places = town().instance.travel.coordinates
    problem = town(
        travel={"shapes": lambda path, _: np.linspace(*places[[path[0], path[-1]]], 500)}
    )
    for route in page_map.PageMap(MapContent(plan_of(problem, TOWN_DAY))).routes():
        lines = [points.split() for points, _ in route.lines]
        assert 50 < sum(map(len, lines)) < 150
        assert [line[-1] for line in lines[:-1]] == [line[0] for line in lines[1:]]


def test_a_crowd_of_unserved_requests_is_one_shape():
    count = page_map.MAX_SYMBOLS + 10
    problem = square(coordinates=np.argwhere(np.ones((count, 1))), profit="stops")
    page = Page(pages.plan_page(plan_of(problem, FAIR)))
    assert page.tags.count("use") < 10 and ("class", "crowd") in page.attributes
