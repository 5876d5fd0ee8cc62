import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import vericone
from vericone import CONSTANT, OBJECTIVE, Cone, Draft, Problem

SHARES = Path(__file__).parents[2] / "examples" / "problems" / "shares.lp"


def test_the_example_of_the_guide():
    snapped = vericone.snap(SHARES)
    assert [change["to"] for change in snapped.changes] == ["1/3"] * 3
    assert snapped.dependencies[0]["names"] == ["first", "second", "third", "total"]
    result = vericone.solve(snapped.problem, exact=True)
    assert (result.json["exact"], result.json["snapped"]) == ("10/3", snapped.changes)


def test_the_problem_is_that_of_the_file(tmp_path):
    problem = vericone.snap(SHARES, tmp_path / "meant.cbf").problem
    for copy in (Problem.read(tmp_path / "meant.cbf"), pickle.loads(pickle.dumps(problem))):
        assert (copy.digest, copy.reading) == (problem.digest, problem.reading)


def test_quadratics_beside_cones_have_a_format(tmp_path):
    """Maximise -t - x^2/3 with t >= |x - 1|, where x is an integer."""
    draft = Draft(maximise=True)
    t, x = draft.variables(2)
    rows = draft.cone_rows(Cone.SECOND_ORDER, 2)
    draft.add([rows[0], rows[1], rows[1], OBJECTIVE], [t, x, CONSTANT, t], [1, 1, -1, -1])
    draft.add_quadratic(OBJECTIVE, [x], [x], [-2 / 3])
    draft.mark_integer([x])
    problem = vericone.snap(Problem(draft), tmp_path / "meant").problem
    result = vericone.solve(problem)
    assert (result.status, result.json["snap"]["restated"]) == ("optimal", True)
    assert result.lower <= Fraction(-1, 3) <= result.upper
    assert problem.data()["integers"] == [x]


def test_interval_data_is_refused():
    with pytest.raises(vericone.VericoneError, match="interval data"):
        vericone.snap(Problem.read(SHARES).widen(1e-9))
