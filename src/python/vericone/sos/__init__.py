"""Inequalities between SymPy polynomials, proven by identities with sums of squares.

The search may be wrong: `Identity.confirm` expands each identity exactly before it is returned.
"""

import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from vericone._library import NotProvenError, VericoneError
from vericone.commands import solve
from vericone.findings import Status
from vericone.result import Result
from vericone.sos._polynomials import combination, degree, number_text, value_at
from vericone.sos._program import Form, Program, TooLarge
from vericone.sos._question import Question, ask, nonnegative_side
from vericone.sos.identity import Identity, Square

__all__ = ["Identity", "NoIdentity", "Square", "lower_bound", "prove", "upper_bound"]

_DEGREES_TO_ADD = 6
_SPARE_DIGITS = 3


class NoIdentity(NotProvenError):
    """No identity was found. `findings` says what was proven instead, one sentence each.

    `counterexample` is None, or the values of the variables at a point where the claim is false.
    """

    def __init__(
        self, findings: Iterable[str], counterexample: dict[str, Fraction] | None = None
    ) -> None:
        self.findings, self.counterexample = tuple(findings), counterexample
        super().__init__("\n".join(self.findings))

    def __reduce__(self) -> tuple[Any, ...]:
        return NoIdentity, (self.findings, self.counterexample)


def prove(
    claim: Any,
    given: Iterable[Any] = (),
    *,
    max_degree: int | None = None,
    time_limit: float = 120,
) -> Identity:
    """Prove `a >= b`, or that a polynomial is nonnegative, wherever the relations `given` hold.

    The identity's degree rises up to `max_degree`, by default 6 more than the least. Failure raises
    NoIdentity.
    """
    question = ask(nonnegative_side(claim), given)
    search = _Search(question, max_degree, time_limit)
    for point in question.samples():
        if (value := value_at(question.polynomial, point)) < 0:
            values = dict(zip(question.variables, point, strict=True))
            where = ", ".join(f"{name} = {x}" for name, x in values.items())
            raise NoIdentity([f"False: the value at {where} is {number_text(value)}."], values)
    for forms in search.levels(free_multiplier=True):
        for form in forms:
            if identity := search.identity(form, Fraction(0)):
                return identity
    raise NoIdentity(search.findings)


def lower_bound(
    polynomial: Any,
    given: Iterable[Any] = (),
    *,
    digits: int = 9,
    max_degree: int | None = None,
    time_limit: float = 120,
) -> Identity:
    """Prove that a polynomial is at least the identity's `bound`, wherever `given` holds.

    The degree rises while that improves the bound, or else to `max_degree` if that is given. The
    bound is the best for that degree to the `digits`, and need not be the minimum.
    """
    return _lower_bound(ask(polynomial, given), digits, max_degree, time_limit)


def upper_bound(
    polynomial: Any,
    given: Iterable[Any] = (),
    *,
    digits: int = 9,
    max_degree: int | None = None,
    time_limit: float = 120,
) -> Identity:
    """Prove that a polynomial is at most the identity's `bound`, as `lower_bound` does."""
    question = ask(polynomial, given)
    negated = replace(question, polynomial=combination([(-1, question.polynomial)]))
    below = _lower_bound(negated, digits, max_degree, time_limit)
    identity = replace(below, polynomial=question.polynomial, bound=-below.bound, upper=True)
    identity.confirm()
    return identity


class _Search:
    def __init__(self, question: Question, max_degree: int | None, time_limit: float) -> None:
        self._question = question
        self._least = 2 * math.ceil(
            max(map(degree, (question.polynomial, *question.constraints))) / 2
        )
        self._most = self._least + _DEGREES_TO_ADD if max_degree is None else max_degree
        if self._most < self._least:
            raise VericoneError(f"max_degree must be at least {self._least}")
        if not time_limit > 0:
            raise VericoneError(f"time_limit cannot be {time_limit!r}")
        self._deadline = time.monotonic() + time_limit
        self._has_ended = False
        self.findings: list[str] = []

    def levels(self, *, free_multiplier: bool) -> Iterator[list[Form]]:
        """Give the forms of each degree, the simplest first."""
        question = self._question
        own = degree(question.polynomial)
        for total in range(self._least, self._most + 1, 2):
            forms = [Form(total)] if question.constraints or total == self._least else []
            if total >= own + 2:
                forms += [] if question.constraints and free_multiplier else [Form(total, "power")]
                forms += [Form(total, "squares")] if free_multiplier else []
            yield forms
            # In these cases of Hilbert's, a multiplier adds nothing.
            is_complete = not question.constraints and (own <= 2 or len(question.variables) == 1)
            if is_complete or self._has_ended:
                return

    def run(
        self, form: Form, bound: Fraction | None, digits: int = 9
    ) -> tuple[Program, Result] | None:
        """Solve one program in half the time that is left. Give None unless it is feasible."""
        try:
            program = Program(self._question, form, bound)
        except TooLarge:
            self._end(f"Not tried: degree {form.degree} is too large.")
            return None
        seconds = (self._deadline - time.monotonic()) / 2
        if seconds <= 0:
            self._end("The time limit ended the search.")
            return None
        result = solve(program.problem, digits=digits, exact=bound is not None, time_limit=seconds)
        if result.lower > -math.inf:
            return program, result
        aim = " for any bound" if bound is None else ""
        if result.status == Status.INFEASIBLE:
            self.findings.append(f"Proven: there is no {program}{aim}.")
        else:
            cause = " in the time" if result.stopped else ""
            self.findings.append(f"Not decided{cause}: whether there is some {program}{aim}.")
        return None

    def identity(self, form: Form, bound: Fraction) -> Identity | None:
        """Find and confirm a rational identity."""
        if not (solved := self.run(form, bound)):
            return None
        program, result = solved
        try:
            point = result.exact_point()
        except NotProvenError:
            point = None
        if point is None or point.field is not None:
            self.findings.append(f"Proven: there is some {program}, but no rational one was found.")
            return None
        identity = program.identity(point)
        identity.confirm()
        return identity

    def _end(self, finding: str) -> None:
        self.findings += [] if self._has_ended else [finding]
        self._has_ended = True


def _lower_bound(
    question: Question, digits: int, max_degree: int | None, time_limit: float
) -> Identity:
    if digits < 1:
        raise VericoneError(f"digits cannot be {digits!r}")
    search = _Search(question, max_degree, time_limit)
    seen = min((value_at(question.polynomial, x) for x in question.samples()), default=math.inf)
    records: list[tuple[Form, Fraction]] = []
    for forms in search.levels(free_multiplier=False):
        count = len(records)
        for form in forms:
            if records and seen <= records[-1][1] + _unit(records[-1][1], digits):
                break
            if not (solved := search.run(form, None, digits + _SPARE_DIGITS)):
                continue
            if solved[1].status == Status.UNBOUNDED:
                raise NoIdentity(["Proven: no point satisfies the conditions."])
            value = Fraction(solved[1].lower)
            if not records or value > records[-1][1] + _unit(value, digits):
                records.append((form, value))
        if len(records) == count > 0 and max_degree is None:
            break
    for form, value in reversed(records):
        for bound in _candidates(value, digits):
            if identity := search.identity(form, bound):
                return identity
    raise NoIdentity(search.findings)


def _unit(value: Fraction, digits: int) -> Fraction:
    """Give the worth of the last digit that is asked for."""
    return Fraction(10) ** (len(str(abs(int(value)))) - 1 - digits)


def _candidates(value: Fraction, digits: int) -> Iterator[Fraction]:
    """Give a simple fraction that may be the best bound itself, and then a decimal below it."""
    unit = _unit(value, digits)
    simple = value.limit_denominator(max(1, math.isqrt(int(1 / unit))))
    if abs(simple - value) < unit / 20:
        yield simple
    yield math.floor(value / unit * 10 - 1) * unit / 10
