/* The traps of this family: each raises its finding, and the nearest correct traffic none. */
#include "sheet.h"

#define QPI_ON  "38\nwait 1us\n"
#define REFUSED "50\n01 3C\n06\n02 000000 00 !protected\n"

static const struct {
    const char *rule;
    const char *setup;
    const char *wrong;
    const char *right;
} traps[] = {
    {"address-length", "06\n", "20 00001000", "21 00001000"},
    {"address-length", "06\n", "52 00008000", "53 00008000"},
    {"address-length", "06\n", "DC 010000", "D8 010000"},
    {"address-length", "B7\n06\n", "20 001000", "20 00001000"},
    {"address-length", "B7\n06\n", "71 800004 78", "71 00800004 78"},
    {"address-length", "06\n", "71 00800004 78", "71 800004 78"},
    {"address-length", "06\n", "FB 080000", "E3 00080000"},
    {"qpi-one-lane", QPI_ON, "9F read 3", "x4 9F read 3"},
    {"qpi-one-lane", QPI_ON, "06", "x4 06"},
    {"qpi-one-lane", QPI_ON, "03 000000 read 4", "x4 EB 000000 00 dummy 8 read 4"},
    {"not-in-qpi", QPI_ON, "x4 07 read 1", "x4 65 800001 dummy 8 read 1"},
    {"error-held", REFUSED, "06", "30\n06"},
    {"locks-disabled", "", "98", "50\n01 00 00 64\n98"},
    {"nvlock", "06\n", "A6\nwait ready\n06\nE3 00080000", "E3 00080000\nwait ready\n06\nA6"},
    {"reset-pulse", "pin reset 0\n", "wait 100ns\npin reset 1", "wait 200ns\npin reset 1"},
    {"in-reset", "pin reset 0\nwait 1ms\n", "06", "pin reset 1\nwait 150ns\n06"},
    {"starved", "06\n20 000000\n75\nwait 40us\n7A\n", "75", "wait 100us\n75"},
    {"reserved-bits", "50\n", "01 00 00 70", "01 00 00 60"},
    {"reserved-bits", "06\n", "2F FF FD", "2F FD FF ?permanent-lock"},
    {"reserved-bits", "06\n", "71 000030 F7", "71 000030 FF"},
    {"reserved-bits", "06\n", "71 000031 FE", "71 000031 FF"},
    {"write-dropped", "50\n", "01 00 04", "01 00 40"},
    {"write-dropped", "50\n", "01 00 00 62", "01 00 00 61"},
    {"permanent-lock", "06\n", "01 00 20", "01 00 40"},
    {"permanent-lock", "06\n", "71 000002 01", "71 800002 01"},
    {"permanent-lock", "06\n", "43 34", "4A 34"},
    {"permanent-lock", "06\n", "43 01", "43 00"},
    {"permanent-lock", "06\n", "2F EF FF", "2F FF FF"},
    {"permanent-lock", "06\n", "E8 FF*7 FE", "E8 FF*8"},
    {"permanent-lock", "06\n01 00 04 ?\nwait ready\n06\n", "01 00 0C", "01 04 04"},
    {"otp-spent", "06\n43 34 ?\nwait ready\n06\n", "43 36", "4A 36"},
    {"mode-conflict", "06\n", "2F F9 FF", "2F FB FF ?permanent-lock"},
    {"wrong-password", "06\n2F FB FF ?\nwait ready\npower cycle\n", "EA 00*8", "EA FF*8"},
};

TEST(each_trap_raises_its_rule_and_the_right_way_raises_nothing)
{
    for (size_t i = 0; i < COUNT(traps); i++) {
        test_context("%s, row %zu", traps[i].rule, i);
        CHECK_SCRIPT("part S25FL256L high-security\n%s%s !%s\n", traps[i].setup, traps[i].wrong,
                     traps[i].rule);
        CHECK_SCRIPT("part S25FL256L high-security\n%s%s\n", traps[i].setup, traps[i].right);
    }
}

static int64_t complaints_after_polling(const char *setup, const char *poll)
{
    norsim_chip *chip = make_chip("S25FL256L", PLAIN, NULL);
    CHECK_SCRIPT_ON(chip, "%s", setup);
    for (unsigned i = 0; i < 5000; i++) {
        CHECK_SCRIPT_ON(chip, "%s ?error-polled\nwait 1ms\n", poll);
    }
    return norsim_count_rule(chip, "error-polled");
}

TEST(polling_a_held_error_without_looking_at_it_is_reported_once)
{
    CHECK_EQ(complaints_after_polling(REFUSED, "05 read 1"), 1);
    CHECK_EQ(complaints_after_polling(REFUSED, "65 800000 dummy 8 read 1"), 1);
    CHECK_EQ(complaints_after_polling("50\n01 3C\n06\n60 !protected\n07\n", "05 read 1"), 1);
    CHECK_EQ(complaints_after_polling(REFUSED, "05 read 1\n07 read 1"), 0);
    CHECK_EQ(complaints_after_polling(REFUSED, "05 read 1\n65 800001 dummy 8 read 1"), 0);
    CHECK_EQ(complaints_after_polling("06\n60\n", "05 read 1"), 0);
}

/* What a driver sends when it cannot know the state that the chip was left in. */
TEST(a_blind_start_up_brings_the_chip_back_from_any_mode_with_notes_at_most)
{
    static const char *const states[] = {
        "",
        "B7\n",
        QPI_ON,
        "B9\nwait 3us\n",
        QPI_ON "x4 B9\nwait 3us\n",
        "BB x2 000000 A0 dummy 8 read 1\n",
        QPI_ON "x4 EC 00000000 A0 dummy 8 read 1\n",
        QPI_ON "x4 ED ddr 000000 A5 dummy 8 read 1\n",
        REFUSED,
    };
    for (size_t i = 0; i < COUNT(states); i++) {
        test_context("state %zu", i);
        CHECK_SCRIPT("part S25FL256L\n%sFF\nx4 AB\nwait 5us\nx4 F5\nwait 1us\nAB\nwait 5us\n30\n"
                     "66\n99\nwait 100us\n9F read 3 = 01 60 19\n15 read 1 = 60\n",
                     states[i]);
    }
}
