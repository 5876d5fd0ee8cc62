"""Proofs on a Dask cluster: of many cases, or of one integer optimum."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Unpack
from urllib.parse import quote
from uuid import uuid4

from distributed import KilledWorker, as_completed, get_client

from vericone._library import NotProvenError
from vericone._spread import solve_integer
from vericone.commands import check, solve
from vericone.options import Options
from vericone.problem import FilePath, Problem, as_problem
from vericone.result import Enclosure, Result

__all__ = ["Case", "WorkerDiedError", "solve_all", "solve_integer"]


@dataclass(frozen=True)
class Case:
    """How one case ended: with a `proof`, or else with an `error`.

    The proof is a Theorem where the case was `skipped`, and a Result otherwise.
    """

    name: str
    certificate: Path
    proof: Enclosure | None = None
    skipped: bool = False
    error: str | None = None

    @property
    def settled(self) -> bool:
        """Whether the case is proven optimal, infeasible or unbounded."""
        return self.proof is not None and self.proof.settled


def solve_all(
    client: Any,
    cases: Mapping[str, Problem | FilePath],
    folder: FilePath,
    **options: Unpack[Options],
) -> Iterator[Case]:
    """Solve the cases on a `distributed.Client`, and yield each as it ends.

    Certificates go to `folder`/NAME.cert on the caller's machine, and files are read there too, so
    no shared disk is needed. A case is skipped if the checker accepts its certificate and that
    settles it with no assumption. A bad file ends with an error and does not stop the rest. The
    cases of a worker that dies are run again at the end, one at a time, so that only a case which
    kills workers on its own ends with an error.
    """
    Path(folder).mkdir(parents=True, exist_ok=True)
    running: dict[Any, _Task] = {}
    blamed: list[_Task] = []
    ended = as_completed(loop=client.loop)
    run = f"vericone-{uuid4()}"

    def submit(task: _Task, tries: int) -> None:
        future = client.submit(_attempt, task, [run, str(uuid4())], tries, pure=False)
        running[future] = task
        ended.add(future)

    def collect(*, until: int, alone: bool = False) -> Iterator[Case]:
        while len(running) > until:
            task = running.pop(future := next(ended))
            try:
                case = _finish(task, future.result())
            except Exception as error:  # whatever ended this case, the others go on
                if isinstance(error, KilledWorker | WorkerDiedError) and not alone:
                    blamed.append(task)
                    continue
                case = Case(task.name, task.path, error=f"{type(error).__name__}: {error}")
            yield case

    try:
        for name, source in cases.items():
            path = Path(folder, quote(name, safe="") + ".cert")
            try:
                stored = path.read_bytes() if path.exists() else None
                task = _Task(name, path, as_problem(source), stored, options)
            except (OSError, ValueError) as error:
                yield Case(name, path, error=str(error))
                continue
            submit(task, tries=1)
            yield from collect(until=_MOST_IN_FLIGHT - 1)
        yield from collect(until=0)
        for task in blamed:
            submit(task, _TRIES_ALONE)
            yield from collect(until=0, alone=True)
    finally:
        client.cancel(list(running))
        client.set_metadata([run], {})


_MOST_IN_FLIGHT = 2000  # bounds the problems held in memory
_TRIES_ALONE = 2  # one death may be chance; many in a row make Dask give up the worker


class WorkerDiedError(RuntimeError):
    """Workers died while they ran this case."""


@dataclass(frozen=True)
class _Task:
    name: str
    path: Path
    problem: Problem
    certificate: bytes | None
    options: Options


def _attempt(task: _Task, key: list[str], tries: int) -> Enclosure:
    """Dask starts a task again when its worker dies, so the scheduler counts the starts."""
    client = get_client()
    starts = client.get_metadata(key, 0)
    if starts >= tries:
        raise WorkerDiedError(f"{starts} workers died while they ran this case")
    client.set_metadata(key, starts + 1)
    return _settle(task)


def _settle(task: _Task) -> Enclosure:
    if task.certificate is not None:
        with suppress(NotProvenError):
            theorem = check(task.problem, task.certificate, digits=task.options.get("digits", 9))
            exact_enough = theorem.lower == theorem.upper or not task.options.get("exact")
            if theorem.settled and not theorem.conditional and exact_enough:
                return theorem
    return solve(task.problem, **task.options)


def _finish(task: _Task, proof: Enclosure) -> Case:
    if isinstance(proof, Result) and proof.status != "unknown":
        proof.write_certificate(task.path)
    return Case(task.name, task.path, proof, skipped=not isinstance(proof, Result))
