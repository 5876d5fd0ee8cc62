"""Where the compiled program may differ from the model: a rule for each class of CVXPY's.

A rule yields a sentence for each step that is not exact. A class with no rule gets a caveat too.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import Any, TypeAlias

import cvxpy as cp
import numpy as np
from scipy import sparse

from vericone._cvxpy import arithmetic
from vericone._cvxpy.program import Compilation

Rule: TypeAlias = Callable[[Any], Iterable[str]]

ROUNDED_ARITHMETIC = (
    "CVXPY rounds where it combines constants: the proof is about the doubles that it computes."
)
_FACTORED = "CVXPY may replace the matrix of a quad_form by a rounded factor."

# These change nothing but through the atoms and the arithmetic, which are examined on their own.
EXACT_REDUCTIONS = {
    "Complex2Real", "ConeMatrixStuffing", "CvxAttr2Constr", "Dcp2Cone", "Dgp2Dcp",
    "EliminateZeroSized", "EvalParams", "ExactCone2Cone", "FlipObjective",
    "ApproxCone2Cone",  # acts only on constraints that have a caveat
}  # fmt: skip

# Functions that leave no class in the model, only constants by which they can be recognised.
APPROXIMATE_FUNCTIONS = ("loggamma", "log_normcdf")


def find(compilation: Compilation) -> tuple[str, ...]:
    """Name every step of the compilation that is not known to be exact."""
    nodes, rules = list(_walk(compilation.model)), GEOMETRIC_RULES if compilation.gp else RULES
    found = {text for node in nodes for text in rules.get(_name(node), _unknown)(node)}
    for reduction in compilation.reductions[:-1]:
        if _name(reduction) not in EXACT_REDUCTIONS:
            found.update(_unknown(reduction))
    constants = _small_constants(nodes)
    for name in APPROXIMATE_FUNCTIONS:
        if _fingerprint(name) <= constants:
            found.add(f"CVXPY replaces {name} by a coarse approximation.")
    if not compilation.gp:
        found.update(_factored_forms(compilation, nodes), _confused_means(nodes))
    if not arithmetic.is_exact(compilation):
        found.add(ROUNDED_ARITHMETIC)
    return tuple(sorted(found))


def _name(node: Any) -> str:
    """A user's subclass gets a name that no table holds."""
    kind = type(node)
    return kind.__name__ if kind.__module__.startswith("cvxpy.") else repr(kind)


def _children(node: Any) -> list[Any]:
    if isinstance(node, cp.Problem):
        return [node.objective, *node.constraints]
    others = [getattr(node, name, None) for name in ("f", "M")]  # of perspective and huber
    if isinstance(node, cp.Variable):
        others = node.bounds or []
    return [*node.args, *(other for other in others if isinstance(other, cp.Expression))]


def _walk(*roots: Any) -> Iterator[Any]:
    waiting, seen = list(roots), set()
    while waiting:
        if id(node := waiting.pop()) not in seen:
            seen.add(id(node))
            waiting += _children(node)
            yield node


def _entries(matrix: Any) -> Any:
    return matrix.tocoo().data if sparse.issparse(matrix) else np.ravel(matrix)


def _small_constants(nodes: Iterable[Any]) -> set[complex]:
    entries = (_entries(node.value) for node in nodes if isinstance(node, cp.Constant))
    return {abs(value) for values in entries if values.size < 64 for value in values.tolist()}


@cache
def _fingerprint(function: str) -> set[complex]:
    return {c for c in _small_constants(_walk(getattr(cp, function)(cp.Variable()))) if c.real % 1}


def _fraction(number: Any) -> Fraction:
    value = number.value if isinstance(number, cp.Expression) else number
    return Fraction(value.item() if hasattr(value, "item") else value)


def _is_double(number: Fraction) -> bool:
    return Fraction(float(number)) == number


def _exact(_: Any) -> Iterable[str]:
    return ()


def _always(text: str) -> Rule:
    return lambda node: [text.format(type(node).__name__)]


_unknown = _always("Vericone does not know whether CVXPY compiles {} exactly.")


def _factored_forms(compilation: Compilation, nodes: list[Any]) -> Iterator[str]:
    """A quad_form is kept whole only where the objective reaches it through affine atoms."""
    objective = compilation.model.objective
    waiting, inner = [objective.expr], list(compilation.model.constraints)
    while waiting:
        node = waiting.pop()
        passes = _name(node) in _AFFINE - {"cumsum", "special_index"} or "_wrap" in _name(node)
        (waiting if passes else inner).extend(_children(node))
    factored = nodes if compilation.data.get("P") is None else _walk(*inner)
    if any(isinstance(node, cp.QuadForm) for node in factored):
        yield _FACTORED


def _confused_means(nodes: list[Any]) -> Iterator[str]:
    masks = {tuple(n._keep) for n in nodes if isinstance(n, cp.GeoMean) and not n._keep.all()}
    if len(masks) > 1:
        yield "CVXPY may take two geo_means for one if only their zero weights differ."


def _is_hermitian(matrix: Any) -> bool:
    matrix = matrix if sparse.issparse(matrix) else np.asarray(matrix)
    mirrored = matrix.swapaxes(-1, -2) if matrix.ndim > 2 else matrix.T
    return not _entries(matrix - mirrored.conj()).any()


def _constant(node: Any) -> Iterator[str]:
    if node.is_imag() and _entries(node.value).real.any():
        yield "CVXPY drops the real part of a complex constant if it is below 1e-5."


def _variable(node: Any) -> Iterator[str]:
    attributes = {name for name, value in node.attributes.items() if value}
    if attributes & {"pos", "neg"}:
        yield "CVXPY lets a variable with pos=True or neg=True be 0."
    if node.is_complex() and attributes - {"complex", "imag", "hermitian", "PSD", "NSD"}:
        yield f"CVXPY drops the other attributes of the complex variable {node.name()}."


def _parameter(node: Any) -> Iterator[str]:
    value, entries = node.value, _entries(node.value)
    if (
        (node.is_nonneg() and (entries < 0).any())
        or (node.is_nonpos() and (entries > 0).any())
        or (node.is_imag() and entries.real.any())
        or (node.size > 1 and node.is_hermitian() and not _is_hermitian(value))
        or (node.attributes["diag"] and np.count_nonzero(entries) > (value.diagonal() != 0).sum())
    ):
        yield f"CVXPY relies on an attribute that the value of {node.name()} only nearly has."


def _symmetry(node: Any) -> Iterator[str]:
    """These atoms act on whether their last argument is Hermitian, which CVXPY tests loosely."""
    matrix = node.args[-1]
    constants = [c for c in matrix.constants() if c.size > 1 and c.is_hermitian()]
    if matrix.is_hermitian() and not all(_is_hermitian(c.value) for c in constants):
        yield f"CVXPY takes a nearly symmetric matrix in {_name(node)} for a symmetric one."


def _trace(node: Any) -> Iterable[str]:
    return _symmetry(node) if node.args[0].is_complex() else ()


def _tr_inv(node: Any) -> Iterator[str]:
    yield from _symmetry(node)
    if not node.args[0].is_hermitian():
        yield "CVXPY takes the symmetric part of the argument of tr_inv."


def _sum_largest(node: Any) -> Iterator[str]:
    count = node.args[0].size // max(node.size, 1)
    if _name(node) == "lambda_sum_largest":
        count = node.args[0].shape[-1]
        yield from _symmetry(node)
    if node.k > count:
        yield f"CVXPY makes {_name(node)} unbounded if k exceeds the number of terms."
    if not _is_double(_fraction(node.k)):
        yield f"CVXPY rounds k in {_name(node)}."


def _quotient(node: Any) -> Iterator[str]:
    top, bottom = node.args
    bottom = bottom.args[0] if _name(bottom) == "Promote" else bottom
    if not isinstance(bottom, cp.Constant) or bottom.is_complex() or bottom.size > 1:
        return
    divisor = float(_entries(bottom.value).sum())
    if _name(top) == "sum_largest" and top.k == divisor:
        yield "CVXPY rounds the number (1 - beta) n of terms in cvar."
    is_root = 1 < divisor < 1e9 and divisor % 1 and math.sqrt(round(divisor**2)) == divisor
    if is_root and _name(top) in ("PnormApprox", "norm1"):
        yield "A norm is divided by a rounded square root, as in std."


def _exponent(name: str, given: Any, used: Any, weight: Fraction | None) -> Iterator[str]:
    """`weight` is that of the power cone, if there is one. CVXPY computes it in doubles."""
    p = _fraction(given)
    if _fraction(used) != p:
        yield f"CVXPY replaces the exponent {float(p)!r} of {name} by {used}."
    elif weight is not None and not (_is_double(weight) and _is_double(1 - p if p < 0 else p)):
        yield f"CVXPY rounds the weight of the cone for {name} with p = {used} and approx=False."


def _weight(node: Any, p: Fraction) -> Fraction | None:
    if _name(node).endswith("Approx"):
        return None
    return 1 / p if p > 1 else p / (p - 1) if p < 0 else p


def _power(node: Any) -> Iterator[str]:
    p, base = _fraction(node._p_orig), node.args[0]
    used = node.p.value if node.p_used is None else node.p_used
    yield from _exponent("power", p, used, _weight(node, p))
    if _name(node) == "Power" and p > 1 and not (base.is_affine() or base.is_nonneg()):
        yield "CVXPY takes power with approx=False to increase, even where its base is negative."


def _pnorm(node: Any) -> Iterable[str]:
    return _exponent("pnorm", node.original_p, node.p, _weight(node, _fraction(node.original_p)))


def _geo_mean(node: Any) -> Iterator[str]:
    given, used = ([_fraction(w) for w in weights] for weights in (node.p, node.w))
    scale = sum(used, Fraction()) / sum(given)
    if [w * scale for w in given] != used:
        yield "CVXPY rounds the weights of geo_mean."
    if len(given) == 1 and not node.args[0].is_nonneg():
        yield "CVXPY lets the only term of a geo_mean be negative."


def _power_cone(node: Any) -> Iterator[str]:
    weights = np.moveaxis(node.alpha.value, node.axis, -1).reshape(-1, node.alpha.shape[node.axis])
    if any(sum(map(Fraction, cone.tolist())) != 1 for cone in weights):
        yield "The weights of a PowConeND are divided by their sum, which is not exactly 1."


def _quad_form(node: Any) -> Iterator[str]:
    matrix = node.args[1]
    if isinstance(matrix, cp.Constant) and not sparse.issparse(matrix.value):
        short = matrix.value.astype(np.complex64) == matrix.value
        if _is_hermitian(matrix.value) and not short.all():
            yield "If a quad_form comes from matrix_frac of an array, it has a rounded inverse."
    if matrix.is_complex():
        yield from _symmetry(node)


def _quad_over_lin(node: Any) -> Iterator[str]:
    top, bottom = node.args
    if bottom.is_constant() and not np.all(bottom.value > 0):
        yield "CVXPY may ignore that the denominator of quad_over_lin is not positive."
    if top.is_complex() and node.axis is not None:
        yield "CVXPY mixes up the axes of a complex quad_over_lin or sum_squares."


def _von_neumann_entr(node: Any) -> Iterable[str]:
    return _approximated(node) if node.quad_approx else ()


def _wrap(node: Any) -> Iterator[str]:
    """A wrap asserts a property. One of a quad_form's matrix is proven, or has its own caveat."""
    (inner,), claim = node.args, _name(node).removesuffix("_wrap")
    if inner.is_constant() and claim in ("symmetric", "hermitian"):
        holds = _is_hermitian(inner.value)
    else:
        holds = getattr(inner, f"is_{claim}")() or (claim == "nonneg" and _is_range(inner))
    if not holds:
        yield f"CVXPY takes {_name(node)} on trust."


def _definite_wrap(node: Any) -> Iterable[str]:
    (inner,) = node.args
    symmetric = _is_hermitian(inner.value) if inner.is_constant() else inner.is_hermitian()
    return () if symmetric else [f"CVXPY takes the matrix in {_name(node)} for a symmetric one."]


def _is_range(node: Any) -> bool:
    """Tell whether this is max(x) - min(x), which ptp wraps."""
    if [_name(term) for term in node.args] != ["max", "NegExpression"]:
        return False
    high, low = node.args[0], node.args[1].args[0]
    return _name(node) == "AddExpression" and _name(low) == "min" and high.args[0] is low.args[0]


def _logarithm(node: Any) -> Iterator[str]:
    numbers = (node.bounds or []) if isinstance(node, cp.Variable) else [node]
    for number in numbers:
        entries = _entries(number.value if isinstance(number, cp.Expression) else number)
        if not np.isin(entries, (-math.inf, 0, 1, math.inf)).all():
            yield "CVXPY rounds the logarithms of the constants of a geometric program."


def _geometric_exponent(node: Any) -> Iterator[str]:
    if isinstance(node, cp.GeoMean):
        total = sum(map(_fraction, node.p), Fraction())
        numbers = [1 / total, *map(_fraction, node.p), *accumulate(map(_fraction, node.p))]
    elif isinstance(node, cp.Pnorm):
        numbers = [_fraction(node.original_p), 1 / _fraction(node.original_p)]
    else:
        numbers = [_fraction(node._p_orig)]
    if not all(map(_is_double, numbers)):
        yield f"CVXPY rounds the exponents of {_name(node).removesuffix('Approx')}."


_approximated = _always("CVXPY replaces {} by an approximation.")
_STRUCTURE = {"Problem", "Minimize", "Maximize", "Equality", "Inequality"}
_AFFINE = arithmetic.REARRANGEMENTS | {
    "AddExpression", "conj", "conv", "convolve", "cumsum", "DivExpression", "imag", "index", "kron",
    "MulExpression", "multiply", "NegExpression", "real", "special_index", "Sum", "Trace",
}  # fmt: skip
_EXACT = {
    "abs", "cummax", "dotsort", "entr", "exp", "huber", "indicator", "kl_div", "log", "log1p",
    "log_det", "log_sum_exp", "logistic", "max", "maximum", "min", "minimum", "norm1", "norm_inf",
    "normNuc", "rel_entr", "sigma_max", "xexp",
    "ExpCone", "NonNeg", "NonPos", "PowCone3D", "PSD", "SOC", "Zero",
}  # fmt: skip
# A convex program can hold these only with constant arguments.
_NOT_CONIC = {
    "And", "asinh", "atanh", "ceil", "condition_number", "cos", "cumprod", "dist_ratio",
    "eye_minus_inv", "floor", "gen_lambda_max", "gmatmul", "length", "normcdf", "Not",
    "one_minus_pos", "Or", "pf_eigenvalue", "Prod", "sign", "sin", "sinh", "tan", "tanh", "Xor",
}  # fmt: skip

RULES: dict[str, Rule] = {
    **dict.fromkeys(_STRUCTURE | _AFFINE | _EXACT, _exact),
    **dict.fromkeys(_NOT_CONIC, _always("CVXPY evaluates {} in floating point.")),
    **dict.fromkeys(
        ("OpRelEntrConeQuad", "PowCone3DApprox", "quantum_rel_entr", "RelEntrConeQuad"),
        _approximated,
    ),
    **{
        f"{p}_wrap": _wrap for p in ("hermitian", "nonneg", "nonpos", "skew_symmetric", "symmetric")
    },
    **dict.fromkeys(("psd_wrap", "nsd_wrap"), _definite_wrap),
    **dict.fromkeys(("Parameter", "CallbackParam"), _parameter),
    **dict.fromkeys(("Power", "PowerApprox"), _power),
    **dict.fromkeys(("Pnorm", "PnormApprox"), _pnorm),
    **dict.fromkeys(("GeoMean", "GeoMeanApprox"), _geo_mean),
    **dict.fromkeys(("sum_largest", "lambda_sum_largest"), _sum_largest),
    **dict.fromkeys(("lambda_max", "MatrixFrac"), _symmetry),
    "Constant": _constant,
    "DivExpression": _quotient,
    "PartialProblem": _always("CVXPY assumes that the optimum in partial_optimize is attained."),
    "perspective": _always("CVXPY compiles a perspective's function apart, and may round it."),
    "PowConeND": _power_cone,
    "quad_over_lin": _quad_over_lin,
    "QuadForm": _quad_form,
    "SuppFuncAtom": _always("CVXPY replaces suppfunc by a dual, which may be rounded or too big."),
    "tr_inv": _tr_inv,
    "Trace": _trace,
    "Variable": _variable,
    "von_neumann_entr": _von_neumann_entr,
}

_GEOMETRIC_EXACT = (arithmetic.REARRANGEMENTS - {"diag_vec"}) | {
    "AddExpression", "cumprod", "DivExpression", "exp", "eye_minus_inv", "gmatmul", "index", "log",
    "max", "maximum", "min", "minimum", "MulExpression", "multiply", "norm1", "norm_inf",
    "one_minus_pos", "pf_eigenvalue", "Prod", "quad_over_lin", "QuadForm", "special_index", "Sum",
    "Trace", "xexp",
}  # fmt: skip

GEOMETRIC_RULES: dict[str, Rule] = {
    **dict.fromkeys(_STRUCTURE | _GEOMETRIC_EXACT, _exact),
    **dict.fromkeys(("Constant", "Parameter", "CallbackParam", "Variable"), _logarithm),
    **dict.fromkeys(
        ("GeoMean", "GeoMeanApprox", "Pnorm", "PnormApprox", "Power", "PowerApprox"),
        _geometric_exponent,
    ),
}
