"""Random problems, written in random dialects, are read back as they were meant."""

import math
import random

import pytest

from fair_assign_plugin import InputError
from fair_assign_plugin.model.given.fleet import Driver, Request
from support.vrp import meaning, read

DISTANCES = {
    "EUC_2D": lambda steps: math.floor(math.hypot(*steps) + 0.5),
    "EUC_3D": lambda steps: math.floor(math.hypot(*steps) + 0.5),
    "MAN_2D": sum,
    "MAN_3D": sum,
    "MAX_2D": max,
    "MAX_3D": max,
}
LAYOUTS = [
    f"{side}{diagonal}_{order}"
    for side in ("UPPER", "LOWER")
    for diagonal in ("", "_DIAG")
    for order in ("ROW", "COL")
]
COMMENTS = ["GEOFF", "no DEMAND_SECTION here", "a: b", "côté\n  and a second line", "EOF"]


class RandomFile:
    """`expected` is the problem; `specifications`, `tables` and `streams` state it."""

    def __init__(self, rng):
        self.rng, self.size = rng, rng.randint(3, 8)
        self.depots = rng.sample(range(self.size), rng.randint(1, 2))
        self.clients = [node for node in range(self.size) if node not in self.depots]
        self.vehicles, self.dimensions = rng.randint(1, 4), rng.randint(1, 3)
        name = rng.choice(["Zürich", "GEOFF", "A_SECTION", "two words"])
        self.specifications = {"NAME": name, "DIMENSION": self.size, "VEHICLES": self.vehicles}
        self.specifications["COMMENT"] = rng.choice(COMMENTS)
        self.tables, self.streams = {}, {"DEPOT": [depot + 1 for depot in self.depots] + [-1]}
        self.windows = [(0, math.inf)] * self.size
        if self.maybe():
            self.windows = [(self.amount(), 100 + self.amount()) for _ in range(self.size)]
            self.tables["TIME_WINDOW"] = self.windows
        distances = self.matrix("EDGE_WEIGHT") if self.maybe() else self.coordinates()
        self.expected = {
            "name": name,
            "distances": distances,
            "durations": self.matrix("EDGE_DURATION") if self.maybe() else distances,
            "requests": self.requests(),
            "drivers": self.drivers(),
            "allowed": self.allowed() if self.maybe() else None,
        }

    def maybe(self):
        return self.rng.random() < 0.5

    def amount(self):
        return self.rng.randint(1, 200) / self.rng.choice([2, 4, 10])

    def load(self):
        return tuple(self.amount() for _ in range(self.dimensions))

    def coordinates(self):
        kind = self.specifications["EDGE_WEIGHT_TYPE"] = self.rng.choice(list(DISTANCES))
        axes = range(int(kind[-2]))
        places = [[self.rng.randint(-50, 50) for _ in axes] for _ in range(self.size)]
        self.tables["NODE_COORD"] = places
        length = DISTANCES[kind]
        return [[length([abs(a[x] - b[x]) for x in axes]) for b in places] for a in places]

    def matrix(self, name):
        nodes = range(self.size)
        layout = self.rng.choice(LAYOUTS) if self.maybe() else "FULL_MATRIX"
        matrix = [[self.rng.randint(0, 99) * (a != b) for b in nodes] for a in nodes]
        cells = [(b, a) if "COL" in layout else (a, b) for a in nodes for b in nodes]
        if layout != "FULL_MATRIX":
            matrix = [[matrix[min(a, b)][max(a, b)] for b in nodes] for a in nodes]
            upper, diagonal = "UPPER" in layout, "DIAG" in layout
            cells = [(a, b) for a, b in cells if (diagonal if a == b else (a < b) == upper)]
        self.specifications[f"{name}_FORMAT"] = layout
        self.streams[name] = [9999 if a == b else matrix[a][b] for a, b in cells]
        return matrix

    def by_node(self, name, draw, at_depot):
        rows = [at_depot if node in self.depots else draw() for node in range(self.size)]
        self.tables[name] = rows
        return rows

    def requests(self):
        demands = self.by_node("DEMAND", self.load, (0,) * self.dimensions)
        prizes = self.maybe() and self.by_node("PRIZE", lambda: [self.amount()], [0])
        if self.maybe():
            services = self.by_node("SERVICE_TIME", lambda: [self.amount()], [0])
        else:
            services = [self.specifications.setdefault("SERVICE_TIME", [self.amount()])] * self.size
        return tuple(
            Request(
                id=node,
                location=node,
                demand=demands[node],
                value=prizes[node][0] if prizes else None,
                service=services[node][0],
                earliest=self.windows[node][0],
                latest=self.windows[node][1],
            )
            for node in self.clients
        )

    def by_vehicle(self, name, draw):
        if self.maybe():
            return [self.specifications.setdefault(name, draw())] * self.vehicles
        return self.tables.setdefault(name, [draw() for _ in range(self.vehicles)])

    def optional(self, name, default):
        if self.maybe():
            return [default] * self.vehicles
        return [row[0] for row in self.by_vehicle(f"VEHICLES_{name}", lambda: [self.amount()])]

    def drivers(self):
        ids = [depot + 1 for depot in self.depots]
        starts = ends = self.by_vehicle("VEHICLES_DEPOT", lambda: [self.rng.choice(ids)])
        if self.maybe():
            ends = self.by_vehicle("VEHICLES_END_DEPOT", lambda: [self.rng.choice([0, *ids])])
        columns = {
            "start": [node - 1 for (node,) in starts],
            "end": [node - 1 if node else None for (node,) in ends],
            "earliest": [self.windows[node - 1][0] for (node,) in starts],
            "latest": [self.windows[node - 1][1] if node else math.inf for (node,) in ends],
            "capacity": self.by_vehicle("CAPACITY", self.load),
            "fixed_cost": self.optional("FIXED_COST", 0),
            "unit_cost": self.optional("UNIT_DISTANCE_COST", 1),
            "max_duration": self.optional("MAX_DURATION", math.inf),
            "max_distance": self.optional("MAX_DISTANCE", math.inf),
        }
        return tuple(
            Driver(id=n + 1, **{field: column[n] for field, column in columns.items()})
            for n in range(self.vehicles)
        )

    def allowed(self):
        table = [[self.maybe() for _ in self.clients] for _ in range(self.vehicles)]
        self.tables["VEHICLES_ALLOWED_CLIENTS"] = [
            [node + 1 for node, may in zip(self.clients, row, strict=True) if may] for row in table
        ]
        return table


def written(file, rng):
    """The file's text, with every matter of style left to chance."""
    case = rng.choice([str.upper, str.lower, str.title])
    colon, gap = rng.choice([":", " : ", ":\t", " = "]), rng.choice([" ", "\t", "   "])
    spelling = rng.choice(["{:g}", "{:.3f}", "{:.5e}"])

    def numbers(row):
        return gap.join(map(spelling.format, row))

    blocks = []
    for keyword, value in file.specifications.items():
        if isinstance(value, list | tuple):
            value = numbers(value)
        blocks.append([f"{case(keyword)}{colon}{value if keyword == 'NAME' else case(str(value))}"])
    for name, table in file.tables.items():
        rows = [f"{n}{gap}{numbers(row)}" for n, row in enumerate(table, 1)]
        blocks.append([case(f"{name}_SECTION"), *rng.sample(rows, len(rows))])
    for name, values in file.streams.items():
        width = rng.randint(1, 12)
        rows = (gap.join(map(str, values[n : n + width])) for n in range(0, len(values), width))
        blocks.append([case(f"{name}_SECTION") + rng.choice(["", " :"]), *rows])
    rng.shuffle(blocks)
    lines = [line for block in blocks for line in block] + rng.choice([[case("EOF")], []])
    endings = ["\n", "\n", "  \n", "\n\n", " # a remark\n", "\n# 1 2 3\n"]
    return "".join(rng.choice(["", gap]) + line + rng.choice(endings) for line in lines)


@pytest.mark.parametrize("seed", range(200))
def test_a_problem_survives_any_dialect(tmp_path, seed):
    rng = random.Random(seed)
    file = RandomFile(rng)
    text = written(file, rng).replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    codec = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
    assert meaning(read(tmp_path, text.encode(codec), rounding="nearest")) == file.expected


@pytest.mark.filterwarnings("error")
def test_a_damaged_file_is_read_or_refused_in_one_line(tmp_path):
    rng = random.Random(0)
    junk = ["", "-1", "0", "x", "nan", "inf", "1e308", "1e-320", "9" * 30, "\n", ":", "EOF", "²"]
    refused = 0
    for _ in range(1000):
        words = written(RandomFile(rng), rng).replace("\t", " ").split(" ")
        words[rng.randrange(len(words))] = rng.choice(junk)
        try:
            read(tmp_path, " ".join(words))
        except InputError as error:
            assert "city.vrp" in str(error) and "\n" not in str(error)
            refused += 1
    assert 300 < refused < 1000
