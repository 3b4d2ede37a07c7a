"""flashrom writes and verifies 16 MiB under `exec` and through `serve`. An argument picks one."""

import random
import sys
import tempfile
from pathlib import Path

import bench
import support
from serving import Server

PART = "S25FL128L"


def write(firmware: Path, programmer: str, *launcher: object) -> None:
    result = support.run(*launcher, "flashrom", "-p", programmer, "-w", firmware)
    if result.returncode != 0 or "VERIFIED" not in result.stdout:
        sys.exit(f"flashrom failed:\n{result.stdout}{result.stderr}")


def write_through(firmware: Path, program: Path) -> None:
    with Server("--part", PART, norsim=program) as server:
        write(firmware, server.programmer)


def main() -> None:
    wanted = sys.argv[1:] or ["exec", "serve"]
    with tempfile.TemporaryDirectory() as folder:
        firmware = Path(folder) / "firmware.bin"
        firmware.write_bytes(random.Random(0).randbytes(16 << 20))
        if "exec" in wanted:
            bench.compare(
                "flashrom writes and verifies 16 MiB: time under exec / with its own emulator",
                lambda: write(firmware, "linux_spi:dev=/dev/spidev0.0",
                              support.NORSIM, "exec", "--part", PART, "--timing", "instant", "--"),
                lambda: write(firmware, f"dummy:emulate={PART}"), "<=", 1, rounds=7)
        if "serve" in wanted:
            bench.compare(
                "flashrom writes and verifies 16 MiB: time through serve / a server that only copies",
                lambda: write_through(firmware, support.NORSIM),
                lambda: write_through(firmware, support.BUILD / "bench" / "serve" / "plain_serprog"),
                "<=", 2, rounds=3)


main()
