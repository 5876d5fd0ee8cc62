"""Rigorous bounds and certificates for conic optimisation.

The modules `vericone.cvxpy` and `vericone.distributed` need CVXPY and Dask.
"""

from vericone._library import NotProvenError, VericoneError
from vericone._library import text as _text
from vericone.commands import certify, check, classify, solve
from vericone.draft import CONSTANT, OBJECTIVE, Cone, Draft
from vericone.node import Node
from vericone.options import Assumption, Options
from vericone.problem import Problem
from vericone.result import Enclosure, Result, Theorem

__version__ = _text("version")
__all__ = [
    "CONSTANT",
    "OBJECTIVE",
    "Assumption",
    "Cone",
    "Draft",
    "Enclosure",
    "Node",
    "NotProvenError",
    "Options",
    "Problem",
    "Result",
    "Theorem",
    "VericoneError",
    "certify",
    "check",
    "classify",
    "solve",
]
