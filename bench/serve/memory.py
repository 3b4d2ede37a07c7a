"""A server's memory after ten times the clients, frames and findings."""

import json
import random
import re
import tempfile
from pathlib import Path

import bench
from serving import Server

SIZE = 2 << 20


def operation(frame: bytes, read: int = 0) -> bytes:
    return b"\x13" + len(frame).to_bytes(3, "little") + read.to_bytes(3, "little") + frame


def serve_clients(server: Server, count: int, chance: random.Random) -> None:
    """Each erases, programs and reads a block, makes mistakes, and vanishes inside a command."""
    wait = [(b"\x05", 1)] * 2
    for _ in range(count):
        block = bytes([chance.randrange(SIZE >> 16)])
        frames = [(b"\x06", 0), (b"\xD8" + block + b"\0\0", 0), *wait]
        for page in range(256):
            program = (b"\x02" + block + bytes([page, 0]) + chance.randbytes(256), 0)
            frames += [program, (b"\x06", 0), program, *wait]
        frames.append((b"\x03" + block + b"\0\0", 1 << 16))
        with server.client() as client:
            client.send(b"".join(operation(*frame) for frame in frames) + b"\x13\x10")
            client.receive(sum(1 + read for _, read in frames))


def resident_kib(server: Server) -> int:
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.findall(r"VmRSS:\s+(\d+)", status)[0])


def measure(title: str, clients: int, *options: object) -> None:
    chance = random.Random(0)
    with Server("--part", "S25FL116K", "--json", *options) as server:
        serve_clients(server, clients, chance)
        early = resident_kib(server)
        serve_clients(server, 9 * clients, chance)
        late = resident_kib(server)
        summary = json.loads(server.stop().stdout)
    bench.report(f"{title}: memory after {10 * clients} clients / after {clients}", [late / early],
                 "<=", 1.05, f"{late} KiB beside {early} KiB, with {summary['traffic']['frames']} frames "
                 f"and {summary['errors']} findings")


with tempfile.TemporaryDirectory() as folder:
    measure("serve with an image", 200, "--image", Path(folder) / "flash.bin")
    # A report's record of frames grows until it is full, which these clients make it.
    measure("serve with a report", 1000, "--report", Path(folder) / "run.html")
