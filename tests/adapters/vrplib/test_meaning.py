"""What each field means: the fleet, the limits, the rounding and the extension sections."""

import math

import pytest
from click.testing import CliRunner

import fair_assign_plugin as fa
from fair_assign_plugin.cli import main
from support.vrp import TINY, TINY_DISTANCES, edited, extended, legs, read, refusal, saved

WINDOWS = "TIME_WINDOW_SECTION\n1 0 100\n2 50 60\n3 0 100\n4 0 100"
ROOMY = edited("CAPACITY : 10", "CAPACITY : 20\nVEHICLES : 1")
TWO_DEPOTS = edited("4 6\nDEPOT_SECTION\n1", "4 0\nDEPOT_SECTION\n1\n4")
MIXED = edited("CAPACITY : 10", "CAPACITY_SECTION\n3 30\n1 10\n2 20")
TSP = "TYPE : TSP\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n4 0 4\nEOF\n"


def audited(folder, text, days):
    return fa.audit(fa.read(saved(folder, text)), days, fairness="none")


def causes(audit):
    return [violation.cause for violation in audit.violations]


def test_any_node_may_be_the_depot(tmp_path):
    text = edited("1 0\n2 4\n3 5\n4 6\nDEPOT_SECTION\n1", "1 4\n2 5\n3 0\n4 6\nDEPOT_SECTION\n3")
    instance = read(tmp_path, text)
    assert [(r.id, r.demand) for r in instance.requests] == [(0, (4,)), (1, (5,)), (3, (6,))]
    assert {(driver.start, driver.end) for driver in instance.drivers} == {(2, 2)}


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        (TINY, "2, from total demand ÷ capacity"),
        (edited("tiny", "T-n4-k3"), "3, from the name"),
        (extended("VEHICLES : 1", edited("tiny", "T-n4-k3")), "1, the whole fleet"),
        (MIXED, "3, the whole fleet"),
        (edited("2 4\n3 5\n4 6", "2 .1\n3 .2\n4 0", edited(": 10", ": .3")), "1, from total"),
        (TWO_DEPOTS, "2, one for each depot"),
        (TSP, "1, as the file has no fleet and no capacity"),
    ],
)
def test_the_default_number_of_drivers(tmp_path, text, choice):
    instance = fa.read(saved(tmp_path, text)).instance
    assert instance.choices["drivers"].startswith(choice)
    assert len(instance.drivers) == int(choice[0])


def test_a_mixed_fleet_can_shrink_but_not_grow(tmp_path):
    instance = read(tmp_path, MIXED, drivers=2)
    assert [driver.capacity for driver in instance.drivers] == [(10,), (20,)]
    assert "takes the first 2" in instance.warnings[0]
    assert "not all alike" in refusal(tmp_path, MIXED, drivers=4)


@pytest.mark.parametrize("drivers", [0, -1, 1.5, 10**9])
def test_impossible_numbers_of_drivers(tmp_path, drivers):
    with pytest.raises(fa.InputError, match="drivers"):
        read(tmp_path, TINY, drivers=drivers)


def test_a_fleet_that_is_a_mere_upper_bound_gets_a_warning(tmp_path):
    (warning,) = read(tmp_path, extended("VEHICLES : 9")).warnings
    assert "--drivers" in warning and "--roster" in warning
    assert not read(tmp_path, extended("VEHICLES : 9"), drivers=2).warnings
    assert not read(tmp_path, extended("VEHICLES : 2")).warnings


def test_a_tsp_file_with_drivers_is_a_fair_multi_tsp(tmp_path):
    plan = fa.solve(fa.read(saved(tmp_path, TSP), drivers=3), method="paper")
    assert (plan.profits, plan.cost) == ((1, 1, 1), 6 + 10 + 8)


def test_costs_by_vehicle(tmp_path):
    text = extended(
        "VEHICLES_FIXED_COST_SECTION\n1 100\n2 200\n3 400\n"
        "VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 1\n2 2\n3 1.5",
        MIXED,
    )
    assert audited(tmp_path, text, [[0], [], [1, 2]]).plan.cost == 100 + 6 + 400 + 1.5 * 12


def test_allowed_clients_are_node_ids_in_ragged_rows(tmp_path):
    text = extended("VEHICLES_ALLOWED_CLIENTS_SECTION\n2 4 2 -1\n1 3\n3")
    assert read(tmp_path, text).allowed.dense().tolist() == [[0, 1, 0], [1, 0, 1], [0, 0, 0]]
    assert "takes node ids" in read(tmp_path, edited("\n1 3\n", "\n1 1\n", text)).warnings[0]
    assert 'client of vehicle 1 is "5"' in refusal(tmp_path, edited("\n1 3\n", "\n1 5\n", text))


def test_several_load_dimensions(tmp_path):
    text = edited("1 0\n2 4\n3 5\n4 6", "1 0 0\n2 4 1\n3 5 2\n4 6 0", ROOMY)
    assert "CAPACITY has 1 value, but each demand has 2" in refusal(tmp_path, text)
    assert causes(audited(tmp_path, edited(": 20", ": 20 2", text), [[0, 1, 2]])) == ["overload"]


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (ROOMY, 14),
        (edited("CVRP", "OVRP", ROOMY), 10),
        (extended("VEHICLES_END_DEPOT : 0", ROOMY), 10),
        (extended("VEHICLES_END_DEPOT_SECTION\n1 1", edited("CVRP", "OVRP", ROOMY)), 14),
    ],
)
def test_open_routes_have_no_return_leg(tmp_path, text, cost):
    assert audited(tmp_path, text, [[0, 1, 2]]).plan.cost == cost


def test_start_and_end_places(tmp_path):
    ends = "VEHICLES_END_DEPOT_SECTION\n1 4\n2 0\n3 4"
    text = extended(f"VEHICLES_DEPOT_SECTION\n1 1\n2 4\n3 4\n{ends}", TWO_DEPOTS)
    assert [(d.start, d.end) for d in read(tmp_path, text).drivers] == [(0, 3), (3, None), (3, 3)]
    assert audited(tmp_path, text, [[0], [1], []]).plan.cost == (3 + 5) + 3
    assert "a node of DEPOT_SECTION" in refusal(tmp_path, edited("2 0\n", "2 2\n", text))
    assert "not where they start" in refusal(tmp_path, extended(ends, TWO_DEPOTS))


def test_depots_with_no_fleet_of_their_own_are_dealt_out_with_a_warning(tmp_path):
    instance = read(tmp_path, TWO_DEPOTS, drivers=3)
    assert [driver.start for driver in instance.drivers] == [0, 3, 0]
    assert "in turn" in instance.warnings[0]


def test_travel_times_apart_from_distances(tmp_path):
    times = "EDGE_DURATION_SECTION\n0 1 1 1\n2 0 2 2\n3 61 0 3\n4 4 4.5 0"
    text = extended(f"{WINDOWS}\n{times}", ROOMY)
    instance = read(tmp_path, text)
    assert legs(instance) == TINY_DISTANCES
    assert legs(instance, "duration") == [[0, 1, 1, 1], [2, 0, 2, 2], [3, 61, 0, 3], [4, 4, 4.5, 0]]
    assert causes(audited(tmp_path, text, [[0, 1, 2]])) == []
    assert causes(audited(tmp_path, text, [[1, 0, 2]])) == ["late"]


@pytest.mark.parametrize(("limit", "expected"), [(20, []), (19.9, ["overtime"])])
def test_distance_limits_travel_plus_service_at_requests_only(tmp_path, limit, expected):
    text = extended(f"SERVICE_TIME : 2\nDISTANCE : {limit}", ROOMY)
    assert causes(audited(tmp_path, text, [[0, 1, 2]])) == expected


def test_distance_does_not_count_waiting(tmp_path):
    text = extended(f"DISTANCE : 14\n{WINDOWS}", ROOMY)
    (driver,) = read(tmp_path, text).drivers
    assert (driver.max_distance, driver.max_duration) == (14, math.inf)
    assert "VEHICLES_MAX_DURATION" in refusal(tmp_path, extended("SERVICE_TIME : 1", text))


@pytest.mark.parametrize(("limit", "expected"), [(14, []), (13, ["overtime"])])
def test_the_longest_shift_counts_from_a_free_departure(tmp_path, limit, expected):
    text = extended(f"VEHICLES_MAX_DURATION : {limit}\n{WINDOWS}", ROOMY)
    assert causes(audited(tmp_path, text, [[0, 1, 2]])) == expected


# The leg from node 1 to node 2 is 1.41421... long.
DIAGONAL = edited("2 3 0", "2 1 1")


@pytest.mark.parametrize(
    ("text", "name", "leg"),
    [
        (DIAGONAL, "nearest", 1),
        (edited("a rectangle", "524.61", DIAGONAL), "none", math.sqrt(2)),
        (edited("tiny", "Golden_3", DIAGONAL), "none", math.sqrt(2)),
        (edited("CVRP", "HFVRP", DIAGONAL), "none", math.sqrt(2)),
        (edited("3 3 4", "3 3 4.5", DIAGONAL), "none", math.sqrt(2)),
        (extended(WINDOWS, DIAGONAL), "dimacs", 1.4),
        (extended(WINDOWS, edited("CVRP", "MDVRPTW", DIAGONAL)), "thousandths", 1.414),
        (extended("SCALE : 10", edited("EUC", "FLOOR", DIAGONAL)), "dimacs", 1.4),
        (extended("SCALE : 100", DIAGONAL), "nearest to 1/100", 1.41),
        ("DIMENSION : 2\nEDGE_WEIGHT_SECTION\n0 1.26\n7 0\nEOF", "none", 1.26),
    ],
)
def test_the_rounding_is_guessed_printed_and_can_be_overruled(tmp_path, text, name, leg):
    instance = read(tmp_path, text)
    assert instance.choices["rounding"].startswith(f"{name}, ")
    assert legs(instance)[0][1] == pytest.approx(leg, abs=1e-8)
    overruled = read(tmp_path, text, rounding="nearest")
    assert legs(overruled)[0][1] == 1 and "rounding" not in overruled.choices


def test_scaled_distances_stay_in_the_units_of_the_windows(tmp_path):
    text = extended(f"SCALE : 1000\n{WINDOWS}", edited("EUC", "EXACT", ROOMY))
    audit = audited(tmp_path, text, [[0, 1, 2]])
    assert audit.valid and audit.plan.cost == 14


def test_an_unknown_rounding(tmp_path):
    with pytest.raises(fa.InputError, match="choose from nearest, none, dimacs, thousandths"):
        read(tmp_path, TINY, rounding="up")


def test_the_command_reads_standard_input():
    command = ["solve", "-", "--method", "paper"]
    result = CliRunner().invoke(main, command, input=TINY.encode("utf-16"))
    assert result.exit_code == 0 and "tiny" in result.stdout
    result = CliRunner().invoke(main, command, input=edited("3 5", "3 x"))
    assert result.exit_code == 2
    assert 'standard input, line 15: demand of node 3 is "x"' in result.stderr
