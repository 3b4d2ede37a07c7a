"""`serve` is killed while flashrom writes. NORSIM_KILLS sets how often."""

import json
import os
import random
import subprocess
import time

import support
from serving import PARTS, Server

KILLS = int(os.environ.get("NORSIM_KILLS", "4"))
PART = "S25FL116K"
SIZE, NAME = PARTS[PART]
SECTOR, PAGE = 4096, 256
BLANK = b"\xFF"


def pieces(data, size):
    return [data[at:at + size] for at in range(0, len(data), size)]


def only_lacks_zeros(found, wanted):
    return all(a & b == b for a, b in zip(found, wanted))


class KilledServer(support.Case):
    def setUp(self):
        super().setUp()
        self.image = self.dir / "flash.bin"

    def test_acknowledged_writes_of_every_kind_survive(self):
        with Server("--part", PART, "--image", self.image) as server, server.client() as client:
            for frame in "20 001000", "02 001000 5A", "42 003000 A5", "01 04 06":
                client.write(frame)
            server.kill()
        script = "03 001000 read 1 = 5A\n48 003000 dummy 8 read 1 = A5\n05 read 1 = 04\n35 read 1 = 06\n"
        self.assertStatus(support.norsim("run", "--image", self.image, "-", input=script))
        self.assertEqual(self.erases()[:3], [0, 1, 0])

    def test_a_command_that_is_killed_under_exec_loses_no_write(self):
        frames = "06", "20 00 10 00", "06", "02 00 10 00 5A"
        octal = ("".join(f"\\{byte:03o}" for byte in bytes.fromhex(frame)) for frame in frames)
        script = "".join(f"printf '{frame}' > /dev/spidev0.0; " for frame in octal) + "kill -9 $$"
        support.norsim("exec", "--part", PART, "--timing", "instant", "--image", self.image, "--", "sh", "-c", script)
        self.assertEqual((self.image.read_bytes()[0x1000], self.erases()[:3]), (0x5A, [0, 1, 0]))

    def erases(self):
        info = json.loads(self.assertStatus(support.norsim("image", "info", "--json", self.image)).stdout)
        counts = [0] * (SIZE // SECTOR)
        for run in info["wear"]["sectors"]:
            for address in range(run["address"], run["address"] + run["length"], SECTOR):
                counts[address // SECTOR] = run["erases"]
        return counts

    def kill_when_written(self, address, new):
        """Has flashrom write new.bin, and kills the server once the page at `address` is there."""
        with Server("--part", PART, "--image", self.image) as server, open(self.image, "rb") as image:
            command = server.flashrom_command("-c", NAME, "-w", self.dir / "new.bin")
            with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as flashrom:
                try:
                    while os.pread(image.fileno(), PAGE, address) != new[address:address + PAGE]:
                        self.assertIsNone(flashrom.poll(), "flashrom ended before it got there")
                        time.sleep(0.0002)
                    server.kill()
                finally:
                    flashrom.kill()

    def assertCutShort(self, old, new, found):
        """flashrom erases and programs from the lowest address on: 1.3 a sector at a time, 1.4 with
        every erase first. Returns the sector that it was programming, and the first that it had not
        erased."""
        sectors = list(zip(pieces(old, SECTOR), pieces(new, SECTOR), pieces(found, SECTOR)))
        done = next((n for n, (_, wanted, got) in enumerate(sectors) if got != wanted), len(sectors))
        erased = next((n for n in range(done + 1, len(sectors)) if sectors[n][2] != BLANK * SECTOR), len(sectors))
        self.assertTrue(all(got == was for was, _, got in sectors[erased:]), "more than one sector is torn")
        for was, wanted, got in sectors[done:done + 1]:
            if all(a in (b, 0xFF) for a, b in zip(got, was)):
                continue  # untouched, or a cut erase
            left = [pair for pair in zip(pieces(got, PAGE), pieces(wanted, PAGE)) if pair[0] != pair[1]]
            self.assertTrue(only_lacks_zeros(*left[0]), "the torn page has a 0 that was never sent")
            self.assertTrue(all(page == BLANK * PAGE for page, _ in left[1:]), "more than one page is torn")
        return done, erased

    @support.heavy
    def test_each_image_opens_and_is_as_a_power_cut_could_leave_it(self):
        chance = random.Random(1)
        self.image.write_bytes(chance.randbytes(SIZE))
        self.assertStatus(support.norsim("run", "--part", PART, "--image", self.image, "-", input="05 read 1\n"))
        unfinished = 0
        for kill in range(KILLS):
            old, new, worn = chance.randbytes(SIZE), chance.randbytes(SIZE), self.erases()
            self.image.write_bytes(old)
            (self.dir / "new.bin").write_bytes(new)
            address = chance.randrange(0, SIZE * 3 // 4, PAGE)
            with self.subTest(kill=kill):
                self.kill_when_written(address, new)
                done, erased = self.assertCutShort(old, new, self.image.read_bytes())
                self.assertGreaterEqual(done, address // SECTOR)
                added = [after - before for before, after in zip(worn, self.erases())]
                self.assertLessEqual(set(added[:done] + added[done + 1:erased]), {1})
                self.assertLessEqual(set(added[erased:]), {0})
                unfinished += done < SIZE // SECTOR
        print(f"{unfinished} of {KILLS} kills came before the write had finished")
        self.assertGreater(unfinished, 0)
        with Server("--image", self.image) as server:
            self.assertStatus(server.flashrom("-c", NAME, "-w", self.dir / "new.bin"))
        self.assertTrue(self.image.read_bytes() == new)


if __name__ == "__main__":
    support.main()
