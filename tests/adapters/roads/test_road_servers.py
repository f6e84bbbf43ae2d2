"""What is asked of a server, and what comes of its failures. The servers are mocks on loopback."""

import base64
import pickle
import time
import traceback
from dataclasses import replace

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.roads import polylines, road_server
from fair_assign_plugin.adapters.roads.road_networks import without_secrets
from fair_assign_plugin.adapters.roads.road_travel import with_roads
from support.road_maps import blocks_apart, corner, mock_osrm, on_globe, serving

POINTS = [corner(x, y) for x in (2, 0, 3, 1) for y in (1, 0, 2)]
FEW = on_globe(POINTS[:3])


def seconds_between(points):
    return np.array([[10 * blocks_apart(a, b) + (b[0] < a[0]) for b in points] for a in points])


def refusal(roads, instance=FEW):
    with pytest.raises(fa.InputError) as raised:
        with_roads(instance, roads)
    return str(raised.value)


@pytest.mark.parametrize("most", [100, 5, 2])
def test_a_table_is_the_same_however_it_is_split(most):
    with serving(mock_osrm(most)) as (url, _):
        instance = with_roads(on_globe(POINTS, hour=3600, distance_unit="m"), url)
    assert instance.travel.durations == pytest.approx(seconds_between(POINTS))
    assert instance.travel.distances[0, 1] == 100
    assert instance.choices["roads"] == f"OSRM at {url}"
    assert not instance.straight_line and not instance.warnings


def test_halves_are_rounded_up_as_vroom_rounds_them():
    cells = {"durations": [[0, 10.5], [11.5, 0]], "distances": [[0, 100.5], [100.4, 0]]}
    answer = {"code": "Ok", "sources": [{"distance": 0}] * 2, **cells}
    two = on_globe([corner(0, 0), corner(1, 0)], hour=3600, distance_unit="m")
    with serving(lambda *_: (200, answer)) as (url, _):
        travel = with_roads(two, url).travel
    assert travel.durations.tolist() == [[0, 11], [12, 0]]
    assert travel.distances.tolist() == [[0, 101], [100, 0]]


def test_times_of_no_unit_become_minutes_and_distances_kilometres():
    with serving(mock_osrm()) as (url, _):
        instance = with_roads(on_globe([corner(0, 0), corner(3, 0)], choices={"speed": "30"}), url)
    assert (instance.hour, instance.distance_unit) == (60, "km")
    assert (instance.travel.durations[0, 1], instance.travel.distances[0, 1]) == (0.5, 0.3)
    assert "speed" not in instance.choices


def test_a_given_matrix_is_kept():
    given = replace(FEW, travel=replace(FEW.travel, distances=np.full((3, 3), 7.0)), hour=3600)
    with serving(mock_osrm()) as (url, _):
        instance = with_roads(given, url)
    assert (instance.travel.distances[0, 1], instance.travel.durations[0, 1]) == (7, 10)
    assert "the given distances are kept" in instance.choices["roads"]


def test_a_matrix_of_minutes_needs_no_table():
    travel = replace(FEW.travel, distances=np.full((3, 3), 7.0))
    with serving(mock_osrm()) as (url, seen):
        instance = with_roads(replace(FEW, travel=travel, hour=60, distance_unit="min"), url)
    assert not seen and instance.travel.durations is None
    assert instance.choices["roads"].startswith("only for drawing")


def test_the_option_can_be_stored_without_its_secrets():
    typed = "car=https://ann:p@ss@cars:5000/osrm?key=1,bike=maps/why?.osm.pbf"
    assert without_secrets(typed) == "car=https://cars:5000/osrm,bike=maps/why?.osm.pbf"


def test_empty_cells_and_points_off_the_map_are_named_and_not_served():
    with serving(mock_osrm(cut_off=[POINTS[4]], off_map=[POINTS[1]])) as (url, _):
        instance = with_roads(on_globe(POINTS), url)
    far, cut_off = instance.warnings
    assert far.startswith("far from any road") and "r1 (latitude 0.1, longitude 10.108" in far
    assert cut_off.startswith("no road leads there and back: r4 (")
    assert sorted(fa.Problem("stops", instance=instance).unservable) == [0, 3]


def test_a_start_off_the_map_is_refused():
    with serving(mock_osrm(off_map=POINTS[:1])) as (url, _):
        assert "the start of driver 1 (latitude 0.104, longitude 10.108) is far" in refusal(url)


def test_the_same_points_in_any_order_need_no_server_again(cache):
    with serving(mock_osrm()) as (url, seen):
        with_roads(on_globe(POINTS), url)
        seen.clear()
        again = with_roads(on_globe(POINTS[::-1] + POINTS[:1], hour=3600), url)
        assert not seen and "as cached on" in again.choices["roads"]
        assert again.travel.durations == pytest.approx(seconds_between(POINTS[::-1] + POINTS[:1]))
        (stored,) = cache.glob("tables/*.npz")
        stored.write_bytes(stored.read_bytes()[:200])
        assert with_roads(on_globe(POINTS, hour=3600), url).travel.durations[0, 1] == 10


def test_a_cache_that_cannot_be_written_costs_only_a_warning(cache):
    cache.parent.write_text("a file in the way")
    with serving(mock_osrm()) as (url, _):
        (warning,) = with_roads(FEW, url).warnings
    assert "cannot be cached" in warning and "FAIR_ASSIGN_CACHE" in warning


def test_a_server_that_cannot_draw_leaves_straight_legs_and_one_warning():
    with serving(mock_osrm()) as (url, _):
        shapes = pickle.loads(pickle.dumps(with_roads(FEW, url))).travel.shapes
        with pytest.warns(UserWarning, match="drawn as straight lines") as warned:
            lines = [shapes([0, 1, 1, 2], ""), shapes([2, 0], "")]
    assert len(warned) == 1 and lines[0] == pytest.approx(np.array(POINTS[:3]))


@pytest.mark.parametrize(
    "failure",
    [None, (503, b""), (429, b"", {"Retry-After": "0"}), (200, b"{", {"Content-Length": 9})],
)
def test_passing_failures_are_tried_again_and_lasting_ones_named(failure):
    healthy, failures = mock_osrm(), [failure] * 2
    with serving(lambda *asked: failures.pop() if failures else healthy(*asked)) as (url, _):
        assert with_roads(FEW, url).travel.distances[0, 1] == 0.1
    with serving(lambda *_: failure) as (url, seen):
        assert f"the road server at {url} " in refusal(url, on_globe(POINTS))
    assert len(seen) == 4


def test_a_silent_server_times_out(monkeypatch):
    monkeypatch.setattr(road_server, "GREETING_SECONDS", 0.05)
    with serving(lambda *_: time.sleep(0.3)) as (url, _):
        assert "gave no answer within 0.05 seconds" in refusal(url)


def test_neither_redirects_nor_proxies_lead_to_another_server(monkeypatch):
    with serving(mock_osrm()) as (other, reached):
        for variable in ("http_proxy", "HTTP_PROXY", "all_proxy"):
            monkeypatch.setenv(variable, other)
        monkeypatch.setenv("no_proxy", "")
        with serving(lambda path, _: (302, b"", {"Location": other + path})) as (url, _):
            assert "redirects are not followed" in refusal(url)
        assert not reached


def test_logins_and_keys_are_sent_but_never_shown_or_stored(cache):
    def with_secrets(url):
        return url.replace("//", "//ann:hunter%402@") + "/tok3n/?key=s3cret"

    with serving(mock_osrm()) as (url, seen):
        instance = with_roads(FEW, with_secrets(url))
        with pytest.warns(UserWarning) as warned:  # the mock's error repeats the whole path
            instance.travel.shapes([0, 1], "")
    path, headers = seen[0]
    assert path.startswith("/tok3n/table/") and path.endswith("?key=s3cret")
    assert headers["Authorization"] == f"Basic {base64.b64encode(b'ann:hunter@2').decode()}"
    with np.load(next(cache.glob("tables/*.npz"))) as stored:
        shown = [str(warned[0].message), instance.choices["roads"], str(stored["engine"])]
    with serving(lambda *_: (401, b"")) as (url, _):
        for roads in (with_secrets(url), with_secrets(url)[7:], with_secrets(url + "x")):
            with pytest.raises(fa.InputError) as raised:
                with_roads(on_globe(POINTS), roads)
            shown += traceback.format_exception(raised.value, limit=0)
    assert not [text for text in shown if "hunter" in text or "s3cret" in text]


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (b"<html>Welcome</html>", "answers as neither OSRM nor Valhalla"),
        ({"code": "Ok"}, "incomplete or malformed"),
        ({"code": "Ok", "sources": [{"distance": 1}] * 3, "durations": [[1]]}, "malformed"),
        ({"code": "TooBig", "message": "no\x1b[2J"}, "refused a table: TooBig, no [2J"),
    ],
)
def test_strange_answers_are_errors(answer, expected):
    with serving(lambda *_: (200, answer)) as (url, _):
        assert expected in refusal(url)


def test_osrm_needs_a_server_for_each_kind_of_vehicle():
    mixed = on_globe(POINTS[:3], ("van", "bike"))
    with serving(mock_osrm()) as (cars, _), serving(mock_osrm(cut_off=POINTS[1:2])) as (bikes, _):
        assert "name a server for each profile" in refusal(cars, mixed)
        assert 'no map or server for the profile "bike"' in refusal(f"car={cars}", mixed)
        assert not with_roads(on_globe(POINTS[:3], ("van", "car", "")), cars).warnings
        for roads in (f"car={cars},bike={bikes}", {"van": cars, "bike": bikes}):
            travel = with_roads(mixed, roads).travel
            assert [travel.profile(name).distances[0, 1] for name in ("van", "bike")] == [
                0.1,
                np.inf,
            ]


def test_valhalla_servers_old_and_new():
    def answer(path, body):
        if path == "/locate":
            spots = body["locations"]
            near = [{"correlated_lon": p["lon"], "correlated_lat": p["lat"] + 0.003} for p in spots]
            return 200, [{"edges": [edge]} for edge in near]
        if path != "/sources_to_targets":
            return 404, {"error_code": 106, "error": "Try any of: '/locate'"}
        rows, columns = ([(p["lon"], p["lat"]) for p in body[k]] for k in ("sources", "targets"))
        if len(rows) * len(columns) > 20:
            return 400, {"error_code": 150, "error": "Exceeded max locations: 20"}
        if len({blocks_apart(point, POINTS[-1]) < 0.01 for point in rows + columns}) > 1:
            return 400, {"error_code": 170, "error": "Locations are in unconnected regions"}
        legs = [[blocks_apart(a, b) for b in columns] for a in rows]
        cells = [[{"time": 60 * leg, "distance": leg} for leg in row] for row in legs]
        return 200, {"sources_to_targets": cells}

    with serving(answer) as (url, _):
        instance = with_roads(on_globe(POINTS), url)
        assert 'no vehicle called "sled"' in refusal(url, on_globe(POINTS, ("sled",)))
    expected = np.array([[blocks_apart(a, b) for b in POINTS] for a in POINTS])
    expected[-1, :-1] = expected[:-1, -1] = np.inf
    assert instance.travel.durations == pytest.approx(expected)
    assert instance.travel.distances == pytest.approx(expected)
    assert "r11 (" in instance.warnings[0] and "r3 (334 m away)" in instance.warnings[1]


def test_what_is_no_map_is_refused(tmp_path):
    (tmp_path / "map.osm").write_text("<osm></osm>")
    assert "not an OpenStreetMap extract" in refusal(tmp_path / "map.osm")
    assert "No such file" in refusal(tmp_path / "absent.osm.pbf")
    assert "expected the URL of a server" in refusal("http://")
    assert "expected a map file" in refusal(5000)
    flat = replace(FEW, travel=replace(FEW.travel, metric="euclidean"))
    assert "needs the latitude and longitude" in refusal(tmp_path / "map.osm", flat)


def test_polylines_agree_with_their_specification():
    points = np.array([[-120.2, 38.5], [-120.95, 40.7], [-126.453, 43.252]])
    assert polylines.encode(points, 5) == "_p~iF~ps|U_ulLnnqC_mqNvxq`@"
    assert polylines.decode("_p~iF~ps|U_ulLnnqC_mqNvxq`@", 5) == pytest.approx(points)
