"""Each serprog command, against flashrom's "Serial Flasher Protocol Specification"."""

import json
import random

import support
from serving import ACK, NAK, Server

JEDEC_ID = bytes.fromhex("01 40 15")


def number(value, size):
    return value.to_bytes(size, "little")


class Protocol(support.Case):
    def setUp(self):
        super().setUp()
        self.server = self.enterContext(Server("--part", "S25FL116K", "--json"))
        self.client = self.enterContext(self.server.client())

    def summary(self):
        return json.loads(self.server.stop().stdout)

    def test_queries_have_their_documented_form(self):
        ask = self.client.command
        self.assertEqual(ask(0x00), b"")
        self.assertEqual(ask(0x01, results=2), number(1, 2))
        self.assertEqual(ask(0x03, results=16), b"norsim".ljust(16, b"\0"))
        self.assertEqual(ask(0x04, results=2), b"\xFF\xFF")
        self.assertEqual(ask(0x05, results=1), b"\x08")
        self.assertEqual(ask(0x08, results=3), bytes(3))
        self.assertEqual(ask(0x11, results=3), bytes(3))
        self.client.send(b"\x10")
        self.assertEqual(self.client.receive(2), NAK + ACK)

    def test_the_map_lists_the_spi_and_delay_commands_and_all_others_get_a_nak(self):
        listed = int.from_bytes(self.client.command(0x02, results=32), "little")
        supported = [*range(0x06), 0x07, 0x08, 0x0B, *range(0x0E, 0x19)]
        self.assertEqual([code for code in range(256) if listed >> code & 1], supported)
        parameters = {0x09: bytes(3), 0x0A: bytes(6), 0x0C: bytes(4),
                      0x0D: number(2, 3) + bytes(3) + b"\x13\x13"}
        for code in set(range(256)) - set(supported):
            self.assertIsNone(self.client.command(code, parameters.get(code, b"")), hex(code))
        self.assertEqual(self.client.spi("9F", 3), JEDEC_ID)

    def test_settings_that_it_lacks_get_a_nak(self):
        for code, good, bad in [(0x12, [0x08, 0x0F], [0x00, 0x07]), (0x16, [0], [1]),
                                (0x17, [1, 0], [2]), (0x18, [2, 0], [3])]:
            for value in good:
                self.assertEqual(self.client.command(code, bytes([value])), b"")
            for value in bad:
                self.assertIsNone(self.client.command(code, bytes([value])))
        self.assertIsNone(self.client.command(0x14, bytes(4)))
        self.assertEqual(self.client.spi("9F", 3), JEDEC_ID)

    def test_the_clock_sets_how_long_a_frame_takes(self):
        self.assertEqual(self.client.command(0x14, number(10, 4), 4), number(10, 4))
        self.client.spi("03 000000", 12496)  # 100,000 clocks
        self.assertEqual(self.summary()["time_ns"] // 10**11, 100)

    def test_a_clock_above_the_commands_limit_is_a_finding(self):
        self.assertEqual(self.client.command(0x14, number(2**32 - 1, 4), 4), number(10**9, 4))
        self.client.spi("03 000000", 1)
        self.assertEqual(self.summary()["rules"], {"clock-too-fast": 1})

    def test_delays_become_virtual_time_when_the_buffer_is_executed(self):
        second = number(10**6, 4)
        self.client.command(0x0E, number(4000 * 10**6, 4))
        self.client.command(0x0B)
        self.client.send((b"\x0E" + second) * 1000 + b"\x0F\x0F")
        self.assertEqual(self.client.receive(1002), ACK * 1002)
        self.client.command(0x0E, number(4000 * 10**6, 4))
        self.assertEqual(self.summary()["time_ns"] // 10**11, 10)

    def test_a_full_operation_buffer_refuses_a_delay(self):
        fits = int.from_bytes(self.client.command(0x07, results=2), "little") // 5
        self.client.send(b"\x0E\0\0\0\0" * (fits + 1) + b"\x0F\x0E\0\0\0\0")
        self.assertEqual(self.client.receive(fits + 3), ACK * fits + NAK + ACK + ACK)

    def test_commands_may_be_split_anywhere(self):
        stream = b"\x13\x01\0\0\x03\0\0\x9F" * 200
        chance = random.Random(1)
        while stream:
            size = chance.randint(1, 11)
            self.client.send(stream[:size])
            stream = stream[size:]
        self.assertEqual(self.client.receive(800), (ACK + JEDEC_ID) * 200)

    def test_the_longest_operation_works_both_ways(self):
        longest = 2**24 - 1
        self.client.write("02 000000 A5")
        array = b"\xA5" + b"\xFF" * (2**21 - 1)
        self.assertTrue(self.client.spi("03 000000", longest) == (array * 8)[:longest])
        # The bytes sent after the address clock out all of eight arrays but their last five.
        self.assertEqual(self.client.spi(b"\x03" + bytes(longest - 1), 6), b"\xFF" * 5 + b"\xA5")

    def test_full_duplex_reads_while_it_sends(self):
        self.client.command(0x17, b"\x01")
        self.assertEqual(self.client.spi("9F 00 00 00", 4), b"\xFF" + JEDEC_ID)
        self.assertEqual(self.client.spi("9F", 4), b"\xFF" + JEDEC_ID)
        self.assertEqual(self.client.spi("9F 00 00 00", 2), b"\xFF\x01")

    def test_a_manual_chip_select_spans_operations(self):
        self.client.command(0x18, b"\x01")
        self.client.spi("9F")
        self.assertEqual(self.client.spi("", 1) + self.client.spi("", 2), JEDEC_ID)
        self.client.command(0x18, b"\x02")
        self.assertEqual(self.client.spi("9F", 3), b"\xFF" * 3)
        self.assertEqual(self.summary()["traffic"]["frames"], 1)

    def test_nothing_reaches_the_chip_while_the_drivers_are_off(self):
        self.client.command(0x15, b"\x00")
        self.assertIsNone(self.client.spi("06"))
        self.client.command(0x15, b"\x01")
        self.assertEqual(self.client.status(), 0)


support.main()
