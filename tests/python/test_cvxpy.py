import inspect
import math
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers

from vericone import Assumption, VericoneError, check
from vericone.cvxpy import Vericone, certify, prove

STANDARD = {
    f"{group}.{name}": test
    for group, tests in vars(solver_test_helpers).items()
    if group.startswith("StandardTest")
    for name, test in inspect.getmembers(tests)
    if name.startswith("test_") and not name.startswith("test_qp_bound_attr")
}


def is_checked_infeasible(helper, folder):
    proof = prove(helper.prob)
    proof.result.write_certificate(folder / "proof")
    return check(proof.problem, folder / "proof").status == "infeasible"


@pytest.mark.parametrize("name", STANDARD)
def test_cvxpy_standard_tests(name, tmp_path):
    """They assert within. Left out: one test of CVXPY's QP interface."""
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


def test_no_derived_bound_cuts_off_the_optimum():
    w = cp.Variable(2)
    margins = cp.multiply([1, -1], np.array([[1, 2], [3, -1]]) @ w)
    result = prove(cp.Problem(cp.Minimize(cp.sum(cp.pos(1 - margins))))).result
    assert result.lower <= 0 <= result.upper < 1e-9
    x, y = cp.Variable(bounds=[0, 0.1]), cp.Variable(bounds=[0, 0.7])
    result = prove(cp.Problem(cp.Minimize(cp.abs(x + y)), [x >= 0.1, y >= 0.7])).result
    assert result.status == "optimal"
    assert result.lower <= Fraction(0.1) + Fraction(0.7) <= result.upper


def matrix_model(**attribute):
    x = cp.Variable((3, 3), **attribute)
    cost = np.array([[1, 2, 0], [2, -1, 1], [0, 1, 3]])
    cone = [] if "PSD" in attribute else [x >> 0]
    if "hermitian" in attribute:
        objective = cp.real(cp.trace((cost + 1j * (np.triu(cost) - np.tril(cost))) @ x))
        return cp.Problem(cp.Minimize(objective), [*cone, cp.real(cp.trace(x)) == 1])
    return cp.Problem(cp.Minimize(cp.trace(cost @ x)), [*cone, cp.trace(x) == 1])


def vector_model(objective, **attribute):
    x = cp.Variable(4, **attribute)
    return cp.Problem(cp.Minimize(objective(x)), [np.arange(1, 5) @ x == 3, x[0] >= 0.25])


def geometric_model():
    x = cp.Variable(2, pos=True)
    return cp.Problem(cp.Maximize(x[0] * x[1]), [x[0] + 2 * x[1] <= 4])


USERS_OWN = {
    **{k: lambda k=k: matrix_model(**{k: True}) for k in ("symmetric", "PSD", "diag", "hermitian")},
    "sparse": lambda: matrix_model(sparsity=([0, 1, 2], [0, 1, 2])),
    "nonneg": lambda: vector_model(cp.sum, nonneg=True),
    "bounds": lambda: vector_model(cp.sum, bounds=[-1, 1]),
}
WITH_ADDED_VARIABLES = {
    "cvar": lambda: vector_model(lambda x: cp.cvar(x, 0.625), nonneg=True),
    "lasso": lambda: vector_model(lambda x: cp.sum_squares(x - 1) + cp.norm1(x)),
    "norm": lambda: vector_model(lambda x: cp.norm2(x - 1)),
    "exp": lambda: vector_model(cp.log_sum_exp),
    "power": lambda: vector_model(lambda x: cp.pnorm(x, 4, approx=False)),
    "log_det": lambda: vector_model(lambda x: -cp.log_det(cp.diag(x) + 0.125)),
    "geometric": geometric_model,
}


def assert_started_from_the_answer(model):
    value = model.value
    result = certify(model).result
    assert result.json["verdict"] == "confirmed"
    assert result.interval == pytest.approx([value, value], 1e-4, 1e-4)
    primal, dual = (result.json["solution"][side] for side in ("primal", "dual"))
    assert max(primal["violation"], dual["violation"]) < 1e-3
    assert primal["objective"] == pytest.approx(dual["objective"], abs=1e-3)
    assert model.value == value


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("solver", [cp.CLARABEL, cp.SCS])
@pytest.mark.parametrize("name", USERS_OWN | WITH_ADDED_VARIABLES)
def test_certify_starts_from_the_solvers_points(name, solver):
    model = (USERS_OWN | WITH_ADDED_VARIABLES)[name]()
    model.solve(solver=solver, gp=name == "geometric")
    assert_started_from_the_answer(model)
    if name in USERS_OWN:
        model._solver_cache.clear()  # as with a solver that keeps nothing
        assert_started_from_the_answer(model)


@pytest.mark.parametrize("solver", [cp.HIGHS, cp.OSQP])
@pytest.mark.parametrize("name", ["bounds", "cvar", "lasso"])
def test_certify_starts_from_the_points_of_a_qp_solver(name, solver):
    model = (USERS_OWN | WITH_ADDED_VARIABLES)[name]()
    model.solve(solver=solver)
    assert_started_from_the_answer(model)


def test_certify_uses_the_solvers_farkas_vector():
    x = cp.Variable(2, nonneg=True)
    model = cp.Problem(cp.Minimize(x[0]), [x[0] + 2 * x[1] <= -1])
    model.solve(solver=cp.CLARABEL)
    assert certify(model, ipm_allowed=False).result.json["verdict"] == "confirmed"


def test_a_geometric_program_is_bounded_in_its_own_units():
    t = cp.Variable(pos=True)
    proof = prove(cp.Problem(cp.Minimize(t + 1 / t)), digits=30)
    assert (proof.geometric, proof.caveats) == (True, ())
    assert proof.result.lower <= 2 <= proof.result.upper < proof.result.lower + Fraction(1, 10**29)
    exactly_one = prove(cp.Problem(cp.Maximize(t), [t <= 1]), gp=True, exact=True).result
    assert exactly_one.lower <= 1 <= exactly_one.upper
    assert prove(cp.Problem(cp.Minimize(t)), gp=True).result.interval == (0, 0)
    assert prove(cp.Problem(cp.Maximize(t)), gp=True).result.lower == math.inf


def test_rows_that_become_bounds_keep_their_multipliers():
    x = cp.Variable(3, bounds=[-5, 5])
    rows = [x[0] >= 0, x[0] >= 1, x[1] <= 2, 3 * x[2] >= 3, x[2] <= 4]
    model = cp.Problem(cp.Minimize(2 * x[0] - 7 * x[1] + cp.square(x[2])), rows)
    assert model.solve(solver=Vericone()) == pytest.approx(-11)
    assert [row.dual_value for row in rows] == pytest.approx([0, 2, 7, 2 / 3, 0], abs=1e-6)
    (box,) = prove(cp.Problem(cp.Minimize(0), rows)).problem.data()["variables"]["blocks"]
    assert [float(end) for end in box["lower"][-3:]] == [1, -5, -5]
    crossed = [x[0] >= 1, x[0] <= 0]
    assert cp.Problem(cp.Minimize(x[0]), crossed).solve(solver=Vericone()) == math.inf
    assert crossed[0].dual_value > 0 < crossed[1].dual_value


def test_infinite_right_hand_sides():
    x = cp.Variable(2)

    def value(constraint):
        return cp.Problem(cp.Minimize(cp.sum(x)), [x >= 1, constraint]).solve(solver=Vericone())

    assert value(x <= np.array([math.inf, 3])) == pytest.approx(2)
    assert value(cp.norm2(x) <= math.inf) == pytest.approx(2)
    assert value(x[0] <= -math.inf) == value(x[0] == math.inf) == math.inf
    with pytest.raises(VericoneError, match="infinite"):
        value(cp.SOC(math.inf, x))


@pytest.mark.filterwarnings("ignore")
def test_only_what_is_proven_outright_is_called_optimal():
    model = theta_model()
    model.solve(solver=Vericone(), time_limit=1e-9)
    assert model.status == cp.USER_LIMIT
    x = cp.Variable(3)
    no_dual = cp.Problem(cp.Minimize(x[1]), [cp.SOC(x[0], x[1:]), x[0] == x[2]])
    options = {"reductions": False, "max_bits": 53, "digits": 1}
    no_dual.solve(
        solver=Vericone(), assume=[Assumption(10), Assumption(10, row=True, dual=True)], **options
    )
    assert no_dual.solver_stats.extra_stats.json["assumptions"]
    assert no_dual.status == cp.OPTIMAL_INACCURATE


def test_a_new_weight_of_a_power_cone_is_used():
    z, alpha = cp.Variable(1), cp.Parameter(1, value=[0.5])
    model = cp.Problem(cp.Maximize(z), [cp.PowCone3D([16], [1], z, alpha)])
    assert model.solve(solver=Vericone()) == pytest.approx(4)
    alpha.value = [0.25]
    assert model.solve(solver=Vericone()) == pytest.approx(2)


def test_integer_variables_are_enforced():
    take, count = cp.Variable((2, 2), boolean=True), cp.Variable(integer=True)
    worth = cp.sum(cp.multiply(np.array([[5, 4], [3, 1]]), take)) + count
    model = cp.Problem(cp.Maximize(worth), [2 * cp.sum(take) <= 5, 2 * count <= 7])
    assert model.solve(solver=Vericone()) == 12
    proof = prove(model)
    assert proof.result.interval == pytest.approx((12, 12)) and not proof.caveats
    assert check(proof.problem, proof.result.certificate).variants[0].integer
    assert prove(model, integer=False).result.interval == pytest.approx((14, 14))
    model.solve(solver="HIGHS")
    assert certify(model, max_bits=53).result.lower == pytest.approx(12)
    x = cp.Variable()
    chosen = cp.Problem(cp.Minimize(x), [cp.FiniteSet(x, [1, 2, 4]), x >= 2.5])
    assert prove(chosen).result.interval == pytest.approx((4, 4))


def test_models_that_cannot_be_proven_are_refused():
    x = cp.Variable()
    for constraint, cause in [
        (x >= cp.Parameter(), "no value"),
    ]:
        with pytest.raises(VericoneError, match=cause):
            prove(cp.Problem(cp.Minimize(x), [constraint]))
