"""Our answers in VROOM's format, and the reading of answers."""

import json

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.roads import polylines
from fair_assign_plugin.adapters.vroom.solution_reader import read_solution
from support.public import INSTANCES
from support.road_maps import corner, write_town
from support.vroom_inputs import FEATURES, check_answer, random_input

LINE = {
    "vehicles": [{"id": number, "start_index": 0, "end_index": 0} for number in (7, 8)],
    "jobs": [{"id": place, "location_index": place, "service": 100} for place in (1, 2, 3)],
    "matrices": {"car": {"durations": [[60 * abs(a - b) for b in range(4)] for a in range(4)]}},
}


def answer_with(routes, **more):
    steps = {
        vehicle: [{"type": "job", "id": job} for job in jobs] for vehicle, jobs in routes.items()
    }
    return {"routes": [{"vehicle": v, "steps": own} for v, own in steps.items()], **more}


def written(document, routes):
    return fa.to_dict(fa.audit(fa.read(document), answer_with(routes)).plan)


@pytest.mark.parametrize("seed", range(6))
def test_our_plans_keep_every_rule_and_audit_as_written(seed):
    document = random_input(seed, always=FEATURES, without=("cost matrix",))
    problem = fa.read(document)
    plan = fa.solve(problem, iterations=200)
    answer = json.loads(json.dumps(fa.to_dict(plan)))
    check_answer(document, answer)
    audit = fa.audit(problem, answer)
    assert not audit.violations and audit.plan.trips == plan.trips
    assert answer["fair_assign"]["certificate"]["fair"] == audit.plan.certificate.fair


def test_a_route_stretches_to_hold_breaks_outside_the_day():
    breaks = [
        {"id": 2, "service": 50, "time_windows": [[5000, 6000]]},
        {"id": 1, "service": 30, "time_windows": [[0, 200]]},
    ]
    document = LINE | {
        "vehicles": [LINE["vehicles"][0] | {"breaks": breaks}],
        "jobs": [LINE["jobs"][0] | {"time_windows": [[1000, 1100]]}],
    }
    answer = written(document, {7: [1]})
    check_answer(document, answer)
    steps = [(s["type"], s["arrival"], s["waiting_time"]) for s in answer["routes"][0]["steps"]]
    assert steps == [
        ("start", 200, 0),
        ("break", 200, 0),
        ("job", 290, 710),
        ("break", 1160, 3840),
        ("end", 5050, 0),
    ]


def test_broken_limits_are_written_under_vrooms_causes():
    limits = {"capacity": [1], "max_tasks": 2, "max_travel_time": 300, "time_window": [0, 600]}
    document = LINE | {
        "vehicles": [LINE["vehicles"][0] | limits, LINE["vehicles"][1] | {"capacity": [9]}],
        "jobs": [job | {"pickup": [1], "time_windows": [[0, 300]]} for job in LINE["jobs"]],
    }
    answer = written(document, {7: [1, 2, 3]})
    assert answer["routes"][0]["steps"][3]["violations"] == [
        {"cause": "load"},
        {"cause": "delay", "duration": 80},
    ]
    totals = {found["cause"]: found.get("duration") for found in answer["summary"]["violations"]}
    assert totals == {"load": None, "delay": 140, "max_tasks": None, "max_travel_time": None}


def test_unassigned_tasks_are_left_out_but_a_false_cost_is_a_fault():
    problem, routes = fa.read(LINE), {7: [1], 8: [2]}
    unassigned = [{"id": 3, "type": "job"}]

    def causes(**more):
        return [
            broken.cause for broken in fa.audit(problem, answer_with(routes, **more)).violations
        ]

    assert causes(unassigned=unassigned, summary={"cost": 360}) == []
    assert causes(unassigned=unassigned, summary={"cost": 359}) == ["false_cost"]


def test_our_answer_can_be_carried_unless_its_routes_were_edited(tmp_path):
    answer = written(LINE, {7: [1], 8: [2, 3]})
    (path := tmp_path / "monday.vroom.json").write_text(json.dumps(answer))
    assert list(fa.read(LINE, carry=[path]).ledger.entries.values()) == [{"7": 220, "8": 560}]
    answer["routes"][0]["steps"].insert(1, answer["routes"][1]["steps"].pop(1))
    path.write_text(json.dumps(answer))
    with pytest.raises(fa.InputError, match='driver 7 has no "profit" to carry'):
        fa.read(LINE, carry=[path])


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ({"code": 3, "error": "Failed to connect"}, 'an error: "Failed to connect"'),
        ({"code": 0}, "routes is missing"),
        ({"routes": [{"vehicle": 1}]}, "routes[0].steps is missing"),
        ({"routes": [{"vehicle": 1, "steps": [{"type": "nap"}]}]}, 'steps[0].type is "nap"'),
        ({"routes": [{"vehicle": 1, "steps": [{"type": "job"}]}]}, "steps[0].id is missing"),
        ({"routes": [{"vehicle": 1, "steps": []}] * 2}, "two vehicles have the id 1"),
    ],
)
def test_bad_answers_are_refused(answer, expected):
    with pytest.raises(fa.InputError, match=r"^out\.json: ") as raised:
        read_solution(answer, "out.json")
    assert expected in str(raised.value)


def test_only_an_answer_to_vrooms_input_is_written(tmp_path):
    plan = fa.solve(fa.read("sample"), iterations=1)
    with pytest.raises(fa.InputError, match="answers only VROOM's input"):
        fa.write(plan, tmp_path / "plan.vroom.json")
    plan = fa.audit(fa.read(LINE, reloads=True), answer_with({7: [1, 2, 3]})).plan
    with pytest.raises(fa.InputError, match="cannot hold reloads"):
        fa.write(plan, tmp_path / "plan.vroom.json")


def test_on_roads_a_route_has_its_distance_and_geometry(tmp_path, monkeypatch):
    pytest.importorskip("valhalla", reason='needs pip install ".[roads]"')
    monkeypatch.setenv("FAIR_ASSIGN_CACHE", str(tmp_path))
    document = {
        "vehicles": [{"id": 1, "start": corner(2.5, 0)}],
        "jobs": [{"id": 1, "location": corner(1.5, 0)}],
    }
    problem = fa.read(document, roads=write_town(tmp_path / "town.osm.pbf"))
    (route,) = fa.to_dict(fa.audit(problem, answer_with({1: [1]})).plan)["routes"]
    assert route["distance"] == pytest.approx(5 * 445, rel=0.02)
    assert polylines.decode(route["geometry"], 5).max(axis=0) == pytest.approx(corner(3, 1))


def test_vrooms_published_example_is_reproduced():
    if not (folder := INSTANCES.parent / "data" / "vroom").is_dir():
        pytest.skip("needs ../shared/data/vroom")
    published = json.loads((folder / "example_2_sol.json").read_text())
    answer = fa.to_dict(fa.solve(fa.read(folder / "example_2.json"), iterations=50))
    assert answer["routes"] == published["routes"] and answer["summary"]["cost"] == 5461


@pytest.mark.parametrize(("end", "noted"), [(660, False), (4260, True)])
def test_an_audit_says_where_the_stated_times_make_a_day_longer(end, noted):
    answer = answer_with({7: [1, 2, 3]})
    steps = answer["routes"][0]["steps"]
    steps[:] = [{"type": "start", "arrival": 0}, *steps, {"type": "end", "arrival": end}]
    notes = " ".join(fa.audit(fa.read(LINE, drivers="needed"), answer).notes)
    assert ("driver 7 works 1 h 11 by them, and 11 min with" in notes) == noted
    assert ("own times" in notes) == noted
