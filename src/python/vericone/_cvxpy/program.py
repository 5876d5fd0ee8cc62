"""The conic program that CVXPY compiles, as a Problem with the very same doubles."""

import copy
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import numpy as np
from cvxpy.constraints import ExpCone
from cvxpy.reductions.solvers.solving_chain import resolve_and_build_chain
from numpy.typing import NDArray
from scipy import sparse

from vericone._library import VericoneError
from vericone._numbers import Floats
from vericone.draft import CONSTANT, OBJECTIVE, Cone, Draft
from vericone.problem import Problem

OFFSET = "vericone_offset"  # the key of the objective's constant in CVXPY's problem data
ORIGINAL = "vericone_original"  # the key of that data as it was before rows became bounds
MOVED = "vericone_moved"  # there, the key of the mask of those rows
INTEGERS = "vericone_integers"  # the key of the list of integer variables


@contextmanager
def values_hidden(model: Any) -> Iterator[None]:
    """CVXPY makes starting points from the variables' values as it compiles, and can fail at it."""
    saved = [(variable, variable._value) for variable in model.variables()]
    try:
        for variable, _ in saved:
            variable._value = None
        yield
    finally:
        for variable, value in saved:
            variable._value = value


class Compilation:
    """CVXPY's reductions of a model, run one by one. The model and its caches stay as they are."""

    def __init__(self, model: Any, solver: Any, gp: bool) -> None:
        if not model.variables():
            raise VericoneError("this CVXPY problem has no variables")
        for parameter in model.parameters():
            if parameter.value is None:
                raise VericoneError(f"the parameter {parameter.name()} has no value")
        self.model, self.gp = model, gp
        self.reductions = resolve_and_build_chain(model, solver, gp).reductions
        self.stages, self.inverses = [model], []  # reduction k turns stage k into stage k + 1
        with values_hidden(model):
            for reduction in self.reductions:
                stage, inverse = reduction.apply(self.stages[-1])
                self.stages.append(stage)
                self.inverses.append(inverse)
        self.data: dict[str, Any] = self.stages[-1][ORIGINAL]
        self.program = self.data["param_prob"]

    def position(self, kind: type) -> int:
        """Give the index of the reduction of this class."""
        return [type(reduction) for reduction in self.reductions].index(kind)


def build(data: dict[str, Any], *, maximise: bool = False) -> Problem:
    """State min c.x + x'Px/2 + offset with b - Ax in the cones, or the maximum of its negative."""
    draft, dims, sign = Draft(maximise=maximise), data["dims"], -1 if maximise else 1
    b, a = data["b"], data["A"].tocoo()
    if np.isinf(b[dims.zero + dims.nonneg :]).any():
        raise VericoneError("only linear constraints may have an infinite constant")
    x = draft.variables(len(data["c"]), data["lower_bounds"], data["upper_bounds"])
    if data[INTEGERS]:
        draft.mark_integer(data[INTEGERS])
    draft.rows(dims.zero, 0, 0)
    draft.rows(dims.nonneg, np.where(b[dims.zero :][: dims.nonneg] == np.inf, -np.inf, 0))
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
    kept = np.isfinite(b)[a.row]
    draft.add(a.row[kept], a.col[kept], -a.data[kept])
    # A row with an infinite side holds always or never, and so does the sign of that side.
    draft.add(np.arange(b.size), CONSTANT, np.where(np.isinf(b), np.sign(b), b))
    draft.add(OBJECTIVE, x, sign * data["c"])
    draft.add(OBJECTIVE, CONSTANT, sign * float(data[OFFSET]))
    if data.get("P") is not None:
        draft.add_quadratic_form(OBJECTIVE, x, sign * data["P"])
    return Problem(draft)


def _single_entries(data: dict[str, Any]) -> tuple[NDArray[Any], NDArray[Any], Floats]:
    """Give the rows of A that have one entry, with its column and value."""
    a = sparse.csr_array(data["A"], copy=True)
    a.eliminate_zeros()
    rows = np.flatnonzero(np.diff(a.indptr) == 1)
    return rows, a.indices[a.indptr[rows]], a.data[a.indptr[rows]]


def with_bounds(data: dict[str, Any]) -> dict[str, Any]:
    """Turn the rows that are bounds into bounds, since proofs are cheaper with those.

    Each end of a variable takes its tightest row, unless the ends would cross.
    """
    b, dims, (rows, columns, values) = data["b"], data["dims"], _single_entries(data)
    linear = (dims.zero <= rows) & (rows < dims.zero + dims.nonneg) & np.isfinite(b[rows])
    moved = np.zeros(b.size, dtype=bool)
    lower, upper = np.full(len(data["c"]), -np.inf), np.full(len(data["c"]), np.inf)
    for sign, ends in ((-1, lower), (1, upper)):
        fit = np.flatnonzero(linear & (values == sign) & (sign * b[rows] >= lower[columns]))
        fit = fit[np.argsort(b[rows[fit]], kind="stable")]
        best = fit[np.unique(columns[fit], return_index=True)[1]]
        ends[columns[best]], moved[rows[best]] = sign * b[rows[best]], True
    dims = copy.copy(dims)
    dims.nonneg -= int(moved.sum())
    changes = {"A": sparse.csr_array(data["A"])[~moved].tocsc(), "b": b[~moved], "dims": dims}
    changes |= {"lower_bounds": lower, "upper_bounds": upper, ORIGINAL: data | {MOVED: moved}}
    return data | changes


def with_integers(data: dict[str, Any], variable: Any) -> dict[str, Any]:
    """List the integer entries of the compiled variable, and keep its booleans within 0 and 1."""
    booleans = [int(index[0]) for index in variable.boolean_idx]
    integers = [int(index[0]) for index in variable.integer_idx]
    lower, upper = data["lower_bounds"].copy(), data["upper_bounds"].copy()
    lower[booleans], upper[booleans] = lower[booleans].clip(min=0), upper[booleans].clip(max=1)
    return data | {"lower_bounds": lower, "upper_bounds": upper, INTEGERS: booleans + integers}


def with_reduced_costs(
    data: dict[str, Any], x: Floats | None, y: Floats, missing: NDArray[np.bool_]
) -> Floats:
    """Supply the missing multipliers of rows with one entry. With no x, y is a Farkas vector."""
    y, (rows, columns, values) = np.where(missing, 0, y), _single_entries(data)
    costs = data["A"].T @ y
    if x is not None:
        costs += data["c"] if data.get("P") is None else data["c"] + data["P"] @ x
    least = np.where(rows < data["dims"].zero + data["dims"].nonneg, 0, -np.inf)
    y[rows] = np.where(missing[rows], np.maximum(-costs[columns] / values, least), y[rows])
    return y


def as_rows(constraint: Any, arguments: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """Lay out the values of a constraint's arguments as its rows, cone after cone."""
    cones = 1 if len(arguments) == 1 else constraint.num_cones()
    ordered = arguments[::-1] if isinstance(constraint, ExpCone) else arguments
    return np.vstack([np.reshape(a, (-1, cones), order="F") for a in ordered]).ravel(order="F")


def convert_multipliers(y: Floats, dims: Any, *, to_cvxpy: bool) -> Floats:
    """CVXPY has the entries of dual matrices, and each exponential cone in reverse."""
    values, start = y.copy(), dims.zero + dims.nonneg + sum(dims.soc)
    for order in dims.psd:
        rows, columns = np.tril_indices(order)
        values[start + np.flatnonzero(rows != columns)] *= 0.5 if to_cvxpy else 2
        start += len(rows)
    exponential = slice(start, start + 3 * dims.exp)
    values[exponential] = y[exponential].reshape(-1, 3)[:, ::-1].ravel()
    return values
