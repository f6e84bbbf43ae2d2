"""The docs page and the sample pair, through the command line."""

import csv
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from fair_assign_plugin.adapters.sheets.tables.titles import DRIVERS, REQUESTS
from fair_assign_plugin.cli import main
from support import pages
from support.sheets import FLEET, save

PAGE = "docs/spreadsheets.md"
TEXT = (pages.ROOT / PAGE).read_text(encoding="utf-8")
SAMPLE = "sample-requests --fleet sample-drivers"


def run(command, status=0):
    result = CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def test_examples_run_with_no_surprise():
    for name, content in re.findall(r"```csv (\S+)\n(.*?)```", TEXT, re.DOTALL):
        save(name, content)
    for block in pages.blocks(PAGE, "sh"):
        for line in block.code.splitlines():
            command = line.removeprefix("fair-assign ")
            solves = command.startswith("solve")
            result = run(command + " --iterations 300" * solves)
            assert not solves or "Fair (F" in result.stdout
            assert "Warning" not in result.stderr or "legs.csv" in command
    Path("plan.csv").unlink()
    pages.run_page(PAGE, Path.cwd())
    assert Path("plan.csv").exists()


@pytest.mark.parametrize(("heading", "vocabulary"), [("Requests", REQUESTS), ("Drivers", DRIVERS)])
def test_listed_titles_are_understood(heading, vocabulary):
    table = TEXT.split(f"### {heading}\n")[1].split("###")[0]
    cells = "".join(re.findall(r"^\|[^|]*\|[^|]*\|", table, re.MULTILINE))
    titles = re.findall("`(.+?)`", cells)
    assert len(titles) > 30
    assert [title for title in titles if not vocabulary.meaning(title)] == []


def test_ambiguous_number_gets_the_message_on_the_page():
    save("requests.csv", "id;x;y;demand\nA;1;1;1.250\n")
    command = f"solve requests.csv --fleet {save('drivers.csv', FLEET)} --out plan.csv"
    assert pages.blocks(PAGE, "text")[0].code in run(command, status=2).stderr
    assert not Path("plan.csv").exists()
    run(command + " --decimal point --method paper")


def test_sample_plan_keeps_skills_and_windows_and_passes_its_audit():
    run(f"solve {SAMPLE} --iterations 300 --out plan.csv --out plan.json")
    with Path("plan.csv").open(encoding="utf-8-sig", newline="") as file:
        stops = {row["request"]: row for row in csv.DictReader(file)}
    assert sorted(stops) == [f"{number:03d}" for number in range(1, 15)]
    assert {stops[tail_lift]["driver"] for tail_lift in ("005", "010")} == {"V2"}
    assert "V3" not in {stops[fridge]["driver"] for fridge in ("003", "006", "009")}
    for stop in stops.values():
        assert stop["earliest"] <= stop["service_start"] <= (stop["latest"] or "24:00")
    run(f"audit {SAMPLE} plan.json")
