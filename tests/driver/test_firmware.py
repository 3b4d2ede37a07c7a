"""The driver and the model as Cortex-M firmware."""

import json
import random
import shutil
import sys
import unittest

import support
from support import SOURCE, run

FIRMWARE = SOURCE / "tests/driver/firmware"
DRIVER = sorted(SOURCE.glob("driver/*.c"))
MODEL = sorted([*SOURCE.glob("src/chip/*/*.c"), *SOURCE.glob("src/parts/**/*.c")])
GCC = ["arm-none-eabi-gcc", "-std=c11", "-mthumb", "-Os", "-ffreestanding", "-Wall", "-Wextra",
       "-Wconversion", "-Werror", f"-I{SOURCE}/driver", f"-I{SOURCE}/include", f"-I{SOURCE}/src"]
# What GCC may call in any freestanding program.
MEMORY_FUNCTIONS = {"memcpy", "memmove", "memset", "memcmp"}
MIB = 1 << 20


@unittest.skipUnless(shutil.which(GCC[0]), "arm-none-eabi-gcc is missing")
class Firmware(support.Case):
    def link(self, ram, *sources):
        self.assertStatus(run(*GCC, "-mcpu=cortex-m4", "-nostdlib", f"-Wl,--defsym=RAM_SIZE={ram}",
                              "-T", FIRMWARE / "board.ld", FIRMWARE / "board.c", *sources,
                              "-o", self.dir / "firmware.elf"))

    def boot(self, machine, *options):
        if not shutil.which("qemu-system-arm"):
            self.skipTest("qemu-system-arm is missing")
        result = run("qemu-system-arm", "-M", machine, "-display", "none", "-serial", "none",
                     "-monitor", "none", "-nic", "none", "-semihosting",
                     "-kernel", self.dir / "firmware.elf", *options, timeout=300)
        self.assertIn("passed", self.assertStatus(result).stdout + result.stderr)

    def combine(self, cpu, sources):
        """Returns one object of all the sources, and the symbols that it needs from outside."""
        combined = self.dir / "combined.o"
        self.assertStatus(run(*GCC, f"-mcpu={cpu}", "-nostdlib", "-r", *sources, "-o", combined))
        data, bss = self.assertStatus(run("arm-none-eabi-size", combined)).stdout.split()[7:9]
        self.assertEqual((data, bss), ("0", "0"), "it has static data")
        needed = self.assertStatus(run("arm-none-eabi-nm", "-uj", combined)).stdout.split()
        return combined, {name for name in needed if not name.startswith(("__aeabi_", "__gnu_"))}

    def test_the_driver_changes_just_what_it_should_in_qemus_own_flash_models(self):
        self.link("768K", FIRMWARE / "flash_test.c", *DRIVER)
        for model, size in ("w25q512jv", 64 * MIB), ("mx25l25635f", 32 * MIB):
            with self.subTest(model):
                wanted = bytearray(random.Random(1).randbytes(MIB + 1) * (size // MIB))[:size]
                image = self.dir / "flash.bin"
                image.write_bytes(wanted)
                self.boot(f"ast1030-evb,fmc-model={model}",
                          "-drive", f"file={image},if=mtd,format=raw")
                for base in 0x7000, 0xFF7000, size - 104 * 1024:
                    wanted[base:base + 104 * 1024] = b"\xff" * (104 * 1024)
                    wanted[base + 100:base + 800] = wanted[base - 700:base]
                wanted[0x1800000:0x1802000] = b"\xff" * 8192
                self.assertTrue(image.read_bytes() == wanted, "the image differs")

    def test_the_model_is_freestanding_and_runs_with_the_driver(self):
        model, needed = self.combine("cortex-m4", MODEL)
        self.assertLessEqual(needed, MEMORY_FUNCTIONS)
        self.link("4M", FIRMWARE / "model_test.c", model, *DRIVER, "-lc", "-lgcc")
        self.boot("mps2-an386")

    def test_the_driver_is_freestanding_on_a_cortex_m0(self):
        self.assertLessEqual(self.combine("cortex-m0", DRIVER)[1], MEMORY_FUNCTIONS)

    def test_the_driver_keeps_to_its_sizes_and_links_only_what_is_called(self):
        report = json.loads(self.assertStatus(run(sys.executable, SOURCE / "tools/size.py",
                                                  "--json")).stdout)
        core, *extras, everything = [size["flash"] for size in report["sizes"]]
        self.assertLessEqual(core, 4608)
        self.assertLessEqual(everything, 12288)
        for extra in extras:
            self.assertTrue(core < extra < everything)


if __name__ == "__main__":
    support.main()
