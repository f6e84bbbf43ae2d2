"""A made-up town as an OpenStreetMap extract, and road servers on loopback."""

import json
import struct
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

import numpy as np

from fair_assign_plugin.model.given.fleet import Driver, Request
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.travel import Travel

BLOCK = 0.004  # degrees between the town's streets, which is 445 m
SIDE = 9


def corner(east, north):
    """Longitude and latitude, in blocks from the town's south-west corner on the equator."""
    return 10.1 + east * BLOCK, 0.1 + north * BLOCK


ISLAND = corner(20, 0.5)  # on a street that joins no other
TRAIL_END = corner(-4, 0)  # 1.8 km down a cycle path


def write_town(path):
    """A grid of streets whose southern one is one-way to the east, a cycle path and an island."""
    street = {"highway": "residential"}
    ways = [([(x, y) for y in range(SIDE)], street) for x in range(SIDE)]
    ways += [([(x, y) for x in range(SIDE)], street) for y in range(1, SIDE)]
    ways.append(([(x, 0) for x in range(SIDE)], {**street, "oneway": "yes"}))
    ways.append(([(0, 0), (-2, 0), (-4, 0)], {"highway": "cycleway"}))
    ways.append(([(20, 0), (20, 1)], street))
    number = {at: n for n, at in enumerate(sorted({at for way, _ in ways for at in way}), 1)}
    words = ["", *sorted({word for _, tags in ways for tag in tags.items() for word in tag})]
    nodes, lines = b"", b""
    for at, n in number.items():
        lon, lat = (_signed(round(degrees * 1e7)) for degrees in corner(*at))
        nodes += _field(1, _field(1, _signed(n)) + _field(8, lat) + _field(9, lon))
    for n, (way, tags) in enumerate(ways, 1):
        steps = [_signed(b - a) for a, b in pairwise([0, *(number[at] for at in way)])]
        lists = {2: map(words.index, tags), 3: map(words.index, tags.values()), 8: steps}
        packed = (_field(key, b"".join(map(_varint, items))) for key, items in lists.items())
        lines += _field(3, _field(1, n) + b"".join(packed))
    table = _field(1, b"".join(_field(1, word.encode()) for word in words))
    content = _blob("OSMHeader", _field(4, b"OsmSchema-V0.6"))
    path.write_bytes(content + _blob("OSMData", table + _field(2, nodes) + _field(2, lines)))
    return path


def _varint(number):
    return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + _varint(number >> 7)


def _signed(number):
    return 2 * number if number >= 0 else -2 * number - 1


def _field(key, value):
    if isinstance(value, int):
        return _varint(key << 3) + _varint(value)
    return _varint(key << 3 | 2) + _varint(len(value)) + value


def _blob(kind, content):
    blob = _field(1, content)
    header = _field(1, kind.encode()) + _field(3, len(blob))
    return struct.pack(">I", len(header)) + header + blob


def on_globe(points, profiles=("",), **fields):
    """An instance whose drivers start at the first point, with a request at each of the others."""
    plain = Travel(coordinates=np.array(points), metric="great_circle")
    named = {profile: plain for profile in profiles if profile}
    return Instance(
        name="town",
        travel=Travel(coordinates=plain.coordinates, metric="great_circle", profiles=named),
        drivers=tuple(Driver(id=n, start=0, end=0, profile=p) for n, p in enumerate(profiles, 1)),
        requests=tuple(Request(id=f"r{n}", location=n) for n in range(1, len(points))),
        **fields,
    )


@contextmanager
def serving(answer):
    """A server's URL, and the requests that it gets.

    `answer(path, body)` gives a status, content and perhaps headers; or None to hang up.
    """
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            seen.append((self.path, self.headers))
            if reply := answer(self.path, json.loads(body) if body else None):
                status, content, *headers = reply
                content = content if isinstance(content, bytes) else json.dumps(content).encode()
                self.send_response(status)
                for header in {"Content-Length": len(content), **dict(*headers)}.items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(content)

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", seen
        finally:
            server.shutdown()
            thread.join()


def blocks_apart(origin, target):
    return (abs(origin[0] - target[0]) + abs(origin[1] - target[1])) / BLOCK


def mock_osrm(most=100, cut_off=(), off_map=()):
    """OSRM's table service, where a block is 100 m and 10 s, and going west takes 1 s more."""

    def answer(path, _):
        url = urlsplit(path)
        if "/table/v1/" not in url.path:
            return 400, {"code": "InvalidUrl", "message": f"malformed: {path}"}
        points = [tuple(map(float, p.split(","))) for p in url.path.split("/")[-1].split(";")]
        query = parse_qs(url.query)
        rows, columns = (
            [points[int(at)] for at in query[key][0].split(";")] if key in query else points
            for key in ("sources", "destinations")
        )

        def among(point, others):
            return any(blocks_apart(point, other) < 0.01 for other in others)

        def cell(a, b, each, extra):
            if among(a, cut_off) != among(b, cut_off):
                return None
            return each * blocks_apart(a, b) + extra * (b[0] < a[0])

        if len(rows) * len(columns) > most**2:
            return 400, {"code": "TooBig", "message": "Too many table coordinates"}
        if any(among(point, off_map) for point in points):
            return 400, {"code": "NoSegment", "message": "Could not find a matching segment"}
        return 200, {
            "code": "Ok",
            "sources": [{"distance": 3.5} for _ in rows],
            "durations": [[cell(a, b, 10, 1) for b in columns] for a in rows],
            "distances": [[cell(a, b, 100, 0) for b in columns] for a in rows],
        }

    return answer
