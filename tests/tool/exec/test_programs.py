"""Real programs under `norsim exec`: flashrom, spi-tools, shells, coreutils, and C programs."""

import json
import random
import re
import shlex
from concurrent.futures import ThreadPoolExecutor

import support
from executing import DEVICE, PROGRAMS, execute
from serving import PARTS

FLASHROM = f"flashrom -p linux_spi:dev={DEVICE}"
STATUS = rf"printf '\5\0' | spi-pipe -d {DEVICE} -b 2 -n 1 | od -An -j1 -tx1"


class Programs(support.Case):
    def shell(self, script, *options, shell="sh", part="S25FL116K"):
        result = execute(shell, "-ec", script, part=part, options=options, cwd=self.dir)
        return self.assertStatus(result).stdout

    def write_read_erase(self, part):
        size = PARTS[part][0]
        data = random.Random(part).randbytes(size)
        (self.dir / "wanted.bin").write_bytes(data)
        image = self.dir / f"{part}.bin"
        self.assertIn("VERIFIED", self.shell(f"{FLASHROM} -w wanted.bin", "--image", image, part=part))
        self.assertTrue(image.read_bytes() == data)
        self.shell(f"{FLASHROM} -r read.bin; {FLASHROM} -E", "--image", image, part=part)
        self.assertTrue((self.dir / "read.bin").read_bytes() == data)
        self.assertTrue(image.read_bytes() == b"\xFF" * size)

    def test_flashrom_writes_reads_and_erases(self):
        self.write_read_erase("S25FL116K")

    @support.heavy
    def test_flashrom_writes_reads_and_erases_a_whole_large_chip(self):
        self.write_read_erase("S25FL256L")

    def check_wp_ranges(self, part):
        listed = re.findall(r"start=(0x\w+) length=(0x\w+)", self.shell(f"{FLASHROM} --wp-list", part=part))
        ranges = [(int(start, 16), int(length, 16)) for start, length in listed]
        self.assertGreater(len(ranges), 30)
        attacher = shlex.quote(str(PROGRAMS / "exec_attacher"))
        found = self.shell("".join(f"{FLASHROM} --wp-range {start},{length} >&2; echo $({attacher} protected)\n"
                                   for start, length in ranges), part=part)
        self.assertEqual(found.splitlines(), [f"{start} {length}" if length else "" for start, length in ranges])

    @support.heavy
    def test_each_range_of_flashroms_wp_list_protects_exactly_that_range(self):
        with ThreadPoolExecutor() as pool:
            list(pool.map(self.check_wp_ranges, ["S25FL128L", "S25FL256L"]))

    def test_flashrom_cannot_lift_protection_while_wp_is_low(self):
        script = f"{FLASHROM} --wp-range 0,0x40000 --wp-enable; {FLASHROM} --wp-disable"
        self.shell(script, part="S25FL128L")
        result = execute("sh", "-c", script, part="S25FL128L", options=["--wp", "0"])
        self.assertIn("[registers-locked]", self.assertStatus(result, 1).stderr)

    def test_spi_tools(self):
        output = self.shell(rf"""spi-config -d {DEVICE} -m 3; spi-config -d {DEVICE} -q
            printf '\237\0\0\0' | spi-pipe -d {DEVICE} -s 1000000 -b 4 -n 1 | od -An -tx1""")
        self.assertIn("mode=3, lsb=0, bits=8, speed=25000000", output)
        self.assertIn("ff 01 40 15", output)

    def test_a_shell_can_redirect_to_the_device(self):
        for shell in "sh", "bash":
            for printf in "printf", "env printf":
                output = self.shell(rf"{printf} '\6' >{DEVICE}; {STATUS}; {printf} '\4' >{DEVICE}; {STATUS}; "
                                    "echo done", shell=shell)
                self.assertEqual(output.split(), ["02", "00", "done"], (shell, printf))

    def test_coreutils_take_it_for_a_device(self):
        output = self.shell(rf"""ls -l {DEVICE} 2>&1; cat /sys/module/spidev/parameters/bufsiz
            printf '\6' >frame; dd if=frame of={DEVICE} status=none; {STATUS}
            printf '\4' >frame; cat frame >{DEVICE}; {STATUS}
            cd /dev; head -c 2 spidev0.0 | od -An -tx1; od -An -tx1 -N1 <{DEVICE}""")
        self.assertRegex(output, r"^crw-rw---- 1 .* 153, 0 ")
        self.assertEqual(output.split("\n", 1)[1].split(), ["4096", "02", "00", "ff", "ff", "ff"])

    def test_c_programs(self):
        for program in "exec_libc", "exec_libc_fortified":
            result = self.assertStatus(execute(PROGRAMS / program, options=["--json"]))
            self.assertIn(" 0 failed, 0 skipped", result.stdout)
            self.assertGreater(json.loads(result.stdout[result.stdout.index("{"):])["traffic"]["frames"], 40000)


support.main()
