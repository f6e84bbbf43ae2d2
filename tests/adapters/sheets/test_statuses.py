"""Exports that list cancelled orders and absent drivers, under other firms' titles."""

import pytest

from support.sheets import FLEET, REQUESTS, read, refusal

ORDERS = "id,x,y,Order Status\nA,3,4,Open\nB,1,1,CANCELLED\nC,2,2,On hold\n"
VANS = "id,x,y\nV1,0,0\n"


def test_cancelled_orders_are_left_out_and_named():
    day = read(ORDERS, VANS)
    assert [(item.id, item.details) for item in day.requests] == [
        ("A", (("Order Status", "Open"),))
    ]
    (only,) = day.warnings
    assert 'line 3: left out 2 rows whose "Order Status" is "CANCELLED", "On hold"' in only


def test_status_as_a_note_leaves_nothing_out():
    assert len(read(ORDERS, VANS, columns={"Order Status": "note"}).requests) == 3


@pytest.mark.parametrize(
    ("title", "working", "away"),
    [
        ("Status", "Working", "Holiday"),
        ("Shift", "08:00-16:00", "OFF"),
        ("Start time", "8:00", "Sick"),
    ],
)
def test_absent_driver_gets_no_work(title, working, away):
    day = read(REQUESTS, f"id,x,y,{title}\nAnn,0,0,{working}\nBob,0,0,{away}\n")
    assert [driver.id for driver in day.drivers] == ["Ann"]
    assert any(f'is "{away}"' in warning for warning in day.warnings)


def test_sheet_with_nothing_left_is_refused():
    assert "no requests are left to plan" in refusal("id,x,y,status\nA,1,1,void\n")


def test_titles_of_a_shipping_export():
    titles = "Consignment No,Ship To Name,Ship To Lat,Ship To Long,Wt (lbs)"
    (item,) = read(f"{titles}\nC1,Ann,53.8,-1.5,12\n", "id,lat,lon\nV,53.8,-1.6\n").requests
    assert (item.id, item.name, item.demand) == ("C1", "Ann", (12,))


@pytest.mark.parametrize("titles", ["Auftrag,Ost,Nord", "id,Ost,Nord"])
def test_unknown_titles_lead_to_the_option_that_names_them(titles):
    assert "--column" in refusal(f"{titles}\nA,3,4\n", FLEET)
