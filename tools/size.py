#!/usr/bin/env python3
"""Links nordrv for Cortex-M4 at -Os, for several sets of calls, and prints what each set costs.

Exits with 1 if a size is over its limit, or if the driver has static data.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

DRIVER = Path(__file__).resolve().parent.parent / "driver"
GCC = "arm-none-eabi-gcc"
FLAGS = ["-std=c11", "-mcpu=cortex-m4", "-mthumb", "-Os", "-ffreestanding",
         "-ffunction-sections", "-fdata-sections"]
# No C library and no libgcc: all that the driver needs is counted.
LINK = ["-nostdlib", "-Wl,--gc-sections", "-Wl,--entry=nordrv_init"]
SCRIPT = "SECTIONS { .text : { *(.text*) *(.rodata*) } .data : { *(.data*) *(.bss*) *(COMMON) } }"

CORE = ["nordrv_init", "nordrv_read", "nordrv_program", "nordrv_erase"]
CORE_LIMIT = 4608
TOTAL_LIMIT = 12288
EXTRAS = {
    "plain SPI adapter": "spi_port",
    "background work": "start_.*|poll",
    "sleep, mapping, release": "sleep|wake|map|unmap|release",
    "protection": "protect|set_locks|check_writable|guard_registers",
    "regions, ID, passwords": "region_.*|unique_id|password_.*|nvlock.*",
}


@dataclass
class Size:
    calls: str
    flash: int
    static_ram: int
    limit: int | None


def run(*command: str | Path, cwd: Path) -> str:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def link(folder: Path, title: str, functions: list[str], limit: int | None = None) -> Size:
    roots = [f"-Wl,--require-defined={name}" for name in functions]
    objects = sorted(folder.glob("nordrv_*.o"))
    run(GCC, *FLAGS, *LINK, "-T", "size.ld", *roots, *objects, "-o", "size.elf", cwd=folder)
    text, data, bss = run("arm-none-eabi-size", "size.elf", cwd=folder).split()[6:9]
    return Size(title, int(text) + int(data), int(data) + int(bss), limit)


def state_size(folder: Path) -> int:
    (folder / "state.c").write_text('#include "nordrv.h"\nstruct nordrv flash;\n')
    run(GCC, *FLAGS, "-I", DRIVER, "-c", "state.c", cwd=folder)
    return int(run("arm-none-eabi-size", "state.o", cwd=folder).split()[8])


def measure(folder: Path) -> list[Size]:
    (folder / "size.ld").write_text(SCRIPT)
    run(GCC, *FLAGS, "-c", *sorted(DRIVER.glob("*.c")), cwd=folder)
    public = re.findall(r"^\w.*?\b(nordrv_\w+)\(", (DRIVER / "nordrv.h").read_text(), re.MULTILINE)
    sizes = [link(folder, "start-up, SFDP, read, program, erase", CORE, CORE_LIMIT)]
    for title, pattern in EXTRAS.items():
        extra = [name for name in public if re.fullmatch(f"nordrv_({pattern})", name)]
        sizes.append(link(folder, f"  with {title}", CORE + extra))
    return [*sizes, link(folder, "everything", public, TOTAL_LIMIT)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true", help="print the sizes as JSON")
    as_json = parser.parse_args().json
    if shutil.which(GCC) is None:
        print(f"size.py: {GCC} is missing; install gcc-arm-none-eabi", file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as name:
        sizes = measure(Path(name))
        state = state_size(Path(name))
    if as_json:
        print(json.dumps({"sizes": [asdict(size) for size in sizes], "state": state}))
    else:
        print(f"{'nordrv, Cortex-M4, -Os, in bytes':40}{'flash':>7}{'limit':>7}{'static RAM':>12}")
        for size in sizes:
            print(f"{size.calls:40}{size.flash:7}{size.limit or '':7}{size.static_ram:12}")
        print(f"struct nordrv, one for each chip: {state} bytes")
    return int(any(size.static_ram or size.flash > (size.limit or size.flash) for size in sizes))


if __name__ == "__main__":
    sys.exit(main())
