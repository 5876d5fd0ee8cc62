"""Proofs of many cases on a Dask cluster."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any, Unpack
from urllib.parse import quote

from distributed import as_completed

from vericone._library import NotProvenError
from vericone.commands import check, solve
from vericone.options import Options
from vericone.problem import FilePath, Problem, as_problem
from vericone.result import Enclosure, Result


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
    settles it with no assumption. The cases of a worker that dies are run again on another. A bad
    file, or a case that keeps killing its workers, ends with an error and does not stop the rest.
    """
    Path(folder).mkdir(parents=True, exist_ok=True)
    running: dict[Any, tuple[str, Path]] = {}
    ended = as_completed(loop=client.loop)
    try:
        for name, source in cases.items():
            certificate = Path(folder, quote(name, safe="") + ".cert")
            try:
                old = certificate.read_bytes() if certificate.exists() else None
                task = (as_problem(source), old, options)
            except (OSError, ValueError) as error:
                yield Case(name, certificate, error=str(error))
                continue
            future = client.submit(_settle, _Task(*task), pure=False)
            running[future] = name, certificate
            ended.add(future)
            while len(running) >= _MOST_IN_FLIGHT:
                done = next(ended)
                yield _collect(done, *running.pop(done))
        for done in ended:
            yield _collect(done, *running.pop(done))
    finally:
        client.cancel(list(running))


_MOST_IN_FLIGHT = 2000  # bounds the problems held in memory


@dataclass(frozen=True)
class _Task:
    problem: Problem
    certificate: bytes | None
    options: Options


def _settle(task: _Task) -> Enclosure:
    if task.certificate is not None:
        with NamedTemporaryFile() as file, suppress(NotProvenError):
            Path(file.name).write_bytes(task.certificate)
            theorem = check(task.problem, file.name, digits=task.options.get("digits", 9))
            exact_enough = theorem.lower == theorem.upper or not task.options.get("exact")
            if theorem.settled and not theorem.conditional and exact_enough:
                return theorem
    return solve(task.problem, **task.options)


def _collect(future: Any, name: str, certificate: Path) -> Case:
    try:
        proof = future.result()
        if isinstance(proof, Result) and proof.status != "unknown":
            proof.write_certificate(certificate)
    except Exception as error:  # whatever ended this case, the others go on
        return Case(name, certificate, error=f"{type(error).__name__}: {error}")
    return Case(name, certificate, proof, skipped=not isinstance(proof, Result))
