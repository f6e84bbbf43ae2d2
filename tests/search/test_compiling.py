"""Where the compiled search is kept, and when its compilation is announced."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.search import compiling
from fair_assign_plugin.search.kernel import jit, machine_code


def _double(number):
    return 2 * number


def is_compiled_afresh():
    """Call a small function as a new process would."""
    function = jit.entry(_double)
    assert function(21) == 42
    return not function.stats.cache_hits


@pytest.fixture
def chosen(monkeypatch, tmp_path):
    """NUMBA_CACHE_DIR. The user's own cache lies beside it, as "home"."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "chosen"))
    monkeypatch.setattr(machine_code, "_user_cache", lambda: str(tmp_path / "home"))
    return tmp_path / "chosen"


@pytest.fixture
def protect(monkeypatch):
    """Makes a folder read-only, which permissions cannot do for root."""
    make = Path.mkdir

    def protect(protected):
        def refuse(folder, *arguments, **options):
            if folder.is_relative_to(protected):
                raise PermissionError(folder)
            make(folder, *arguments, **options)

        monkeypatch.setattr(Path, "mkdir", refuse)

    return protect


def test_a_second_process_finds_the_cache_even_with_the_jit_disabled():
    fa.solve(fa.read("sample"), iterations=0)
    program = (
        "import fair_assign_plugin as fa;"
        "fa.assign(fa.read('sample'), iterations=50, progress=lambda news: print(news.stage))"
    )
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    stages = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert set(stages.split()) == {"assign"}


def test_a_disabled_jit_still_compiles_the_kernel_and_stays_disabled(chosen, monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    assert is_compiled_afresh()
    assert numba.config.DISABLE_JIT == 1


def test_compilation_is_announced_once(monkeypatch):
    compiling.prepare(None, None)
    first, second = numba.njit(lambda: 1), numba.njit(lambda: 2)
    monkeypatch.setattr(compiling, "linger", lambda flag: first() + second())
    news = []
    compiling.prepare(None, news.append)
    assert [report.stage for report in news] == ["compile"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:500] + bytes([content[500] ^ 1]) + content[501:],
    ],
    ids=["empty", "cut off", "one bit"],
)
def test_a_damaged_file_is_passed_over_and_rewritten(chosen, damage):
    assert is_compiled_afresh()
    (stored,) = chosen.rglob("*.bin")
    stored.write_bytes(damage(stored.read_bytes()))
    assert is_compiled_afresh()
    assert not is_compiled_afresh()


def test_a_folder_that_is_moved_and_read_only_is_still_read(chosen, protect, monkeypatch):
    assert is_compiled_afresh()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(chosen.rename(chosen.with_name("image"))))
    protect(chosen.parent)
    assert not is_compiled_afresh()


def test_a_read_only_install_caches_in_the_home(chosen, protect):
    protect(chosen)
    assert is_compiled_afresh()
    assert any(chosen.with_name("home").rglob("*.bin"))
    assert not is_compiled_afresh()


def test_with_no_writable_folder_it_runs_but_cannot_compile_ahead(chosen, protect):
    protect(chosen.parent)
    assert is_compiled_afresh() and is_compiled_afresh()
    with pytest.raises(fa.InputError, match="set NUMBA_CACHE_DIR"):
        compiling.compile_all()
