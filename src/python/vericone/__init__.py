"""Rigorous bounds and certificates for conic optimisation.

The modules `vericone.cvxpy`, `vericone.distributed` and `vericone.sos` need CVXPY, Dask and SymPy.
"""

from vericone._library import NotProvenError, VericoneError
from vericone._library import text as _text
from vericone.commands import certify, check, classify, solve
from vericone.draft import CONSTANT, OBJECTIVE, Cone, Draft
from vericone.exact import Algebraic, ExactPoint, Factors, Field
from vericone.findings import (
    Conflict,
    Diagnosis,
    Entry,
    Judgement,
    Posedness,
    ProblemCase,
    Repair,
    Ruling,
    Side,
    State,
    Status,
    Verdict,
)
from vericone.node import Node
from vericone.options import Assumption, Options
from vericone.problem import Problem, ReadingWarning
from vericone.result import Box, Enclosure, Result, Theorem, Tolerant
from vericone.snapping import Snapped, snap

__version__ = _text("version")
__all__ = [
    "CONSTANT",
    "OBJECTIVE",
    "Algebraic",
    "Assumption",
    "Box",
    "Cone",
    "Conflict",
    "Diagnosis",
    "Draft",
    "Enclosure",
    "Entry",
    "ExactPoint",
    "Factors",
    "Field",
    "Judgement",
    "Node",
    "NotProvenError",
    "Options",
    "Posedness",
    "Problem",
    "ProblemCase",
    "ReadingWarning",
    "Repair",
    "Result",
    "Ruling",
    "Side",
    "State",
    "Snapped",
    "Status",
    "Theorem",
    "Tolerant",
    "Verdict",
    "VericoneError",
    "certify",
    "check",
    "classify",
    "snap",
    "solve",
]
