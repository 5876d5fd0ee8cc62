"""Models with computed data."""

import warnings

import pytest

cp = pytest.importorskip("cvxpy")
from vericone.cvxpy import RoundingWarning, Vericone, prove  # noqa: E402


def balance(sense):
    z = cp.Variable(2)
    return cp.Problem(sense(cp.sum(z) + 2), [z == [0.1, 0.2], cp.sum(z) == 0.1 + 0.2])


@pytest.mark.parametrize("sense", [cp.Minimize, cp.Maximize])
def test_the_warning_has_the_value_and_the_remedy(sense):
    model = balance(sense)
    with pytest.warns(RoundingWarning, match=r"optimum is about 2\.3\. .*tolerance=1e-09") as got:
        model.solve(solver=Vericone())
    assert model.status == cp.INFEASIBLE
    assert [warning.filename for warning in got] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert model.solve(solver=Vericone(), tolerance=1e-9) == pytest.approx(2.3)
    assert model.status == cp.OPTIMAL


def test_a_geometric_program_has_its_own_scale():
    x, y = cp.Variable(pos=True), cp.Variable(pos=True)
    model = cp.Problem(cp.Maximize(x * y), [x == 2, y == 5, x * y == 10])
    with pytest.warns(RoundingWarning, match="optimum is about 10\\."):
        model.solve(solver=Vericone(), gp=True)
    assert prove(model, gp=True).result.within_tolerance.interval == pytest.approx((10, 10))


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_the_size_never_passes_for_the_models_own_answer():
    x = cp.Variable()
    model = cp.Problem(cp.Maximize(x), [2 * x >= 50])
    model.solve(solver=Vericone(), tolerance=1e-9)
    assert model.status == cp.UNBOUNDED
    model.solve(solver=Vericone(), size=10)
    assert model.status == cp.INFEASIBLE_INACCURATE
    with pytest.warns(RoundingWarning, match="size limit 100 decides"):
        model.solve(solver=Vericone(), size=100)
    assert model.status == cp.OPTIMAL_INACCURATE
