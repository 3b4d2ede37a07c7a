"""The flags, JSON keys, rule names, scripts, images and cut IDs of release 1.0.0 still work."""

import json
import os
import re
import shlex
import shutil

import support
from release import RELEASE, lines_of
from serving import Server

JSON_TYPES = {bool: "boolean", int: "number", float: "number", str: "string", list: "list",
              dict: "object", type(None): "any"}


def members(value, path):
    """Each "PATH TYPE" in a JSON value, and "PATH any" for it too."""
    found = {f"{path} any", f"{path} {JSON_TYPES[type(value)]}"}
    if isinstance(value, dict):
        return found.union(*(members(each, f"{path}.{key}") for key, each in value.items()))
    if isinstance(value, list):
        return found.union(*(members(each, f"{path}[]") for each in value))
    return found


class Commands(support.Case):
    def serve(self, command):
        with Server(*shlex.split(command)[2:], cwd=self.dir) as server:
            with server.client() as client:
                client.spi("C7")
            return server.wait()

    def run_commands(self):
        """Returns the members of all the JSON that they print."""
        for folder in "inputs", "images":
            shutil.copytree(RELEASE / folder, self.dir, dirs_exist_ok=True)
        found = set()
        with Server("--part", "S25FL116K") as server:
            environment = {**os.environ, "PATH": f"{support.BUILD}:{os.environ['PATH']}",
                           "SERVER": server.address}
            for line in lines_of("commands.txt"):
                status, command = line.split(" ", 1)
                with self.subTest(command):
                    if command.startswith("norsim serve"):
                        result = self.serve(command)
                    else:
                        result = support.run("sh", "-ec", command, cwd=self.dir, env=environment)
                    self.assertStatus(result, int(status))
                    if name := re.search(r"norsim ([a-z ]+) --json", command):
                        found |= members(json.loads(result.stdout), name[1].replace(" ", "-"))
        return found

    def test_each_command_ends_as_it_did_and_its_json_has_the_same_members(self):
        self.assertEqual(set(lines_of("json.txt")) - self.run_commands(), set())

    def test_each_rule_keeps_its_name_and_severity(self):
        rules = json.loads(self.assertStatus(support.norsim("explain", "--json")).stdout)
        today = {f"{rule['rule']} {rule['severity']}" for rule in rules}
        self.assertEqual(set(lines_of("rules.txt")) - today, set())

    def test_the_example_script_still_shows_its_bug(self):
        result = support.norsim("run", RELEASE / "examples/scripts/buggy.nor")
        self.assertRegex(self.assertStatus(result, 1).stderr, r"nor:7: error: .*no-write-enable")


class Cuts(support.Case):
    def test_each_id_replays_to_the_same_state(self):
        for line in lines_of("cuts.txt"):
            *arguments, digest = line.split()
            with self.subTest(line):
                result = support.run(support.BUILD / "tests/released/released_cuts", *arguments)
                self.assertEqual(self.assertStatus(result).stdout.strip(), digest)


class Images(support.Case):
    """Each state file gets its array back, which is erased but for what a case names."""

    def restore(self, name, size, *data):
        self.image = self.dir / "flash.bin"
        array = bytearray(b"\xFF" * size)
        for address, text in data:
            array[address:address + len(text) // 2] = bytes.fromhex(text)
        self.image.write_bytes(array)
        shutil.copy(RELEASE / f"images/{name}.bin.state", self.dir / "flash.bin.state")

    def script(self, text):
        return self.assertStatus(support.norsim("run", "--image", self.image, "-", input=text))

    def info(self):
        result = support.norsim("image", "info", "--json", self.image)
        return json.loads(self.assertStatus(result).stdout)

    def assertWear(self, register_writes, *runs):
        wear = self.info()["wear"]
        self.assertEqual(wear["register_writes"], register_writes)
        self.assertEqual([(run["address"], run["length"], run["erases"])
                          for run in wear["sectors"]], list(runs))

    def test_an_s25fl128l_with_something_of_everything(self):
        self.restore("fl-l", 16 << 20)
        self.assertStatus(support.run("srec_cat", RELEASE / "images/fl-l.hex", "-intel", "-fill",
                                      0xFF, 0, 16 << 20, "-o", self.image, "-binary"))
        self.script("""
            05 read 1 = 84
            35 read 1 = 0A
            15 read 1 = 64
            33 read 1 = 7A
            41 dummy 1 read 1 = 34
            2B dummy 1 read 2 = EF FF
            E7 dummy 1 read 8 = 88 77 66 55 44 33 22 11
            4B dummy 32 read 8 = F4 65 B9 A1 6A 9E 78 6E
            48 000100 dummy 10 read 6 = 53 4E 2D 34 32 FF
            03 001000 read 3 = C0 FF EE
            """)
        info = self.info()
        self.assertEqual((info["part"], info["options"]), ("S25FL128L", ["high-security"]))
        self.assertEqual([each["address"] for each in info["protected"]], [0x124000])
        self.assertWear(2, (0x2000, 4096, 2), (0x4000, 4096, 1), (0x10000, 65536, 1))
        self.assertEqual([(each["erases"], each["weak_cells"])
                          for each in info["security_regions"]], [(0, 0), (0, 0), (1, 0), (0, 2)])
        self.assertEqual([(each["address"], each["cells"]) for each in info["weak"]["sectors"]],
                         [(0x3000, 2), (0x4000, 4)])
        self.assertEqual(info["weak"]["cut_erases"], [{"address": 0x4000, "length": 4096}])
        self.assertEqual(set(self.script("03 004327 read 1\n" * 64).stdout.split()), {"FF", "DF"})

    def test_an_s25fl256l_that_starts_with_4_byte_addresses(self):
        self.restore("fl-256l", 32 << 20)
        self.script("""
            05 read 1 = 44
            35 read 1 = 02
            15 read 1 = 63
            33 read 1 = 75
            48 00000200 dummy 5 read 2 = A5 FF
            """)
        self.assertWear(1, (0x1FFF000, 4096, 1))

    def test_an_s25fl132k(self):
        self.restore("fl1-k", 4 << 20)
        self.script("""
            05 read 1 = 24
            35 read 1 = 16
            33 read 3 = 70 12 30
            48 002010 dummy 8 read 1 = 5A
            """)
        self.assertEqual(self.info()["options"], ["quad-fixed"])

    def test_an_s25fl004d(self):
        self.restore("fl-d", 512 << 10, (0x100, "C0FFEE"))
        self.script("""
            05 read 1 = 88
            03 000100 read 3 = C0 FF EE
            06
            02 060000 00 !protected
            """)
        self.assertWear(1, (0x10000, 65536, 1))

    def test_a_generic_part(self):
        self.restore("generic", 64 << 10, (0x100, "C0FFEE"))
        self.script("""
            9F read 3 = EF 40 10
            05 read 1 = 1C
            35 read 1 = 02
            15 read 1 = 60
            03 000100 read 3 = C0 FF EE
            """)
        self.assertWear(2, (0x2000, 4096, 1))

    def test_a_generic_part_with_the_sfdp_tables_of_an_s25fl116k(self):
        self.restore("generic-sfdp", 2 << 20)
        self.script("""
            9F read 3 = C8 40 15
            05 read 1 = 24
            35 read 1 = 42
            5A 000080 dummy 8 read 8 = E5 20 F1 FF FF FF FF 00
            06
            52 000000 !unknown-opcode
            """)


if __name__ == "__main__":
    support.main()
