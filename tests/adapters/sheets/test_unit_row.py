"""A row of units under the header."""

import pytest

import fair_assign_plugin as fa
from support.sheets import read, refusal, workbook

FLEET = "id,lat,lon,max load,max distance\n,°,°,kg,miles\nV,53.8,-1.55,50,10\n"
ROWS = "A,53.8,-1.5,13,90,08:00\nB,53.9,-1.5,2,120,\n"


@pytest.mark.parametrize("units", [",,,kg,s,", "Kürzel,deg,deg,[kg],(seconds),hh:mm"])
def test_units_hold_for_their_columns(units):
    stops = f"id,lat,lon,weight,service,from\n{units}\n{ROWS}"
    for day in (read(stops, FLEET), fa.read(workbook("a.xlsx", Jobs=stops, Vans=FLEET)).instance):
        assert [(item.id, item.service) for item in day.requests] == [("A", 1.5), ("B", 2)]
        assert day.drivers[0].max_distance == pytest.approx(16.09344)
        assert day.load_names == ("weight (kg)",)


def test_column_that_the_user_names_takes_its_unit():
    stops = f"id,lat,lon,weight,Standzeit,from\n,,,kg,s,\n{ROWS}"
    assert read(stops, FLEET, columns={"Standzeit": "service"}).requests[0].service == 1.5


def test_unit_may_repeat_the_title_but_not_contradict_it():
    stops = "id,lat,lon,weight (kg),service (min),from\n,,,kg,{},\n" + ROWS
    assert read(stops.format("minutes"), FLEET).requests[0].service == 90
    assert 'row of units has "s" under "service (min)"' in refusal(stops.format("s"), FLEET)


def test_unknown_unit_is_refused_by_name():
    stops = f"id,lat,lon,weight,service,from\n,deg,deg,stone,min,\n{ROWS}"
    assert 'row of units has "stone" under "weight"' in refusal(stops, FLEET)


def test_driver_who_is_called_like_a_unit_stays():
    day = read("id,x,y\ndepot,0,0\nA,3,4\n", "driver\nT\nM\n")
    assert [driver.id for driver in day.drivers] == ["T", "M"]
