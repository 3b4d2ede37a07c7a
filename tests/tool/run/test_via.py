"""`norsim run --via`, with `serve` and `exec` as the real chip."""

import contextlib
import json
import platform
import re
import socket
import threading

import serving
import support
from support import norsim

WRITE = ["--allow-write"]
BOTH = ["--allow-write", "--allow-permanent"]
SPIDEV = "spidev:/dev/spidev0.0"
READINGS = sorted((support.SOURCE / "scripts/readings").glob("*.nor"))
PROGRAM = "06; 02 000100 12 34 56; wait ready; 0B 000100 dummy 8 read 4 = 12 34 56 FF"


class Via(support.Case):
    def via(self, target, text, *options, status=0, part="S25FL116K", under=()):
        """Runs `text`, in which "; " ends a line."""
        chosen = ["--part", part] if part else []
        result = norsim(*under, "run", "--via", target, *chosen, *options, "-",
                        input=text.replace("; ", "\n"), cwd=self.dir)
        return self.assertStatus(result, status)

    def server(self, *options, part="S25FL116K"):
        server = self.enterContext(serving.Server("--part", part, *options))
        server.target = "serprog:" + server.address
        return server

    def frames_heard(self, server):
        return int(re.search(r"traffic: (\d+) frame", (end := server.stop()).stdout + end.stderr)[1])

    def spidev(self, text, *options, part="S25FL116K", **settings):
        under = ["exec", "--part", part, "--", support.NORSIM]
        return self.via(SPIDEV, text, *options, part=part, under=under, **settings)


class Links(Via):
    def test_tcp_and_a_serial_port_reach_the_chip(self):
        for name, options, suffix in [("tcp", [], ""), ("pty", ["--pty"], ""), ("baud", ["--pty"], ":115200")]:
            with self.subTest(name):
                server = self.server("--image", self.dir / name, *options)
                result = self.via(server.target + suffix, "clock 2MHz; " + PROGRAM, *WRITE)
                self.assertEqual(result.stdout, "12 34 56 FF\n")
                self.assertStatus(server.stop())
                self.assertEqual((self.dir / name).read_bytes()[0x100:0x104], b"\x12\x34\x56\xFF")

    def test_spidev_carries_two_and_four_lanes(self):
        self.spidev(PROGRAM + "; 50; 01 00 02; 3B 000100 dummy 8 x2 read 2 = 12 34; "
                    "BB x2 000101 00 read 2 = 34 56; EB x4 000100 00 dummy 4 read 2 = 12 34; "
                    "dummy 0; 03 000000 read 4096", *WRITE)

    def test_split_bits_and_dummy_clocks_are_sent_as_the_model_hears_them(self):
        self.via(self.server().target,
                 "bits 000 bits 00110; 02 bits 0000 0001 bits 0001 dummy 4 bits 0101 A5; wait ready; "
                 "03 000011 read 2 = F5 A5; 03 000010 read 1 dummy 8 read 1 = FF A5", *WRITE, "--compare")

    def test_a_chip_needs_no_name_to_be_read(self):
        self.assertEqual(self.via(self.server().target, "9F read 3", part=None).stdout, "01 40 15\n")

    def test_the_clock_reaches_the_chip(self):
        server = self.server()
        self.via(server.target, "clock 100MHz; 03 000000 read 1")
        self.assertIn("clock-too-fast", server.stop().stderr)

    def test_wait_ready_sees_a_held_error(self):
        result = self.via(self.server(part="S25FL128L").target,
                          "50; 01 1C; 06; 20 000000; wait ready; 30; 05 read 1 = 1C", *WRITE,
                          part="S25FL128L", status=1)
        self.assertEqual(re.findall(r":(\d): failed: .*P_ERR or E_ERR", result.stderr), ["5"])

    def test_what_a_programmer_cannot_do_is_refused_before_any_frame(self):
        server = self.server()
        for line, cause in [("power cycle", "no say over power"), ("pin wp 0", "no say over"),
                            ("02 000000 bits 1", "whole bytes"), ("0B 000000 dummy 4 read 1", "whole bytes"),
                            ("3B 000000 dummy 8 x2 read 1", "serprog has one lane"),
                            ("03 ddr 000000", "ddr"), ("03 read 1 00", "cannot send after"),
                            ("03 000000 read 16777216", "reads at most")]:
            with self.subTest(line):
                result = self.via(server.target, "9F read 3; " + line, *BOTH, status=2)
                self.assertRegex(result.stderr, f"<stdin>:2: .*{cause}")
        self.assertEqual(self.frames_heard(server), 0)
        self.assertIn("bufsiz", self.spidev("03 000000 read 4097", status=2).stderr)

    def test_flashroms_spellings_reach_the_chip(self):
        for key, options, suffix in [("ip", [], ""), ("dev", ["--pty"], ""), ("dev", ["--pty"], ":115200")]:
            with self.subTest(key + suffix):
                target = f"serprog:{key}={self.server(*options).address}{suffix}"
                self.assertEqual(self.via(target, "9F read 3").stdout, "01 40 15\n")

    def test_each_phase_counts_towards_bufsiz_as_the_kernel_rounds_it(self):
        for line in ("0B 000000 dummy 8 read 1 read 4095", "EB x4 000000 00 dummy 4 read 4094",
                     "32 000000 x4 00*4092"):
            with self.subTest(line):
                result = self.spidev("9F read 3; " + line, *BOTH, part="S25FL128L", status=2)
                self.assertRegex(result.stderr, "<stdin>:2: .*bufsiz. Nothing was sent")
                self.assertEqual(result.stdout, "")
        unit = 8 if platform.machine() == "x86_64" else 128
        self.spidev(f"0B 000000 dummy 8 read 1 read {4096 - unit}")

    def test_a_target_that_is_no_programmer_is_left_alone(self):
        (self.dir / "file").write_text("mine")
        with socket.socket() as unused:
            unused.bind(("127.0.0.1", 0))
            for target, cause in [("serprog:file", "not a serial port"), ("spidev:file", "not a spidev"),
                                  ("serprog:none", "cannot open"), ("usb:0", "is not serprog:DEVICE"),
                                  ("serprog:127.0.0.1:0", "the port"),
                                  ("serprog:dev=file:9600", "file is not a serial port"),
                                  ("serprog:dev=", "dev=DEVICE"), ("serprog:ip=file", "ip=HOST:PORT"),
                                  ("serprog:dev=file,spispeed=1M", "leave out ',spispeed=1M'"),
                                  (f"serprog:127.0.0.1:{unused.getsockname()[1]}", "cannot connect")]:
                with self.subTest(target):
                    self.assertIn(cause, self.via(target, "9F read 3", status=2).stderr)
        self.assertEqual((self.dir / "file").read_text(), "mine")


class Programmers(Via):
    """A programmer that answers from a table, written from the protocol's description."""

    PARAMETER_BYTES = {0x13: 6, 0x14: 4}
    SMALLEST = {0x00: "06", 0x01: "06 0100", 0x10: "15 06", 0x13: "06 EF4018"}

    def programmer(self, changes=(), *, pending="", banner="", last=None):
        """`pending` is what an earlier client sent. An answer may be a list, for one use each but
        its last. It hangs up after the command `last`, and keeps all requests in self.heard."""
        answers = {**self.SMALLEST, **dict(changes)}
        offered = sum(1 << code for code in {0x02, *answers} if answers.get(code, True))
        answers[0x02] = "06" + offered.to_bytes(32, "little").hex()
        listener = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        heard = self.heard = []
        waiting = bytearray.fromhex(pending)

        def take(link, count):
            while len(waiting) < count:
                if not (more := link.recv(4096)):
                    raise ConnectionError
                waiting.extend(more)
            return bytes(waiting.pop(0) for _ in range(count))

        def answer():
            with listener.accept()[0] as link, contextlib.suppress(ConnectionError):
                link.sendall(bytes.fromhex(banner))
                while not heard or heard[-1][0] != last:
                    code = take(link, 1)[0]
                    request = bytes([code]) + take(link, self.PARAMETER_BYTES.get(code, 0))
                    if code == 0x13:
                        request += take(link, int.from_bytes(request[1:4], "little"))
                    heard.append(request)
                    reply = "06" if request == b"\x13" + bytes(6) else answers.get(code) or "15"
                    if isinstance(reply, list):
                        reply = reply.pop(0) if reply[1:] else reply[0]
                    link.sendall(bytes.fromhex(reply))

        threading.Thread(target=answer, daemon=True).start()
        return f"serprog:127.0.0.1:{listener.getsockname()[1]}"

    def read_id(self, target, before=""):
        result = self.via(target, before + "9F read 3", part=None)
        self.assertEqual(result.stdout, "EF 40 18\n")
        self.assertEqual(self.heard[-1], bytes.fromhex("13 010000 030000 9F"))
        return re.findall("warning: (.*)", result.stderr)

    def test_the_smallest_programmer_will_do_and_is_greeted_as_by_flashrom(self):
        self.assertEqual(self.read_id(self.programmer()), [])
        self.assertEqual(b"".join(self.heard[:11]).hex(), "00" * 8 + "101001")

    def test_what_an_earlier_client_left_does_no_harm(self):
        for left in [{"banner": "68690A"}, {"banner": "1506 1506 06 1506 00"}, {"pending": "13"},
                     {"pending": "13 0000"}, {"pending": "14"}, {"pending": "02"},
                     {"changes": {0x10: ["1506 00 1506", "1506"]}}]:
            with self.subTest(left):
                self.assertEqual(self.read_id(self.programmer(**left)), [])

    def test_a_programmer_need_not_tell_its_limits(self):
        self.assertEqual(self.read_id(self.programmer({0x08: "15", 0x11: "15"})), [])

    def test_a_clock_that_is_not_taken_gets_one_warning(self):
        for changes, before, warning in [
            ({0x14: "15"}, "", "refused a clock of 25 MHz"),
            ({0x14: "15"}, "clock 1MHz; ", "refused a clock of 1 MHz"),
            ({}, "clock 1MHz; ", "no command to set the clock to 1 MHz"),
            ({}, "clock 25MHz; ", "no command to set the clock to 25 MHz"),
        ]:
            with self.subTest(warning):
                warnings = self.read_id(self.programmer(changes), before)
                self.assertEqual([warning in each for each in warnings], [True])
        self.assertEqual(self.read_id(self.programmer({0x14: "06 40420F00"}), "clock 1MHz; "), [])

    def test_a_clock_that_is_not_taken_is_in_the_json_and_fails_a_strict_run(self):
        for compare in [[], ["--compare"]]:
            for strict, listed, empty in [([], "programmer_warnings", "failures"),
                                          (["--strict"], "failures", "programmer_warnings")]:
                with self.subTest(compare + strict):
                    run = self.via(self.programmer({0x14: "15"}), "wait 1us; clock 1MHz; wait 1us",
                                   "--json", *compare, *strict, status=len(strict))
                    result = json.loads(run.stdout)
                    self.assertEqual([(each["line"], re.search(r"\d+ MHz", each["message"])[0])
                                      for each in result[listed]], [(1, "25 MHz"), (2, "1 MHz")])
                    self.assertEqual(result[empty], [])
                    self.assertIs(result["passed"], not strict)

    def test_a_programmer_that_fails_is_named_with_the_cause(self):
        for changes, cause in [
            ({0x01: "06 0200"}, "does not answer as a serprog programmer"),
            ({0x10: "00 1506"}, "does not answer as a serprog programmer"),
            ({0x13: None}, "has no SPI bus"),
            ({0x13: "15"}, "refused serprog command 13h"),
            ({0x13: "42"}, "out of step"),
            ({0x14: "42"}, "out of step"),
            ({0x13: "06 EF"}, "the programmer has gone"),
        ]:
            with self.subTest(changes):
                result = self.via(self.programmer(changes, last=0x13), "9F read 3", status=2)
                self.assertIn(cause, result.stderr)
                self.assertEqual(result.stdout, "")


class Guard(Via):
    def flags_needed(self, text, part, *options):
        """The fewest with which the run gets as far as opening a device, which is missing."""
        for flags in ([], WRITE, BOTH):
            message = self.via("spidev:none", text, *flags, *options, part=part, status=2).stderr
            if "none: cannot open" in message:
                return flags
            self.assertIn("--allow-", message)
        return None

    def check(self, part, flags, lines, *options):
        for line in lines.split(", "):
            with self.subTest(part=part, line=line):
                self.assertEqual(self.flags_needed(line, part, *options), flags)

    def test_reads_need_no_flag(self):
        self.check("S25FL116K", [], "9F read 3, 35 read 1, 48 001000 dummy 8 read 1, 03 06 06 06, "
                   "6B 000000 dummy 8 x4 read 1, bits 0000 bits 0101 read 1, wait ready")
        self.check("S25FL256L", [], "65 000030 dummy 8 read 1, 13 00000000 read 1, 2B read 2, E7 read 9")

    def test_changes_need_one_flag(self):
        self.check("S25FL116K", WRITE, "06, 50, B9, 99, 02 000000 00, C7, 42 001000 00, 01 FC, "
                   "01 00 46 7F, bits 0000 bits 0110, bits 0000 60 bits 0000, "
                   "bits 00 dummy 1 bits 00000 000000, EB x4 000000 A0 dummy 4 read 1")
        self.check("S25FL256L", WRITE, "B7, 53 00000000, 01 00 42 66 78, 71 800003 60, 71 00000004 78, "
                   "71 000002 02, 36 000000, A6")

    def test_what_may_be_one_way_needs_both(self):
        self.check("S25FL116K", BOTH, "01 00 08, 01 00 01, 01 00 00 00 00, 01 00 dummy 8, 01 00 read 1, "
                   "01 x2 00 00 55 55, bits 0000 10 02 bits 0000, 31 08, 39 000000, x4 00 00 01 10, "
                   "x2 00 14, read 1, dummy 0 x4 06")
        self.check("S25FL256L", BOTH, "2F FB FF, E8 00*8, 43 34, 38, 01 00 04, 01 00 00 68, 18, "
                   "71 000030 FB, 71 00000020 00, 71 000002 20, 71 000005 34, 71 800003 68, "
                   "71 01800000 00, 71 000000 00 00 00")
        self.check("S25FL004D", BOTH, "35 read 1, 20 000000")

    def test_an_unnamed_or_generic_chip_is_trusted_least(self):
        self.check(None, [], "9F read 3, 03 000000 read 1")
        self.check(None, BOTH, "06, 35 read 1")
        generic = ["--jedec-id", "C22018", "--size", "16M"]
        self.check(None, WRITE, "06, 20 000000", *generic)
        self.check(None, BOTH, "35 read 1, 01 00", *generic)

    def test_the_second_flag_alone_allows_nothing(self):
        for line in ("06", "01 00 08"):
            self.assertIn("--allow-write", self.via("spidev:none", line, "--allow-permanent", status=2).stderr)

    def test_a_refused_line_keeps_the_lines_before_it_from_the_chip(self):
        server = self.server()
        result = self.via(server.target, "06; 20 000000; wait ready; 06; 01 00 08", *WRITE, status=2)
        self.assertRegex(result.stderr, "<stdin>:5: 01h .* sets an LB bit.* Nothing was sent")
        self.assertEqual(self.frames_heard(server), 0)

    def test_another_part_hears_only_the_request_for_its_id(self):
        server = self.server(part="S25FL128L")
        for named, line in [("S25FL164K", "35 read 1"), ("S25FL256L", "06"), ("S25FL004D", "06")]:
            result = self.via(server.target, line, *BOTH, part=named, status=2)
            self.assertIn(f"01 60 18, which is not that of the {named}", result.stderr)
        self.assertEqual(self.frames_heard(server), 3)

    def test_a_chip_that_was_left_in_qpi_is_not_written(self):
        server = self.server(part="S25FL128L")
        self.via(server.target, "38", *BOTH, part="S25FL128L")
        self.assertIn("Nothing of this block was sent",
                      self.via(server.target, "06", *BOTH, part="S25FL128L", status=2).stderr)


class Compare(Via):
    def test_differences_are_listed_by_line(self):
        server = self.server(part="S25FL132K")
        result = self.via(server.target, "05 read 1; 9F read 3; 9F read 3 = 01 40 1x; 5A 000000 dummy 8 read 144",
                          "--compare", "--json", status=1)
        failures = json.loads(result.stdout)["failures"]
        self.assertEqual([failure["line"] for failure in failures], [2, 4])
        self.assertIn("the chip sent 01 40 16, the model 01 40 15", failures[0]["message"])
        self.assertIn("differ in 2 of 4 reads", result.stderr)

    def test_the_model_keeps_its_contents_past_a_part_line_as_the_chip_does(self):
        self.via(self.server().target, PROGRAM + "; part S25FL116K; 03 000100 read 1", "--compare", *WRITE)

    def test_marks_are_checked_on_the_model_only(self):
        target = self.server().target
        self.via(target, "9F read 3 !")
        self.via(target, "9F read 3 !", "--compare", status=1)


class Readings(Via):
    def readings(self):
        self.assertGreater(len(READINGS), 10)
        for script in READINGS:
            text = script.read_text()
            parts = re.search(r"^# Parts: (.*)", text, re.M)[1].split()
            flags = re.search(r"^# Needs: ([^,\n]*)", text, re.M)[1].split()
            yield script, parts, flags, [word for word in flags if "allow" not in word]

    def test_the_model_agrees_with_each_reading_on_each_part(self):
        for script, parts, _, variant in self.readings():
            for part in parts:
                with self.subTest(script=script.name, part=part):
                    self.assertStatus(norsim("run", "--strict", "--part", part, *variant, script))

    def test_each_reading_runs_on_a_chip_with_the_flags_that_it_names(self):
        for script, parts, flags, variant in self.readings():
            with self.subTest(script.name):
                text, part = script.read_text().replace("; ", ", "), parts[0]
                if "busy" in script.name:
                    # These race an erase in real time, which a loaded machine can lose.
                    result = self.via("serprog:none", text, *flags, part=part, status=2)
                    self.assertIn("none: cannot open", result.stderr)
                elif "quad" in script.name:
                    self.spidev(text, "--compare", *flags, part=part)
                else:
                    self.via(self.server(*variant, part=part).target, text, "--compare", *flags, part=part)


if __name__ == "__main__":
    support.main()
