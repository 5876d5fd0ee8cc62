"""The bases in which squares and equations are written. No choice here loses an identity."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from operator import add

from vericone.sos._polynomials import (
    Exponents,
    Polynomial,
    collected,
    combination,
    degree,
    one,
    product,
)


class Monomials:
    """A basis. Its elements have the keys of a Polynomial, and so have vectors of coordinates."""

    def product(self, p: Polynomial, q: Polynomial) -> Polynomial:
        """Multiply two vectors of coordinates."""
        return product(p, q)

    def coordinates(self, p: Polynomial) -> Polynomial:
        """Write a polynomial in this basis."""
        return p

    def polynomial(self, coordinates: Polynomial) -> Polynomial:
        """Undo `coordinates`."""
        return coordinates

    def pruned(self, roots: list[Exponents], support: Collection[Exponents]) -> list[Exponents]:
        """Keep the elements that can occur in a sum of squares with this support.

        A monomial goes if its square is neither in the support nor a product of two others. What
        is left lies in half the Newton polytope, since twice a vertex is no such product.
        """
        kept = set(roots)
        ways = Counter(tuple(map(add, e, f)) for e, f in combinations(roots, 2))
        while unused := [e for e in kept if (s := _doubled(e)) not in support and not ways[s]]:
            for e in unused:
                kept.remove(e)
                ways.subtract(tuple(map(add, e, f)) for f in kept)
        return [e for e in roots if e in kept]


class Chebyshev(Monomials):
    """Chebyshev's polynomials on an interval, where high powers are nearly dependent."""

    def __init__(self, lower: Fraction, upper: Fraction) -> None:
        middle, radius = (lower + upper) / 2, (upper - lower) / 2
        self._x = collected([((0,), middle), ((1,), radius)])
        self._elements = [one(1), collected([((0,), -middle / radius), ((1,), 1 / radius)])]

    def product(self, p: Polynomial, q: Polynomial) -> Polynomial:
        pairs = ((i, j, c * d / 2) for (i,), c in p.items() for (j,), d in q.items())
        return collected(((k,), half) for i, j, half in pairs for k in (i + j, abs(i - j)))

    def coordinates(self, p: Polynomial) -> Polynomial:
        total: Polynomial = {}
        for k in range(degree(p), -1, -1):
            total = combination([(1, self.product(total, self._x)), (p.get((k,), 0), one(1))])
        return total

    def polynomial(self, coordinates: Polynomial) -> Polynomial:
        known = self._elements
        while len(known) <= degree(coordinates):
            known.append(combination([(2, product(known[1], known[-1])), (-1, known[-2])]))
        return combination((c, known[k]) for (k,), c in coordinates.items())

    def pruned(self, roots: list[Exponents], support: Collection[Exponents]) -> list[Exponents]:
        return roots


class SignSymmetries:
    """The changes of sign that keep some polynomials. Averaging over them splits a Gram matrix."""

    def __init__(self, polynomials: Iterable[Polynomial]) -> None:
        self._parities: list[int] = []
        for e in {e for p in polynomials for e in p}:
            if rest := self.kind(e):
                self._parities = sorted([*self._parities, rest], reverse=True)

    def kind(self, element: Exponents) -> int:
        """Give a number that elements share if the symmetries act alike on them. 0 is fixed."""
        parity = sum(k % 2 << place for place, k in enumerate(element))
        for other in self._parities:
            parity = min(parity, parity ^ other)
        return parity

    def split(self, elements: Iterable[Exponents]) -> list[list[Exponents]]:
        """Group elements by kind."""
        groups = defaultdict(list)
        for e in elements:
            groups[self.kind(e)].append(e)
        return list(groups.values())


def exponents(limits: Sequence[int], least: int, most: int) -> Iterator[Exponents]:
    """Give those within the limits whose sum is from `least` to `most`."""
    if not limits:
        yield from [()] if least <= 0 <= most else []
        return
    for k in range(min(limits[0], most), max(0, least - sum(limits[1:])) - 1, -1):
        yield from ((k, *rest) for rest in exponents(limits[1:], least - k, most - k))


def _doubled(e: Exponents) -> Exponents:
    return tuple(2 * k for k in e)
