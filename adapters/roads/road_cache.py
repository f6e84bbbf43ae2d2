"""Tables and street shapes on disk, so that the same points need no engine again."""

import hashlib
import io
import json
import os
import zipfile
import zlib
from pathlib import Path

import numpy as np
import platformdirs

from fair_assign_plugin.adapters.roads import polylines
from fair_assign_plugin.adapters.roads.road_engine import RoadTable
from fair_assign_plugin.adapters.whole_files import write_whole
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import Floats

VARIABLE = "FAIR_ASSIGN_CACHE"
_LAYOUT = "2"  # part of every key: raise it when what is stored changes


def folder() -> Path:
    """Where tiles, tables and shapes are kept."""
    chosen = os.environ.get(VARIABLE)
    root = Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("fair-assign")
    return root.absolute() / "roads"


def key(*parts: str) -> str:
    """A file name that stands for these texts."""
    return hashlib.sha256(json.dumps([_LAYOUT, *parts]).encode()).hexdigest()[:32]


def load_table(path: Path, size: int) -> tuple[RoadTable, str] | None:
    """A stored table and the name of the engine that made it; None if absent or damaged."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            table = RoadTable(*(stored[name].astype(np.float64) for name in RoadTable._fields))
            engine = str(stored["engine"])
    except (OSError, EOFError, KeyError, ValueError, zipfile.BadZipFile, zlib.error):
        return None
    return (table, engine) if table.seconds.shape == (size, size) else None


def store_table(path: Path, table: RoadTable, engine: str) -> bool:
    """Whether it could be stored."""
    content = io.BytesIO()
    seconds, metres, snapped = table
    np.savez_compressed(content, engine=engine, seconds=seconds, metres=metres, snapped=snapped)
    return _store(path, content.getvalue())


def load_legs(path: Path) -> dict[str, Floats]:
    """The stored streets, by leg; none if the file is absent or damaged."""
    try:
        stored = json.loads(path.read_bytes())
        return {leg: polylines.decode(text, 6) for leg, text in stored.items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


def store_legs(path: Path, legs: dict[str, Floats]) -> bool:
    """Whether they could be stored."""
    texts = {leg: polylines.encode(points, 6) for leg, points in legs.items()}
    return _store(path, json.dumps(texts).encode())


def _store(path: Path, content: bytes) -> bool:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, content)
    except (OSError, InputError):
        return False
    return True
