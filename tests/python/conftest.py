from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def theta():
    """A file whose optimal value is the square root of 5."""
    return ROOT / "examples" / "problems" / "theta-c5.dat-s"


@pytest.fixture
def data():
    return ROOT / "tests" / "data"
