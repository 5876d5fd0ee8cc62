#!/usr/bin/env python3
"""Breaks verify/ one place at a time, and fails if no test notices and survivors.txt has no reason.

It needs a build directory that Ninja made, and changes only copies, in its folder mutation/.
A verdict is remembered there until the mutated file or the test's own source changes.
"""

import argparse
import random
import shelve
from collections import Counter
from fnmatch import fnmatch
from pathlib import Path

from programs import ROOT, Case, build_programs, digest, kills, list_cases, source_of
from sites import Site, find_sites

# The folders of verify/ that are mutated, and the test programs that must notice.
AREAS = {
    "check/": ["checker_*", "proof_enclosures", "derived_statements", "derived_scope"],
    "fast/interval/": ["interval_*"],
    "fast/sets/": ["sets_*"],
    "fast/proof/": ["proof_*", "checker_forged", "checker_agreement"],
    "fast/node/tree": ["tree_*"],
    "fast/node/": ["node_linear", "node_conic", "node_rounding"],
    "model/cones/": ["steps_*"],
    "model/semidefinite": ["steps_semidefinite"],
    "tree/": ["tree_*"],
    "derive/narrow": ["tree_rules"],
    "derive/": ["steps_*", "assume_*", "derived_*", "checker_forged", "tree_rules"],
    "theorem/": ["derived_*", "certificate_*", "certify_verdict", "checker_forged", "field_*"],
    "certificate/": ["certificate_*", "checker_forged"],
}
SURVIVORS = Path(__file__).with_name("survivors.txt")


def all_sites() -> list[Site]:
    sites = []
    for path in sorted((ROOT / "verify").rglob("*.[ch]")):
        name = str(path.relative_to(ROOT / "verify"))
        if name.startswith(tuple(AREAS)) and path.name != "main.c":
            sites += find_sites(name, path.read_text())
    if len({site.number for site in sites}) < len(sites):
        raise SystemExit("two mutants have one number")
    return sites


def programs_for(path: str) -> list[str]:
    patterns = next(patterns for area, patterns in AREAS.items() if path.startswith(area))
    names = sorted(f"{p.parent.name}_{p.stem[5:]}" for p in ROOT.glob("tests/*/test_*.c"))
    return [name for name in names if any(fnmatch(name, pattern) for pattern in patterns)]


def explained_keys() -> set[str]:
    """Each paragraph of the file is a reason, in lines that start with #, and then its mutants."""
    keys = set()
    for paragraph in SURVIVORS.read_text().strip().split("\n\n"):
        if not paragraph.startswith("# "):
            raise SystemExit(f"{SURVIVORS.name}: no reason is given for {paragraph}")
        keys |= {line for line in paragraph.splitlines() if not line.startswith("#")}
    return keys


def cases_of(
    work: Path, program: str, sites: list[Site], cache: shelve.Shelf[object]
) -> list[Case]:
    own = sum(site.number for site in sites)
    key = f"{program} {digest(source_of(program))} {own}"
    if not isinstance(cases := cache.get(key), list):
        cases = cache[key] = list_cases(work, program)
    return cases


def is_killed(work: Path, site: Site, cases: list[Case], cache: shelve.Shelf[object]) -> bool:
    """Tries the cases that reach the site: a remembered killer first, and then the quickest."""
    prefix = f"{site.number} {digest(ROOT / 'verify' / site.path)}"
    keyed = [(f"{prefix} {c.digest} {c.name}", c) for c in cases if site.number in c.reached]
    for key, case in sorted(keyed, key=lambda pair: (not cache.get(pair[0]), pair[1].seconds)):
        if key not in cache:
            cache[key] = kills(work, case, site)
        if cache[key]:
            return True
    return False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", help="beginnings of paths within verify/")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--sample", type=int, help="try only this many mutants")
    parser.add_argument("--seed", type=int, default=1, help="chooses the sample")
    parser.add_argument("--list", action="store_true", help="print the mutants, and run nothing")
    parser.add_argument("--listed", action="store_true", help="also try the known survivors")
    arguments = parser.parse_args()
    sites = all_sites()
    chosen = [site for site in sites if site.path.startswith(tuple(arguments.paths or [""]))]
    if arguments.sample is not None and arguments.sample < len(chosen):
        chosen = random.Random(arguments.seed).sample(chosen, arguments.sample)
    if not chosen:
        parser.error("no mutant is chosen")
    if arguments.list:
        print("\n".join(site.key for site in chosen))
        return 0

    build = arguments.build.resolve()
    work = build / "mutation"
    programs = {path: programs_for(path) for path in {site.path for site in chosen}}
    needed = sorted({program for names in programs.values() for program in names})
    build_programs(build, sites, needed)
    explained = explained_keys()
    tally: Counter[str] = Counter()
    with shelve.open(str(work / "verdicts")) as cache:
        cases = {program: cases_of(work, program, sites, cache) for program in needed}
        for site in chosen:
            own = [case for program in programs[site.path] for case in cases[program]]
            if (arguments.listed or site.key not in explained) and is_killed(
                work, site, own, cache
            ):
                verdict = "killed though listed" if site.key in explained else "killed"
            else:
                verdict = "harmless" if site.key in explained else "UNEXPLAINED"
            tally[verdict] += 1
            if verdict not in ("killed", "harmless"):
                print(f"{verdict}: {site.key}", flush=True)
    for key in sorted(explained - {site.key for site in sites}):
        print(f"listed but gone: {key}")
    print(f"{len(chosen)} mutants:", ", ".join(f"{n} {name}" for name, n in sorted(tally.items())))
    return 1 if tally["UNEXPLAINED"] else 0


if __name__ == "__main__":
    raise SystemExit(main())
