import runpy
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def test_the_sum_of_squares_bound(capsys):
    runpy.run_path(str(EXAMPLES / "sum_of_squares.py"), run_name="__main__")
    assert "f(x, y) >= -1.03162845348987" in capsys.readouterr().out
