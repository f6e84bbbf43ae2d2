"""The pages in a real browser: choosing a driver, zooming, a phone's width, and printing."""

import io
import shutil
from dataclasses import replace

import numpy as np
import pytest

from fair_assign_plugin.evaluation.comparison import Comparison, Entry
from fair_assign_plugin.model.results.repair_result import Repair
from fair_assign_plugin.reports import pages
from support.reports import TOWN_DAY, plan_of, square, sweep_row, town

playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
pypdf = pytest.importorskip("pypdf", reason="pypdf is not installed")
expect = playwright.expect

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update"
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True}
MARKUP = """</script></title><img src=x onerror="document.title='run'">'"""
UNEVEN_DAY = [[[0, 1, 4, 2, 3]], []]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        pytest.skip(f"no browser on PATH: looked for {', '.join(BROWSERS)}")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=path, args=QUIET.split())
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def day():
    return pages.plan_page(plan_of(town(), TOWN_DAY, "strict"))


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a page from a file. It must raise no error, break no policy and fetch nothing."""
    opened, faults = [], []

    def open_page(html, fragment="", **options):
        path = tmp_path / f"{len(opened)}.html"
        path.write_text(html, encoding="utf-8")
        opened.append(page := browser.new_page(**options))
        page.on("pageerror", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda sent: sent.url.startswith(path.as_uri()) or faults.append(sent))
        page.goto(path.as_uri() + fragment)
        return page

    open_page.faults = faults
    yield open_page
    for page in opened:
        page.close()
    assert faults == []


def view(page):
    """The part of the map in view, once it is drawn: left, top, width and height."""
    page.evaluate("new Promise(requestAnimationFrame)")
    return np.array(page.get_attribute(".main .ground", "viewBox").split(), float)


def middle(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def printed(page):
    pdf = pypdf.PdfReader(io.BytesIO(page.pdf(format="A4")))
    return [" ".join(leaf.extract_text().split()) for leaf in pdf.pages]


def test_choosing_a_driver_shows_their_day(visit, day):
    page = visit(day)
    pins, whole = page.locator(".main .pin"), view(page)
    expect(pins).to_have_text(["1", "2", "1", "2", "3"])
    page.click(".roster >> text=Ada")
    expect(pins).to_have_text(["1", "2"])
    expect(page.locator(".sheet:visible summary b")).to_have_text(["Ada"])
    expect(page.locator(".timeline li.chosen")).to_contain_text("Ada")
    assert view(page)[2] < whole[2] and page.url.endswith("#driver-1")
    pins.first.click()
    expect(page.locator(".callout")).to_contain_text("Ring twice")
    page.click(".timeline li >> text=Bo")
    expect(page.locator(".sheet:visible summary b")).to_have_text(["Bo"])
    expect(page.locator(".callout")).to_be_hidden()
    page.click("text=All drivers")
    expect(page.locator(".sheet:visible")).to_have_count(2)
    assert view(page) == pytest.approx(whole)
    pins.first.click()
    expect(page.locator(".sheet:visible summary b")).to_have_text(["Ada"])


def test_an_address_opens_on_a_driver_with_their_shipment_linked(visit, day):
    page = visit(day, "#driver-2")
    expect(page.locator(".sheet:visible summary b")).to_have_text(["Bo"])
    shapes = page.eval_on_selector_all(
        ".main .pin > :first-child", "all => all.map(s => s.tagName)"
    )
    assert shapes == ["path", "circle", "path"]
    ends = page.get_attribute(".shipment", "points").split()
    pins = [page.locator(".main .pin").nth(at).get_attribute("transform") for at in (0, 1)]
    assert pins == [f"translate({end})" for end in ends]


@pytest.mark.usefixtures("no_charts")
def test_arrows_point_the_way_and_numbers_at_one_place_stay_apart(visit):
    problem = square(
        coordinates=[(0, 0), (9, 0), (9, 0), (9, 0)], drivers=1, profit="stops", ends="open"
    )
    page = visit(pages.plan_page(plan_of(problem, [[[0, 1, 2]]])))
    turns = page.eval_on_selector_all(".arrow", "all => all.map(a => a.transform.baseVal[1].angle)")
    assert turns and set(turns) == {0}  # all east
    places = np.array([middle(pin) for pin in page.locator(".main .pin").all()])
    gaps = np.linalg.norm(places[:, None] - places, axis=2)[np.triu_indices(3, 1)]
    assert gaps.min() >= 18


def test_the_map_zooms_and_pans_by_button_wheel_mouse_and_key(visit, day):
    page = visit(day)
    whole = view(page)
    page.click("[aria-label='Zoom in']")
    assert view(page)[2] == pytest.approx(whole[2] / 2)
    page.click("text=Fit")
    assert view(page) == pytest.approx(whole)

    pin = page.locator(".main .pin").first
    under = middle(pin).round()
    page.mouse.move(*under)
    page.mouse.wheel(0, -200)
    expect(page.locator(".main")).to_have_class("map live main zoomed")
    assert view(page)[2] < 0.7 * whole[2]
    assert middle(pin) == pytest.approx(under, abs=2)

    page.mouse.down()
    page.mouse.move(*under + np.array([40, 25]), steps=2)
    page.mouse.up()
    zoomed = view(page)
    assert middle(pin) - under == pytest.approx([40, 25], abs=2)
    expect(page.locator(".sheet:visible")).to_have_count(2)  # a drag is not a click
    page.keyboard.press("ArrowRight")
    assert view(page)[0] > zoomed[0]


def test_the_wheel_scrolls_the_page_once_the_whole_map_shows(visit, day):
    page = visit(day, viewport={"width": 1200, "height": 1100})
    page.mouse.move(*middle(page.locator(".main")))
    expect(page.locator("h1")).to_be_in_viewport()
    page.mouse.wheel(0, 300)
    expect(page.locator("h1")).not_to_be_in_viewport()


def test_two_fingers_zoom_and_one_pans(visit, day):
    page = visit(day, **PHONE)
    whole, (x, y) = view(page), middle(page.locator(".main"))
    session = page.context.new_cdp_session(page)

    def swipe(*moments):
        for kind, offsets in zip(("Start", "Move", "Move", "End"), (*moments, ()), strict=True):
            points = [{"x": x + offset, "y": y} for offset in offsets]
            session.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points}
            )

    swipe((-30, 30), (-60, 60), (-90, 90))
    zoomed = view(page)
    assert zoomed[2] == pytest.approx(whole[2] / 3, rel=0.05)
    swipe((0,), (30,), (60,))
    assert view(page)[0] < zoomed[0] and view(page)[2] == zoomed[2]


def test_nothing_is_clipped_at_the_width_of_a_phone_or_a_tablet(visit, day):
    long_name = "Northern_depot_refrigerated_van_with_a_tail_lift_number_12"
    drivers = [replace(driver, name=long_name) for driver in town().instance.drivers]
    problem = town(drivers=tuple(drivers)).replace(carry=[60, 0])
    fair, unfair = plan_of(problem, TOWN_DAY, "strict"), plan_of(problem, UNEVEN_DAY, "none")
    entries = [Entry(method="search", fairness=p.fairness, plan=p) for p in (unfair, fair)]
    methods = ("search", "paper", "ortools", "ortools-soft", "pyvrp")
    rows = [sweep_row(long_name, m, aim, 100) for m in methods for aim in ("none", "feq1", "fef1")]
    overflowing = """[...document.querySelectorAll("main *:not(svg *)")]
        .filter(part => part.getBoundingClientRect().right > document.documentElement.clientWidth)
        .map(part => part.outerHTML.slice(0, 60))"""
    for html in (
        day,
        pages.repair_page(Repair(original=unfair, plan=fair)),
        pages.comparison_page(Comparison(problem=problem, entries=entries, curve=(unfair, fair))),
        pages.sweep_page(rows),
    ):
        page = visit(html, **PHONE)
        for width in (320, 600, 850, 1024):
            page.set_viewport_size({"width": width, "height": 740})
            assert page.evaluate(overflowing) == [], (page.title(), width)


def test_each_route_sheet_prints_on_a_page_of_its_own(visit, day):
    page = visit(day, "#driver-2")
    whole = printed(page)
    [ada], [bo] = ([text for text in whole if stop in text] for stop in ("Bakery", "Forge"))
    assert ada.startswith("Ada") and bo.startswith("Bo") and "Navigate" not in ada
    assert "Ring twice" in ada and "Timeline" not in ada + bo and "Fairness" not in ada + bo

    page.evaluate("window.print = () => {}")  # the dialogue; the PDF then stands in for it
    page.click("text=Print all route sheets")
    assert printed(page) == [ada, bo]
    page.click(".sheet:visible >> text=Print")
    assert printed(page) == [bo]
    assert printed(page) == whole


@pytest.mark.usefixtures("no_charts")
def test_folded_sheets_of_twenty_five_stops_print_whole_on_one_page_each(visit):
    points = np.random.default_rng(0).random((76, 2))
    problem = square(coordinates=points, drivers=3, profit="stops", time_windows=[(0, 99)] * 76)
    page = visit(pages.plan_page(plan_of(problem, np.arange(75).reshape(3, 1, 25).tolist())))
    expect(page.locator(".sheet[open]")).to_have_count(1)
    page.evaluate("window.print = () => {}")
    page.click("text=Print all route sheets")
    sheets = printed(page)
    assert [text.split()[1] for text in sheets] == list("123")
    assert all("Finish at the depot" in text for text in sheets)
    expect(page.locator(".sheet[open]")).to_have_count(1)


def test_with_no_script_the_map_and_the_sheets_still_show(visit, day):
    page = visit(day, java_script_enabled=False)
    expect(page.locator(".route:visible")).to_have_count(2)
    expect(page.locator(".sheet:visible")).to_have_count(2)
    expect(page.locator("button:visible")).to_have_count(0)
    page.click(".roster >> text=Bo")
    expect(page.locator("#driver-2 summary")).to_be_in_viewport()


def test_users_text_stays_text(visit):
    instance = town().instance
    details = ((MARKUP, MARKUP),)
    problem = town(
        name=MARKUP,
        drivers=tuple(replace(d, id=MARKUP + d.id, details=details) for d in instance.drivers),
        requests=tuple(replace(r, name=MARKUP, details=details) for r in instance.requests),
        load_names=(MARKUP, "javascript:alert(1)"),
        warnings=(MARKUP,),
    )
    page = visit(pages.plan_page(plan_of(problem, TOWN_DAY, "strict", notes=(MARKUP,))))
    page.locator(".main .pin").first.click()
    expect(page.locator(".callout .what b")).to_have_text(MARKUP)
    assert page.title() == f"Plan for {MARKUP} · fair-assign"
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)


def test_the_policy_runs_no_other_script(visit, day):
    page = visit(day.replace("</main>", "</main><script>document.title = 'run'</script>"))
    assert page.title() != "run" and page.locator("html.scripted").count() == 1
    assert "Content Security Policy" in visit.faults.pop()
