/* Expected values come from the S25FL004D datasheet, revision A. */
#include "script_test.h"

#define PART "part S25FL004D\n"

TEST(write_enable_and_disable_move_wel)
{
    CHECK_SCRIPT(PART "05 read 2 = 00 00\n06\n05 read 2 = 02 02\n04\n05 read 1 = 00\n");
}

TEST(status_write_reaches_srwd_and_bp_only_and_outlives_power)
{
    CHECK_SCRIPT(PART "06\n01 FF\nwait ready\n05 read 1 = 9C\npower cycle\n05 read 1 = 9C\n"
                      "06\n01 00 00 !frame-length\n01 !frame-length\n05 read 1 = 9E\n");
}

TEST(srwd_with_wp_low_locks_the_status_register)
{
    CHECK_SCRIPT(PART "pin wp 0\n06\n01 84\nwait ready\n"
                      "06\n01 00 !registers-locked\nwait ready\n05 read 1 = 84/FC\n"
                      "pin wp 1\n06\n01 00\nwait ready\n05 read 1 = 00\n");
}

TEST(reads_roll_over_at_the_end)
{
    CHECK_SCRIPT(PART "06\n02 07FFFF 12\nwait ready\n06\n02 000000 34\nwait ready\n"
                      "03 07FFFF read 2 = 12 34\n0B 07FFFF 00 read 2 = 12 34\n"
                      "03 080000 read 1 = 34 !address-range\n");
}

TEST(sector_erase_takes_64_kib_and_bulk_erase_all)
{
    CHECK_SCRIPT(PART "06\n02 00FFFF 01\nwait ready\n06\n02 010000 02\nwait ready\n"
                      "06\n02 01FFFF 03\nwait ready\n06\n02 020000 04\nwait ready\n"
                      "06\nD8 018123\nwait ready\n"
                      "03 00FFFF read 2 = 01 FF\n03 01FFFF read 2 = FF 04\n"
                      "06\nC7\nwait ready\n03 00FFFF read 1 = FF\n03 020000 read 1 = FF\n");
}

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

TEST(only_the_status_read_is_heard_while_busy)
{
    CHECK_SCRIPT(PART
                 "06\nC7\n06 !busy\n04 !busy\n01 00 !busy\n03 000000 read 1 !busy\n"
                 "0B 000000 00 read 1 !busy\nD8 000000 !busy\nC7 !busy\n02 000000 00 !busy\n"
                 "B9 !busy\nAB dummy 24 read 1 = FF !busy\nAB !not-heard\n05 read 1 = 01/01\n");
}

TEST(deep_power_down_ends_with_abh_after_tres)
{
    CHECK_SCRIPT(PART "B9\nwait 2us\n06 !asleep\n05 read 1 = FF !not-heard\n"
                      "AB\n06 !too-soon\nwait 1us\n06\n"
                      "B9\nwait 2us\nAB dummy 24 read 2 = 12 12\nwait 1.9us\n04 !too-soon\n"
                      "B9\nwait 2us\npower cycle\n05 read 1 = 00\n");
}

TEST(going_to_sleep_takes_tdp)
{
    CHECK_SCRIPT(PART "B9\nwait 1999ns\nAB !not-heard\nwait 5us\n06 !asleep\n");
}

TEST(clock_limits_are_33_and_50_mhz)
{
    CHECK_SCRIPT(PART "clock 33MHz\n03 000000 read 1 = FF\n"
                      "clock 34MHz\n03 000000 read 1 !clock-too-fast\n"
                      "clock 50MHz\n0B 000000 00 read 1 = FF\n06\n"
                      "clock 51MHz\n0B 000000 00 read 1 !clock-too-fast\n04 !clock-too-fast\n"
                      "clock 50MHz\n05 read 1 = 02\n");
}

TEST(nothing_is_heard_for_2_ms_after_power_up)
{
    CHECK_SCRIPT(PART "power off\npower on\nwait 1999us\n06 !power-up\n06\n05 read 1 = 02\n");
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
