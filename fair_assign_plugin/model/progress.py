"""News from a run in progress."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias


@dataclass(frozen=True, kw_only=True)
class Progress:
    """`fraction` of the stage is done; `cost` is that of the best fair plan so far, if known.

    The stage "compile" comes once per installation, and is reported before it starts. "tiles" and
    "roads" come from reading a road map: building its tiles, and finding the travel times.
    """

    stage: Literal["tiles", "roads", "compile", "assign", "route"]
    fraction: float = 0
    cost: float | None = None


Listener: TypeAlias = Callable[[Progress], None]
