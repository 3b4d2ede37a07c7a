"""The same traffic reads alike in every format, and a bad file gets its cause."""

import re
import zipfile

import support
from checking import K, Case, traffic
from recordings import NAMES, Bus, healthy, metadata, write_sigrok

POLLS = [(0x05, None, "03"), (0x05, None, "00")]
HEALTHY = [(0x9F, None, "014015"), (0x06, None, ""), (0x20, 0x1000, ""), *POLLS, (0x06, None, ""),
           (0x02, 0x1000, "48692C2022FF00A5"), *POLLS, (0x03, 0x1000, "48692C2022FF00A5FFFF")]


def logic1_ascii(byte):
    if byte in b", ":
        return "COMMA" if byte == 0x2C else "' '"
    return chr(byte) if 32 < byte < 127 else f"'{byte}'"


def logic2_ascii(byte):
    return '"' + ("\\0" if byte == 0 else chr(byte).replace('"', '""')) + '"'


class Formats(Case):
    def reads_alike(self, recording, *options):
        outcome = self.check(recording, *options)
        self.assertEqual(traffic(outcome), HEALTHY)
        self.assertEqual((outcome["part"], outcome["errors"], outcome["warnings"]), ("S25FL116K", 0, 0))
        return outcome


class Sigrok(Formats):
    def test_both_versions_and_every_sample_width(self):
        for version, unit, probes in ((1, 1, range(6)), (2, 2, (12, 7, 9, 8, 0, 15)), (2, 3, (23, 1, 9, 17, 4, 5)),
                                      (2, 4, range(6)), (2, 8, (63, 40, 33, 2, 31, 32))):
            with self.subTest(unit=unit):
                path = healthy().sigrok(self.dir / "a.sr", probes=probes, unit=unit, version=version)
                self.assertEqual(self.reads_alike(path)["sample_hz"], 100_000_000)

    def test_chunks_join_by_number_even_inside_a_sample(self):
        self.reads_alike(healthy().sigrok(self.dir / "a.sr", unit=2, chunk=1001))

    def test_mode_3_and_two_samples_a_clock(self):
        self.reads_alike(healthy(mode=3))
        self.reads_alike(healthy(rate=10_000_000, half=1))

    def test_a_cut_or_changed_file_is_damaged(self):
        whole = self.file(healthy()).read_bytes()
        self.refusal(self.file(whole[:len(whole) // 2], "cut.sr"), "damaged or cut short")
        start = whole.index(b"logic-1-1") + 9
        for at in range(start, whole.index(b"PK\1\2") - 1, 37):
            changed = whole[:at] + bytes([whole[at] ^ 0x10]) + whole[at + 1:]
            with self.subTest(at=at):
                try:
                    zipfile.ZipFile(self.file(changed, "changed.sr")).read("logic-1-1")
                except Exception:  # any complaint of Python's reader
                    self.refusal(self.dir / "changed.sr", "damaged: logic-1-1")

    def test_a_missing_chunk_is_named(self):
        path = write_sigrok(self.dir / "a.sr", metadata(10**8, dict(enumerate(NAMES))), [b"\1"])
        with zipfile.ZipFile(path, "a") as archive:
            archive.writestr("logic-1-3", b"\1")
        self.refusal(path, "logic-1-2 are missing")

    def test_bad_metadata_is_named(self):
        text = metadata(10**8, dict(enumerate(NAMES)))
        for changed, cause in ((text.replace("unitsize=1", "unitsize=0"), "unitsize"),
                               (re.sub("samplerate.*", "", text), "no sample rate"),
                               (re.sub("probe.*", "", text), "no logic channels")):
            self.refusal(write_sigrok(self.dir / "a.sr", changed, [b"\1"]), cause)
        self.refusal(write_sigrok(self.dir / "a.sr", text, [b"\1"], version=3), "version 3")
        self.refusal(write_sigrok(self.dir / "a.sr", text, [b""]), "no samples")

    def test_more_than_64_gib_is_refused_before_any_is_unpacked(self):
        path = write_sigrok(self.dir / "a.sr", metadata(10**8, dict(enumerate(NAMES))), [])
        with zipfile.ZipFile(path, "a") as archive:
            archive.writestr("logic-1-1", b"\1")
            archive.getinfo("logic-1-1").file_size = (64 << 30) + 1
        self.refusal(path, "limit of 64 GiB")

    def test_a_saleae_capture_says_what_to_export(self):
        with zipfile.ZipFile(self.dir / "a.sal", "w") as archive:
            archive.writestr("meta.json", "{}")
        self.refusal(self.dir / "a.sal", "export the raw data as CSV")


class Vcd(Formats):
    def test_scalars_in_any_encoding(self):
        text = healthy().vcd(self.dir / "a.vcd").read_text()
        for saved in (text, text.replace("\n", " "), text.replace("\n", "\r\n").encode("utf-16")):
            self.reads_alike(saved)

    def test_what_sigrok_cli_exports(self):
        exported = support.run("sigrok-cli", "-i", self.file(healthy()), "-O", "vcd").stdout
        self.assertEqual(self.reads_alike(exported)["sample_hz"], 100_000_000)

    def test_a_simulators_dump_with_a_vector_among_many_signals(self):
        lines = ["$timescale 10ns $end $scope module tb $end"]
        lines += [f"$var reg 1 n{n} other{n} $end" for n in range(200)]
        pins = '$var wire 1 ! cs_n $end $var wire 1 " sck $end $var wire 4 # io [3:0] $end'
        lines += [pins, "$var real 64 % vcc $end $var reg 32 & count [31:0] $end",
                  f"$scope module flash $end {pins} $upscope $end $upscope $end $enddefinitions $end",
                  '$dumpvars x! x" bz # r3.3 % $end']
        lines += [f'#{time + 1} {level & 1}! {level >> 1 & 1}" b{level >> 2:b} # b{time:b} & {time & 1}n7'
                  for time, level in healthy().changes()]
        self.assertEqual(self.reads_alike("\n".join(lines))["channels"]["io1"]["name"], "tb.io[1]")

    def test_damage_gets_its_line(self):
        text = healthy().vcd(self.dir / "a.vcd").read_text()
        last = text.count("\n") + 1
        self.refusal(text + "#5\n", f":{last}: time goes back")
        self.refusal(text + "what\n", f":{last}: 'what' is no value change")
        self.refusal(text[:100], "cut short")
        self.refusal(text.replace("1 ns", "1 fortnight"), ":1: .* no time scale")
        self.refusal(text + f"#{10**16}\n", "100 days")


class Levels(Formats):
    def test_logic_1_and_2(self):
        self.reads_alike(healthy().levels_csv())
        self.reads_alike(healthy().levels_csv(heading="Time[s]", comma=", "))

    def test_as_spreadsheets_save_it(self):
        text = healthy().levels_csv()
        european = text.replace(",", ";").replace(".", ",")
        for saved in ("\ufeff" + european.replace("\n", "\r\n"), text.upper(), "sep=;\n" + european,
                      text.replace(",", "\t").encode("utf-16"), re.sub(r"[^,\n]+", r'"\g<0>"', text),
                      "My recording\n\n" + text + ",,,,,,\n", text.replace("\n", ",Remarks\n")):
            self.reads_alike(saved)

    def test_times_may_be_negative_exponents_or_dates(self):
        bus = healthy()
        plain = self.reads_alike(bus.levels_csv())["frames"]
        early = self.reads_alike(bus.levels_csv(stamp=lambda time: f"{(time - 1000) / 1e8:.10E}"))["frames"]
        dated = self.reads_alike(bus.levels_csv(stamp=bus.date))["frames"]
        starts = [frame[0] * 10 for frame in bus.frames]
        self.assertEqual([frame["time_ns"] for frame in plain], starts)
        self.assertEqual([frame["time_ns"] for frame in early], [start - 10_000 for start in starts])
        self.assertEqual([frame["time_ns"] for frame in dated], starts)

    def test_damage_gets_its_line(self):
        text = healthy().levels_csv()
        last = text.count("\n") + 1
        self.refusal(text + "1.0,1,0", f":{last}: column 'MOSI'.*cut short")
        self.refusal(text + "1.0,3.29,0,0,0,0,0", f":{last}: .*only digital channels")
        self.refusal(text + "0.0,1,0,0,0,0,0", f":{last}: time goes back")
        self.refusal(text + "noon,1,0,0,0,0,0", f":{last}: 'noon' is no time")
        self.refusal(healthy().levels_csv(stamp=lambda time: f"{time / 1e8:.2E}"), "times have lost digits")
        self.refusal(text.replace(".", ","), ":2: .*decimal commas")
        self.refusal(text + "0" * (1 << 20) + "1", f":{last}: .*1 MiB|limit")


class Tables(Formats):
    def test_logic_2_in_each_radix(self):
        for show in ("0x{:02X}".format, str, "0b{:08b}".format, "{:02x}".format, logic2_ascii):
            self.reads_alike(healthy().logic2_table(show))

    def test_logic_1_in_each_radix(self):
        for show in ("0x{:02X}".format, str, logic1_ascii, lambda byte: f"{logic1_ascii(byte)} (0x{byte:02X})",
                     lambda byte: f"0b  {byte >> 4:04b}  {byte & 15:04b}"):
            self.reads_alike(healthy().logic1_table(show))

    def test_without_durations_and_in_other_case(self):
        rows = [row.split(",") for row in healthy().logic2_table().splitlines()]
        self.reads_alike("".join(";".join(row[:3] + row[4:]).upper().replace(".", ",") + "\r\n" for row in rows))

    def test_several_analysers_need_a_choice(self):
        flash = healthy().logic2_table(name="Flash").splitlines()
        other = healthy().logic2_table(lambda byte: "0x1234", "Display").splitlines()
        mixed = "\n".join(flash[:1] + [row for pair in zip(flash[1:], other[1:]) for row in pair])
        self.refusal(mixed, "'Flash' and 'Display'.*--analyser")
        self.refusal(mixed, "not one byte", "--analyser", "Display")
        self.refusal(mixed, "no SPI bytes of an analyser named 'Radio'", "--analyser", "Radio")
        self.reads_alike(mixed, "--analyser", "flash")

    def test_a_packet_id_that_marks_no_frames_needs_a_gap(self):
        table = healthy().logic1_table(packet=lambda number: 0)
        self.refusal(table, "Packet ID never changes.*--gap")
        self.reads_alike(table, "--gap", "1.2us")

    def test_ascii_that_has_lost_bytes_is_refused(self):
        self.refusal(healthy().logic2_table(lambda byte: '"."' if 0 < byte < 32 else logic2_ascii(byte)),
                     "dot stands for more than one value.*hexadecimal")

    def test_made_up_edges_raise_no_timing_finding(self):
        self.finds(Bus().send("B9").wait(3).send("AB").wait(3).send("03 000000", "12").logic1_table(), [], *K)


class Others(Case):
    def test_what_is_no_recording(self):
        self.refusal(b"", "empty")
        self.refusal(bytes(range(256)), "not a recording")
        self.refusal("Dear diary,\nnothing.\n", "not a recording")
        self.refusal(self.dir / "missing.sr", "cannot open")
        self.refusal(self.dir, "not a regular file")


if __name__ == "__main__":
    support.main()
