"""Where compiled code is kept. A file that is damaged, or made for another CPU, is passed over."""

import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import compiler, serialize
from numba.core.caching import NullCache

from fair_assign_plugin.model.given import distance_formulas

_CHECKSUM_BYTES = 32


def portable_cpu(triple: str) -> str:
    """The CPU that all others of an architecture can stand in for. NumPy asks as much."""
    return "x86-64-v2" if triple.startswith("x86_64") else "generic"


class MachineCode(NullCache):
    """One function's cache, in the place of Numba's own, which fails on a file that is cut off."""

    def __init__(self, name: str) -> None:
        self.name = name

    def load_overload(self, arguments: Any, context: Any) -> Any:
        context.refresh()
        triple, cpu, features = context.codegen().magic_tuple()
        for target in ((triple, cpu, features), (triple, portable_cpu(triple), "")):
            for folder in folders():
                if (stored := _read(folder / self._file_name(arguments, target))) is not None:
                    return compiler.CompileResult._rebuild(context, *pickle.loads(stored))
        return None

    def save_overload(self, arguments: Any, compiled: Any) -> None:
        if folder := writable_folder():
            path = folder / self._file_name(arguments, compiled.codegen.magic_tuple())
            stored = serialize.dumps(compiled._reduce())
            draft = path.with_suffix(f".{os.getpid()}")
            with suppress(OSError):
                draft.write_bytes(hashlib.sha256(stored).digest() + stored)
                draft.replace(path)

    def _file_name(self, arguments: Any, target: tuple[str, ...]) -> str:
        key = hashlib.sha256(repr((tuple(map(str, arguments)), target)).encode()).hexdigest()
        return f"{self.name}-{key[:16]}.bin"


def folders() -> list[Path]:
    """The places for the cache, best first. One that cannot be written is still read."""
    if chosen := vars(numba.config)["CACHE_DIR"]:
        parents = [chosen]
    else:
        parents = [Path(__file__).parent / "__pycache__"]
    return [Path(parent, _version()) for parent in (*parents, _user_cache())]


def writable_folder() -> Path | None:
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


@contextmanager
def sole_compiler(name: str) -> Iterator[None]:
    """Wait while another process compiles the same code, which it then leaves in the cache."""
    from filelock import FileLock

    with ExitStack() as stack:
        if folder := writable_folder():
            # Where files cannot be locked, each process compiles for itself.
            with suppress(OSError, NotImplementedError):
                stack.enter_context(FileLock(folder / f"{name}.lock"))
        yield


def _read(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, stored = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return stored if hashlib.sha256(stored).digest() == checksum else None


@cache
def _version() -> str:
    """A name for everything that the code is compiled from."""
    sources = [*sorted(Path(__file__).parent.glob("*.py")), Path(distance_formulas.__file__)]
    settings = (numba.__version__, sys.version_info[:2], vars(numba.config)["BOUNDSCHECK"])
    content = b"".join(source.read_bytes() for source in sources) + repr(settings).encode()
    return f"kernel-{hashlib.sha256(content).hexdigest()[:16]}"


def _user_cache() -> str:
    return platformdirs.user_cache_dir("fair-assign", appauthor=False)
