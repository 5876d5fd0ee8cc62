"""Polynomials with rational coefficients, as dictionaries from exponents to coefficients."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from math import prod
from operator import add
from typing import TypeAlias

Exponents: TypeAlias = tuple[int, ...]
Polynomial: TypeAlias = dict[Exponents, Fraction]


def collected(terms: Iterable[tuple[Exponents, Fraction]]) -> Polynomial:
    """Add up like terms, and drop zeros."""
    sums: Polynomial = defaultdict(Fraction)
    for exponents, coefficient in terms:
        sums[exponents] += coefficient
    return {exponents: coefficient for exponents, coefficient in sums.items() if coefficient}


def combination(parts: Iterable[tuple[Fraction | int, Polynomial]]) -> Polynomial:
    """Add up multiples of polynomials."""
    return collected((e, factor * c) for factor, p in parts for e, c in p.items())


def product(p: Polynomial, q: Polynomial) -> Polynomial:
    """Multiply out."""
    return collected((tuple(map(add, e, f)), c * d) for e, c in p.items() for f, d in q.items())


def one(variable_count: int) -> Polynomial:
    """Give the constant 1."""
    return {(0,) * variable_count: Fraction(1)}


def degree(p: Polynomial) -> int:
    """Give the total degree, which is 0 for the zero polynomial."""
    return max(map(sum, p), default=0)


def value_at(p: Polynomial, point: Sequence[Fraction]) -> Fraction:
    """Evaluate exactly."""
    return sum((c * prod(map(pow, point, e)) for e, c in p.items()), Fraction())


def number_text(number: Fraction) -> str:
    """Write p or p/q, at lengths that `str` refuses too."""
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}".removesuffix("/1")


def term_text(coefficient: Fraction, factors: Iterable[str]) -> str:
    """Write a product, without a factor of 1."""
    return "*".join([number_text(coefficient), *factors]).removeprefix("1*")


def as_text(p: Polynomial, names: Sequence[str]) -> str:
    """Write in Python's syntax, the highest degree first."""
    text = ""
    for e in sorted(p, key=lambda e: (sum(e), e), reverse=True):
        powers = (f"{x}**{k}" if k > 1 else x for x, k in zip(names, e, strict=True) if k)
        text += (" - " if p[e] < 0 else " + ") + term_text(abs(p[e]), powers)
    return ("-" if text.startswith(" -") else "") + (text[3:] or "0")
