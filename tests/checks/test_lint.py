"""tools/lint.sh finds new files by itself, in a checkout that has nothing else."""

import json
import shutil

import support
from support import SOURCE

UNTYPED = "def twice(number):\n    return 2 * number\n"
PAGE = "src/tool/report/page"


class Lint(support.Case):
    def setUp(self):
        super().setUp()
        if not (SOURCE / "build/packages/eslint/installed").exists():
            self.skipTest("the linters are missing; tools/packages.sh lint installs them")
        shutil.copytree(SOURCE / "tools/lint", self.dir / "tools/lint")
        for name in ".clang-format", ".clang-tidy":
            shutil.copy(SOURCE / name, self.dir)
        self.write("tools/lint/exempt.txt", f"old.py\n{PAGE}/old.js\n")
        self.write("old.py", "import os\n")
        self.write(f"{PAGE}/old.js", "function shared() { return undeclared; }\n")
        self.write("build/compile_commands.json", json.dumps([{
            "directory": str(self.dir), "file": "src/lib/os/new.c",
            "command": f"cc -c {self.dir}/src/lib/os/new.c"}]))
        (self.dir / "build/packages").symlink_to(SOURCE / "build/packages")

    def write(self, name, text):
        (self.dir / name).parent.mkdir(parents=True, exist_ok=True)
        (self.dir / name).write_text(text)

    def lint(self, status):
        result = support.run(SOURCE / "tools/lint.sh", "build", cwd=self.dir)
        if "SKIPPED" in result.stderr:
            self.skipTest(result.stderr)
        return self.assertStatus(result, status).stdout + result.stderr

    def test_good_new_files_and_bad_exempt_ones_pass(self):
        self.write("tools/new.py", "def twice(number: int) -> int:\n    return 2 * number\n")
        self.write("tests/test_new.py", UNTYPED)
        self.write(f"{PAGE}/new.js", "const title = document.body?.title ?? shared();\n")
        self.lint(0)

    def test_a_bad_new_file_fails(self):
        for name, text, complaint in (("tests/test_new.py", "import os\n", "F401"),
                                      ("tools/new.py", UNTYPED, "no-untyped-def"),
                                      (f"{PAGE}/new.js", "sharde();\n", "no-undef"),
                                      ("tools/new.mjs", "const unused = 1;\n", "no-unused-vars"),
                                      ("integrations/new.h", "int  x;\n", "clang-format")):
            with self.subTest(name):
                self.write(name, text)
                output = self.lint(1)
                (self.dir / name).unlink()
                self.assertIn(name, output)
                self.assertIn(complaint, output)

    def test_clang_tidy_looks_into_headers(self):
        self.write("src/lib/os/new.c", '#include "new.h"\n')
        self.write("src/lib/os/new.h", "#define TWICE(x) x * 2\n")
        self.assertRegex(self.lint(1), r"new\.h:1:.*bugprone-macro-parentheses")

    def test_an_exempt_file_that_is_gone_has_to_leave_the_list(self):
        (self.dir / "old.py").unlink()
        self.assertIn("old.py, which does not exist", self.lint(1))


if __name__ == "__main__":
    support.main()
