"""Images through the command line: what is refused, and what `image info` shows."""

import json
import os
import resource
import struct
import subprocess

import support
from serving import Server
from state_format import record, registers, state_file, weak, wear

SIZE = 2 << 20
PART = record(b"PART", b"S25FL116K")
BLANK = b"\xFF" * 4096


class ImageCase(support.Case):
    def setUp(self):
        super().setUp()
        self.image = self.dir / "flash.bin"
        self.state = self.dir / "flash.bin.state"

    def script(self, text, *arguments, **options):
        return support.norsim("run", "--image", self.image, *arguments, "-", input=text, **options)

    def info(self, *arguments):
        result = self.assertStatus(support.norsim("image", "info", "--json", self.image, *arguments))
        return json.loads(result.stdout)

    def files(self):
        return {path.name: path.is_file() and path.read_bytes() for path in self.dir.iterdir()}

    def make(self, *records, size=SIZE, **header):
        self.image.write_bytes(b"\xFF" * size)
        self.state.write_bytes(state_file(*records, **header))


class Refusals(ImageCase):
    def assertRefused(self, *words, part="S25FL116K", **options):
        before = self.files()
        result = self.script("06\n02 000000 00\n", *(["--part", part] if part else []), **options)
        self.assertStatus(result, 2)
        for word in words:
            self.assertIn(str(word), result.stderr)
        self.assertEqual(self.files(), before)

    def test_a_wrong_size(self):
        for size in 0, 1000, SIZE + 1:
            self.image.write_bytes(bytes(size))
            self.assertRefused(self.image, f"has {size} bytes", SIZE)

    def test_the_state_file_of_another_part_of_the_same_size(self):
        self.make(record(b"PART", b"GM25FL116K"), registers())
        self.assertRefused(self.state, "GM25FL116K, not the S25FL116K")

    def test_an_option_that_the_image_lacks(self):
        self.make(PART, registers())
        self.assertRefused(self.state, "quad-fixed", part="S25FL116K0XMFIQ10")

    def test_a_newer_state_file(self):
        self.make(PART, registers(), version=2)
        self.assertRefused(self.state, "version 2", "newer norsim")
        self.make(record(b"PART", b"S25FL512S"), registers())
        self.assertRefused(self.state, "S25FL512S", "newer norsim")

    def test_a_damaged_state_file(self):
        good = state_file(PART, registers())
        self.make()
        for damaged in b"", good[:-1], good[:-1] + b"\1", good[:24] + bytes(len(good) - 24):
            self.state.write_bytes(damaged)
            self.assertRefused(self.state, "damaged")

    def test_records_that_are_invalid_under_a_good_checksum(self):
        for bad in (record(b"WHAT", b""), PART, b"REG", b"WEAR\xFF\0\0\0", record(b"REGS", b"\0"),
                    registers(options=2), record(b"SECR", b"\4\0\0\0"), record(b"SECR", bytes(261)),
                    wear(0, (517, 1)), wear(1, (0xFFFFFFFF, 1)), weak(516, b"", []),
                    weak(0, b"", [(4096, 1)]), weak(512, b"", [(256, 1)]), weak(0, b"", [], 4)):
            self.make(PART, registers(), bad)
            self.assertRefused("the record at byte 89 is invalid")
        for records in (), (PART,), (registers(),), (record(b"GNRC", bytes(8)), registers()):
            self.make(*records)
            self.assertRefused("damaged")

    def test_someone_else_s_file_in_the_state_file_s_place(self):
        self.state.write_text("my notes on the state of things\n")
        self.assertRefused(self.state, "not a norsim state file")
        self.image.write_bytes(bytes(SIZE))
        self.assertRefused(self.state, "not a norsim state file")

    def test_a_raw_file_alone_without_a_part(self):
        self.image.write_bytes(bytes(SIZE))
        self.assertRefused("name the part", part=None)

    def test_what_is_not_a_regular_file(self):
        for make, remove in (os.mkdir, os.rmdir), (os.mkfifo, os.unlink):
            make(self.image)
            self.assertRefused("not a regular file")
            remove(self.image)
        self.image.symlink_to("nowhere")
        self.assertRefused("No such file")

    def test_a_second_process(self):
        with Server("--part", "S25FL116K", "--image", self.image):
            self.assertRefused(self.image, "in use")

    def test_no_output_replaces_an_open_image(self):
        other = self.dir / "other.bin"
        with Server("--part", "S25FL116K", "--image", self.image):
            before = self.image.stat().st_ino, self.state.stat().st_ino
            run = "run", "--part", "S25FL116K", "--image", other, "-"
            self.assertStatus(support.norsim(*run, input="06\n"))
            for command in (("image", "save", other, self.image), (*run, "--vcd", self.image),
                            (*run, "--report", self.state)):
                result = self.assertStatus(support.norsim(*command, input="06\n"), 2)
                self.assertIn("in use", result.stderr)
            self.assertEqual((self.image.stat().st_ino, self.state.stat().st_ino), before)

    def test_a_limit_on_file_sizes(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (10000, 10000))

        self.assertRefused(self.image, "File too large", preexec_fn=limit)
        self.make(PART, registers())
        self.assertRefused(self.state, "File too large", preexec_fn=limit)


class FullDisk(ImageCase):
    """Each case is a shell script on a tmpfs of 2.5 MiB that only it can see."""

    PRELUDE = """mount -t tmpfs -o size=2560k none "$1"; cd "$1"; norsim=$2
        fill() { cat /dev/zero > filler 2>/dev/null || true; }
        refused() {
            before=$(ls -l --time-style=+; cksum *)
            status=0; echo 06 | "$norsim" run --part S25FL116K --image flash.bin - || status=$?
            test $status = 2 && test "$before" = "$(ls -l --time-style=+; cksum *)"
        }
        """

    def on_small_disk(self, script):
        command = ["unshare", "-rm", "sh", "-ec"]
        if support.run(*command, self.PRELUDE, "sh", self.dir).returncode != 0:
            self.skipTest("a tmpfs cannot be mounted here")
        return self.assertStatus(support.run(*command, self.PRELUDE + script, "sh", self.dir, support.NORSIM))

    def test_no_room_is_an_error_that_changes_nothing(self):
        for name, prepare in (("flash.bin", "head -c 1M /dev/zero > filler"),
                              ("flash.bin", "truncate -s 2M flash.bin; fill"),
                              ("flash.bin.state", "head -c 500K /dev/zero > filler"),
                              ("flash.bin.state", "head -c 2M /dev/zero > flash.bin; fill"),
                              ("flash.bin.state",
                               'echo 06 | "$norsim" run --part S25FL116K --image flash.bin -; fill')):
            with self.subTest(prepare):
                self.assertRegex(self.on_small_disk(prepare + "\nrefused").stderr,
                                 name + ": cannot .*No space left on device; make room")

    def test_a_sparse_image_can_be_read_on_a_full_disk(self):
        result = self.on_small_disk('''truncate -s 2M flash.bin; fill
            "$norsim" image info --part S25FL116K flash.bin''')
        self.assertIn("0x000000-0x1FFFFF", result.stdout)

    def test_a_disk_that_fills_up_later_loses_no_write(self):
        result = self.on_small_disk("""truncate -s 2M flash.bin
            "$norsim" exec --part S25FL116K --timing instant --image flash.bin -- sh -ec '
                cat /dev/zero > filler 2>/dev/null || true
                for frame in "\\006" "\\307" "\\006" "\\001\\034\\004"; do
                    printf $frame > /dev/spidev0.0
                done'
            "$norsim" image info --json flash.bin""")
        self.assertEqual(json.loads(result.stdout)["registers"]["SR1"]["hex"], "1C")


class Opening(ImageCase):
    def test_a_raw_file_alone_has_the_registers_as_shipped(self):
        self.image.write_bytes(b"\x12" * SIZE)
        self.assertFalse(self.info("--part", "S25FL116K")["state_file"])
        self.assertFalse(self.state.exists())
        self.assertStatus(self.script("part S25FL116K\n05 read 1 = 00\n03 1FFFFF read 1 = 12\n"))
        self.assertEqual(self.info()["part"], "S25FL116K")

    def test_deleting_the_raw_file_starts_a_new_chip(self):
        self.make(PART, registers(b"\x1C"))
        self.image.unlink()
        result = self.assertStatus(self.script("part S25FL132K\n05 read 1 = 00\n"))
        self.assertIn("new chip", result.stderr)
        self.assertEqual(sorted(self.files()), ["flash.bin", "flash.bin.state"])

    def test_a_run_that_writes_nothing_leaves_the_same_bytes(self):
        self.assertStatus(self.script("part S25FL116K\n06\n20 001000\nwait 30ms\npower off\n"))
        before = self.files()
        self.assertStatus(self.script("9F read 3\n", "--seed", "5"))
        self.assertEqual(self.files(), before)

    def test_later_records_override_and_a_detour_is_followed(self):
        records = PART, registers(b"\x1C"), wear(0, (516, 3)), registers(b"\x08"), wear(2, (1, 9))
        for detour in 0, 24, 30, 500000:
            self.make(*records, detour=detour)
            self.state.write_bytes(self.state.read_bytes() + b"WEAR and an unfinished record")
            self.assertStatus(self.script("05 read 1 = 08\n"))
            self.assertEqual([run["erases"] for run in self.info()["wear"]["sectors"]], [3, 9, 3])

    def test_a_journal_longer_than_the_usual_file_is_read(self):
        self.make(PART, registers(), *(wear(1, (1, n)) for n in range(50000)))
        self.assertStatus(self.script("06\n20 001000\n"))
        self.assertEqual(self.info()["wear"]["most_erases"], 50000)

    def test_dd_makes_sound_the_sectors_that_it_changes(self):
        self.make(PART, registers(), weak(1, BLANK, [(5, 0x81)], 1), weak(2, BLANK, [(0, 1)]),
                  weak(3, b"it was being written", [(7, 7)], 2))
        self.assertEqual(self.info()["weak"]["cells"], 6)
        self.assertStatus(support.run("dd", "if=/dev/zero", f"of={self.image}", "bs=4096", "seek=1",
                                      "count=1", "conv=notrunc"))
        result = self.assertStatus(self.script("03 001005 read 1 = 00\n" * 50))
        self.assertIn("changed 1 sector", result.stderr)
        found = self.info()["weak"]
        self.assertEqual((found["cells"], found["cut_erases"]), (4, []))

    def test_of_processes_that_create_one_image_at_once_none_loses_its_write(self):
        command = [support.NORSIM, "run", "--part", "S25FL116K", "--image", self.image]
        for number in range(6):
            (self.dir / f"{number}.nor").write_text(f"06\n20 00{number}000\nwait ready\n06\n02 00{number}000 00\n")
        processes = [subprocess.Popen([*command, self.dir / f"{number}.nor"], stderr=subprocess.PIPE, text=True)
                     for number in range(6)]
        outcomes = [(process.communicate()[1], process.returncode) for process in processes]
        array = self.image.read_bytes()
        for number, (message, status) in enumerate(outcomes):
            self.assertTrue(status == 0 or "in use" in message, message)
            self.assertEqual(array[number << 12], 0xFF if status else 0)
        worn = sum(run["length"] for run in self.info()["wear"]["sectors"])
        self.assertEqual(worn, 4096 * sum(status == 0 for _, status in outcomes))

    def test_output_does_not_land_in_the_image_when_a_standard_stream_is_closed(self):
        self.make(PART, registers())
        (self.dir / "noisy.nor").write_text("02 000000 00\n9F read 3\n")
        support.run("sh", "-c", '"$@" <&- >&- 2>&-', "sh", support.NORSIM, "run", "--image", self.image,
                    self.dir / "noisy.nor")
        self.assertEqual(self.info()["data"], [])


class Info(ImageCase):
    def test_registers_by_field_protection_and_locks(self):
        # 002-00497: TB and BP1 protect the lowest 128 KiB
        self.assertStatus(self.script("part S25FL116K\n06\n42 002000 12\nwait ready\n06\n01 A8 16 ?\n"))
        info = self.info()
        self.assertEqual(info["registers"]["SR1"]["hex"], "A8")
        self.assertEqual([info["registers"]["SR1"]["fields"][name] for name in ("SRP0", "SEC", "TB")], [1, 0, 1])
        self.assertEqual([(each["address"], each["length"]) for each in info["protected"]], [(0, 128 << 10)])
        self.assertEqual(info["locks"], {"registers": "wp-pin", "mode": None})
        self.assertEqual([(each["number"], each["lock"], each["blank"]) for each in info["security_regions"]],
                         [(1, "none", True), (2, "permanent", False), (3, "none", True)])
        text = support.norsim("image", "info", "--image", self.image).stdout
        for words in "QE=1", "BP=010", "0x000000-0x01FFFF  128 KiB", "while WP# is low", "2: programmed, locked for good":
            self.assertIn(words, text)

    def test_the_protection_modes_of_the_fl_l(self):
        for irp, mode, lock in (("FF", "unchosen", "none"), ("FD", "lock-down", "none"),
                                ("FB", "password", "password"), ("FE", "permanent", "permanent")):
            self.assertStatus(self.script(f"part S25FL128L high-security\n06\n2F {irp} FF ?\n"))
            info = self.info()
            self.assertEqual((info["options"], info["locks"]["mode"]), (["high-security"], mode))
            self.assertEqual([each["lock"] for each in info["security_regions"]], ["none", "none", lock, lock])
            self.image.unlink()

    def test_a_permanent_lock_and_a_worn_out_sector_stand_out(self):
        self.make(PART, registers(b"\x80\x05"), wear(0, *((1, 100001 - n) for n in range(20))))
        text = support.norsim("image", "info", self.image).stdout
        for words in "status registers: locked for good", "100001 erases (WORN OUT", "and 8 more":
            self.assertIn(words, text)

    def test_no_bit_of_a_generic_part_locks_its_registers(self):
        generic = ("--jedec-id", "C22018", "--size", "16M")
        for values in "40 07", "80 00":
            self.assertStatus(support.norsim("run", *generic, "--image", self.image, "-",
                                             input=f"06\n01 {values}\nwait ready\n"))
            info = self.info()
            self.assertEqual([info["registers"][name]["hex"] for name in ("SR1", "SR2")], values.split())
            self.assertEqual(info["locks"], {"registers": "none", "mode": None})

    def test_a_part_without_regions_and_a_generic_one(self):
        self.assertStatus(self.script("part S25FL004D\n"))
        info = self.info()
        self.assertEqual((list(info["registers"]), info["security_regions"], info["unique_id"]),
                         (["SR"], [], None))
        self.make(record(b"GNRC", struct.pack("<II", 0xEF4010, 65536)), registers(), size=65536)
        self.assertTrue(self.info("--jedec-id", "EF4010", "--size", "64K")["approximate"])
        self.assertStatus(support.norsim("image", "info", "--jedec-id", "C22010", "--size", "64K", self.image), 2)


if __name__ == "__main__":
    support.main()
