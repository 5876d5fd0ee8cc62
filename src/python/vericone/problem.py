"""Problems with exact data."""

import ctypes
import json
import math
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

from vericone._library import Handle, VericoneError, call, make
from vericone._numbers import Matrix, Number, Vector, as_array, triplets
from vericone.draft import CONSTANT, OBJECTIVE, Cone, Draft

FilePath: TypeAlias = str | os.PathLike[str]


class Problem:
    """An immutable problem. Threads may share it, and it pickles with its data."""

    def __init__(self, draft: Draft | Handle) -> None:
        self._handle = draft._finish() if isinstance(draft, Draft) else draft
        self._file: tuple[str, bytes] | None = None  # a file's format fixes its solutions' layout

    @staticmethod
    def read(path: FilePath) -> "Problem":
        """Read an SDPA, MPS, QPS, CPLEX LP, CBF or SeDuMi file."""
        problem = Problem(make("problem", "problem_read", os.fsencode(path)))
        if Path(path).is_file():
            problem._file = Path(path).name, Path(path).read_bytes()
        return problem

    @staticmethod
    def from_arrays(
        c: Vector,
        a: Matrix | None = None,
        *,
        row_lower: Vector = -math.inf,
        row_upper: Vector = math.inf,
        lower: Vector = -math.inf,
        upper: Vector = math.inf,
        p: Matrix | None = None,
        constant: Number = 0,
        maximise: bool = False,
    ) -> "Problem":
        """Optimise constant + c.x + x'px/2 with lower <= x <= upper, and ax between row bounds."""
        draft = Draft(maximise=maximise)
        x = draft.variables(as_array(c).size, lower, upper)
        draft.add(OBJECTIVE, x, c)
        draft.add(OBJECTIVE, CONSTANT, constant)
        if a is not None:
            draft.add_matrix(draft.rows(triplets(a)[0][0], row_lower, row_upper), x, a)
        if p is not None:
            draft.add_quadratic_form(OBJECTIVE, x, p)
        return Problem(draft)

    @staticmethod
    def from_data(data: dict[str, Any]) -> "Problem":
        """Rebuild a problem from what `data` returned."""
        if data["version"] != 1:
            raise VericoneError(f"problem data of version {data['version']} needs a later release")
        draft = Draft(maximise=data["maximise"])
        _add_space(data["variables"], draft.variables, draft.cone_variables, draft.name_variable)
        _add_space(data["rows"], draft.rows, draft.cone_rows, draft.name_row)
        rows, columns, values, _ = zip(*data["entries"], strict=True)
        draft.add(rows, columns, values)
        for row, column, _, radius in data["entries"]:
            if radius:
                draft.add_intervals(row, column, -float(radius), float(radius))
        for quadratic in data["quadratics"]:
            first, second, values = zip(*quadratic["entries"], strict=True)
            draft.add_quadratic(quadratic["row"], first, second, values)
        draft.mark_integer(data["integers"])
        return Problem(draft)

    def data(self) -> dict[str, Any]:
        """Return the exact data, as docs/reference/api.md describes it."""
        pointer = ctypes.c_char_p()
        call("problem_json", self._handle, ctypes.byref(pointer))
        try:
            return dict(json.loads(pointer.value or b""))
        finally:
            call("text_free", pointer)

    def widen(self, radius: float, *, relative: bool = True) -> "Problem":
        """Return the family in which each nonzero entry of A, b and c may be off by `radius`."""
        return Problem(make("problem", "problem_widen", self._handle, relative, *[radius] * 3))

    def write(self, path: FilePath) -> None:
        """Write the exact data in the format that the extension names, whole or not at all."""
        call("problem_write", self._handle, os.fsencode(path))

    @property
    def variable_count(self) -> int:
        """The number of variables. A matrix has one for each entry of a triangle."""
        return int(call("problem_variable_count", self._handle))

    @property
    def row_count(self) -> int:
        """The number of rows."""
        return int(call("problem_row_count", self._handle))

    @property
    def maximise(self) -> bool:
        """Whether the objective is maximised."""
        return bool(call("problem_is_maximisation", self._handle))

    @property
    def digest(self) -> str:
        """The SHA-256 of the exact data, which binds a certificate to the problem."""
        digest = ctypes.create_string_buffer(65)
        call("problem_digest", self._handle, digest)
        return digest.value.decode()

    def __repr__(self) -> str:
        return f"<Problem with {self.variable_count} variables and {self.row_count} rows>"

    def __reduce__(self) -> tuple[Callable[..., "Problem"], tuple[object, ...]]:
        if self._file:
            return _from_file_content, (*self._file, self.digest)
        return Problem.from_data, (self.data(),)


def as_problem(problem: Problem | FilePath) -> Problem:
    """Read the file, unless it is a problem already."""
    return problem if isinstance(problem, Problem) else Problem.read(problem)


def _from_file_content(name: str, content: bytes, digest: str) -> Problem:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, Path(name).name)
        path.write_bytes(content)
        problem = Problem.read(path)
    if problem.digest != digest:
        raise VericoneError(f"{name} changed while it was being read")
    return problem


def _add_space(
    space: dict[str, Any],
    add_box: Callable[[int, Vector, Vector], range],
    add_cone: Callable[[Cone, int, Vector | None], range],
    set_name: Callable[[int, str], None],
) -> None:
    for block in space["blocks"]:
        if "lower" in block:
            add_box(block["size"], block["lower"], block["upper"])
        else:
            add_cone(Cone(block["set"]), block["size"], block.get("weights"))
    for index, name in enumerate(space["names"]):
        if name is not None:
            set_name(index, name)
