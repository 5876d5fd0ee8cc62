"""Whether CVXPY rounded when it multiplied out the affine expressions.

The expressions and the compiled rows are both evaluated exactly, modulo a prime, at one
pseudo-random point. A difference proves a rounding. One is missed with a chance of about 2^-61.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Zero
from cvxpy.reductions import ConeMatrixStuffing
from numpy.typing import NDArray
from scipy import sparse

from vericone._cvxpy.program import OFFSET, Compilation, as_rows

Residues: TypeAlias = NDArray[Any]  # of Python's integers
_PRIME = 10**30 + 57

# Each entry of these atoms is an entry of an argument, or 0.
REARRANGEMENTS = {
    "broadcast_to", "Concatenate", "diag_mat", "diag_vec", "Hstack", "Promote", "reshape",
    "transpose", "upper_tri", "Vstack",
}  # fmt: skip
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "AddExpression": lambda _, *terms: sum(terms),
    "NegExpression": lambda _, a: -a,
    "multiply": lambda _, a, b: a * b,
    "DivExpression": lambda _, a, b: a * _inverses(b),
    "Sum": lambda atom, a: np.sum(a, axis=atom.axis),
    "cumsum": lambda atom, a: np.cumsum(a, axis=atom.axis),
    "Trace": lambda _, a: np.trace(a, axis1=-2, axis2=-1),
    "kron": lambda _, a, b: np.kron(a, b),
    **dict.fromkeys(("conv", "convolve"), lambda _, a, b: np.convolve(a.ravel(), b.ravel())),
    **dict.fromkeys(("index", "special_index"), lambda atom, a: atom.numeric([a])),
    **dict.fromkeys(("real", "conj"), lambda _, a: a),
    "imag": lambda _, a: 0 * a,
}


class _Inexact(Exception):
    """CVXPY evaluates this part in floating point."""


def is_exact(compilation: Compilation) -> bool:
    """Tell whether the compiled data are exactly the coefficients of the expressions."""
    data, program = compilation.data, compilation.program
    x = np.random.default_rng(0).integers(2**62, size=len(data["c"])).astype(object)
    evaluate = _Evaluator(x, program.var_id_to_col)
    objective = compilation.stages[compilation.position(ConeMatrixStuffing)].objective.expr
    try:
        value = evaluate(objective).item()
        rows = [
            as_rows(c, [evaluate(a) for a in c.args]) * (-1 if isinstance(c, Zero) else 1)
            for c in program.constraints
        ]
    except _Inexact:
        return False
    twice = 2 * (_residues(data["c"]) @ x + _residues(data[OFFSET]).item())
    if data.get("P") is not None:
        twice += x @ _sparse_product(data["P"], x)
    errors = np.concatenate([x[:0], *rows]) - _residues(data["b"]) + _sparse_product(data["A"], x)
    return (twice - 2 * value) % _PRIME == 0 and not (errors[np.isfinite(data["b"])] % _PRIME).any()


class _Evaluator:
    def __init__(self, x: Residues, columns: dict[int, int]) -> None:
        self._x, self._columns = x, columns
        self._known: dict[int, Residues] = {}

    def __call__(self, node: Any) -> Residues:
        if id(node) not in self._known:
            value = np.asarray(self._evaluate(node) if node.size else [], dtype=object)
            self._known[id(node)] = (value.ravel() % _PRIME).reshape(node.shape)
        return self._known[id(node)]

    def _evaluate(self, node: Any) -> Any:
        name = type(node).__name__
        if isinstance(node, cp.Variable):
            return self._x[self._columns[node.id] :][: node.size].reshape(node.shape, order="F")
        if isinstance(node, cp.Constant | cp.Parameter):
            return _residues(node.value.toarray() if sparse.issparse(node.value) else node.value)
        if name == "MulExpression":
            return self._product(*node.args)
        if name == "SymbolicQuadForm":
            return self._quadratic(node)
        arguments = [self(argument) for argument in node.args]
        if name.endswith("_wrap"):
            return arguments[0]
        if name in REARRANGEMENTS:
            return _rearranged(node, arguments)
        if name in _OPERATIONS:
            return _OPERATIONS[name](node, *arguments)
        raise _Inexact

    def _product(self, left: Any, right: Any) -> Any:
        if left.shape == () or right.shape == ():
            return self(left) * self(right)
        if _is_sparse(left) and right.ndim <= 2:
            return _sparse_product(left.value, self(right))
        if _is_sparse(right) and left.ndim <= 2:
            return _sparse_product(right.value.T, self(left).T).T
        return self(left) @ self(right)

    def _quadratic(self, node: Any) -> Any:
        x, original = self(node.args[0]).ravel(order="F"), node.original_expression
        if isinstance(original, cp.quad_over_lin):  # its matrix holds a rounded reciprocal
            terms = x * x * _inverses(self(original.args[1])).item()
        elif isinstance(original, cp.QuadForm):
            terms = x * self._product(node.args[1], node.args[0]).ravel()
        else:
            terms = x * x
        if node.block_indices is not None:
            terms = np.array([terms[block].sum() for block in node.block_indices], dtype=object)
        return terms.sum() if node.size == 1 else terms.reshape(node.shape, order="F")


def _is_sparse(node: Any) -> bool:
    return isinstance(node, cp.Constant) and node.ndim == 2 and sparse.issparse(node.value)


def _residues(doubles: Any) -> Residues:
    """Infinities count as 0: the rows that hold them are not compared."""
    flat = np.ravel(doubles).astype(np.float64)
    fractions, exponents = np.frexp(np.where(np.isfinite(flat), flat, 0))
    distinct, places = np.unique(exponents, return_inverse=True)
    powers = np.array([pow(2, int(e) - 53, _PRIME) for e in distinct], dtype=object)
    mantissas = np.ldexp(fractions, 53).astype(np.int64).astype(object)
    return np.reshape(mantissas * powers[places], np.shape(doubles))


def _inverses(values: Residues) -> Residues:
    if not values.all():
        raise _Inexact
    inverses = {value: pow(value, -1, _PRIME) for value in set(values.flat)}
    return np.array([inverses[value] for value in values.flat], dtype=object).reshape(values.shape)


def _sparse_product(matrix: Any, right: Residues) -> Residues:
    entries = matrix.tocoo()
    product = np.zeros((entries.shape[0], *right.shape[1:]), dtype=object)
    np.add.at(product, entries.row, (_residues(entries.data) * right[entries.col].T).T)
    return product


def _rearranged(atom: Any, arguments: list[Residues]) -> Any:
    """CVXPY's own evaluation works in doubles, so it gets the entries' positions instead."""
    ends = np.cumsum([1, *(a.size for a in arguments)], dtype=np.float64)
    positions = [np.arange(*ends[k : k + 2]).reshape(a.shape) for k, a in enumerate(arguments)]
    entries = np.concatenate([np.zeros(1, dtype=object), *(a.ravel() for a in arguments)])
    return entries[np.asarray(atom.numeric(positions)).astype(np.int64)]
