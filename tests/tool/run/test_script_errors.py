"""A bad line gets its file, line and cause before anything runs."""

import support
from support import norsim

BAD_LINES = {
    "wiat 3us": "neither a statement nor hex bytes (did you mean wait?)",
    "05 raed 1": "did you mean read?",
    "02 0000G0": "'0000G0' is neither hex bytes nor",
    "02 00100": "odd number of hex digits",
    "5": "odd number of hex digits",
    "02 1x": "neither hex bytes",
    "AA*0": "the count after *",
    "AA*": "the count after *",
    "*4": "neither a statement",
    "03 read": "read needs a count",
    "03 read 0": "outside the range 1 to",
    "03 read 1,024": "odd number",
    "03 read -1": "not a whole number",
    "0B dummy = 00": "dummy needs a count",
    "bits 012": "0s and 1s",
    "x4 bits 01": "no whole number of clocks",
    "x4 ddr bits 0101": "no whole number of clocks",
    "x3 00": "neither a statement",
    "EB x4": "nothing follows x4",
    "05 = 00": "= needs a read before it",
    "9F read 3 = 01 40": "fewer values than the 3 bytes read",
    "9F read 1 = 01 40": "more values than the 1 byte read",
    "9F read 1 = 01 x4": "nothing follows x4",
    "9F read 2 = FF*3": "more values",
    "9F read 1 = 01/F": "not an expected value",
    "9F read 1 = zz": "not an expected value",
    "!": "a mark goes at the end",
    "06 ! busy": "follows a mark",
    "06 !bsy": "did you mean busy?",
    "06" + " ?" * 17: "limit of 16 marks",
    "part": "write `part NAME [OPTION]`",
    "part W25Q64": "unknown part 'W25Q64'",
    "part S25FL116K high-security": "has no option high-security",
    "part S25FL116K !": "malformed part statement",
    "clock 50": "not a frequency",
    "clock 0Hz": "below the limit",
    "clock 2GHz": "over the limit of 1 GHz",
    "wait 3": "not a time",
    "wait 1,5ms": "not a time",
    "wait3us": "needs a blank",
    "wait ready 5ms": "malformed wait statement",
    "wait 1000000h": "100 years",
    "power down": "`power off`, `power on` or `power cycle`",
    "supply 3.3": "not a voltage",
    "pin wp# 0": "the names have no #",
    "pin wp 2": "malformed pin statement",
    "pin reset 0": "the S25FL116K has no reset input",
    "wear 5 at 200000": "0x200000 is outside the S25FL116K",
    "fault flip 200000 01": "outside the S25FL116K",
    "fault flip 000000": "ADDRESS MASK",
    "fault flip 000000 100": "over the limit of FFh",
    "fault melt": "malformed fault statement",
    "03 000000 read 67108864": "the frame is over the limit of 64 MiB",
    "00000000*67108864": "the frame is over the limit of 64 MiB",
    "00*99999999999999999999": "outside the range",
    "00" * (2 << 20) + " 00": "longer than the limit of 4194304 bytes",
    "06\0": "not a text file",
}


class Errors(support.Case):
    def refusal(self, *words, **options):
        result = self.assertStatus(norsim("run", *words, cwd=self.dir, **options), 2)
        self.assertEqual(result.stdout, "")
        return result.stderr

    def test_a_bad_line_stops_every_script_before_any_runs(self):
        (self.dir / "good.nor").write_text("part S25FL116K\n9F read 3\n")
        for line, cause in BAD_LINES.items():
            with self.subTest(line[:40]):
                (self.dir / "bad.nor").write_text(f"part S25FL116K\n\n05 read 1\n{line}\n")
                message = self.refusal("good.nor", "bad.nor", "--image", "f.bin", "--vcd", "f.vcd")
                self.assertIn("bad.nor:4: ", message)
                self.assertIn(cause, message)
                self.assertEqual(len(list(self.dir.iterdir())), 2)

    def test_a_frame_needs_a_part(self):
        self.assertIn("<stdin>:2: no part is chosen", self.refusal("-", input="# id\n9F read 3\n"))

    def test_a_missing_file_or_a_folder_is_named(self):
        self.assertIn("none.nor: cannot open: No such file", self.refusal("none.nor"))
        self.assertIn(".: cannot read: Is a directory", self.refusal("."))

    def test_a_script_has_a_limit_of_lines_and_of_time(self):
        self.assertIn("<stdin>:10000001: the script is over the limit",
                      self.refusal("-", input="\n" * 10_000_001))
        self.assertIn("<stdin>:3: the waits add up",
                      self.refusal("-", input="part S25FL116K\n" + "wait 500000h\n" * 2))

    def test_lines_are_checked_against_the_part_that_an_image_names(self):
        self.assertStatus(norsim("run", "--image", self.dir / "f.bin", "-", input="part S25FL116K"))
        self.assertIn("<stdin>:2: the S25FL116K has no reset input",
                      self.refusal("--image", "f.bin", "-", input="05 read 1\npin reset 0\n"))


if __name__ == "__main__":
    support.main()
