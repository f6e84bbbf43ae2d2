"""Random inputs for VROOM, the real solver, and a reading of its formats from its manual alone."""

import json
import math
import random
import tempfile
from fractions import Fraction
from pathlib import Path

import pytest

FEATURES = (
    *("loads", "shipments", "skills", "priorities", "windows", "several windows", "timestamps"),
    *("breaks", "setup", "limits", "open ends", "costs", "profiles", "speeds", "cost matrix"),
    *("distances", "labels"),
)
FOREVER = [[0, 2**32 - 1]]


def random_input(seed, *, without=(), always=()):
    """A small input with about half of the features. Some tasks will not fit."""
    draw = random.Random(seed)
    used = ({name for name in FEATURES if draw.random() < 0.5} | {*always}) - {*without}
    zero = 1_700_000_000 if "timestamps" in used else 0
    points = [(draw.uniform(0, 900), draw.uniform(0, 900)) for _ in range(8)]

    def some(feature, chance=0.6):
        return feature in used and draw.random() < chance

    def matrix(factor):
        return [
            [round(math.dist(a, b) * factor * draw.uniform(1, 1.2)) for b in points] for a in points
        ]

    def windows(count, width):
        opens = sorted(draw.sample(range(0, 6000, 1500), count))
        return [[zero + at, zero + at + draw.randint(width // 4, width)] for at in opens]

    def amounts(most):
        return [draw.randint(0, most) for _ in range(2)]

    def task(number):
        place = draw.randrange(len(points))
        fields = {"id": number, "location_index": place, "service": draw.choice([0, 60, 307])}
        if some("setup"):
            fields["setup"] = draw.randint(1, 200)
        if some("windows"):
            fields["time_windows"] = windows(2 if some("several windows") else 1, 1400)
        if some("labels"):
            fields |= {"description": f"task é {number}", "location": [9 + place / 100, 47.5]}
        return fields

    def shared():
        fields = {"skills": [draw.randint(1, 2)]} if some("skills", 0.4) else {}
        return fields | ({"priority": draw.randint(0, 100)} if some("priorities") else {})

    def job(number):
        keys = draw.choice([["delivery"], ["pickup"], ["delivery", "pickup"], ["amount"], []])
        return task(number) | shared() | {key: amounts(4) for key in keys if "loads" in used}

    def shipment(number):
        load = {"amount": amounts(5)} if "loads" in used else {}
        return {"pickup": task(number), "delivery": task(number), **shared(), **load}

    def vehicle(number):
        fields = {"id": number, "start_index": draw.randrange(2), "end_index": draw.randrange(2)}
        if some("open ends"):
            del fields[draw.choice(["start_index", "end_index"])]
        if "loads" in used:
            fields["capacity"] = [draw.randint(5, 12), draw.randint(5, 12)]
        if "skills" in used:
            fields["skills"] = draw.sample([1, 2], draw.randint(0, 2))
        if some("windows") or zero:
            fields["time_window"] = [zero + draw.randint(0, 300), zero + draw.randint(7000, 9000)]
        if some("breaks"):
            fields["breaks"] = [
                {"id": at, "service": draw.choice([0, 300]), "time_windows": [window]}
                for at, window in enumerate(reversed(windows(draw.randint(1, 2), 1000)), 1)
                if window[1] > zero + 300
            ]
        for key, low, high in (("max_tasks", 1, 6), ("max_travel_time", 900, 3000)):
            if some("limits", 0.4):
                fields[key] = draw.randint(low, high)
        if some("limits", 0.4) and "distances" in used:
            fields["max_distance"] = draw.randint(9000, 30000)
        if some("costs"):
            fields["costs"] = {"fixed": draw.randint(0, 900), "per_task_hour": draw.randint(0, 999)}
            if "cost matrix" not in used:
                fields["costs"]["per_hour"] = draw.randint(0, 5000)
            if "distances" in used:
                fields["costs"]["per_km"] = draw.randint(0, 200)
        if some("profiles", 0.5):
            fields["profile"] = "bike"
        if some("speeds"):
            fields["speed_factor"] = draw.choice([0.7, 1.3, 1.15, 2, 3])
        if some("labels"):
            fields["description"] = f"van {number}"
        return fields

    kinds = {"durations": 1, "distances": 9, "cost matrix": 3}
    document = {
        "vehicles": [vehicle(number) for number in range(draw.randint(2, 3))],
        "jobs": [job(number) for number in range(1, draw.randint(5, 9))],
        "matrices": {
            profile: {
                kind.replace("cost matrix", "costs"): matrix(factor * pace)
                for kind, factor in kinds.items()
                if kind in ("durations", *used)
            }
            for profile, pace in (("car", 1), ("bike", 1.7))
        },
    }
    if "shipments" in used:
        document["shipments"] = [shipment(number) for number in range(1, draw.randint(2, 4))]
    return document


def real_vroom(document):
    """VROOM's own answer to an input that has all its matrices, so that it needs no server."""
    vroom = pytest.importorskip("vroom", reason='needs pip install ".[vroom]"')
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.json")
        path.write_text(json.dumps(document))
        model = vroom.Input.from_json(path)
    solution = model.solve(exploration_level=1, nb_threads=1)
    solution._distances = "distances" in document["matrices"]["car"]  # from_json does not set it
    return solution.to_dict()


def tasks_of(document):
    """By type and id: the task, what holds its skills and priority, and its change of load."""
    zeros = [0] * len(document["vehicles"][0].get("capacity", []))
    tasks = {}
    for job in document.get("jobs", []):
        dropped = job.get("delivery", zeros if "pickup" in job else job.get("amount", zeros))
        tasks["job", job["id"]] = job, job, dropped, job.get("pickup", zeros)
    for shipment in document.get("shipments", []):
        load = shipment.get("amount", zeros)
        tasks["pickup", shipment["pickup"]["id"]] = shipment["pickup"], shipment, zeros, load
        tasks["delivery", shipment["delivery"]["id"]] = shipment["delivery"], shipment, load, zeros
    return tasks


def check_answer(document, answer):
    """Assert that the answer keeps every rule, and that its figures are true."""
    tasks = tasks_of(document)
    steps = [step for route in answer["routes"] for step in route["steps"]]
    listed = [(s["type"], s.get("id")) for s in (*steps, *answer["unassigned"])]
    assert sorted(key for key in listed if key in tasks) == sorted(tasks)
    vehicles = {vehicle["id"]: vehicle for vehicle in document["vehicles"]}
    for route in answer["routes"]:
        vehicle = vehicles.pop(route["vehicle"])
        _check_loads(vehicle, route, tasks)
        _check_times(vehicle, route, tasks, document["matrices"][vehicle.get("profile", "car")])
    summary = answer["summary"]
    for key in ("cost", "setup", "service", "duration", "waiting_time", "priority"):
        assert summary[key] == sum(route[key] for route in answer["routes"])
    assert summary["routes"] == len(answer["routes"])
    assert summary["unassigned"] == len(answer["unassigned"])
    assert answer["code"] == 0 and summary["violations"] == []


def _check_loads(vehicle, route, tasks):
    capacity = vehicle.get("capacity", [])
    visits = [step for step in route["steps"] if (step["type"], step.get("id")) in tasks]
    assert len(visits) <= vehicle.get("max_tasks", math.inf)
    from_start = [tasks["job", step["id"]][2] for step in visits if step["type"] == "job"]
    load = [sum(amounts[at] for amounts in from_start) for at in range(len(capacity))]
    on_board = []
    for step in route["steps"]:
        if step in visits:
            _, owner, dropped, taken = tasks[step["type"], step["id"]]
            assert set(owner.get("skills", [])) <= set(vehicle.get("skills", []))
            load = [now - off + on for now, off, on in zip(load, dropped, taken, strict=True)]
            if step["type"] == "pickup":
                on_board.append(owner)
            elif step["type"] == "delivery":
                on_board.remove(owner)
        assert step.get("load", []) == load
        assert all(amount <= room for amount, room in zip(load, capacity, strict=True))
    assert not on_board


def _check_times(vehicle, route, tasks, matrices):
    """Stated times are cut to seconds, so with a speed factor each may be up to one early."""
    slowness = Fraction(round(100 / vehicle.get("speed_factor", 1)), 100)
    slack = 0 if slowness.denominator == 1 else 1
    steps, breaks = route["steps"], {rest["id"]: rest for rest in vehicle.get("breaks", [])}
    opens, closes = vehicle.get("time_window", FOREVER[0])
    assert (steps[0]["type"], steps[-1]["type"]) == ("start", "end")
    assert opens <= steps[0]["arrival"] and steps[-1]["arrival"] <= closes
    here, left, on_leg = vehicle.get("start_index"), steps[0]["arrival"], 0
    totals = dict.fromkeys(matrices, 0)
    for step in steps[1:]:
        assert step["arrival"] >= left
        on_leg += step["arrival"] - left
        start = step["arrival"] + step["waiting_time"]
        left = start + step["setup"] + step["service"]
        if step["type"] == "break":
            task = breaks.pop(step["id"])
        else:
            task = tasks[step["type"], step["id"]][0] if step["type"] != "end" else {}
            there = task.get("location_index", vehicle.get("end_index"))
            legs = {k: 0 if None in (here, there) else m[here][there] for k, m in matrices.items()}
            assert abs(on_leg - legs["durations"] * slowness) <= slack
            assert step["setup"] == (task.get("setup", 0) if there != here else 0)
            totals = {kind: totals[kind] + legs[kind] for kind in totals}
            assert step.get("distance") == totals.get("distances")
            here, on_leg = there, 0
        assert step["service"] == task.get("service", 0)
        assert any(first <= start <= last for first, last in task.get("time_windows", FOREVER))
    assert not breaks
    driving = totals["durations"] * slowness
    assert driving <= vehicle.get("max_travel_time", math.inf)
    assert totals.get("distances", 0) <= vehicle.get("max_distance", math.inf)
    assert abs(route["duration"] - driving) <= slack * len(steps)
    rates = {"fixed": 0, "per_hour": 3600, "per_km": 0, "per_task_hour": 0} | vehicle.get(
        "costs", {}
    )
    travel = (
        rates["per_hour"] * driving / 3600 + rates["per_km"] * totals.get("distances", 0) / 1000
    )
    serving = rates["per_task_hour"] * (route["setup"] + route["service"]) / 3600
    cost = rates["fixed"] + totals.get("costs", travel) + serving
    assert abs(route["cost"] - cost) < 2 + slack * (2 * len(steps) + cost / 50)
