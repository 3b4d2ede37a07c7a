#include "fl1_k.h"

#define DATA K116 PROGRAM("000100 00 11 22 33 44 55 66 77 88") QUAD_ON

static const struct {
    const char *start; /* up to the dummy clocks */
    const char *lanes;
    unsigned legacy_dummy;
    unsigned mhz[9]; /* table 30; later codes allow 108 */
} reads[] = {
    {"0B 000101", "x1", 8, {108, 50, 95, 105, 108, 108, 108, 108, 108}},
    {"3B 000101", "x2", 8, {108, 50, 85, 95, 105, 108, 108, 108, 108}},
    {"BB x2 000101 00", "x2", 0, {88, 94, 105, 108, 108, 108, 108, 108, 108}},
    {"6B 000101", "x4", 8, {108, 43, 56, 70, 83, 94, 105, 108, 108}},
    {"EB x4 000101 00", "x4", 4, {78, 49, 59, 69, 78, 86, 95, 105, 108}},
};

TEST(every_latency_code_gives_its_dummy_clocks_and_clock_limit)
{
    for (unsigned i = 0; i < COUNT(reads); i++) {
        for (unsigned code = 0; code < 16; code++) {
            unsigned dummy = code ? code : reads[i].legacy_dummy;
            unsigned khz = reads[i].mhz[code < 8 ? code : 8] * 1000;
            test_context("%s, code %u", reads[i].start, code);
            CHECK_SCRIPT(DATA "50\n01 00 02 7%X\n"
                              "clock %ukHz\n%s dummy %u %s read 3 = 11 22 33\n"
                              "clock %ukHz\n%s dummy %u %s read 3 !clock-too-fast\n",
                         code, khz, reads[i].start, dummy, reads[i].lanes, khz + 1, reads[i].start,
                         dummy, reads[i].lanes);
        }
    }
}

TEST(the_latency_code_leaves_03h_48h_and_5ah_alone)
{
    CHECK_SCRIPT(DATA "50\n01 00 02 73\nclock 50MHz\n03 000101 read 1 = 11\n"
                      "clock 50001kHz\n03 000101 read 1 !clock-too-fast\nclock 108MHz\n"
                      "5A 000000 dummy 8 read 1 = 53\n48 000000 dummy 8 read 1 = 53\n"
                      "clock 108001kHz\n06 !clock-too-fast\n05 read 1 !clock-too-fast\n");
}

TEST(a_read_that_is_too_fast_gives_seeded_garbage)
{
    uint8_t data[3][64];
    for (unsigned run = 0; run < 3; run++) {
        norsim_config config = {.seed = run / 2, .clock_hz = 60000000, .quiet = true};
        norsim_chip *chip = norsim_new("S25FL116K", &config);
        norsim_frame(chip, "\x03\x00\x00\x00", 4, data[run], sizeof data[run]);
        norsim_free(chip);
    }
    unsigned blank = 0;
    unsigned alike = 0;
    for (unsigned i = 0; i < sizeof data[0]; i++) {
        blank += data[0][i] == 0xFF;
        alike += data[0][i] == data[2][i];
    }
    CHECK_BYTES(data[0], data[1], sizeof data[0]);
    CHECK(blank < 8 && alike < 8);
}

TEST(quad_commands_need_qe)
{
    CHECK_SCRIPT(K116
                 "6B 000000 dummy 8 x4 read 1 !quad-disabled\n"
                 "EB x4 000000 20 dummy 4 read 1 !quad-disabled\n9F read 1 = 01\n"
                 "77 x4 000000 00 !quad-disabled\n77 x4 000000 10 !not-heard\n33 read 1 = 70\n");
}

TEST(a_read_rolls_over_and_drops_upper_address_bits)
{
    CHECK_SCRIPT(K116 PROGRAM("1FFFFF 12") PROGRAM(
        "000000 34") "03 1FFFFF read 2 = 12 34\n03 200000 read 1 = 34 !address-range\n"
                     "03 0000 !short-frame\n03 000000 bits 101\n");
}

TEST(only_m5_and_m4_select_continuous_read)
{
    for (unsigned mode = 0; mode < 256; mode++) {
        bool continues = (mode & 0x30) == 0x20;
        test_context("mode %02X", mode);
        CHECK_SCRIPT(DATA "EB x4 000101 %02X dummy 4 read 1 = 11\n"
                          "%s x4 000102 00 dummy 4 read 1 = 22\n"
                          "BB x2 000103 %02X read 1 = 33\n%s x2 000104 00 read 1 = 44\n"
                          "9F read 1 = 01\n",
                     mode, continues ? "" : "EB", mode, continues ? "" : "BB");
    }
}

TEST(the_mode_reset_takes_8_clocks_in_quad_and_16_in_dual)
{
    CHECK_SCRIPT(DATA "EB x4 000101 20 dummy 4 read 1\nFF\n9F read 1 = 01\n"
                      "EB x4 000101 20 dummy 4 read 1\nFF FF\n9F read 1 = 01\n"
                      "EB x4 000101 20 dummy 4 read 1\nx4 FFFFFFFF\n9F read 1 = 01\n"
                      "BB x2 000101 20 read 1\nFF !not-heard\nx2 000102 20 read 1 = 22\n"
                      "FF FF\n9F read 1 = 01\nFF FF !nothing-to-do\n");
}

TEST(an_address_with_ones_on_io0_is_no_mode_reset)
{
    CHECK_SCRIPT_WITH(
        &(struct script_setup){.no_notes = true},
        K164 PROGRAM(
            "555555 5A") "BB x2 000000 20 read 1\n"
                         "x2 555555 20 read 1 = 5A\nx2 555555 00 read 1 = 5A\n9F read 1 = 01\n");
}

TEST(a_read_whose_address_and_mode_have_ones_on_io0_is_still_a_read)
{
    CHECK_SCRIPT(DATA "EB x4 000101 20 dummy 4 read 1\n"
                      "x4 311111 11 dummy 4 read 1 = FF !address-range\n9F read 1 = 01\n");
}

TEST(a_command_in_continuous_read_is_taken_as_an_address)
{
    CHECK_SCRIPT(DATA
                 "BB x2 000101 20 read 1\n06 !continuous-read\nAB !not-heard\nFF FF\n"
                 "05 read 1 = 00\nEB x4 000101 20 dummy 4 read 1\n9F read 3 !continuous-read\n");
}

TEST(cs_inside_the_mode_bits_leaves_the_mode_undefined)
{
    CHECK_SCRIPT(
        DATA "BB x2 000101 bits 00 !mode-cut-short\nFF FF\n"
             "EB x4 000101 20\nx4 000101 00 dummy 4 read 1 = 11\nEB x4 000101\n9F read 1 = 01\n");
}

TEST(power_ends_continuous_read)
{
    CHECK_SCRIPT(DATA "BB x2 000101 20 read 1\npower cycle\n9F read 1 = 01\n");
}

TEST(burst_wrap_circles_in_its_group_for_ebh_only)
{
    for (unsigned code = 0; code < 4; code++) {
        unsigned last = 0x100 + (8U << code) - 1;
        CHECK_SCRIPT(K116 QUAD_ON PROGRAM("000100 A0") PROGRAM(
                         "%06X B1 C2") "77 x4 000000 %02X\n33 read 1 = %02X\n"
                                       "EB x4 %06X 00 dummy 4 read 2 = B1 A0\n6B %06X dummy 8 x4 "
                                       "read 2 = B1 C2\n"
                                       "BB x2 %06X 00 read 2 = B1 C2\n"
                                       "77 x4 000000 10\nEB x4 %06X 00 dummy 4 read 2 = B1 C2\n",
                     last, code << 5 | 0x8F, code << 5, last, last, last, last);
    }
}

TEST(driving_a_lane_that_the_chip_drives_is_contention)
{
    CHECK_SCRIPT(DATA "3B 000101 00 read 1 !contention\n6B 000101 00 x4 00 !contention\n"
                      "EB x4 000101 00 FFFF read 1 = 11\n");
}

TEST(an_undriven_line_reads_0_by_option)
{
    CHECK_SCRIPT_WITH(&(struct script_setup){.config.pull_down = true},
                      K116 "0B 000000 read 2 = 00 FF\n03 000000 x2 read 1 = AA\n");
}
