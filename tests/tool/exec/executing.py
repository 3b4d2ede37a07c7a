"""What the tests of `norsim exec` share, and a spidev client written from <linux/spi/spidev.h>."""

import ctypes
import functools
import json
import os
import struct
import sys

import support

DEVICE = "/dev/spidev0.0"
PROGRAMS = support.BUILD / "tests/tool/exec"
JEDEC_ID = bytes.fromhex("01 40 15")

MODE, LSB_FIRST, BITS_PER_WORD, MAX_SPEED_HZ, MODE32 = (1, "B"), (2, "B"), (3, "B"), (4, "I"), (5, "I")
WRITE, READ = 1, 2

libc = ctypes.CDLL(None, use_errno=True)


def execute(*command, part="S25FL116K", options=(), **more):
    return support.norsim("exec", "--part", part, *options, "--", *command, **more)


def inside(*options, part="S25FL116K", rules=None, status=0, then=None):
    """Runs the test in a Python of its own under `norsim exec`, where it must raise just `rules`.

    `then` gets the test and the JSON summary, outside."""
    def decorate(test):
        if "NORSIM_SPIDEV" in os.environ:
            return test

        @functools.wraps(test)
        def outside(self):
            result = execute(sys.executable, sys.argv[0], test.__qualname__, part=part,
                             options=["--json", *options])
            self.assertTrue("\nOK\n" in result.stderr, result.stderr)
            summary = json.loads(self.assertStatus(result, status).stdout)
            self.assertEqual(summary["rules"], rules or {}, result.stderr)
            if then:
                then(self, summary)
        return outside
    return decorate


def request(direction, number, size):
    return direction << 30 | size << 16 | ord("k") << 8 | number


class Transfer:
    """`tx` is bytes or hex text; `rx` is a length, or True for that of `tx`."""

    def __init__(self, tx=None, rx=0, *, length=None, hz=0, delay_us=0, bits=0, cs_change=0,
                 tx_nbits=0, rx_nbits=0, word_delay_us=0):
        tx = bytes.fromhex(tx) if isinstance(tx, str) else tx
        self.length = length if length is not None else len(tx) if tx is not None else rx
        self.tx = None if tx is None else ctypes.create_string_buffer(tx)
        self.rx = ctypes.create_string_buffer(self.length) if rx else None
        self.addresses = [ctypes.addressof(each) if each else 0 for each in (self.tx, self.rx)]
        self.rest = hz, delay_us, bits, cs_change, tx_nbits, rx_nbits, word_delay_us

    def pack(self):
        return struct.pack("=QQIIHBBBBBx", *self.addresses, self.length, *self.rest)


class Device:
    def __init__(self, flags=os.O_RDWR):
        self.fd = os.open(DEVICE, flags)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self.fd)

    def ioctl(self, code, argument):
        result = libc.ioctl(self.fd, ctypes.c_ulong(code), argument)
        if result < 0:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
        return result

    def get(self, setting):
        number, form = setting
        value = ctypes.create_string_buffer(struct.calcsize(form))
        self.ioctl(request(READ, number, len(value)), value)
        return struct.unpack(form, value)[0]

    def set(self, setting, value):
        number, form = setting
        self.ioctl(request(WRITE, number, struct.calcsize(form)), struct.pack(form, value))

    def message(self, *transfers):
        """Returns all that was received."""
        packed = b"".join(transfer.pack() for transfer in transfers)
        total = self.ioctl(request(WRITE, 0, len(packed)), packed)
        assert total == sum(transfer.length for transfer in transfers)
        return b"".join(transfer.rx.raw for transfer in transfers if transfer.rx)

    def frame(self, sent, read=0):
        return self.message(Transfer(sent), Transfer(rx=read))

    def status(self):
        return self.frame("05", 1)[0]

    def write(self, sent):
        self.frame("06")
        self.frame(sent)
        while self.status() & 1:
            pass
