"""Runs the built programs, which the environment's VERICONE_PROGRAMS locates."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ.get("VERICONE_PROGRAMS", ROOT / "build"))
DATA = ROOT / "tests" / "data"
THETA = ROOT / "examples" / "problems" / "theta-c5.dat-s"


def run(*words, program="vericone", **options):
    command = [PROGRAMS / program, *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def answer(*words, **options):
    return json.loads(run(*words, "--json", **options).stdout)


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
