"""`norsim serve` as a fixture, a small serprog client, and flashrom."""

import os
import select
import signal
import socket
import subprocess
import tempfile
import time

import support

ACK, NAK = b"\x06", b"\x15"

# What to expect of each of support.parts(): its datasheet's size, and flashrom's name for it.
PARTS = {
    "S25FL004D": (512 << 10, "M25P40-old"),
    "S25FL116K": (2 << 20, "S25FL116K/S25FL216K"),
    "S25FL116K-2013": (2 << 20, "S25FL116K/S25FL216K"),
    "GM25FL116K": (2 << 20, "S25FL116K/S25FL216K"),
    "S25FL132K": (4 << 20, "S25FL132K"),
    "S25FL164K": (8 << 20, "S25FL164K"),
    "S25FL128L": (16 << 20, "S25FL128L"),
    "S25FL256L": (32 << 20, "S25FL256L"),
}


class Server:
    """with Server("--part", "S25FL116K") as server: ...

    It listens on a free loopback port, or on a pseudo-terminal if "--pty" is an argument.
    `address` is "127.0.0.1:PORT" or the terminal's path, and `programmer` is for flashrom -p.
    """

    def __init__(self, *arguments, norsim=support.NORSIM, **options):
        pty = "--pty" in arguments
        place = [] if pty or "--port" in arguments else ["--port", "0"]
        self.result = None
        self._log = tempfile.TemporaryFile()
        self.process = subprocess.Popen([str(word) for word in [norsim, "serve", *place, *arguments]],
                                        stdout=subprocess.PIPE, stderr=self._log, bufsize=0, **options)
        ready = select.select([self.process.stdout], [], [], 120)[0]
        line = self.process.stdout.readline().decode() if ready else ""
        if not line.startswith("listening on "):
            raise AssertionError(f"the server did not start: {line}{self.kill().stderr}")
        self.address = line.removeprefix("listening on ").strip()
        self.port = None if pty else int(self.address.rpartition(":")[2])
        self.programmer = f"serprog:dev={self.address}:115200" if pty else f"serprog:ip={self.address}"

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def client(self):
        return Client(self.address)

    def flashrom_command(self, *arguments):
        return ["flashrom", "-p", self.programmer, *map(str, arguments)]

    def flashrom(self, *arguments):
        return support.run(*self.flashrom_command(*arguments))

    def wait_for_message(self, words):
        deadline = time.monotonic() + 120
        while words.encode() not in os.pread(self._log.fileno(), 1 << 20, 0):
            assert time.monotonic() < deadline, f"the server never said {words!r}"
            time.sleep(0.005)

    def wait(self):
        """Waits for the server to end. Returns its status, stderr and the rest of its stdout."""
        if not self.result:
            output = self.process.communicate(timeout=120)[0]
            with self._log as log:
                log.seek(0)
                self.result = subprocess.CompletedProcess(
                    self.process.args, self.process.returncode, output.decode(),
                    log.read().decode(errors="replace"))
        return self.result

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        return self.wait()

    def kill(self):
        return self.stop(signal.SIGKILL)


class Client:
    """One serprog connection, to "HOST:PORT" or a terminal's path."""

    def __init__(self, address):
        if address.startswith("/"):
            self.fd = os.open(address, os.O_RDWR | os.O_NOCTTY)
        else:
            host, _, port = address.rpartition(":")
            link = socket.create_connection((host.strip("[]"), int(port)))
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.fd = link.detach()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        os.close(self.fd)

    def send(self, data):
        rest = memoryview(data)
        while rest:
            rest = rest[os.write(self.fd, rest):]

    def receive(self, length):
        data = bytearray()
        while len(data) < length:
            if not select.select([self.fd], [], [], 120)[0]:
                raise TimeoutError("the server does not answer")
            piece = os.read(self.fd, length - len(data))
            if not piece:
                raise EOFError("the server closed the connection")
            data += piece
        return bytes(data)

    def command(self, code, parameters=b"", results=0):
        """Returns the results, or None for a NAK."""
        self.send(bytes([code]) + parameters)
        answer = self.receive(1)
        assert answer in (ACK, NAK), answer
        return self.receive(results) if answer == ACK else None

    def spi(self, sent, read=0):
        """One frame. `sent` is bytes, or hex text."""
        sent = bytes.fromhex(sent) if isinstance(sent, str) else sent
        return self.command(0x13, len(sent).to_bytes(3, "little") + read.to_bytes(3, "little") + sent,
                            read)

    def delay(self, microseconds):
        assert self.command(0x0E, microseconds.to_bytes(4, "little")) == b""
        assert self.command(0x0F) == b""

    def status(self):
        return self.spi("05", 1)[0]

    def write(self, frame):
        """Write enable, the frame, and polls until the chip is ready."""
        self.spi("06")
        self.spi(frame)
        for _ in range(1_000_000):
            if not self.status() & 1:
                return
        raise AssertionError("the chip stays busy")
