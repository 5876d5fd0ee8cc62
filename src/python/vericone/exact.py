"""Optima and points as exact numbers, rational or algebraic."""

import json
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from vericone._numbers import parse_bound

_FLOAT_BITS = 64


def _evaluate(coefficients: tuple[int | Fraction, ...], x: Fraction) -> Fraction:
    total = Fraction(0)
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


@dataclass(frozen=True)
class Field:
    """Q(alpha) for the only root alpha of a polynomial, constant term first, between two ends."""

    polynomial: tuple[int, ...]
    lower: Fraction
    upper: Fraction

    def halved(self) -> "Field":
        """Return the same field, with the half of the interval that holds alpha."""
        middle = (self.lower + self.upper) / 2
        if _evaluate(self.polynomial, self.lower) * _evaluate(self.polynomial, middle) <= 0:
            return Field(self.polynomial, self.lower, middle)
        return Field(self.polynomial, middle, self.upper)


@dataclass(frozen=True)
class Algebraic:
    """The sum of coefficients[k] * alpha**k, for the generator alpha of a field."""

    field: Field
    coefficients: tuple[Fraction, ...]

    def __float__(self) -> float:
        field = self.field
        reach = max(abs(field.lower), abs(field.upper))
        slope = _evaluate(tuple(k * abs(c) for k, c in enumerate(self.coefficients))[1:], reach)
        while True:
            value = _evaluate(self.coefficients, field.lower)
            if slope * (field.upper - field.lower) * 2**_FLOAT_BITS <= abs(value):
                return float(value)
            field = field.halved()


Number: TypeAlias = Fraction | Algebraic


@dataclass(frozen=True)
class Factors:
    """The matrix of the block from `start`, as the sum of diagonal[k] * columns[k] columns[k]'.

    The diagonal is positive. A multiplier's matrix has its true entries, which are not doubled.
    """

    is_row: bool
    start: int
    order: int
    diagonal: list[Number]
    columns: list[list[Number]]


@dataclass(frozen=True)
class ExactPoint:
    """A point, laid out as `Result.x` or `Result.y`. With no field, its numbers are Fractions."""

    field: Field | None
    values: list[Number]
    matrices: list[Factors]


def _rational(text: str) -> Fraction:
    return Fraction(parse_bound(text))


def _field(polynomial: list[str], lower: str, upper: str) -> Field:
    return Field(tuple(int(_rational(c)) for c in polynomial), _rational(lower), _rational(upper))


def value_in(result: dict[str, Any]) -> Number | None:
    """Read the exact optimal value from the JSON of a result."""
    if "minimal_polynomial" not in result:
        return _rational(result["exact"]) if "exact" in result else None
    field = _field(result["minimal_polynomial"], result["lower"], result["upper"])
    return Algebraic(field, tuple(Fraction(k == 1) for k in range(len(field.polynomial) - 1)))


def point_in(text: bytes) -> ExactPoint:
    """Read the JSON of vc_result_exact_point."""
    point = json.loads(text)
    field = _field(**point["field"]) if point["field"] else None

    def numbers(entries: list[Any]) -> list[Number]:
        if field is None:
            return [_rational(entry) for entry in entries]
        return [Algebraic(field, tuple(map(_rational, entry))) for entry in entries]

    matrices = [
        Factors(
            matrix["space"] == "rows",
            matrix["start"],
            matrix["order"],
            numbers(matrix["diagonal"]),
            [numbers(column) for column in matrix["columns"]],
        )
        for matrix in point["matrices"]
    ]
    return ExactPoint(field, numbers(point["values"]), matrices)
