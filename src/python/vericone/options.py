"""Options, and long calls that Ctrl-C can end."""

import ctypes
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Literal, TypedDict, TypeVar, cast

from vericone._library import Handle, VericoneError, call
from vericone._numbers import Number, split

_Outcome = TypeVar("_Outcome")
_METHODS = {"ipm": 0, "drs": 1}


@dataclass(frozen=True)
class Assumption:
    """An a priori bound at points arbitrarily close to optimal: see docs/theory/assumptions.md.

    It bounds a variable, or a `row`, or with `dual` its multiplier. An `index` of None means all.
    """

    bound: Number
    index: int | None = None
    measure: Literal["magnitude", "eigenvalue", "trace"] = "magnitude"
    row: bool = False
    dual: bool = False


class Options(TypedDict, total=False):
    """The keyword arguments of solve, certify and classify. They are those of the command line."""

    digits: int
    time_limit: float
    threads: int
    max_bits: int
    reductions: bool
    exact: bool
    integer: bool
    node_limit: int
    search_file: str | os.PathLike[str]
    tolerance: float | None
    size: float | None
    method: Literal["ipm", "drs"]
    ipm_allowed: bool
    assume: Sequence[Assumption]


def _assume(handle: Handle, problem: Handle, assumption: Assumption) -> None:
    measure = ("magnitude", "eigenvalue", "trace").index(assumption.measure)
    index = -1 if assumption.index is None else assumption.index
    if assumption.index is not None and index < 0:
        raise VericoneError(f"an assumption's index cannot be {index}: None stands for all")
    what = assumption.dual, assumption.row, measure, index
    call("options_assume", handle, problem, *what, *split(assumption.bound))


def _make_handle(options: Options, problem: Handle) -> Handle:
    handle = Handle("options", call("options_new"))
    for name, value in options.items():
        if name not in Options.__annotations__:
            raise TypeError(f"unknown option {name!r}")
        if name == "assume":
            for assumption in options["assume"]:
                _assume(handle, problem, assumption)
            continue
        if name == "search_file":
            value = os.fsencode(options["search_file"])  # noqa: PLW2901
        if name in ("tolerance", "size"):
            if value is None:
                continue
            value = float(cast("float", value))  # noqa: PLW2901
        setting = _METHODS.get(str(value), -1) if name == "method" else value
        if call(f"options_set_{name}", handle, setting) != 0:
            raise VericoneError(f"{name} cannot be {value!r}")
    return handle


def run_with(options: Options, problem: Handle, work: Callable[[Handle], _Outcome]) -> _Outcome:
    """Call `work` with the C options. Only the main thread sees signals, so it just waits."""
    handle = _make_handle(options, problem)
    if threading.current_thread() is not threading.main_thread():
        return work(handle)
    stop = ctypes.c_int()
    call("options_set_stop_flag", handle, ctypes.byref(stop))

    def work_while_holding(_flag: ctypes.c_int) -> _Outcome:
        return work(handle)

    with ThreadPoolExecutor(1) as worker:
        try:
            future = worker.submit(work_while_holding, stop)
            while not wait([future], timeout=0.1).done:
                pass
        finally:
            stop.value = 1
    return future.result()
