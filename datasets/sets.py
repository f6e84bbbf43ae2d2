"""Benchmark sets by name: the bundled samples, and the public sets of PyVRP/Instances."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fair_assign_plugin.adapters.whole_files import write_whole
from fair_assign_plugin.datasets import download, samples
from fair_assign_plugin.errors import InputError

BUNDLED = "samples"


class DataSet(NamedTuple):
    """`folder` is the set's place in the public repository; the bundled set has none."""

    name: str
    folder: str | None
    description: str
    credit: str


SETS = (
    DataSet(BUNDLED, None, "Small generated instances with values", "fair-assign"),
    DataSet("X", "CVRP", "Capacities, 100 to 1,000 requests", "Uchoa et al. 2017"),
    DataSet("XXL", "CVRP/XXL", "Capacities, 3,000 to 30,000 requests", "Arnold et al. 2019"),
    DataSet(
        "SDVRPTW",
        "SDVRPTW",
        "Compatibility and time windows",
        "Cordeau and Laporte 2001; Vidal et al. 2013",
    ),
    DataSet("HFVRP", "HFVRP", "Mixed fleets with their own costs", "Pessoa et al. 2018"),
    DataSet("MDVRPTW", "MDVRPTW", "Several depots and time windows", "Vidal et al. 2013"),
    DataSet("VRPTW", "VRPTW", "Time windows, 1,000 requests", "Gehring and Homberger"),
    DataSet(
        "PCVRPTW", "PCVRPTW", "Prizes and time windows", "Gehring and Homberger; prizes by PyVRP"
    ),
)
SET_NAMES = tuple(data_set.name for data_set in SETS)


def find_set(name: str) -> DataSet:
    """The set of this name, in any case."""
    for data_set in SETS:
        if data_set.name.lower() == name.lower():
            return data_set
    raise InputError(f"unknown data set {name!r}; choose from {', '.join(SET_NAMES)}")


def set_paths(name: str) -> list[Path]:
    """The instances of a set, fetched if need be. A public instance has its .sol beside it."""
    return [path for path in fetch_set(name) if path.suffix == ".vrp"]


def fetch_set(name: str, *, progress: Callable[[int, int], None] | None = None) -> list[Path]:
    """Every file of a set. `progress` is told how many public files are done, and of how many."""
    folder = find_set(name).folder
    if folder is None:
        return samples.sample_files()
    return download.fetch(_checksums(folder), progress=progress)


def expected_files(name: str) -> list[Path]:
    """Where the files of a set lie once it is fetched."""
    folder = find_set(name).folder
    if folder is None:
        return samples.sample_files()
    return [download.cache_folder() / file for file in _checksums(folder)]


def holdings(name: str) -> tuple[int, int]:
    """How many instances a set has, and how many of them are on disk."""
    instances = [path for path in expected_files(name) if path.suffix == ".vrp"]
    return len(instances), sum(path.is_file() for path in instances)


def copy_files(files: list[Path], folder: Path) -> None:
    """Copy files into a folder, unless that would replace one with other content."""
    try:
        for file in files:
            target = folder / file.name
            if target.exists() and target.read_bytes() != file.read_bytes():
                raise InputError(f"{target}: it exists and differs; move it, or use another folder")
        folder.mkdir(parents=True, exist_ok=True)
        for file in files:
            write_whole(folder / file.name, file.read_bytes())
    except OSError as error:
        raise InputError(f"{error.filename}: cannot copy the set: {error.strerror}") from error


@cache
def registry() -> dict[str, str]:
    """The SHA-256 of every public file, by its path in the repository."""
    lines = Path(__file__).with_name("registry.txt").read_text(encoding="ascii").splitlines()
    return dict(line.split() for line in lines)


def _checksums(folder: str) -> dict[str, str]:
    files = (file for file in registry() if file.rpartition("/")[0] == folder)
    return {file: registry()[file] for file in sorted(files, key=_natural_order)}


def _natural_order(file: str) -> str:
    """X-n101 comes before X-n1001."""
    return re.sub(r"\d+", lambda number: number[0].zfill(9), file)
