import pytest

from support.commands import FLEET, TOWN, save


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in its own folder, which holds town.vrp and fleet.vrp."""
    monkeypatch.chdir(tmp_path)
    save("town.vrp", TOWN)
    save("fleet.vrp", FLEET)
    return tmp_path
