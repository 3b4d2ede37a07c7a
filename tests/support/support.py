"""What the Python tests share: where things are, and running the tool."""

import functools
import json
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
# ctest runs a file that has heavy cases as two tests, one for each weight. By hand it runs both.
WEIGHTS = set(os.environ.get("NORSIM_CASES", "light heavy").split())

# Debian keeps flashrom in /usr/sbin.
os.environ["PATH"] += ":/usr/sbin"


def run(*command, **options):
    options.setdefault("timeout", 600)
    return subprocess.run([str(word) for word in command], capture_output=True,
                          encoding="utf-8", errors="replace", check=False, **options)


def norsim(*arguments, **options):
    return run(NORSIM, *arguments, **options)


@functools.cache
def parts():
    """The library's list of parts, as `norsim parts --json` gives it."""
    return json.loads(norsim("parts", "--json").stdout)


def heavy(test):
    """Leaves a case to `make test-all`."""
    test.weights = {"heavy"}
    return test


def each_part(test):
    """Gives a case a list of part names: the smallest of each family is light, the others heavy."""
    @functools.wraps(test)
    def with_parts(self):
        smallest = {}
        for part in sorted(parts(), key=lambda part: part["size"]):
            smallest.setdefault(part["family"], part)
        names = [part["name"] for part in parts()
                 if ("light" if part in smallest.values() else "heavy") in WEIGHTS]
        self.assertTrue(names)
        test(self, names)
    with_parts.weights = {"light", "heavy"}
    return with_parts


class Loader(unittest.TestLoader):
    def getTestCaseNames(self, testCaseClass):
        return [name for name in super().getTestCaseNames(testCaseClass)
                if getattr(getattr(testCaseClass, name), "weights", {"light"}) & WEIGHTS]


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
    result = unittest.main(exit=False, verbosity=2, testLoader=Loader()).result
    if not result.wasSuccessful() or not (result.testsRun or result.skipped):
        sys.exit(1)
    sys.exit(77 if result.skipped else 0)
