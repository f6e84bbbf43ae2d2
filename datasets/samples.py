"""The small files that come with the package, so that every command works offline."""

from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent / "samples"

# The generator's arguments for each bundled instance.
RECIPES: dict[str, dict[str, Any]] = {
    "sample": {"requests": 60, "drivers": 6, "seed": 5},
    "sample-depots": {"requests": 50, "drivers": 6, "depots": 2, "seed": 2},
    "sample-uniform": {"requests": 40, "drivers": 5, "mixed": False, "seed": 3},
    "sample-windows": {"requests": 36, "drivers": 4, "time_windows": True, "seed": 4},
}
_FILES = {name: f"{name}.vrp" for name in RECIPES}
_FILES |= {"sample-requests": "requests.csv", "sample-drivers": "drivers.csv"}
_FILES |= {"sample-week": "week.xlsx"}


def sample_path(name: str) -> Path | None:
    """Where the sample of this name lies, or None if there is no such sample."""
    return FOLDER / _FILES[name] if name in _FILES else None


def sample_files() -> list[Path]:
    """Every bundled file, the spreadsheets included."""
    return [FOLDER / file for file in _FILES.values()]
