"""The largest problems accepted. Readers check them before they allocate anything."""

from fair_assign_plugin.errors import InputError

MAX_REQUESTS = 200_000
MAX_DRIVERS = 10_000
MAX_LOCATIONS = MAX_REQUESTS + 2 * MAX_DRIVERS
MAX_MATRIX_LOCATIONS = 10_000
MAX_LOAD_DIMENSIONS = 32
MAX_WINDOWS = 100  # of one stop or break
MAX_BREAKS = 20  # of one driver
MAX_PRIORITY = 1_000_000
MAX_COST = 1e100  # of a vehicle or a unit of distance; the search's prices must not overflow
MAX_TABLE_CELLS = 100_000_000  # a table by driver and request


def require_within(count: int, limit: int, what: str) -> None:
    """Refuse a size past its limit."""
    if count > limit:
        raise InputError(f"{count:,} {what} is past the limit of {limit:,}")
