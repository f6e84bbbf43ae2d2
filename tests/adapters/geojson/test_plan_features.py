"""The map shows the day as it is driven: from home by the depot, with pickups and breaks."""

import numpy as np

import fair_assign_plugin as fa
from fair_assign_plugin.model.given.fleet import Break, Driver, Request, Stop
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.travel import Travel

HOME, DEPOT, SHOP, FARM, MILL = PLACES = [
    [9.5, 47.1],
    [9.51, 47.1],
    [9.52, 47.1],
    [9.53, 47.1],
    [9.54, 47.1],
]
PICKUP = 2  # the position of the shipment's first stop


def features(trips, *, shapes=None, **driver):
    """By kind, for one driver, a delivery to the shop, and a shipment from the farm to the mill."""
    details = (("Address", "1 <High> St"), ("status", "paid"))
    requests = (
        Request(id="shop", location=2, demand=(1,), collection=(2,), service=30, details=details),
        Request(id="mill", location=4, demand=(3,), pickup=Stop(id="farm", location=3)),
    )
    instance = Instance(
        name="day",
        travel=Travel(coordinates=np.array(PLACES), metric="great_circle", pace=2, shapes=shapes),
        drivers=(Driver(**{"id": "A", "start": 0, "end": 0, "capacity": (9,), **driver}),),
        requests=requests,
        clock=True,
    )
    audit = fa.audit(fa.Problem("stops", instance=instance), [trips])
    found = {}
    for feature in fa.to_dict(audit, ending=".geojson")["features"]:
        properties = feature["properties"]
        found.setdefault(properties["kind"], []).append(
            (feature["geometry"]["coordinates"], properties)
        )
    return found


def test_the_first_trip_goes_by_the_depot_and_the_next_leaves_from_it():
    found = features([[0], [PICKUP, 1]], depot=1)
    assert [line for line, _ in found["trip"]] == [
        [HOME, DEPOT, SHOP, DEPOT],
        [DEPOT, FARM, MILL, HOME],
    ]
    assert (found["start"][0][0], found["depot"][0][0]) == (HOME, DEPOT)


def test_an_open_day_runs_from_its_first_stop_to_its_last():
    found = features([[0, PICKUP, 1]], start=None, end=None)
    assert found["trip"][0][0] == [SHOP, FARM, MILL]
    assert not {"start", "end", "depot"} & set(found)
    assert features([[0]], start=None, end=None)["trip"][0][0] == [SHOP, SHOP]


def test_a_shipment_is_a_pickup_and_a_request_and_is_paid_once():
    found = features([[PICKUP, 0, 1]])
    ((place, pickup),) = found["pickup"]
    assert (place, pickup["request"], pickup["stop_id"], pickup["stop"]) == (
        FARM,
        "mill",
        "farm",
        1,
    )
    assert "value" not in pickup
    assert [(stop["request"], stop["value"]) for _, stop in found["request"]] == [
        ("shop", 1),
        ("mill", 1),
    ]


def test_the_users_columns_are_kept_and_replace_none_of_ours():
    _, shop = features([[0, PICKUP, 1]])["request"][0]
    assert (shop["Address"], shop["status_"], shop["status"]) == ("1 <High> St", "paid", "served")
    assert (shop["demand"], shop["collection"]) == (1, 2)


def test_a_break_has_its_times_and_is_not_counted_in_the_hours():
    shift = {"earliest": 480, "latest": 540}
    found = features([[0, PICKUP, 1]], breaks=(Break(10, ((515, 515),)),), **shift)
    ((_, rest),) = found["break"]
    assert (rest["break_start"], rest["break_end"]) == ("08:35", "08:45")
    unbroken = features([[0, PICKUP, 1]], **shift)
    assert found["trip"][0][1]["driver_hours"] == unbroken["trip"][0][1]["driver_hours"] > 0.5


def test_a_trip_follows_the_streets_where_they_are_known():
    def by_the_north(path, _profile):
        return np.array([[PLACES[place][0], lat] for place in path for lat in (47.1, 47.2)])

    ((line, _),) = features([[0]], shapes=by_the_north)["trip"]
    assert line[:4] == [HOME, [9.5, 47.2], SHOP, [9.52, 47.2]]
