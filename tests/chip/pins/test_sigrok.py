"""--vcd, read by sigrok-cli."""

import support

SCRIPT = """part S25FL116K
9F read 3
06
02 001000 DE AD
wait ready
03 001000 read 2
part S25FL128L
clock 50MHz
06
20 002000
"""


class Sigrok(support.Case):
    def test_the_spiflash_decoder_finds_the_commands_of_two_chips_in_turn(self):
        wave = self.dir / "run.vcd"
        self.assertStatus(support.norsim("run", "--timing", "instant", "--vcd", wave, "-",
                                         input=SCRIPT))
        decoded = self.assertStatus(support.run(
            "sigrok-cli", "-I", "vcd", "-i", wave, "-A", "spiflash",
            "-P", "spi:cs=cs_n:clk=sck:mosi=io0:miso=io1,spiflash")).stdout
        self.assertRegex(decoded, r"(?s)\(RDID\).*Manufacturer ID: 0x01.*\(WREN\)"
                                  r".*Page program \(addr 0x001000, 2 bytes\): de ad"
                                  r".*Read data \(addr 0x001000, 2 bytes\): de ad"
                                  r".*\(WREN\).*Erase sector 8192 \(0x002000\)")


if __name__ == "__main__":
    support.main()
