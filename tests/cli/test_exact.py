"""--exact beyond linear programs, and points over number fields with no flag."""

import itertools
import random
from unittest import mock

import test_manual
from programs import DATA, ROOT, THETA, InFolder, answer, run

EXACT = DATA / "exact"


def squares_with_slack(seed):
    """The least t >= 0 that makes p^2 + q^2 + t (the squared monomials) a sum of squares."""
    rng = random.Random(seed)
    basis = [(i, j) for i in range(4) for j in range(4 - i)]
    p, q = ([rng.randint(-3, 3) for _ in basis] for _ in range(2))
    rows, gram, slack, constant = {}, [], [], {}
    for b, a in itertools.combinations_with_replacement(range(len(basis)), 2):
        row = rows.setdefault((basis[a][0] + basis[b][0], basis[a][1] + basis[b][1]), len(rows))
        gram.append(f"{row} 0 {a} {b} 1")
        slack += [f"{row} 0 -1"] * (a == b)
        constant[row] = constant.get(row, 0) - (p[a] * p[b] + q[a] * q[b]) * (1 + (a != b))
    parts = {"FCOORD": gram, "ACOORD": slack, "BCOORD": [f"{r} {c}" for r, c in constant.items()]}
    return (
        f"VER\n3\nOBJSENSE\nMIN\nPSDVAR\n1\n{len(basis)}\nVAR\n1 1\nL+ 1\n"
        f"CON\n{len(rows)} 1\nL= {len(rows)}\nOBJACOORD\n1\n0 1\n"
    ) + "".join(f"{key}\n{len(lines)}\n" + "\n".join(lines) + "\n" for key, lines in parts.items())


class Exact(InFolder):
    def checked(self, problem, *flags):
        """The result, and the theorem that the checker draws from its certificate."""
        certificate = self.folder / "proof"
        result = answer("solve", problem, "--certificate", certificate, *flags)
        done = run(problem, certificate, program="vericone-check")
        self.assertEqual(done.returncode, 0, done.stderr)
        return result, done.stdout

    def written(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def test_rational_optima(self):
        for name, value in (("flag-pentagon-n5", "24/625"), ("delsarte-s24-deg10", "196560")):
            result, theorem = self.checked(EXACT / f"{name}.cbf", "--exact")
            self.assertEqual(result["exact"], value)
            self.assertNotIn("minimal_polynomial", result)
            self.assertIn(f"exactly {value}.", theorem)

    def test_algebraic_optima(self):
        for problem, polynomial in (
            (THETA, "-5 0 1"),
            (EXACT / "npa-chsh-l1.dat-s", "-8 0 1"),
            (EXACT / "theta-cycle7.dat-s", "49 -49 7 1"),
            (EXACT / "las-cbrt-r2-sos.cbf", "-4 -24 12 -4 -6 0 1"),
        ):
            result, theorem = self.checked(problem, "--exact")
            self.assertEqual(result["minimal_polynomial"], polynomial.split())
            self.assertNotIn("exact", result)
            self.assertIn(f"between {result['lower']} and {result['upper']}.", theorem)

    def test_quadratics_and_second_order_cones(self):
        bowl = "min\n -x + [ 6 x^2 + 2 x * y + 2 y^2 ] / 2\nst\n c: x + y >= 1\nend\n"
        self.assertEqual(self.checked(self.written("a.lp", bowl), "--exact")[0]["exact"], "2/3")
        disc = "max\n x + y + 1\nst\n c: [ x^2 + y^2 ] <= 1\nend\n"
        cone = (
            "VER\n3\nOBJSENSE\nMIN\nVAR\n3 1\nQ 3\nCON\n2 1\nL= 2\nOBJACOORD\n1\n0 1\n"
            "ACOORD\n2\n0 1 1\n1 2 1\nBCOORD\n2\n0 -1\n1 -2\n"
        )
        rotated = cone.replace("Q 3", "QR 3").replace("1 -2", "1 -3")
        self.assertEqual(self.checked(self.written("r.cbf", rotated), "--exact")[0]["exact"], "9/2")
        for name, text, polynomial in (("b.lp", disc, "-1 -2 1"), ("c.cbf", cone, "-5 0 1")):
            result, _ = self.checked(self.written(name, text), "--exact", "--digits", "60")
            self.assertEqual(result["minimal_polynomial"], polynomial.split())
            self.assertEqual(result["status"], "optimal")

    def test_a_rational_value_whose_face_is_out_of_reach(self):
        problem = self.written("s.cbf", squares_with_slack(1))
        report = run("solve", problem, "--exact", "--max-bits", "256").stdout
        self.assertIn("exactly      0", report)
        self.assertIn("With the objective fixed", report)

    def test_failure_gives_the_enclosure_and_the_reason(self):
        for problem, flags, reason in (
            (EXACT / "wnm-r3-mom.dat-s", (), "appears not to be attained"),
            (EXACT / "theta-cycle23.dat-s", ("--max-bits", "53"), "no field of degree up to 32"),
            (DATA / "traps" / "exp-e.cbf", (), "exponential or power cones"),
        ):
            report = run("solve", problem, "--exact", *flags).stdout
            self.assertIn("Proven optimal", report)
            self.assertNotIn("  exactly", report)
            self.assertIn(reason, report)

    def test_irrational_faces_need_no_flag(self):
        for name, status in (
            ("lyap-saddle2.dat-s", "infeasible"),
            ("sos-scheiderer.cbf", "optimal"),
            ("las-cbrt-r2-sos.cbf", "optimal"),
        ):
            self.assertEqual(self.checked(EXACT / name)[0]["status"], status)
            self.assertIn("with field", (self.folder / "proof").read_text())

    def test_solution_files_have_small_numbers(self):
        solution = self.folder / "solution"
        run("solve", EXACT / "sos-two-squares0.cbf", "--exact", "--solution", solution)
        self.assertIn("x 21\n0 5\n1 1\n2 10\n", solution.read_text())
        self.assertIn("matrix variables 0 6 2\npivot 5\ncolumn 1 1/5 ", solution.read_text())

    def test_the_guide_quotes_true_output(self):
        with mock.patch.object(test_manual, "PAGES", [ROOT / "docs" / "guide" / "exact.md"]):
            test_manual.Manual.test_quoted_output(self)

    def test_stored_samples(self):
        problem = EXACT / "root2.dat-s"
        theorem = run(
            problem, DATA / "certificates" / "root2-version-2.cert", program="vericone-check"
        )
        self.assertIn("only root of x^2 - 2 between", theorem.stdout)
        result = answer("certify", problem, EXACT / "root2-version-2.sol")
        self.assertEqual(result["verdict"], "confirmed")
