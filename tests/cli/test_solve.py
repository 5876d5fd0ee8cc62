"""The contract of the command line: keys, exit statuses, files and signals."""

import json
import os
import shutil
import signal
import subprocess
from fractions import Fraction

from programs import DATA, PROGRAMS, THETA, InFolder, answer, run

THIRD = DATA / "traps" / "third.mps"


class OneProblem(InFolder):
    def test_json_encloses_the_optimum(self):
        for digits in (9, 50):
            result = answer("solve", THETA, "--digits", digits)
            lower, upper = Fraction(result["lower"]), Fraction(result["upper"])
            self.assertTrue(lower**2 <= 5 <= upper**2)
            self.assertLessEqual(upper - lower, upper / 10**digits)
            self.assertEqual((result["status"], result["assumptions"]), ("optimal", []))
            self.assertEqual(set(result["seconds"]), {"read", "solve", "verify"})
            self.assertAlmostEqual(result["estimate"], 5**0.5, 8)

    def test_exit_statuses(self):
        self.assertEqual(run("solve", THETA).returncode, 0)
        self.assertEqual(run("solve", DATA / "traps" / "barely-infeasible.mps").returncode, 0)
        self.assertEqual(run("solve", THETA, "--digits", 30, "--max-bits", 53).returncode, 1)
        for words in (
            [],
            ["solve"],
            ["prove", THETA],
            ["solve", THETA, "--fast"],
            ["solve", THETA, "--digits", "many"],
            ["solve", THETA, "--time-limit", "-1"],
            ["solve", THETA, "--exact", "--method", "drs"],
            ["solve", self.folder / "missing"],
        ):
            with self.subTest(words):
                done = run(*words)
                self.assertEqual((done.returncode, done.stdout), (2, ""))
                self.assertTrue(done.stderr)

    def test_with_json_an_error_is_json(self):
        missing = self.folder / "missing"
        for file, words in (
            (None, ["prove", THETA]),
            (None, ["solve"]),
            (None, ["solve", THETA, "--fast"]),
            (None, ["solve", THETA, THIRD, "--digits", "many"]),
            (None, ["classify", THETA, THIRD, "--repair", missing]),
            (str(missing), ["solve", missing]),
            (str(THETA), ["solve", THETA, "--exact", "--method", "drs"]),
            (str(THETA), ["solve", THETA, "--reading", "sideways"]),
            (str(THETA), ["certify", THETA, missing]),
            (str(THETA), ["solve", THETA, "--certificate", "/dev/full"]),
        ):
            with self.subTest(words):
                done = run(*words, "--json")
                line = json.loads(done.stdout)
                self.assertEqual((done.returncode, line["file"]), (2, file))
                self.assertEqual(done.stderr, f"vericone: {line['error']}\n")

    def test_help_and_version(self):
        self.assertIn("solve", run("--help").stdout)
        self.assertIn("--digits", run("solve", "--help").stdout)
        self.assertRegex(run("--version").stdout, r"^vericone \d+\.\d+\.\d+\n$")

    def test_standard_input(self):
        done = run("solve", "-", "--exact", "--json", input=THIRD.read_text())
        self.assertEqual(json.loads(done.stdout)["exact"], "1/3")

    def test_a_missing_bound_is_explained(self):
        done = run("solve", THETA, "--time-limit", 0)
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stdout, r"lower bound +none \(.*stopped")

    def test_no_input_is_overwritten(self):
        problem = shutil.copy(THETA, self.folder)
        self.assertEqual(run("solve", problem, "--certificate", problem).returncode, 2)
        self.assertEqual((self.folder / THETA.name).read_text(), THETA.read_text())

    def test_the_solution_file_keeps_its_format(self):
        run("solve", THIRD, "--exact", "--solution", self.folder / "points")
        sample = DATA / "solution-v1" / "third.sol"
        self.assertEqual((self.folder / "points").read_text(), sample.read_text())
        self.assertEqual(answer("certify", THIRD, sample)["verdict"], "confirmed")

    def test_an_exact_point_keeps_a_decimal_bound(self):
        problem = "Minimize\n cost: 0 x + y\nSubject To\n r: y >= 2\nBounds\n x = 0.1\nEnd\n"
        run("solve", "-", "--exact", "--solution", self.folder / "points", input=problem)
        self.assertIn(" 1/10\n", (self.folder / "points").read_text())

    def test_ctrl_c_prints_the_best_so_far(self):
        command = [PROGRAMS / "vericone", "solve", THETA, "--json", "--verbose", "--digits", "2000"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, **pipes) as process:
            while "106 bits" not in (line := process.stderr.readline()):
                self.assertTrue(line)
            process.send_signal(signal.SIGINT)
            result = json.loads(process.communicate()[0])
        self.assertEqual((process.returncode, result["status"]), (1, "bounded"))
        self.assertTrue(result["stopped"])
        self.assertTrue(Fraction(result["lower"]) ** 2 <= 5 <= Fraction(result["upper"]) ** 2)


class ManyProblems(InFolder):
    def test_a_bad_file_does_not_end_the_run(self):
        bad = self.folder / "bad.mps"
        bad.write_text("NAME\nROWS\n N cost\nCOLUMNS\n x cost one\nENDATA\n")
        proofs = self.folder / "proofs"
        done = run("solve", THETA, bad, THIRD, "--json", "--jobs", 2, "--certificate", proofs)
        lines = {line["file"]: line for line in map(json.loads, done.stdout.splitlines())}
        self.assertEqual(done.returncode, 2)
        self.assertIn("bad.mps:5", lines[str(bad)]["error"])
        for problem in (THETA, THIRD):
            self.assertEqual(lines[str(problem)]["status"], "optimal")
            proof = proofs / f"{problem.name}.cert"
            self.assertEqual(run(problem, proof, program="vericone-check").returncode, 0)

    def test_outputs_may_not_collide(self):
        twin = shutil.copy(THETA, self.folder)
        done = run("solve", THETA, twin, "--certificate", self.folder / "proofs")
        self.assertEqual((done.returncode, done.stdout), (2, ""))

    def start_one_that_waits(self):
        """The first problem is a pipe, which the returned file keeps from ending."""
        pipe = self.folder / "pipe"
        os.mkfifo(pipe)
        command = [PROGRAMS / "vericone", "solve", pipe, THETA, THIRD, "--json", "--jobs", "1"]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        return process, pipe.open("w")

    def test_after_ctrl_c_every_file_has_a_line(self):
        process, pipe = self.start_one_that_waits()
        with process, pipe:
            process.send_signal(signal.SIGINT)
            pipe.close()
            lines = [json.loads(line) for line in process.stdout]
        self.assertEqual([line["file"] for line in lines[1:]], [str(THETA), str(THIRD)])
        for line in lines[1:]:
            self.assertIn("not started", line["error"])
            self.assertTrue(line["stopped"])

    def test_children_end_with_their_parent(self):
        process, pipe = self.start_one_that_waits()
        with process, pipe:
            process.kill()
            # A child shares the parent's standard output, which ends only once both have.
            self.assertEqual(process.communicate(timeout=60)[0], b"")
