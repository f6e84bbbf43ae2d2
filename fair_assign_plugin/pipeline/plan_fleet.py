"""Matches the drivers of a recorded plan with the fleet."""

from dataclasses import replace

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.plan_record import PlanRecord
from fair_assign_plugin.model.given.tour_routes import split_tour
from fair_assign_plugin.model.numbers import counted


def with_fleet_of(instance: Instance, record: PlanRecord) -> Instance:
    """Where the number of drivers was only a guess, the instance with the plan's drivers."""
    record = split_tour(record, instance)
    if instance.names_fleet or not record.drivers:
        return instance
    sized = instance.with_fleet_size(len(record.drivers))
    drivers = sized.drivers
    if record.terms == "ids":
        pairs = zip(drivers, record.drivers, strict=True)
        drivers = tuple(replace(driver, id=listed.id) for driver, listed in pairs)
    origin = "one for each route of" if record.terms == "locations" else "as in"
    choices = {**instance.choices, "drivers": f"{len(drivers)}, {origin} {record.name}"}
    return replace(sized, drivers=drivers, choices=choices)


def match_drivers(instance: Instance, record: PlanRecord) -> list[int | None]:
    """For each driver of the record, the position in the fleet; None if there is no such driver."""
    position_of = {str(driver.id): position for position, driver in enumerate(instance.drivers)}
    by_id = [position_of.get(str(listed.id)) for listed in record.drivers]
    if record.terms == "ids":
        return by_id

    def covers(positions: list[int | None]) -> bool:
        pairs = zip(positions, record.drivers, strict=True)
        return all(position is not None for position, listed in pairs if listed.busy)

    # Route k is the k-th driver's, unless the file is numbered for a fleet larger than this one.
    size = len(instance.drivers)
    by_place = [int(listed.id) - 1 if int(listed.id) <= size else None for listed in record.drivers]
    if record.terms == "locations" and None in by_place and covers(by_id):
        return by_id
    if covers(by_place) or not instance.uniform_fleet:
        return by_place
    # Among equal vehicles, any numbering will do.
    free = iter(range(size))
    return [next(free, None) if listed.busy else None for listed in record.drivers]


def with_roster(instance: Instance, record: PlanRecord) -> Instance:
    """The instance with only the drivers who work in this plan."""
    record = split_tour(record, instance)
    instance = with_fleet_of(instance, record)
    working = set()
    for listed, position in zip(record.drivers, match_drivers(instance, record), strict=True):
        if not listed.busy:
            continue
        if position is None:
            raise InputError(
                f"{record.name} uses driver {listed.id}, who is not among the "
                f"{counted(len(instance.drivers), 'driver')} of {instance.name}"
            )
        working.add(position)
    if not working:
        raise InputError(f"{record.name} uses no drivers, so it cannot be a roster")
    return replace(
        instance.with_only(sorted(working)),
        names_fleet=True,
        choices={**instance.choices, "drivers": f"{len(working)}, those who work in {record.name}"},
        # The reader's warning about a large fleet has been heeded.
        warnings=tuple(warning for warning in instance.warnings if "--roster PLAN" not in warning),
    )
