"""The identity that proves a bound, as plain data, and the check that it does."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

from vericone._library import NotProvenError, VericoneError
from vericone._numbers import parse_bound
from vericone.sos._polynomials import (
    Polynomial,
    as_text,
    combination,
    degree,
    number_text,
    one,
    product,
    term_text,
)


class Square(NamedTuple):
    """weight * root**2 * the product of the inequalities whose indices are in `factors`."""

    weight: Fraction
    root: Polynomial
    factors: tuple[int, ...] = ()


@dataclass(frozen=True, repr=False)
class Identity:
    """sum(multiplier) * (polynomial - bound) = sum(squares) + sum(cofactors[j] * equations[j]).

    So polynomial >= bound wherever the inequalities are >= 0 and the equations are 0. With `upper`
    the left side has bound - polynomial, and so polynomial <= bound. A polynomial is a dictionary
    from the exponents of the `variables` to Fractions.
    """

    variables: tuple[str, ...]
    polynomial: Polynomial
    bound: Fraction
    upper: bool
    inequalities: tuple[Polynomial, ...]
    equations: tuple[Polynomial, ...]
    multiplier: tuple[Square, ...]
    squares: tuple[Square, ...]
    cofactors: tuple[Polynomial, ...]

    def confirm(self) -> None:
        """Expand both sides exactly. Raise NotProvenError unless they prove the statement."""
        every = self.multiplier + self.squares
        given = (self.polynomial, *self.inequalities, *self.equations, *self.cofactors)
        polynomials = (*given, *(square.root for square in every))
        numbers = [self.bound, *(square.weight for square in every)]
        numbers += [c for p in polynomials for c in p.values()]
        _require(all(isinstance(c, Fraction | int) for c in numbers), "a number is not exact")
        _require(
            len(self.cofactors) == len(self.equations)
            and all(0 <= k < len(self.inequalities) for s in every for k in s.factors)
            and all(len(e) == len(self.variables) for p in polynomials for e in p)
            and all(isinstance(k, int) and k >= 0 for p in polynomials for e in p for k in e),
            "its parts do not fit together",
        )
        _require(all(square.weight > 0 for square in every), "a weight is not positive")
        # In all of space, the zeros of a nonzero multiplier are limits of other points.
        is_whole_space = not self.inequalities and not self.equations
        _require(
            any(
                any(root.values()) and (is_whole_space or (degree(root) == 0 and not factors))
                for _, root, factors in self.multiplier
            ),
            "the multiplier may vanish",
        )
        ideal = map(product, self.cofactors, self.equations)
        right = combination((1, part) for part in (self._expanded(self.squares), *ideal))
        left = product(self._expanded(self.multiplier), self._difference())
        _require(left == right, "the two sides differ")

    @property
    def statement(self) -> str:
        """The theorem, in words."""
        conditions = [f"{self._text(g)} >= 0" for g in self.inequalities]
        conditions += [f"{self._text(h)} = 0" for h in self.equations]
        where = f" with {' and '.join(conditions)}" if conditions else ""
        claim = f"{self._text(self.polynomial)} {'<=' if self.upper else '>='}"
        return f"For all real {', '.join(self.variables)}{where}: {claim} {number_text(self.bound)}"

    def sides(self) -> tuple[str, str]:
        """Write the two sides, in the syntax of Python and SymPy."""
        left = self._text(self._difference())
        if self._expanded(self.multiplier) != one(len(self.variables)):
            left = f"({' + '.join(self._terms(self.multiplier))}) * ({left})"
        pairs = zip(self.cofactors, self.equations, strict=True)
        ideal = [f"({self._text(t)})*({self._text(h)})" for t, h in pairs if t]
        return left, " + ".join(self._terms(self.squares) + ideal) or "0"

    def data(self) -> dict[str, Any]:
        """Return it all as JSON's types, as docs/guide/polynomials.md describes them."""

        def terms(p: Polynomial) -> list[Any]:
            return [[number_text(c), list(e)] for e, c in sorted(p.items())]

        def squares(some: Sequence[Square]) -> list[Any]:
            return [[number_text(w), terms(root), list(factors)] for w, root, factors in some]

        return {
            "version": 1,
            "variables": list(self.variables),
            "polynomial": terms(self.polynomial),
            "bound": number_text(self.bound),
            "upper": self.upper,
            "inequalities": list(map(terms, self.inequalities)),
            "equations": list(map(terms, self.equations)),
            "multiplier": squares(self.multiplier),
            "squares": squares(self.squares),
            "cofactors": list(map(terms, self.cofactors)),
        }

    @staticmethod
    def from_data(data: dict[str, Any]) -> "Identity":
        """Rebuild and confirm an identity from what `data` returned."""
        if data["version"] != 1:
            raise VericoneError(f"an identity of version {data['version']} needs a later release")

        def number(text: str) -> Fraction:
            return Fraction(parse_bound(text))

        def terms(listed: list[Any]) -> Polynomial:
            return combination((number(c), {tuple(e): Fraction(1)}) for c, e in listed)

        def squares(listed: list[Any]) -> tuple[Square, ...]:
            return tuple(Square(number(w), terms(root), tuple(ks)) for w, root, ks in listed)

        identity = Identity(
            tuple(data["variables"]),
            terms(data["polynomial"]),
            number(data["bound"]),
            data["upper"],
            tuple(map(terms, data["inequalities"])),
            tuple(map(terms, data["equations"])),
            squares(data["multiplier"]),
            squares(data["squares"]),
            tuple(map(terms, data["cofactors"])),
        )
        identity.confirm()
        return identity

    def _difference(self) -> Polynomial:
        sign = -1 if self.upper else 1
        return combination(
            [(sign, self.polynomial), (-sign * self.bound, one(len(self.variables)))]
        )

    def _expanded(self, squares: Sequence[Square]) -> Polynomial:
        return combination(
            (weight, reduce(product, [root, root, *(self.inequalities[k] for k in factors)]))
            for weight, root, factors in squares
        )

    def _text(self, p: Polynomial) -> str:
        return as_text(p, self.variables)

    def _terms(self, squares: Sequence[Square]) -> list[str]:
        def enclosed(p: Polynomial) -> str:
            text = self._text(p)
            return text if text in self.variables else f"({text})"

        return [
            term_text(
                weight,
                ([] if root == one(len(self.variables)) else [f"{enclosed(root)}**2"])
                + [enclosed(self.inequalities[k]) for k in factors],
            )
            for weight, root, factors in squares
        ]

    def __str__(self) -> str:
        left, right = self.sides()
        return f"{self.statement}, because\n  {left}\n  = {right}"

    def __repr__(self) -> str:
        return f"<Identity: {self.statement}>"


def _require(holds: bool, flaw: str) -> None:
    if not holds:
        raise NotProvenError(f"the identity proves nothing: {flaw}")
