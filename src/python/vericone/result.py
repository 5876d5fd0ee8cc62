"""What was proven."""

import ctypes
import json
import math
import os
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from vericone._library import ROWS, VARIABLES, Handle, NotProvenError, call, make, new_text, text
from vericone._numbers import Bound, Floats, parse_bound, rounded
from vericone.exact import ExactPoint, Number, point_in, value_in
from vericone.findings import Diagnosis, Judgement, Status, Verdict, diagnosis_in, judgement_in
from vericone.problem import FilePath, Problem

End: TypeAlias = Literal["lower", "upper"]


@dataclass(frozen=True)
class Enclosure:
    """A status, with lower <= optimal value <= upper. Finite bounds are Fractions.

    If a Result or Theorem is `conditional`, this rests on a priori bounds. Its `dual_bound`, unless
    None, names the end that bounds the optimal value of the dual, which a gap may set apart.
    """

    status: Status
    lower: Bound
    upper: Bound

    @property
    def settled(self) -> bool:
        """Whether the status is optimal, infeasible or unbounded."""
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)

    @property
    def interval(self) -> tuple[float, float]:
        """The bounds as floats, rounded outward."""
        return rounded(self.lower, -math.inf), rounded(self.upper, math.inf)

    def __repr__(self) -> str:
        remarks = ", conditional" if getattr(self, "conditional", False) else ""
        if end := getattr(self, "dual_bound", None):
            remarks += f", {end} bounds the dual"
        for limit in ("tolerance", "size"):
            if value := getattr(self, limit, None):
                remarks += f", {limit} {value:g}"
        remarks += ", integer" if getattr(self, "integer", False) else ""
        return f"<{type(self).__name__} {self.status} {list(self.interval)}{remarks}>"


@dataclass(frozen=True, repr=False)
class Tolerant(Enclosure):
    """Bounds for the tolerant problem."""

    tolerance: float
    size: float | None


@dataclass(frozen=True, repr=False)
class Theorem(Enclosure):
    """What a checked certificate states. `text` says so in words.

    It is about the problem as written, with integrality relaxed. Its `variants` are the theorems
    about the tolerant problem, or with the `integer` marks enforced.
    """

    conditional: bool
    text: str
    dual_bound: End | None = None
    tolerance: float | None = None
    size: float | None = None
    integer: bool = False
    variants: tuple["Theorem", ...] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "dual_bound" not in state:  # a pickle of version 1
            for end, word in (("lower", "least"), ("upper", "most")):
                if f"value of the dual is at {word}" in state["text"]:
                    state["dual_bound"] = end
        vars(self).update(state, status=Status(state["status"]))


class Box(NamedTuple):
    """Exact ends around each coordinate of a point. Where they are equal, that is its value."""

    lower: tuple[Fraction, ...]
    upper: tuple[Fraction, ...]


class Result(Enclosure):
    """The outcome of solve, certify or classify. It pickles with its certificate and its boxes.

    `json` has the keys of the command line's JSON, and `report` is its text. The points `x` and `y`
    are estimates, or None.
    """

    def __init__(self, handle: Handle, problem: Problem) -> None:
        self.json: dict[str, Any] = json.loads(text("result_json", handle))
        ends = (parse_bound(self.json.get("exact", self.json[end])) for end in ("lower", "upper"))
        super().__init__(Status(self.json["status"]), *ends)
        self.report = text("result_report", handle)
        self._counts = problem.variable_count, problem.row_count
        self.x = read_point("result_point", handle, VARIABLES, self._counts[VARIABLES])
        self.y = read_point("result_point", handle, ROWS, self._counts[ROWS])
        self._handle: Handle | None = handle
        # These stand in for the handle after pickling.
        self._files: dict[str, bytes] = {}
        self._boxes: dict[int, list[list[str]]] = {}
        self._repaired: Problem | None = None

    @property
    def conditional(self) -> bool:
        """Whether the status and the bounds rest on a priori bounds, which `json` lists."""
        return bool(self.json["conditional"])

    @property
    def dual_bound(self) -> End | None:
        """The end, if any, that rests on assumed multipliers and so bounds the dual's value."""
        end: End | None = self.json["dual_bound"]
        return end

    @property
    def tolerance(self) -> float | None:
        """The tolerance, if the status and the bounds are about the tolerant problem."""
        return self.json.get("tolerance") or None

    @property
    def size(self) -> float | None:
        """The size within which that problem keeps its variables."""
        return self.json.get("size")

    @property
    def within_tolerance(self) -> Tolerant | None:
        """The tolerant result, where the answer as written hangs on rounding or none was found."""
        if not (found := self.json.get("within_tolerance")):
            return None
        ends = parse_bound(found["lower"]), parse_bound(found["upper"])
        return Tolerant(Status(found["status"]), *ends, found["tolerance"], found.get("size"))

    @property
    def stopped(self) -> bool:
        """Whether the time limit ended the work."""
        return bool(self.json["stopped"])

    @property
    def estimate(self) -> float | None:
        """Not proven: the method's guess of the optimal value."""
        return None if self.json["estimate"] is None else float(self.json["estimate"])

    @property
    def verdict(self) -> Verdict | None:
        """After certify: whether the claim is confirmed, refuted or undecided."""
        return Verdict(self.json["verdict"]) if "verdict" in self.json else None

    @property
    def judgement(self) -> Judgement | None:
        """After certify: the verdict, with its claim and reason."""
        return judgement_in(self.json) if "verdict" in self.json else None

    @property
    def diagnosis(self) -> Diagnosis | None:
        """After classify: what kind of problem it is."""
        return diagnosis_in(self.json) if "cases" in self.json else None

    @property
    def repaired(self) -> Problem | None:
        """After classify: the nearby problem that is proven feasible or finite, if any."""
        if not self._handle:
            return self._repaired
        try:
            return Problem(make("problem", "result_repaired", self._handle))
        except NotProvenError:
            return None

    @property
    def certificate(self) -> bytes:
        """The proof, for `check`."""
        return self._content("certificate")

    @property
    def solution(self) -> bytes:
        """Not proven: the content of a solution file, with the points in full precision."""
        return self._content("solution")

    def enclosure(self, *, multipliers: bool = False) -> Box:
        """Return a proven box around the proof's exact x, or y, or raise NotProvenError.

        That point is a ray or a Farkas vector where one is proven. Otherwise it is feasible, and
        as good as the best bound that assumes nothing.
        """
        ends = self._box_texts(ROWS if multipliers else VARIABLES)
        return Box(*(tuple(Fraction(parse_bound(end)) for end in side) for side in ends))

    @property
    def exact(self) -> Number | None:
        """The optimal value itself, where that is proven."""
        return value_in(self.json)

    def exact_point(self, *, multipliers: bool = False) -> ExactPoint:
        """Return the proof's x, or y, in exact numbers, or raise NotProvenError.

        It is the point that `enclosure` holds. Solve with `exact=True` to get one.
        """
        return point_in(self._exact_text(ROWS if multipliers else VARIABLES))

    def _exact_text(self, space: int) -> bytes:
        if self._handle:
            return new_text("result_exact_point", self._handle, space)
        if f"exact {space}" not in self._files:
            raise NotProvenError("this result was pickled with no such exact point")
        return self._files[f"exact {space}"]

    def write_certificate(self, path: FilePath) -> None:
        """Write the proof for `check` or vericone-check, whole or not at all."""
        self._write("certificate", path)

    def write_solution(self, path: FilePath) -> None:
        """Write the points in full precision, whole or not at all."""
        self._write("solution", path)

    def _content(self, kind: str) -> bytes:
        return new_text(f"result_{kind}", self._handle) if self._handle else self._files[kind]

    def _box_texts(self, space: int) -> list[list[str]]:
        if not self._handle:
            if space not in self._boxes:
                raise NotProvenError("this result was pickled with no such enclosure")
            return self._boxes[space]
        sides = [(ctypes.c_void_p * self._counts[space])() for _ in range(2)]
        call("result_enclosure_text", self._handle, space, *sides, self._counts[space])
        try:
            return [[ctypes.string_at(end or 0).decode() for end in side] for side in sides]
        finally:
            for end in (*sides[0], *sides[1]):
                call("text_free", end)

    def _write(self, kind: str, path: FilePath) -> None:
        if self._handle:
            call(f"result_write_{kind}", self._handle, os.fsencode(path))
            return
        with tempfile.TemporaryDirectory(dir=Path(path).parent) as folder:
            Path(folder, kind).write_bytes(self._files[kind])
            Path(folder, kind).replace(path)

    def __getstate__(self) -> dict[str, object]:
        files, boxes = {kind: self._content(kind) for kind in ("certificate", "solution")}, {}
        for space in (VARIABLES, ROWS):
            with suppress(NotProvenError):
                boxes[space] = self._box_texts(space)
            if b"\nwith field " in files["certificate"]:  # other points can be slow to factor
                with suppress(NotProvenError):
                    files[f"exact {space}"] = self._exact_text(space)
        kept = {"_files": files, "_boxes": boxes, "_repaired": self.repaired}
        return vars(self) | kept | {"_handle": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_boxes": {}} | state, status=Status(state["status"]))
        if "conditional" not in self.json:  # a pickle of version 1
            on_dual = any("dual points" in sentence for sentence in self.json["assumptions"])
            end = "upper" if self.json["sense"] == "minimise" else "lower"
            self.json["conditional"] = bool(self.json["assumptions"])
            self.json["dual_bound"] = end if on_dual else None

    def __str__(self) -> str:
        return self.report


def read_point(function: str, handle: Handle, space: int, count: int) -> Floats | None:
    """Fetch a point, or None if there is none."""
    point = np.zeros(count)
    return point if call(function, handle, space, point.ctypes, count) == 0 else None
