"""What a recording proves is reported, and what it leaves unknown is not."""

import copy

import support
from checking import K, L, Case, traffic
from recordings import IO2, NAMES, Bus, dual, quad, single


def erased():
    return Bus().write("20 000000")


class Contents(Case):
    def test_a_read_back_that_differs_names_each_place(self):
        data = bytes(range(64))
        answer = bytes(byte | 0x80 * (at in (3, 4, 50)) for at, byte in enumerate(data))
        bus = erased().write("02 000100" + data.hex()).send("03 000100", answer)
        first, second = self.finds(bus, ["answer-differs"] * 2, *K)
        self.assertRegex(first["message"], "83h at 0x000103 where 03h .* 1 more byte differs up to 0x000104")
        self.assertIn("B2h at 0x000132 where 32h", second["message"])

    def test_an_erase_that_did_not_take(self):
        self.finds(erased().send("03 000FFE", "FF7F"), ["answer-differs"], *K)
        self.finds(erased().send("03 000FFF", "FF7F"), [], *K)

    def test_two_reads_that_differ(self):
        self.finds(Bus().send("03 000000", "1234").send("03 000001", "35"), ["answer-differs"], *K)

    def test_a_read_that_differs_does_not_fault_the_next(self):
        for options in (K, ()):
            for last in ("DEAD", "B6AF"):
                bus = erased().write("02 000000 DEAD").send("03 000000", "B6AF").send("03 000000", last)
                self.finds(bus, ["answer-differs"], *options)
                self.finds(bus.send("03 000000", "1234"), ["answer-differs"] * 2, *options)

    def test_an_undefined_answer_teaches_nothing(self):
        bus = Bus(rate=1_000_000_000, half=5).send("03 000000", "B6AF")
        bus.half = 50
        self.finds(bus.send("03 000000", "DEAD"), ["clock-too-fast"], *K)
        bus.send("06").send("20 000000").half = 2
        self.finds(bus.send("05", "02"), ["clock-too-fast"] * 2, *K)

    def test_blank_cells_that_change_unprogrammed(self):
        self.finds(Bus().send("05", "00").send("03 000000", "FF").send("03 000000", "7F"), ["answer-differs"], *K)

    def test_another_makers_commands_void_the_contents_only_if_they_may_write(self):
        def after(*frames):
            bus = Bus().send("03 000000", "12")
            for frame in frames:
                bus.send(*frame)
            return bus.send("03 000000", "FF")
        self.finds(after(("70", "80"), ("70", "80")), ["answer-differs"])
        self.finds(after(("06",), ("81 000000",)), [])

    def test_a_program_over_the_unknown_fixes_only_its_zeros(self):
        def programmed():
            return Bus().write("02 000000 F0FF")
        self.finds(programmed().send("03 000000", "F012"), [], *K)
        self.finds(programmed().send("03 000000", "30FF"), ["not-erased"], *K)
        self.finds(programmed().send("03 000000", "F1FF"), ["answer-differs"], *K)

    def test_a_program_over_what_was_read(self):
        bus = Bus().send("03 000000", "0F").write("02 000000 F1").send("03 000000", "01")
        self.finds(bus, ["not-erased"], *K)

    def test_a_security_register_is_followed_too(self):
        self.finds(Bus().write("42 001000 A5").send("48 001000 00", "A7"), ["answer-differs"], *K)

    def test_a_frame_of_any_length_is_compared(self):
        data = bytes(at * 7 % 251 for at in range(20_000))
        bus = Bus(half=2).send("03 000000", data).raw(single("3B 000000 00") + dual(data[:-1] + b"\xFF"))
        self.assertIn("0x004E1F", self.finds(bus, ["answer-differs"], *K)[0]["message"])


class Unknown(Case):
    def test_the_write_enable_may_have_come_before(self):
        self.finds(Bus().send("20 000000").send("05", "03"), [], *K)
        self.finds(Bus().send("05", "00").send("20 000000"), ["no-write-enable"], *K)

    def test_the_reset_enable_may_have_come_before(self):
        self.finds(Bus().send("99").wait(5).send("05", "00"), [], *K)

    def test_quad_mode_may_be_on(self):
        read = single("6B 000000 00") + quad("1234")
        self.finds(Bus().raw(read), [], *K)
        self.finds(Bus().send("35", "04").raw(read[:-4] + quad("FFFF")), ["quad-disabled"], *K)

    def test_an_operation_may_be_running_or_suspended(self):
        self.finds(Bus().send("05", "03").wait(50).send("05", "00").write("20 000000"), [], *K)
        self.finds(Bus().send("05", "00").send("7A").send("05", "03").send("05", "00"), [], *K)
        self.finds(Bus().send("05", "03").send("06").send("05", "03"), ["busy"], *K)

    def test_the_chip_may_be_asleep(self):
        for idle in (0, 2):
            bus = Bus()
            for frame in ("05 00", "03 000000 00"):
                bus.raw([lines & ~2 | idle for lines in single(frame)])
            bus.send("AB").wait(5)
            self.finds(bus.send("05", "1C").send("03 000000", "12"), [], *K)

    def test_its_power_may_be_cycled(self):
        self.finds(Bus().send("B9").wait(1000).send("9F", "014015").send("05", "00"), [], *K)

    def test_it_may_start_in_continuous_read(self):
        bus = Bus().raw(quad("001234 A0 FFFF 5678")).raw(quad("001236 00 FFFF 9ABC")).send("05", "00")
        self.assertEqual(traffic(self.check(bus, *K)),
                         [(0xEB, 0x1234, "5678"), (0xEB, 0x1236, "9ABC"), (0x05, None, "00")])
        bus = Bus().raw(dual("001234 A0 5678")).raw(dual("001236 00 9ABC")).send("05", "00")
        self.assertEqual(traffic(self.check(bus, *K))[:2], [(0xBB, 0x1234, "5678"), (0xBB, 0x1236, "9ABC")])

    def test_it_may_start_in_qpi(self):
        bus = Bus().raw(quad("06")).raw(quad("02 001000 A5")).raw(quad("05 03")).raw(quad("9F 016019"))
        bus.raw(quad("F5")).wait(2).send("05", "00")
        outcome = self.check(bus)
        self.assertEqual([frame[0] for frame in traffic(outcome)], [0x06, 0x02, 0x05, 0x9F, 0xF5, 0x05])
        self.assertEqual((outcome["part"], outcome["errors"], outcome["warnings"]), ("S25FL256L", 0, 0))

    def test_it_may_start_in_4_byte_mode(self):
        bus = Bus().write("02 01000000 1234").write("20 01001000").send("03 01000000", "1234")
        for options in (L, ()):
            outcome = self.check(bus, *options)
            self.assertEqual((traffic(outcome)[1], outcome["rules"]), ((0x02, 0x1000000, "1234"), {}))

    def test_no_guess_at_the_start_explains_a_failed_program_away(self):
        for read in (single("03 001000", "FFFFFFFF"), single("0B 001000 00", "FFFFFFFF"),
                     single("0B 001000 00", "12345679"), single("EB") + quad("001000 00 FFFFFFFF 12FF5678")):
            self.finds(Bus().write("02 001000 12345678").raw(read), ["answer-differs"], *L)

    def test_an_address_mode_that_nothing_shows_is_stated_and_can_be_given(self):
        bus = Bus().send("0B 01000000 00", "1234")
        self.assertIn("address-bytes", self.check(bus, *L)["assumed"])
        outcome = self.check(bus, *L, "--address-bytes", "4", "--latency", "8")
        self.assertEqual((traffic(outcome), outcome["assumed"]), ([(0x0B, 0x1000000, "1234")], []))

    def test_reads_that_differ_under_an_assumed_latency_are_only_a_warning(self):
        bus = Bus().raw(single("EB") + quad("000000 00 FFFF 1234")).send("03 000000", "5678")
        self.finds(bus, ["reads-differ"], *K)
        self.finds(bus, ["answer-differs"], *K, "--latency", "0")

    def test_latency_and_burst_wrap_are_learned_from_known_data(self):
        def known():
            return Bus().send("03 000000", "0123456789ABCDEF11")
        late = known().raw(single("EB") + quad("000000 00 FFFFFF 01234567"))
        self.assertEqual(traffic(self.check(late, *K))[1], (0xEB, 0, "01234567"))
        self.finds(late, [], *K)
        self.finds(late, [])
        self.finds(known().raw(single("EB") + quad("000006 00 FFFF CDEF0123")), [], *K)
        self.finds(known().send("33", "70").raw(single("EB") + quad("000006 00 FFFF CDEF0123")),
                   ["answer-differs"], *K)

    def test_protection_needs_all_its_bits_or_the_chips_word(self):
        def locked():
            return Bus().send("05", "1C").send("06").send("20 000000")
        self.finds(locked(), ["likely-protected"], *K)
        self.finds(locked().send("05", "1F"), [], *K)
        self.finds(locked().send("05", "1C"), ["protected"], *K)
        self.finds(Bus().send("05", "1C").send("35", "04").send("06").send("20 000000"), ["protected"], *K)


class Status(Case):
    def test_a_write_that_never_starts(self):
        self.finds(Bus().send("20 000000").send("05", "00"), ["write-ignored"], *K)
        self.finds(Bus().send("06").send("02 000000 00").wait(900).send("05", "02"), ["write-ignored"], *K)
        self.finds(Bus().send("06").send("02 000000 00").wait(900).send("05", "00"), [], *K)
        found = self.finds(Bus().send("06").send("D8 000000").send("05", "1C").send("03 000000", "12"),
                           ["write-ignored"])
        self.assertIn("protection bits", found[0]["message"])

    def test_a_write_enable_that_does_not_take(self):
        self.assertIn("WEL is 0", self.finds(Bus().send("06").send("05", "00"), ["answer-differs"], *K)[0]["message"])

    def test_the_write_after_it_is_not_blamed_on_the_host(self):
        bus = Bus().send("06").send("05", "00").send("02 000000 12")
        self.finds(bus, ["answer-differs"], *K)
        self.assertTrue(self.check(bus, *K)["frames"][-1]["ignored"])
        self.finds(bus.send("02 000001 34"), ["answer-differs", "no-write-enable"], *K)

    def test_a_status_write_that_does_not_take(self):
        self.finds(Bus().write("01 1C 00"), ["answer-differs"], *K)

    def test_wp_locks_the_registers(self):
        bus = Bus().send("05", "80").send("35", "04").send("06").send("01 00 00")
        bus.runs = [[level & ~IO2, count] for level, count in bus.runs]
        self.finds(bus, ["registers-locked"], *K)

    def test_wel_may_fall_before_busy(self):
        self.finds(Bus().send("06").send("60").send("05", "03").send("05", "01").send("05", "00"), [], *K)

    def test_a_chip_that_does_not_answer(self):
        self.finds(Bus().send("9F", "FFFFFF"), ["no-answer"], *K)
        self.finds(Bus().send("9F", "000000"), ["no-answer"])
        self.finds(Bus().send("06").send("20 000000").send("05", "FF").send("05", "FF"), ["no-answer"], *K)

    def test_an_id_that_changes(self):
        self.finds(Bus().send("9F", "EF4014").send("9F", "EF4114"), ["answer-differs"])

    def test_an_error_bit_of_the_fl_l(self):
        bus = Bus().send("06").send("20 000000").send("05", "03").send("07", "40").send("03 000000", "FF")
        bus.send("30").send("05", "00").send("03 000000", "12")
        self.finds(bus, ["write-failed", "error-held"], *L)

    def test_an_error_bit_that_falls_by_itself(self):
        bus = Bus().send("06").send("20 000000").send("05", "03").send("07", "40").send("07", "00").send("06")
        self.finds(bus, ["write-failed", "answer-differs", "error-held"], *L)

    def test_a_field_that_differs_is_named_as_on_that_part(self):
        # 002-00124 6.6.1: bit 6 of SR1 is SEC on the S25FL128L, and TBPROT on the S25FL256L
        for part, name in ("S25FL128L", "SEC"), ("S25FL256L", "TBPROT"):
            bus = Bus().send("06").send("05", "02").send("05", "42")
            found = self.finds(bus, ["answer-differs"], "--part", part)
            self.assertIn(f"({name} is 1, not 0)", found[0]["message"])

    def test_a_reserved_bit_is_not_known_after_a_write(self):
        bus = Bus().send("9F", "014015").send("33", "F0").send("50").send("01 00 04 70").send("33", "70")
        self.finds(bus, [], *K)

    def test_no_bit_of_another_makers_registers_hides_a_write_that_did_not_take(self):
        bus = Bus().send("9F", "EF4014").send("50").send("01 00 01").send("06").send("01 1C").send("05", "02")
        self.finds(bus, ["write-ignored"])


class Protection(Case):
    """SR1 = 1Ch protects all of an S25FL116K while CMP is 0, and nothing while it is 1."""

    @staticmethod
    def programmed(sr1="1C", bus=None):
        return (bus or Bus().send("05", sr1)).send("06").send("02 001000 2122").wait(2000).send("05", sr1)

    def test_a_failed_read_back_names_it_once(self):
        for options in (K, ()):
            for bus in (self.programmed(), self.programmed(bus=Bus())):
                found = self.finds(bus.send("03 001000", "FFFF"), ["answer-differs"], *options)
                self.assertIn("block protection", found[0]["message"])

    def test_it_is_not_named_for_a_target_outside_it(self):
        self.finds(self.programmed("04"), [], *K)
        found = self.finds(self.programmed("04").send("03 001000", "FFFF"), ["answer-differs"], *K)
        self.assertNotIn("protection", found[0]["message"])

    def test_without_a_read_back_it_is_one_warning_at_the_first_write(self):
        bus = self.programmed(bus=self.programmed()).send("03 002000", "12")
        found = self.finds(bus, ["likely-protected"], *K)[0]
        self.assertEqual(found["frame"], 3)
        self.assertRegex(found["message"], "page program at 0x001000 .* 1 later write: SR1 = 1Ch")

    def test_what_shows_that_the_write_took_leaves_no_warning(self):
        self.finds(self.programmed().send("03 001000", "2122"), [], *K)
        self.finds(self.programmed().send("35", "44"), [], *K)
        self.finds(self.programmed().send("06").send("20 002000").send("05", "1F"), [], *K)
        self.finds(self.programmed(), [], *L)

    def test_a_later_unprotected_write_is_judged_by_itself(self):
        bus = self.programmed("00", self.programmed().write("01 00 00")).send("03 001000", "FFFF")
        self.assertNotIn("protection", self.finds(bus, ["likely-protected", "answer-differs"], *K)[1]["message"])


class Silence(Case):
    @staticmethod
    def session(bus):
        bus.send("06").send("20 001000").send("05", "00").send("06").send("02 001000 2122").send("05", "00")
        return bus.send("03 001000", "0000").send("35", "00").send("9F", "000000")

    def test_a_dead_chip_is_one_error(self):
        for options in (K, L, ()):
            for high in (False, True):
                self.finds(self.session(Bus().send("9F", "000000")).stuck(high), ["no-answer"], *options)
            self.finds(self.session(Bus()).stuck(True), ["no-answer"], *options)
            self.finds(self.session(Bus().send("05", "FF")).stuck(True), ["no-answer"], *options)

    def test_its_writes_are_not_extracted(self):
        bus = self.session(Bus().send("9F", "FFFFFF")).stuck(True)
        self.assertEqual(self.check(bus, *K, "--extract", self.dir / "a.bin")["known_ranges"], [])

    def test_a_malformed_frame_is_still_the_hosts_fault(self):
        bus = Bus().send("9F", "FFFFFF").send("06").raw(single("02 001000 A5")[:-1])
        self.finds(bus, ["no-answer", "partial-byte"], *K)

    def test_checking_goes_on_once_it_answers(self):
        bus = Bus().send("9F", "FFFFFF").send("AB").wait(5).write("02 000000 12").send("03 000000", "13")
        self.finds(bus.send("9F", "FFFFFF"), ["no-answer", "answer-differs", "no-answer"], *K)

    def test_a_write_during_the_silence_may_have_been_heard(self):
        bus = Bus().send("03 000000", "12").send("9F", "FFFFFF").send("06").send("20 000000").send("05", "FF")
        for answer in ("12", "34"):
            self.finds(copy.deepcopy(bus).send("05", "00").send("03 000000", answer), ["no-answer"], *K)

    def unnamed(self, bus, count=4):
        return bus.sigrok(self.dir / "a.sr", [f"D{number}" for number in range(count)])

    def test_no_channel_that_answers_is_a_warning(self):
        for high in (False, True):
            for bus in (self.session(Bus()), Bus().send("9F", "000000").send("9F", "000000")):
                path = self.unnamed(bus.wait(1).stuck(high))
                self.assertIn("--miso", self.finds(path, ["no-miso"], *K)[0]["message"])
                self.finds(path, [], *K, "--miso", "none")

    def test_a_still_line_may_be_a_sound_answer_or_no_probe(self):
        self.finds(self.unnamed(Bus().send("03 000000", "FFFF").stuck(True)), [], *K)
        self.finds(self.unnamed(Bus().send("05", "00").stuck(False)), [], *K)
        self.finds(self.unnamed(self.session(Bus()), 3), [], *K)


class Times(Case):
    """The S25FL116K erases a sector in 50 ms, or 450 ms at most, and wakes in 3 us (table 12)."""

    @staticmethod
    def erasing():
        return Bus(rate=1_000_000, half=2).send("06").send("20 000000")

    def test_the_recorded_status_decides_not_the_typical_time(self):
        self.finds(self.erasing().send("05", "03").wait(1000).send("05", "00").write("20 001000"), [], *K)
        late = self.erasing().wait(300_000).send("05", "03").send("03 001000", "FF").send("05", "03")
        self.finds(late, ["busy"], *K)

    def test_without_polls_only_the_impossible_is_an_error(self):
        for us, rules in ((100, ["busy"]), (20_000, ["not-polled"]), (60_000, []), (500_000, [])):
            self.finds(self.erasing().wait(us).send("06"), rules, *K)

    def test_an_answer_shows_that_the_chip_was_ready(self):
        self.finds(self.erasing().wait(100).send("03 001000", "12"), [], *K)
        self.finds(self.erasing().wait(60_000).send("9F", "FFFFFF"), ["busy"], *K)

    def test_busy_past_the_maximum(self):
        self.finds(self.erasing().wait(440_000).send("05", "03"), [], *K)
        self.finds(self.erasing().wait(460_000).send("05", "03").send("05", "03"), ["busy-too-long"], *K)

    def test_times_are_measured_beside_the_datasheets(self):
        bus = self.erasing().wait(70_000).send("05", "03" * 100 + "00")
        busy = {each["opcode"]: each["busy"] for each in self.check(bus, *K)["commands"]}[0x20]
        ready_us = bus.frames[2][0] + 4 + 101 * 32 - bus.frames[1][1]
        self.assertEqual(busy, {"count": 1, "shortest_ns": ready_us * 1000, "mean_ns": ready_us * 1000,
                                "longest_ns": ready_us * 1000, "poll_gap_ns": 32_000,
                                "typical_ns": 50_000_000, "max_ns": 450_000_000})

    def test_a_suspend_may_come_after_the_end(self):
        bus = self.erasing().wait(60_000).send("75").wait(30).send("05", "00")
        self.finds(bus.send("35", "04").send("03 000000", "FFFF").write("20 001000"), [], *K)
        bus = self.erasing().wait(60_000).send("75").wait(30).send("05", "00")
        self.finds(bus.send("35", "84").send("06").send("20 001000"), ["suspended"], *K)

    def test_no_delay_is_judged_finer_than_a_sample(self):
        for rate, pause, rules in ((100_000_000, 290, ["too-soon"]), (100_000_000, 300, []), (1_000_000, 2, [])):
            bus = Bus(rate=rate, half=2).send("B9").wait(10).send("AB")
            bus.runs[-1][1] = pause
            self.finds(bus.send("03 000000", "FF"), rules, *K)

    def test_no_clock_is_judged_finer_than_a_sample(self):
        """03h takes 50 MHz at most. Over 39 periods, a sample of 10 ns leaves 50.5 MHz unproven."""
        for rate, half, rules in ((204_000_000, 2, ["clock-too-fast"]), (101_000_000, 1, []), (200_000_000, 2, [])):
            self.finds(Bus(rate=rate, half=half).send("03 000000", "12"), rules, *K)

    def test_the_reset_pin_ends_4_byte_mode(self):
        bus = Bus().write("01 00 00 60 78").send("B7")
        bus.hold(bus.rest & ~IO2, 100).wait(200).send("03 000010", "12")
        path = bus.sigrok(self.dir / "a.sr", NAMES[:4] + ["RST"])
        self.assertEqual(traffic(self.check(path, *L, "--reset", "RST"))[-1], (0x03, 0x10, "12"))


if __name__ == "__main__":
    support.main()
