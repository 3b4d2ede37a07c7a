"""Real flashrom through `serve`, on every part."""

import json
import random
from concurrent.futures import ThreadPoolExecutor

import support
from serving import PARTS, Server


def firmware(size, seed, whole):
    """Random bytes: everywhere, or in the first and last 64 KiB and a few places between."""
    chance = random.Random(seed)
    if whole:
        return chance.randbytes(size)
    data = bytearray(b"\xFF" * size)
    for start in [0, size - 65536, *(chance.randrange(size - 65536) for _ in range(4))]:
        data[start:start + 65536] = chance.randbytes(65536)
    return bytes(data)


class Flashrom(support.Case):
    def assertHolds(self, path, data):
        self.assertTrue(path.read_bytes() == data, f"{path} differs")

    def write_verify_read_erase(self, part, *options, whole=False):
        size, name = PARTS[part]
        folder = self.dir / part
        folder.mkdir()
        image, wanted, read = folder / "flash.bin", folder / "wanted.bin", folder / "read.bin"
        data = firmware(size, part, whole)
        wanted.write_bytes(data)
        image.write_bytes(firmware(size, "what was there", False))
        with Server("--part", part, "--image", image, "--json", *options) as server:
            written = self.assertStatus(server.flashrom("-w", wanted)).stdout
            self.assertIn(f'flash chip "{name}" ({size // 1024} kB', written)
            self.assertIn("VERIFIED", written)
            self.assertNotIn("FAILED", written)
            self.assertHolds(image, data)
            self.assertIn("VERIFIED", self.assertStatus(server.flashrom("-v", wanted)).stdout)
            self.assertStatus(server.flashrom("-r", read))
            self.assertHolds(read, data)
            self.assertNotIn("FAILED", self.assertStatus(server.flashrom("-E")).stdout)
            self.assertHolds(image, b"\xFF" * size)
            self.assertEqual(json.loads(self.assertStatus(server.stop()).stdout)["errors"], 0)

    def on_parts(self, parts, whole):
        # flashrom spends much of each run asleep.
        with ThreadPoolExecutor(8) as pool:
            runs = {part: pool.submit(self.write_verify_read_erase, part, whole=whole) for part in parts}
        for part, run in runs.items():
            with self.subTest(part):
                run.result()

    @support.each_part
    def test_it_writes_verifies_reads_and_erases_each_part(self, parts):
        self.assertEqual(set(PARTS), {part["name"] for part in support.parts()})
        self.on_parts(parts, whole=False)

    @support.heavy
    def test_it_fills_whole_large_chips(self):
        self.on_parts(["S25FL128L", "S25FL256L"], whole=True)

    def test_it_writes_through_a_terminal(self):
        wanted, image = self.dir / "wanted.bin", self.dir / "flash.bin"
        wanted.write_bytes(firmware(2 << 20, 1, False))
        with Server("--part", "S25FL116K", "--image", image, "--pty", "--once") as server:
            self.assertIn("VERIFIED", self.assertStatus(server.flashrom("-w", wanted)).stdout)
            self.assertStatus(server.wait())
        self.assertHolds(image, wanted.read_bytes())


support.main()
