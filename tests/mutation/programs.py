"""Builds test programs against a copy of verify/ that holds every mutant, and runs their cases."""

import hashlib
import os
import re
import resource
import subprocess
from dataclasses import dataclass
from pathlib import Path

from sites import Site, instrument

ROOT = Path(__file__).resolve().parents[2]
FLAGS = (
    "-std=c11 -O1 -w -frounding-math -ffp-contract=off -D_POSIX_C_SOURCE=200809L -D_DEFAULT_SOURCE"
)
MOST_BYTES = 4 << 30


@dataclass(frozen=True)
class Case:
    program: str
    name: str
    digest: str  # of the program's source
    seconds: float
    reached: frozenset[int]


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]


def source_of(program: str) -> Path:
    area, name = program.split("_", 1)
    return ROOT / "tests" / area / f"test_{name}.c"


def write_if_changed(path: Path, text: str) -> None:
    if not path.exists() or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def build_programs(build: Path, sites: list[Site], programs: list[str]) -> None:
    """The usual build supplies the helpers, src/ and the flags; the copies come before them."""
    subprocess.run(["ninja", "-C", build, "--quiet", "-j1", *programs], check=True)
    work = build / "mutation"
    for path in (ROOT / "verify").rglob("*.[ch]"):
        name = str(path.relative_to(ROOT / "verify"))
        own = [site for site in sites if site.path == name]
        write_if_changed(work / "verify" / name, instrument(path.read_text(), own))

    def commands(target: str) -> list[str]:
        listing = ["ninja", "-C", str(build), "-t", "commands", target]
        return subprocess.check_output(listing, text=True).splitlines()

    compiling = next(c for c in commands(programs[0]) if c.endswith(str(source_of(programs[0]))))
    options = " ".join(re.findall(r"(?:-D|-I|-isystem )\S+", compiling))
    lines = [
        f"builddir = {work}",
        "rule cc",
        f"  command = cc {FLAGS} -I{work}/verify {options} -include {ROOT}/tests/mutation/switch.h"
        " -MD -MF $out.d -c $in -o $out",
        "  depfile = $out.d",
        "rule link",
        "  command = cc -Wl,--wrap=_cmocka_run_group_tests $in $rest -o $out",
    ]
    headers = [Path(site.path).name for site in sites if site.path.endswith(".h")]
    folders = {site.path.split("/")[0] for site in sites if Path(site.path).name in headers}
    copies = {site.path for site in sites if site.path.endswith(".c")} | {
        str(path.relative_to(ROOT / "verify"))
        for folder in folders
        for path in (ROOT / "verify" / folder).rglob("*.c")
        if path.name != "main.c"
    }
    shared = {f"{work}/verify/{name}.o": work / "verify" / name for name in sorted(copies)}
    shared[f"{work}/switch.o"] = ROOT / "tests/mutation/switch.c"
    lines += [f"build {target}: cc {source}" for target, source in shared.items()]
    for program in programs:
        linking = commands(program)[-1].split("&&")[1].split()[1:]
        del linking[linking.index("-o") : linking.index("-o") + 2]
        rest = [word for word in linking if not word.endswith(f"{source_of(program).name}.o")]
        archives = " ".join(word for word in rest if word.endswith((".a", ".o")))
        lines += [
            f"build {work}/{program}.o: cc {source_of(program)}",
            f"build {work}/{program}: link {work}/{program}.o {' '.join(shared)} | {archives}",
            f"  rest = {' '.join(rest)}",
        ]
    write_if_changed(work / "build.ninja", "\n".join(lines) + "\n")
    subprocess.run(["ninja", "-C", build, "-f", work / "build.ninja", "--quiet", "-j1"], check=True)


def run(program: Path, settings: dict[str, str], seconds: float) -> tuple[bool, str, float]:
    """Whether the program passes within that much processor time, its output, and the time."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (int(seconds) + 1,) * 2)
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES,) * 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", **settings}
    done = subprocess.run(program, env=environment, capture_output=True, preexec_fn=limit)
    spent = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace"), spent


def list_cases(work: Path, program: str) -> list[Case]:
    """Runs each case with no mutant, which must pass."""
    cases = []
    for name in re.findall(r"^case (\w+)$", run(work / program, {}, 10)[1], re.M):
        passed, output, seconds = run(work / program, {"VC_CASE": name}, 100)
        if not passed:
            message = re.sub(r"\nreached \d+\n", "", output)
            raise SystemExit(f"{program} fails with no mutant:\n{message}")
        reached = frozenset(map(int, re.findall(r"^reached (\d+)$", output, re.M)))
        cases.append(Case(program, name, digest(source_of(program)), seconds, reached))
    return cases


def kills(work: Path, case: Case, site: Site) -> bool:
    settings = {"VC_CASE": case.name, "VC_MUTANT": str(site.number)}
    return not run(work / case.program, settings, 1 + 10 * case.seconds)[0]
