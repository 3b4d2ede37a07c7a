"""`image load` and `image save` beside objcopy, and at ten times the size."""

import random
import subprocess
import tempfile
from pathlib import Path
from typing import Callable

import bench
from support import NORSIM

USUAL, LARGE = 1600 << 10, 16000 << 10


def command(folder: str, *words: object) -> Callable[[], object]:
    return lambda: subprocess.run([str(word) for word in words], cwd=folder, check=True,
                                  stdout=subprocess.DEVNULL)


def measure(folder: str, form: str) -> None:
    def transfer(action: str, size: int) -> Callable[[], object]:
        return command(folder, NORSIM, "image", action, "--part", "S25FL128L", "--format", form,
                       "--range", f"0+{size}", "flash.bin", size)

    transfer("save", USUAL)()
    # norsim waits until the file is on the disk, so objcopy has to as well.
    bench.compare(f"image save, 16 MB as {form}, beside objcopy and sync", transfer("save", LARGE),
                  command(folder, "sh", "-c",
                          f"objcopy -I binary -O {form} flash.bin theirs && sync theirs"), "<=", 1.5)
    bench.compare(f"image load, 16 MB as {form}, beside objcopy", transfer("load", LARGE),
                  command(folder, "objcopy", "-I", form, "-O", "binary", LARGE, "theirs"), "<=", 1.5)
    bench.compare(f"image load, 16 MB as {form}, beside a tenth of that", transfer("load", LARGE),
                  transfer("load", USUAL), "<=", 12)


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="norsim-bench-") as folder:
        Path(folder, "flash.bin").write_bytes(random.Random(1).randbytes(16 << 20))
        for form in "ihex", "srec":
            measure(folder, form)


if __name__ == "__main__":
    main()
