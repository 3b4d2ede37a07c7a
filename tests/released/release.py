"""What release 1.0.0 left behind. Nothing in its folder ever changes."""

from pathlib import Path

RELEASE = Path(__file__).with_name("1.0.0")


def lines_of(name):
    lines = (RELEASE / name).read_text(encoding="utf-8").splitlines()
    kept = [line for line in lines if line and not line.startswith("#")]
    assert kept, f"{name} is empty"
    return kept
