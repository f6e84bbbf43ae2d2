"""The table with a row for each driver's day."""

from collections.abc import Callable, Iterable, Sequence

from fair_assign_plugin.cli import console
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import Number, show
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.earlier_days import really_earned

_MOST_DRIVERS = 30
_EXTREMES = 8  # drivers shown at each end of a larger fleet
_HAVE_OWN_COLUMN = ("hours", "driven", "stops")


def drivers(plan: Plan) -> None:
    """A row per driver on duty; of a large fleet, only those who stand lowest and highest."""
    problem, off_duty = plan.problem, set(plan.off_duty)
    shown = [driver for driver in range(problem.num_drivers) if driver not in off_duty]
    hidden = len(shown) - 2 * _EXTREMES if len(shown) > _MOST_DRIVERS else 0
    if hidden:
        ranked = sorted(shown, key=lambda driver: problem.standing(driver, plan.profits[driver]))
        shown = ranked[:_EXTREMES] + ranked[-_EXTREMES:]
    if not shown:
        return
    columns = [*_day_columns(plan, shown), *_profit_columns(plan, shown)]
    rows = list(zip(*(cells for _, cells in columns), strict=True))
    if hidden:
        rows.insert(_EXTREMES, ("...",))
    console.say()
    console.table([title for title, _ in columns], rows)
    if hidden:
        console.say(f"{hidden:,} more drivers lie between these; --out FILE.json lists them all.")
    console.say()


def hours_title(instance: Instance) -> str:
    """Where times have no unit, they are not called hours."""
    return "Hours" if instance.hour else "Time"


def distance_title(instance: Instance) -> str:
    """On a map that has only travel times, those stand in for distances."""
    return "Driving" if instance.distance_unit in ("s", "min") else "Distance"


def durations(instance: Instance, times: Iterable[Number]) -> list[str]:
    """A column of lengths of time."""
    return list(map(instance.show_duration, times)) if instance.hour else figures(times, 1)


def distances(instance: Instance, lengths: Iterable[Number]) -> list[str]:
    """A column of distances."""
    if instance.distance_unit:
        return list(map(instance.show_distance, lengths))
    return figures(lengths, 1)


def figures(numbers: Iterable[Number], most_decimals: int = 3) -> list[str]:
    """Numbers with the same decimals, so that their digits line up."""
    texts = [show(number, most_decimals) for number in numbers]
    if any("e" in text for text in texts):
        return texts
    parts = [text.partition(".") for text in texts]
    width = max(len(decimals) for _, _, decimals in parts)
    return [f"{whole}.{decimals:0<{width}}" for whole, _, decimals in parts] if width else texts


def _day_columns(plan: Plan, shown: Sequence[int]) -> Iterable[tuple[str, list[str]]]:
    """Titles with their cells. A column that says nothing about this problem is left out."""
    problem, instance = plan.problem, plan.problem.require_instance()
    days = [plan.schedules[driver] for driver in shown]
    vehicles = [instance.drivers[driver] for driver in shown]
    yield "Driver", [str(v.id) if v.name in ("", v.id) else f"{v.id} {v.name}" for v in vehicles]
    if len(problem.feasible.distinct) > 1:
        yield "Could serve", figures(int(problem.feasible[driver].sum()) for driver in shown)
    if instance.pickups:
        yield "Requests", figures(len(plan.bundles[driver]) for driver in shown)
    yield "Stops", figures(len(day.visits) for day in days)
    yield "Trips", figures(len(day.loads) for day in days)
    yield hours_title(instance), durations(instance, (day.hours for day in days))
    yield distance_title(instance), distances(instance, (day.distance for day in days))
    carried = (instance.ticks.demand + instance.ticks.collection).sum(axis=0)
    for dimension in carried.nonzero()[0].tolist():
        numbered = "Load" if len(carried) == 1 else f"Load {dimension + 1}"
        named = instance.load_names[dimension] if dimension < len(instance.load_names) else ""
        by_trip = [[load[dimension] for load in day.loads] for day in days]
        if instance.ticks.has_shipments or instance.ticks.has_collections:
            yield f"{named or numbered}, peak", figures(max(loads, default=0) for loads in by_trip)
        else:
            yield named or numbered, figures(map(sum, by_trip))


def _profit_columns(plan: Plan, shown: Sequence[int]) -> Iterable[tuple[str, list[str]]]:
    problem = plan.problem
    amounts = _profit_writer(plan)
    if problem.unit.name not in _HAVE_OWN_COLUMN:
        yield "Profit", amounts(plan.profits[driver] for driver in shown)
    if not problem.weighted:
        return
    largest = max(problem.shares)
    if any(problem.carry):
        earned = really_earned(problem)
        yield "Earlier", amounts(earned[driver] for driver in shown)
        if any(earned[driver] != problem.carry[driver] for driver in shown):
            yield "Counted as", amounts(problem.carry[driver] for driver in shown)
    if len(set(problem.shares)) > 1:
        yield "Share", [f"{show(100 * problem.shares[driver] / largest, 0)}%" for driver in shown]
    yield "Standing", amounts(largest * problem.standing(n, plan.profits[n]) for n in shown)


def _profit_writer(plan: Plan) -> Callable[[Iterable[Number]], list[str]]:
    instance, unit = plan.problem.require_instance(), plan.problem.unit.name
    if unit in ("hours", "service"):
        return lambda amounts: durations(instance, amounts)
    if unit in ("driven", "distance"):
        return lambda amounts: distances(instance, amounts)
    return figures
