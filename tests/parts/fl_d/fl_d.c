/* Expected values come from the S25FL004D datasheet, revision A. */
#include "script_test.h"

#define PART "part S25FL004D\n"

TEST(every_row_of_table_1)
{
    static const unsigned first_protected[] = {0x80000, 0x70000, 0x60000, 0x40000, 0, 0, 0, 0};
    for (unsigned bp = 0; bp < 8; bp++) {
        norsim_chip *chip = norsim_new("S25FL004D", &(norsim_config){.quiet = true});
        unsigned first = first_protected[bp];
        test_context("BP = %u", bp);
        CHECK_SCRIPT_ON(chip, "06\n01 %02X\nwait ready\n", bp << 2);
        if (first > 0) {
            CHECK_SCRIPT_ON(chip, "06\n02 %06X 00\nwait ready\n03 %06X read 1 = 00\n", first - 1,
                            first - 1);
        }
        if (bp > 0) {
            CHECK_SCRIPT_ON(chip,
                            "06\n02 %06X 00 !protected\n06\n02 07FFFF 00 !protected\n"
                            "06\nD8 %06X !protected\n06\nC7 !protected\n03 %06X read 1 = FF\n",
                            first, first, first);
        }
        norsim_free(chip);
    }
}

TEST(operations_take_the_times_of_table_8)
{
    static const struct {
        const char *frame;
        unsigned us[2];
    } rows[] = {
        {"01 04", {20000, 20000}},          {"02 000000 00", {1500, 2000}},
        {"02 000000 00*256", {1500, 2000}}, {"D8 000000", {500000, 800000}},
        {"C7", {4000000, 7000000}},
    };
    for (unsigned i = 0; i < sizeof rows / sizeof *rows; i++) {
        for (unsigned timing = NORSIM_TYPICAL; timing <= NORSIM_MAX; timing++) {
            test_context("%s, timing %u", rows[i].frame, timing);
            CHECK_SCRIPT_WITH(&(struct script_setup){.config.timing = timing},
                              PART "06\n%s\nwait %uus\n05 read 1 = 01/01\n05 read 1 = 00/03\n",
                              rows[i].frame, rows[i].us[timing] - 2);
        }
    }
}

TEST(it_has_eleven_opcodes)
{
    static const uint8_t known[] = {0x06, 0x04, 0x05, 0x01, 0x03, 0x0B,
                                    0xD8, 0xC7, 0x02, 0xB9, 0xAB};
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        bool listed = false;
        for (unsigned i = 0; i < sizeof known; i++) {
            listed |= known[i] == opcode;
        }
        if (!listed) {
            bool blind = opcode == 0x30 || opcode == 0x7A || opcode == 0xE9 || opcode == 0xF5 ||
                         opcode == 0xFF;
            CHECK_SCRIPT(PART "06\n%02X read 4 = FF FF FF FF !%s\n05 read 1 = 02\n", opcode,
                         blind ? "not-heard" : "unknown-opcode");
        }
    }
}
