"""News from a run in progress."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias


@dataclass(frozen=True, kw_only=True)
class Progress:
    """`fraction` of the stage is done; `cost` is that of the best fair plan so far, if known.

    The stage "compile" comes once per installation, and is reported before it starts.
    """

    stage: Literal["compile", "assign", "route"]
    fraction: float = 0
    cost: float | None = None


Listener: TypeAlias = Callable[[Progress], None]
