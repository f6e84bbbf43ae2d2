"""The real Valhalla and the real OSRM, on a made-up town whose distances are known."""

import importlib.util
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.roads.road_travel import with_roads
from support.road_maps import BLOCK, ISLAND, TRAIL_END, corner, on_globe

BLOCK_KM = 0.445
POINTS = [corner(1.5, 0), corner(2.5, 0), corner(6, 4.5), corner(3.5, 7)]
needs_valhalla = pytest.mark.skipif(
    not importlib.util.find_spec("valhalla"), reason='needs pip install ".[roads]"'
)


@pytest.fixture(scope="module")
def osrm_url(extract, tmp_path_factory):
    """osrm-routed on loopback, with a limit so low that every table is split."""
    package = importlib.util.find_spec("osrm")
    program = shutil.which("osrm-routed", path=package and Path(package.origin).parent / "bin")
    if not program:
        pytest.skip("needs osrm-routed on PATH, or osrm-bindings (Python 3.12 and later)")
    tools, folder = Path(program).parent, tmp_path_factory.mktemp("osrm")
    profile = next((tools.parent / "share").glob("**/profiles/car.lua"))
    shutil.copy(extract, folder)
    for step in (["osrm-extract", "-p", profile, extract.name], ["osrm-contract", "town.osrm"]):
        subprocess.run([tools / step[0], *step[1:]], cwd=folder, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [program, "town.osrm", "-i", "127.0.0.1", "-p", str(port), "--max-table-size", "3"]
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen(command, cwd=folder, stdout=log) as server,
    ):
        try:
            while "waiting for requests" not in (folder / "log").read_text():
                assert server.poll() is None
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


@pytest.fixture(params=[pytest.param("extract", marks=needs_valhalla), "osrm_url"])
def roads(request):
    return request.getfixturevalue(request.param)


def test_distances_and_shapes_follow_the_streets(roads):
    travel = with_roads(on_globe(POINTS), roads).travel
    # The way back is round the block, as the southern street is one-way.
    blocks = {(0, 1): 1, (1, 0): 5, (1, 2): 8, (2, 3): 5}
    for leg, length in blocks.items():
        assert travel.distances[leg] == pytest.approx(length * BLOCK_KM, rel=0.02)
        assert 10 < 60 * travel.distances[leg] / travel.durations[leg] < 60
    way = [0, 1, 2, 3] * 6 + [1, 0]  # more legs than one question holds
    line = travel.shapes(way, "")
    steps = np.abs(np.diff(line, axis=0))
    assert steps.min(axis=1).max() < 1e-5
    driven = travel.distances[way[:-1], way[1:]].sum()
    assert steps.sum() / BLOCK * BLOCK_KM == pytest.approx(driven, rel=0.02)


def test_points_off_the_roads_are_named(roads):
    beside = corner(4, 8.9)
    instance = with_roads(on_globe([*POINTS, beside, TRAIL_END, ISLAND, (-60, 45)]), roads)
    assert sorted(fa.Problem("stops", instance=instance).unservable) == [4, 5, 6]
    *unserved, planned = instance.warnings
    assert all(f"r{n} (latitude" in " ".join(unserved) for n in (5, 6, 7))
    assert planned.startswith("off the road") and planned.endswith(
        ("r4 (398 m away)", "r4 (400 m away)")
    )


@needs_valhalla
def test_a_bike_goes_where_a_car_cannot(extract):
    instance = with_roads(on_globe([*POINTS, TRAIL_END], ("", "Cargo bike")), extract)
    assert fa.Problem("stops", instance=instance).feasible.column(3).tolist() == [False, True]
    assert instance.travel.shapes([0, 4], "Cargo bike")[-2, 0] < corner(-1, 0)[0]


@needs_valhalla
def test_tiles_are_built_once_and_a_known_day_needs_no_engine(extract, tmp_path, monkeypatch):
    heard = []
    first = with_roads(on_globe(POINTS), extract, heard.append)
    line = first.travel.shapes([0, 2, 1, 0], "")
    tiles = [news.fraction for news in heard if news.stage == "tiles"]
    assert tiles == sorted(tiles) and len(tiles) > 4 and heard[-1].fraction == tiles[-1] == 1

    heard.clear()
    renamed = shutil.copy(extract, tmp_path / "copy.osm.pbf")
    with_roads(on_globe(POINTS[:2]), renamed, heard.append)
    assert {news.stage for news in heard} == {"roads"}

    monkeypatch.setitem(sys.modules, "valhalla", None)
    again = with_roads(on_globe(POINTS), renamed)
    assert (again.travel.durations == first.travel.durations).all()
    assert again.travel.shapes([0, 2, 1, 0], "") == pytest.approx(line, abs=1e-6)
    with pytest.raises(fa.InputError, match=r'pip install "\.\[roads\]"'):
        with_roads(on_globe(POINTS[:3]), renamed)


@needs_valhalla
def test_a_failed_or_interrupted_build_leaves_no_tiles(extract, tmp_path, cache):
    def interrupt(news):
        if news.fraction:
            raise KeyboardInterrupt

    (cut := tmp_path / "cut.osm.pbf").write_bytes(extract.read_bytes()[:-300])
    with pytest.raises(fa.InputError, match=r"cut\.osm\.pbf: no road map could be built"):
        with_roads(on_globe(POINTS), cut)
    with pytest.raises(KeyboardInterrupt):
        with_roads(on_globe(POINTS), extract, interrupt)
    assert not list((cache / "tiles").iterdir())
