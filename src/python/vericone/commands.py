"""The commands. Each takes a Problem or the path of a file, and releases the GIL."""

import math
import os
from dataclasses import replace
from typing import Literal, TypeAlias, Unpack, get_args

from vericone._library import Handle, VericoneError, call, make, text
from vericone._numbers import Number, Vector, as_array, floats, parse_bound
from vericone.findings import Status
from vericone.options import Options, run_with
from vericone.problem import FilePath, Problem, as_problem
from vericone.result import End, Result, Theorem

Claim: TypeAlias = Literal["optimal", "feasible", "infeasible", "unbounded", "no_optimum"]


def _run(function: str, problem: Problem, options: Options, source: Handle | None = None) -> Result:
    subject = source or problem._handle
    handle = run_with(options, problem._handle, lambda c: make("result", function, subject, c))
    return Result(handle, problem)


def solve(problem: Problem | FilePath, **options: Unpack[Options]) -> Result:
    """Find points, then prove bounds. Proving nothing is no error: see the result's status."""
    return _run("solve", as_problem(problem), options)


def certify(
    problem: Problem | FilePath,
    solution: FilePath | None = None,
    *,
    x: Vector | None = None,
    y: Vector | None = None,
    claim: Claim | None = None,
    value: Number | None = None,
    **options: Unpack[Options],
) -> Result:
    """Prove bounds from a solver's solution file, or from its points, and judge what it claims.

    A `claim` or a `value` replaces the file's. See the result's `verdict` and `judgement`.
    """
    source = as_problem(problem)
    if solution is None:
        points = [(None, 0) if p is None else (floats(p), as_array(p).size) for p in (x, y)]
        given = make("solution", "solution_new", source._handle, *points[0], *points[1])
    elif x is None and y is None:
        given = make("solution", "solution_read", source._handle, os.fsencode(solution))
    else:
        raise TypeError("give a solution file or points, not both")
    if claim is not None or value is not None:
        kind = 1 + get_args(Claim).index(claim or "optimal")
        nearest = math.nan if value is None else floats(value)[0]
        if call("solution_set_claim", given, kind, nearest) != 0:
            raise VericoneError(f"the claimed value cannot be {value!r}")
    return _run("certify", source, options, given)


def classify(problem: Problem | FilePath, **options: Unpack[Options]) -> Result:
    """Solve, and say what kind of problem it is. See the result's `diagnosis`."""
    return _run("classify", as_problem(problem), options)


def check(
    problem: Problem | FilePath,
    certificate: FilePath | bytes,
    *,
    digits: int = 9,
    time_limit: float | None = None,
) -> Theorem:
    """Prove a certificate again with the independent checker, or raise NotProvenError.

    It is a file's path, or its content as bytes. The time limit raises TimeoutError.
    """
    source = as_problem(problem)._handle
    options = Options(digits=digits)
    if time_limit is not None:
        options["time_limit"] = time_limit
    given: tuple[object, ...]
    if isinstance(certificate, bytes):
        function, given = "check_text", (certificate, len(certificate))
    else:
        function, given = "check_file", (os.fsencode(certificate),)
    handle = run_with(options, source, lambda c: make("theorem", function, source, *given, c))
    variants = []
    later = handle._as_parameter_.value
    while later := call("theorem_next_variant", later):
        variants.append(_theorem_at(later))
    return replace(_theorem_at(handle), variants=tuple(variants))


def _theorem_at(handle: Handle | int) -> Theorem:
    ends = (end for k, end in enumerate(get_args(End)) if call("theorem_bounds_dual", handle, k))
    size = call("theorem_size", handle)
    return Theorem(
        Status(text("status_name", call("theorem_status", handle))),
        parse_bound(text("theorem_lower_text", handle)),
        parse_bound(text("theorem_upper_text", handle)),
        bool(call("theorem_is_conditional", handle)),
        text("theorem_text", handle),
        next(ends, None),
        call("theorem_tolerance", handle) or None,
        size if math.isfinite(size) else None,
        bool(call("theorem_is_integer", handle)),
    )
