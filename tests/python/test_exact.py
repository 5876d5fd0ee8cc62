"""Exact points, multiplied out with SymPy."""

import pickle
from fractions import Fraction

import pytest
import sympy

import vericone

X = sympy.Symbol("x")


def symbolic(number):
    coefficients = number.coefficients if isinstance(number, vericone.Algebraic) else [number]
    return sum(sympy.Rational(c) * X**k for k, c in enumerate(coefficients))


def product(factors, i, j):
    return sum(
        symbolic(d) * symbolic(column[i]) * symbolic(column[j])
        for d, column in zip(factors.diagonal, factors.columns, strict=True)
    )


def test_the_factors_give_the_matrix_of_the_multipliers(data):
    result = vericone.solve(
        vericone.Problem.read(data / "exact" / "theta-cycle7.dat-s"), exact=True
    )
    assert result.exact.field.polynomial == (49, -49, 7, 1)
    assert float(result.exact) == pytest.approx(3.3176672073940954, abs=1e-15)
    point = pickle.loads(pickle.dumps(result)).exact_point(multipliers=True)
    modulus = sum(c * X**k for k, c in enumerate(point.field.polynomial))
    (factors,) = point.matrices
    assert all(float(d) > 0 for d in factors.diagonal)
    entries = [(i, j) for i in range(factors.order) for j in range(i + 1)]
    for (i, j), value in zip(entries, point.values, strict=True):
        difference = (1 + (i != j)) * product(factors, i, j) - symbolic(value)
        assert sympy.rem(sympy.expand(difference), modulus, X) == 0
    assert list(result.y) == pytest.approx([float(value) for value in point.values], abs=1e-15)


def test_an_irrational_point_has_a_box(data):
    result = vericone.solve(vericone.Problem.read(data / "exact" / "root2.dat-s"), exact=True)
    (lower,), (upper,) = result.enclosure()
    assert lower**2 < 2 < upper**2 < lower**2 + Fraction(1, 10**20)


def test_a_farkas_vector_over_a_field(data):
    result = vericone.solve(vericone.Problem.read(data / "exact" / "lyap-saddle2.dat-s"))
    assert result.exact is None
    assert result.exact_point(multipliers=True).field is not None
    with pytest.raises(vericone.NotProvenError):
        result.exact_point()


def test_a_linear_program_has_fractions(data):
    result = vericone.solve(vericone.Problem.read(data / "traps" / "third.mps"), exact=True)
    assert result.exact == Fraction(1, 3)
    assert result.exact_point() == vericone.ExactPoint(None, [Fraction(1, 3)], [])
