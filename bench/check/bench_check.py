"""`norsim check` beside sigrok-cli's spi and spiflash decoders, and its memory on a large recording."""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator, Union

import bench
import support

sys.path.append(str(support.SOURCE / "tests/tool/check"))
from recordings import IDLE, NAMES, Bus, metadata, quad, single, write_sigrok  # noqa: E402

PINS = "cs=CS#:clk=CLK:mosi=MOSI:miso=MISO"
REAL = [
    ("w25q80dv/chip_erase_and_writes.sr", "cs=CS:clk=CLK:mosi=MOSI:miso=MISO", 100),
    ("fm25q32/esp32_dual_boot.sr", "cs=12_CMD:clk=7_CLK:mosi=9_SD1:miso=8_SD0", 10),
    ("fm25q32/esp32_quad_boot.sr", "cs=CS:clk=CLK:mosi=IO1:miso=IO0", 10),
]
MIB = 1 << 20


def run(*command: Union[str, Path]) -> None:
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)


def beside_sigrok(title: str, path: Path, pins: str, target: int) -> None:
    bench.compare(f"check {title}: speed beside sigrok-cli", lambda: run(support.NORSIM, "check", path),
                  lambda: run("sigrok-cli", "-i", path, "-P", f"spi:{pins},spiflash", "-A", "spiflash"),
                  ">=", target, rounds=3)


def session(path: Path, chunks: Iterator[bytes], rate: int, unit: int) -> Path:
    return write_sigrok(path, metadata(rate, dict(enumerate(NAMES)), unit), chunks, level=1)


def polled_erase(path: Path, thousands: int) -> Path:
    def part(*frames: tuple[str, str]) -> bytes:
        bus = Bus(rate=10_000_000, half=1)
        for mosi, miso in frames:
            bus.send(mosi, miso)
        return bus.samples(unit=2)
    polls = itertools.repeat(part(*[("05", "03")] * 1000), thousands)
    chunks = itertools.chain([part(("9F", "EF4014"), ("06", ""), ("60", ""))], polls, [part(("05", "00"))])
    return session(path, chunks, 10_000_000, 2)


def idle_boot(path: Path) -> Path:
    bus = Bus(half=2)
    for line in range(1000):
        bus.send(f"03 {line * 32:06X}", bytes((line + at) % 256 for at in range(32)))
    idle = [IDLE.to_bytes(2, "little") * (2 * MIB)] * 25
    return session(path, iter([*idle, bus.samples(unit=2), *idle]), bus.rate, 2)


def whole_chip_reads(path: Path, size: int) -> Path:
    """Quad reads of 64 KiB that go round a 32 MiB part, in `size` bytes of samples."""
    data = Bus(half=1).clocks(quad(bytes(at * 7 % 251 for at in range(1 << 16))))
    del data.runs[0]
    body = data.samples()

    def chunks() -> Iterator[bytes]:
        yield Bus(half=1).send("9F", "016019").samples()
        for block in range(size // len(body)):
            head = Bus(half=1).clocks(single("EC") + quad(f"{block % 512 << 16:08X} 00 FFFFFFFF"))
            yield head.samples() + body + bytes([IDLE]) * 100
    return session(path, chunks(), 100_000_000, 1)


def peak_mib(*command: Union[str, Path]) -> float:
    """A child of this process would start with its memory, so a small one measures."""
    probe = ("import os, sys; usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0); "
             "print(usage[2].ru_maxrss if usage[1] == 0 else 'failed')")
    return int(support.run(sys.executable, "-S", "-c", probe, *command).stdout.split()[-1]) / 1024


def main(scratch: Path) -> None:
    if (support.SHARED / "captures").exists():
        for name, pins, target in REAL:
            beside_sigrok(name, support.SHARED / "captures" / name, pins, target)
    else:
        beside_sigrok("of 150,000 polls", polled_erase(scratch / "polls.sr", 150), PINS, 100)
        beside_sigrok("of a mostly idle boot", idle_boot(scratch / "boot.sr"), PINS, 10)

    usual, large = polled_erase(scratch / "usual.sr", 150), polled_erase(scratch / "large.sr", 1500)
    bench.compare("check of 1,500,000 polls: time beside 150,000", lambda: run(support.NORSIM, "check", large),
                  lambda: run(support.NORSIM, "check", usual), "<=", 12, rounds=3)

    huge = whole_chip_reads(scratch / "huge.sr", 1024 * MIB)
    peak = peak_mib(support.NORSIM, "check", huge, "--extract", scratch / "flash.bin")
    bench.report("check of a recording that unpacks to 1 GiB and reads all of a 32 MiB part: memory beside 64 MiB",
                 [peak / 64], "<=", 1, f"{peak:.1f} MiB at most")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="norsim-") as folder:
        main(Path(folder))
