"""The instance files of a sweep: finding them, loading them and telling them apart by name."""

import hashlib
import itertools
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from fair_assign_plugin.adapters.text import read_text
from fair_assign_plugin.datasets.samples import sample_path
from fair_assign_plugin.datasets.sets import SET_NAMES, set_paths
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.sweep_rows import Row

_ENDINGS = (".vrp", ".vrptw", ".vrpb", ".tsp", ".atsp")
# Notes end in .txt too, and plans in .json, so these are told by what they hold.
_SIGNS = {
    ".txt": re.compile(
        r"^[ \t]*(CUST\s*NO|DIMENSION\s*:|TYPE\s*:\s*PDPTW)"
        r"|\A\s*(\d+[ \t]+){2}[\d.]+\s+0([ \t]+[-\d.]+){8}\s",  # Li and Lim's first two lines
        re.IGNORECASE | re.MULTILINE,
    ),
    ".json": re.compile(r'\A(?=.*"vehicles"\s*:\s*\[)(?=.*"(jobs|shipments)"\s*:\s*\[)', re.DOTALL),
}


@dataclass(frozen=True, kw_only=True)
class Source:
    """An instance file with its text, so that a worker needs no access to the disk.

    Attributes
    ----------
    name
        What rows and plan files call it: unique in its sweep, and safe as a file name.
    files
        By file name, the text of the instance and of any solution beside it.
    error
        Why the file could not be loaded.
    """

    name: str
    path: Path
    files: dict[str, str]
    checksum: str = ""
    error: str = ""

    @property
    def place(self) -> str:
        """The path as results.csv holds it, with whatever is not printable spelled out."""
        return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(self.path))


def find(places: Iterable[str | os.PathLike[str]]) -> list[Path]:
    """The instance files that these files, folders and set names stand for, each once."""
    paths = (path for place in places for path in _paths(os.fspath(place)))
    return list(dict.fromkeys(path.parent.resolve() / path.name for path in paths))


def load(paths: Iterable[Path], stored: Sequence[Row]) -> list[Source]:
    """Load and name the files. One that has stored rows keeps their name, even if it moved."""
    by_path = {row.source: row.instance for row in stored}
    by_content = {(Path(row.source).name, row.checksum): row.instance for row in stored}
    taken = {row.instance.casefold() for row in stored}
    sources: dict[str, Source] = {}
    for source in map(_loaded, paths):
        content = (Path(source.place).name, source.checksum)
        name = by_path.get(source.place) or (source.checksum and by_content.get(content))
        if not name or (name in sources and sources[name].checksum != source.checksum):
            name = next(name for name in _names(source.path) if name.casefold() not in taken)
        taken.add(name.casefold())
        by_content[content] = name
        sources.setdefault(name, replace(source, name=name))
    return list(sources.values())


def file_name(text: str) -> str:
    """The text as one harmless part of a path."""
    return re.sub(r"[^\w.+-]", "_", text)[:60].strip(".+-") or "instance"


def _paths(place: str) -> list[Path]:
    path = Path(place)
    if place and path.is_dir():
        if found := sorted(file for file in path.rglob("*") if _is_instance(file, path)):
            return found
        if place not in SET_NAMES:
            endings = ", ".join([*_ENDINGS, *_SIGNS])
            raise InputError(f"{place}: this folder has no instance files ({endings})")
    if path.is_file():
        return [path]
    if sample := sample_path(place):
        return [sample]
    for name in SET_NAMES:
        if name.casefold() == place.casefold():
            return set_paths(name)
    raise InputError(f"{place}: no such file, folder or set; the sets are {', '.join(SET_NAMES)}")


def _is_instance(file: Path, folder: Path) -> bool:
    if not file.is_file() or any(part.startswith(".") for part in file.relative_to(folder).parts):
        return False
    if sign := _SIGNS.get(file.suffix.lower()):
        with suppress(InputError):
            return bool(sign.search(read_text(file)))
    return file.suffix.lower() in _ENDINGS


def _loaded(path: Path) -> Source:
    try:
        files = {path.name: read_text(path)}
    except InputError as error:
        return Source(name="", path=path, files={}, error=str(error))
    with suppress(InputError):
        solution = path.with_suffix(".sol")
        files[solution.name] = read_text(solution)
    checksum = hashlib.sha256(files[path.name].encode()).hexdigest()
    return Source(name="", path=path, files=files, checksum=checksum)


def _names(path: Path) -> Iterator[str]:
    stem = file_name(path.stem)[:50]
    yield file_name(stem)
    yield file_name(f"{stem}.{path.parent.name}")
    for number in itertools.count(2):
        yield f"{stem}.{number}"
