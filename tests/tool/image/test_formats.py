"""`image load` and `image save`, beside srec_cat and objcopy."""

import json
import random

import support

SIZE = 512 << 10
END = ":00000001FF\n"
# Ours, srec_cat's and objcopy's name for each format
FORMATS = ("ihex", "-intel", "ihex"), ("srec", "-motorola", "srec")


def ihex(kind, address, data=b""):
    body = bytes([len(data), address >> 8, address & 0xFF, kind]) + data
    return f":{body.hex().upper()}{-sum(body) & 0xFF:02X}\n"


def srec(kind, address, data=b""):
    width = {2: 3, 3: 4, 6: 3, 7: 4, 8: 3}.get(kind, 2)
    body = bytes([width + len(data) + 1]) + address.to_bytes(width, "big") + data
    return f"S{kind}{body.hex().upper()}{~sum(body) & 0xFF:02X}\n"


def array(*pieces):
    contents = bytearray(b"\xFF" * SIZE)
    for address, data in pieces:
        contents[address:address + len(data)] = data
    return bytes(contents)


class FormatCase(support.Case):
    def setUp(self):
        super().setUp()
        self.image = self.dir / "flash.bin"
        self.data = random.Random(1).randbytes(140001)
        self.write("data.bin", self.data)

    def write(self, name, contents):
        (self.dir / name).write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return name

    def read(self, name):
        return (self.dir / name).read_bytes()

    def tool(self, *command):
        return self.assertStatus(support.run(*command, cwd=self.dir))

    def image_command(self, action, name, *arguments, **options):
        return support.norsim("image", action, "--part", "S25FL004D", "flash.bin", name, *arguments,
                              cwd=self.dir, **options)

    def assertLoads(self, expected, name, *arguments, **options):
        self.image.unlink(missing_ok=True)
        result = self.assertStatus(self.image_command("load", name, *arguments, **options))
        self.assertTrue(self.image.read_bytes() == expected, result.args)
        return result

    def assertRefused(self, action, name, *arguments, saying):
        before = {path: path.read_bytes() for path in self.dir.iterdir()}
        result = self.assertStatus(self.image_command(action, name, *arguments), 2)
        self.assertRegex(result.stderr, saying)
        self.assertTrue({path: path.read_bytes() for path in self.dir.iterdir()} == before)


class BesideOtherTools(FormatCase):
    def test_we_read_what_they_write(self):
        for _, theirs, bfd in FORMATS:
            for base, address in (0, 0), (0, 0x4FFF3), (0x80000, 0x8FFFD), (0x90000000, 0x9000FFF9):
                expected = array((address - base, self.data))
                self.tool("objcopy", "-I", "binary", "-O", bfd, "--change-addresses", address, "data.bin", "a")
                self.assertLoads(expected, "a", "--base", base)
                self.tool("srec_cat", "data.bin", "-binary", "-offset", address, "-o", "b", theirs)
                self.assertLoads(expected, "b", "--base", base)

    def test_we_read_srec_cat_s_segments_gaps_and_odd_line_lengths(self):
        expected = array((7, self.data[:93]), (0x10007, self.data[0x10000:]))
        for style in (["-intel", "-address-length=3"], ["-intel", "-obs=255"], ["-motorola", "-obs=1"],
                      ["-motorola", "-address-length=4", "-obs=250", "-execution-start-address=7"],
                      ["-intel", "-crlf", "-execution-start-address=7"]):
            self.tool("srec_cat", "data.bin", "-binary", "-exclude", 93, 0x10000, "-offset", 7, "-o", "a", *style)
            self.assertLoads(expected, "a")

    def test_they_read_what_we_write(self):
        whole = array((0, self.data))
        self.image.write_bytes(whole)
        for ours, theirs, bfd in FORMATS:
            for base, start, end in (0, 0, SIZE), (0, 3, 1000), (0x8FFFFFF5, 5, 70000), (2**32 - SIZE, 0, SIZE):
                self.assertStatus(self.image_command("save", "a", "--format", ours, "--base", base,
                                                     "--range", f"{start}:{end}"))
                result = self.tool("srec_cat", "a", theirs, "-offset", -(base + start) & 0xFFFFFFFF, "-o", "b", "-binary")
                self.assertEqual(result.stderr, "")
                self.tool("objcopy", "-I", bfd, "-O", "binary", "a", "c")
                self.assertTrue(self.read("b") == self.read("c") == whole[start:end], (ours, base))

    def test_they_read_a_whole_large_chip(self):
        whole = random.Random(2).randbytes(2 << 20)
        self.image.write_bytes(whole)
        for name, theirs in ("a.hex", "-intel"), ("a.S28", "-motorola"):
            self.tool(support.NORSIM, "image", "save", "--part", "S25FL116K", "flash.bin", name)
            self.tool("srec_cat", name, theirs, "-o", "b", "-binary")
            self.assertTrue(self.read("b") == whole)

    def test_skipping_blank_records_leaves_gaps(self):
        whole = array((0x1234, b"one"), (0x7FFFD, b"two"))
        self.image.write_bytes(whole)
        for ours, theirs, _ in FORMATS:
            result = self.image_command("save", "a", "--format", ours, "--skip-blank", "--json")
            self.assertEqual([json.loads(result.stdout)[key] for key in ("bytes", "skipped")], [32, SIZE - 32])
            self.assertLess(len(self.read("a")), 200)
            self.tool("srec_cat", "a", theirs, "-fill", 0xFF, 0, SIZE, "-o", "b", "-binary")
            self.assertTrue(self.read("b") == whole)

    def test_a_record_wraps_in_a_segment_but_not_in_linear_addresses(self):
        for kind, upper, expected in ((2, b"\x10\0", array((0x1FFFE, b"ab"), (0x10000, b"cd"))),
                                      (4, b"\0\1", array((0x1FFFE, b"abcd")))):
            self.write("a.hex", ihex(kind, 0, upper) + ihex(0, 0xFFFE, b"abcd") + END)
            self.tool("srec_cat", "a.hex", "-intel", "-fill", 0xFF, 0, SIZE, "-o", "b", "-binary")
            self.assertTrue(self.read("b") == expected)
            self.assertLoads(expected, "a.hex")


class Placing(FormatCase):
    def test_raw_goes_in_and_out_at_an_offset(self):
        self.assertLoads(array((0x10000, self.data)), "data.bin", "--offset", "64K")
        self.assertStatus(self.image_command("save", "a.bin", "--range", f"0x10000+{len(self.data)}"))
        self.assertTrue(self.read("a.bin") == self.data)
        self.assertStatus(self.image_command("save", "a.bin", "--offset", "0x10001"))
        self.assertTrue(self.read("a.bin") == self.image.read_bytes()[0x10001:])

    def test_a_range_picks_the_external_flash_out_of_a_whole_firmware(self):
        self.write("a.srec", srec(3, 0x08000000, b"internal") + srec(3, 0x90000000, b"external") + srec(7, 0))
        result = self.assertLoads(array((0x102, b"tern")), "a.srec", "--base", "0x90000000", "--offset", "256",
                                  "--range", "0x102+4", "--json")
        self.assertEqual(json.loads(result.stdout),
                         {"format": "srec", "bytes": 4, "first": 0x102, "last": 0x105, "skipped": 12})

    def test_other_bytes_stay_protection_does_not_count_and_the_part_is_remembered(self):
        self.assertStatus(support.norsim("run", "--image", self.image, "-",
                                         input="part S25FL004D\n06\n02 000000 00 00 00\nwait ready\n06\n01 1C\n"))
        self.tool(support.NORSIM, "image", "load", "--image", "flash.bin", self.write("a.hex", ihex(0, 1, b"A") + END))
        self.assertTrue(self.image.read_bytes() == array((0, b"\0A\0")))

    def test_loading_makes_cells_sound(self):
        self.assertStatus(support.norsim("run", "--image", self.image, "-",
                                         input="part S25FL004D\n06\nD8 000000\nwait 300ms\npower off\n"))
        self.assertIn("weak cells", self.image_command("save", "a.bin").stderr)
        self.assertStatus(self.image_command("load", "a.bin"))
        info = json.loads(self.tool(support.NORSIM, "image", "info", "--json", "flash.bin").stdout)
        self.assertEqual(info["weak"], {"cells": 0, "sectors": [], "cut_erases": []})

    def test_pipes(self):
        self.assertLoads(array((2, b"hi")), "-", input=ihex(0, 2, b"hi") + END)
        result = self.image_command("save", "-", "--format", "ihex", "--range", "2+2")
        self.assertEqual(result.stdout, ihex(0, 2, b"hi") + END)

    def test_files_as_people_save_them(self):
        for text in ihex(0, 0, b"\xAB\xCD") + END, srec(0, 0) + srec(1, 0, b"\xAB\xCD") + srec(9, 0):
            for variant in (text.lower(), text.replace("\n", "\r\n") + "\x1A", text.replace("\n", "\r"),
                            text.encode("utf-8-sig"), text.encode("utf-16"), text.encode("utf-16-be"), text.strip(),
                            "\n; built on Monday\n// by make\n  " + text.replace("\n", " \t\n\n")):
                self.assertLoads(array((0, b"\xAB\xCD")), self.write("firmware.txt", variant))

    def test_joined_s_record_files(self):
        blocks = [srec(0, 0) + srec(1, n, b"x") + srec(5, 1) + srec(9, 0) for n in range(2)]
        self.assertLoads(array((0, b"xx")), self.write("a.hex", "".join(blocks)))


class BadInput(FormatCase):
    def test_a_bad_file_names_its_line_and_changes_nothing(self):
        good = ihex(0, 0, b"good")
        first = srec(1, 0, b"good")
        cases = (
            ("a.hex", good + ":0100100041AF\n" + END, "2: the checksum is AF, but .* AE"),
            ("a.hex", good + ihex(0, 8, b"more") + ihex(0, 3, b"d") + END, "3: .*0x3 overlaps that of line 1"),
            ("a.hex", good + ihex(4, 0, b"\0\7") + ihex(0, 0xFFFF, b"ab") + END, "3: .*0x7FFFF-0x80000 does not fit"),
            ("a.hex", ihex(4, 0, b"\x90\0") + good + END, "2: .*0x90000000.* --base"),
            ("a.hex", good + good[:-4] + "\n", "2: the record has 15 hex digits"),
            ("a.hex", good + ":\n", "2: the record has 0 hex digits"),
            ("a.hex", good + ":01001O0041AE\n", "2: 'O0041AE' is not hex"),
            ("a.hex", good + ihex(6, 0), "2: record type 06"),
            ("a.hex", good + ihex(4, 0, b"\1"), "2: .*must hold 2 bytes"),
            ("a.hex", good, "1: .*no end-of-file record"),
            ("a.hex", good + END + good, "3: a record follows the end"),
            ("a.hex", "@0000\nDE AD\n", "1: '@0000' is no Intel HEX record"),
            ("a.hex", good + ":" + "0" * 5000, "2: .*4096"),
            ("a.hex", END, " the file holds no data"),
            ("a.txt", "Firmware 1.2\n" + good + END, "1: 'Firmware 1.2' is no Intel HEX"),
            ("a.s19", first + "S104001041AB\n", "2: the checksum is AB, but .* AA"),
            ("a.s19", first + first, "2: .*overlaps that of line 1"),
            ("a.s19", first + srec(2, SIZE, b"x"), "2: .*does not fit"),
            ("a.s19", first + srec(5, 2), "2: the record counts 2 data records, but the file has 1"),
            ("a.s19", first + srec(4, 0), "2: 'S4.*' is no S-record"),
            ("a.s19", first + "S3030000FC\n", "2: .*too short"),
            ("a.s19", first, "1: .*cut short"),
            ("a.bin", good + END, " .*holds Intel HEX"),
            ("a.bin", b"", " the file holds no data"),
            ("a.bin", bytes(SIZE + 1), " its 524289 bytes do not fit"),
            ("a.out", b"\x7FELF" + bytes(60), " this is an ELF file"),
        )
        for _ in "without an image", "with one":
            for name, contents, message in cases:
                with self.subTest(message):
                    self.assertRefused("load", self.write(name, contents), saying=f"{name}:{message}")
            self.assertLoads(array((0, self.data)), "data.bin")

    def test_a_named_format_is_taken_at_its_word(self):
        text = ihex(0, 0, b"good") + END
        self.assertLoads(array((0, text.encode())), self.write("a.hex", text), "--format", "raw")
        self.assertRefused("load", "a.hex", "--format", "srec", saying="a.hex:1: .*no S-record")

    def test_bad_options_and_slips_change_nothing(self):
        self.assertLoads(array((0, self.data)), "data.bin")
        self.write("a.hex", ihex(0, 0, b"low") + END)
        for action, name, *arguments, message in (
                ("load", "a.hex", "--base", "1", "does not fit"),
                ("load", "a.hex", "--range", "4K+4K", "none of its data"),
                ("load", "data.bin", "--offset", "512K", "--offset reaches past"),
                ("load", "missing.bin", "No such file"),
                ("load", "flash.bin", "the image itself"),
                ("save", "a.hex", "--range", "0+513K", "--range reaches past"),
                ("save", "a.hex", "--range", "5:5", "empty"),
                ("save", "a.hex", "--range", "0-5", "START\\+LENGTH"),
                ("save", "a.hex", "--base", "0xFFFF0000", "outside the file's addresses"),
                ("save", "a.hex", "--offset", "9", "--range", "8+4", "outside the file's addresses"),
                ("save", "a.bin", "--skip-blank", "cannot have gaps"),
                ("save", "./flash.bin", "overwrite"),
                ("save", "flash.bin.state", "overwrite"),
                ("save", "/dev/full", "/dev/full: cannot write")):
            with self.subTest(message):
                self.assertRefused(action, name, *arguments, saying=message)

    def test_a_file_past_the_limit_is_refused_unread(self):
        with open(self.dir / "huge.hex", "wb") as file:
            file.truncate((1 << 30) + 1)
        self.assertRegex(self.assertStatus(self.image_command("load", "huge.hex"), 2).stderr, "huge.hex: .*larger than the limit")


if __name__ == "__main__":
    support.main()
