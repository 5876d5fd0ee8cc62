"""The manual's pages on the programs say what the programs do."""

import os
import re
import shutil
import subprocess

from programs import PROGRAMS, ROOT, THETA, InFolder, answer, run

PAGES = [
    ROOT / "docs" / name
    for name in ("guide/usage.md", "reference/cli.md", "reference/checker.md", "guide/exact.md")
]


class Manual(InFolder):
    def test_quoted_output(self):
        """In a console block, ... stands for any text."""
        for name in ("examples", "tests/data/certificates", "tests/data/traps"):
            shutil.copytree(ROOT / name, self.folder / name)
        environment = {**os.environ, "PATH": f"{PROGRAMS.resolve()}:{os.environ['PATH']}"}
        for page in PAGES:
            blocks = re.findall(r"^```console\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
            self.assertTrue(blocks)
            for quoted in re.split(r"^\$ ", "".join(blocks), flags=re.M)[1:]:
                command, expected = quoted.split("\n", 1)
                with self.subTest(command):
                    done = subprocess.run(
                        command,
                        shell=True,
                        cwd=self.folder,
                        env=environment,
                        capture_output=True,
                        text=True,
                        check=False,
                    )
                    pattern = ".*".join(map(re.escape, expected.split("...")))
                    self.assertRegex(done.stdout + done.stderr, rf"(?s)\A{pattern}\Z")

    def test_the_reference_lists_each_flag_and_key(self):
        rows = re.findall(r"^\| (`.*?) \| ", PAGES[1].read_text("utf-8"), re.M)
        listed = set(re.findall(r"`([\w-]+)", " ".join(rows)))
        helps = "".join(
            run(command, "--help").stdout for command in ("solve", "certify", "classify")
        )
        flags = set(re.findall(r"^  (--[a-z-]+)", helps, re.M))
        self.assertEqual(flags, {name for name in listed if name.startswith("--")})
        self.assertLessEqual(set(answer("solve", THETA)), listed)
