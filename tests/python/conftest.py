from pathlib import Path

import pytest
from distributed import Client, LocalCluster

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def theta():
    """A file whose optimal value is the square root of 5."""
    return ROOT / "examples" / "problems" / "theta-c5.dat-s"


@pytest.fixture
def data():
    return ROOT / "tests" / "data"


@pytest.fixture(scope="session")
def client():
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as own,
    ):
        yield own
