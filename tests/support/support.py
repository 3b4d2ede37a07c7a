"""What the Python tests share: where things are, and running the tool."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(os.environ.get("NORSIM_SOURCE", Path(__file__).resolve().parents[2]))
BUILD = Path(os.environ.get("NORSIM_BUILD", SOURCE / "build"))
SHARED = Path(os.environ.get("NORSIM_SHARED", SOURCE.parent / "shared"))
SANITIZED = os.environ.get("NORSIM_SANITIZE") == "1"
NORSIM = BUILD / "norsim"

# Debian keeps flashrom in /usr/sbin.
os.environ["PATH"] += ":/usr/sbin"


def run(*command, **options):
    options.setdefault("timeout", 600)
    return subprocess.run([str(word) for word in command], capture_output=True,
                          encoding="utf-8", errors="replace", check=False, **options)


def norsim(*arguments, **options):
    return run(NORSIM, *arguments, **options)


class Case(unittest.TestCase):
    """A test with a scratch folder, self.dir."""

    def setUp(self):
        self.dir = Path(tempfile.mkdtemp(prefix="norsim-"))
        self.addCleanup(shutil.rmtree, self.dir, ignore_errors=True)

    def shared(self, name):
        if not (SHARED / name).exists():
            self.skipTest("../shared is missing")
        return SHARED / name

    def assertStatus(self, result, status=0):
        self.assertEqual(result.returncode, status,
                         f"{result.args}\n{result.stdout[-4000:]}\n{result.stderr[-4000:]}")
        return result


def main():
    """Runs the file's tests. Any skipped case makes ctest report the file as skipped."""
    result = unittest.main(exit=False, verbosity=2).result
    if not result.wasSuccessful() or not (result.testsRun or result.skipped):
        sys.exit(1)
    sys.exit(77 if result.skipped else 0)
