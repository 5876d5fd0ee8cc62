"""A small exact checker of VIPR 1.0, written from its specification. It raises on any fault."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

SENSES = {"G": 1, "E": 0, "L": -1}


class Constraint(NamedTuple):
    sense: int
    side: Fraction
    terms: dict
    assumptions: frozenset = frozenset()


def require(holds, cause):
    if not holds:
        raise ValueError(cause)


def is_obeyed(value, constraint):
    excess = value - constraint.side
    return excess == 0 or excess * constraint.sense > 0


def dominates(strong, weak):
    if not strong.terms and not is_obeyed(0, strong):
        return True
    fits = strong.terms == weak.terms and strong.sense in (0, weak.sense)
    return fits and is_obeyed(strong.side, weak)


class Checker:
    def __init__(self, text):
        lines = (line for line in text.splitlines() if not line.startswith("%"))
        self.words = (word for line in lines for word in line.split())
        self.known = []

    def expect(self, *words):
        for word in words:
            require(next(self.words) == word, f"expected {word}")

    def count(self, section=None):
        self.expect(*[section] if section else [])
        return int(next(self.words))

    def vector(self):
        first = next(self.words)
        if first == "OBJ":
            return self.objective
        pairs = [(self.count(), Fraction(next(self.words))) for _ in range(int(first))]
        require(len(dict(pairs)) == len(pairs), "an index is repeated")
        require(all(index >= 0 for index, _ in pairs), "an index is negative")
        return {index: value for index, value in pairs if value}

    def constraint(self):
        next(self.words)
        return Constraint(SENSES[next(self.words)], Fraction(next(self.words)), self.vector())

    def is_integral(self, terms):
        return all(j in self.integers and value.denominator == 1 for j, value in terms.items())

    def combination(self):
        terms, side, senses, assumptions = defaultdict(int), 0, set(), set()
        for index, factor in self.vector().items():
            cited = self.known[index]
            senses.add(cited.sense * (1 if factor > 0 else -1))
            side += factor * cited.side
            assumptions |= cited.assumptions
            for j, value in cited.terms.items():
                terms[j] += factor * value
        require(not senses >= {1, -1}, "the combination is not suitable")
        terms = {j: value for j, value in terms.items() if value}
        return Constraint(sum(senses), side, terms, frozenset(assumptions))

    def unsplit(self, claimed):
        indices = [self.count() for _ in range(4)]
        first, one, second, other = (self.known[index] for index in indices)
        below, above = sorted((one, other), key=lambda constraint: constraint.sense)
        require((below.sense, above.sense) == (-1, 1) and below.terms == above.terms, "no split")
        require(self.is_integral(below.terms) and below.side.denominator == 1, "no integer split")
        require(above.side == below.side + 1, "the split is no cover")
        require(dominates(first, claimed) and dominates(second, claimed), "a side is not proven")
        return (first.assumptions - {indices[1]}) | (second.assumptions - {indices[3]})

    def derivation(self):
        claimed = self.constraint()
        self.expect("{")
        rule = next(self.words)
        if rule == "asm":
            assumptions = frozenset({len(self.known)})
        elif rule == "uns":
            assumptions = self.unsplit(claimed)
        else:
            proven = self.combination()
            if rule != "lin":
                require(rule == "rnd" and proven.sense, f"there is no rule {rule} for this")
                require(self.is_integral(proven.terms), "this cannot be rounded")
                proven = proven._replace(side=proven.sense * math.ceil(proven.sense * proven.side))
            require(dominates(proven, claimed), f"constraint {len(self.known)} does not follow")
            assumptions = proven.assumptions
        self.expect("}", "-1")
        self.known.append(claimed._replace(assumptions=assumptions))

    def solution(self):
        next(self.words)
        x = defaultdict(int, self.vector())
        require(all(x[j].denominator == 1 for j in self.integers), "a solution is fractional")
        for row in self.known:
            value = sum(a * x[j] for j, a in row.terms.items())
            require(is_obeyed(value, row), "a solution is infeasible")
        return sum(a * x[j] for j, a in self.objective.items())

    def check(self):
        """Return the proven range, or None for an infeasible problem."""
        self.expect("VER", "1.0")
        self.names = [next(self.words) for _ in range(self.count("VAR"))]
        self.integers = {self.count() for _ in range(self.count("INT"))}
        self.expect("OBJ", "min")
        self.objective = self.vector()
        total, _ = self.count("CON"), self.count()
        self.known = [self.constraint() for _ in range(total)]
        self.expect("RTP")
        ends = None
        if next(self.words) == "range":
            lower, upper = Fraction(next(self.words)), next(self.words)
            ends = lower, math.inf if upper == "inf" else Fraction(upper)
        best = min((self.solution() for _ in range(self.count("SOL"))), default=math.inf)
        require(not ends or best <= ends[1], "no solution is that good")
        for _ in range(self.count("DER")):
            self.derivation()
        goal = Constraint(1, ends[0], self.objective) if ends else Constraint(1, 1, {})
        require(dominates(self.known[-1], goal), "the relation is not proven")
        require(not self.known[-1].assumptions, "assumptions remain")
        require(next(self.words, None) is None, "something follows")
        return ends
