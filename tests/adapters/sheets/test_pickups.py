"""Shipments and collections."""

import pytest

import fair_assign_plugin as fa
from support.sheets import FLEET, problem, read, refusal, request_with


@pytest.mark.parametrize(
    ("requests", "pickup_id"),
    [
        (
            "id,Pickup x,Pickup y,Dropoff x,Dropoff y,demand,Pickup window,Pickup service,latest\n"
            "S,1,2,3,4,2,8:00-9:00,5,12:00\n",
            "S pickup",
        ),
        (
            "id,type,x,y,demand,window,service\n"
            "S,Pick-up,1,2,2,8:00-9:00,5\nS,Delivery,3,4,,-12:00,\n",
            "S pickup",
        ),
        (
            "id,type,pair,x,y,demand,window,service\n"
            "S,drop,7,3,4,2,-12:00,\nP,pickup,7,1,2,2,8:00-9:00,5\n",
            "P",
        ),
        (
            "id,type,Linked to,x,y,demand,window,service\n"
            "S,D,,3,4,2,-12:00,\nP,P,S,1,2,,8:00-9:00,5\n",
            "P",
        ),
        (
            "id,Order No,type,x,y,demand,window,service\n"
            "P,77,pickup,1,2,2,8:00-9:00,5\nS,77,delivery,3,4,2,-12:00,\n",
            "P",
        ),
    ],
)
def test_ways_to_write_a_shipment(requests, pickup_id):
    instance = read(requests)
    (request,), points = instance.requests, instance.travel.coordinates.tolist()
    pickup = request.pickup
    assert (request.id, request.demand, request.latest, request.collection) == ("S", (2,), 720, ())
    assert (pickup.id, pickup.earliest, pickup.latest, pickup.service) == (pickup_id, 480, 540, 5)
    assert (points[pickup.location], points[request.location]) == ([1, 2], [3, 4])
    assert not instance.warnings


def test_pickup_at_a_place_of_the_matrix():
    matrix = ",depot,A,B\ndepot,0,1,2\nA,3,0,4\nB,5,6,0\n"
    read_in = problem("id,pickup,place\n1,B,A\n", "id\nV1\n", matrix=matrix)
    assert fa.audit(read_in, [[1, 0]]).plan.cost == 2 + 6 + 3


@pytest.mark.parametrize(
    ("requests", "demand", "collection"),
    [
        (request_with("type", "Collection"), (0,), (2,)),
        (request_with("Pickup qty", "1"), (2,), (1,)),
        ("x,y,Collect\n1,1,3\n", (0,), (3,)),
        ("x,y,Weight (kg),Returns (kg)\n1,1,4,3\n", (4,), (3,)),
    ],
)
def test_collections(requests, demand, collection):
    instance = read(requests)
    assert (instance.requests[0].demand, instance.requests[0].collection) == (demand, collection)
    assert (instance.drivers[0].capacity, instance.warnings) == ((5,), ())


@pytest.mark.parametrize(
    ("requests", "message"),
    [
        ("id,type,x,y,demand\nS,pickup,1,2,2\nS,delivery,3,4,3\n", "the loads differ"),
        ("id,type,x,y\nS,pickup,1,2\nS,pickup,1,3\nS,delivery,3,4\n", "more than two rows"),
        ("id,type,pair,x,y\nP,pickup,7,1,2\nS,delivery,8,3,4\n", "no delivery goes with it"),
        ("id,pair,x,y\nP,7,1,2\nS,7,3,4\n", "no pickup goes with it"),
        (request_with("pickup window", "8:00-9:00"), "no pickup place"),
        (request_with("pickup x", "1"), 'needs a column "pickup_y"'),
        (request_with("type", "pickup and delivery"), "expected delivery or pickup"),
        (request_with("Pickup", "Yes"), "yes or no"),
        ("x,y,weight,volume,collect\n1,1,1,1,1\n", "cannot tell which load"),
    ],
)
def test_unclear_pickups(requests, message):
    assert message in refusal(requests, FLEET)
