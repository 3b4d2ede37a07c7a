"""`norsim sweep`, with a small program that sends frames as both of its commands."""

import json
import os
import pty
import re
import shlex
import signal
import subprocess
import time
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import support
from support import BUILD, NORSIM, norsim

FIRMWARE = shlex.quote(str(BUILD / "tests/tool/sweep/sweep_firmware"))
WORKLOAD = f"{FIRMWARE} attach 06 020000000000 mark=1"
# The two bytes are all or nothing, which only a cut inside the program breaks.
ATOMIC = f'v=$({FIRMWARE} attach 03000000:2); echo "read $v"; [ $v = FFFF ] || [ $v = 0000 ]'
FAILS_EARLY = '[ "$NORSIM_MARK" = 1 ] || '


def arguments(workload, check, *options):
    part = [] if "--image" in options else ["--part", "S25FL116K"]
    return ["sweep", *part, "--workload", workload, "--check", check, *options]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class Sweep(support.Case):
    def sweep(self, status, *words, **options):
        return self.assertStatus(norsim(*arguments(*words), cwd=self.dir, **options), status)

    def failed(self, *words):
        return json.loads(self.sweep(1, *words, "--json").stdout)["failed"]

    def test_no_weak_cells(self):
        check = f'[ "$({FIRMWARE} attach {"03000000:2 " * 20} | fold -w4 | sort -u | wc -l)" = 1 ]'
        self.sweep(1, WORKLOAD, check)
        self.sweep(0, WORKLOAD, check, "--no-weak-cells")

    def eventually(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)

    def test_failures_name_the_operation_address_phase_and_id(self):
        result = self.sweep(1, WORKLOAD, ATOMIC)
        self.assertRegex(result.stdout, r"^\d+ failed cuts: the check exited with status 1\n")
        self.assertRegex(result.stdout, r"\n  1\.one-[0-9a-f]{8} +operation 1, page program at "
                                        r"0x000000: one bit done \(mark 0\)\n")
        self.assertRegex(result.stdout, r"\n    \| read [0-9A-F]{4}\n")
        self.assertRegex(result.stdout, r"\n11 cuts in 1 operation: \d+ passed, \d+ failed\n$")
        first = re.search(r"1\.\w+-\w+", result.stdout)[0]
        self.assertEqual(result.stderr, f"norsim: to run the first failure again, add --replay {first}\n")

    def test_cuts_between_operations_pass_the_same_check(self):
        result = self.sweep(0, WORKLOAD, ATOMIC, "--mode", "between")
        self.assertEqual(result.stdout, "2 cuts between 1 operation: 2 passed, 0 failed\n")

    def test_spidev_jobs_timing_and_shards_give_the_same_failures(self):
        def outcomes(*words):
            return [(cut["id"], cut["output"]) for cut in self.failed(*words)]

        check = f"{FAILS_EARLY} {{ {FIRMWARE} attach 03000000:2 03000000:2; false; }}"
        expected = outcomes(WORKLOAD, check, "--jobs", "1")
        self.assertEqual(len(expected), 11)
        by_spidev = f"{FIRMWARE} spidev 06 020000000000 && {shlex.quote(str(NORSIM))} mark 1"
        self.assertEqual(outcomes(by_spidev, check.replace("attach", "spidev"), "--jobs", "3"), expected)
        shards = [cut for shard in ("1/2", "2/2")
                  for cut in outcomes(WORKLOAD, check, "--shard", shard, "--timing", "instant")]
        self.assertEqual(sorted(shards), sorted(expected))

    def test_unmodified_flashrom_is_a_workload_and_a_check(self):
        (self.dir / "layout").write_text("00000000:000000ff boot\n")
        (self.dir / "new.bin").write_bytes(b"\x55" * 16 + b"\xff" * ((2 << 20) - 16))
        flashrom = "flashrom -p linux_spi:dev=/dev/spidev0.0 -c S25FL116K/S25FL216K -l layout -i boot -N"
        failed = self.failed(f"{flashrom} -w new.bin", f"{flashrom} -v new.bin", "--mode", "between",
                             "--timeout", "2min")
        self.assertEqual([cut["phase"] for cut in failed], ["just before"])
        self.assertIn("Expected=0x55, Found=0xff", failed[0]["output"])

    def test_the_check_gets_the_last_mark(self):
        workload = f"{FIRMWARE} attach mark=7 06 0200000000 mark=8 06 0200000100 mark=1"
        failed = self.failed(workload, FAILS_EARLY + "{ echo $NORSIM_MARK; false; }", "--mode", "between")
        self.assertEqual([(cut["mark"], cut["output"]) for cut in failed],
                         [(7, "7\n"), (7, "7\n"), (8, "8\n"), (8, "8\n")])

    def test_an_id_replays_one_cut_under_a_debugger_and_saves_its_image(self):
        cut = next(cut for cut in self.failed(WORKLOAD, ATOMIC) if ".half-" in cut["id"])
        result = self.sweep(1, WORKLOAD, ATOMIC, "--replay", cut["id"], "--save-image", "cut.bin",
                            "--debugger", 'read -r line; echo "debugger got $line";', input="run\n")
        self.assertEqual(result.stdout, "debugger got run\n" + cut["output"])
        self.assertIn("1 cut replayed: 0 passed, 1 failed",
                      self.sweep(1, WORKLOAD, ATOMIC, "--replay", cut["id"]).stdout)
        image = (self.dir / "cut.bin").read_bytes()
        self.assertNotIn(image[:2], (b"\xff\xff", b"\0\0"))
        self.assertEqual(image[2:], b"\xff" * ((2 << 20) - 2))

        changed = self.sweep(2, WORKLOAD.replace("0000 mark", "0001 mark"), ATOMIC, "--replay", cut["id"])
        self.assertIn("the workload has changed", changed.stderr)

    def test_a_second_cut_falls_in_the_recovery(self):
        check = f"v=$({FIRMWARE} attach 03001000:1 06 0200100000); [ $v = FF ] || [ $v = 00 ]"
        self.sweep(0, WORKLOAD, check, "--shard", "1/11")
        cut = self.failed(WORKLOAD, check, "--shard", "1/11", "--cut-recovery")[0]
        self.assertEqual(cut["during"], "page program at 0x000000, then the check's page program at 0x001000")
        self.sweep(1, WORKLOAD, check, "--replay", cut["id"])

    def test_a_host_reset_leaves_the_chip_asleep(self):
        check = f'[ "$({FIRMWARE} attach 9F:1)" = 01 ]'
        failed = self.failed(f"{FIRMWARE} attach 9F:1 B9", check, "--mode", "host-reset")
        self.assertEqual([cut["phase"] for cut in failed], ["chip asleep"] * 2)
        self.assertIn("[asleep]", failed[0]["output"])

    def test_findings_count_only_by_option(self):
        check = FAILS_EARLY + f"{FIRMWARE} attach 20000000"
        self.sweep(0, WORKLOAD, check, "--mode", "between")
        for option in (["--fail-on", "error"], ["--strict"], ["--fatal", "no-write-enable"]):
            result = self.sweep(1, WORKLOAD, check, "--mode", "between", *option)
            self.assertIn("2 failed cuts: the check raised the finding [no-write-enable]", result.stdout)
        self.sweep(0, WORKLOAD, check, "--mode", "between", "--strict", "--silence", "no-write-enable")

    def test_a_crash_behind_the_shell_is_named(self):
        for check, ending in [
            ("{ sh -c 'kill -SEGV $$'; exit; }", "139, which in a shell means Segmentation fault (signal 11)"),
            ("{ sh -c 'kill -ABRT $$'; exit; }", "134, which in a shell means Aborted (signal 6)"),
            ("exit 128", "128"),
            ("exit 255", "255"),
        ]:
            failed = self.failed(WORKLOAD, FAILS_EARLY + check, "--mode", "between")
            self.assertEqual(failed[0]["failure"], "the check exited with status " + ending)

    def test_a_crash_and_a_hang_fail_their_cuts_and_leave_no_process(self):
        crashed = self.failed(WORKLOAD, FAILS_EARLY + "kill -SEGV $$", "--mode", "between")
        self.assertEqual(crashed[0]["failure"], "the check crashed: Segmentation fault (signal 11)")
        hung = self.failed(WORKLOAD, FAILS_EARLY + "{ sleep 300 & echo $!; wait; }",
                           "--mode", "between", "--timeout", "2s", "--jobs", "2")
        self.assertEqual([cut["failure"] for cut in hung], ["the check hung: no result after 2 s"] * 2)
        self.eventually(lambda: not any(is_running(int(cut["output"])) for cut in hung))

    def test_ending_the_sweep_ends_its_checks(self):
        for jobs in ("1", "2"):
            pids = self.dir / f"pids{jobs}"
            check = FAILS_EARLY + f"{{ sleep 300 & echo $! >> {pids.name}; wait; }}"
            words = arguments(WORKLOAD, check, "--jobs", jobs, "--timeout", "5min", "--junit", "j.xml")
            with subprocess.Popen([NORSIM, *words], cwd=self.dir) as sweep:
                self.eventually(lambda: pids.exists() and pids.read_text().count("\n") == int(jobs))
                sweep.send_signal(signal.SIGTERM)
            self.assertEqual(sweep.returncode, -signal.SIGTERM)
            self.eventually(lambda: not any(is_running(pid) for pid in pids.read_text().split()))
            self.assertFalse((self.dir / "j.xml").exists())

    def test_junit_has_each_cut_and_keeps_output_as_text(self):
        check = FAILS_EARLY + r"""{ printf '</failure>&\033[2J\377\0]]>\n'; false; }"""
        result = self.sweep(1, WORKLOAD, check, "--junit", "junit.xml", "--report", "page.html")
        self.assertNotIn("\033", result.stdout)
        suite = ElementTree.parse(self.dir / "junit.xml").getroot().find("testsuite")
        self.assertEqual((suite.get("tests"), suite.get("failures")), ("11", "11"))
        self.assertEqual(len(suite.findall("testcase/failure")), 11)
        self.assertIn("</failure>&", suite.find("testcase/failure").text)
        first = suite.find("testcase").get("name").split()[0]
        self.assertIn(first, (self.dir / "page.html").read_text())

    def test_a_sweep_that_proves_nothing_is_not_green(self):
        for status, workload, check, message in [
            (2, "echo oops; exit 3", "true", "oops\nnorsim: the workload exited with status 3"),
            (2, "true", "true", "the workload changed nothing"),
            (2, f"{FIRMWARE} attach 0200000000", "true", "[no-write-enable]"),
            (1, WORKLOAD, "no-such-program", "the check fails even with no cut"),
        ]:
            result = self.sweep(status, workload, check, "--junit", "junit.xml")
            self.assertIn(message, result.stderr)
            self.assertEqual(result.stdout, "")
            self.assertEqual(ElementTree.parse(self.dir / "junit.xml").getroot().get("errors"), "1")
        self.assertIn("the check never used the chip", self.sweep(0, WORKLOAD, "true").stderr)

    def test_an_image_is_the_start_and_stays_unchanged(self):
        self.assertStatus(norsim("run", "--part", "S25FL132K", "--image", "f.bin", "-",
                                 input="06\n02 001000 5A\n", cwd=self.dir))
        before = {path: path.read_bytes() for path in self.dir.iterdir()}
        check = f'[ "$({FIRMWARE} attach 03001000:1 06 20001000)" = 5A ]'
        self.sweep(0, WORKLOAD, check, "--image", "f.bin")
        self.sweep(2, WORKLOAD, check, "--image", "f.bin", "--save-image", "f.bin")
        self.sweep(2, WORKLOAD, check, "--image", "missing.bin", "--part", "S25FL132K")
        self.assertEqual({path: path.read_bytes() for path in self.dir.iterdir()}, before)

    def test_bad_usage_is_refused_before_anything_runs(self):
        for options in (["--shard", "0/2"], ["--shard", "3/2"], ["--shard", "2"], ["--jobs", "0"],
                        ["--replay", "nonsense"], ["--replay", ""], ["--debugger", "gdb"],
                        ["--timeout", "0s"], ["--mode", "x"], ["--junit", "no/such/folder.xml"],
                        ["--save-image", "no/such/folder.bin"], ["--save-image", "-"]):
            with self.subTest(options):
                self.assertTrue(self.sweep(2, "touch ran", "true", *options).stderr)
        self.assertStatus(norsim("sweep", "--part", "S25FL116K", "--check", "true"), 2)
        self.assertIn("no sweep to mark", self.assertStatus(norsim("mark", "1"), 2).stderr)
        self.assertEqual(list(self.dir.iterdir()), [])

    def test_a_terminal_gets_a_progress_bar(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        subprocess.run([NORSIM, *arguments(WORKLOAD, "true")], stdout=subprocess.DEVNULL,
                       stderr=theirs, env={**os.environ, "TERM": "xterm"}, check=True)
        self.assertRegex(os.read(ours, 4096).decode(), r"\r.*\[[# ]{30}\] \d+/11 cuts, 0 failed")


class SettingsStore(support.Case):
    def store(self, version, *words):
        return support.run(BUILD / f"examples/settings/settings_{version}", *words)

    def test_only_cuts_inside_operations_find_the_plausible_stores_bug(self):
        self.assertStatus(self.store("plausible", "between"))
        found = self.assertStatus(self.store("plausible", "anywhere"), 1).stderr
        self.assertIn("looks untouched but weak", found)
        first = re.search(r"\d+\.\w+-\w+", found)[0]
        self.assertIn("a new save was acknowledged",
                      self.assertStatus(self.store("plausible", "replay", first), 1).stdout)
        program = shlex.quote(str(BUILD / "examples/settings/settings_plausible"))
        self.assertStatus(norsim(*arguments(f"{program} workload", f"{program} check", "--replay", first)), 1)

    def test_the_mended_store_survives(self):
        self.assertIn(" 0 failed", self.assertStatus(self.store("mended", "anywhere")).stderr)


if __name__ == "__main__":
    support.main()
