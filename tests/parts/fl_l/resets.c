/* What each reset restores, keeps and cuts short (8.11, 11.5, 12.3). */
#include "sheet.h"

#include <string.h>

#define PULSE(pin) "pin " pin " 0\nwait 200ns ?reset-cut\npin " pin " 1 ?reset-cut\n"

/* IO3 needs IO3R. */
static const struct {
    const char *script;
    bool hard;
} resets[] = {
    {"66\n99 ?reset-cut\n", false},
    {PULSE("reset"), true},
    {PULSE("io3"), true},
    {"power cycle\n", true},
};

static norsim_chip *chip_with_io3r(const char *part)
{
    norsim_chip *chip = make_chip(part, PLAIN, NULL);
    CHECK_SCRIPT_ON(chip, "06\n71 000003 E0\nwait ready\n");
    return chip;
}

/* p.25, 42, 51, 63 */
TEST(every_reset_reloads_the_registers_and_only_99h_keeps_srp1_and_nvlock)
{
    for (size_t i = 0; i < COUNT(resets) * 2; i++) {
        bool hard = resets[i / 2].hard;
        test_context("reset %zu", i / 2);
        CHECK_SCRIPT_ON(
            make_chip(both_parts[i % 2], PLAIN, NULL),
            "06\n01 84 40 A6 55\nwait ready\n06\n43 34 !permanent-lock\nwait ready\n"
            "06\n4A 56\n98\n06\nA6\nwait ready\n50\n01 08 03 C2 03 ?write-dropped\n"
            "wait 1us\n06\n%swait ready\n05 read 1 = 84\n35 read 1 = %s\n15 read 1 = A7\n"
            "33 read 1 = 55\n41 dummy 1 read 1 = 34\nA7 dummy 1 read 1 = %s\n"
            "E0 00010000 read 1 = 00\n",
            resets[i / 2].script, hard ? "40" : "41", hard ? "41" : "40");
    }
}

TEST(a_hard_reset_ends_qpi_continuous_read_and_deep_power_down)
{
    static const char *const states[] = {
        "38\nwait 1us\n",
        "BB x2 000000 A0 dummy 8 read 1\n",
        "38\nwait 1us\nx4 ED ddr 000000 A5 dummy 8 read 1\n",
        "B9\nwait 3us\n",
    };
    for (size_t i = 1; i < COUNT(resets); i++) {
        for (size_t state = 0; state < COUNT(states); state++) {
            test_context("reset %zu, state %zu", i, state);
            CHECK_SCRIPT_ON(chip_with_io3r("S25FL128L"), "%s%swait ready\n9F read 3 = 01 60 18\n",
                            states[state], resets[i].script);
        }
    }
}

/* p.115, 138, and table 44 */
TEST(every_reset_cuts_an_operation_short_even_a_suspended_one)
{
    static const char *const operations[] = {
        "02 000100 00*256\n",
        "20 000000\n",
        "60\n",
        "44 000000\n",
        "71 00003A 00\n",
        "FB 080000\n",
        "20 000000\n75\nwait 40us\n",
        "02 000100 00*256\n75\nwait 40us\n",
    };
    for (size_t i = 0; i < COUNT(resets); i++) {
        for (size_t op = 0; op < COUNT(operations); op++) {
            test_context("reset %zu, operation %zu", i, op);
            norsim_chip *chip = chip_with_io3r("S25FL128L");
            CHECK_SCRIPT_ON(chip,
                            "06\n%s%swait 100us\n05 read 1 = 00\n07 read 1 = 00\n35 read 1 = 00\n"
                            "7A\n05 read 1 = 00\n",
                            operations[op], resets[i].script);
            bool power = strstr(resets[i].script, "power");
            CHECK_EQ(norsim_count_rule(chip, power ? "power-cut" : "reset-cut"), 1);
        }
    }
}

/* p.69, 79 */
TEST(no_reset_interrupts_a_write_of_the_status_or_configuration_registers)
{
    static const char *const writes[][2] = {
        {"01 04", "05 read 1 = 04"},        {"71 000000 04", "05 read 1 = 04"},
        {"71 000002 40", "35 read 1 = 40"}, {"71 000003 C0", "15 read 1 = C0"},
        {"71 000004 18", "33 read 1 = 18"},
    };
    static const char *const attempts[] = {"66 ?\n99 !\n",
                                           "pin reset 0\nwait 1us ?\npin reset 1 ?\n",
                                           "pin io3 0\nwait 1us ?\npin io3 1 ?\n"};
    for (size_t i = 0; i < COUNT(writes) * COUNT(attempts); i++) {
        const char *const *write = writes[i / COUNT(attempts)];
        CHECK_SCRIPT_ON(chip_with_io3r("S25FL256L"),
                        "06\n4A 34\n06\n%s\nwait 1ms\n%swait 1ms\n05 read 1 = 03\nwait ready\n%s\n"
                        "41 dummy 1 read 1 = 34\n",
                        write[0], attempts[i % COUNT(attempts)], write[1]);
    }
}

/* Table 55 and p.132 */
TEST(a_dip_keeps_the_state_resets_or_spoils_it_by_its_depth_and_length)
{
    static const char *const dips[][3] = {
        {"2401mV", "1ms", "15 read 1 = 61"},
        {"1V", "10us", "15 read 1 = 60"},
        {"2399mV", "1ms", "06 !bad-power-cycle"},
        {"1001mV", "1s", "06 !bad-power-cycle"},
        {"0V", "9999ns", "06 !bad-power-cycle"},
        {"2V", "1ms", "66 ?\n99 ?\nwait 300us\n06\n05 read 1 = 02\n15 read 1 = 60"},
    };
    for (size_t i = 0; i < COUNT(dips); i++) {
        CHECK_SCRIPT("part S25FL256L\nB7\nsupply %s\nwait %s\nsupply 2.7V ?\nwait 300us\n%s\n",
                     dips[i][0], dips[i][1], dips[i][2]);
    }
    CHECK_SCRIPT("part S25FL256L\nsupply 2699mV\n06 !no-power\nsupply 2.7V\n05 read 1 = 00\n");
}
