"""Every metric and rounding: the model and the search both price a plan as the formulas do."""

import math
from itertools import pairwise

import numpy as np
import pytest

import fair_assign_plugin as fa


def central_angle(longitudes, latitudes):
    haversine = math.sin((latitudes[0] - latitudes[1]) / 2) ** 2
    across = math.sin((longitudes[0] - longitudes[1]) / 2) ** 2
    return 2 * math.asin(math.sqrt(haversine + math.prod(map(math.cos, latitudes)) * across))


def great_circle(a, b):
    return 6371.0088 * central_angle(*np.radians([a, b]).T)


def geo(a, b):
    latitudes, longitudes = (
        [3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in pair]
        for pair in zip(a, b, strict=True)
    )
    return 6378.388 * central_angle(longitudes, latitudes) + 1


METRICS = {
    "euclidean": math.dist,
    "manhattan": lambda a, b: sum(abs(a - b)),
    "maximum": lambda a, b: max(abs(a - b)),
    "att": lambda a, b: math.dist(a, b) / math.sqrt(10),
    "geo": geo,
    "great_circle": great_circle,
}
ROUNDINGS = {
    "none": lambda length: length,
    "nearest": lambda length: math.floor(length + 0.5),
    "dimacs": lambda length: math.floor(length * 10) / 10,
    "thousandths": lambda length: math.floor(length * 1000 + 0.5) / 1000,
}


def require_priced_by_formula(metric, rounding, requests=8, axes=2):
    points = np.random.default_rng(0).uniform(-60, 60, (requests + 1, axes))
    problem = fa.from_arrays(coordinates=points, metric=metric, rounding=rounding, drivers=2)
    news = []
    assignment = fa.assign(problem, fairness="none", iterations=200, progress=news.append)
    legs = [
        ROUNDINGS[rounding](METRICS[metric](points[a + 1], points[b + 1]))
        for day in assignment.trips
        for trip in day
        for a, b in pairwise([-1, *trip, -1])
    ]
    expected = pytest.approx(sum(legs), rel=1e-8)
    assert news[-1].cost == expected
    assert fa.audit(problem, assignment.trips).plan.cost == expected


@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("metric", METRICS)
def test_every_metric_and_rounding(metric, rounding):
    require_priced_by_formula(metric, rounding)


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "maximum"])
def test_three_dimensions(metric):
    require_priced_by_formula(metric, "nearest", axes=3)


@pytest.mark.parametrize(
    ("metric", "rounding"), [("manhattan", "dimacs"), ("great_circle", "none")]
)
def test_a_map_too_large_for_a_table(metric, rounding):
    require_priced_by_formula(metric, rounding, requests=1600)


@pytest.mark.parametrize(
    ("rounding", "leg", "rounded"),
    [("nearest", 2.5, 3), ("dimacs", 4.1, 4.1), ("dimacs", 4.19, 4.1), ("none", 0.35, 0.35)],
)
def test_a_matrix_is_rounded_as_written(rounding, leg, rounded):
    problem = fa.from_arrays([[7, leg], [0, 7]], rounding=rounding, drivers=1)
    assert fa.audit(problem, [[0]]).plan.cost == rounded


@pytest.mark.parametrize(("closes", "servable"), [(2.5, True), (2.499, False)])
def test_speed_turns_distance_into_time(closes, servable):
    windows = [(0, 99), (0, closes)]
    problem = fa.from_arrays([[0, 10], [10, 0]], speed=4, time_windows=windows, drivers=1)
    assert fa.solve(problem, iterations=10).bundles == ((0,) * servable,)
