import pytest
from click.testing import CliRunner

import fair_assign_plugin as fa
from fair_assign_plugin.cli import main
from fair_assign_plugin.datasets import download, samples, sets
from fair_assign_plugin.datasets.generator import generate
from support.public import INSTANCES, needs_instances

SIZES = {
    "samples": 4,
    "X": 100,
    "XXL": 10,
    "SDVRPTW": 52,
    "HFVRP": 100,
    "MDVRPTW": 28,
    "VRPTW": 60,
    "PCVRPTW": 60,
}


def test_the_list_has_every_set_with_its_size_and_credit(tmp_path, monkeypatch):
    monkeypatch.setenv(download.CACHE_VARIABLE, str(tmp_path))
    listing = CliRunner().invoke(main, ["datasets", "list"]).stdout
    rows = {line.split()[0]: line for line in listing.splitlines() if line}
    for name, size in SIZES.items():
        assert rows[name].split()[-2:] == [str(size), "4" if name == "samples" else "0"]
        assert sets.find_set(name).credit in rows[name]
    assert "Flanders2.sol" in CliRunner().invoke(main, ["datasets", "list", "xxl"]).stdout


def test_the_default_address_is_pinned_to_a_commit(monkeypatch):
    monkeypatch.delenv(download.URL_VARIABLE, raising=False)
    assert download.base_url().endswith("/Instances/1445e12e99fc8c252994e45c902ed61db645fa58/")


@needs_instances
def test_the_checksums_are_those_of_the_catalogue():
    expected = {}
    for line in (INSTANCES / "catalogue.tsv").read_text().splitlines()[1:]:
        folder, name, _, instance, solution = line.split("\t")
        expected |= {f"{folder}/{name}.vrp": instance, f"{folder}/{name}.sol": solution}
    assert sets.registry() == expected


def test_copying_the_samples_never_replaces_an_edited_file(tmp_path):
    command = ["datasets", "fetch", "samples", "--out", tmp_path]
    assert CliRunner().invoke(main, command).exit_code == 0
    assert {p.name for p in tmp_path.iterdir()} == {p.name for p in samples.FOLDER.iterdir()}
    (tmp_path / "sample.vrp").write_text("edited")
    result = CliRunner().invoke(main, command)
    assert result.exit_code == 2 and "sample.vrp: it exists and differs" in result.stderr
    assert (tmp_path / "sample.vrp").read_text() == "edited"


@pytest.mark.parametrize("name", samples.RECIPES)
def test_a_sample_is_what_its_recipe_generates(name):
    assert samples.sample_path(name).read_text() == generate(name=name, **samples.RECIPES[name])


def test_the_first_sample_has_a_mixed_fleet_compatibilities_and_values():
    problem = fa.read("sample")
    assert len({driver.capacity for driver in problem.instance.drivers}) == 3
    assert len(problem.feasible.distinct) == 3
    assert problem.profit_name == "prize"


@pytest.mark.parametrize("fairness", ["feq1", "fef1"])
@pytest.mark.parametrize("name", samples.RECIPES)
def test_every_sample_solves_to_a_valid_fair_plan_with_no_warning(name, fairness):
    problem = fa.read(name)
    plan = fa.solve(problem, fairness=fairness, iterations=2000)
    assert plan.valid and plan.certificate.fair and all(plan.bundles)
    assert not plan.unassigned and not problem.instance.warnings
