"""`norsim sfdp`, on real chips' dumps and on the S25FL256L, whose datasheet explains each field."""

import csv
import json
import shutil

import support
from support import norsim

MS, US = 1_000_000, 1000


class Sfdp(support.Case):
    def decode(self, data, status=0, options=("--json",)):
        (self.dir / "dump").write_bytes(data)
        result = self.assertStatus(norsim("sfdp", *options, "dump", cwd=self.dir), status)
        return result.stderr if status else json.loads(result.stdout) if options else result.stdout

    def dump(self, part="S25FL256L", length=0x348):
        result = norsim("run", "--part", part, "-", input=f"5A 000000 dummy 8 read {length}")
        return bytes.fromhex(self.assertStatus(result).stdout)


class RealChips(Sfdp):
    def test_each_dump_gives_its_known_geometry(self):
        with self.shared("sfdp/expected.tsv").open() as table:
            rows = list(csv.DictReader(table, delimiter="\t"))
        self.assertGreater(len(rows), 10)
        for row in rows:
            with self.subTest(row["file"]):
                data = self.shared("sfdp/" + row["file"]).read_bytes()
                got = self.decode(data)
                self.assertEqual(got["size"], int(row["table_size"]))
                self.assertEqual(got["page"], int(row["table_page"].replace("-", "256")))
                self.assertEqual(got["page_stated"], row["table_page"] != "-")
                self.assertEqual(",".join(f"{each['size']}:{each['opcode']:02x}" for each in got["erase"]),
                                 row["table_erase"])
                self.assertIn(f"({row['table_size']} bytes)", self.decode(data, options=()))

    def test_a_sector_map_gives_the_erases_of_each_region(self):
        got = self.decode(self.shared("sfdp/sst26vf032b.bin").read_bytes())
        self.assertEqual([(region["address"], region["erase_sizes"]) for region in got["sector_map"]],
                         [(0, [4096, 8192]), (0x8000, [4096, 32768]), (0x10000, [4096, 65536]),
                          (0x3F0000, [4096, 32768]), (0x3F8000, [4096, 8192])])

    def test_a_table_that_cannot_address_its_chip_gets_a_warning(self):
        got = self.decode(self.shared("sfdp/is25wp256.bin").read_bytes())
        self.assertIn("only 3-byte addresses", got["warnings"][0])


class Fields(Sfdp):
    def test_the_s25fl256l_reads_as_tables_49_and_50_explain_it(self):
        got = self.decode(self.dump())
        self.assertEqual((got["size"], got["page"], got["address_bytes"], got["ddr"], got["quad_enable"]),
                         (32 << 20, 256, [3, 4], True, 5))
        self.assertEqual([tuple(erase.values()) for erase in got["erase_details"]],
                         [(4096, 0x20, 0x21, 48 * MS, 192 * MS), (32768, 0x52, 0x52, 192 * MS, 768 * MS),
                          (65536, 0xD8, 0xDC, 272 * MS, 1088 * MS)])
        self.assertEqual([tuple(read.values()) for read in got["reads"]],
                         [("1-1-2", 0x3B, 0, 8), ("1-2-2", 0xBB, 4, 8), ("1-1-4", 0x6B, 0, 8),
                          ("1-4-4", 0xEB, 2, 8), ("4-4-4", 0xEB, 2, 8)])
        self.assertEqual(got["page_program"], {"typical_ns": 320 * US, "max_ns": 1280 * US})
        self.assertEqual(got["chip_erase"]["typical_ns"], 192_000 * MS)
        for suspend in ("erase_suspend", "program_suspend"):
            self.assertEqual(got[suspend], {"enter": 0x75, "leave": 0x7A, "delay_ns": 40 * US})
        self.assertEqual(got["power_down"], {"enter": 0xB9, "leave": 0xAB, "delay_ns": 3 * US})
        self.assertEqual(bytes(got["opcodes_4byte"]).hex(), "130cbc6cec1234eee0e1")
        self.assertIn("52h is listed as a 4-byte erase", got["warnings"][0])

    def test_the_text_names_the_ways_in_and_out_of_each_mode(self):
        text = self.decode(self.dump(), options=())
        for row in ("size +32 MiB", "enter QPI +38h", "leave QPI +F5h", "enter 4-byte mode +B7h",
                    "leave 4-byte mode +E9h", "software reset +66h, then 99h", "wait for ready +05h"):
            self.assertRegex(text, row)

    def test_jedecs_other_tables_are_named(self):
        data = self.dump()
        for low_id, name in [(0x05, "xSPI profile 1.0"), (0x06, "xSPI profile 2.0"),
                             (0x09, "register map for xSPI profile 2.0"), (0x8B, "long-latency media"),
                             (0x0C, "quad I/O with data strobe"), (0x8D, "sequence for quad DDR"),
                             (0x8E, "secure packets"), (0x7E, "unknown")]:
            with self.subTest(name):
                self.assertIn(name, self.decode(data[:16] + bytes([low_id]) + data[17:], options=()))

    def test_the_latest_basic_table_counts(self):
        self.assertTrue(self.decode(self.dump("S25FL116K", 248))["page_stated"])
        self.assertFalse(self.decode(self.dump("S25FL116K-2013", 248))["page_stated"])


class Text(Sfdp):
    def test_hex_text_reads_as_the_binary_does(self):
        data = self.dump()
        expected = self.decode(data)
        rows = [(at, data[at:at + 16]) for at in range(0, len(data), 16)]
        array = ",\n".join(", ".join(f"0x{byte:02X}" for byte in row) for _, row in rows)
        forms = {
            "one word": data.hex().encode(),
            "colons": data.hex(":").encode(),
            "UTF-16 with a title": ("SFDP dump\r\n" + data.hex(" ").upper() + "\r\n").encode("utf-16"),
            "C": f"static const uint8_t sfdp[] = {{ /* header */ {array} // end\n}};\nint n;\n".encode(),
            "offsets": "".join(f"0x{at:04X}: {row[:8].hex(' ')}  {row[8:].hex(' ')}\n"
                               for at, row in rows).encode(),
        }
        for name, text in forms.items():
            with self.subTest(name):
                self.assertEqual(self.decode(text), expected)

    def test_the_output_of_dump_tools_reads_as_the_binary_does(self):
        data = self.dump() + b"ab  cd 12 # |}*"
        expected = self.decode(data)
        for tool in ("od -Ax -tx1z", "od -An -v -tx1", "od -Ax -tx4 -N840", "hexdump -C", "hexdump",
                     "xxd", "xxd -p", "xxd -i", "xxd -g1 -u", "xxd -e"):
            with self.subTest(tool):
                if not shutil.which(tool.split()[0]):
                    self.skipTest(f"{tool} is not installed")
                text = self.assertStatus(support.run(*tool.split(), "/dev/stdin", stdin=self.file(data)))
                self.assertEqual(self.decode(text.stdout.encode()), expected)

    def file(self, data):
        (self.dir / "binary").write_bytes(data)
        return self.enterContext((self.dir / "binary").open("rb"))


class Damage(Sfdp):
    def test_a_bad_dump_gets_its_cause(self):
        data = self.dump()
        patched = lambda at, new: data[:at] + new + data[at + len(new):]
        for bad, cause in [
            (b"", "dump: the file is empty"),
            (b"\xFF" * 256, "every byte is FFh"),
            (b"\x00" + data, "this is no SFDP dump"),
            (b"FF FF FF FF\n", "this is no SFDP dump"),
            (data[:12], "inside its headers"),
            (data[:256], "before the basic table does; dump 0x340"),
            (patched(5, b"\x02"), "revision 2.6 is unknown"),
            (patched(8, b"\x01"), "no header names a basic"),
            (patched(11, b"\x04"), "has 4 dwords"),
            (patched(0x304, b"\xFF" * 4), "is no chip's size"),
            (b"53 46 44 50\n06 01 zz\n", "dump:2: 'zz' is not hex"),
            (b"53 46 44 50 6 01\n", "odd number"),
            (b"00: 53 46 44 50\n08: 00 06\n", "dump:2: the offset should be 4"),
            (data + bytes(16 << 20), "larger than the limit"),
        ]:
            with self.subTest(cause):
                self.assertIn(cause, self.decode(bad, status=2))

    def test_a_dump_that_ends_inside_a_table_says_what_is_missing(self):
        got = self.decode(self.dump()[:0x324])
        self.assertEqual((got["size"], got["page_stated"]), (32 << 20, False))
        self.assertIn("holds 9 of the 16 dwords", got["warnings"][0])


if __name__ == "__main__":
    support.main()
