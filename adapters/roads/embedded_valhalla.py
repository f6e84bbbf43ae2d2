"""Valhalla in this process, on tiles that are built once from an OpenStreetMap extract."""

import copy
import json
import os
import re
import subprocess
import tempfile
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from fair_assign_plugin.adapters.roads import road_cache
from fair_assign_plugin.adapters.roads.valhalla_engine import ValhallaEngine, refusal
from fair_assign_plugin.errors import InputError

# What the builder logs as each phase starts, and about how much of the work is then done.
_PHASES = (
    ("Parsing ways", 0.1),
    ("Parsing relations", 0.25),
    ("Parsing nodes", 0.3),
    (" tiles with ", 0.45),
    ("Enhancing", 0.6),
    ("HierarchyBuilder", 0.7),
    ("shortcuts", 0.8),
    ("Validating", 0.9),
)
_BLOCK = (40, 10_000)  # few sources at a time, so that progress shows and Ctrl-C is heard
_FARTHEST_METRES = 2e7


def open_map(
    extract: Path, content_key: str, costing: str, report: Callable[[float], None]
) -> ValhallaEngine:
    """The engine for an extract. `report` hears how far the tiles are, if they must be built."""
    valhalla = _import_valhalla()
    tiles = road_cache.folder() / "tiles" / road_cache.key(content_key, valhalla.__version__)
    try:
        if not tiles.is_dir():
            _build_tiles(valhalla, extract, tiles, report)
        with tempfile.TemporaryDirectory() as scratch:
            actor = valhalla.Actor(_write_config(valhalla, tiles, Path(scratch), log=""))
    except OSError as error:
        raise InputError(
            f"{tiles.parent}: cannot keep the tiles of {extract.name} there: {error.strerror}; "
            f"set {road_cache.VARIABLE} to a folder that you can write to"
        ) from error
    name = f"Valhalla on {extract.name}"

    def ask(action: str, request: dict[str, Any]) -> Any:
        try:
            return getattr(actor, "matrix" if action == "sources_to_targets" else action)(request)
        except RuntimeError as error:
            raise refusal(name, str(error)) from error

    return ValhallaEngine(ask, costing, name, _BLOCK)


def _import_valhalla() -> Any:
    try:
        valhalla = import_module("valhalla")
    except ImportError:
        valhalla = None
    if not hasattr(valhalla, "PYVALHALLA_DIR"):  # older releases cannot build tiles
        raise InputError(
            'a map file needs the embedded road engine: pip install ".[roads]" in the clone of '
            "fair-assign; or give --roads the URL of an OSRM or Valhalla server"
        )
    return valhalla


def _build_tiles(
    valhalla: Any, extract: Path, tiles: Path, report: Callable[[float], None]
) -> None:
    """Build beside `tiles` and then rename, so that the folder is whole or absent."""
    report(0)
    tiles.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=tiles.parent, prefix=".building-") as scratch:
        draft = Path(scratch, "tiles")
        draft.mkdir()
        config = _write_config(valhalla, draft, Path(scratch), log="std_out")
        # Borders tell which side of the road is driven on. Many extracts have none, and do without.
        _run(valhalla, "valhalla_build_admins", config, extract, report)
        failure = _run(valhalla, "valhalla_build_tiles", config, extract, report)
        if failure or not any(draft.rglob("*.gph")):
            raise InputError(
                f"{extract}: no road map could be built from it "
                f"({failure or 'it has no roads'}); is the file complete?"
            )
        try:
            draft.rename(tiles)
        except OSError:
            if not tiles.is_dir():  # else another process was quicker
                raise
    report(1)


def _run(
    valhalla: Any, program: str, config: Path, extract: Path, report: Callable[[float], None]
) -> str | None:
    """Run one of the package's programs. Returns its last words if it fails."""
    package = Path(valhalla.PYVALHALLA_DIR)
    # On Windows the programs find their libraries through PATH.
    libraries = [str(folder) for folder in package.parent.glob("pyvalhalla*.libs")]
    last, done = "", 0.0
    with subprocess.Popen(
        [package / "bin" / program, "-c", config, extract.resolve()],
        cwd=config.parent,
        env={**os.environ, "PATH": os.pathsep.join([*libraries, os.environ.get("PATH", "")])},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        try:
            for line in process.stdout or ():
                last = re.sub(r"^.*(\x1b\[0m|what\(\):)", "", line).strip() or last
                reached = max((share for sign, share in _PHASES if sign in line), default=0)
                if reached > done and program == "valhalla_build_tiles":
                    report(done := reached)
        except BaseException:
            process.kill()
            raise
    return (last[:200] or f"exit status {process.returncode}") if process.returncode else None


def _write_config(valhalla: Any, tiles: Path, scratch: Path, log: str) -> Path:
    config = copy.deepcopy(valhalla.get_config(tile_extract="", tile_dir=tiles))
    for section in (config, *config.values()):
        if "logging" in section:
            section["logging"]["type"] = log
    # The defaults name files under /data, which may belong to some other map.
    for optional in ("admin", "timezone", "landmarks", "traffic_extract", "transit_dir"):
        config["mjolnir"][optional] = str(scratch / optional)
    config["additional_data"]["elevation"] = str(scratch / "elevation")
    # One search from each source: far quicker on large tables than the default, which searches
    # from both ends, and it agrees with the routes that are drawn.
    config["thor"]["source_to_target_algorithm"] = "timedistancematrix"
    config["loki"]["use_connectivity"] = False  # empty cells, not a refusal of the whole table
    for limits in config["service_limits"].values():
        if isinstance(limits, dict) and "max_matrix_location_pairs" in limits:
            # That search also gives up at a cost derived from the greatest distance.
            limits["max_matrix_distance"] = limits["max_distance"] = _FARTHEST_METRES
            limits["max_matrix_location_pairs"] = _BLOCK[0] * _BLOCK[1]
    path = scratch / "valhalla.json"
    path.write_text(json.dumps(config), encoding="utf-8")
    return path
