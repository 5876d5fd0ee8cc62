"""From rounded data to the problem that was probably meant. docs/guide/snap.md has the rules."""

import json
import os
from typing import Any, NamedTuple

from vericone._library import make, text
from vericone.options import Options, run_with
from vericone.problem import FilePath, Problem, _read, as_problem


class Snapped(NamedTuple):
    """A new problem, the numbers in which it differs, and the dependencies that rounding broke."""

    problem: Problem
    changes: list[dict[str, Any]]
    dependencies: list[dict[str, Any]]


def snap(
    problem: Problem | FilePath, path: FilePath | None = None, *, time_limit: float | None = None
) -> Snapped:
    """Restore the likely intended numbers. With a `path`, the new problem is that file's."""
    source = as_problem(problem)._handle
    file = None if path is None else os.fsencode(path)
    options = Options() if time_limit is None else Options(time_limit=time_limit)
    new = Problem(
        run_with(options, source, lambda c: make("problem", "problem_snap", source, file, c))
    )
    if path is not None and new.reading and os.path.isfile(path):
        new._recipe = _read(path, "")._recipe
    record = json.loads(text("problem_changes", new._handle))
    return Snapped(new, record["snapped"], record["snap"]["dependencies"])
