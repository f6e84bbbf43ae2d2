"""The map of a page, as the parts of an SVG that its script can zoom."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.numbers import Floats, Ints
from fair_assign_plugin.reports.map_content import MapContent

GRID = 100_000  # steps along the longer side: a metre each, across 100 km
MARGIN, EDGE = 0.07, 0.12  # of the longer side
UNSCRIPTED_PIXELS = 520  # the longer side that marks are sized for, until a script measures it
MAX_STREET_POINTS = 80_000  # about a megabyte; finer streets are thinned evenly
MAX_SYMBOLS = 1_000  # of one kind; more become plain dots, which stay quick to zoom


class Route(NamedTuple):
    """One driver's shapes. `kinds` has a letter for each stop, if any is not a delivery."""

    driver: int
    lines: list[tuple[str, bool]]
    stops: str
    pickups: str
    kinds: str
    shipments: str


class Symbol(NamedTuple):
    """A mark of one `kind`, in its driver's colour if it has one."""

    kind: str
    x: int
    y: int
    driver: int | None = None


class PageMap:
    """A map's content in whole steps of a grid, with y downwards."""

    def __init__(self, content: MapContent) -> None:
        self.content = content
        drawn = [line.points for lines in content.lines for line in lines]
        bases = content.points[list(content.bases)]
        points = np.concatenate([content.places, bases, *drawn])
        low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 2))
        self._corner = np.array([low[0], high[1]])
        self._step = float((high - low).max()) / GRID or 1 / GRID
        width, height = np.rint((high - low) / self._step).astype(int).tolist()
        self._width = width
        margin = round(MARGIN * GRID)
        self.view_box = f"{-margin} {-margin} {width + 2 * margin} {height + 2 * margin}"
        self.unit = GRID // UNSCRIPTED_PIXELS
        self._spacing = 0.0
        if content.on_streets and len(points) > MAX_STREET_POINTS:
            self._spacing = sum(_travelled(line)[-1] for line in drawn) / MAX_STREET_POINTS
        self.km = self._step if content.layout.centre else 0

    def routes(self) -> Iterator[Route]:
        content = self.content
        for driver, stops in enumerate(content.stops):
            if not stops:
                continue
            places, kinds = content.places[stops], content.kinds(driver)
            yield Route(
                driver=driver,
                lines=[(self._line(line.points), line.approach) for line in content.lines[driver]],
                stops=self._dots(places),
                pickups=self._dots(places[np.equal(kinds, "pickup")]),
                kinds="".join(kind[0] for kind in kinds) if set(kinds) != {"delivery"} else "",
                shipments=" ".join(f"{a},{b}" for a, b in content.shipments(driver)),
            )

    def bases(self) -> list[Symbol]:
        bases = list(self.content.bases.values())
        places = self._on_grid(self.content.points[[base.location for base in bases]]).tolist()
        symbols = (Symbol(b.kind, x, y, b.driver) for b, (x, y) in zip(bases, places, strict=True))
        return list(dict.fromkeys(symbols))

    def flags(self) -> Iterator[Symbol]:
        for reason, places in self.content.flagged.items():
            if len(places) <= MAX_SYMBOLS:
                yield from (Symbol(reason, x, y) for x, y in self._on_grid(places).tolist())

    def crowds(self) -> dict[str, str]:
        """By reason, the dots of flags that are too many for symbols."""
        flagged = self.content.flagged.items()
        return {why: self._dots(places) for why, places in flagged if len(places) > MAX_SYMBOLS}

    def tags(self) -> Iterator[tuple[int, str, str, str]]:
        """The driver, the point on the grid, the offset in pixels, and the text's anchor."""
        for driver, at, (east, north) in self.content.tags():
            x, y = self._on_grid(at).tolist()
            anchor = "start" if east > 0.5 else "end" if east < -0.5 else "middle"
            if not EDGE * GRID < x < self._width - EDGE * GRID:  # it would run off a narrow map
                east, north, anchor = 0, 1, "start" if x < self._width / 2 else "end"
            yield driver, f"{x} {y}", f"{15 * east:.0f} {-19 * north:.0f}", anchor

    def key(self) -> list[str]:
        """The kinds of mark that occur."""
        content = self.content
        stops = {kind for driver in range(len(content.stops)) for kind in content.kinds(driver)}
        kinds = sorted(map(str.capitalize, stops)) if stops != {"delivery"} else []
        return [*sorted({base.kind for base in content.bases.values()}), *kinds, *content.flagged]

    def _on_grid(self, points: Floats) -> Ints:
        steps: Ints = np.rint((points - self._corner) * (1, -1) / self._step).astype(np.int64)
        return steps

    def _line(self, points: Floats) -> str:
        if self._spacing:
            kept = np.unique(_travelled(points) // self._spacing, return_index=True)[1]
            points = points[np.union1d(kept, [len(points) - 1])]
        return " ".join(f"{x},{y}" for x, y in self._on_grid(points).tolist())

    def _dots(self, points: Floats) -> str:
        """Strokes of almost no length: with round ends, they are dots."""
        return "".join(f"M{x} {y}h.1" for x, y in self._on_grid(points).tolist())


def _travelled(points: Floats) -> Floats:
    """How far along a line each of its points lies."""
    return np.concatenate([[0], np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()])
