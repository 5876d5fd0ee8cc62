"""The conic program that CVXPY compiles, as a Problem with the very same doubles."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vericone._numbers import Floats
from vericone.draft import CONSTANT, OBJECTIVE, Cone, Draft
from vericone.problem import Problem

OFFSET = "vericone_offset"  # the key of the objective's constant in CVXPY's problem data


def build(data: dict[str, Any], *, maximise: bool = False) -> Problem:
    """State min c.x + x'Px/2 + offset with b - Ax in the cones, or the maximum of its negative."""
    draft, dims, sign = Draft(maximise=maximise), data["dims"], -1 if maximise else 1
    lower, upper = data.get("lower_bounds"), data.get("upper_bounds")
    x = draft.variables(
        len(data["c"]), -np.inf if lower is None else lower, np.inf if upper is None else upper
    )
    draft.rows(dims.zero, 0, 0)
    draft.rows(dims.nonneg, 0)
    for size in dims.soc:
        draft.cone_rows(Cone.SECOND_ORDER, size)
    for order in dims.psd:
        draft.cone_rows(Cone.SEMIDEFINITE, order)
    for _ in range(dims.exp):
        draft.cone_rows(Cone.EXPONENTIAL, 3)
    for alpha in np.ravel(dims.p3d):
        draft.cone_rows(Cone.POWER, 3, [alpha, 1 - Fraction(alpha)])
    for weights in dims.pnd:
        draft.cone_rows(Cone.POWER, len(weights) + 1, weights)
    rows = np.arange(len(data["b"]))
    draft.add_matrix(rows, x, -data["A"])
    draft.add(rows, CONSTANT, data["b"])
    draft.add(OBJECTIVE, x, sign * data["c"])
    draft.add(OBJECTIVE, CONSTANT, sign * float(data[OFFSET]))
    if data.get("P") is not None:
        draft.add_quadratic_form(OBJECTIVE, x, sign * data["P"])
    return Problem(draft)


def duals(y: Floats, dims: Any) -> NDArray[Any]:
    """Lay out multipliers as CVXPY does: entries of dual matrices, and its exponential order."""
    values, start = y.copy(), dims.zero + dims.nonneg + sum(dims.soc)
    for order in dims.psd:
        rows, columns = np.tril_indices(order)
        values[start + np.flatnonzero(rows != columns)] /= 2
        start += len(rows)
    exponential = slice(start, start + 3 * dims.exp)
    values[exponential] = y[exponential].reshape(-1, 3)[:, ::-1].ravel()
    return values
