"""The examples on the pages about VROOM and roads run."""

import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from fair_assign_plugin.cli import main
from support.pages import blocks, run_page
from support.road_maps import corner, write_town


def run_commands(page):
    """What each line of the shell examples prints."""
    printed = []
    for line in (line for block in blocks(page, "sh") for line in block.code.splitlines()):
        piped, _, command = line.rpartition("|")
        words = shlex.split(command)[1:]
        words += ["--iterations", "200"] * (words[0] != "audit")
        given = Path(piped.split()[1]).read_text() if piped else None
        result = CliRunner().invoke(main, words, input=given)
        assert result.exit_code == 0, result.output
        printed.append(result.stdout)
    return printed


def test_the_page_on_vroom(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("input.json").write_text(blocks("docs/vroom.md", "json")[0].code)
    piped = json.loads(run_commands("docs/vroom.md")[1])
    for name in ("solution.vroom.json", "repaired.vroom.json"):
        assert json.loads(Path(name).read_text())["summary"]["cost"] == piped["summary"]["cost"]
    run_page("docs/vroom.md", tmp_path)


def test_the_page_on_roads(tmp_path, monkeypatch):
    pytest.importorskip("valhalla", reason='needs pip install ".[roads]"')
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FAIR_ASSIGN_CACHE", str(tmp_path))
    write_town(tmp_path / "region.osm.pbf")
    for name, corners in (("stops", [(1, 5), (4, 4), (7, 2)]), ("drivers", [(0, 1), (0, 1)])):
        rows = ["{},{:f},{:f}".format(n, *corner(*at)) for n, at in enumerate(corners, 1)]
        Path(f"{name}.csv").write_text("\n".join(["id,lon,lat", *rows]))
    solved, _ = run_commands("docs/roads.md")
    assert "Valhalla on region.osm.pbf" in solved and "straight" not in solved
