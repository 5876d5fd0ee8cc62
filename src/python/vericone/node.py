"""Safe bounds for branch-and-bound. docs/guide/branch-and-bound.md defines each verdict."""

import contextlib
import ctypes
import math
from typing import Unpack

import numpy as np

from vericone._library import ROWS, VARIABLES, NotProvenError, VericoneError, call, make
from vericone._numbers import (
    Floats,
    Indices,
    Number,
    Vector,
    as_array,
    as_text,
    floats,
    indices,
    numbers,
    parse_bound,
    rounded,
    split,
)
from vericone.options import Options, run_with
from vericone.problem import FilePath, Problem, as_problem
from vericone.result import Result, read_point


class Node:
    """A problem whose bounds and cuts change. One thread at a time may use it.

    A bound is a lower one in a minimisation and an upper one in a maximisation. It is infinite
    where nothing is proven, and the opposite infinity for an infeasible node.
    """

    def __init__(self, problem: Problem | FilePath, *, step: Number = 0) -> None:
        """Start at the root. A point improves on an incumbent only if it is better by `step`."""
        root = as_problem(problem)
        self._handle = make("node", "node_new", root._handle)
        self._problem = root
        self._root = root._handle
        self._worst = -math.inf if root.maximise else math.inf
        call("node_set_step_text", self._handle, as_text(step))

    def problem(self) -> Problem:
        """Return the node as a problem of its own."""
        return Problem(make("problem", "node_problem", self._handle))

    def set_bounds(
        self,
        index: int,
        lower: Number | None = None,
        upper: Number | None = None,
        *,
        row: bool = False,
    ) -> None:
        """Change the bounds of a variable, or of a row. None keeps a bound."""
        for name, end in (("lower", lower), ("upper", upper)):
            if end is not None:
                call(f"node_set_{name}", self._handle, _space(row), index, *split(end))

    def bounds(self, index: int, *, row: bool = False) -> tuple[float, float]:
        """Return the bounds of a variable or a row, rounded outward."""
        lower, upper = ctypes.c_double(), ctypes.c_double()
        call(
            "node_ends", self._handle, _space(row), index, ctypes.byref(lower), ctypes.byref(upper)
        )
        return lower.value, upper.value

    def set_constant(self, row: int, value: Number) -> None:
        """Change the constant term of one of the problem's own rows."""
        call("node_set_constant", self._handle, row, *split(value))

    def reset(self, index: int, *, row: bool = False) -> None:
        """Give a variable or a row its original data."""
        call("node_reset", self._handle, _space(row), index)

    def add_cut(
        self, columns: Indices, values: Vector, lower: Number = -math.inf, upper: Number = math.inf
    ) -> int:
        """Append the row lower <= values . x[columns] <= upper, and return its index."""
        count = np.size(columns)
        entries = indices(columns), *numbers(values, count)
        call("node_add_cut", self._handle, count, *entries, -math.inf, math.inf)
        row = self._count(ROWS) - 1
        try:
            self.set_bounds(row, lower, upper, row=True)
        except (VericoneError, TypeError):
            self.drop_cuts(row)
            raise
        return row

    def drop_cuts(self, rows: Indices) -> None:
        """Remove cuts. Later ones move up."""
        call("node_drop_cuts", self._handle, np.size(rows), indices(np.sort(np.ravel(rows))))

    def bound(self, y: Vector) -> float:
        """Prove a bound from any solver's multipliers, for the reduced costs c - A'y."""
        return self._prove("node_bound", floats(y), as_array(y).size)

    def repair(self, y: Vector, **options: Unpack[Options]) -> float:
        """Like `bound`, but first make the multipliers feasible, as free variables may need."""
        return run_with(
            options,
            self._root,
            lambda c: self._prove("node_repair", c, floats(y), as_array(y).size),
        )

    def prove_infeasible(self, y: Vector) -> bool:
        """Return whether this Farkas ray, of either sign, proves the node infeasible."""
        try:
            call("node_prove_infeasible", self._handle, floats(y), as_array(y).size)
        except NotProvenError:
            return False
        return True

    def solve(self, incumbent: Number | None = None, **options: Unpack[Options]) -> float:
        """Prove a bound with the interior-point method, which stops once the node can be pruned."""
        cutoff = self._worst if incumbent is None else self._cautious(incumbent)
        return run_with(options, self._root, lambda c: self._prove("node_solve", c, cutoff))

    def point(self, *, multipliers: bool = False) -> Floats | None:
        """Return the unproven x, or y, of the latest `solve`."""
        space = _space(multipliers)
        return read_point("node_point", self._handle, space, self._count(space))

    def can_prune(self, incumbent: Number) -> bool:
        """Return whether the latest proof shows that no point improves on the incumbent."""
        return bool(call("node_can_prune", self._handle, self._cautious(incumbent)))

    def tighten(self, incumbent: Number) -> list[int]:
        """Tighten bounds by reduced costs, losing no improving point. Return what changed."""
        changed = (ctypes.c_int64 * self._count(VARIABLES))()
        count = call("node_tighten", self._handle, self._cautious(incumbent), changed)
        return list(changed[:count])

    def record(self) -> None:
        """Start to record a search over the integers, at the root, which is branch 0."""
        call("node_record", self._handle)

    def enter(self, branch: int) -> None:
        """Take the bounds of a branch, and keep only the proven cuts that hold there."""
        call("node_enter", self._handle, branch)

    def branch(self, variable: int, at: int) -> tuple[int, int]:
        """Split the present branch into one with x <= at, and one with x >= at + 1."""
        children = (ctypes.c_int64 * 2)()
        call("node_branch", self._handle, variable, float(at), children)
        return children[0], children[1]

    def prune(self) -> bool:
        """Record the latest proof, and return whether it finishes the present branch."""
        pruned = ctypes.c_int()
        call("node_prune", self._handle, ctypes.byref(pruned))
        return bool(pruned.value)

    def prove_cut(self, columns: Indices, values: Vector, lower: float, y: Vector) -> int | None:
        """Add values . x[columns] >= lower if the multipliers prove it, and return its row."""
        if np.size(columns) != as_array(values).size:
            raise VericoneError("a cut needs one value for each column")
        terms = np.size(columns), indices(columns), floats(values)
        return self._cut("node_prove_cut", *terms, lower, floats(y), as_array(y).size)

    def round_cut(self, y: Vector, x: Vector) -> int | None:
        """Add Gomory's cut from a sum of rows if it cuts off x, and return its row."""
        return self._cut("node_round_cut", floats(y), as_array(y).size, floats(x), as_array(x).size)

    def cut_terms(self, row: int) -> tuple[list[int], list[float]]:
        """Return the columns and the values of a cut."""
        count = call("node_cut_terms", self._handle, row, None, None)
        if count < 0:
            raise VericoneError(f"row {row} is no cut")
        columns, values = (ctypes.c_int64 * count)(), (ctypes.c_double * count)()
        call("node_cut_terms", self._handle, row, columns, values)
        return list(columns), list(values)

    def offer(self, x: Vector, **options: Unpack[Options]) -> float:
        """Try to prove a point with the rounded integers of x. Return the value to beat."""
        incumbent = ctypes.c_double(self._worst)
        point = floats(x), as_array(x).size
        with contextlib.suppress(NotProvenError):
            run_with(
                options,
                self._root,
                lambda c: call("node_offer", self._handle, c, *point, ctypes.byref(incumbent)),
            )
        return incumbent.value

    def result(self, **options: Unpack[Options]) -> Result:
        """Return what the recording proves so far, with its certificate."""
        handle = run_with(
            options, self._root, lambda c: make("result", "node_result", self._handle, c)
        )
        return Result(handle, self._problem)

    def _cut(self, function: str, *arguments: object) -> int | None:
        try:
            call(function, self._handle, *arguments)
        except NotProvenError:
            return None
        return self._count(ROWS) - 1

    def _count(self, space: int) -> int:
        return int(call("node_count", self._handle, space))

    def _cautious(self, incumbent: Number) -> float:
        value, exact = split(incumbent)
        return rounded(parse_bound(exact.decode()), self._worst) if exact else value

    def _prove(self, function: str, *arguments: object) -> float:
        bound = ctypes.c_double()
        try:
            call(function, self._handle, *arguments, ctypes.byref(bound))
        except NotProvenError:
            return -self._worst
        return bound.value


def _space(row: bool) -> int:
    return ROWS if row else VARIABLES
