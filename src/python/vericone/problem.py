"""Problems with exact data."""

import ctypes
import json
import math
import os
import tempfile
import warnings
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import count, takewhile
from pathlib import Path
from typing import Any, Literal, TypeAlias

from vericone._library import ROWS, VARIABLES, Handle, VericoneError, call, make, new_text, text
from vericone._numbers import (
    Matrix,
    Number,
    Vector,
    as_array,
    as_text,
    is_formula,
    split,
    stretched,
    triplets,
)
from vericone.draft import CONSTANT, OBJECTIVE, Cone, Draft

FilePath: TypeAlias = str | os.PathLike[str]
_Recipe: TypeAlias = tuple[Callable[..., "Problem"], tuple[object, ...]]

_SENSES = {"minimise": "minimise", "min": "minimise", "maximise": "maximise", "max": "maximise"}
_CONSTANT_SIGNS = {"minus": "constant-negated", "plus": "constant-as-written"}
_READING_OF_VERSION_1 = "literal-infinity hyphens-subtract sdpa-comments"  # of old pickles


class ReadingWarning(UserWarning):
    """Other programs would read another problem from this file."""


class Problem:
    """An immutable problem. Threads may share it, and it pickles with its data."""

    def __init__(self, draft: Draft | Handle) -> None:
        self._handle = draft._finish() if isinstance(draft, Draft) else draft
        # How to unpickle what `data` does not describe: a format, and the choices made in reading.
        self._recipe: _Recipe | None = None

    @staticmethod
    def read(
        path: FilePath,
        *,
        sense: Literal["minimise", "maximise", "min", "max"] | None = None,
        literal_infinity: bool = False,
        constant_sign: Literal["minus", "plus"] | None = None,
        reading: str | Sequence[str] = (),
    ) -> "Problem":
        """Read a file in any format of docs/reference/formats.md, which also explains the options.

        `reading` holds further words from that page. Each doubtful line gives a ReadingWarning.
        """
        words = [reading] if isinstance(reading, str) else list(reading)
        words += ["literal-infinity"] if literal_infinity else []
        for choice, known in ((sense, _SENSES), (constant_sign, _CONSTANT_SIGNS)):
            if choice is not None and choice not in known:
                raise VericoneError(f"{choice!r} is none of {', '.join(known)}")
            words += [known[choice]] if choice else []
        problem = _read(path, " ".join(words))
        for line in problem.warnings:
            warnings.warn(line, ReadingWarning, stacklevel=2)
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
        """Optimise constant + c.x + x'px/2 with lower <= x <= upper, and ax between row bounds.

        Where a row's only bound is a formula, the row is ax less that bound, as in an MPS file.
        """
        draft = Draft(maximise=maximise)
        x = draft.variables(as_array(c).size, lower, upper)
        draft.add(OBJECTIVE, x, c)
        draft.add(OBJECTIVE, CONSTANT, constant)
        if a is not None:
            draft.add_matrix(_add_rows(draft, triplets(a)[0][0], row_lower, row_upper), x, a)
        if p is not None:
            draft.add_quadratic_form(OBJECTIVE, x, p)
        return Problem(draft)

    @staticmethod
    def from_data(data: dict[str, Any]) -> "Problem":
        """Rebuild a problem from what `data` returned."""
        if data["version"] not in (1, 2):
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
        return dict(json.loads(new_text("problem_json", self._handle)))

    def widen(self, radius: Number, *, relative: bool = True) -> "Problem":
        """Return the family in which each nonzero entry of A, b and c may be off by `radius`."""
        radii = [as_text(radius)] * 3
        family = Problem(make("problem", "problem_widen_text", self._handle, relative, *radii))
        if self.reading:
            family._recipe = _widened, (self, radius, relative)
        return family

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

    @cached_property
    def variable_names(self) -> tuple[str, ...]:
        """The name of each variable: its own, or else the one that reports use."""
        return self._names(VARIABLES, self.variable_count)

    @cached_property
    def row_names(self) -> tuple[str, ...]:
        """The name of each row: its own, or else the one that reports use."""
        return self._names(ROWS, self.row_count)

    def variable_index(self, name: str) -> int:
        """Return the first variable with this name, or raise KeyError."""
        return self._index(VARIABLES, name)

    def row_index(self, name: str) -> int:
        """Return the first row with this name, or raise KeyError."""
        return self._index(ROWS, name)

    @property
    def reading(self) -> tuple[str, ...]:
        """The word for each choice that made a difference in reading the file."""
        words = (call("problem_choice", self._handle, k) for k in count())
        return tuple(word.decode() for word in takewhile(bool, words))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The lines of the file from which other programs would read another problem."""
        return tuple(text("problem_warnings", self._handle).splitlines())

    @property
    def maximise(self) -> bool:
        """Whether the objective is maximised."""
        return bool(call("problem_is_maximisation", self._handle))

    @property
    def digest(self) -> str:
        """The SHA-256 of the exact data, which a certificate must match."""
        digest = ctypes.create_string_buffer(65)
        call("problem_digest", self._handle, digest)
        return digest.value.decode()

    def _names(self, space: int, size: int) -> tuple[str, ...]:
        names = (new_text("problem_name", self._handle, space, k) for k in range(size))
        return tuple(name.decode(errors="surrogateescape") for name in names)

    def _index(self, space: int, name: str) -> int:
        index = call("problem_find", self._handle, space, name.encode(errors="surrogateescape"))
        if index < 0:
            raise KeyError(name)
        return int(index)

    def __repr__(self) -> str:
        return f"<Problem with {self.variable_count} variables and {self.row_count} rows>"

    def __reduce__(self) -> _Recipe:
        return self._recipe or (Problem.from_data, (self.data(),))


def as_problem(problem: Problem | FilePath) -> Problem:
    """Read the file, unless it is a problem already."""
    return problem if isinstance(problem, Problem) else Problem.read(problem)


def _add_rows(draft: Draft, size: int, lower: Vector, upper: Vector) -> range:
    ends = [stretched(as_array(end), size).copy() for end in (lower, upper)]
    sides = {}
    if any(end.dtype.kind in "OU" for end in ends):
        ends = [end.astype(object) for end in ends]
        for row in range(size):
            finite = [end for end in ends if not math.isinf(split(end[row])[0])]
            if len({split(end[row]) for end in finite}) == 1 and is_formula(finite[0][row]):
                sides[row] = f"-({as_text(finite[0][row]).decode()})"
                for end in finite:
                    end[row] = 0
    rows = draft.rows(size, *ends)
    draft.add(list(sides), CONSTANT, list(sides.values()))
    return rows


def _read(path: FilePath, reading: str) -> Problem:
    problem = Problem(make("problem", "problem_read_as", os.fsencode(path), reading.encode()))
    if (file := Path(path)).is_file():
        source = file.name, file.read_bytes(), problem.digest, " ".join(problem.reading)
        problem._recipe = _from_file_content, source
    return problem


def _widened(problem: Problem, radius: Number, relative: bool) -> Problem:
    return problem.widen(radius, relative=relative)


def _from_file_content(
    name: str, content: bytes, digest: str, reading: str = _READING_OF_VERSION_1
) -> Problem:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, Path(name).name)
        path.write_bytes(content)
        problem = _read(path, reading)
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
