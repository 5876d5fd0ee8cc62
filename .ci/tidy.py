"""usage: tidy.py BUILD_FOLDER

Runs clang-tidy once on every C file. One that is compiled per precision is checked in doubles.
"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def main() -> int:
    commands = json.loads(Path(sys.argv[1], "compile_commands.json").read_text())
    commands.sort(key=lambda entry: "VC_REAL_BITS=53" in entry["command"])
    chosen = {os.path.normpath(entry["file"]): entry for entry in commands}
    listed = subprocess.check_output(["git", "ls-files", "*.c"], text=True).splitlines()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "compile_commands.json").write_text(json.dumps(list(chosen.values())))

        def passes(file: str) -> bool:
            command = ["clang-tidy", "--quiet", "-p", folder, file]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            print(done.stdout + done.stderr if done.returncode else "", end="", flush=True)
            return done.returncode == 0

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return int(not all(list(pool.map(passes, sys.argv[2:] or listed))))


if __name__ == "__main__":
    sys.exit(main())
