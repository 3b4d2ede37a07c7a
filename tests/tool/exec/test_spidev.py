"""The device against Linux's spidev: its header, drivers/spi/spidev.c, and the checks of spi.c."""

import contextlib
import ctypes
import errno
import fcntl
import mmap
import os
import struct
import subprocess
import sys
import time
from pathlib import Path

import support
from executing import (BITS_PER_WORD, DEVICE, JEDEC_ID, LSB_FIRST, MAX_SPEED_HZ, MODE, MODE32,
                       PROGRAMS, READ, WRITE, Device, Transfer, inside, libc, request)

BUFSIZ = Path("/sys/module/spidev/parameters/bufsiz")
CS_HIGH, LSB, THREE_WIRE, LOOP, NO_CS, READY = 0x04, 0x08, 0x10, 0x20, 0x40, 0x80
TX_DUAL, TX_QUAD, RX_DUAL, RX_QUAD, TX_OCTAL = 0x100, 0x200, 0x400, 0x800, 0x2000
WEL, BUSY = 2, 1


def took(seconds):
    """Real time adds to the virtual, so the figures are far above any that it could add."""
    def check(test, summary):
        test.assertGreaterEqual(summary["time_ns"] / 1e9, seconds)
        test.assertLess(summary["time_ns"] / 1e9, seconds * 1.1)
    return check


class Case(support.Case):
    @contextlib.contextmanager
    def assertErrno(self, number):
        with self.assertRaises(OSError) as caught:
            yield
        self.assertEqual(errno.errorcode[caught.exception.errno], errno.errorcode[number])


class Settings(Case):
    @inside("--clock", "10MHz")
    def test_they_start_as_mode_0_with_8_bits(self):
        with Device() as spi:
            self.assertEqual([spi.get(each) for each in (MODE, MODE32, LSB_FIRST, BITS_PER_WORD)],
                             [0, 0, 0, 8])
            self.assertEqual(spi.get(MAX_SPEED_HZ), 10_000_000)

    @inside()
    def test_the_mode_has_three_views(self):
        with Device() as spi:
            spi.set(MODE32, 3 | RX_QUAD | TX_OCTAL)
            spi.set(LSB_FIRST, 7)
            self.assertEqual([spi.get(MODE32), spi.get(MODE), spi.get(LSB_FIRST)],
                             [3 | LSB | RX_QUAD, 3 | LSB, 1])
            spi.set(MODE, 0)
            self.assertEqual(spi.get(MODE32), 0)

    @inside()
    def test_a_bad_value_is_einval_and_changes_nothing(self):
        with Device() as spi:
            for setting, value in [(MODE32, 1 << 30), (MODE32, TX_DUAL | TX_QUAD), (MODE, READY),
                                   (MODE32, RX_DUAL | RX_QUAD), (MODE, THREE_WIRE),
                                   (BITS_PER_WORD, 33), (MAX_SPEED_HZ, 0)]:
                before = spi.get(setting)
                with self.assertErrno(errno.EINVAL):
                    spi.set(setting, value)
                self.assertEqual(spi.get(setting), before)
            spi.set(BITS_PER_WORD, 0)
            self.assertEqual(spi.get(BITS_PER_WORD), 8)

    @inside()
    def test_the_last_close_forgets_the_speed_but_not_the_mode(self):
        with Device() as first:
            with Device() as second:
                second.set(MAX_SPEED_HZ, 1000)
                second.set(MODE, 3)
            with Device() as third:
                self.assertEqual([first.get(MAX_SPEED_HZ), third.get(MAX_SPEED_HZ)], [1000, 1000])
        with Device() as spi:
            self.assertEqual([spi.get(MAX_SPEED_HZ), spi.get(MODE)], [25_000_000, 3])

    @inside()
    def test_other_requests_are_enotty(self):
        with Device() as spi:
            for code in request(READ, 6, 4), request(READ, 0, 32), request(READ, 1, 4), 0x5401:
                with self.assertErrno(errno.ENOTTY):
                    spi.ioctl(code, ctypes.create_string_buffer(64))


class Messages(Case):
    @inside()
    def test_transfers_share_a_frame_and_are_full_duplex(self):
        with Device() as spi:
            self.assertEqual(spi.message(Transfer("9F 00", True), Transfer(length=1), Transfer(rx=1)),
                             b"\xFF\x01\x15")

    @inside()
    def test_cs_change_ends_a_frame_inside_a_message(self):
        with Device() as spi:
            self.assertEqual(spi.message(Transfer("06", cs_change=1), Transfer("05"), Transfer(rx=1)),
                             bytes([WEL]))

    @inside()
    def test_cs_change_on_the_last_transfer_keeps_the_frame_open(self):
        with Device() as spi:
            spi.message(Transfer("9F", cs_change=1))
            self.assertEqual(spi.message(Transfer(rx=3)), JEDEC_ID)
            spi.message(Transfer("06", cs_change=1))
            spi.set(MODE, 0)
            self.assertEqual(spi.status(), WEL)

    @inside()
    def test_what_is_sent_is_copied_before_anything_is_received(self):
        with Device() as spi:
            first, second = Transfer("9F", True, cs_change=1), Transfer("9F")
            first.addresses[1] = second.addresses[0]
            self.assertEqual(spi.message(first, second, Transfer(rx=3))[1:], JEDEC_ID)

    @inside(then=took(4000))
    def test_a_transfers_speed_overrides_the_devices(self):
        with Device() as spi:
            spi.set(MAX_SPEED_HZ, 8)
            spi.message(Transfer("03 000000"), Transfer(rx=996), Transfer(rx=750, hz=2))

    @inside(rules={"clock-too-fast": 1}, status=1)
    def test_the_chip_sees_the_speed(self):
        with Device() as spi:
            spi.message(Transfer("03 000000", hz=50_000_000), Transfer(rx=1, hz=50_000_000))
            spi.message(Transfer("03 000000", hz=51_000_000), Transfer(rx=1, hz=51_000_000))

    @inside(then=took(100 * 500 * 0.06))
    def test_delays_are_virtual_time(self):
        with Device() as spi:
            for _ in range(100):
                spi.message(Transfer("05"), *[Transfer(length=0, delay_us=60000)] * 500, Transfer(rx=1))

    @inside()
    def test_word_delays_pass_between_words(self):
        with Device() as spi:
            polls = spi.message(Transfer("06", cs_change=1), Transfer(b"\x02" + bytes(259), cs_change=1),
                                Transfer("05"), Transfer(rx=5, word_delay_us=255))
            self.assertEqual([polls[2] & BUSY, polls[4] & BUSY], [1, 0])  # tPP is 700 us

    @inside()
    def test_dual_and_quad_lanes(self):
        with Device() as spi:
            spi.write("02 000010 12 34 56")
            spi.write("01 00 02")
            spi.set(MODE32, TX_QUAD | RX_QUAD)
            for header in [[Transfer("3B 000010 00")], [Transfer("BB"), Transfer("000010 FF", tx_nbits=2)]]:
                self.assertEqual(spi.message(*header, Transfer(rx=3, rx_nbits=2)).hex(), "123456")
            for header in [[Transfer("6B 000010 00")], [Transfer("EB"), Transfer("000010 FF", tx_nbits=4),
                                                        Transfer(length=2, tx_nbits=4)]]:
                self.assertEqual(spi.message(*header, Transfer(rx=3, rx_nbits=4)).hex(), "123456")

    @inside()
    def test_an_invalid_transfer_is_einval_and_nothing_is_sent(self):
        with Device() as spi:
            spi.set(MODE32, TX_DUAL | RX_DUAL)
            for bad in [Transfer("00", tx_nbits=4), Transfer(rx=1, rx_nbits=4), Transfer("00", tx_nbits=3),
                        Transfer("00", True, tx_nbits=2, rx_nbits=2), Transfer("000000", bits=16),
                        Transfer("00000000", bits=33)]:
                with self.assertErrno(errno.EINVAL):
                    spi.message(Transfer("06", cs_change=1), bad)
            with self.assertErrno(errno.EINVAL):
                spi.ioctl(request(WRITE, 0, 33), bytes(33))
            self.assertEqual(spi.message(), b"")
            self.assertEqual(spi.status(), 0)

    @inside()
    def test_words_of_other_sizes_are_right_aligned_in_native_order(self):
        with Device() as spi:
            self.assertEqual(spi.message(Transfer(struct.pack("HH", 0x9F00, 0), True, bits=16)),
                             struct.pack("HH", 0xFF01, 0x4015))
            self.assertEqual(spi.message(Transfer("F9 FF", bits=4), Transfer(rx=4, bits=12)),
                             struct.pack("HH", 0x014, 0x015))
            self.assertEqual(spi.message(Transfer("9F"), Transfer(rx=4, bits=24)),
                             struct.pack("I", 0x014015))

    @inside()
    def test_lsb_first_reverses_each_word(self):
        with Device() as spi:
            spi.set(LSB_FIRST, 1)
            self.assertEqual(spi.frame("F9", 3).hex(" "), "80 02 a8")

    @inside(then=lambda test, summary: test.assertEqual(summary["traffic"]["frames"], 0))
    def test_loopback_leaves_the_chip_out(self):
        with Device() as spi:
            spi.set(MODE, LOOP)
            self.assertEqual(spi.message(Transfer("9F 12", True), Transfer(rx=1)).hex(), "9f1200")

    @inside(rules={"spi-mode": 4}, status=1)
    def test_only_modes_0_and_3_with_cs_low_reach_the_chip(self):
        with Device() as spi:
            for mode in 0, 1, 2, 3, CS_HIGH, NO_CS:
                spi.set(MODE, mode)
                self.assertEqual(spi.frame("9F", 3), JEDEC_ID if mode in (0, 3) else b"\xFF" * 3)

    def check_bufsiz(self, size):
        self.assertEqual(BUFSIZ.read_text(), f"{size}\n")
        with Device() as spi:
            self.assertEqual(len(spi.frame("03 000000", size)), size)
            self.assertEqual(os.write(spi.fd, b"\x03" + bytes(size - 1)), size)
            for too_much in [[Transfer(rx=size + 1)], [Transfer(bytes(size + 1))],
                             [Transfer(rx=size - 1), Transfer(rx=1)], [Transfer(length=2**31)]]:
                with self.assertErrno(errno.EMSGSIZE):
                    spi.message(*too_much)
            with self.assertErrno(errno.EMSGSIZE):
                os.read(spi.fd, size + 1)
            with self.assertErrno(errno.EMSGSIZE):
                os.write(spi.fd, bytes(size + 1))

    @inside()
    def test_bufsiz_limits_each_direction(self):
        self.check_bufsiz(4096)
        with self.assertErrno(errno.EACCES):
            BUFSIZ.write_text("1")

    @inside("--bufsiz", "65536")
    def test_bufsiz_is_an_option(self):
        self.check_bufsiz(65536)

    @inside()
    def test_a_bad_pointer_is_efault(self):
        pages = mmap.mmap(-1, 2 * mmap.PAGESIZE)
        end = ctypes.addressof(ctypes.c_char.from_buffer(pages)) + mmap.PAGESIZE
        libc.mprotect(ctypes.c_void_p(end), mmap.PAGESIZE, 0)
        with Device() as spi:
            for address in 8, end - 1, 2**64 - 2:
                for side in 0, 1:
                    transfer = Transfer("05 00", True)
                    transfer.addresses[side] = address
                    with self.assertErrno(errno.EFAULT):
                        spi.message(transfer)
                for code in request(WRITE, 0, 32), request(READ, 4, 4), request(WRITE, 4, 4):
                    with self.assertErrno(errno.EFAULT):
                        spi.ioctl(code, ctypes.c_void_p(address))


class Time(Case):
    @inside()
    def test_once_busy_has_been_seen_time_skips_to_the_end(self):
        with Device() as spi:
            spi.frame("06")
            spi.frame("C7")
            self.assertEqual([spi.status(), spi.status()], [WEL | BUSY, 0])

    @inside()
    def test_polling_inside_one_frame_skips_too(self):
        with Device() as spi:
            spi.frame("06")
            spi.frame("C7")
            spi.message(Transfer("05", cs_change=1))
            self.assertEqual(spi.message(Transfer(rx=1, cs_change=1)), bytes([WEL | BUSY]))
            self.assertEqual(spi.message(Transfer(rx=2))[1], 0)

    @inside()
    def test_real_time_passes_for_a_program_that_sleeps(self):
        with Device() as spi:
            spi.frame("06")
            spi.frame("02 000000 5A")
            time.sleep(0.01)
            self.assertEqual(spi.frame("03 000000", 1), b"\x5A")

    @inside("--real-pace")
    def test_at_real_pace_operations_and_delays_take_their_time(self):
        with Device() as spi:
            start = time.monotonic()
            spi.write("20 000000")
            self.assertGreater(time.monotonic() - start, 0.05)  # tSE
            start = time.monotonic()
            spi.message(Transfer("05 00", delay_us=50000))
            self.assertGreater(time.monotonic() - start, 0.05)


class Files(Case):
    @inside()
    def test_the_access_mode_limits_read_and_write_but_not_ioctl(self):
        with Device(os.O_RDONLY) as reader, Device(os.O_WRONLY) as writer:
            with self.assertErrno(errno.EBADF):
                os.write(reader.fd, b"\x06")
            with self.assertErrno(errno.EBADF):
                os.read(writer.fd, 1)
            self.assertEqual([reader.status(), writer.status()], [0, 0])

    @inside()
    def test_locks_work_as_on_any_file(self):
        with Device() as first, Device() as second:
            fcntl.lockf(first.fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
            fcntl.flock(first.fd, fcntl.LOCK_EX)
            with self.assertErrno(errno.EWOULDBLOCK):
                fcntl.flock(second.fd, fcntl.LOCK_EX | fcntl.LOCK_NB)

    @inside()
    def test_links_lead_to_the_device(self):
        (self.dir / "flash").symlink_to(DEVICE)
        (self.dir / "boot").symlink_to("flash")
        self.assertTrue((self.dir / "boot").is_char_device() and (self.dir / "boot").is_symlink())
        with (self.dir / "boot").open("r+b", buffering=0) as file, Device() as spi:
            file.write(b"\x06")
            self.assertEqual(spi.status(), WEL)

    @inside()
    def test_other_files_are_untouched(self):
        namesake = self.dir / "spidev0.0"
        os.umask(0)
        os.close(os.open(namesake, os.O_CREAT | os.O_WRONLY, 0o641))
        self.assertEqual(namesake.stat().st_mode, 0o100641)
        with namesake.open("r+b", buffering=0) as file, Device():
            self.assertEqual([file.read(1), file.write(b"ab"), file.seek(1), file.read(5)],
                             [b"", 2, 1, b"b"])
            with self.assertErrno(errno.ENOTTY):
                fcntl.ioctl(file, request(READ, 1, 1), b"\0")
        (self.dir / "loop").symlink_to("loop")
        for path, number in [("loop", errno.ELOOP), ("x" * 5000, errno.ENAMETOOLONG), ("none", errno.ENOENT)]:
            with self.assertErrno(number):
                os.open(self.dir / path, os.O_RDONLY)
        self.assertEqual([libc.open(ctypes.c_void_p(8), 0), ctypes.get_errno()], [-1, errno.EFAULT])

    @inside()
    def test_a_new_program_shares_the_chip_by_path_or_inherited_descriptor(self):
        with Device() as spi:
            subprocess.run([sys.executable, "-c", f"import os; os.write({spi.fd}, b'\\x06')"],
                           pass_fds=[spi.fd], check=True)
            self.assertEqual(spi.status(), WEL)
            subprocess.run([PROGRAMS / "exec_attacher", "program"], check=True)
            self.assertEqual(spi.frame("03 000000", 1), b"\x5A")

    @inside()
    def test_the_device_is_busy_while_another_program_is_attached(self):
        with Device() as spi, subprocess.Popen([PROGRAMS / "exec_attacher", "hold"],
                                               stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
            holder.stdout.readline()
            with self.assertErrno(errno.EBUSY):
                spi.status()
            self.assertEqual(support.run(PROGRAMS / "exec_attacher").stdout, "EBUSY\n")
            holder.kill()
            holder.wait()
            self.assertEqual(spi.status(), 0)


support.main()
