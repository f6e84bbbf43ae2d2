"""How the kernel is compiled, and where the machine code is kept."""

import hashlib
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import types
from numba.core.registry import CPUDispatcher

from fair_assign_plugin.model.given import distance_formulas

F = TypeVar("F", bound=Callable[..., Any])

# The kernel never allocates, so it needs no reference counts, which would dominate its time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _CompiledOnce(CPUDispatcher):
    """Takes every integer as 64 bits. Numba would compile a copy per width and per constant."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        plain = map(types.unliteral, args)
        wide = tuple(types.int64 if isinstance(kind, types.Integer) else kind for kind in plain)
        return super().get_call_template(wide, kws)


def inlined(function: F) -> F:
    """A small step, copied into its callers."""
    return _step(function, forceinline=True)


def called(function: F) -> F:
    """A step that is too large, or too rare, to copy."""
    return _step(function)


def entry(function: F) -> F:
    """A function that Python calls. It frees the GIL, and is cached if there is a place to."""
    folder, usual = _cache_folder(), vars(numba.config)["CACHE_DIR"]
    vars(numba.config)["CACHE_DIR"] = str(folder)
    try:
        return cast(F, numba.njit(nogil=True, cache=bool(folder), **_OPTIONS)(function))
    finally:
        vars(numba.config)["CACHE_DIR"] = usual


def _step(function: F, **options: bool) -> F:
    options = {"nopython": True, "no_cpython_wrapper": True, **_OPTIONS, **options}
    return cast(F, _CompiledOnce(function, targetoptions=options))


def _cache_folder() -> Path | None:
    """Named after all the sources, since Numba notices changes to the entry's own file only."""
    here = Path(__file__).parent
    sources = [*sorted(here.glob("*.py")), Path(distance_formulas.__file__)]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    chosen = vars(numba.config)["CACHE_DIR"]
    for parent in filter(None, (chosen, here / "__pycache__", _user_cache())):
        folder = Path(parent, f"kernel-{digest[:16]}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _user_cache() -> str:
    return platformdirs.user_cache_dir("fair-assign", appauthor=False)
