"""Vericone as a CVXPY solver, and as a judge of other solvers' answers.

Every proof is about the conic program that CVXPY compiles, with its doubles taken exactly.
docs/guide/cvxpy.md says where that can differ from the model as written.
"""

import decimal
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Unpack

import cvxpy as cp
import numpy as np
from cvxpy import settings
from cvxpy.constraints import SOC, ExpCone, PowCone3D, PowConeND, SvecPSD
from cvxpy.reductions.dcp2cone.cone_matrix_stuffing import ConeDims
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.defines import SOLVER_MAP_CONIC
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
from cvxpy.utilities.psd_utils import TriangleKind

from vericone import commands
from vericone._cvxpy import caveats as _caveats
from vericone._cvxpy import program, rounding, start
from vericone._cvxpy.rounding import RoundingWarning as RoundingWarning  # noqa: PLC0414
from vericone._library import VericoneError
from vericone._numbers import Bound, parse_bound
from vericone.options import Options
from vericone.problem import Problem
from vericone.result import Result

_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "dual_infeasible": settings.INFEASIBLE_OR_UNBOUNDED,
}
_LARGEST_LOGARITHM = 10**5  # keeps the Fractions of a geometric program short
_CLAIMS: dict[str, commands.Claim] = {
    settings.OPTIMAL: "optimal",
    settings.INFEASIBLE: "infeasible",
    settings.UNBOUNDED: "unbounded",
    settings.INFEASIBLE_OR_UNBOUNDED: "no_optimum",
    settings.USER_LIMIT: "feasible",
}


class Vericone(ConicSolver):
    """Use as `model.solve(solver=Vericone(), digits=9)`.

    The statuses optimal, infeasible and unbounded are proven, and all others are estimates.
    With `tolerance=1e-9` they are about the tolerant problem, which suits computed data.
    `model.solver_stats.extra_stats` is the Result of the compiled minimisation.
    """

    SUPPORTED_CONSTRAINTS = [
        *ConicSolver.SUPPORTED_CONSTRAINTS,
        SOC,
        ExpCone,
        PowCone3D,
        PowConeND,
        SvecPSD,
    ]
    MIP_CAPABLE = True
    BOUNDED_VARIABLES = False  # or CVXPY derives bounds for its own variables, and some are false
    EXP_CONE_ORDER = [2, 1, 0]
    PSD_TRIANGLE_KIND = TriangleKind.UPPER
    PSD_SQRT2_SCALING = False

    def name(self) -> str:
        return "VERICONE"

    def import_solver(self) -> None:
        """Do nothing: this module has already loaded the library."""

    def cite(self, data: object) -> str:
        return "@misc{vericone, title={Vericone: rigorous bounds for conic optimisation}}"

    def supports_quad_obj(self) -> bool:
        return True

    def apply(self, problem: Any) -> tuple[dict[str, Any], Any]:
        problem.cone_dims = ConeDims(problem.constr_map)  # a cone's weight may be a Parameter
        data, inverse = super().apply(problem)
        data[program.OFFSET] = inverse[settings.OFFSET]
        data = program.with_integers(program.with_bounds(data), problem.x)
        inverse[program.ORIGINAL] = data[program.ORIGINAL]
        inverse[program.INTEGERS] = data[program.INTEGERS]
        return data, inverse

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> Result:
        options = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        problem, options = program.build(data), _enforcing(data, options)
        result = commands.solve(problem, **options)
        if result.status == "infeasible" and result.y is None and not options.get("integer"):
            # Exact reductions prove infeasibility without the multipliers that CVXPY expects.
            options |= {"reductions": False, "max_bits": 53}
            result.y = commands.solve(problem, **options).y
        if verbose:
            print(result)
        return result

    def invert(self, solution: Result, inverse_data: Any) -> Any:
        rounding.warn(solution)
        seconds = solution.json["seconds"]
        stats = {settings.SOLVE_TIME: seconds["solve"] + seconds["verify"]}
        stats[settings.EXTRA_STATS] = solution
        data, status, duals = inverse_data[program.ORIGINAL], _status(solution), {}
        if solution.y is not None and not inverse_data[program.INTEGERS]:
            x = solution.x if status in settings.SOLUTION_PRESENT else None
            y = np.zeros(len(data[settings.B]))
            y[~data[program.MOVED]] = solution.y
            y = program.with_reduced_costs(data, x, y, data[program.MOVED])
            y = program.convert_multipliers(y, data[self.DIMS], to_cvxpy=True)
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = get_dual_values(y, extract_dual_value, constraints)
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(status, stats, duals)
        if solution.x is None and status != settings.USER_LIMIT:
            return failure_solution(settings.SOLVER_ERROR, stats)
        x = np.zeros(len(data[settings.C])) if solution.x is None else solution.x
        value = math.nan if solution.estimate is None else solution.estimate
        return Solution(status, value, {inverse_data[self.VAR_ID]: x}, duals, stats)


# CVXPY looks the solver up by its name when it compiles a perspective.
SOLVER_MAP_CONIC.setdefault("VERICONE", Vericone())


def _enforcing(data: dict[str, Any], options: Any) -> Any:
    """Integer variables are enforced, unless the caller says integer=False."""
    return {"integer": True} | options if data[program.INTEGERS] else options


def _status(result: Result) -> Any:
    if result.status not in _STATUSES:
        return settings.USER_LIMIT if result.stopped else settings.OPTIMAL_INACCURATE
    cramped = result.json.get("size_decides") or (result.status == "infeasible" and result.size)
    inaccurate = (result.conditional or cramped) and result.status != "dual_infeasible"
    return _STATUSES[result.status] + ("_inaccurate" if inaccurate else "")


@dataclass(frozen=True)
class Proof:
    """A `result`, in the model's own sense, about the compiled `problem`.

    `caveats` names each step from the model to that problem that may not be exact. If `geometric`,
    the problem, its certificate and its points are about logarithms, and the bounds are not.
    """

    problem: Problem
    result: Result
    caveats: tuple[str, ...]
    geometric: bool = False

    def __str__(self) -> str:
        subject = f"About the program that CVXPY compiled, whose digest is {self.problem.digest}."
        return "\n".join([subject, *self.caveats, "", self.result.report])


def caveats(model: Any, *, gp: bool | None = None) -> tuple[str, ...]:
    """Name each step of the model's compilation that may not be exact, without solving it."""
    return _caveats.find(_compile(model, gp))


def prove(model: Any, *, gp: bool | None = None, **options: Unpack[Options]) -> Proof:
    """Prove bounds for a CVXPY problem, and leave its values as they are.

    It is taken as a geometric program if `gp` says so or, by default, if only those rules hold.
    """
    compilation = _compile(model, gp)
    problem, options = _problem(compilation), _enforcing(compilation.stages[-1], options)
    return _proof(compilation, problem, commands.solve(problem, **options), options)


def certify(model: Any, *, gp: bool | None = None, **options: Unpack[Options]) -> Proof:
    """Judge the status and value that any solver left in a CVXPY problem, from its own points.

    The verdict is `result.verdict`. By default `gp` is as in the latest solve.
    """
    claim = _CLAIMS.get(str(model.status).removesuffix("_inaccurate"))
    if claim is None:
        raise VericoneError("this CVXPY problem has no answer to certify: solve it first")
    compilation = _compile(model, (model._cache.gp() or None) if gp is None else gp)
    problem, (x, y) = _problem(compilation), start.points(compilation)
    value = _claimed_value(model, compilation.gp) if claim in ("optimal", "feasible") else None
    options = _enforcing(compilation.stages[-1], options)
    result = commands.certify(problem, x=x, y=y, claim=claim, value=value, **options)
    return _proof(compilation, problem, result, options)


def _compile(model: Any, gp: bool | None) -> program.Compilation:
    gp = (not model.is_dcp() and model.is_dgp()) if gp is None else gp
    return program.Compilation(model, Vericone(), gp)


def _problem(compilation: program.Compilation) -> Problem:
    maximise = isinstance(compilation.model.objective, cp.Maximize)
    return program.build(compilation.stages[-1], maximise=maximise)


def _claimed_value(model: Any, gp: bool) -> float | None:
    """The objective is not finite at a point just outside its domain: the solver's value is."""
    for value in (model.value, model.solution.opt_val):
        if (
            value is not None
            and math.isfinite(value := np.asarray(value).real.item())
            and (value > 0 or not gp)
        ):
            return math.log(value) if gp else float(value)
    return None


def _proof(
    compilation: program.Compilation, problem: Problem, result: Result, options: Options
) -> Proof:
    if compilation.gp:
        result = _exponentiated(result, options.get("digits", 9))
    return Proof(problem, result, _caveats.find(compilation), compilation.gp)


def _exponentiated(logarithmic: Result, digits: int) -> Result:
    result = object.__new__(Result)
    vars(result).update(vars(logarithmic))
    lower = _exp(logarithmic.lower, decimal.ROUND_FLOOR, digits + 8)
    upper = _exp(logarithmic.upper, decimal.ROUND_CEILING, digits + 8)
    estimate = logarithmic.estimate
    result.json = {key: value for key, value in logarithmic.json.items() if key != "exact"}
    result.json |= {"lower": lower, "upper": upper}
    if within := logarithmic.within_tolerance:
        result.json["within_tolerance"] = logarithmic.json["within_tolerance"] | {
            "lower": _exp(within.lower, decimal.ROUND_FLOOR, digits + 8),
            "upper": _exp(within.upper, decimal.ROUND_CEILING, digits + 8),
        }
    result.json["estimate"] = None if estimate is None or estimate > 709 else math.exp(estimate)
    vars(result).update(lower=parse_bound(lower), upper=parse_bound(upper))
    result.report = (
        f"The optimal value of the geometric program is in [{lower}, {upper}].\n"
        f"What follows is about its logarithm.\n\n{logarithmic.report}"
    )
    return result


def _exp(bound: Bound, direction: str, digits: int) -> str:
    """Bound the exponential outward. Decimal's exp is correctly rounded, but only to nearest."""
    down = direction == decimal.ROUND_FLOOR
    if not -_LARGEST_LOGARITHM <= bound <= _LARGEST_LOGARITHM:
        if down == (bound < 0) or bound in (-math.inf, math.inf):
            return "0" if bound < 0 else "inf"
        bound = _LARGEST_LOGARITHM if down else -_LARGEST_LOGARITHM
    context = decimal.Context(digits, direction, Emin=-999999, Emax=999999, traps=[])
    nearest = context.exp(context.divide(*Fraction(bound).as_integer_ratio()))
    return str(context.next_minus(nearest) if down else context.next_plus(nearest))
