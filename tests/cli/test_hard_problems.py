"""Problems that each need one late stage of the search, against their exact answers."""

from fractions import Fraction

from programs import InFolder, answer, run


def bounded_real_lemma(order):
    """Minimises the squared peak gain of the sum of 1 / (s + k), for k from 1 to the order."""
    pairs = [(i, j) for j in range(1, order + 1) for i in range(1, j + 1)]
    last = order + 1
    lines = [len(pairs) + 1, 1, last, "0 " * len(pairs) + "1"]
    for number, (i, j) in enumerate(pairs, 1):
        lines += [f"0 1 {i} {j} 1", f"{number} 1 {i} {j} {i + j}"]
        lines += [f"{number} 1 {k} {last} -1" for k in {i, j}]
    lines.append(f"{len(pairs) + 1} 1 {last} {last} 1")
    return "".join(f"{line}\n" for line in lines)


class HardProblems(InFolder):
    def proven(self, name, text, *options, command="solve"):
        problem, proof = self.folder / name, self.folder / "proof"
        problem.write_text(text)
        result = answer(command, problem, "--certificate", proof, *options)
        self.assertEqual(run(problem, proof, program="vericone-check").returncode, 0)
        return result

    def assert_encloses(self, result, value):
        self.assertEqual(result["status"], "optimal")
        self.assertTrue(Fraction(result["lower"]) <= value <= Fraction(result["upper"]))

    def test_a_thin_interior(self):
        result = self.proven("gain.dat-s", bounded_real_lemma(10))
        self.assert_encloses(result, sum(Fraction(1, k) for k in range(1, 11)) ** 2)
