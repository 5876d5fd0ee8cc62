"""Another solver's point and multipliers, laid out for our compiled program. None is trusted.

Values are kept by the ids of variables and constraints, and carried forward through our reductions.
"""

from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from cvxpy.constraints import PSD, SvecPSD
from cvxpy.reductions import Complex2Real, CvxAttr2Constr, Dcp2Cone, Dgp2Dcp
from cvxpy.reductions.cvx_attr2constr import lower_value
from scipy import sparse

from vericone._cvxpy import program
from vericone._cvxpy.program import Compilation
from vericone._numbers import Floats

Values: TypeAlias = dict[int, Any]


def points(compilation: Compilation) -> tuple[Floats | None, Floats | None]:
    """Give x and y, with 0 for what the solver has not left behind."""
    model = compilation.model
    primal = {v.id: _dense(v) for v in model.variables() if v._value is not None}
    dual = dict(model.solution.dual_vars or {})
    for k, reduction in enumerate(compilation.reductions):
        before, after = compilation.stages[k : k + 2]
        if isinstance(reduction, Complex2Real):
            primal = reduction.var_backward(primal)
            dual = _real_multipliers(dual, before, compilation.inverses[k].real2imag)
        elif isinstance(reduction, Dgp2Dcp):
            primal = _renamed(
                {i: np.log(np.maximum(v, 1e-300)) for i, v in primal.items()}, reduction
            )
        elif isinstance(reduction, CvxAttr2Constr):
            known = (v for v in before.variables() if v.id in primal)
            primal = _renamed({v.id: lower_value(v, primal[v.id]) for v in known}, reduction)
        dual = {reduction.cons_id_map.get(i, i): value for i, value in dual.items()}
        if isinstance(reduction, Dcp2Cone):
            added_primal, added_dual = _cached_answer(model, after)
            primal, dual = added_primal | primal, dual | added_dual
    x = np.zeros(len(compilation.data["c"]))
    for identifier, start in compilation.program.var_id_to_col.items():
        entries = np.ravel(primal.get(identifier, []), order="F")
        x[start : start + entries.size] = entries
    y = _multipliers(compilation, dual, x if primal else None)
    return x if primal else None, y if dual or primal else None


def _dense(variable: Any) -> Any:
    value = variable.value if variable.sparse_idx is None else variable.value_sparse
    return value.toarray() if sparse.issparse(value) else np.asarray(value)


def _renamed(primal: Values, reduction: Any) -> Values:
    names = reduction.var_id_map
    return {names.get(i, [i])[0]: value for i, value in primal.items()}


def _real_multipliers(dual: Values, model: Any, imaginary_ids: dict[int, int]) -> Values:
    real = {}
    for constraint in model.constraints:
        if (value := dual.get(constraint.id)) is None:
            continue
        re, im = np.real(value), np.imag(value)
        if isinstance(constraint, PSD) and constraint.is_complex():
            re = np.block([[re, -im], [im, re]]) / 2
        elif constraint.id in imaginary_ids:
            real[imaginary_ids[constraint.id]] = im
        real[constraint.id] = re
    return real


def _cached_answer(model: Any, conic: Any) -> tuple[Values, Values]:
    """Recover the values of what CVXPY added, from the answer that it keeps for warm starts.

    Both compilations add the same variables and constraints in the same order, under other ids.
    """
    with suppress(Exception):  # each solver keeps what it likes, and this is only a hint
        (raw,) = model._solver_cache.values()
        raw = raw[-1] if isinstance(raw, tuple) else raw
        raw = raw.get_solution() if hasattr(raw, "get_solution") else raw
        solver, gp, ignore_dpp, use_quad_obj = model._cache.key
        options = {} if use_quad_obj is None else {"use_quad_obj": use_quad_obj}
        with program.values_hidden(model):
            _, chain, inverses = model.get_problem_data(
                solver, gp, ignore_dpp=ignore_dpp, solver_opts=options
            )
        for reduction, inverse in zip(chain.reductions[::-1], inverses[::-1], strict=True):
            if isinstance(reduction, Dcp2Cone):
                break
            raw = reduction.invert(raw, inverse)
        if raw.status == model.status:  # or else it is left from an earlier solve
            primal = _matched(raw.primal_vars, conic.variables())
            return primal, _matched(raw.dual_vars, conic.constraints)
    return {}, {}


def _matched(theirs: Values | None, ours: list[Any]) -> Values:
    values = [value for _, value in sorted((theirs or {}).items())]
    values = [value.toarray() if sparse.issparse(value) else value for value in values]
    sizes = dict(sorted((item.id, item.size) for item in ours))
    fits = [np.size(value) for value in values] == list(sizes.values())
    return dict(zip(sizes, values, strict=True)) if fits else {}


def _multipliers(compilation: Compilation, dual: Values, x: Floats | None) -> Floats:
    data, constraints = compilation.data, compilation.program.constraints
    y = np.zeros(len(data["b"]))
    missing, start = np.zeros(y.size, dtype=bool), 0
    for constraint in constraints:
        rows = slice(start, start := start + constraint.size)
        value = dual.get(constraint.id, [])
        if isinstance(constraint, SvecPSD) and np.ndim(value) >= 2:
            order = constraint.cone_sizes()[0]
            value = np.reshape(value, (-1, order, order))[:, *np.tril_indices(order)].T
        if np.size(value) == constraint.size:
            y[rows] = np.ravel(value, order="F")
        else:
            missing[rows] = True
    y = program.convert_multipliers(y, data["dims"], to_cvxpy=False)
    # CVXPY drops the multipliers of attributes such as nonneg and PSD.
    y = program.with_reduced_costs(data, x, y, missing)
    return np.delete(np.where(np.isinf(data["b"]), 0, y), data[program.MOVED])
