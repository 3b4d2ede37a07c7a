"""The list of frames, the summary, the extracted image and the page."""

import support
from checking import K, Case
from recordings import Bus, healthy


class Output(Case):
    def text(self, recording, *options, status=0):
        return self.assertStatus(support.norsim("check", self.file(recording), *options), status)

    def test_polls_fold_into_one_line(self):
        bus = Bus().send("06").send("20 001000")
        for status in ["03"] * 500 + ["01", "00"]:
            bus.send("05", status)
        lines = [line for line in self.text(bus.send("06"), "--frames", *K).stdout.splitlines() if " s  " in line]
        self.assertEqual(len(lines), 4)
        self.assertRegex(lines[1], r"^ +2  0.000002100 s  20 sector erase at 0x001000$")
        self.assertRegex(lines[2], r"^ +3 .* 05 read SR1, 502 polls in .*: 03 x500, 01, 00$")
        self.assertRegex(lines[3], r"^ +505 .* 06 write enable$")

    def test_the_summary_has_channels_commands_and_times(self):
        text = self.text(healthy()).stdout
        self.assertIn("CS# = CS#, SCK = CLK, IO0 = MOSI, IO1 = MISO", text)
        self.assertIn("part: S25FL116K, by the recorded ID", text)
        self.assertRegex(text, r"02h page program +1 +8 +0")
        self.assertRegex(text, r"20h sector erase +1 +20\d.* us .* 50 ms, 450 ms")

    def test_a_finding_has_the_recordings_own_time(self):
        bus = Bus().send("05", "00").send("20 001000")
        table = bus.levels_csv(stamp=lambda time: f"{time / 1e8 - 2:.9f}")
        self.assertRegex(self.text(table, *K, status=1).stderr,
                         r"recording.csv: frame 2 at -1.999993800 s: error: sector erase .*\[no-write-enable\]")

    def test_every_differing_answer_is_printed_and_other_floods_are_counted(self):
        bus = Bus().write("20 000000")
        for address in range(30):
            bus.send(f"03 {address:06X}", "12").send("02 000100 00")
        errors = self.text(bus, *K, status=1).stderr
        self.assertEqual((errors.count("[answer-differs]"), errors.count("[no-write-enable]")), (30, 11))

    def test_rules_can_be_silenced_or_made_strict_or_fatal(self):
        bus = Bus().write("02 0000FF 1122").send("9F", "014015")
        self.text(bus)
        self.text(bus, "--strict", status=1)
        self.text(bus, "--strict", "--silence", "page-wrap")
        self.assertEqual(self.check(bus, "--fatal", "page-wrap")["traffic"]["frames"], 2)

    def test_extract_puts_reads_programs_and_erases_at_their_addresses(self):
        bus = Bus().send("03 003000", "0F22").send("03 001FFF", "1133").write("20 001000")
        bus.write("02 001010 A5").write("02 0050FF 5AFF00").write("02 003000 07")
        bus.send("02 006000 00")
        outcome = self.check(bus, *K, "--extract", self.dir / "flash.bin")
        wanted = bytearray(b"\xFF" * (2 << 20))
        for address, byte in {0x1010: 0xA5, 0x2000: 0x33, 0x3000: 0x07, 0x3001: 0x22, 0x50FF: 0x5A, 0x5001: 0}.items():
            wanted[address] = byte
        self.assertTrue((self.dir / "flash.bin").read_bytes() == wanted)
        self.assertEqual([(each["address"], each["length"]) for each in outcome["known_ranges"]],
                         [(0x1000, 0x1001), (0x3000, 2), (0x5000, 2), (0x50FF, 1)])
        self.assertIn("0x001000-0x002000", self.text(bus, *K, "--extract", self.dir / "b", status=1).stdout)

    def test_what_a_reset_cut_short_is_unknown(self):
        bus = Bus().send("03 000000", "12").send("06").send("20 000000").send("66").send("99")
        outcome = self.check(bus, *K, "--extract", self.dir / "flash.bin")
        self.assertEqual((outcome["known_ranges"], outcome["rules"]), ([], {"reset-cut": 1}))
        self.assertEqual(set((self.dir / "flash.bin").read_bytes()), {0xFF})

    def test_a_chip_of_unknown_size_extracts_to_a_power_of_two(self):
        self.check(Bus().send("03 020000", "12"), "--extract", self.dir / "flash.bin")
        self.assertEqual((self.dir / "flash.bin").stat().st_size, 0x40000)

    def test_a_failure_leaves_the_outputs_and_the_recording_alone(self):
        old = self.file("precious", "flash.bin")
        self.text(healthy().levels_csv() + "1,1", "--extract", old, status=2)
        self.assertEqual(old.read_text(), "precious")
        recording = self.file(healthy())
        before = recording.read_bytes()
        self.text(recording, "--extract", recording, status=2)
        self.assertEqual(recording.read_bytes(), before)

    def test_the_page_has_the_findings_and_channel_names_as_text(self):
        bus = Bus().send("05", "00").send("20 001000")
        path = bus.sigrok(self.dir / "a.sr", ["CS <script>x", "CLK\x1b[2J", "MOSI", "MISO"])
        self.assertNotIn("\x1b", self.text(path, *K, "--report", self.dir / "page.html", status=1).stdout)
        page = (self.dir / "page.html").read_text()
        self.assertIn("no-write-enable", page)
        self.assertIn("MOSI", page)
        self.assertNotIn("<script>x", page)


if __name__ == "__main__":
    support.main()
