"""Vericone as a CVXPY solver, and as a judge of other solvers' answers.

Every proof is about the conic program that CVXPY compiles, with its doubles taken exactly.
docs/guide/python.md says where that can differ from the model as written.
"""

from dataclasses import dataclass
from typing import Any, Unpack

import cvxpy as cp
import numpy as np
from cvxpy import settings
from cvxpy.constraints import SOC, ExpCone, PowCone3D, PowConeND, SvecPSD
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
from cvxpy.utilities.psd_utils import TriangleKind

from vericone import _compiled, commands
from vericone._library import VericoneError
from vericone._numbers import Floats
from vericone.options import Options
from vericone.problem import Problem
from vericone.result import Result

_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "dual_infeasible": settings.INFEASIBLE_OR_UNBOUNDED,
}
_CLAIMS: dict[str, commands.Claim] = {
    settings.OPTIMAL: "optimal",
    settings.INFEASIBLE: "infeasible",
    settings.UNBOUNDED: "unbounded",
    settings.INFEASIBLE_OR_UNBOUNDED: "no_optimum",
    settings.USER_LIMIT: "feasible",
}


class Vericone(ConicSolver):
    """Use as `model.solve(solver=Vericone(), digits=9)`.

    The statuses optimal, infeasible and unbounded are proven, and optimal_inaccurate is an
    estimate. `model.solver_stats.extra_stats` is the Result of the compiled minimisation.
    """

    SUPPORTED_CONSTRAINTS = [
        *ConicSolver.SUPPORTED_CONSTRAINTS,
        SOC,
        ExpCone,
        PowCone3D,
        PowConeND,
        SvecPSD,
    ]
    BOUNDED_VARIABLES = True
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
        data, inverse = super().apply(problem)
        data[_compiled.OFFSET] = inverse[settings.OFFSET]
        return data, inverse

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> Result:
        options = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        problem = _compiled.build(data)
        result = commands.solve(problem, **options)
        if result.status == "infeasible" and result.y is None:
            # Exact reductions prove infeasibility without the multipliers that CVXPY expects.
            options |= {"reductions": False, "max_bits": 53}
            result.y = commands.solve(problem, **options).y
        if verbose:
            print(result)
        return result

    def invert(self, solution: Result, inverse_data: Any) -> Any:
        seconds = solution.json["seconds"]
        stats = {settings.SOLVE_TIME: seconds["solve"] + seconds["verify"]}
        stats[settings.EXTRA_STATS] = solution
        duals = {}
        if solution.y is not None:
            y = _compiled.duals(solution.y, inverse_data[self.DIMS])
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = get_dual_values(y, extract_dual_value, constraints)
        status = _STATUSES.get(solution.status, settings.OPTIMAL_INACCURATE)
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(status, stats, duals)
        if solution.estimate is None or solution.x is None:
            return failure_solution(settings.SOLVER_ERROR, stats)
        return Solution(
            status, solution.estimate, {inverse_data[self.VAR_ID]: solution.x}, duals, stats
        )


@dataclass(frozen=True)
class Proof:
    """A `result`, in the model's own sense, about the compiled `problem`.

    `caveats` names the atoms that CVXPY compiles only approximately.
    """

    problem: Problem
    result: Result
    caveats: tuple[str, ...]

    def __str__(self) -> str:
        subject = f"About the program that CVXPY compiled, whose digest is {self.problem.digest}."
        return "\n".join([subject, *self.caveats, "", self.result.report])


def _compile(model: Any) -> tuple[Problem, Any]:
    if model.is_mixed_integer():
        raise VericoneError("Vericone bounds convex problems: relax the integer variables")
    data = model.get_problem_data(Vericone())[0]
    return _compiled.build(data, maximise=isinstance(model.objective, cp.Maximize)), data


def _caveats(model: Any, data: Any) -> tuple[str, ...]:
    names = {atom.__name__ for atom in model.atoms()}
    constraint_atoms = {atom.__name__ for part in model.constraints for atom in part.atoms()}
    caveats = [
        f"CVXPY may replace {name} by an approximation."
        for name in sorted(names | {type(part).__name__ for part in model.constraints})
        if name.endswith("Approx") or name in ("von_neumann_entr", "quantum_rel_entr")
    ]
    kept_whole = data.get("P") is not None and model.objective.expr.is_quadratic()
    if "QuadForm" in constraint_atoms or ("QuadForm" in names and not kept_whole):
        caveats.append("CVXPY may replace the matrix of a quad_form by a rounded factor.")
    return tuple(caveats)


def prove(model: Any, **options: Unpack[Options]) -> Proof:
    """Prove bounds for a CVXPY problem, and leave its values as they are."""
    problem, data = _compile(model)
    return Proof(problem, commands.solve(problem, **options), _caveats(model, data))


def _point(model: Any, data: Any) -> Floats | None:
    """Give the solver's point, unless the compilation has variables that CVXPY does not keep."""
    values = {variable.id: variable.value for variable in model.variables()}
    columns, point = data[settings.PARAM_PROB].var_id_to_col, np.zeros(len(data["c"]))
    for identifier, start in columns.items():
        if values.get(identifier) is None:
            return None
        entries = np.ravel(values[identifier], order="F")
        point[start : start + entries.size] = entries
    return point


def certify(model: Any, **options: Unpack[Options]) -> Proof:
    """Judge the status and value that any solver left in a CVXPY problem.

    The verdict is `result.json["verdict"]`: confirmed, refuted or undecided.
    """
    claim = _CLAIMS.get(str(model.status).removesuffix("_inaccurate"))
    if claim is None:
        raise VericoneError("this CVXPY problem has no answer to certify: solve it first")
    value = float(model.value) if claim in ("optimal", "feasible") else None
    problem, data = _compile(model)
    result = commands.certify(problem, x=_point(model, data), claim=claim, value=value, **options)
    return Proof(problem, result, _caveats(model, data))
