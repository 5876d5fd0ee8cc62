"""Input past the limits is refused with its cause, under a cap on memory and processor time."""

import gzip
import os
import resource
import unittest

from programs import DATA, InFolder, run

MEMORY = 1 << 30
CBF = "VER\n3\nOBJSENSE\nMIN\n"
MPS = "NAME\nROWS\n N cost\nCOLUMNS\n {} cost {}\nENDATA\n"
ONE_THREAD = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


class Limits(InFolder):
    def refused(self, content: str | bytes, cause: str, *, by_checker: bool = True) -> None:
        path = self.folder / "problem"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        outcomes = [run("solve", path, preexec_fn=cap, env=ONE_THREAD)]
        if by_checker:
            outcomes.append(run(path, path, program="vericone-check", preexec_fn=cap))
        for outcome in outcomes:
            self.assertEqual(outcome.returncode, 2, outcome.stderr)
            self.assertRegex(outcome.stderr, cause)

    def test_a_small_problem_fits_under_the_cap(self) -> None:
        outcome = run("solve", DATA / "traps" / "sqrt2.dat-s", preexec_fn=cap, env=ONE_THREAD)
        self.assertEqual(outcome.returncode, 0, outcome.stderr)

    def test_dimensions(self) -> None:
        self.refused("1000000000\n1\n2\n", "problem:1: .*limit")
        self.refused("1\n1\n30000\n1\n1 1 1 1 1\n", r"problem:3: .*2\^28")
        self.refused(CBF + "CON\n1000000000 1\nL= 1000000000\n", "problem:6: .*limit")
        self.refused(CBF + "PSDVAR\n1\n99999999999999999999\n", "problem:7: .*limit")

    def test_counts_that_the_file_does_not_honour(self) -> None:
        self.refused("200000000\n1\n2\n1 2\n", "truncated")
        self.refused("1\n200000000\n2\n", "truncated")
        self.refused("1\n1\n20000\n1\n{{{1, 2", "truncated")
        self.refused(CBF + "VAR\n1 1\nF 1\nOBJACOORD\n200000000\n0 1\n", "truncated")

    def test_too_large_to_hold(self) -> None:
        estimate = r"needs about \d+ MiB of memory, but the limit is 1024 MiB"
        self.refused(CBF + "VAR\n200000000 1\nL+ 200000000\n", estimate)
        self.refused("1\n1\n20000\n1\n1 1 1 1 1\n", estimate)

    def test_too_large_to_solve(self) -> None:
        entries = "".join(f"1 1 {k} {k} 1\n0 1 {k} {k + 1} 1\n" for k in range(1, 6000))
        text = f"1\n1\n6000\n1\n{entries}1 1 6000 6000 1\n"
        self.refused(text, r"needs .*\d.* of memory", by_checker=False)

    def test_numbers_and_names(self) -> None:
        self.refused(MPS.format("x", "1e999999999"), "problem:5: .*1e308")
        self.refused(MPS.format("x", "1e-999999999"), "problem:5: .*1e-307")
        self.refused(MPS.format("x", "0." + "3" * 10**7), "problem:5: .*100000 characters")
        self.refused(MPS.format("x" * 10**7, "1"), "problem:5: .*1024 bytes")

    def test_decompressed_size(self) -> None:
        self.refused(gzip.compress(b" " * (1 << 24)) * 256, "200 times its compressed size")


if __name__ == "__main__":
    unittest.main()
