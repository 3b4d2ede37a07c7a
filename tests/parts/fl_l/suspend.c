/* Suspend and resume (8.6.5, 8.6.6, table 65). hearing.c has table 44 itself. */
#include "sheet.h"

TEST(each_program_and_partial_erase_stops_after_tsl_and_keeps_its_progress)
{
    static const struct {
        const char *frame;
        unsigned sr2;
        uint64_t total_us;
    } rows[] = {
        {"02 000000 00*256", 1, 300},    {"12 00000000 00*256", 1, 300},
        {"32 000000 x4 00*256", 1, 300}, {"34 00000000 x4 00*256", 1, 300},
        {"20 000000", 2, 50000},         {"21 00000000", 2, 50000},
        {"52 000000", 2, 190000},        {"53 00000000", 2, 190000},
        {"D8 000000", 2, 270000},        {"DC 00000000", 2, 270000},
    };
    for (size_t i = 0; i < COUNT(rows); i++) {
        test_context("%s", rows[i].frame);
        norsim_chip *chip = make_chip("S25FL128L", QUAD, NULL);
        CHECK_SCRIPT_ON(chip, "06\n%s\nwait 100us\n75\nwait 38999ns\n", rows[i].frame);
        CHECK(norsim_busy(chip));
        norsim_wait(chip, 1);
        CHECK(!norsim_busy(chip));
        CHECK_SCRIPT_ON(chip, "wait 10s\n07 read 1 = %02X\n35 read 1 = 82\n7A\n", rows[i].sr2);
        uint64_t resumed = norsim_now_ns(chip) - NSI_SCRIPT_GAP_NS;
        CHECK_EQ(norsim_wait_ready(chip), 0);
        /* It ran for 101.32 us, and perhaps through tSL as well. */
        uint64_t left_ns = rows[i].total_us * 1000 - 101320;
        uint64_t took_ns = norsim_now_ns(chip) - resumed;
        CHECK(took_ns <= left_ns && took_ns >= left_ns - 40000);
        CHECK_SCRIPT_ON(chip, "05 read 1 = 00\n07 read 1 = 00\n35 read 1 = 02\n");
    }
}

/* p.27, 96 */
TEST(nothing_else_can_be_suspended)
{
    static const char *const frames[] = {"60",        "C7",        "01 04",    "71 000004 18",
                                         "44 000000", "FB 080000", "2F EF FF", "42 000000 00*256",
                                         "43 34",     "E8 00*8"};
    for (size_t i = 0; i < COUNT(frames); i++) {
        CHECK_SCRIPT("part S25FL128L high-security\n06\n%s ?permanent-lock\n75 !\nwait 100us\n"
                     "05 read 1 = 03\n07 read 1 = 00\n35 read 1 = 00\n",
                     frames[i]);
    }
}

/* From the end of 7Ah to that of 75h there are 1.32 us besides the wait. */
static norsim_chip *interrupted_1000_times(const char *wait)
{
    norsim_chip *chip = make_chip("S25FL128L", PLAIN, NULL);
    CHECK_SCRIPT_ON(chip, "06\n20 000000\n75\nwait 40us\n");
    for (unsigned i = 0; i < 1000; i++) {
        CHECK_SCRIPT_ON(chip, "7A\nwait %s\n75 ?starved\nwait 40us ?starved\n", wait);
    }
    return chip;
}

/* p.99 */
TEST(an_erase_that_never_gets_trns_never_ends)
{
    norsim_chip *chip = interrupted_1000_times("98us");
    CHECK(norsim_count_rule(chip, "starved") > 0);
    CHECK_SCRIPT_ON(chip, "07 read 1 = 02\n");
    chip = interrupted_1000_times("99us");
    CHECK_EQ(norsim_count_rule(chip, "starved"), 0);
    CHECK_SCRIPT_ON(chip, "07 read 1 = 00\n");
}
