"""`norsim exec` as a process: exit status, signals, messages, images and outputs."""

import json
import os
import shutil
import signal
import subprocess
import sys

import support
from executing import DEVICE, PROGRAMS, execute


def send(*frames):
    """Shell commands that write each frame, given in hex, to the device."""
    return "".join("printf '" + "".join(f"\\{byte:03o}" for byte in bytes.fromhex(frame)) +
                   f"' >{DEVICE}\n" for frame in frames)


class Command(support.Case):
    def setUp(self):
        super().setUp()
        self.image = self.dir / "flash.bin"

    def shell(self, script, *options, **more):
        return execute("sh", "-c", script, options=["--image", self.image, *options], **more)

    def start(self, script):
        process = self.enterContext(subprocess.Popen(
            [support.NORSIM, "exec", "--part", "S25FL116K", "--image", self.image, "--", "sh", "-c",
             script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        self.addCleanup(process.kill)
        return process

    def test_it_exits_as_the_command_does_and_says_nothing(self):
        for status in 0, 42:
            result = self.assertStatus(self.shell(f"{send('06')} cat; exit {status}", input="in"), status)
            self.assertEqual((result.stdout, result.stderr), ("in", ""))

    def test_an_error_finding_fails_a_command_that_succeeded(self):
        result = self.assertStatus(self.shell(send("02 001000 00")), 1)
        self.assertRegex(result.stderr, r"error: page program at 0x001000 ignored.*\[no-write-enable\] \(002-")
        self.assertStatus(self.shell(send("02 001000 00") + "exit 7"), 7)
        self.assertStatus(self.shell(send("02 001000 00"), "--silence", "no-write-enable"))

    def test_a_flood_from_many_processes_is_counted_once(self):
        result = self.shell("for i in $(seq 30); do (" + send("20 000000") + ") done", "--json")
        self.assertEqual(json.loads(result.stdout)["rules"], {"no-write-enable": 30})
        self.assertEqual(result.stderr.count("ignored"), 10)

    def test_a_fatal_rule_stops_the_chip_at_once_and_ends_the_command(self):
        result = self.shell(send("20 000000", "06", "02 000000 00") + "exec sleep 500",
                            "--fatal", "no-write-enable")
        self.assertIn("--fatal", self.assertStatus(result, 1).stderr)
        self.assertEqual(self.image.read_bytes()[0], 0xFF)

    def test_a_crash_is_reported_as_a_shell_would(self):
        self.assertIn("signal 9", self.assertStatus(self.shell("kill -9 $$"), 128 + 9).stderr)

    def test_a_command_that_cannot_start_is_explained(self):
        self.assertIn("not found on PATH", self.assertStatus(execute("no-such-program"), 127).stderr)
        self.assertIn("Permission denied", self.assertStatus(execute(self.dir), 126).stderr)
        self.assertStatus(support.norsim("exec", "--part", "S25FL116K"), 2)
        self.assertIn("--bufsiz", self.assertStatus(execute("true", options=["--bufsiz", "0"]), 2).stderr)

    def test_it_says_so_if_the_device_was_never_opened(self):
        self.assertIn(f"true never opened {DEVICE}", self.assertStatus(execute("true")).stderr)

    def test_a_static_program_does_not_find_the_device(self):
        result = execute(PROGRAMS / "exec_static", DEVICE)
        self.assertIn("statically linked", self.assertStatus(result, 0 if os.path.exists(DEVICE) else 3).stderr)

    def test_a_frame_that_is_left_open_has_no_effect(self):
        program = ("from executing import *\nspi = Device()\nspi.frame('06')\n"
                   "spi.message(Transfer('02 000000 00', cs_change=1))")
        result = execute(sys.executable, "-c", program, options=["--image", self.image],
                         cwd=os.path.dirname(os.path.abspath(__file__)))
        self.assertIn("ended with CS# low", self.assertStatus(result).stderr)
        self.assertEqual(self.image.read_bytes()[0], 0xFF)

    def test_the_image_keeps_cells_wear_and_registers_and_the_last_operation_finishes(self):
        self.assertStatus(self.shell(send("06", "20 000000", "05 00", "06", "02 000000 5A", "05 00",
                                          "06", "01 04 00")))
        self.assertEqual(self.image.read_bytes()[:2], b"\x5A\xFF")
        again = self.shell(rf"printf '\5\0' | spi-pipe -d {DEVICE} -b 2 -n 1 | od -An -tx1")
        self.assertEqual(again.stdout.split(), ["ff", "04"])
        self.assertEqual(json.loads(support.norsim("image", "info", self.image, "--json").stdout)
                         ["wear"]["most_erases"], 1)

    def test_sigterm_reaches_the_command_and_the_image_is_closed(self):
        process = self.start(send("06", "02 000000 5A") + "echo ready; exec sleep 500")
        process.stdout.readline()
        process.terminate()
        self.assertEqual(process.wait(120), 128 + signal.SIGTERM)
        self.assertEqual(self.image.read_bytes()[0], 0x5A)

    def test_killing_norsim_keeps_finished_writes_and_shuts_the_device(self):
        process = self.start(send("06", "02 000000 5A", "05 00", "05 00") +
                             f"exec 3>{DEVICE}; echo ready; read line; printf x >&3 || echo refused")
        process.stdout.readline()
        process.kill()
        process.wait()
        self.assertEqual(process.communicate("\n", 120)[0], "refused\n")
        self.assertEqual(self.image.read_bytes()[0], 0x5A)
        self.assertStatus(support.norsim("image", "info", self.image))

    def test_a_write_is_in_the_image_as_soon_as_it_has_finished(self):
        self.shell(send("06", "02 000000 5A") + "kill -9 $PPID", "--timing", "instant")
        self.assertEqual(self.image.read_bytes()[0], 0x5A)

    def test_the_report_and_waveform_show_the_childrens_frames(self):
        page, waves = self.dir / "run.html", self.dir / "run.vcd"
        self.shell(f"({send('06')}); ({send('02 000123 A5', '9F')})", "--timing", "instant",
                   "--report", page, "--vcd", waves)
        self.assertIn("page program", page.read_text())
        decoded = support.run("sigrok-cli", "-i", waves, "-I", "vcd:compress=100000", "-P",
                              "spi:cs=cs_n:clk=sck:mosi=io0", "-A", "spi=mosi-transfer")
        self.assertEqual(self.assertStatus(decoded).stdout.replace("spi-1: ", "").splitlines(),
                         ["06", "02 00 01 23 A5", "9F"])

    def test_a_generic_part_works_too(self):
        result = support.norsim("exec", "--jedec-id", "EF4015", "--size", "2MiB", "--", "sh", "-c",
                                rf"printf '\237\0\0\0' | spi-pipe -d {DEVICE} -b 4 -n 1 | od -An -tx1")
        self.assertEqual(self.assertStatus(result).stdout.split(), ["ff", "ef", "40", "15"])

    def test_an_inner_exec_has_a_chip_of_its_own(self):
        inner = self.dir / "inner.bin"
        self.assertStatus(execute(support.NORSIM, "exec", "--part", "S25FL004D", "--image", inner, "--",
                                  "sh", "-c", send("06", "02 000000 5A"), options=["--image", self.image]))
        self.assertEqual([inner.read_bytes()[0], self.image.read_bytes()[0]], [0x5A, 0xFF])

    def test_the_library_is_found_from_any_folder_name_or_missed_with_a_message(self):
        tool = self.dir / "my tools: new" / "norsim"
        tool.parent.mkdir()
        shutil.copy(support.NORSIM, tool)
        command = [tool, "exec", "--part", "S25FL116K", "--", "sh", "-c", f"test -c {DEVICE}"]
        self.assertIn("libnorsim-spidev.so is neither in", self.assertStatus(support.run(*command), 2).stderr)
        shutil.copy(support.BUILD / "libnorsim-spidev.so", tool.parent)
        self.assertStatus(support.run(*command))

    def test_attaching_needs_norsim_to_have_started_the_program(self):
        result = support.run(PROGRAMS / "exec_attacher")
        self.assertEqual((result.stdout, result.stderr), ("ENOENT\n", ""))
        self.assertStatus(execute(PROGRAMS / "exec_attacher", "program", options=["--image", self.image]))
        self.assertEqual(self.image.read_bytes()[0], 0x5A)


support.main()
