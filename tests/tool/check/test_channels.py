"""Finding the channels and the part, and coping with an imperfect recording."""

import itertools
import random

import support
from checking import K, Case, traffic
from recordings import CS, IDLE, IO0, IO1, IO2, IO3, NAMES, SCK, Bus, healthy, quad, single

NUMBERED = [f"D{number}" for number in range(6)]


def numbers(outcome):
    return {role: channel["number"] for role, channel in outcome["channels"].items()}


def quad_read(address, data):
    return single("EB") + quad(address + "00 FFFF" + data)


class Channels(Case):
    def test_behaviour_finds_them_in_any_order(self):
        for probes in itertools.permutations((0, 2, 3, 5)):
            names = [f"Channel {probe}" for probe in probes]
            found = numbers(self.check(healthy().sigrok(self.dir / "a.sr", names, probes)))
            self.assertEqual(found, dict(zip(("cs", "sck", "io0", "io1"), probes)))

    def test_common_names_are_understood(self):
        for names in (["nCS", "SCLK", "SI", "SO"], ["flash /ss", "SPI_CLK", "COPI", "CIPO"],
                      ["SPICS0", "3_clock", "qspi_io_0", "DQ1"]):
            channels = self.check(healthy().sigrok(self.dir / "a.sr", names))["channels"]
            self.assertEqual([(each["name"], each["by"]) for each in channels.values()],
                             [(name, "name") for name in names])

    def test_behaviour_beats_swapped_labels(self):
        outcome = self.check(healthy().sigrok(self.dir / "a.sr", ["CS", "CLK", "MISO", "MOSI"]))
        self.assertEqual(outcome["channels"]["io0"], {"name": "MISO", "number": 2, "by": "behaviour"})
        self.assertEqual(outcome["channels"]["io1"]["name"], "MOSI")

    def test_reads_on_one_lane_and_four_tell_io2_from_io3(self):
        bus = Bus().send("03 001000", "E9040022").raw(quad_read("001000", "E9040022"))
        for names in (NAMES, NUMBERED, NAMES[:4] + ["IO3", "IO2"]):
            for probes in (range(6), (0, 1, 2, 3, 5, 4)):
                outcome = self.check(bus.sigrok(self.dir / "a.sr", names, probes))
                self.assertEqual((numbers(outcome)["io2"], outcome["errors"]), (probes[4], 0))

    def test_options_override_by_name_or_number(self):
        path = healthy().sigrok(self.dir / "a.sr", NUMBERED)
        outcome = self.check(path, "--cs", "d0", "--sck", "1", "--mosi", "D2", "--io1", "none", *K)
        self.assertEqual(numbers(outcome), {"cs": 0, "sck": 1, "io0": 2})
        self.assertEqual(outcome["errors"], 0)
        self.refusal(path, "no channel 'D9'; it has 0 'D0', 1 'D1'", "--cs", "D9")
        self.refusal(path, "given for two pins", "--cs", "D0", "--sck", "D0")
        self.refusal(path, "not flash traffic", "--io0", "D3")

    def test_two_chips_are_ambiguous(self):
        bus = healthy()
        bus.runs += [[level & ~IO2 | CS | (IO2 if level & CS else 0), count] for level, count in healthy().runs]
        path = bus.sigrok(self.dir / "a.sr", ["CS A", "CLK", "MOSI", "MISO", "CS B"])
        self.refusal(path, "ambiguous: both 'CS .' and 'CS .'.*--cs")
        self.assertEqual(len(traffic(self.check(path, "--cs", "CS B"))), 10)

    def test_traffic_is_found_behind_a_million_changes_of_another_signal(self):
        bus = healthy()
        bus.runs[:0] = [[IDLE ^ IO3 * (step % 2), 1] for step in range(1_000_000)]
        outcome = self.check(bus.sigrok(self.dir / "a.sr", NUMBERED))
        self.assertEqual((outcome["part"], len(traffic(outcome))), ("S25FL116K", 10))

    def test_other_traffic_is_not_flash(self):
        chance = random.Random(1)
        bus = Bus()
        for _ in range(300):
            bus.send(chance.randbytes(chance.randint(1, 6)), chance.randbytes(2))
        self.refusal(bus, "not flash traffic")
        self.refusal(bus.sigrok(self.dir / "a.sr", NUMBERED), "not flash traffic")
        self.refusal(Bus().wait(10), "no SPI traffic")

    def test_too_few_samples_are_named_as_the_cause(self):
        bus = Bus(half=10)
        for page in range(40):
            bus.write(f"02 00{page:02X}00 {'5A' * 20}", 20)
        samples = bus.samples()
        for step in (11, 13, 17, 23, 37):
            slow = Bus(rate=100_000_000 // step)
            slow.runs = [[level, 1] for level in samples[::step]]
            with self.subTest(step=step):
                self.refusal(slow, "sampled too slowly")


def module(scope, cs=CS, delay=0):
    return [(f"{scope}.cs_n", [cs], delay), (f"{scope}.sck", [SCK], delay),
            (f"{scope}.io", [IO3, IO2, IO1, IO0], delay)]


class Dumps(Case):
    def follows(self, nets):
        bus = healthy().raw(quad_read("001000", "48692C20"))
        outcome = self.check(bus.dump(self.dir / "a.vcd", nets))
        self.assertEqual((traffic(outcome), outcome["rules"]), (traffic(self.check(bus)), {}))
        return {role: channel["name"] for role, channel in outcome["channels"].items()}

    def test_a_bus_may_show_in_several_modules_and_behind_buffers(self):
        for delay in (0, 3):
            names = self.follows(module("tb") + module("tb.flash", delay=delay) + module("tb.flash.core"))
            self.assertEqual((names["cs"], names["io3"]), ("tb.cs_n", "tb.io[3]"))

    def test_unnamed_copies_are_no_ambiguity(self):
        self.follows([(f"tb.n{number}", [mask], 0)
                      for number, mask in enumerate((CS, SCK, IO0, IO1, IO2, IO3, CS, SCK))])

    def test_the_data_lines_come_from_one_vector(self):
        others = [("tb.ctl.mosi", [IO0], 0), ("tb.ctl.miso", [IO1], 100), ("tb.other.io", [0] * 4, 0)]
        names = self.follows(others + module("tb.flash"))
        self.assertEqual([names[f"io{lane}"] for lane in range(4)], [f"tb.flash.io[{lane}]" for lane in range(4)])

    def test_wide_data_ports_do_not_crowd_out_the_pins(self):
        self.follows([("tb.din", [0] * 16, 0), ("tb.dout", [0] * 16, 0)] + module("tb.flash"))

    def test_of_two_resets_neither_is_guessed(self):
        self.assertNotIn("reset", self.follows([("tb.reset_n", [0], 0), ("tb.flash.reset_n", [0], 0)] + module("tb")))

    def test_two_chips_stay_ambiguous_among_their_copies(self):
        second = 1 << 6
        bus = healthy()
        bus.runs = ([[level | second, count] for level, count in bus.runs] +
                    [[level | CS | second * (level & CS), count] for level, count in bus.runs])
        path = bus.dump(self.dir / "a.vcd", module("tb") + module("tb.a") + module("tb.b", second))
        self.refusal(path, "ambiguous: .*'tb.b.cs_n'.*--cs")
        self.finds(path, [], "--cs", "b.cs_n")

    def test_two_chips_side_by_side_stay_ambiguous(self):
        one, other = (Bus().write("02 000000" + data) for data in ("12", "34"))
        one.runs = [[level & ~IO2 | IO2 * bool(theirs & IO0), count]
                    for (level, count), (theirs, _) in zip(one.runs, other.runs)]
        self.refusal(one.sigrok(self.dir / "a.sr", NUMBERED), "ambiguous: .*--io0")


class Parts(Case):
    def test_the_id_chooses_the_part_wherever_it_comes(self):
        for answer, name in (("014016", "S25FL132K"), ("016018", "S25FL128L"), ("016019", "S25FL256L")):
            bus = Bus().send("03 000000", "12" * 50_000).send("9F", answer)
            self.assertEqual(self.check(bus)["part"], name)
        self.assertEqual(self.check(Bus().send("90 000000", "0116"))["part"], "S25FL164K")
        self.assertEqual(self.check(Bus().send("9F", "FFFFFF").send("AB 000000", "12"))["part"], "S25FL004D")

    def test_another_makers_chip_gets_the_generic_part(self):
        bus = Bus().send("9F", "EF4014").send("06").send("81 000100").send("05", "03").send("05", "00")
        outcome = self.check(bus)
        self.assertEqual((outcome["approximate"], outcome["size"], outcome["rules"]), (True, 1 << 20, {}))
        self.assertRegex(support.norsim("check", self.file(bus)).stdout, "part: generic.*EF4014.*approximate")

    def test_the_heading_says_why_no_id_chose_the_part(self):
        for frame, words in ((("9F", "00200A"), "ID 00200A is no valid JEDEC ID"),
                             (("9F", "FFFFFF"), "no answer to its ID read"), (("05", "00"), "no JEDEC ID")):
            self.assertIn(words, support.norsim("check", self.file(Bus().send(*frame))).stdout)

    def test_a_given_part_that_is_another_is_a_warning(self):
        self.finds(Bus().send("9F", "EF4014").send("9F", "EF4014"), ["other-part"], *K)


def glitched(clocks, after, width=1):
    bus = Bus().send("06")
    start = len(bus.runs)
    bus.raw(clocks)
    at = start + 1 + 2 * after
    level, count = bus.runs[at]
    bus.runs[at:at + 1] = [[level, 1], [level | CS, width], [level, count - 1 - width]]
    return bus


class Imperfections(Case):
    def test_a_cs_glitch_is_reported_and_read_across(self):
        for after, width in itertools.product((1, 8, 13, 32, 39), (1, 2)):
            bus = glitched(single("02 001000 A5"), after, width)
            outcome = self.check(bus, *K)
            self.assertEqual(traffic(outcome), [(0x06, None, ""), (0x02, 0x1000, "A5")])
            self.assertEqual(outcome["rules"], {"glitch": 1})
            self.assertEqual(outcome["findings"][0]["time_ns"], (bus.frames[1][0] + 6 + 10 * after) * 10)

    def test_a_short_real_pause_of_cs_parts_frames(self):
        bus = Bus(rate=10_000_000, half=2)
        for frame in ("06", "20 001000"):
            bus.hold(IDLE & ~CS, 1).clocks(single(frame)).hold(IDLE & ~CS, 2).hold(IDLE, 1)
        self.assertEqual(traffic(self.check(bus.wait(1))), [(0x06, None, ""), (0x20, 0x1000, "")])

    def test_an_sck_glitch_is_reported_with_its_effect(self):
        bus = Bus(half=10).send("06").send("02 001000 A5")
        at = -31 if bus.runs[-30][0] & SCK else -30
        level = bus.runs[at][0]
        bus.runs[at:at + 1] = [[level, 4], [level | SCK, 1], [level, 5]]
        self.finds(bus, ["glitch", "partial-byte"], *K)

    def test_a_recording_may_start_and_end_anywhere(self):
        whole = healthy().runs
        for cut in range(1, len(whole) - 250, 13):
            for runs in (whole[cut:], whole[:-cut]):
                bus = Bus()
                bus.runs = runs
                with self.subTest(cut=cut, start=runs[0] is whole[0]):
                    self.finds(bus, [], *K)

    def test_a_program_whose_cs_never_rises_is_not_done(self):
        bus = Bus().send("06").hold(IDLE & ~CS, 5).clocks(single("02 001000 A5"))
        outcome = self.check(bus, *K)
        self.assertEqual((outcome["traffic"]["programs"], outcome["rules"]), (0, {"cut-frame": 1}))

    def test_lost_clocks_are_no_fault_of_the_host(self):
        bus = Bus(rate=10_000_000, half=1)
        for _ in range(5):
            bus.send("05", "00")
        bus.send("06").send("02 001000 A5")
        bus.runs[-21][0] &= ~SCK
        bus.runs[-22][0] &= ~SCK
        self.finds(bus.send("05", "03").send("05", "00"), ["unreadable-frame"], *K)

    def test_a_partial_byte_at_two_samples_a_clock_is_still_one(self):
        self.finds(Bus(rate=10_000_000, half=1).send("06").raw(single("02 001000 A5")[:-1]), ["partial-byte"], *K)

    def test_quad_data_without_its_lanes_teaches_nothing(self):
        bus = Bus().send("03 001000", "1234").raw(quad_read("001000", "1234")).send("03 001000", "1234")
        self.finds(bus.sigrok(self.dir / "a.sr", NAMES[:4]), ["unreadable-frame"], *K)


if __name__ == "__main__":
    support.main()
