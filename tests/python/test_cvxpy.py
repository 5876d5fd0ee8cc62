import inspect
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers

from vericone import check
from vericone.cvxpy import Vericone, certify, prove

STANDARD = {
    f"{group}.{name}": test
    for group, tests in vars(solver_test_helpers).items()
    if group.startswith("StandardTest")
    for name, test in inspect.getmembers(tests)
    if name.startswith("test_") and not name.startswith(("test_mi_", "test_qp_bound_attr"))
}


def is_checked_infeasible(helper, folder):
    proof = prove(helper.prob)
    proof.result.write_certificate(folder / "proof")
    return check(proof.problem, folder / "proof").status == "infeasible"


@pytest.mark.parametrize("name", STANDARD)
def test_cvxpy_standard_tests(name, tmp_path):
    """They assert within. Left out: integer problems, and one test of CVXPY's QP interface."""
    if name.endswith("test_lp_7"):
        pytest.importorskip("sdpap", reason="CVXPY runs this test only beside SDPA-GMP")
    if name.endswith("test_lp_5") and is_checked_infeasible(solver_test_helpers.lp_5(), tmp_path):
        pytest.skip("This processor's rounding of the redundant equations makes them infeasible")
    STANDARD[name](solver=Vericone())


def theta_model():
    matrix = cp.Variable((5, 5), symmetric=True)
    edges = [matrix[k, (k + 1) % 5] == 0 for k in range(5)]
    return cp.Problem(cp.Maximize(cp.sum(matrix)), [matrix >> 0, cp.trace(matrix) == 1, *edges])


def test_a_matrix_cone_is_compiled_without_rounding():
    proof = prove(theta_model(), digits=30)
    assert proof.result.status == "optimal"
    assert proof.result.lower**2 <= 5 <= proof.result.upper**2
    assert not proof.caveats


def test_a_quadratic_objective_is_not_factored():
    x = cp.Variable(2)
    form = cp.quad_form(x, np.array([[2.0, 1.0], [1.0, 2.0]]))
    proof = prove(cp.Problem(cp.Minimize(form + 1), [cp.sum(x) == 1]), digits=30)
    assert proof.result.lower <= Fraction(5, 2) <= proof.result.upper
    assert not proof.caveats
    assert "rounded factor" in str(prove(cp.Problem(cp.Minimize(cp.sum(x)), [form <= 1])))


def test_the_solver_hands_over_its_result():
    model = theta_model()
    model.solve(solver=Vericone(), digits=12)
    assert model.status == cp.OPTIMAL
    assert model.solver_stats.extra_stats.json["gap"] <= 1e-12
    assert model.value == pytest.approx(5**0.5, 1e-11)


@pytest.mark.parametrize("solver", [cp.CLARABEL, cp.SCS, cp.HIGHS])
def test_certify_confirms_a_right_answer(solver):
    x = cp.Variable(2)
    constraints = [3 * x[0] + x[1] <= 1, x[0] + 4 * x[1] <= 1]
    for extra in ([], [cp.norm1(x) <= 7]):
        model = cp.Problem(cp.Maximize(cp.sum(x) + 2), constraints + extra)
        value = model.solve(solver=solver, **({"eps": 1e-8} if solver == cp.SCS else {}))
        result = certify(model).result
        assert result.json["verdict"] == "confirmed"
        assert result.lower <= 2 + Fraction(5, 11) <= result.upper
        assert model.value == value


def test_certify_refutes_a_wrong_answer():
    x = cp.Variable()
    model = cp.Problem(cp.Minimize(x), [x >= 1, x <= 1 - 1e-12])
    model.solve(solver=cp.HIGHS)
    assert model.status == cp.OPTIMAL
    result = certify(model).result
    assert (result.status, result.json["verdict"]) == ("infeasible", "refuted")
