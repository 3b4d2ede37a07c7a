"""The state file, written from docs/images.md and not from the C code."""

import struct
import zlib


def record(tag, contents):
    return tag + struct.pack("<I", len(contents)) + contents


def registers(values=b"", unique_id=bytes(8), writes=0, options=0):
    return record(b"REGS", values.ljust(24, b"\0") + unique_id + struct.pack("<II", writes, options))


def wear(first, *runs):
    return record(b"WEAR", struct.pack("<I", first) + b"".join(struct.pack("<II", *run) for run in runs))


def weak(sector, contents, cells, flags=0):
    listed = b"".join(struct.pack("<HB", *cell) for cell in cells)
    return record(b"WEAK", struct.pack("<III", sector, flags, zlib.crc32(contents)) + listed)


def state_file(*records, version=1, detour=0):
    body = b"".join(records)
    length = len(body) | (1 << 31 if detour else 0)
    header = b"NORSTATE" + struct.pack("<IIII", version, detour, length, zlib.crc32(body))
    return header.ljust(detour, b"\xAA") + body
