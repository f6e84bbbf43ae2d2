"""Bars, and the pictures that hold them."""

import io
import re
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.image import imread

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.comparison import Comparison, Entry
from fair_assign_plugin.files.auditing import audit
from fair_assign_plugin.model.given.fleet import Driver
from fair_assign_plugin.model.results.repair_result import Repair
from fair_assign_plugin.reports import map_content, maps
from fair_assign_plugin.reports.bars import draw_bars
from fair_assign_plugin.reports.canvas import canvas, shortened
from fair_assign_plugin.reports.driver_claims import Claims
from fair_assign_plugin.reports.pictures import plan_picture
from support.reports import FAIR, POINTS, TOWN_DAY, UNFAIR, awkward_square, plan_of, square, town

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def apart(points):
    points = np.asarray(points)
    return np.linalg.norm(points[:, None] - points, axis=2)


def texts(plan):
    root = ElementTree.fromstring(plan_picture(plan, "svg"))
    return [element.text for element in root.iter("{http://www.w3.org/2000/svg}text")]


def test_a_short_driver_has_a_gap_from_bar_to_level():
    with canvas(5, 5) as sheet:
        draw_bars(sheet, axes := sheet.figure.subplots(), Claims(plan_of(square(), UNFAIR)))
    profits, levels, gaps = (
        [tuple(path.get_extents().intervalx) for path in drawn.get_paths()]
        for drawn in axes.collections
    )
    assert [label.get_text() for label in axes.get_yticklabels()] == ["2", "1"]
    assert (profits, levels, gaps) == ([(0, 1), (0, 9)], [(5, 5), (0, 0)], [(1, 5), (9, 9)])


def test_with_mixed_feasibilities_each_bar_crosses_a_band_of_its_own():
    problem = square(allowed=[[1, 1, 1, 1, 1], [1, 0, 1, 1, 1]])
    with canvas(5, 5) as sheet:
        draw_bars(sheet, axes := sheet.figure.subplots(), Claims(plan_of(problem, FAIR)))
    whole, rests, band, lows, highs = (
        [tuple(path.get_extents().intervalx) for path in drawn.get_paths()]
        for drawn in axes.collections
    )
    assert (whole, rests, band) == ([(0, 5), (0, 5)], [(0, 1), (0, 2)], [(0, 5)])
    assert (lows, highs) == ([(2, 2), (0, 0)], [(5, 5), (5, 5)])
    assert sheet.figure.legends[0].get_texts()[-1].get_text() == "Fairness band, by kind of driver"


def test_the_picture_of_an_audit_counts_the_faults_of_the_file(tmp_path):
    (tmp_path / "given.sol").write_text("Route #1: 1 4\nRoute #2: 2 3\nCost 15\n")
    assert "Fair (FEQ1), but breaks 1 rule" in texts(audit(square(), tmp_path / "given.sol"))


@pytest.mark.parametrize(
    ("options", "trips", "expected"),
    [
        ({}, FAIR, {"Fair (FEQ1) and valid", "Fairness band, 2 to 5"}),
        (
            {},
            UNFAIR,
            {"Not fair (FEQ1): a gap of 4", "Short: 1 driver", "Level to reach", "1 (−4)"},
        ),
        ({"profit": "stops", "drivers": 3}, [[[0, 1]], [[2]], [[3]]], {"Fairness band, 1"}),
        ({"profit": [0, 4e6, 3e6, 2e6, 1e6]}, FAIR, {"5M", "Fairness band, 2M to 5M"}),
        ({"carry": [0, 20]}, [[[0, 1, 2, 3]], []], {"10", "20, idle"}),
        ({"demands": 1, "capacities": 1}, FAIR, {"Fair (FEQ1), but breaks 2 rules"}),
        (
            {"shares": [1, 2], "carry": [1, 6]},
            FAIR,
            {"Profit so far for a full share", "Earlier days"},
        ),
        ({"coordinates": None, "distances": apart(POINTS)}, FAIR, {map_content.SKETCH_NOTE}),
        ({"coordinates": np.ones((5, 2))}, FAIR, {"Depot"}),
        ({"requests": []}, [[], []], {"idle", "Nothing is served"}),
        ({"drivers": 0}, [], {"Not served"}),
    ],
)
def test_the_picture_says_what_it_shows(options, trips, expected):
    assert expected <= set(texts(plan_of(square(**options), trips)))


def test_hours_are_drawn_in_hours_and_notes_are_shown():
    shown = set(texts(plan_of(town(), TOWN_DAY, "strict", notes=("Mind the bridge.",))))
    assert {"Hours worked", "2 h", "2 h 10", "2 h 20", "Mind the bridge."} <= shown
    assert {"Home", "Depot", "Pickup", "Collection", "Shipment"} <= shown


def test_a_repair_and_a_comparison_show_before_and_after():
    before, after = plan_of(square(), UNFAIR, "none"), plan_of(square(), FAIR)
    entries = tuple(Entry(method="search", fairness=p.fairness, plan=p) for p in (before, after))
    comparison = Comparison(problem=after.problem, entries=entries)
    for result in (Repair(original=before, plan=after), comparison):
        verdicts = [text for text in texts(result) if "(FEQ1)" in text]
        assert verdicts == ["Not fair (FEQ1): a gap of 4", "Fair (FEQ1) and valid"]
    assert "+20.0%, fair" in texts(replace(comparison, curve=(before, after)))
    with pytest.raises(InputError, match="nothing to draw"):
        texts(replace(comparison, entries=()))


def test_charts_beside_each_other_have_one_scale():
    both = [Claims(plan_of(square(), trips)) for trips in (FAIR, UNFAIR)]
    pixels = []
    for claims in both:
        with canvas(5, 3) as sheet:
            draw_bars(sheet, axes := sheet.figure.subplots(), claims, beside=both)
            sheet.figure.draw_without_rendering()
        pixels.append(axes.transData.transform((5, 0))[0])
    assert pixels[0] == pytest.approx(pixels[1], abs=2)


def test_names_stay_text():
    plan = plan_of(awkward_square(), FAIR)
    assert {"$x^$", "<b>&"} <= set(texts(plan))
    assert imread(io.BytesIO(plan_picture(plan, "png"))).shape[1] == 1800


def test_a_png_names_a_driver_by_what_its_font_can_draw():
    def label(raster, **who):
        with canvas(1, 1, raster=raster) as sheet:
            return sheet.driver_label(Driver(start=0, end=0, **who), 2, 20)

    assert label(True, id=7, name="Фургон") == "7 · Фургон"
    assert label(True, id=7, name="北区") == "7"
    assert label(True, id="北区") == "#3"
    assert label(False, id="北区") == "北区"


def test_long_names_keep_their_ends():
    assert shortened("North depot, refrigerated van 12", 16) == "North depo…an 12"
    assert shortened("北区配送车三号", 9) == "北区配…号"


def test_a_large_plan_makes_a_small_svg():
    count = maps.MAX_VECTOR_STOPS + 1000
    problem = square(coordinates=np.argwhere(np.ones((count + 1, 1))), drivers=600, profit="stops")
    picture = plan_picture(plan_of(problem, np.arange(count).reshape(600, 1, -1).tolist()), "svg")
    assert b"600 drivers, poorest at the top" in picture
    assert len(picture) < 100_000


def test_the_callers_settings_neither_matter_nor_change():
    def drawn():
        """Without the ids of clipping paths, which hash the layout's rounding errors."""
        return re.sub(rb"\bp[0-9a-f]{10}\b", b"", plan_picture(plan_of(square(), FAIR), "svg"))

    plain = drawn()
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        before = matplotlib.rcParams.copy()
        assert drawn() == plain
        assert dict.items(matplotlib.rcParams) == dict.items(before)


def test_pyplot_is_never_loaded():
    script = (
        "import sys; from fair_assign_plugin.reports import canvas, pages, pictures\n"
        "with canvas.canvas(1, 1) as sheet: sheet.png(), sheet.svg('')\n"
        "sys.exit('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_an_unknown_format_is_refused():
    with pytest.raises(InputError, match="unknown picture format 'gif'"):
        plan_picture(plan_of(square(), FAIR), "gif")
