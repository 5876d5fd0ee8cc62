"""What was proven."""

import json
import math
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from vericone._library import ROWS, VARIABLES, Handle, NotProvenError, call, make, text
from vericone._numbers import Bound, Floats, parse_bound, rounded
from vericone.problem import FilePath, Problem


@dataclass(frozen=True)
class Enclosure:
    """A status, with lower <= optimal value <= upper. Finite bounds are Fractions."""

    status: str
    lower: Bound
    upper: Bound

    @property
    def settled(self) -> bool:
        """Whether the status is optimal, infeasible or unbounded."""
        return self.status in ("optimal", "infeasible", "unbounded")

    @property
    def interval(self) -> tuple[float, float]:
        """The bounds as floats, rounded outward."""
        return rounded(self.lower, -math.inf), rounded(self.upper, math.inf)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.status} {list(self.interval)}>"


@dataclass(frozen=True, repr=False)
class Theorem(Enclosure):
    """What a checked certificate states. If `conditional`, it rests on a priori bounds."""

    conditional: bool
    text: str


class Result(Enclosure):
    """The outcome of solve, certify or classify. It pickles with its certificate.

    `json` has the keys of the command line's JSON, and `report` is its text. The points `x` and `y`
    are estimates, or None.
    """

    def __init__(self, handle: Handle, problem: Problem) -> None:
        self.json: dict[str, Any] = json.loads(text("result_json", handle))
        ends = (parse_bound(self.json.get("exact", self.json[end])) for end in ("lower", "upper"))
        super().__init__(self.json["status"], *ends)
        self.report = text("result_report", handle)
        self.x = read_point("result_point", handle, VARIABLES, problem.variable_count)
        self.y = read_point("result_point", handle, ROWS, problem.row_count)
        self._handle: Handle | None = handle
        self._files: dict[str, bytes] = {}  # these stand in for the handle after pickling
        self._repaired: Problem | None = None

    @property
    def estimate(self) -> float | None:
        """Not proven: the method's guess of the optimal value."""
        return None if self.json["estimate"] is None else float(self.json["estimate"])

    @property
    def repaired(self) -> Problem | None:
        """After classify: the nearby problem that is proven feasible or finite, if any."""
        if not self._handle:
            return self._repaired
        try:
            return Problem(make("problem", "result_repaired", self._handle))
        except NotProvenError:
            return None

    def write_certificate(self, path: FilePath) -> None:
        """Write the proof for `check` or vericone-check, whole or not at all."""
        self._write("certificate", path)

    def write_solution(self, path: FilePath) -> None:
        """Write the points in full precision, whole or not at all."""
        self._write("solution", path)

    def _write(self, kind: str, path: FilePath) -> None:
        if self._handle:
            call(f"result_write_{kind}", self._handle, os.fsencode(path))
            return
        with tempfile.TemporaryDirectory(dir=Path(path).parent) as folder:
            Path(folder, kind).write_bytes(self._files[kind])
            Path(folder, kind).replace(path)

    def __getstate__(self) -> dict[str, object]:
        with tempfile.TemporaryDirectory() as folder:
            for kind in ("certificate", "solution"):
                self._write(kind, Path(folder, kind))
            files = {path.name: path.read_bytes() for path in Path(folder).iterdir()}
        return vars(self) | {"_handle": None, "_files": files, "_repaired": self.repaired}

    def __str__(self) -> str:
        return self.report


def read_point(function: str, handle: Handle, space: int, count: int) -> Floats | None:
    """Fetch a point, or None if there is none."""
    point = np.zeros(count)
    return point if call(function, handle, space, point.ctypes, count) == 0 else None
