import random

import pytest
import vrplib
from click.testing import CliRunner

import fair_assign_plugin as fa
from fair_assign_plugin.cli import main
from fair_assign_plugin.datasets.generator import generate
from support.vrp import saved


def run(*options):
    return CliRunner().invoke(main, ["datasets", "generate", *map(str, options)])


@pytest.mark.parametrize("seed", range(60))
def test_what_is_generated_is_read_as_asked_and_can_all_be_served(tmp_path, seed):
    rng = random.Random(seed)
    requests, drivers = rng.choice([1, 2, 5, 40]), rng.randint(1, 7)
    depots, mixed, timed = rng.randint(1, drivers), rng.random() < 0.7, rng.random() < 0.5
    text = generate(
        requests=requests,
        drivers=drivers,
        depots=depots,
        mixed=mixed,
        time_windows=timed,
        seed=seed,
    )
    problem = fa.read(saved(tmp_path, text))
    fleet = problem.instance.drivers
    assert (problem.num_requests, problem.num_drivers) == (requests, drivers)
    assert len({driver.start for driver in fleet}) == depots
    assert len({driver.capacity for driver in fleet}) == (min(drivers, 3) if mixed else 1)
    assert problem.instance.timed == timed
    assert problem.profit_name == "prize" and not problem.unservable


def test_vrplib_finds_the_same_numbers(tmp_path):
    path = saved(tmp_path, generate(depots=2, time_windows=True))
    theirs, ours = vrplib.read_instance(path), fa.read(path).instance
    assert theirs["prize"][2:].tolist() == [request.value for request in ours.requests]
    assert theirs["capacity"].tolist() == [driver.capacity[0] for driver in ours.drivers]


def test_the_seed_decides_the_places():
    first, again, other = (generate(seed=seed).partition("_SECTION")[2] for seed in (1, 1, 2))
    assert first == again != other


def test_the_command_writes_a_file_or_standard_output(tmp_path):
    options = ["--requests", 9, "--drivers", 2, "--uniform", "--seed", 3, "--name", "Łódź"]
    expected = generate(requests=9, drivers=2, mixed=False, seed=3, name="Łódź")
    assert run(*options).stdout == expected
    assert run(*options, "--out", tmp_path / "city.vrp").exit_code == 0
    assert (tmp_path / "city.vrp").read_bytes() == expected.encode()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--requests", 0], "the number of requests is 0"),
        (["--requests", 10**9], "past the limit of 200,000"),
        (["--depots", 7], "7 depots need as many drivers"),
        (["--requests", 200_000, "--drivers", 1000], "choose fewer, or --uniform"),
    ],
)
def test_impossible_sizes_write_nothing(tmp_path, options, cause):
    result = run(*options, "--out", tmp_path / "city.vrp")
    assert result.exit_code == 2 and cause in result.stderr
    assert not any(tmp_path.iterdir())
