"""Warnings for an answer that hangs on rounding, or on the size limit."""

import inspect
import math
import warnings
from typing import Any

import cvxpy as cp

from vericone.result import Result, Tolerant


class RoundingWarning(UserWarning):
    """The answer is true of the compiled data, but is likely not the one that was meant."""


def _model_in_solve() -> tuple[Any, int]:
    """Find the model, and the depth of its caller: CVXPY tells a solver neither sense nor scale."""
    model, level, depth, frame = None, 2, 0, inspect.currentframe()
    while frame := frame and frame.f_back:
        depth += 1
        owner = frame.f_locals.get("self")
        if isinstance(owner, cp.Problem) and (model is None or owner is model):
            model, level = owner, depth + 1
    return model, level


def _outcome(within: Tolerant, model: Any) -> str:
    if not all(map(math.isfinite, within.interval)):
        return f"the status is {within.status}"
    ends, name = within.interval, "the optimum of the compiled minimisation"
    if model is not None:
        sign, name = -1 if isinstance(model.objective, cp.Maximize) else 1, "the optimum"
        ends = min(sign * end for end in ends), max(sign * end for end in ends)
        if model._cache.gp():
            ends = math.exp(min(ends[0], 709)), math.exp(min(ends[1], 709))
    if within.status == "optimal":
        return f"{name} is about {(ends[0] + ends[1]) / 2:.8g}"
    return f"{name} is between about {ends[0]:.8g} and {ends[1]:.8g}"


def warn(result: Result) -> None:
    """Say what a caller of solve, who sees only a status and a value, would otherwise miss."""
    within = result.within_tolerance
    if not within and not result.json.get("size_decides"):
        return
    model, level = _model_in_solve()
    if within:
        hangs = result.json["within_tolerance"]["reason"] == "rounding"
        message = (
            f"The status of the data as written is {result.status}"
            f"{', but that answer hangs on rounding' if hangs else ''}. "
            f"Within a tolerance of {within.tolerance:g}, {_outcome(within, model)}. "
            f"To get that answer, use solve(solver=Vericone(), tolerance={within.tolerance:g})."
        )
    else:
        message = (
            f"The size limit {result.size:g} decides this value, so the model may be unbounded. "
            "A larger size= gives a better value."
        )
    warnings.warn(message, RoundingWarning, stacklevel=level)
