import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """The larger data sets, which live beside the checkout and are optional."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the optional data in ../shared/data is not here")
    return folder


def pytest_runtest_setup(item):
    if sys.platform == "emscripten" and item.get_closest_marker("native"):
        pytest.skip("needs native Python")
