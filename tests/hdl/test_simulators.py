"""norsim_flash.v in real Icarus and Verilator."""

import os
import re
import shutil

import support
from support import BUILD, SOURCE, run

HERE = SOURCE / "tests/hdl"
MODULE = SOURCE / "hdl/norsim_flash.v"
QUICK = ["-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"]
CLEAN = ["id 016019", "other id 014015", "preloaded 41dead44", "single 12345678", "quad 12345678",
         "ddr 12345678", "qpi 12345678", "erased ffffffff", "status 00", "clean 0 0"]

if shutil.which("ccache"):
    os.environ.setdefault("OBJCACHE", "ccache")


class Simulation(support.Case):
    def setUp(self):
        super().setUp()
        (self.dir / "short.bin").write_bytes(b"ABCD")
        (self.dir / "bytes.hex").write_text("// two bytes\nxx DE /* and */ @2 ad\n")

    def lines(self, *command, status=0):
        return self.assertStatus(run(*command, cwd=self.dir), status).stdout.splitlines()

    def check_plants(self, lines):
        self.assertEqual(lines[:len(CLEAN)], CLEAN)
        log = "\n".join(lines)
        self.assertRegex(log, r"bench\.big at \d+(\.\d+)? ns: error: the set-up time of IO0 is 1 ns"
                              r".*\[setup-time\].*\nlate 1\n")
        self.assertRegex(log, r"bench\.big at .*IO1.*\[contention\].*\nclashed 2 0\n")
        self.assertRegex(log, r"06h on one lane .*\[continuous-read\]")
        return log

    def check_release_times(self, log):
        """tDIS with IO3R alone, QUAD alone, both, and IO3R in QPI."""
        self.assertEqual(re.findall(r"released (\d+)", log), ["8", "8", "20", "20"])

    def check_note(self, lines):
        self.assertRegex(lines[0], r"bench\.big at .*: note: .*F9h ignored")
        return [line for line in lines if ": note: " not in line]


class Icarus(Simulation):
    def simulate(self, *arguments, status=0):
        self.lines("iverilog", "-o", "sim", *arguments, MODULE)
        lines = self.lines("vvp", "-M", BUILD, "-m", "norsim", "sim", status=status)
        return [line for line in lines if "$finish called" not in line]

    def alone(self, parameters, status=0):
        (self.dir / "top.v").write_text(
            f"module top; wire [3:0] io; norsim_flash #({parameters})\n"
            "flash (.cs_n(1'b1), .sck(1'b0), .io(io), .reset_n(1'b1)); endmodule\n")
        return "\n".join(self.simulate("top.v", status=status))

    def test_commands_and_planted_faults_in_both_modes_with_and_without_delays(self):
        for option in ("MODE_3=0", "MODE_3=1", "OUTPUT_DELAYS=0"):
            with self.subTest(option):
                log = self.check_plants(self.simulate(f"-Pbench.{option}", HERE / "bench.v"))
                self.assertRegex(log, r"bench\.little at .*IO0, IO1 floated.*\[floating-input\]")
                if option != "OUTPUT_DELAYS=0":
                    self.check_release_times(log)
        self.assertEqual((self.dir / "short.bin").read_bytes(), b"ABCD")

    def test_notes_are_printed_on_request_and_not_counted(self):
        lines = self.simulate("-Pbench.NOTES=1", "-Pbench.PLANT=0", HERE / "bench.v")
        self.assertEqual(self.check_note(lines), CLEAN)

    def test_any_timescale(self):
        for scale, half in (("1ps/1fs", 20000), ("1ns/1ns", 20), ("100ps/10ps", 200)):
            with self.subTest(scale):
                (self.dir / "scale.v").write_text(f"`timescale {scale}\n`define HALF {half}\n")
                self.check_plants(self.simulate("scale.v", HERE / "bench.v"))

    def test_no_timescale(self):
        self.assertEqual(self.simulate("-DHALF=2", "-Pbench.PLANT=0", HERE / "bench.v"), CLEAN)

    def test_bad_parameters_end_the_run_and_create_nothing(self):
        (self.dir / "wide.hex").write_text("00\n12345678\n")
        (self.dir / "far.hex").write_text("@2000000 00\n")
        for parameters, message in (
                ('.PART("S25FL9")', "PART: unknown part 'S25FL9'"),
                ('.OPTION("quad-fixed")', "OPTION: the S25FL256L has no option"),
                ('.TIMING("fast")', 'TIMING is "fast"'),
                (".BUSY_SCALE(0)", "BUSY_SCALE is 0"),
                ('.SILENCE("busy, nope")', "SILENCE: unknown rule 'nope'"),
                (".WRITE_BACK(1)", "WRITE_BACK needs an IMAGE"),
                ('.IMAGE("new.bin")', "new.bin"),
                ('.READMEMH("far.hex")', "far.hex:1: address 0x2000000 is past the end"),
                ('.IMAGE("new.bin"), .WRITE_BACK(1), .READMEMH("wide.hex")', "wide.hex:2: ")):
            with self.subTest(parameters):
                self.assertRegex(self.alone(parameters, status=1), f"top.flash: error: .*{message}")
        self.assertFalse((self.dir / "new.bin").exists())

    def test_readmemh_reads_alike_however_it_was_saved_and_only_write_back_keeps_it(self):
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            (self.dir / "in.hex").write_bytes("@1\r\nA5\t5a\r\n".encode(encoding))
            chip = f'.PART("S25FL004D"), .IMAGE("{encoding}.bin")'
            self.alone(f'{chip}, .WRITE_BACK(1), .READMEMH("in.hex")')
            self.alone(f'{chip}, .READMEMH("bytes.hex")')
            self.assertEqual((self.dir / f"{encoding}.bin").read_bytes()[:4], b"\xff\xa5\x5a\xff")

    def test_example(self):
        self.assertIn("PASS", self.lines("make", "-f", SOURCE / "examples/qspi/Makefile", "icarus",
                                         f"NORSIM_BUILD={BUILD}"))


class Verilator(Simulation):
    def build(self, top, *arguments):
        self.lines("verilator", "--top-module", top, *QUICK, *arguments, MODULE,
                   BUILD / "libnorsim_dpi.a")
        return self.lines(self.dir / f"obj_dir/V{top}")

    def test_commands_and_planted_faults_with_timing(self):
        lines = self.build("bench", "--binary", "-GNOTES=1", HERE / "bench.v")
        self.check_release_times(self.check_plants(self.check_note(lines)))

    @support.heavy
    def test_split_ports_with_no_time_base(self):
        lines = self.build("norsim_flash_split", "--cc", "--exe", "--build", "-Wall",
                           "-GTIMING_CHECKS=0", '-GPART="S25FL132K"', '-GIMAGE="kept.bin"',
                           "-GWRITE_BACK=1", HERE / "harness.cpp")
        self.assertEqual(lines[:3], ["id 014016", "read a55a", "clean 0"])
        self.assertRegex("\n".join(lines), r"EBh on one lane .*\[continuous-read\]")
        self.assertIn("off 2", lines)
        self.assertEqual((self.dir / "kept.bin").read_bytes()[3:7], b"\xff\xa5\x5a\xff")

    @support.heavy
    def test_example(self):
        flags = f'VERILATOR_FLAGS={QUICK[0]} "{QUICK[1]}"'
        self.assertIn("PASS", self.lines("make", "-f", SOURCE / "examples/qspi/Makefile",
                                         "verilator", f"NORSIM_BUILD={BUILD}", flags))


if __name__ == "__main__":
    support.main()
