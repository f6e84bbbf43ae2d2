"""Where the compiled search is kept, and when its compilation is announced."""

import subprocess
import sys
from pathlib import Path

import numba
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.search import compiling
from fair_assign_plugin.search.kernel import jit


def test_a_second_process_finds_the_cache():
    fa.solve(fa.read("sample"), iterations=0)
    program = (
        "import fair_assign_plugin as fa;"
        "fa.solve(fa.read('sample'), iterations=50, progress=lambda news: print(news.stage))"
    )
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert set(ran.stdout.split()) == {"assign", "route"}


def test_compilation_is_announced_once(monkeypatch):
    first, second = numba.njit(lambda: 1), numba.njit(lambda: 2)
    monkeypatch.setattr(compiling, "linger", lambda flag: first() + second())
    news = []
    compiling.prepare(None, news.append)
    assert [report.stage for report in news] == ["compile"]


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_a_read_only_install_caches_in_the_home_or_nowhere(monkeypatch, tmp_path, home_is_writable):
    make = Path.mkdir

    def refuse(folder, **options):
        if not (home_is_writable and folder.is_relative_to(tmp_path)):
            raise PermissionError(folder)
        make(folder, **options)

    monkeypatch.setattr(Path, "mkdir", refuse)
    monkeypatch.setattr(jit, "_user_cache", lambda: str(tmp_path))
    assert jit.entry(_double)(21) == 42
    assert any(tmp_path.rglob("*.nbi")) == home_is_writable


def _double(number):
    return 2 * number
