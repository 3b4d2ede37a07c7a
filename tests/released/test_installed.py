"""The headers, examples, Verilog modules and installed paths of release 1.0.0 still work."""

import os
import re
import shlex
import shutil
import tempfile
from pathlib import Path

import support
from release import RELEASE, lines_of

EXAMPLES = RELEASE / "examples"
# The library allocates these, so they may grow at the end.
GROWING = {"norsim_finding", "norsim_cut"}
MACRO = r"^#define (NOR(?:SIM|DRV)_\w+) +(\d\w*)$"
FUNCTION = r"^(?:NORSIM_API )?((?!typedef|static)\w[\w *]*?\b(nor\w+)\([^{;]*;)"


def without_comments(*headers):
    text = "".join(header.read_text(encoding="utf-8") for header in headers)
    return re.sub(r"/\*.*?\*/", "", text, flags=re.S)


def holds(condition):
    return f'_Static_assert({condition}, "{condition}");'


def struct_checks(name, body, binary):
    yield f"struct old_{name} {{{body}}};"
    for field in re.findall(r"(\w+)(?:\[\d+\]|\)\([^)]*\))?;", body):
        if field == "reserved":
            continue
        old, new = (f"__typeof__(((struct {each} *)0)->{field})" for each in (f"old_{name}", name))
        yield holds(f"__builtin_types_compatible_p({old}, {new})")
        if binary:
            yield holds(f"offsetof(struct old_{name}, {field}) == offsetof(struct {name}, {field})")
    if binary and name not in GROWING:
        yield holds(f"sizeof(struct old_{name}) == sizeof(struct {name})")


def header_checks(text, binary):
    """C that compiles after today's headers if they declare all that `text` did: with the same
    values and layout if `binary`, or else with the same names and types."""
    for body in re.findall(r"^enum \w+ \{(.*?)\}", text, re.M | re.S):
        yield "enum {" + re.sub(r"\bNOR", "OLD_NOR", body) + "};"
        for name in re.findall(r"\bNOR\w+", body):
            yield holds(f"(int){name} == (int)OLD_{name}" if binary else f"sizeof({name})")
    for name, value in re.findall(MACRO, text, re.M):
        yield holds(f"{name} == {value}")
    for name, body in re.findall(r"^(?:typedef )?struct (\w+) \{(.*?)^\}", text, re.M | re.S):
        yield from struct_checks(name, body, binary)
    yield from re.findall(r"^typedef [^{;]*;", text, re.M)
    for declaration, name in re.findall(FUNCTION, text, re.M):
        yield f"__typeof__({name}) *linked_{name} = {name};"
        yield declaration


class Installed(support.Case):
    @classmethod
    def setUpClass(cls):
        cls.prefix = Path(tempfile.mkdtemp(prefix="norsim-"))
        cls.addClassCleanup(shutil.rmtree, cls.prefix)
        support.run("cmake", "--install", support.BUILD, "--prefix", cls.prefix).check_returncode()
        cls.lib = next(cls.prefix.rglob("pkgconfig")).parent
        os.environ["PKG_CONFIG_PATH"] = str(cls.lib / "pkgconfig")

    def output(self, *command, status=0):
        return self.assertStatus(support.run(*command, cwd=self.dir), status).stdout

    def build(self, *arguments):
        flags = shlex.split(self.output("pkg-config", "--cflags", "--libs", "norsim", "nordrv"))
        self.output("cc", "-std=c11", "-Wall", "-Werror", *arguments, *flags, "-o", "program")
        return self.dir / "program"

    def assertDeclared(self, text, binary, *samples):
        includes = [f"#include <{name.removeprefix('include/')}>"
                    for name in lines_of("installed.txt") if name.startswith("include/")]
        source = "\n".join([*includes, *header_checks(text, binary), "int main(void) {}\n"])
        for sample in samples:
            self.assertIn(sample, source)
        (self.dir / "checks.c").write_text(source)
        self.build("checks.c")

    def test_the_library_keeps_its_values_layouts_and_functions(self):
        text = without_comments(*sorted((RELEASE / "include/norsim").iterdir()))
        self.assertDeclared(text, True, "OLD_NORSIM_E_IO", "NORSIM_CUTS_FAILED == 1",
                            "offsetof(struct norsim_op, length)", "linked_norsim_sweep")

    def test_the_driver_keeps_its_names_and_types(self):
        # Its state is the caller's to allocate and may grow, so its users compile again.
        text = re.sub(r"^struct nordrv_(private|erase_type) \{.*?^\};|struct nordrv_private own;",
                      "", without_comments(RELEASE / "nordrv.h"), flags=re.M | re.S)
        self.assertDeclared(text, False, "NORDRV_E_CLOCK", "->erase_sizes", "->now_us",
                            "linked_nordrv_spi_port")

    def run_c_examples(self, *flags):
        for name in "host_test.c", "plain_spi.c":
            self.output(self.build(*flags, EXAMPLES / "driver" / name))
        store = [EXAMPLES / "settings" / name for name in ("main.c", "scenario.c", "store.c")]
        program = self.build(*flags, *store, EXAMPLES / "settings/plausible.c")
        self.output(program, "between")
        self.output(program, "anywhere", status=1)
        program = self.build(*flags, *store, EXAMPLES / "settings/mended.c")
        self.output(program, "anywhere")
        self.output(self.prefix / "bin/norsim", "exec", "--part", "S25FL116K", "--",
                    program, "workload")

    def test_the_c_examples_run_with_their_own_headers(self):
        self.run_c_examples("-I", RELEASE / "include")

    def test_the_c_examples_run_with_todays_headers(self):
        self.run_c_examples()

    def test_the_verilog_example_passes(self):
        self.assertIn("PASS", self.output("make", "-f", EXAMPLES / "qspi/Makefile", "icarus",
                                          "NORSIM_BUILD=none"))

    def test_the_verilog_modules_keep_their_parameters_and_ports(self):
        (self.dir / "bytes.hex").write_text("A5\n")
        module = self.prefix / "share/norsim/hdl/norsim_flash.v"
        result = support.run("iverilog", "-o", "sim", RELEASE / "ports.v", module, cwd=self.dir)
        # A parameter that is gone, or a port of another width, is only a warning.
        self.assertEqual(self.assertStatus(result).stderr, "")
        lines = self.output("vvp", "-M", self.lib / "norsim", "-m", "norsim", "sim").splitlines()
        self.assertEqual([line for line in lines if not line.startswith("ports.")],
                         ["read a5 a5 a5 a5", "errors 1 1 1 1", "warnings 0 0 0 0",
                          "unpowered 2 1"])

    def test_each_path_is_installed(self):
        for name in lines_of("installed.txt"):
            path = self.lib / name[4:] if name.startswith("lib/") else self.prefix / name
            self.assertTrue(path.exists(), name)

    def test_pkg_config_keeps_its_variables(self):
        for package, variable, file in (("norsim", "hdldir", "norsim_flash.v"),
                                        ("norsim", "vpidir", "norsim.vpi"),
                                        ("norsim", "dpi", ""),
                                        ("norsim", "readingsdir", "all-parts.nor"),
                                        ("nordrv", "sourcedir", "nordrv.h")):
            value = self.output("pkg-config", f"--variable={variable}", package).strip()
            self.assertTrue(Path(value, file).is_file(), variable)


if __name__ == "__main__":
    support.main()
