"""From SymPy's expressions to a question about polynomials."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from vericone._library import VericoneError
from vericone.sos._polynomials import Polynomial, collected, degree, value_at

_SAMPLES = 300


@dataclass(frozen=True)
class Question:
    """How low is the polynomial where the inequalities are >= 0 and the equations are 0?"""

    variables: tuple[str, ...]
    polynomial: Polynomial
    inequalities: tuple[Polynomial, ...]
    equations: tuple[Polynomial, ...]
    strict: tuple[Polynomial, ...] = ()  # the inequalities that a sample must not meet with 0

    @property
    def constraints(self) -> tuple[Polynomial, ...]:
        """The inequalities and the equations."""
        return self.inequalities + self.equations

    def samples(self) -> Iterator[tuple[Fraction, ...]]:
        """Give some simple points of the set."""
        chooser = random.Random(0)
        for k in range(_SAMPLES):
            size = 1 + k * k // 2000
            point = tuple(
                Fraction(chooser.randint(-size, size), chooser.randint(1, size))
                for _ in self.variables
            )
            if (
                all(value_at(h, point) == 0 for h in self.equations)
                and all(value_at(g, point) >= 0 for g in self.inequalities)
                and all(value_at(g, point) > 0 for g in self.strict)
            ):
                yield point

    def interval(self) -> tuple[Fraction, Fraction] | None:
        """In one variable, the range that the constraints mark, or else where the graph waves."""
        if len(self.variables) != 1:
            return None
        x = sympy.Dummy()

        def roots(p: Any) -> list[Fraction]:
            found = p.sqf_part().intervals(eps=sympy.Rational(1, 16)) if p.degree() > 0 else []
            return [Fraction(end.p, end.q) for ends, _ in found for end in ends]

        ends = [end for g in self.constraints for end in roots(sympy.Poly(dict(g), x, domain="QQ"))]
        if len(ends) < 4:
            ends = roots(sympy.Poly(dict(self.polynomial), x, domain="QQ").diff())
            ends = ends if len(ends) > degree(self.polynomial) > 4 else []
        return (min(ends), max(ends)) if len(set(ends)) > 1 else None


def _expression(given: Any) -> Any:
    try:
        return sympy.sympify(
            given.as_expr() if isinstance(given, sympy.Poly) else given, strict=True
        )
    except sympy.SympifyError:
        raise TypeError(f"{given!r} is no SymPy expression") from None


def nonnegative_side(claim: Any) -> Any:
    """Give the expression that a claim says is at least 0."""
    claim = _expression(claim)
    if isinstance(claim, sympy.GreaterThan | sympy.LessThan):
        return claim.gts - claim.lts
    if not isinstance(claim, sympy.Expr):
        raise VericoneError(f"{claim} is neither a polynomial nor an inequality with >= or <=")
    return claim


def _polynomial(expression: Any, symbols: list[Any]) -> Polynomial:
    if expression.has(sympy.Float):
        raise VericoneError(f"{expression} holds a float: use Rational for exact coefficients")
    try:
        terms = sympy.Poly(expression, *symbols, domain="QQ").terms()
    except sympy.polys.polyerrors.BasePolynomialError:
        raise VericoneError(
            f"{expression} is no polynomial with rational coefficients; for a constant such as "
            "sqrt(2), take a further variable s, given Eq(s**2, 2) and s >= 0"
        ) from None
    return collected((e, Fraction(c.p, c.q)) for e, c in terms)


def ask(polynomial: Any, given: Iterable[Any]) -> Question:
    """Read a polynomial and the relations that describe a set. Proofs take > as >=."""
    target = _expression(polynomial)
    if not isinstance(target, sympy.Expr):
        raise VericoneError(f"{target} is no polynomial")
    inequalities, equations, strict = [], [], []
    for relation in map(_expression, [given] if isinstance(given, sympy.Basic) else given):
        if isinstance(relation, sympy.Eq):
            equations.append(relation.lhs - relation.rhs)
        elif isinstance(relation, sympy.Ge | sympy.Le | sympy.Gt | sympy.Lt):
            inequalities.append(relation.gts - relation.lts)
            strict += inequalities[-1:] if isinstance(relation, sympy.Gt | sympy.Lt) else []
        else:
            raise VericoneError(
                f"the condition {relation} is no inequality and no Eq(a, b); == and symbols with "
                "assumptions can turn one into True or False"
            )
    symbols = sorted(sympy.Tuple(target, *inequalities, *equations).free_symbols, key=str)
    symbols = symbols or [sympy.Symbol("x")]
    names = tuple(map(str, symbols))
    if len(set(names)) < len(names):
        raise VericoneError("two different symbols have the same name")
    return Question(
        names,
        _polynomial(target, symbols),
        tuple(_polynomial(g, symbols) for g in inequalities),
        tuple(_polynomial(h, symbols) for h in equations),
        tuple(_polynomial(g, symbols) for g in strict),
    )
