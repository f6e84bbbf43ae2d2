import pytest

from fair_assign_plugin.adapters.roads import road_server
from support.road_maps import write_town


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """Each test has an empty cache, and tries again without a pause."""
    monkeypatch.setenv("FAIR_ASSIGN_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(road_server, "PAUSES", (0, 0, 0))
    return tmp_path / "cache" / "roads"


@pytest.fixture(scope="session")
def extract(tmp_path_factory):
    return write_town(tmp_path_factory.mktemp("map") / "town.osm.pbf")
