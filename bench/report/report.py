"""What --report costs a run, and how quick its page is with a million frames."""

import random
import sys
import tempfile
from pathlib import Path

import bench
import support

sys.path.append(str(support.SOURCE / "tests/tool/report"))
from browser import Browser, find_chromium  # noqa: E402

# Reading a pixel makes the canvas do the work that it has queued.
REDRAW_MS = """(() => {
    const start = performance.now();
    page.timeline.draw();
    page.timeline.plot.pen.getImageData(0, 0, 1, 1);
    return performance.now() - start;
})()"""


def write_script(path: Path, frames: int) -> Path:
    """Scattered reads, which neither fold like polls nor pack well."""
    chance = random.Random(0)
    reads = (f"03 {chance.randrange(1 << 24):06X} read {chance.randrange(1, 9)}\n"
             for _ in range(frames))
    path.write_text("part S25FL128L\n" + "".join(reads))
    return path


def run(*arguments: object) -> None:
    support.norsim("run", *arguments).check_returncode()


def measure_page(browser: Browser, large: Path, small: Path) -> None:
    size = large.stat().st_size / 1e6
    bench.compare(f"opening a page of 1,000,000 frames ({size:.1f} MB), beside one of 100,000",
                  lambda: browser.open(large), lambda: browser.open(small), "<=", 10)
    times = []
    for page in (large, small):
        browser.open(page)
        times.append(sorted(browser.value(REDRAW_MS) for _ in range(9)))
    bench.report("drawing all 1,000,000 frames, beside 100,000",
                 [ours / theirs for ours, theirs in zip(*times)], "<=", 10,
                 f"{times[0][4]:.3g} ms beside {times[1][4]:.3g} ms")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        large, small = folder / "large.html", folder / "small.html"
        script = write_script(folder / "large.nor", 1000000)
        bench.compare("a script of 1,000,000 frames with --report, beside the same without",
                      lambda: run(script, "--report", large), lambda: run(script), "<=", 2)
        if not find_chromium():
            print("the page: skipped, since Chromium is not installed")
            return
        run(write_script(folder / "small.nor", 100000), "--report", small)
        browser = Browser()
        try:
            measure_page(browser, large, small)
        finally:
            browser.close()


if __name__ == "__main__":
    main()
