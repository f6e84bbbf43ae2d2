"""Distance formulas. They take numbers or arrays, and the search compiles these same functions."""

from typing import Any, NamedTuple

import numpy as np

EUCLIDEAN, MANHATTAN, MAXIMUM, ATT, GEO, GREAT_CIRCLE = range(6)
METRICS = {
    "euclidean": EUCLIDEAN,
    "manhattan": MANHATTAN,
    "maximum": MAXIMUM,
    "att": ATT,
    "geo": GEO,
    "great_circle": GREAT_CIRCLE,
}
TSPLIB_EARTH_KM = 6378.388
MEAN_EARTH_KM = 6371.0088

NEAREST, DOWN, UP = range(3)


class Rounding(NamedTuple):
    """Each leg is rounded to 1 / `steps` of a unit, in `direction`. No steps: no rounding."""

    name: str
    steps: int
    direction: int = NEAREST


ROUNDINGS = {
    "nearest": Rounding("nearest", 1),
    "none": Rounding("none", 0),
    "dimacs": Rounding("dimacs", 10, DOWN),
    "thousandths": Rounding("thousandths", 1000),
}


def length(metric: int, dx: Any, dy: Any, dz: Any) -> Any:
    """The unrounded length of a step. On a globe, the step is a chord of the unit sphere."""
    if metric == MANHATTAN:
        return np.abs(dx) + np.abs(dy) + np.abs(dz)
    if metric == MAXIMUM:
        return np.maximum(np.maximum(np.abs(dx), np.abs(dy)), np.abs(dz))
    squared = dx * dx + dy * dy + dz * dz
    if metric == EUCLIDEAN:
        return np.sqrt(squared)
    if metric == ATT:
        return np.sqrt(squared / 10.0)
    angle = 2.0 * np.arcsin(np.minimum(np.sqrt(squared) / 2.0, 1.0))
    return TSPLIB_EARTH_KM * angle + 1.0 if metric == GEO else MEAN_EARTH_KM * angle


def whole(amount: Any, direction: int) -> Any:
    """Round as the benchmark sets do: halves go up."""
    if direction == NEAREST:
        return np.floor(amount + 0.5)
    return np.floor(amount) if direction == DOWN else np.ceil(amount)
