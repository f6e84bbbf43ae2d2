"""Real processes and a real Dask cluster on loopback, with deaths in between."""

import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.sweep_rows import Key
from fair_assign_plugin.sweep import cluster, sources
from fair_assign_plugin.sweep.jobs import Job
from fair_assign_plugin.sweep.processes import run_locally
from support import sweeps
from support.sweeps import (
    QUICK,
    Log,
    figures,
    run_sweep,
    table,
    trips_by_plan,
    wait_until,
    write_instance,
)

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def jobs_named(folder, *names):
    for seed, name in enumerate(names):
        write_instance(folder / f"{name}.vrp", seed)
    loaded = sources.load([folder / f"{name}.vrp" for name in names], [])
    keys = (Key(source.name, "demand", "feq1", "paper", 0) for source in loaded)
    return [
        Job(source=source, settings=QUICK, keys=(key,))
        for source, key in zip(loaded, keys, strict=True)
    ]


def errors(finished):
    return sorted((row.instance, row.error) for outcomes in finished for row, *_ in outcomes)


@contextmanager
def process(*arguments, **options):
    environment = {**os.environ, "PYTHONPATH": str(Path(sweeps.__file__).parents[1])}
    command = [sys.executable, "-m", *map(str, arguments)]
    with subprocess.Popen(command, env=environment, **options) as started:
        try:
            yield started
        finally:
            started.kill()


@contextmanager
def dask_cluster(folder, workers):
    """A scheduler and its worker processes, once they have joined. Nothing restarts a dead one."""
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 100}
    with distributed.LocalCluster(
        n_workers=0, scheduler_kwargs={"dashboard": False}, **local
    ) as hub:
        flags = "--host 127.0.0.1 --nthreads 2 --no-nanny --no-dashboard"
        flags += " --dashboard-address 127.0.0.1:0"
        command = ["distributed.cli.dask_worker", hub.scheduler_address, *flags.split()]
        with ExitStack() as stack:
            command += ["--local-directory", folder]
            started = [
                stack.enter_context(process(*command, stderr=subprocess.DEVNULL))
                for _ in range(workers)
            ]
            wait_until(lambda: len(hub.scheduler.workers) == workers)
            yield hub, started


def test_a_dead_process_fails_its_own_job_alone(tmp_path):
    jobs = jobs_named(tmp_path, "a", "poison", "b", "c")
    *innocent, (_, cause) = errors(run_locally(jobs, 2, sweeps.die_on_poison))
    assert innocent == [("a", ""), ("b", ""), ("c", "")]
    assert "the worker died of signal 9" in cause


def is_gone(child):
    try:
        return child.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("stop", ["ctrl-c", "kill"])
def test_a_stopped_sweep_keeps_what_finished_and_leaves_no_worker(tmp_path, stop):
    write_instance(tmp_path / "a.vrp")
    out = tmp_path / "out"
    # The OR-Tools peer uses all of its time, during which no Python code runs in its process.
    options = "--method paper,ortools-soft --fairness feq1 --no-baseline --time-limit 600 --jobs 2"
    command = ["fair_assign_plugin", "bench", tmp_path, "--out", out, *options.split()]
    with process(*command, start_new_session=True, stderr=subprocess.PIPE, text=True) as bench:
        wait_until((out / "results.csv").exists)
        with pytest.raises(InputError, match="another sweep is running in this folder"):
            run_sweep([tmp_path], out)
        children = psutil.Process(bench.pid).children()
        if stop == "kill":
            bench.kill()
        else:
            os.killpg(bench.pid, signal.SIGINT)
        assert bench.wait(60) == (-signal.SIGKILL if stop == "kill" else 130)
        assert len(children) >= 2
        wait_until(lambda: all(map(is_gone, children)), 30)
        assert "Traceback" not in bench.stderr.read()
    assert [(row["method"], row["status"]) for row in table(out)] == [("paper", "done")]
    again = run_sweep([tmp_path], out, settings=sweeps.Settings(time_limit=600))
    assert (again.resumed, again.made) == (1, 0)


def test_a_killed_sweep_resumes_to_the_results_of_an_unbroken_one(tmp_path):
    for seed in range(8):
        write_instance(tmp_path / "in" / f"{seed}.vrp", seed, requests=30, drivers=3)
    out = tmp_path / "out"
    options = "--method paper --fairness feq1 --profit demand,stops --no-baseline --iterations 50"
    command = ["fair_assign_plugin", "bench", tmp_path / "in", "--out", out, *options.split()]
    with process(*command, stderr=subprocess.PIPE, text=True) as bench:
        assert any(line.startswith("[3/16]") for line in bench.stderr)
    saved = {row["plan"]: (out / row["plan"]).read_bytes() for row in table(out)}
    assert len(saved) >= 3
    again = run_sweep([tmp_path / "in"], out, profits=["demand", "stops"])
    assert (again.resumed, again.made) == (len(saved), 16 - len(saved))
    assert saved == {plan: (out / plan).read_bytes() for plan in saved}
    run_sweep([tmp_path / "in"], tmp_path / "unbroken", profits=["demand", "stops"])
    assert figures(out) == figures(tmp_path / "unbroken")


def test_a_cluster_that_loses_a_worker_midway_gives_the_local_plans(tmp_path):
    write_instance(tmp_path / "a.vrp", requests=30, drivers=3)
    places, local, dask = [tmp_path / "a.vrp"], tmp_path / "local", tmp_path / "dask"
    axes = {"methods": ["paper", "search", "pyvrp"], "seeds": [0, 1, 2], "baseline": True}
    run_sweep(places, local, jobs=2, **axes)
    with dask_cluster(tmp_path, workers=2) as (hub, workers):
        log = Log(lambda _: workers[0].kill())
        run_sweep(places, dask, scheduler=hub.scheduler_address, watcher=log, **axes)
        assert len(hub.scheduler.workers) == 1
    assert [row["status"] for row in table(dask)] == ["done"] * 12
    assert trips_by_plan(dask) == trips_by_plan(local)
    assert figures(dask) == figures(local)


def test_the_run_of_a_lost_worker_is_made_again_with_no_shared_disk(tmp_path):
    jobs, notes = jobs_named(tmp_path, "a", "slow", "b"), []
    for job in jobs:
        job.source.path.unlink()
    with ThreadPoolExecutor() as threads, dask_cluster(tmp_path, workers=2) as (hub, _):
        address, marker = hub.scheduler_address, tmp_path / "slow.pid"
        finished = cluster.run_on_cluster(jobs, address, notes.append, sweeps.stall_once)
        result = threads.submit(errors, finished)
        wait_until(lambda: marker.exists() and marker.read_text())
        os.kill(int(marker.read_text()), signal.SIGKILL)
        assert result.result(120) == [("a", ""), ("b", ""), ("slow", "")]
    (note,) = notes
    assert "is lost" in note


def test_a_job_that_kills_two_workers_becomes_a_row(tmp_path, monkeypatch):
    jobs = jobs_named(tmp_path, "poison", "a", "b")
    monkeypatch.setattr(cluster, "IDLE_SECONDS", 0)
    with dask_cluster(tmp_path, workers=3) as (hub, workers):
        address = hub.scheduler_address
        found = errors(cluster.run_on_cluster(jobs, address, print, sweeps.die_on_poison))
        for worker in workers:
            worker.kill()
        wait_until(lambda: not hub.scheduler.workers)
        with pytest.raises(InputError, match="has no workers"):
            next(cluster.run_on_cluster(jobs, address, print))
    assert found == [("a", ""), ("b", ""), ("poison", "two workers in turn died during this run")]


@pytest.mark.parametrize("address", ["", "127.0.0.1", ":8786", "tcp://:8786", "scheduler.json"])
def test_an_incomplete_address_is_refused(address):
    with pytest.raises(InputError, match="expected tcp://HOST:PORT"):
        cluster.require_address(address)


def test_an_unreachable_scheduler_is_one_line(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    write_instance(tmp_path / "a.vrp")
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        with pytest.raises(InputError, match=f"^no Dask scheduler answers at {address}[^\n]*$"):
            run_sweep([tmp_path], tmp_path / "out", scheduler=address)
