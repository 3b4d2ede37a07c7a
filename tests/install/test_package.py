"""The contents of the .deb, unpacked somewhere else than where they were meant to go."""

import os
import random
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

import support
from consumer import SOURCES, ConsumerCase
from serving import PARTS, Server


class Package(ConsumerCase):
    @classmethod
    def setUpClass(cls):
        root = Path(tempfile.mkdtemp(prefix="norsim-"))
        cls.addClassCleanup(shutil.rmtree, root)
        subprocess.run(["cpack", "--config", support.BUILD / "CPackConfig.cmake"], cwd=root, check=True)
        cls.deb, = root.glob("norsim_*.deb")
        subprocess.run(["dpkg-deb", "-x", cls.deb, root / "unpacked"], check=True)
        cls.prefix = root / "unpacked/usr"
        cls.norsim = cls.prefix / "bin/norsim"
        os.environ["PKG_CONFIG_PATH"] = str(next(cls.prefix.rglob("pkgconfig")))

    def variable(self, name, package="norsim"):
        return Path(self.do("pkg-config", f"--variable={name}", package).stdout.strip())

    def test_nothing_refers_to_the_checkout_or_the_build_tree(self):
        for path in self.prefix.rglob("*"):
            for tree in support.SOURCE, support.BUILD:
                self.assertFalse(path.is_file() and os.fsencode(tree) + b"/" in path.read_bytes(), path)

    def test_each_library_that_the_tool_needs_is_a_dependency(self):
        depends = self.do("dpkg-deb", "-f", self.deb, "Depends").stdout
        needed = re.findall(r"NEEDED\s+(\S+)", self.do("objdump", "-p", self.norsim).stdout)
        self.assertIn("libjansson.so.4", needed)
        for library in needed:
            owners = re.findall(r"^[^:]+", self.do("dpkg-query", "-S", f"*/{library}").stdout, re.M)
            self.assertTrue(set(owners) & set(re.split(r"[ ,]+", depends)), (library, depends))

    def test_flashrom_through_serve_and_exec(self):
        size, name = PARTS["S25FL004D"]
        image, new = self.dir / "flash.bin", self.dir / "new.bin"
        new.write_bytes(random.Random(1).randbytes(size))
        with Server("--part", "S25FL004D", "--image", image, norsim=self.norsim, cwd=self.dir) as server:
            self.assertStatus(server.flashrom("-c", name, "-w", new))
            self.assertStatus(server.stop())
        self.assertTrue(image.read_bytes() == new.read_bytes())
        new.write_bytes(random.Random(2).randbytes(size))
        self.do(self.norsim, "exec", "--image", image, "--",
                "flashrom", "-p", "linux_spi:dev=/dev/spidev0.0", "-c", name, "-w", new)
        self.assertTrue(image.read_bytes() == new.read_bytes())

    def test_c_and_cpp_through_pkg_config(self):
        self.write_sources()
        flags = shlex.split(self.do("pkg-config", "--cflags", "--libs", "norsim", "nordrv").stdout)
        for compiler, language, *linking in ("cc", "C"), ("c++", "CXX"), ("cc", "C", "-static"):
            self.do(compiler, SOURCES[language], *linking, *flags, "-o", "program")
            self.assertWorks(self.dir / "program")

    def test_c_and_cpp_through_find_package(self):
        self.build_and_run("""find_package(norsim 1.0 REQUIRED)
            foreach(path ${norsim_HDL_DIR}/norsim_flash.v ${norsim_VPI_DIR}/norsim.vpi ${norsim_DPI_LIBRARY}
                    ${norsim_DRIVER_DIR}/nordrv.h)
                file(SIZE ${path} size)
            endforeach()""", ["C", "CXX"], f"-DCMAKE_PREFIX_PATH={self.prefix}", libraries=("norsim", "shared"))

    def test_each_header_stands_alone_in_c_and_cpp(self):
        for header in (self.prefix / "include").rglob("*.h"):
            for compiler, language, standard in ("cc", "c", "c99"), ("c++", "c++", "c++11"):
                self.do(compiler, "-x", language, f"-std={standard}", "-Wall", "-Wextra", "-Werror", "-fsyntax-only",
                        "-I", self.prefix / "include", "-", input=f'#include "{header}"\n')

    def exported(self, library, *options):
        listing = self.do("nm", "--extern-only", "--defined-only", *options, self.variable("libdir") / library)
        return set(re.findall(r"^\S+ \S (\S+)$", listing.stdout, re.M))

    def test_the_libraries_export_what_the_headers_declare_and_nothing_else(self):
        headers = "".join(path.read_text() for path in (self.prefix / "include/norsim").iterdir())
        declared = set(re.findall(r"^NORSIM_API [^(;]*?(\w+)\(", headers, re.M))
        self.assertIn("norsim_open_image", declared)
        self.assertEqual(self.exported("libnorsim.so", "--dynamic"), declared)
        self.assertEqual(self.exported("libnorsim.a"), declared)
        header = (self.prefix / "include/nordrv.h").read_text()
        self.assertEqual(self.exported("libnordrv.a"),
                         set(re.findall(r"^(?!static|typedef)\w[\w *]*?(nordrv_\w+)\(", header, re.M)))

    def test_the_driver_s_sources_build_by_themselves(self):
        self.write_sources()
        flags = shlex.split(self.do("pkg-config", "--cflags", "--libs", "norsim").stdout)
        self.do("cc", "main.c", *self.variable("sourcedir", "nordrv").glob("*.c"), *flags, "-o", "program")
        self.assertWorks(self.dir / "program")

    def test_icarus_runs_the_verilog_module(self):
        (self.dir / "top.v").write_text("""`timescale 1ns / 1ps
            module top;
                reg cs_n = 1, sck = 0;
                reg [15:0] bits = 16'h9F00;
                wire [3:0] io = {3'b11z, bits[15]};
                norsim_flash #(.PART("S25FL116K")) flash (.cs_n(cs_n), .sck(sck), .io(io), .reset_n(1'b1));
                reg [7:0] id;
                initial begin
                    #100 cs_n = 0;
                    repeat (16) begin
                        #50 sck = 1; id = {id[6:0], io[1]};
                        #50 sck = 0; bits = bits << 1;
                    end
                    #50 cs_n = 1;
                    $display("maker %h", id);
                end
            endmodule
            """)
        self.do("iverilog", "-g2012", "-o", "top", "top.v", self.variable("hdldir") / "norsim_flash.v")
        self.assertIn("maker 01", self.do("vvp", "-M", self.variable("vpidir"), "-m", "norsim", "top").stdout)
        self.assertTrue(self.variable("dpi").is_file())

    def test_the_readings_and_the_manual_are_there(self):
        self.assertTrue(list(self.variable("readingsdir").rglob("*.nor")))
        for name in "README.md", "copyright", "docs/install.md":
            self.assertTrue((self.prefix / "share/doc/norsim" / name).is_file(), name)

    def test_the_man_page_says_all_that_the_help_does(self):
        result = self.do("man", "--warnings", "-M", self.prefix / "share/man", "norsim",
                         env={**os.environ, "MANWIDTH": "200", "LC_ALL": "C.UTF-8"})
        self.assertEqual(result.stderr, "")
        self.assertTrue((self.prefix / "share/man/man1/norsim.1.gz").is_file())
        page = " ".join(result.stdout.split())
        commands = re.findall(r"^  ([a-z]+)  ", self.do(self.norsim, "--help").stdout, re.M)
        self.assertIn("serve", commands)
        for command in [], ["image", "load"], *([name] for name in commands):
            for line in self.do(self.norsim, *command, "--help").stdout.splitlines():
                if not re.fullmatch(r"\w+:", line):
                    self.assertIn(" ".join(line.removeprefix("Usage:").split()), page)


if __name__ == "__main__":
    support.main()
