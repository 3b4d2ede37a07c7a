// A cycle-based harness for norsim_flash_split, in which time never moves.
#include "Vnorsim_flash_split.h"

#include <cstdio>
#include <initializer_list>

// With a byte, which goes out on IO0: the host drives IO1 to IO3 high too, or drives nothing.
static const unsigned OTHERS_HIGH = 0x100, RELEASED = 0x200;

static unsigned frame(Vnorsim_flash_split &flash, std::initializer_list<unsigned> bytes)
{
    unsigned got = 0;
    flash.cs_n = 0;
    for (unsigned byte : bytes) {
        for (int bit = 7; bit >= 0; bit--) {
            flash.sck = 0;
            flash.io_in = 0xE | (byte >> bit & 1);
            flash.io_in_oe = byte & RELEASED ? 0 : byte & OTHERS_HIGH ? 0xF : 1;
            flash.eval();
            got = got << 1 | (flash.io_out >> 1 & 1);
            flash.sck = 1;
            flash.eval();
        }
    }
    flash.cs_n = 1;
    flash.eval();
    return got;
}

int main()
{
    Vnorsim_flash_split flash;
    flash.cs_n = flash.reset_n = flash.power = flash.io_in_oe = 1;
    flash.eval();
    std::printf("id %06x\n", frame(flash, {0x9F, 0, 0, 0}) & 0xFFFFFF);
    frame(flash, {0x06});
    frame(flash, {0x02, 0, 0, 4, 0xA5, 0x5A});
    while (frame(flash, {0x05, 0}) & 1) {
    }
    std::printf("read %04x\n", frame(flash, {0x03, 0, 0, 4, 0, 0}) & 0xFFFF);
    std::printf("clean %u\n", flash.errors);
    frame(flash, {0x50});
    frame(flash, {0x01, 0x00, 0x06});
    frame(flash, {0xEB, OTHERS_HIGH, RELEASED}); // the mode is EEh, whose M5-4 say to continue
    frame(flash, {0xEB, RELEASED});
    flash.power = 0;
    frame(flash, {0x06});
    std::printf("off %u\n", flash.errors);
    flash.final();
}
