#include "fl1_k.h"

#define DATA K116 "06\n02 000100 00 11 22 33 44 55 66 77 88\nwait ready\n" QUAD_ON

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

TEST(an_address_with_ones_on_io0_is_no_mode_reset)
{
    CHECK_SCRIPT_WITH(&(struct script_setup){.no_notes = true},
                      "part S25FL164K\n06\n02 555555 5A\nwait ready\nBB x2 000000 20 read 1\n"
                      "x2 555555 20 read 1 = 5A\nx2 555555 00 read 1 = 5A\n9F read 1 = 01\n");
}

TEST(an_undriven_line_reads_0_by_option)
{
    CHECK_SCRIPT_WITH(&(struct script_setup){.config.pull_down = true},
                      K116 "0B 000000 read 2 = 00 FF\n03 000000 x2 read 1 = AA\n");
}
