"""A certificate laid out for drawing: what each driver has, and what each must reach."""

from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from fair_assign_plugin.model.numbers import Floats
from fair_assign_plugin.model.results.plan import Plan


class Band(NamedTuple):
    """From the highest level that some drivers must reach to the least that one of them has."""

    low: Fraction
    high: Fraction


class Claims:
    """The amounts that the plan's notion compares, exact and by driver.

    With shares they are scaled to the largest share, as the gap is, and so keep the profit's unit.

    Attributes
    ----------
    own
        What the driver has: `Pair.own`.
    rests
        The same without their largest request.
    levels
        What the driver must reach: the greatest `Pair.reduced` against another driver. The plan
        is fair exactly if everybody does.
    rivals
        The driver who sets that level, or None if nobody else's requests count.
    order
        The drivers on duty, poorest first.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.problem = problem = plan.problem
        certificate, drivers = plan.certificate, range(problem.num_drivers)
        self.weight = weight = max(problem.shares) if problem.weighted else 1
        self.rivals = certificate.rivals()
        self.levels = tuple(
            Fraction(0) if rival is None else weight * certificate.pair(driver, rival).reduced
            for driver, rival in enumerate(self.rivals)
        )
        selves = [certificate.pair(driver, driver) for driver in drivers]
        self.own = tuple(weight * pair.own for pair in selves)
        self.rests = tuple(weight * pair.reduced for pair in selves)
        on_duty = sorted(set(drivers) - set(plan.off_duty))
        self.order = sorted(on_duty, key=lambda driver: (self.own[driver], self.rests[driver]))

    @cached_property
    def margins(self) -> tuple[Fraction, ...]:
        """How far each driver is above their level; below 0 for one who is short."""
        return tuple(own - level for own, level in zip(self.own, self.levels, strict=True))

    @property
    def num_short(self) -> int:
        return sum(margin < 0 for margin in self.margins)

    def tolerated(self, driver: int) -> bool:
        """Whether the driver is short by no more than the tolerance."""
        return -self.margins[driver] <= self.plan.certificate.tolerance

    @property
    def num_idle(self) -> int:
        return sum(not self.plan.bundles[driver] for driver in self.order)

    @cached_property
    def bands(self) -> tuple[Band, ...]:
        """By driver, the band of those who see all bundles alike. An unfair plan has none."""
        if not self.plan.certificate.fair or all(rival is None for rival in self.rivals):
            return ()
        bands: dict[tuple[int, int], Band] = {}
        for driver in self.order:
            level, own = self.levels[driver], self.own[driver]
            low, high = bands.get(self._view(driver), (level, own))
            bands[self._view(driver)] = Band(max(low, level), min(high, own))
        none = Band(Fraction(0), Fraction(0))  # for a driver who is off duty
        return tuple(bands.get(self._view(driver), none) for driver in range(len(self.own)))

    @property
    def common_band(self) -> Band | None:
        """The band, if it is the same for everybody."""
        bands = {self.bands[driver] for driver in self.order} if self.bands else set()
        return bands.pop() if len(bands) == 1 else None

    def most_telling(self, count: int) -> list[int]:
        """At most `count` drivers, poorest first: those with the least margin, and their rivals."""
        chosen: set[int] = set()
        for driver in sorted(self.order, key=self.margins.__getitem__):
            for one in (driver, self.rivals[driver]):
                if one is not None and len(chosen) < count:
                    chosen.add(one)
        return [driver for driver in self.order if driver in chosen]

    def matrix(self, drivers: list[int]) -> Floats:
        """`own` − `reduced` for each pair of these drivers; NaN where there is no claim."""
        return self.plan.certificate.margins(drivers) * float(self.weight)

    def _view(self, driver: int) -> tuple[int, int]:
        """The same for drivers who see all bundles alike."""
        notion, problem = self.plan.certificate.notion, self.problem
        return (
            0 if notion in ("eq1", "ef1") else int(problem.feasible.row_of[driver]),
            int(problem.profits.kind_of[driver]) if notion in ("ef1", "fef1") else 0,
        )
