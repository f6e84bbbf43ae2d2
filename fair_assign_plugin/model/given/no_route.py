"""The usual ways in which a matrix says that no route leads from one place to another."""

import numpy as np

from fair_assign_plugin.model.numbers import Floats, counted

# Texts that stand for no route in a cell, in lower case. Readers turn them into NaN.
NO_ROUTE_WORDS = frozenset(
    {"", "-", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "+inf", "infinity", "∞"}
)

_INTEGER_LIMITS = (2**31 - 1, 2**31, 2**32 - 1)
_ROUND_NUMBERS = (
    2**15 - 1,
    2**16 - 1,
    *(10**digits - 1 for digits in range(4, 16)),
    *(10**digits for digits in range(6, 16)),
)
_BEYOND_EXACT = 2**53
_DWARFS = 100  # how many times the longest other leg a round number must be


def mark_no_routes(matrix: Floats, what: str) -> tuple[Floats, str | None]:
    """A square matrix with infinity for each marker, and the warning to show if there was one.

    NaN, infinity and the limits of 32-bit integers always mark an impossible leg. Numbers such as
    99999999, 1e9 or 1e30 do where they dwarf every other leg, and are real lengths otherwise.
    The diagonal is ignored. `what` names the matrix in the warning.
    """
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        return matrix, None
    large = ~(matrix < min(_ROUND_NUMBERS))
    np.fill_diagonal(large, False)
    values = matrix[large]
    certain = ~np.isfinite(values) | np.isin(values, _INTEGER_LIMITS)
    suspect = ~certain & (np.isin(values, _ROUND_NUMBERS) | (values >= _BEYOND_EXACT))
    if not (certain.any() or suspect.any()):
        return matrix, None

    real = ~large
    np.fill_diagonal(real, False)
    longest = max(matrix.max(where=real, initial=0), values[~certain & ~suspect].max(initial=0))
    for value in np.unique(values[suspect]):
        if not longest or value < _DWARFS * longest:
            longest = value
    marked = certain | (values > longest)
    if not marked.any():
        return matrix, None

    large[large] = marked
    spellings = ", ".join(map(_spelling, np.unique(values[marked])))
    legs = counted(int(marked.sum()), "leg")
    warning = f"{what} marks {legs} as having no route ({spellings}); no valid plan drives one"
    return np.where(large, np.inf, matrix), warning


def _spelling(marker: float) -> str:
    if np.isnan(marker):
        return "no number"
    return f"{marker:.0f}" if marker < _BEYOND_EXACT else f"{marker:g}"
