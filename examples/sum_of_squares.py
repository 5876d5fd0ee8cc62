"""Proves a lower bound on the six-hump camel function, by writing f - bound as a sum of squares."""

import tempfile
from collections import defaultdict
from fractions import Fraction
from pathlib import Path

import vericone
from vericone import CONSTANT, OBJECTIVE, Cone

# f, by the exponents of x and y, and the monomials m in f - bound = m'Qm.
F = {(2, 0): "4", (4, 0): "-2.1", (6, 0): "1/3", (1, 1): "1", (0, 2): "-4", (0, 4): "4"}
MONOMIALS = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0)]


def sum_of_squares_problem() -> vericone.Problem:
    draft = vericone.Draft(maximise=True)
    (bound,) = draft.variables(1)
    draft.add(OBJECTIVE, bound, 1)
    entries = iter(draft.cone_variables(Cone.SEMIDEFINITE, len(MONOMIALS)))
    equation: dict[tuple[int, int], int] = defaultdict(lambda: draft.rows(1, 0, 0)[0])
    for i, (a, b) in enumerate(MONOMIALS):
        for j, (c, d) in enumerate(MONOMIALS[: i + 1]):
            draft.add(equation[a + c, b + d], next(entries), 1 if i == j else 2)
    draft.add(equation[0, 0], bound, 1)
    for exponents, coefficient in F.items():
        draft.add(equation[exponents], CONSTANT, -Fraction(coefficient))
    return vericone.Problem(draft)


def main() -> None:
    problem = sum_of_squares_problem()
    with tempfile.TemporaryDirectory() as folder:
        vericone.solve(problem, digits=20).write_certificate(Path(folder, "camel.cert"))
        theorem = vericone.check(problem, Path(folder, "camel.cert"), digits=20)
    print(f"For all real x and y, f(x, y) >= {theorem.interval[0]!r}")
    x, y = Fraction("0.0898420131003"), Fraction("-0.7126564030207")
    attained = sum(Fraction(value) * x**a * y**b for (a, b), value in F.items())
    print(f"One point comes within {float(attained - theorem.lower):.0e} of that.")
    assert 0 <= attained - theorem.lower < 1e-19


if __name__ == "__main__":
    main()
