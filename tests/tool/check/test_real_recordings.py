"""Recordings of real chips, beside sigrok-cli and what is known of them."""

import support
from checking import Case, traffic

NAMED = "cs=CS#:clk=CLK:mosi=MOSI:miso=MISO"
OLD = "cs=CS#:clk=SCLK:mosi=MOSI:miso=MISO"
WINBOND = "cs=CS:clk=CLK:mosi=MOSI:miso=MISO"
SINGLE_LANE = {
    "w25q80dv/chip_erase_and_writes.sr": WINBOND,
    "w25q80dv/ce_without_wren.sr": WINBOND,
    "mx25l1605d/mx25l1605d_read.sr": OLD,
    "mx25l1605d/mx25l1605d_probe.sr": OLD,
    "mx25l1605d/0x20.sr": NAMED,
    "mx25l1605d/0x90.sr": NAMED,
    "mx25l1605d/0x9f.sr": NAMED,
    "fm25q32/0x01_2bytes.sr": NAMED,
    "fm25q32/0x02_32bytes.sr": NAMED,
    "chronovu_la8_spiflash_read16.vcd": "cs=Channel_7:clk=Channel_3:mosi=Channel_1:miso=Channel_4",
}


class Real(Case):
    def capture(self, name):
        return self.shared("captures/" + name)

    @support.heavy
    def test_single_lane_frames_agree_with_sigrok_cli(self):
        for name, pins in SINGLE_LANE.items():
            with self.subTest(name):
                path = self.capture(name)
                vcd = path.suffix == ".vcd"
                theirs = self.assertStatus(support.run(
                    "sigrok-cli", "-i", path, *(["-I", "vcd"] if vcd else []), "-P", "spi:" + pins,
                    "-A", "spi=mosi-transfer:miso-transfer:mosi-data:miso-data")).stdout.splitlines()
                outcome = self.check(path, *(["--io1", "Channel_4"] if vcd else []))
                self.assertEqual((outcome["errors"], outcome["warnings"]), (0, 0))
                self.assertTrue([line[6:].replace(" ", "") for line in theirs] == self.as_sigrok(outcome))

    @staticmethod
    def as_sigrok(outcome):
        """Each byte, and each frame as CS# rises: MISO and then MOSI."""
        lines = []
        for frame in outcome["frames"]:
            pair = (frame["miso"], frame["mosi"])
            own = [line[at:at + 2] for at in range(0, len(frame["mosi"]), 2) for line in pair]
            open_end = frame is outcome["frames"][-1] and frame["cut"]
            lines += (own + ([] if open_end else list(pair))) * frame["count"]
        return lines

    def test_the_chip_erase_is_measured(self):
        outcome = self.check(self.capture("w25q80dv/chip_erase_and_writes.sr"))
        commands = {each["opcode"]: each for each in outcome["commands"]}
        self.assertEqual([commands[opcode]["frames"] for opcode in (0x05, 0x02, 0x03)], [148_544, 4, 9])
        self.assertAlmostEqual(commands[0x60]["busy"]["mean_ns"] / 1e6, 800.6, 1)
        self.assertEqual((outcome["jedec_id"], outcome["rules"]), (0xEF4014, {}))

    def test_the_esp32_boots_extract_without_options(self):
        for name, header, warning in (("dual", "E9040220", "unreadable-frame"), ("quad", "E9040022", "glitch")):
            outcome = self.check(self.capture(f"fm25q32/esp32_{name}_boot.sr"), "--extract", self.dir / name)
            self.assertEqual((self.dir / name).read_bytes()[0x1000:0x1004], bytes.fromhex(header))
            reads = [(opcode, data[:8]) for opcode, address, data in traffic(outcome) if address == 0x1000]
            self.assertEqual({data for _, data in reads}, {header})
            self.assertEqual(len({opcode for opcode, _ in reads}), 2)
            self.assertEqual({each["rule"] for each in outcome["findings"] if each["severity"] != "note"}, {warning})

    def test_dual_reads_are_healthy(self):
        for name, count in (("dualioreads.sr", 50), ("fm25q32/0xbb_32bytes.sr", 1)):
            outcome = self.check(self.capture(name))
            self.assertEqual(([frame[0] for frame in traffic(outcome)], outcome["rules"]), ([0xBB] * count, {}))

    def test_saleaes_own_exports_are_read_and_hold_no_flash_traffic(self):
        table = "saleae/small_spi_capture_data_table_"
        self.refusal(self.capture("saleae/cap1_digital_only_digital.csv"), "no SPI traffic")
        self.refusal(self.capture("saleae/cap1_all_isotimestamps_digital.csv"), "no SPI traffic")
        self.refusal(self.capture(table + "case1.csv"), "not flash traffic: 0 of 3 frames")
        self.refusal(self.capture(table + "case2.csv"), "not flash traffic: 0 of 3 frames")
        self.refusal(self.capture(table + "multiple.csv"), "several SPI analysers")
        self.refusal(self.capture(table + "multiple.csv"), "0 of 3 frames", "--analyser", "My SPI 2")
        self.refusal(self.capture(table + "multiple.csv"), "not one byte", "--analyser", "My SPI 3")


if __name__ == "__main__":
    support.main()
