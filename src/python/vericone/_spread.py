"""One search over integers on the workers of a Dask cluster, with one certificate.

Parts of the search travel as bytes, so the machines need no shared files. A task changes nothing
but its result, and so Dask simply runs it again when its worker dies.
"""

import ctypes
import math
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, Unpack

from distributed import wait

from vericone import commands
from vericone._library import call
from vericone.options import Options, run_with
from vericone.problem import FilePath, Problem, as_problem
from vericone.result import Result

_FIRST_NODES = 200  # solved here, so that there is something to divide
_INCUMBENT_LINE = 3


class _Outcome(NamedTuple):
    search: bytes
    open_parts: list[bytes]


@contextmanager
def _files(contents: Sequence[bytes]) -> Iterator[list[Path]]:
    with TemporaryDirectory() as folder:
        paths = [Path(folder, str(k)) for k in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
        yield paths


def _call(name: str, problem: Problem, options: Options, paths: list[Path], count: object) -> None:
    names = (ctypes.c_char_p * len(paths))(*map(os.fsencode, paths))
    run_with(options, problem._handle, lambda c: call(name, problem._handle, c, names, count))


def _divide(problem: Problem, options: Options, most: int) -> list[bytes]:
    count = ctypes.c_int(most)
    with _files([b""] * most) as paths:
        _call("search_divide", problem, options, paths, ctypes.byref(count))
        return [path.read_bytes() for path in paths[: count.value]]


def _join(problem: Problem, options: Options, searches: list[bytes]) -> None:
    with _files(searches) as paths:
        _call("search_join", problem, options, paths, len(paths))


def _incumbent(search: bytes) -> tuple[float, bytes]:
    line = search.split(b"\n", _INCUMBENT_LINE + 1)[_INCUMBENT_LINE]
    return float(line.split(maxsplit=2)[1]), line


def _work(problem: Problem, options: Options, part: bytes, incumbent: bytes, ways: int) -> _Outcome:
    lines = part.split(b"\n", _INCUMBENT_LINE + 1)
    lines[_INCUMBENT_LINE] = incumbent
    with _files([b"\n".join(lines)]) as (path,):
        options = {**options, "search_file": path}
        stopped = commands.solve(problem, **options).stopped
        return _Outcome(path.read_bytes(), _divide(problem, options, ways) if stopped else [])


def _spread(problem: Problem, client: Any, options: Options, nodes: int, deadline: float) -> None:
    slots = max(1, sum(client.nthreads().values()))
    waiting = _divide(problem, options, 2 * slots)
    best = min(map(_incumbent, waiting), default=(math.inf, b""))
    running: set[Any] = set()
    done: list[bytes] = []
    try:
        while running or (waiting and time.monotonic() < deadline):
            while waiting and len(running) < slots and time.monotonic() < deadline:
                left = max(0, deadline - time.monotonic())
                own: Options = {**options, "time_limit": left, "node_limit": nodes, "threads": 1}
                task = problem, own, waiting.pop(), best[1], 2
                running.add(client.submit(_work, *task, pure=False))
            finished, running = wait(running, return_when="FIRST_COMPLETED")
            for future in finished:
                outcome = future.result()
                done.append(outcome.search)
                waiting += outcome.open_parts
                best = min(best, _incumbent(outcome.search))
    finally:
        client.cancel(list(running))
        _join(problem, options, done)


def solve_integer(
    client: Any, problem: Problem | FilePath, *, task_nodes: int = 5000, **options: Unpack[Options]
) -> Result:
    """Prove an integer optimum on the workers of a `distributed.Client`.

    A task solves `task_nodes` nodes, and hands back what is left in two parts. The options are
    those of `vericone.solve`. With a `search_file`, the finished tasks outlive an interruption.
    """
    source = as_problem(problem)
    deadline = time.monotonic() + options.get("time_limit", math.inf)
    if task_nodes < 1 or options.get("node_limit"):
        raise ValueError("task_nodes must be positive, and there can be no node_limit")
    with TemporaryDirectory() as folder:
        path = options.get("search_file") or Path(folder, "search")
        options = {**options, "integer": True, "search_file": path}
        first: Options = {**options, "node_limit": min(_FIRST_NODES, task_nodes)}
        result = commands.solve(source, **first)
        if not result.stopped or time.monotonic() >= deadline:
            return result
        _spread(source, client, options, task_nodes, deadline)
        last: Options = {**options, "time_limit": math.inf}
        if time.monotonic() >= deadline:
            last["node_limit"] = 1
        return commands.solve(source, **last)
