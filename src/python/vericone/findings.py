"""Statuses, verdicts and diagnoses as types. Each enum equals the text that the JSON has."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from vericone._numbers import Bound, parse_bound


class _Word(StrEnum):
    __repr__ = str.__repr__


class Status(_Word):
    """What is proven about a problem: see docs/guide/usage.md."""

    UNKNOWN = "unknown"
    OPTIMAL = "optimal"
    BOUNDED = "bounded"
    PARTIAL = "partial"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    DUAL_INFEASIBLE = "dual_infeasible"


class Verdict(_Word):
    """What is proven about a solver's claim."""

    UNDECIDED = "undecided"
    CONFIRMED = "confirmed"
    REFUTED = "refuted"


class ProblemCase(_Word):
    """The seven cases of docs/guide/classify.md."""

    SOLVED = "a"
    NO_DUAL_SOLUTION = "b"
    NOT_ATTAINED = "c"
    UNBOUNDED_ALONG_A_RAY = "d"
    UNBOUNDED_ALONG_NO_RAY = "e"
    STRONGLY_INFEASIBLE = "f"
    WEAKLY_INFEASIBLE = "g"


class State(_Word):
    """The most that is proven about the feasibility of a problem, or of its dual."""

    UNKNOWN = "unknown"
    FEASIBLE = "feasible"
    STRICTLY_FEASIBLE = "strictly feasible"
    NO_INTERIOR = "feasible with no interior"
    INFEASIBLE = "infeasible"
    STRONGLY_INFEASIBLE = "strongly infeasible"
    STRICTLY_INFEASIBLE = "strictly infeasible"
    WEAKLY_INFEASIBLE = "weakly infeasible"
    NEARLY_FEASIBLE = "feasible or weakly infeasible"


class Posedness(_Word):
    """Whether the status is proven to survive every small change of the data, or not to."""

    UNKNOWN = "unknown"
    WELL_POSED = "well-posed"
    ILL_POSED = "ill-posed"


@dataclass(frozen=True)
class Ruling:
    """One verdict, with its reason. A `tolerance` of 0 stands for the problem as written."""

    verdict: Verdict
    reason: str
    tolerance: float = 0


@dataclass(frozen=True)
class Judgement:
    """The verdicts of `certify` on an answer: see docs/guide/certify.md.

    `verdict` is about the status and the value. If `conditional`, it rests on a priori bounds.
    `overall` takes in the point too. What is about a point is None for an answer without one.
    """

    verdict: Verdict
    reason: str
    conditional: bool
    correct_digits: int
    claim: str
    claimed_value: float | None
    about_integers: bool
    overall: Ruling | None = None
    value_as_written: Ruling | None = None
    value_within_tolerance: Ruling | None = None
    point_as_written: Ruling | None = None
    point_within_tolerance: Ruling | None = None
    point_objective: Bound | None = None

    def expect(self, verdict: Verdict | str) -> None:
        """Raise AssertionError unless this is the overall verdict, as `--expect` does."""
        found = self.overall or Ruling(self.verdict, self.reason)
        if found.verdict != Verdict(verdict):
            raise AssertionError(f"the answer is {found.verdict}, not {verdict}: {found.reason}")


@dataclass(frozen=True)
class Entry:
    """A row or variable, with its weight in a conflict or its change in a repair."""

    name: str
    index: int
    value: float


@dataclass(frozen=True)
class Side:
    """What is proven about the problem, or about its dual.

    `distance` encloses the least change that makes it feasible, and no feasible point has a norm
    below `least_norm`.
    """

    state: State
    distance: tuple[Bound, Bound]
    least_norm: Bound


@dataclass(frozen=True)
class Conflict:
    """Not proven: what carries an infeasibility or a ray, the weightiest first."""

    rows: tuple[Entry, ...]
    variables: tuple[Entry, ...]


@dataclass(frozen=True)
class Repair:
    """The changes that give `Result.repaired`, rounded to floats."""

    norm: float
    right_hand_side: tuple[Entry, ...]
    objective: tuple[Entry, ...]


@dataclass(frozen=True)
class Diagnosis:
    """The findings of `classify`. All but `likely` and `conflict` is proven."""

    cases: frozenset[ProblemCase]
    likely: ProblemCase | None
    primal: Side
    dual: Side
    posedness: Posedness
    least_optimal_norm: Bound
    conflict: Conflict | None
    repair: Repair | None


def judgement_in(json: dict[str, Any]) -> Judgement:
    """Read the keys that `certify` adds."""

    def ruling(found: dict[str, Any] | None) -> Ruling | None:
        if found is None:
            return None
        return Ruling(Verdict(found["verdict"]), found["reason"], found.get("tolerance", 0))

    claim, value, point = json["claim"], json.get("value", {}), json.get("point") or {}
    return Judgement(
        Verdict(json["verdict"]),
        json["reason"],
        json.get("verdict_assumed", bool(json["assumptions"])),
        json["correct_digits"],
        claim["status"],
        claim["value"],
        claim["integer"],
        ruling(json.get("overall")),
        ruling(value.get("as_written")),
        ruling(value.get("within_tolerance")),
        ruling(point.get("as_written")),
        ruling(point.get("within_tolerance")),
        parse_bound(point["objective"]) if point.get("objective") else None,
    )


def diagnosis_in(json: dict[str, Any]) -> Diagnosis:
    """Read the keys that `classify` adds."""

    def side(name: str, distance: dict[str, str]) -> Side:
        ends = parse_bound(distance["lower"]), parse_bound(distance["upper"])
        return Side(State(json[name]), ends, parse_bound(json["rho"][name]))

    def entries(found: dict[str, Any], value: str, *lists: str) -> list[tuple[Entry, ...]]:
        return [tuple(Entry(e["name"], e["index"], e[value]) for e in found[k]) for k in lists]

    conflict, repair = json["conflict"], json["repair"]
    return Diagnosis(
        frozenset(map(ProblemCase, json["cases"])),
        json["likely"] and ProblemCase(json["likely"]),
        side("primal", json["sigma_p"]),
        side("dual", json["sigma_d"]),
        Posedness(json["posedness"]),
        parse_bound(json["rho"]["optimal"]),
        conflict and Conflict(*entries(conflict, "weight", "rows", "variables")),
        repair
        and Repair(repair["norm"], *entries(repair, "change", "right_hand_side", "objective")),
    )
