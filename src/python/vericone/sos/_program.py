"""The semidefinite program whose points are the identities of one form."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import combinations, islice
from math import gcd, lcm
from typing import Literal, NamedTuple, cast

from vericone.draft import CONSTANT, OBJECTIVE, Cone, Draft
from vericone.exact import ExactPoint
from vericone.problem import Problem
from vericone.sos._bases import Chebyshev, Monomials, SignSymmetries, exponents
from vericone.sos._polynomials import (
    Exponents,
    Polynomial,
    as_text,
    collected,
    combination,
    degree,
    one,
    product,
)
from vericone.sos._question import Question
from vericone.sos.identity import Identity, Square

_MOST_ELEMENTS = 1500  # of one basis: pruning takes the square of this
_MOST_VARIABLES = 50_000  # past this, an exact point is out of reach
_ALL_PRODUCTS = 4  # with more inequalities, only pairs are multiplied


class TooLarge(Exception):
    """The program is not worth building."""


@dataclass(frozen=True)
class Form:
    """The degree of an identity's terms, and its multiplier.

    That is 1, or a `power` of 1 + |x|^2, or any sum of `squares`, as high as the degree allows.
    """

    degree: int
    multiplier: Literal["1", "power", "squares"] = "1"


class _Gram(NamedTuple):
    start: int
    roots: list[Exponents]
    factors: tuple[int, ...] | None  # None in the multiplier


class Program:
    """With no `bound`, the problem is to maximise it. The multiplier is then no unknown."""

    def __init__(self, question: Question, form: Form, bound: Fraction | None) -> None:
        self._question, self._form, self._bound = question, form, bound
        self._count = len(question.variables)
        interval = question.interval()
        self._basis = Chebyshev(*interval) if interval else Monomials()
        self._draft = Draft(maximise=True)
        self._terms: dict[Exponents, list[tuple[int, Fraction]]] = defaultdict(list)
        self._grams: list[_Gram] = []
        self._cofactors: list[dict[Exponents, int]] = []

        self._target = combination([(1, question.polynomial), (-(bound or 0), one(self._count))])
        self._half = (form.degree - degree(self._target)) // 2  # of the multiplier's degree
        self._homogeneous = (
            bound is not None
            and not (interval or question.constraints)
            and len(set(map(sum, self._target))) == 1
        )
        self._known = self._known_multiplier()
        kept = (self._target, self._known, *question.constraints)
        self._symmetries = SignSymmetries(map(self._basis.coordinates, kept))
        self._add_left_side()
        self._add_constraints()
        self._add_free_squares()
        for terms in self._terms.values():
            self._add_equation(terms)
        self.problem = Problem(self._draft)

    def __str__(self) -> str:
        kind, names = self._form.multiplier, self._question.variables
        text = f"identity of degree {self._form.degree}"
        if kind == "1":
            return text if self._question.constraints else "sum of squares"
        if kind == "power":
            return f"{text} with the multiplier ({as_text(self._norm(), names)})**{self._half}"
        start = "1 + " if self._question.constraints else ""
        return f"{text} with {start}a sum of squares of degree {2 * self._half} as the multiplier"

    def identity(self, point: ExactPoint) -> Identity:
        """Read the identity from a rational point, for a program with a bound."""
        assert self._bound is not None
        multiplier = [
            Square(c, {tuple(k // 2 for k in e): Fraction(1)}) for e, c in self._known.items()
        ]
        squares: list[Square] = []
        values = cast(list[Fraction], point.values)
        matrices = {matrix.start: matrix for matrix in point.matrices if not matrix.is_row}
        for start, roots, factors in self._grams:
            if len(roots) == 1:
                parts = [(values[start], [Fraction(1)])]
            else:
                pairs = zip(matrices[start].diagonal, matrices[start].columns, strict=True)
                parts = cast(list[tuple[Fraction, list[Fraction]]], list(pairs))
            for weight, column in parts:
                if weight:
                    root = self._basis.polynomial(collected(zip(roots, column, strict=True)))
                    square = _primitive(Square(weight, root, factors or ()))
                    (multiplier if factors is None else squares).append(square)
        cofactors = (
            self._basis.polynomial(collected((e, values[j]) for e, j in places.items()))
            for places in self._cofactors
        )
        question = self._question
        return Identity(
            question.variables,
            question.polynomial,
            self._bound,
            False,
            question.inequalities,
            question.equations,
            tuple(multiplier),
            tuple(squares),
            tuple(cofactors),
        )

    def _norm(self) -> Polynomial:
        roots = self._elements(1 if self._homogeneous else 0, 1)
        return {tuple(2 * k for k in e): Fraction(1) for e in roots}

    def _known_multiplier(self) -> Polynomial:
        if self._form.multiplier == "squares" and not self._question.constraints:
            return {}
        power = self._half if self._form.multiplier == "power" else 0
        return reduce(product, [self._norm()] * power, one(self._count))

    def _elements(self, least: int, most: int, limits: Sequence[int] = ()) -> list[Exponents]:
        every = exponents(limits or [most] * self._count, least, most)
        elements = list(islice(every, _MOST_ELEMENTS + 1))
        if len(elements) > _MOST_ELEMENTS:
            raise TooLarge
        return elements

    def _add(self, variable: int, coordinates: Polynomial, factor: int = 1) -> None:
        for element, coefficient in coordinates.items():
            self._terms[element].append((variable, factor * coefficient))

    def _add_equation(self, terms: Iterable[tuple[int, Fraction]]) -> None:
        variables, coefficients = zip(*terms, strict=True)
        self._draft.add(self._draft.rows(1, 0, 0)[0], variables, coefficients)

    def _add_squares(
        self, roots: Iterable[Exponents], weight: Polynomial, factors: tuple[int, ...] | None
    ) -> None:
        coordinates = self._basis.coordinates(weight)
        for group in self._symmetries.split(roots):
            order = len(group)
            places = (
                self._draft.cone_variables(Cone.SEMIDEFINITE, order)
                if order > 1
                else self._draft.variables(1, 0)
            )
            if places.stop > _MOST_VARIABLES:
                raise TooLarge
            self._grams.append(_Gram(places.start, group, factors))
            entries = iter(places)
            for i, e in enumerate(group):
                row = self._basis.product(coordinates, {e: Fraction(1)})
                for f in group[: i + 1]:
                    term = self._basis.product(row, {f: Fraction(1)})
                    self._add(next(entries), term, 1 if e == f else 2)

    def _add_left_side(self) -> None:
        """It is subtracted from the right side."""
        self._add(CONSTANT, self._basis.coordinates(product(self._known, self._target)), -1)
        if self._bound is None:
            (bound,) = self._draft.variables(1)
            self._draft.add(OBJECTIVE, bound, 1)
            self._add(bound, self._basis.coordinates(self._known))
        if self._form.multiplier == "squares":
            roots = self._elements(self._half if self._homogeneous else 0, self._half)
            self._add_squares(roots, combination([(-1, self._target)]), None)
        if not self._known:  # a trace of 1 keeps the multiplier from 0
            diagonal = [
                g.start + i * (i + 3) // 2 for g in self._grams for i in range(len(g.roots))
            ]
            self._add_equation([(CONSTANT, Fraction(-1)), *((j, Fraction(1)) for j in diagonal)])

    def _add_constraints(self) -> None:
        inequalities = self._question.inequalities
        most = len(inequalities) if len(inequalities) <= _ALL_PRODUCTS else 2
        for size in range(1, most + 1):
            for factors in combinations(range(len(inequalities)), size):
                room = self._form.degree - sum(degree(inequalities[k]) for k in factors)
                if room >= 0:
                    weight = reduce(product, (inequalities[k] for k in factors))
                    self._add_squares(self._elements(0, room // 2), weight, factors)
        for equation in map(self._basis.coordinates, self._question.equations):
            room = self._form.degree - degree(equation)
            elements = [e for e in self._elements(0, room) if not self._symmetries.kind(e)]
            places = dict(zip(elements, self._draft.variables(len(elements)), strict=True))
            self._cofactors.append(places)
            for e, variable in places.items():
                self._add(variable, self._basis.product(equation, {e: Fraction(1)}))

    def _add_free_squares(self) -> None:
        """They come last, since all else limits their support."""
        support = self._terms.keys()
        if support:
            least = 0 if isinstance(self._basis, Chebyshev) else (min(map(sum, support)) + 1) // 2
            limits = [max(column) // 2 for column in zip(*support, strict=True)]
            roots = self._elements(least, max(map(sum, support)) // 2, limits)
            self._add_squares(self._basis.pruned(roots, support), one(self._count), ())


def _primitive(square: Square) -> Square:
    """Scale the root to coprime integers, the leading one positive."""
    weight, root, factors = square
    values = root.values()
    content = Fraction(gcd(*(c.numerator for c in values)), lcm(*(c.denominator for c in values)))
    content *= 1 if root[max(root, key=lambda e: (sum(e), e))] > 0 else -1
    return Square(weight * content**2, combination([(1 / content, root)]), factors)
