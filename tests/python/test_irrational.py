import json
import math
import pickle
from fractions import Fraction

import pytest
import sympy
from sympy import E, Rational, sqrt

import vericone
from vericone import CONSTANT, OBJECTIVE, Cone, Draft, Problem, VericoneError


def golden(root="sqrt(5)"):
    """Maximise pi x / pi with [[1, x], [x, (3 + sqrt 5) / 2]] semidefinite."""
    draft = Draft(maximise=True)
    x, y = draft.variables(2)
    matrix = draft.cone_rows(Cone.SEMIDEFINITE, 2)
    draft.add(OBJECTIVE, y, "pi")
    draft.add(draft.rows(1, 0, 0)[0], [x, y], [1, "-pi"])
    draft.add(matrix, [CONSTANT, x, CONSTANT], [1, 1, Fraction(3, 2)])
    draft.add(matrix[2], CONSTANT, f"{root} / 2")
    return Problem(draft)


def test_a_draft_states_the_true_constants():
    result = vericone.solve(golden(), digits=100)
    theorem = vericone.check(golden(), result.certificate, digits=100)
    assert result.status == theorem.status == "optimal"
    assert (2 * theorem.lower - 1) ** 2 < 5 < (2 * theorem.upper - 1) ** 2
    assert "true value of each formula" in theorem.text and "true values" in result.report
    assert (result.json["irrational"], result.json["family"]) == (True, False)
    with pytest.raises(vericone.NotProvenError, match="another problem"):
        vericone.check(golden("sqrt(5+2^-2000)"), result.certificate)


@pytest.mark.parametrize("constant", [sqrt(2) - E, 2 ** Rational(1, 3), sympy.cos(sympy.pi / 7)])
def test_sympy_constants_in_arrays(constant):
    for ends in ({}, {"row_upper": [constant]}):
        problem = Problem.from_arrays([sqrt(3)], [[sqrt(3)]], row_lower=constant, **ends)
        result = vericone.solve(problem, digits=40)
        assert result.status == "optimal" and result.lower < constant < result.upper


def test_data_and_pickles_keep_the_formulas(data):
    stored = json.loads((data / "irrational" / "problem-v2.json").read_text())
    assert stored["version"] == 2 and stored == golden().data()
    for copy in (Problem.from_data(stored), pickle.loads(pickle.dumps(golden()))):
        assert copy.digest == golden().digest
    read = Problem.read(data / "irrational" / "golden.lp")
    assert vericone.check(Problem.from_data(read.data()), data / "irrational" / "golden.cert")


def test_node_bounds_are_about_the_true_constant():
    for n in range(2, 20):
        problem = Problem.from_arrays([f"sqrt({n})"], [[1]], row_lower=1, lower=0, upper=2)
        assert n - 1e-6 < Fraction(vericone.Node(problem).bound([math.sqrt(n)])) ** 2 <= n


def test_factorials_are_exact():
    huge = math.factorial(170)
    for side in (huge, "170!", sympy.factorial(170)):
        problem = Problem.from_arrays([1], [[1]], row_lower=side)
        assert vericone.solve(problem, exact=True).lower == huge


def test_what_cannot_serve_them_says_so(tmp_path):
    def mixed():
        draft = Draft()
        draft.add(OBJECTIVE, draft.variables(1), "pi")
        draft.add_intervals(OBJECTIVE, 0, 0, 1)
        return Problem(draft)

    for attempt, cause in (
        (lambda: vericone.classify(golden()), "irrational data"),
        (lambda: vericone.solve(golden(), exact=True), "irrational data|exact data"),
        (lambda: golden().write(tmp_path / "copy.cbf"), "irrational data"),
        (lambda: golden().widen(1e-9), "irrational data"),
        (mixed, "cannot be mixed"),
        (lambda: Problem.from_arrays([1], lower=sqrt(2)), "must be rational"),
        (lambda: Problem.from_arrays([1], [[1]], row_lower=0, row_upper="pi"), "must be rational"),
        (lambda: Problem.from_arrays([1], constant="pi"), "must be rational"),
        (lambda: Problem.from_arrays(["sqrt(-1)"]), "not proven positive"),
        (lambda: Problem.from_arrays([sympy.I]), "number"),
    ):
        with pytest.raises(VericoneError, match=cause):
            attempt()
    for wrong in (0.1 * sqrt(2), sympy.Symbol("pi")):
        with pytest.raises(TypeError):
            Problem.from_arrays([wrong])
