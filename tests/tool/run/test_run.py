"""`norsim run`: what scripts mean, and what the shared options do."""

import json
import os
import re

import support
from support import norsim

PROGRAMMED = "06; 02 000000 12 34 56 78; wait ready; "
WRAP = "06; 02 0000FF 11 22"


class Run(support.Case):
    def script(self, text, *options, status=0, part="S25FL116K"):
        """Runs `text`, in which "; " ends a line."""
        chosen = ["--part", part] if part else []
        return self.assertStatus(norsim("run", *chosen, *options, "-", cwd=self.dir,
                                        input=text.replace("; ", "\n")), status)

    def result(self, text, *options, **settings):
        return json.loads(self.script(text, "--json", *options, **settings).stdout)


class Frames(Run):
    def test_each_frame_that_reads_prints_one_line(self):
        result = self.script("9f read 1 read 2; 06; 05 read 1; 03 000000 read 5000")
        self.assertEqual(result.stdout, "01 40 15\n02\n" + " ".join(["FF"] * 5000) + "\n")
        self.assertEqual(result.stderr, "")

    def test_bytes_are_written_in_many_ways(self):
        for data in ("0A 0A 0A BC DE BC DE", "0a0a0abcdebcde", "0xA, 0Ah, 0x0a, 0xBCDE, BCDEh,",
                     "0A*3 BCDE*2", "0A * 3 BCDE*0x2", "bits 0000 bits 1010 0A*2 BCDE*2"):
            with self.subTest(data):
                self.script(f"06; 02 000000 {data}; wait ready; 03 000000 read 8 = 0A0A0ABCDEBCDEFF")

    def test_expectations_take_wildcards_masks_and_repeats(self):
        for values in ("12 34 56 78", "1x x4 xx 78", "12/FF 30/F0 00/00 F8/7F", "1234 xx*2",
                       "0x12,0x34,56h,78h", "1x3x 5070/F0F0"):
            with self.subTest(values):
                self.script(f"{PROGRAMMED}03 000000 read 4={values}")
        self.script(PROGRAMMED + "03 000000 read 1 = x2 read 2 = 34 56 read 1")

    def test_a_wrong_answer_fails_the_run_which_goes_on(self):
        result = self.script(PROGRAMMED + "03 000000 read 4 = 12 4x x6 00/08; 9F read 1", status=1)
        self.assertEqual(result.stderr,
                         "<stdin>:4: failed: read 12 34 56 78, expected 12 4x x6 00/08\n")
        self.assertEqual(result.stdout, "12 34 56 78\n01\n")

    def test_a_long_read_is_shown_from_its_first_difference(self):
        result = self.script("06; 02 000080 00 00; wait ready; 03 000000 read 256 = FF*256", status=1)
        self.assertIn("2 of 256 bytes differ; from offset 128: read 00 00 FF", result.stderr)

    def test_a_frame_takes_its_clocks_and_a_microsecond(self):
        for text, time_ns in [("05 read 1", 16 * 40 + 1000),
                              ("clock 1 MHz; 05 read 1; wait 1.5ms", 16_000 + 1000 + 1_500_000),
                              ("3B 000000 dummy 8 x2 read 2", (32 + 8 + 8) * 40 + 1000),
                              ("clock 1kHz; part S25FL116K; 04", 8 * 40 + 1000),
                              ("dummy 0", 1000)]:
            with self.subTest(text):
                self.assertEqual(self.result(text)["time_ns"], time_ns)

    def test_ddr_and_the_lanes_come_in_either_order(self):
        for lanes in ("x4 ddr", "DDR X4"):
            self.script(f"{PROGRAMMED}50; 01 00 02; wait 2us; "
                        f"ED {lanes} 000000 00 dummy 8 read 2 = 12 34", part="S25FL128L")


class Marks(Run):
    def test_a_finding_has_its_place_severity_rule_and_section(self):
        self.assertRegex(self.script("# no 06h; 02 001000 00", status=1).stderr,
                         r"^<stdin>:2: error: page program at 0x001000 ignored: .* "
                         r"\[no-write-enable\] \(002-00497 [\d.]+\)\n$")

    def test_marks_decide_what_fails(self):
        error, clean, note = "02 000000 00", "04", "7A"
        for line, status in [
            (error, 1), (error + " !", 0), (error + "?", 0), (error + " !No-Write-Enable", 0),
            (error + " !busy", 1), (error + " ?busy", 1), (error + " ?no-write-enable", 0),
            (error + " !no-write-enable !busy", 1),
            (clean + " !", 1), (clean + " ?", 0), (clean + " !busy", 1), (clean + " ?busy", 0),
            (note, 0), (note + " !", 1), (note + " !nothing-to-do", 0),
            (WRAP, 0), (WRAP + " !", 0),
        ]:
            with self.subTest(line):
                self.script(line, status=status)

    def test_strict_fails_on_each_warning_that_is_not_named(self):
        both = PROGRAMMED + "06; 02 0000FF 00 0F"
        self.script(both + " !page-wrap", "--strict", status=1)
        self.script(both + " !page-wrap !not-erased", "--strict")
        self.script(both + " !page-wrap ?", "--strict")

    def test_a_statement_can_be_marked(self):
        self.script("06; 20 000000; power off !power-cut")

    def test_every_line_gets_its_own_finding(self):
        result = self.script("02 000000 00; " * 30, status=1)
        self.assertEqual(re.findall(r"^<stdin>:(\d+): error", result.stderr, re.M),
                         [str(line) for line in range(1, 31)])

    def test_notes_are_printed_on_request(self):
        self.assertEqual(self.script("7A").stderr, "")
        self.assertIn("<stdin>:1: note: ", self.script("7A", "--notes").stderr)

    def test_a_silenced_rule_is_neither_printed_nor_required(self):
        result = self.script("02 000000 00; 02 000000 00 !no-write-enable",
                             "--silence", "busy,no-write-enable")
        self.assertEqual(result.stderr, "")

    def test_a_fatal_rule_stops_the_run_unless_it_is_marked(self):
        self.assertEqual(self.script(WRAP + "; 05 read 1", "--fatal", "page-wrap", status=1).stdout, "")
        self.assertEqual(self.script(WRAP + " !; 05 read 1", "--fatal", "page-wrap").stdout, "03\n")


class Statements(Run):
    def test_part_gives_a_fresh_chip_with_its_options(self):
        self.script(PROGRAMMED + "part s25fl116k; 03 000000 read 1 = FF; 35 read 1 = 04; "
                    "part S25FL164K QUAD-FIXED; 35 read 1 = 06; "
                    "part S25FL256LAGMFI001; 9F read 3 = 01 60 19")

    def test_only_power_cycle_waits_out_the_delays(self):
        self.script("power off; 9F read 1 !no-power; power on; 9F read 1 !power-up; "
                    "power cycle; 06; 05 read 1 = 02")

    def test_wait_ready_fails_if_the_chip_never_will_be(self):
        for text, cause in [("power off", "supply is off"),
                            ("pin reset 0; wait 1us", "reset input is low"),
                            ("fault hang; 06; 20 000000", "hangs"),
                            ("fault fail-erase; 06; 20 000000", "P_ERR or E_ERR")]:
            with self.subTest(text):
                result = self.script(text + "; wait ready", part="S25FL128L", status=1)
                self.assertRegex(result.stderr, f"failed: the chip will never be ready: .*{cause}")

    def test_wp_low_locks_the_registers_under_srp0(self):
        self.script("06; 01 80 00; wait ready; pin wp 0; 06; 01 00 00 !registers-locked; "
                    "pin WP 1; 06; 01 00 00; wait ready; 05 read 1 = 00")

    def test_io3_resets_only_when_io3r_is_set(self):
        pulse = "06; pin io3 0; wait 1us; pin io3 1; wait 100us; 05 read 1 = "
        self.script(f"{pulse}02; 71 800003 E0; {pulse}00", part="S25FL128L")

    def test_a_low_supply_inhibits_writes(self):
        self.script("supply 1.5V; 06 !no-power; supply 0 mV; wait 1ms; supply 3.3V; wait ready; "
                    "06; 05 read 1 = 02")

    def test_wear_is_set_for_a_sector_or_for_all(self):
        erase = "06; 20 {} {}; wait ready ?; "
        warnings = lambda *a: self.result(*a)["rules"].get("worn-out", 0)
        both = erase.format("001000", "?") + erase.format("002000", "?")
        self.assertEqual(warnings(both), 0)
        self.assertEqual(warnings("wear 100000 at 001FFF; " + both), 1)
        self.assertEqual(warnings("wear 100000; " + both), 2)
        self.assertEqual(warnings(both, "--wear", "100000"), 2)

    def test_faults_strike_until_they_are_cleared(self):
        self.script("fault stuck-0 000001 0F; fault stuck-1 0x000002 80; fault flip 000003 01; "
                    "06; 02 000002 00; wait ready; 03 000000 read 4 = FF F0 80 FE; "
                    "fault missing; 9F read 1 = FF ?; fault clear; 9F read 1 = 01")
        for fault, write, sr2 in [("fail-program", "02 000000 00", 20), ("fail-erase", "20 000000", 40),
                                  ("fail-register", "01 04", 20)]:
            self.script(f"fault {fault}; 06; {write}; wait 1s; 07 read 1 = {sr2}", part="S25FL128L")


class Options(Run):
    def test_timing_sets_how_long_an_erase_takes(self):
        erase = "06; 20 000000; 05 read 1; wait 100ms; 05 read 1"
        for timing, statuses in [("typical", "03\n00\n"), ("MAX", "03\n03\n"), ("instant", "00\n00\n")]:
            self.assertEqual(self.script(erase, f"--timing={timing}").stdout, statuses)

    def test_the_seed_decides_the_unique_id(self):
        ids = [self.script("5A 0000F8 dummy 8 read 8", "--seed", seed).stdout for seed in (1, 1, 2)]
        self.assertEqual(ids[0], ids[1])
        self.assertNotEqual(ids[0], ids[2])

    def test_pull_down_makes_silence_read_0(self):
        self.script("9F read 3 = 00 00 00", "--pull-down", part="S25FL004D")

    def test_option_applies_to_part_lines_too(self):
        self.script("35 read 1 = 06; part S25FL132K; 35 read 1 = 06", "--option", "quad-fixed")

    def test_a_part_that_the_script_overrides_is_mentioned(self):
        self.assertIn("S25FL116K of the command line is not used", self.script("part S25FL164K").stderr)

    def test_a_generic_part_is_marked_as_approximate(self):
        result = self.script("9F read 3 = EF 40 18; 06; 02 FFFFFF 5A; wait ready; 03 FFFFFF read 1 = 5A",
                             "--jedec-id", "ef4018", "--size", "16M", "--json", part=None)
        self.assertIn("approximate", result.stderr)
        self.assertTrue(json.loads(result.stdout)["approximate"])

    def test_a_generic_part_takes_its_size_from_a_dump(self):
        dump = self.script("5A 000000 dummy 8 read 248", part="S25FL132K").stdout
        (self.dir / "dump.txt").write_text(dump)
        self.script(f"5A 000000 dummy 8 read 248 = {dump}06; 02 3FFFFF 00; wait ready; "
                    "03 1FFFFF read 1 = FF; 03 400000 read 1 !address-range",
                    "--jedec-id", "C22016", "--sfdp", "dump.txt", part=None)

    def test_an_image_keeps_the_chip_and_names_its_part(self):
        self.script("06; 02 000001 5A", "--image", "flash.bin")
        self.assertEqual((self.dir / "flash.bin").read_bytes(), b"\xFF\x5A" + b"\xFF" * ((2 << 20) - 2))
        self.script("06; 9F read 3 = 01 40 15; part S25FL116K; 05 read 1 = 00; 03 000001 read 1 = 5A",
                    "--image", "flash.bin", part=None)

    def test_an_image_cannot_be_two_parts(self):
        result = self.script("05 read 1; part S25FL164K", "--image", "flash.bin", status=2)
        self.assertIn("<stdin>:2: flash.bin is one chip", result.stderr)
        self.assertEqual(list(self.dir.iterdir()), [])

    def test_a_waveform_and_a_page_cover_every_block_of_a_failed_run(self):
        self.script("9F read 3; part S25FL256L; 02 000000 00; 05 read 1",
                    "--vcd", "out.vcd", "--report", "out.html", status=1)
        waves = (self.dir / "out.vcd").read_text()
        cs = re.search(r"\$var wire 1 (\S+) cs_n", waves)[1]
        self.assertEqual(waves.split().count("0" + cs), 3)
        page = (self.dir / "out.html").read_text()
        for text in ("S25FL116K", "S25FL256L", "no-write-enable"):
            self.assertTrue(text in page, text)

    def test_the_page_shows_a_finding_that_the_marks_do_not_excuse(self):
        self.script("02 000000 00 ?busy", "--report", "out.html", status=1)
        self.assertTrue("which its marks do not name" in (self.dir / "out.html").read_text())

    def test_an_output_that_cannot_be_made_stops_the_run_before_it_starts(self):
        for option in ("--vcd", "--report"):
            result = self.script("05 read 1", option, "none/out", "--image", "flash.bin", status=2)
            self.assertIn("none/out: cannot create", result.stderr)
            self.assertEqual(list(self.dir.iterdir()), [])

    def test_the_summary_adds_up_all_blocks(self):
        result = self.script(f"{PROGRAMMED}03 000000 read 4; part S25FL164K; {WRAP}", "--summary")
        self.assertIn("traffic: 5 frames, 4 bytes read, 2 programs (6 bytes), 0 erases", result.stderr)
        self.assertRegex(result.stderr, r"findings: 0 errors, 1 warning, 0 notes\n +1 +warning +page-wrap")

    def test_json_holds_reads_findings_and_failures_under_any_file_name(self):
        name = os.fsdecode(b'caf\xE9 "\x1B[2J.nor')
        (self.dir / name).write_text("part S25FL116K\n9F read 2 = 01 41\n20 000000 !\n")
        run = self.assertStatus(norsim("run", "--json", name, cwd=self.dir), 1)
        result = json.loads(run.stdout)
        place = {"file": 'caf\uFFFD "\x1B[2J.nor', "line": 2}
        self.assertIs(result["passed"], False)
        self.assertEqual(result["reads"], [{**place, "data": "0140"}])
        self.assertEqual(result["failures"], [{**place, "message": "read 01 40, expected 01 41"}])
        self.assertEqual([(each["line"], each["rule"], each["expected"]) for each in result["findings"]],
                         [(3, "no-write-enable", True)])
        self.assertIn('caf\\xE9 "\\x1B[2J.nor:2: ', run.stderr)


class Files(Run):
    SCRIPT = ("part S25FL116K  # Größe\nB9\nwait 3us\nAB\nwait 3us\n06\n02 00 00 00 AB CD\n"
              "wait ready\n03 00 00 00 read 2 = AB Cx\n20 00 00 00 !no-write-enable\n")

    def test_a_script_reads_the_same_however_it_was_saved(self):
        text = self.SCRIPT
        forms = {
            "clean": text.encode(),
            "BOM": text.encode("utf-8-sig"),
            "CRLF": text.replace("\n", "\r\n").encode(),
            "CR": text.replace("\n", "\r").encode(),
            "UTF-16": text.replace("\n", "\r\n").encode("utf-16"),
            "UTF-16BE": text.encode("utf-16-be"),
            "tabs": text.replace(" ", "\t").encode(),
            "no-break spaces": text.replace(" ", "\xA0").encode(),
            "indented": text.replace("\n", " \n  ").encode(),
            "lower case": text.lower().encode(),
            "upper case": text.replace("us", "µs").upper().encode(),
            "commas": text.replace("00 ", "00, ").replace("AB C", "AB,C").encode(),
            "micro": text.replace("us", "µs").encode(),
            "Windows-1252": text.replace("us", " µs").encode("cp1252"),
            "no last newline": text.strip().encode(),
        }
        results = {}
        for name, data in forms.items():
            with self.subTest(name):
                (self.dir / "a.nor").write_bytes(data)
                result = self.assertStatus(norsim("run", "--json", "a.nor", cwd=self.dir))
                results[name] = (result.stdout, result.stderr)
                self.assertEqual(results[name], results["clean"])
        self.assertIn('"ABCD"', results["clean"][0])

    def test_each_script_starts_afresh_and_any_failure_counts(self):
        (self.dir / "a.nor").write_text("06\n05 read 1 = 00\n")
        (self.dir / "b.nor").write_text("05 read 1 = 00\n")
        result = norsim("run", "a.nor", "b.nor", "--part", "S25FL116K", cwd=self.dir)
        self.assertEqual(self.assertStatus(result, 1).stdout, "02\n00\n")


if __name__ == "__main__":
    support.main()
