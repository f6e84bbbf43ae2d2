"""Cuts a TSPLIB tour into routes, which takes the instance's depot and size."""

from dataclasses import replace

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord


def split_tour(record: PlanRecord, instance: Instance) -> PlanRecord:
    """A record of routes by location. One that is no tour is returned as it is.

    LKH writes several routes as one tour, in which the nodes after the instance's last one are
    copies of the depot.
    """
    if record.terms != "tour":
        return record
    tour = [int(place) for place in record.drivers[0].trips[0]]
    depot, size = instance.drivers[0].start if instance.drivers else 0, instance.travel.size
    if depot is None or tour.count(depot) != 1:
        raise InputError(f"{record.name}: expected a tour that has the depot's node once")
    beyond = sorted(place for place in tour if place >= size)
    copies = set(beyond) if beyond == list(range(size, size + len(beyond))) else set()
    if copies and len({driver.start for driver in instance.drivers}) > 1:
        raise InputError(
            f"{record.name}: its nodes past {size} stand for one depot, "
            f"but {instance.name} has several; give the routes as a .sol file"
        )
    routes: list[list[int]] = [[]]
    for place in tour[tour.index(depot) + 1 :] + tour[: tour.index(depot)]:
        if place in copies:
            routes.append([])
        else:
            routes[-1].append(place)
    drivers = (DriverRecord(number, (tuple(route),)) for number, route in enumerate(routes, 1))
    return replace(record, drivers=tuple(drivers), terms="locations")
