"""Certificates of integer programs, exported and proven again by a checker of VIPR's format."""

import random
from fractions import Fraction

from programs import DATA, InFolder, answer, run
from vipr import Checker

SAMPLES = DATA / "certificates"


def random_program(seed):
    """Covering rows over general integers, with two continuous variables for an odd seed."""
    chance = random.Random(seed)
    names = [f"x{j}" for j in range(8)]

    def form(low):
        return " ".join(f"{chance.randint(low, 90) / 10:+} {name}" for name in names)

    rows = [f"{form(-30)} >= {chance.randint(100, 400) / 10}" for _ in range(5)]
    rows.append(f"{form(-30)} {'=' if seed % 3 == 0 else '<='} {chance.randint(300, 600) / 10}")
    ends = [f"{name} <= 4.5" for name in names[seed % 4 :]]
    marked = " ".join(names[: 8 - 2 * (seed % 2)])
    return "\n".join(["min", form(10), "st", *rows, "bounds", *ends, "general", marked, "end\n"])


class Export(InFolder):
    def export(self, problem, certificate):
        path = self.folder / "proof.vipr"
        done = run("export", problem, certificate, path)
        self.assertEqual(done.returncode, 0, done.stderr)
        return path.read_text()

    def test_the_solvers_trees_convert(self):
        problem, certificate = self.folder / "p.lp", self.folder / "p.cert"
        rules = set()
        for seed in range(16):
            problem.write_text(random_program(seed))
            result = answer("solve", problem, "--integer", "--certificate", certificate)
            text = self.export(problem, certificate)
            ends = Checker(text).check()
            rules |= {line.split("{")[1].split()[0] for line in text.splitlines() if "{" in line}
            if ends is None:
                self.assertTrue(result["status"] == "infeasible" or "is a cutoff" in text)
            else:
                self.assertAlmostEqual(ends[0], Fraction(result["lower"]), 9)
                self.assertAlmostEqual(ends[1], Fraction(result["upper"]), 6)
        self.assertEqual(rules, {"asm", "lin", "rnd", "uns"})

    def test_the_sample_converts_and_a_false_bound_does_not_check(self):
        text = self.export(SAMPLES / "tree.lp", SAMPLES / "tree-version-2.cert")
        self.assertEqual(Checker(text).check(), (Fraction(13, 2), Fraction(13, 2)))
        with self.assertRaisesRegex(ValueError, "not proven"):
            Checker(text.replace("RTP range 13/2", "RTP range 7")).check()

    def test_proofs_that_vipr_has_no_rule_for(self):
        head = (SAMPLES / "tree-version-2.cert").read_text().split("claim lower")[0]
        cases = [
            # The cutoff gives z <= 1, and then x >= 2.
            ("1 tree e 1 2 1 1 5 1 e 1 1 1 1 0 2 l 1 2 1 done", (1, Fraction(13, 2))),
            # The same end as a cut, which needs the cutoff as a constraint.
            ("1 tree cut 1 2 -1 -1 l 2 2 1 1 1 l 3 1 3 1 1 1 2 done", None),
            # A bound of the relaxation.
            ("11/2 point rationals 2 1 1 radius 0", (Fraction(11, 2), Fraction(13, 2))),
        ]
        for proof, ends in cases:
            (self.folder / "c").write_text(f"{head} claim lower {proof} end")
            self.assertEqual(
                Checker(self.export(SAMPLES / "tree.lp", self.folder / "c")).check(), ends
            )

    def test_what_cannot_be_exported_leaves_no_file(self):
        false = self.folder / "false.cert"
        false.write_text(
            (SAMPLES / "tree-version-2.cert").read_text().replace("lower 13/2", "lower 7")
        )
        cases = [
            ("tree.lp", false, "a.vipr", "claim 2"),
            ("tree.lp", "tree-version-2.cert", "a.txt", "must end in .vipr"),
            ("tenth.lp", "tenth-version-2.cert", "a.vipr", "does not enforce integers"),
            ("tenth.lp", "tree-version-2.cert", "a.vipr", "another problem"),
            ("tree-disc.cbf", "tree-disc-version-2.cert", "a.vipr", "linear problems only"),
        ]
        for problem, certificate, name, cause in cases:
            done = run("export", SAMPLES / problem, SAMPLES / certificate, self.folder / name)
            self.assertEqual(done.returncode, 2)
            self.assertIn(cause, done.stderr)
            self.assertFalse((self.folder / name).exists())
