import pytest


@pytest.fixture(autouse=True)
def in_own_folder(folder):
    """Every command runs beside town.vrp and fleet.vrp."""
