import json
import pickle
import random
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from sympy import Eq, Rational, symbols

from vericone import NotProvenError, VericoneError, sos
from vericone.sos._bases import Chebyshev, Monomials, SignSymmetries, exponents
from vericone.sos._question import ask

w, x, y, z = symbols("w x y z")
MOTZKIN = x**4 * y**2 + x**2 * y**4 - 3 * x**2 * y**2 + 1
ROBINSON = (
    x**6 + y**6 + z**6 + 3 * (x * y * z) ** 2
    - x**4 * (y**2 + z**2) - y**4 * (x**2 + z**2) - z**4 * (x**2 + y**2)
)  # fmt: skip
CHOI_LAM = x**4 * y**2 + y**4 * z**2 + z**4 * x**2 - 3 * (x * y * z) ** 2
CHOI_LAM_QUARTIC = w**4 + (x * y) ** 2 + (y * z) ** 2 + (z * x) ** 2 - 4 * w * x * y * z


def is_about(identity, difference):
    """SymPy agrees with the printed identity, whose left side is a multiple of the difference."""
    left, right = map(sympy.sympify, identity.sides())
    return sympy.expand(left - right) == 0 and sympy.div(left, difference)[1] == 0


@pytest.mark.parametrize("polynomial", [MOTZKIN, ROBINSON, CHOI_LAM, CHOI_LAM_QUARTIC])
def test_classics_need_a_multiplier(polynomial):
    with pytest.raises(sos.NoIdentity, match=r"^Proven: there is no sum of squares\.$"):
        sos.prove(polynomial, max_degree=sympy.total_degree(polynomial))
    assert is_about(sos.prove(polynomial), polynomial)


def test_a_square_with_an_irrational_zero():
    assert sos.prove((x**3 - 2) ** 2).sides()[1] == "(x**3 - 2)**2"


def two_squares(seed):
    chooser = random.Random(seed)
    variables, degree = chooser.choice(
        [([x], 3), ([x], 6), ([x, y], 2), ([x, y], 3), ([x, y, z], 2)]
    )
    monomials = sorted(sympy.itermonomials(variables, degree), key=str)
    return sum(sum(chooser.randint(-5, 5) * m for m in monomials) ** 2 for _ in range(2))


@pytest.mark.parametrize("seed", range(10))
def test_sums_of_two_squares(seed):
    assert is_about(sos.prove(two_squares(seed)), two_squares(seed))


def test_a_multiplier_that_must_be_chosen():
    stretched = MOTZKIN.subs({x: 10 * x})
    assert is_about(sos.prove(stretched, max_degree=8), stretched)


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (x * y, [x >= 0, y > 0]),
        (x + y >= 2, [Eq(x * y, 1), x >= 0]),
        (x * y * z <= Rational(1, 27), [x >= 0, y >= 0, z >= 0, Eq(x + y + z, 1)]),
        (x**2 * y**2 * (x**2 + y**2 - 3) + 1, [x >= 1]),
        (sympy.chebyshevt(16, 2 * x - 21) <= 1, [x >= 10, x <= 11]),
        (sympy.Poly(x**2 + 1), []),
        (0, []),
        (Fraction(1, 3), []),
    ],
)
def test_claims_on_sets(claim, given):
    identity = sos.prove(claim, given)
    assert sympy.expand(sympy.sympify("({}) - ({})".format(*identity.sides()))) == 0
    assert len(identity.inequalities + identity.equations) == len(given)


def test_bounds():
    assert sos.lower_bound(MOTZKIN - 7).bound == -7
    above = sos.upper_bound(x + y, [x**2 + y**2 <= 1], digits=20)
    assert 2 < above.bound**2 < 2 + Fraction(1, 10**19) and is_about(above, x + y - above.bound)
    assert above.statement.startswith("For all real x, y with -x**2 - y**2 + 1 >= 0: x + y <= ")
    assert sos.upper_bound(-x * y - y * z - z * x, [Eq(v**2, 1) for v in (x, y, z)]).bound == 1
    with pytest.raises(sos.NoIdentity, match="no sum of squares for any bound"):
        sos.lower_bound(x**3)
    with pytest.raises(sos.NoIdentity, match="no point satisfies"):
        sos.lower_bound(x, [x >= 1, x <= 0])


def test_false_claims():
    with pytest.raises(sos.NoIdentity, match="False") as failure:
        sos.prove(Rational(1, 10) <= MOTZKIN, [x >= 0])
    point = pickle.loads(pickle.dumps(failure.value)).counterexample
    assert point["x"] >= 0 and MOTZKIN.subs(point) < Rational(1, 10)
    with pytest.raises(sos.NoIdentity, match="Proven: there is no sum of squares"):
        sos.prove((x**2 - 2) ** 2 >= Rational(1, 10**12))


def test_a_true_claim_with_no_identity():
    with pytest.raises(sos.NoIdentity) as failure:
        sos.prove(x, [x**3 >= 0], max_degree=4)
    assert failure.value.findings[0] == "Proven: there is no identity of degree 4."
    assert failure.value.counterexample is None


def test_a_counterexample_obeys_a_strict_condition():
    with pytest.raises(sos.NoIdentity) as failure:
        sos.prove(x >= 1, [x**2 * (x - 1) > 0], max_degree=4)
    assert failure.value.counterexample is None


def test_a_stored_identity_opens_and_every_flaw_is_found(data):
    stored = json.loads((data / "identity-v1" / "product.json").read_text())
    good = sos.Identity.from_data(stored)
    assert good.data() == stored and pickle.loads(pickle.dumps(good)) == good
    one, first = {(0,): Fraction(1)}, {(1,): Fraction(1)}
    unit = sos.Square(Fraction(1), one)
    # x^2 * -1 = -x * x where x = 0.
    vanishing = sos.Identity(
        ("x",), {(0,): -1}, 0, False, (), (first,), (sos.Square(1, first),), (), ({(1,): -1},)
    )
    negative = sos.Identity(
        ("x",), {(0,): -1}, 0, False, (), (), (unit,), (sos.Square(-1, one),), ()
    )
    for flawed, flaw in (
        (replace(good, bound=good.bound - Fraction(1, 10**40)), "sides differ"),
        (replace(good, upper=not good.upper), "sides differ"),
        (replace(good, bound=float(good.bound)), "not exact"),
        (replace(good, cofactors=()), "do not fit"),
        (replace(good, inequalities=()), "do not fit"),
        (replace(negative, polynomial={(-1,): 1}), "do not fit"),
        (replace(negative, multiplier=(sos.Square(1, {}),), squares=()), "may vanish"),
        (vanishing, "may vanish"),
        (negative, "not positive"),
    ):
        with pytest.raises(NotProvenError, match=flaw):
            flawed.confirm()


def test_bad_input():
    for arguments, cause in (
        ((0.1 * x**2,), "float"),
        ((sympy.sqrt(2) * x**2,), "further variable"),
        ((1 / x,), "no polynomial"),
        ((x**2 > 0,), "neither"),
        ((x, [x == 1]), "no inequality"),
        ((x, [x]), "no inequality"),
        ((x**2 + sympy.Symbol("x", real=True) ** 2,), "same name"),
    ):
        with pytest.raises(VericoneError, match=cause):
            sos.prove(*arguments)
    with pytest.raises(TypeError):
        sos.prove("x**2")
    with pytest.raises(sos.NoIdentity, match="too large"):
        sos.prove(sum(v**40 for v in (w, x, y, z)) + 1)


def test_the_choice_of_basis():
    support = ask(MOTZKIN, []).polynomial
    roots = Monomials().pruned(list(exponents([3, 3], 0, 3)), support)
    assert sorted(roots) == [(0, 0), (1, 1), (1, 2), (2, 1)]
    assert len(SignSymmetries([support]).split(roots)) == 4
    assert len(SignSymmetries([support, {(1, 1): 1}]).split(roots)) == 2
    question = ask(sympy.chebyshevt(9, 2 * x - 21), [x >= 10, x <= 11])
    basis = Chebyshev(*question.interval())
    assert basis.coordinates(question.polynomial) == {(9,): 1}
    assert basis.polynomial({(9,): 1}) == question.polynomial
