"""Time and memory at ten times the input, for scripts, dumps, text recordings and state files."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable, Iterable

import bench
import support

sys.path.append(str(support.SOURCE / "tests/tool/image"))
from state_format import record, registers, state_file, weak  # noqa: E402

ROUNDS = 5
TARGET = 12

Writer = Callable[[Path, int], object]


def cost(command: list[str], path: Path) -> tuple[float, int]:
    """CPU seconds, and peak memory in KiB, which is never below that of this process."""
    with subprocess.Popen([support.NORSIM, *command, path], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise RuntimeError(f"norsim {command} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss


def scale(title: str, command: str, write: Writer, count: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("usual", "tenfold")]
        write(paths[0], count)
        write(paths[1], 10 * count)
        pairs = [[cost(command.split(), path) for path in paths] for _ in range(ROUNDS)]
    usual, tenfold = pairs[-1]
    bench.report(f"{title}: time at ten times the size", [large[0] / small[0] for small, large in pairs],
                 "<=", TARGET, f"{tenfold[0]:.3g} s beside {usual[0]:.3g} s")
    bench.report(f"{title}: memory at ten times the size", [large[1] / small[1] for small, large in pairs],
                 "<=", TARGET, f"{tenfold[1] >> 10} MiB beside {usual[1] >> 10} MiB")


def text(head: str, piece: Callable[[int], Iterable[str]]) -> Writer:
    def write(path: Path, count: int) -> None:
        with path.open("w") as file:
            file.write(head)
            for index in range(count):
                file.writelines(piece(index))
    return write


def polls_vcd(path: Path, count: int) -> None:
    script = path.with_suffix(".nor")
    text("part S25FL116K\n", lambda _: ["05 read 1\n"])(script, count)
    subprocess.run([support.NORSIM, "run", "--vcd", path, script], stdout=subprocess.DEVNULL, check=True)


def poll_levels(index: int) -> Iterable[str]:
    """05h and an answer of 02h, at 1 MHz."""
    start = 20 * index
    for bit in range(16):
        data = f"{0x0500 >> 15 - bit & 1},{0x0002 >> 15 - bit & 1}"
        yield f"{start + bit + 1}.0e-6,0,0,{data}\n{start + bit + 1}.5e-6,0,1,{data}\n"
    yield f"{start + 17}.0e-6,0,0,0,0\n{start + 18}.0e-6,1,0,0,0\n"


def poll_rows(index: int) -> Iterable[str]:
    for step, row in enumerate(("enable,{},0,,", "result,{},1e-6,0x05,0xFF", "result,{},1e-6,0x00,0x02",
                                "disable,{},0,,")):
        yield "SPI," + row.format(f"{20 * index + 2 * step}e-6") + "\n"


def torn_image(path: Path, sectors: int) -> None:
    """Every 32nd byte of each sector has a weak cell."""
    with path.open("wb") as file:
        file.truncate(16 << 20)
    cells = [(offset, 1) for offset in range(0, 4096, 32)]
    records = (weak(sector, bytes(4096), cells) for sector in range(sectors))
    Path(f"{path}.state").write_bytes(state_file(record(b"PART", b"S25FL128L"), registers(), *records))


def main() -> None:
    lines = "06\n02 000100 12 34 56 78\nwait ready\n03 000100 read 4 = 12 34 5x 78\n"
    scale("a script of 200,000 lines", "run", text("part S25FL256L\n", lambda _: [lines]), 50_000)
    dump = support.norsim("run", "--part", "S25FL116K", "-", input="5A 000000 dummy 8 read 248").stdout
    scale("an SFDP dump of 1.5 MB of text", "sfdp", text(dump, lambda _: ["FF " * 15 + "FF\n"]), 31_000)
    check = "check --part S25FL116K"
    scale("a VCD of 20,000 frames", check, polls_vcd, 20_000)
    scale("a raw CSV of 10,000 frames", check,
          text("Time [s],CS,SCK,MOSI,MISO\n0,1,0,0,0\n", poll_levels), 10_000)
    scale("an SPI table of 50,000 frames", check,
          text("name,type,start_time,duration,mosi,miso\n", poll_rows), 50_000)
    scale("a state file of 400 torn sectors", "image info", torn_image, 400)


if __name__ == "__main__":
    main()
