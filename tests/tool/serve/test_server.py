"""`norsim serve` as a process: clients, time, signals and options."""

import contextlib
import json
import random
import signal
import socket
import time

import support
from serving import Server

JEDEC_ID = bytes.fromhex("01 40 15")
WEL, BUSY = 2, 1
CHIP_ERASE_S = 11.2  # 002-00497: tCE of the S25FL116K, typical


class Serving(support.Case):
    def serve(self, *arguments, part="S25FL116K", **options):
        self.image = self.dir / "flash.bin"
        return self.enterContext(Server("--part", part, "--image", self.image, *arguments, **options))


class Clients(Serving):
    def test_it_listens_on_loopback(self):
        self.assertRegex(self.serve().address, r"^127\.0\.0\.1:[1-9]\d*$")

    def test_it_listens_where_it_is_told(self):
        server = self.serve("--listen", "127.0.0.2")
        self.assertRegex(server.address, r"^127\.0\.0\.2:")
        with server.client() as client:
            self.assertEqual(client.spi("9F", 3), JEDEC_ID)

    def test_the_chip_stays_powered_between_clients(self):
        server = self.serve()
        with server.client() as client:
            client.spi("06")
        with server.client() as client:
            self.assertEqual(client.status(), WEL)

    def test_power_cycle_clears_what_is_volatile(self):
        server = self.serve("--power-cycle")
        with server.client() as client:
            client.write("02 000000 5A")
            client.spi("06")
        with server.client() as client:
            self.assertEqual(client.status(), 0)
            self.assertEqual(client.spi("03 000000", 1), b"\x5A")
        self.assertStatus(server.stop())

    def test_a_second_client_waits_for_the_first(self):
        server = self.serve()
        first = server.client()
        with server.client() as second:
            second.send(b"\x13\x01\0\0\x01\0\0\x05")
            first.spi("06")
            first.close()
            self.assertEqual(second.receive(2), bytes([0x06, WEL]))

    def test_each_client_starts_with_the_default_settings(self):
        server = self.serve()
        with server.client() as client:
            client.command(0x14, (10**9).to_bytes(4, "little"), 4)
            client.command(0x17, b"\x01")
            client.command(0x15, b"\x00")
        with server.client() as client:
            self.assertEqual(client.spi("9F", 3), JEDEC_ID)
        self.assertStatus(server.stop())

    def test_once_ends_after_one_client_and_finishes_its_operation(self):
        server = self.serve("--once")
        with server.client() as client:
            client.write("02 000000 00")
            client.spi("06")
            client.spi("C7")
        self.assertStatus(server.wait())
        self.assertEqual(self.image.read_bytes()[0], 0xFF)

    def test_a_client_that_vanishes_inside_a_command_changes_nothing(self):
        server = self.serve()
        program = b"\x13\x08\0\0\0\0\0" + bytes.fromhex("02 000000 00 00 00 00")
        for length in range(1, len(program)):
            with server.client() as client:
                client.spi("06")
                client.send(program[:length])
        with server.client() as client:
            client.command(0x18, b"\x01")
            client.spi("02 000000 00")
        with server.client() as client:
            self.assertEqual(client.status(), WEL)
            self.assertEqual(client.spi("03 000000", 4), b"\xFF" * 4)
        self.assertEqual(self.assertStatus(server.stop()).stderr.count("left in the middle"), 15)

    def test_a_client_that_vanishes_inside_an_answer_leaves_it_serving(self):
        server = self.serve()
        with server.client() as client:
            client.send(b"\x13\x04\0\0\xFF\xFF\xFF\x03\0\0\0" * 50)
        with server.client() as client:
            self.assertEqual(client.spi("9F", 3), JEDEC_ID)

    def test_rubbish_leaves_the_server_and_image_sound(self):
        server = self.serve()
        with server.client() as client:
            client.write("02 000100 C3")
        chance = random.Random(2)
        for rubbish in [b"GET / HTTP/1.1\r\n\r\n", *(chance.randbytes(5000) for _ in range(30))]:
            with server.client() as client, contextlib.suppress(ConnectionError):
                client.send(rubbish)
        with server.client() as client:
            self.assertEqual(client.spi("03 000100", 1), b"\xC3")
        self.assertStatus(server.stop())
        self.assertEqual(self.image.read_bytes(), b"\xFF" * 256 + b"\xC3" + b"\xFF" * (2**21 - 257))

    def test_a_terminal_is_raw_and_takes_one_client_after_another(self):
        server = self.serve("--pty")
        every_byte = bytes(range(256))
        with server.client() as client:
            client.write(bytes.fromhex("02 000000") + every_byte)
        with server.client() as client:
            self.assertEqual(client.spi("03 000000", 100_000)[:257], every_byte + b"\xFF")
        self.assertStatus(server.stop())

    def test_a_terminal_forgets_a_client_that_vanished(self):
        server = self.serve("--pty")
        for number, last in enumerate([b"\x13\x08\0", b"\x13\x04\0\0\xFF\xFF\xFF\x03\0\0\0"], 1):
            with server.client() as client:
                self.assertEqual(client.spi("9F", 3), JEDEC_ID)
                client.send(last)
            server.wait_for_message(f"client {number} left")
        with server.client() as client:
            self.assertEqual(client.spi("9F", 3), JEDEC_ID)


class Time(Serving):
    def test_once_busy_has_been_seen_time_skips_to_the_end(self):
        server = self.serve("--json")
        with server.client() as client:
            client.spi("06")
            client.spi("C7")
            self.assertEqual([client.status(), client.status()], [WEL | BUSY, 0])
            client.spi("06")
            client.spi("C7")
            self.assertEqual(client.status(), WEL | BUSY)
            self.assertEqual(client.spi("9F", 3), JEDEC_ID)
        summary = json.loads(self.assertStatus(server.stop()).stdout)
        self.assertGreaterEqual(summary["time_ns"], 2 * CHIP_ERASE_S * 1e9)

    def test_a_client_that_never_polls_finds_the_chip_busy(self):
        server = self.serve()
        with server.client() as client:
            client.spi("06")
            client.spi("C7")
            client.spi("03 000000", 1)
        self.assertIn("[busy]", self.assertStatus(server.stop(), 1).stderr)

    def test_an_erase_can_be_suspended_after_a_poll(self):
        with self.serve("--timing", "max").client() as client:
            frames = ["06", "D8 000000", "05", "75"]
            client.send(b"".join(b"\x13" + bytes([len(frame), 0, 0, frame == b"\x05", 0, 0]) + frame
                                 for frame in map(bytes.fromhex, frames)))
            self.assertEqual(client.receive(5), bytes([6, 6, 6, WEL | BUSY, 6]))
            client.delay(20)
            self.assertEqual(client.spi("35", 1)[0] & 0x80, 0x80)

    def test_polling_by_register_address_skips_too(self):
        with self.serve(part="S25FL128L").client() as client:
            client.spi("06")
            client.spi("C7")
            self.assertEqual([client.spi("65 800000 00", 1)[0] for _ in range(2)], [WEL | BUSY, 0])

    def test_real_time_passes_for_a_client_that_sleeps(self):
        server = self.serve()
        with server.client() as client:
            client.spi("06")
            client.spi("02 000000 5A")
            time.sleep(0.01)
            self.assertEqual(client.spi("03 000000", 1), b"\x5A")
        self.assertStatus(server.stop())

    def test_an_operation_that_nobody_polls_reaches_the_image(self):
        with self.serve().client() as client, self.image.open("rb", buffering=0) as image:
            client.spi("06")
            client.spi("02 000000 5A")
            deadline = time.monotonic() + 60
            while image.seek(0) or image.read(1) != b"\x5A":
                self.assertLess(time.monotonic(), deadline)
                time.sleep(0.005)

    def test_at_real_pace_operations_and_delays_take_their_time(self):
        with self.serve("--real-pace").client() as client:
            start = time.monotonic()
            client.write("D8 000000")
            self.assertGreater(time.monotonic() - start, 0.5)  # tBE2
            start = time.monotonic()
            client.delay(100_000)
            self.assertGreater(time.monotonic() - start, 0.1)

    def test_at_real_pace_an_hours_delay_ends_with_its_client(self):
        server = self.serve("--real-pace")
        with server.client() as client:
            client.send(b"\x0E\xFF\xFF\xFF\xFF\x0F")
        with server.client() as client:
            self.assertEqual(client.spi("9F", 3), JEDEC_ID)


class Ending(Serving):
    def test_a_signal_prints_traffic_time_and_findings_by_rule(self):
        for how in signal.SIGINT, signal.SIGTERM:
            server = self.serve()
            with server.client() as client:
                for _ in range(25):
                    client.spi("02 000000 00")
                summary = self.assertStatus(server.stop(how), 1).stderr
            self.assertRegex(summary, r"traffic: 25 frames.*\nvirtual time: ")
            self.assertRegex(summary, r"25 +error +no-write-enable")

    def test_sigint_works_in_a_shells_background_job(self):
        server = self.serve(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN))
        self.assertStatus(server.stop())

    def test_it_ends_while_a_client_does_not_read(self):
        server = self.serve()
        with server.client() as client:
            client.send(b"\x13\x04\0\0\xFF\xFF\xFF\x03\0\0\0" * 50)
            client.receive(1)
            self.assertStatus(server.stop())

    def test_a_fatal_rule_ends_it_before_the_next_command(self):
        server = self.serve("--fatal", "no-write-enable")
        frames = map(bytes.fromhex, ["20 000000", "06", "02 000000 00"])
        with server.client() as client:
            client.send(b"".join(b"\x13" + bytes([len(frame)]) + bytes(5) + frame for frame in frames))
            self.assertIn("--fatal", self.assertStatus(server.wait(), 1).stderr)
        self.assertEqual(self.image.read_bytes()[0], 0xFF)

    def test_it_writes_the_report_and_waveform(self):
        server = self.serve("--report", self.dir / "run.html", "--vcd", self.dir / "run.vcd")
        with server.client() as client:
            client.spi("02 000000 00")
        self.assertStatus(server.stop(), 1)
        self.assertIn("WEL is 0", (self.dir / "run.html").read_text())
        self.assertGreater((self.dir / "run.vcd").read_text().count("#"), 2 * 40)


class Options(Serving):
    def test_wp_low_locks_the_status_register(self):
        server = self.serve("--wp", "0")
        with server.client() as client:
            client.write("01 80 00")
            client.write("01 00 00")
            self.assertEqual(client.status() & 0x80, 0x80)

    def test_clock_is_what_a_client_starts_with(self):
        server = self.serve("--clock", "60MHz")
        with server.client() as client:
            client.spi("03 000000", 1)
        self.assertIn("[clock-too-fast]", server.stop().stderr)

    def test_a_port_in_use_is_refused_and_makes_no_image(self):
        with socket.create_server(("127.0.0.1", 0)) as taken:
            result = support.norsim("serve", "--part", "S25FL116K", "--image", self.dir / "new.bin",
                                    "--port", taken.getsockname()[1])
        self.assertIn("choose another port", self.assertStatus(result, 2).stderr)
        self.assertEqual(list(self.dir.iterdir()), [])

    def test_bad_usage_is_refused(self):
        for arguments, words in [(["--port", "65536"], "--port"), (["--pty", "--port", "1"], "--pty"),
                                 (["--clock", "0Hz"], "--clock"), (["--wp", "2"], "--wp")]:
            result = support.norsim("serve", "--part", "S25FL116K", *arguments, timeout=60)
            self.assertIn(words, self.assertStatus(result, 2).stderr)
        self.assertIn("--part", self.assertStatus(support.norsim("serve", timeout=60), 2).stderr)


support.main()
