"""Problems built piece by piece, from any mixture of sets."""

import math
from enum import IntEnum
from fractions import Fraction
from typing import Any, Final

import numpy as np

from vericone._library import ROWS, VARIABLES, Handle, VericoneError, call, make
from vericone._numbers import (
    Indices,
    Matrix,
    Number,
    Vector,
    as_array,
    indices,
    numbers,
    parse_bound,
    rounded,
    split,
    triplets,
)

OBJECTIVE: Final = -1
"""As a row, the objective."""
CONSTANT: Final = -1
"""As a column, the constant term."""


class Cone(IntEnum):
    """The cones of docs/reference/api.md. A matrix is its lower triangle by rows, unscaled."""

    SECOND_ORDER = 1
    ROTATED = 2
    SEMIDEFINITE = 3
    EXPONENTIAL = 4
    DUAL_EXPONENTIAL = 5
    POWER = 6
    DUAL_POWER = 7


class Draft:
    """Optimise constant + c.x + x'Px/2, with x and the rows Ax + b + q(x) in products of sets.

    Every number is taken exactly: a float as the double that it is, and a Fraction, a Decimal or a
    text as written. An entry of A, b or c may be irrational: a formula such as "sqrt(5)", or a
    SymPy constant. Errors in the data are raised by `Problem(draft)`, which uses up the draft.
    """

    def __init__(self, *, maximise: bool = False) -> None:
        self._handle = Handle("draft", call("draft_new"))
        if maximise:
            self._call("maximise")

    def _call(self, name: str, *arguments: object) -> Any:
        if not self._handle.finalizer.alive:
            raise VericoneError("this draft has already become a problem")
        return call(f"draft_{name}", self._handle, *arguments)

    def _finish(self) -> Handle:
        if not self._handle.finalizer.detach():
            raise VericoneError("this draft has already become a problem")
        return make("problem", "draft_finish", self._handle)

    def _box(self, space: int, count: int, lower: Vector, upper: Vector) -> range:
        (low, exact_low), (high, exact_high) = numbers(lower, count), numbers(upper, count)
        first = self._call("add_box", space, count, low, high, exact_low, exact_high)
        return range(first, first + count)

    def _cone(self, space: int, cone: Cone, size: int, weights: Vector | None) -> range:
        if weights is None:
            first = self._call("add_cone", space, cone, size)
        else:
            values, exact = numbers(weights)
            first = self._call("add_power_cone", space, cone, size, len(values), values, exact)
        return range(first, first + (size * (size + 1) // 2 if cone == Cone.SEMIDEFINITE else size))

    def variables(self, count: int, lower: Vector = -math.inf, upper: Vector = math.inf) -> range:
        """Append variables between bounds, and return their indices."""
        return self._box(VARIABLES, count, lower, upper)

    def rows(self, count: int, lower: Vector = -math.inf, upper: Vector = math.inf) -> range:
        """Append rows between bounds, and return their indices."""
        return self._box(ROWS, count, lower, upper)

    def cone_variables(self, cone: Cone, size: int, weights: Vector | None = None) -> range:
        """Append variables in a cone. A matrix's size is its order. Power cones take weights."""
        return self._cone(VARIABLES, cone, size, weights)

    def cone_rows(self, cone: Cone, size: int, weights: Vector | None = None) -> range:
        """Append rows in a cone, as `cone_variables` does for variables."""
        return self._cone(ROWS, cone, size, weights)

    def add(self, rows: Indices, columns: Indices, values: Vector) -> None:
        """Add entries to A, b, c or the constant: see OBJECTIVE and CONSTANT. Scalars repeat."""
        count = _common_count(rows, columns, values)
        places = indices(rows, count), indices(columns, count)
        self._call("add_entries", count, *places, *numbers(values, count))

    def add_matrix(self, rows: Indices, columns: Indices, matrix: Matrix) -> None:
        """Add a dense or sparse matrix to A, at these rows and columns."""
        shape, i, j, values = triplets(matrix)
        if shape != (np.size(rows), np.size(columns)):
            raise VericoneError(f"a matrix of shape {shape} does not fit these rows and columns")
        self.add(np.ravel(rows)[i], np.ravel(columns)[j], values)

    def add_intervals(self, rows: Indices, columns: Indices, lower: Vector, upper: Vector) -> None:
        """Add entries known only to lie in intervals. Results then hold for all such problems."""
        count = _common_count(rows, columns, lower, upper)
        ends = _outward(lower, count, -math.inf), _outward(upper, count, math.inf)
        self._call("add_intervals", count, indices(rows, count), indices(columns, count), *ends)

    def add_quadratic(self, row: int, first: Indices, second: Indices, values: Vector) -> None:
        """Add entries to the symmetric Q of a row's term x'Qx/2, each off-diagonal pair once."""
        count = _common_count(first, second, values)
        places = indices(first, count), indices(second, count)
        self._call("add_quadratic", row, count, *places, *numbers(values, count))

    def add_quadratic_form(self, row: int, columns: Indices, matrix: Matrix) -> None:
        """Add x'Qx/2 to a row, for these variables and any square Q, symmetric or not."""
        shape, i, j, values = triplets(matrix)
        if shape != (np.size(columns),) * 2:
            raise VericoneError(f"a matrix of shape {shape} does not fit these variables")
        first, second = np.ravel(columns)[i], np.ravel(columns)[j]
        shares = np.where(first == second, 1, 2)
        if values.dtype == np.float64:
            halved = values / shares  # exact for all that is within the limits on data
        else:
            halved = np.array([_fraction(v) / int(s) for v, s in zip(values, shares, strict=True)])
        self.add_quadratic(row, first, second, halved)

    def name_variable(self, index: int, name: str) -> None:
        """Give a variable the name that reports use."""
        self._call("set_name", VARIABLES, index, name.encode())

    def name_row(self, index: int, name: str) -> None:
        """Give a row the name that reports use."""
        self._call("set_name", ROWS, index, name.encode())

    def mark_integer(self, variables: Indices) -> None:
        """Mark variables for `Node.tighten`. Bounds are still those of the relaxation."""
        for variable in indices(variables):
            self._call("mark_integer", variable)

    def entropy(self, t: int, x: Indices) -> None:
        """Require t <= -sum x_i log x_i."""
        self._call("add_entropy", t, np.size(x), indices(x))

    def relative_entropy(self, t: int, x: Indices, y: Indices) -> None:
        """Require t >= sum x_i log(x_i / y_i)."""
        self._call("add_relative_entropy", t, np.size(x), indices(x), indices(y, np.size(x)))

    def log_sum_exp(self, t: int, x: Indices) -> None:
        """Require t >= log sum exp x_i."""
        self._call("add_log_sum_exp", t, np.size(x), indices(x))

    def p_norm(self, t: int, x: Indices, p: Number) -> None:
        """Require t >= |x|_p, for a rational or infinite p >= 1."""
        top, bottom = (1, 0) if split(p)[0] == math.inf else _fraction(p).as_integer_ratio()
        if max(abs(top), bottom) >= 2**31:
            raise VericoneError("p needs a numerator and denominator below 2^31: use a Fraction")
        self._call("add_p_norm", t, np.size(x), indices(x), top, bottom)

    def spectral_norm(self, t: int, x: Matrix) -> None:
        """Require t >= the largest singular value of a matrix of variables."""
        rows, columns = np.shape(x)
        self._call("add_spectral_norm", t, rows, columns, indices(x))

    def nuclear_norm(self, t: int, x: Matrix) -> None:
        """Require t >= the sum of the singular values of a matrix of variables."""
        rows, columns = np.shape(x)
        self._call("add_nuclear_norm", t, rows, columns, indices(x))


def _common_count(*arguments: Vector) -> int:
    arrays = [as_array(argument) for argument in arguments]
    return next((array.size for array in arrays if array.ndim > 0), 1)


def _fraction(number: object) -> Fraction:
    value, exact = split(number)
    return Fraction(parse_bound(exact.decode()) if exact else value)


def _outward(data: Vector, count: int, toward: float) -> Any:
    values, exact = numbers(data, count)
    for k in range(count if exact else 0):
        if exact[k]:
            values[k] = rounded(parse_bound(exact[k].decode()), toward)
    return values
