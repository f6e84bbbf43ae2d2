"""The real download code, against a server on the loopback interface."""

import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from fair_assign_plugin import InputError
from fair_assign_plugin.cli import main
from fair_assign_plugin.datasets import download, sets
from support.vrp import TINY

FILES = {
    "CVRP/X-n4.sol": b"Route #1: 1 2\nRoute #2: 3\n",
    "CVRP/X-n4.vrp": TINY.encode(),
    "CVRP/X-n10.vrp": TINY.lower().encode(),
    "CVRP/XXL/Town.vrp": TINY.upper().encode(),
}
SPOILED = "CVRP/X-n4.vrp"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.removeprefix("/")
        self.server.asked.append(name)
        if name == SPOILED and self.server.refusals:
            status, pause = self.server.refusals.pop(0)
            self.send_response(status)
            if pause:
                self.send_header("Retry-After", pause)
            self.end_headers()
            return
        fault, body = self.server.fault if name == SPOILED else None, FILES[name]
        self.send_response(404 if fault == "absent" else 200)
        if fault != "cut, with no length":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body if not fault else body[::-1] if fault == "wrong" else body[:50])

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, cache):
    checksums = {name: hashlib.sha256(body).hexdigest() for name, body in FILES.items()}
    monkeypatch.setattr(sets, "registry", lambda: checksums)
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.fault, server.refusals = [], None, []
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv(download.URL_VARIABLE, f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv(download.CACHE_VARIABLE, str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def offline(server, monkeypatch):
    """A port that is ours, and on which nothing listens."""
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv(download.URL_VARIABLE, f"http://127.0.0.1:{deaf.getsockname()[1]}")
        yield


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_a_set_is_downloaded_once(server, cache):
    assert sets.holdings("X") == (2, 0)
    for name in ("X", "x"):
        assert sets.set_paths(name) == [cache / "CVRP/X-n4.vrp", cache / "CVRP/X-n10.vrp"]
    assert server.asked == list(FILES)[:3]
    assert contents(cache) == {name: FILES[name] for name in server.asked}
    assert sets.holdings("X") == (2, 2)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("cut", "the download was cut off"),
        ("cut, with no length", "wrong checksum"),
        ("wrong", "wrong checksum"),
        ("absent", "the server answered 404"),
    ],
)
def test_a_bad_download_leaves_nothing_and_the_next_try_resumes(server, cache, fault, cause):
    server.fault = fault
    with pytest.raises(InputError, match=f"{SPOILED}: .*{cause}"):
        sets.fetch_set("X")
    assert list(contents(cache)) == ["CVRP/X-n4.sol"]
    server.fault, server.asked = None, []
    sets.fetch_set("X")
    assert server.asked == [SPOILED, "CVRP/X-n10.vrp"]


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=taken.append, time=lambda: 0))
    return taken


def test_a_busy_server_is_asked_again_when_it_says(server, cache, pauses):
    server.refusals = [(429, "7"), (503, None), (503, "Thu, 01 Jan 1970 00:00:30 GMT"), (502, "?")]
    sets.fetch_set("X")
    assert pauses == [7, 2, 30, 8]
    assert contents(cache)[SPOILED] == FILES[SPOILED] and len(contents(cache)) == 3


@pytest.mark.parametrize(
    ("refusals", "waited"),
    [([(503, None)] * 5, [1, 2, 4, 8]), ([(429, "3600")], []), ([(403, None)], [])],
)
def test_patience_has_an_end(server, cache, pauses, refusals, waited):
    server.refusals = list(refusals)
    with pytest.raises(InputError, match=f"the server answered {refusals[0][0]}"):
        sets.fetch_set("X")
    assert pauses == waited and list(contents(cache)) == ["CVRP/X-n4.sol"]


def test_an_altered_file_in_the_cache_is_replaced(cache):
    sets.fetch_set("X")
    (cache / SPOILED).write_text("altered")
    sets.fetch_set("X")
    assert (cache / SPOILED).read_bytes() == FILES[SPOILED]


def test_offline_the_error_says_where_to_put_the_files(offline, cache):
    result = CliRunner().invoke(main, ["datasets", "fetch", "XXL"])
    (message,) = result.stderr.splitlines()
    assert result.exit_code == 2 and "there is no connection" in message
    assert message.endswith(f"folder CVRP/XXL, in {cache / 'CVRP/XXL'}")
    (cache / "CVRP/XXL/Town.vrp").write_bytes(FILES["CVRP/XXL/Town.vrp"])
    assert sets.set_paths("XXL") == [cache / "CVRP/XXL/Town.vrp"]


def test_a_cache_that_cannot_be_written_is_named(cache):
    cache.write_text("a file is in the way")
    with pytest.raises(InputError, match=f"cannot write it: .*set {download.CACHE_VARIABLE}"):
        sets.fetch_set("X")


def test_the_command_copies_each_set_and_credits_its_authors(tmp_path):
    result = CliRunner().invoke(main, ["datasets", "fetch", "X", "XXL", "--out", tmp_path / "out"])
    assert result.exit_code == 0 and result.stderr == ""
    assert "Uchoa" in result.stdout and "Arnold" in result.stdout
    copied = {"X/X-n4.sol", "X/X-n4.vrp", "X/X-n10.vrp", "XXL/Town.vrp"}
    assert contents(tmp_path / "out").keys() == copied


def test_an_unknown_set_is_refused_before_anything_is_fetched(server):
    result = CliRunner().invoke(main, ["datasets", "fetch", "X", "Y"])
    assert result.exit_code == 2 and "choose from samples, X, XXL" in result.stderr
    assert server.asked == []
