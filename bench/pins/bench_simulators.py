"""A long quad read in each simulator, beside the same glue with an empty function behind it."""

import random
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Sequence, Union

import bench
from support import BUILD, SOURCE

Command = Sequence[Union[str, Path]]
HERE = SOURCE / "bench/pins"
SOURCES = [HERE / "reader.v", SOURCE / "examples/qspi/qspi_controller.v",
           SOURCE / "hdl/norsim_flash.v"]
DATA = random.Random(0).randbytes(1 << 20)


def run(folder: Path, command: Command) -> tuple[float, str]:
    """CPU time and output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(command, cwd=folder, check=True, text=True, stdout=subprocess.PIPE)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output.stdout


def compare(name: str, folder: Path, length: int, model: Command, empty: Command) -> None:
    pairs = []
    for _ in range(7):
        seconds, output = run(folder, model)
        if f"sum {sum(DATA[:length])} errors 0" not in output:
            raise SystemExit(f"{name} read wrong data: {output}")
        pairs.append((seconds, run(folder, empty)[0]))
    ours, theirs = (2 * length / statistics.median(side) / 1e6 for side in zip(*pairs))
    bench.report(f"A quad read in {name}, beside an empty function behind the same glue",
                 [base / own for own, base in pairs], ">=", 0.75,
                 f"{ours:.3g} million clocks a second beside {theirs:.3g}")


def icarus(folder: Path, length: int) -> None:
    run(folder, ["iverilog", f"-Preader.BYTES={length}", "-o", "reader.vvp", *SOURCES])
    model, empty = (["vvp", "-M", str(BUILD), "-m", module, "reader.vvp"]
                    for module in ("norsim", "norsim_empty"))
    compare("Icarus", folder, length, model, empty)


def verilator(name: str, folder: Path, length: int, options: Command) -> None:
    """Compiles once, and links the same objects to each library in turn."""
    library = folder / "chip.a"
    for variant in ("dpi", "dpi_empty"):
        library.write_bytes((BUILD / f"libnorsim_{variant}.a").read_bytes())
        run(folder, ["verilator", "--top-module", "reader", f"-GBYTES={length}", *options,
                     *SOURCES, library])
        (folder / "obj_dir/Vreader").rename(folder / variant)
    compare(name, folder, length, ["./dpi"], ["./dpi_empty"])


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="norsim-") as name:
        folder = Path(name)
        (folder / "random.bin").write_bytes(DATA)
        icarus(folder, 20000)
        verilator("Verilator", folder, 1000000,
                  ["--cc", "--exe", "--build", "-DHARNESS", HERE / "reader.cpp"])
        verilator("Verilator --timing", folder, 200000, ["--binary"])


if __name__ == "__main__":
    main()
