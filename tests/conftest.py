import pytest

from fair_assign_plugin.sweep import processes
from fair_assign_plugin.sweep.jobs import execute
from support.commands import FLEET, TOWN, save
from support.sweeps import write_instance


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The test runs in its own folder, which holds town.vrp and fleet.vrp."""
    monkeypatch.chdir(tmp_path)
    save("town.vrp", TOWN)
    save("fleet.vrp", FLEET)
    return tmp_path


@pytest.fixture
def solved(monkeypatch):
    """The jobs that were run. They run in this process, to spare the workers' start-up."""
    jobs = []

    def run_here(queue, _):
        for job in queue:
            jobs.append(job)
            yield execute(job)

    monkeypatch.setattr(processes, "run_locally", run_here)
    return jobs


@pytest.fixture
def town(tmp_path):
    write_instance(tmp_path / "town.vrp")
    return tmp_path / "town.vrp"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"
