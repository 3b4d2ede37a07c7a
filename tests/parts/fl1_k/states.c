#include "fl1_k.h"

#include <string.h>

/* A frame of each command, and in which states it is heard: Busy (6.5.1, 8.1.1), Erase suspended
 * and Program suspended (table 36), Asleep (8.5.1); and ? if start-up code sends it blind. */
static const struct {
    const char *frame, *heard;
} commands[] = {
    {"05 read 1", "BEP?"},
    {"35 read 1", "EP"},
    {"33 read 1", ""},
    {"06", "EP"},
    {"50", ""},
    {"04", ""},
    {"01 00 02", ""},
    {"77 x4 000000 00", ""},
    {"39 000400", ""},
    {"02 100000 00", "E"},
    {"20 100000", "P"},
    {"D8 100000", "P"},
    {"C7", ""},
    {"60", ""},
    {"75", "B"},
    {"7A", "EP?"},
    {"03 100000 read 1", "EP"},
    {"0B 100000 dummy 8 read 1", "EP"},
    {"3B 100000 dummy 8 x2 read 1", "EP"},
    {"6B 100000 dummy 8 x4 read 1", "EP"},
    {"BB x2 100000 00 read 1", "EP"},
    {"EB x4 100000 00 dummy 4 read 1", "EP"},
    {"FF", "EP?"},
    {"66", "B"},
    {"B9", ""},
    {"AB", "A?"},
    {"AB dummy 24 read 1", "A"},
    {"90 000000 read 2", ""},
    {"9F read 3", ""},
    {"5A 000000 dummy 8 read 1", ""},
    {"48 001000 dummy 8 read 1", ""},
    {"44 001000", ""},
    {"42 001000 00", ""},
};

#define ERASE_SUSPENDED   "06\n20 000000\nwait 1ms\n75\nwait 19us\n"
#define PROGRAM_SUSPENDED "06\n02 000000 00*256\nwait 99us\n75\nwait 19us\n"

TEST(each_command_is_heard_in_its_states_only)
{
    static const struct {
        char letter;
        const char *entry, *rule;
    } states[] = {
        {'B', "06\n20 000000\n", "busy"},
        {'E', ERASE_SUSPENDED "06\n", "suspended"},
        {'P', PROGRAM_SUSPENDED "06\n", "suspended"},
        {'A', "06\nB9\nwait 2us\n", "asleep"},
    };
    for (unsigned state = 0; state < COUNT(states); state++) {
        for (unsigned i = 0; i < COUNT(commands); i++) {
            bool heard = strchr(commands[i].heard, states[state].letter);
            const char *rule = strchr(commands[i].heard, '?') ? "not-heard" : states[state].rule;
            norsim_chip *chip = quiet_chip("S25FL132K");
            test_context("%s in state %c", commands[i].frame, states[state].letter);
            CHECK_SCRIPT_ON(chip, QUAD_ON "%s%s %s%s\n", states[state].entry, commands[i].frame,
                            heard ? "" : "!", heard ? "" : rule);
            CHECK_EQ(norsim_count_rule(chip, rule), !heard);
            norsim_free(chip);
        }
    }
}

TEST(a_suspend_takes_tsus_clears_wel_and_keeps_the_progress)
{
    CHECK_SCRIPT(K116 PROGRAM(
        "000000 00") "06\n20 000000\nwait 29999us\n75\nwait 18us\n"
                     "05 read 1 = 03\n05 read 1 = 00\n35 read 1 = 84\nwait 1s\n"
                     "7A\n05 read 1 = 03\nwait 19995us\n05 read 1 = 03\nwait 2us\n05 read 1 = 00\n"
                     "35 read 1 = 04\n03 000000 read 1 = FF\n");
}

TEST(a_nested_operation_leaves_the_chip_suspended)
{
    CHECK_SCRIPT(K116 ERASE_SUSPENDED
                 "06\n02 001000 5A\n75 !suspended\n7A !not-heard\nwait ready\n"
                 "35 read 1 = 84\n03 001000 read 1 = 5A\n7A\nwait ready\n" PROGRAM_SUSPENDED
                 "06\n20 001000\nwait ready\n35 read 1 = 84\n7A\nwait ready\n"
                 "03 0000FF read 2 = 00 FF\n03 001000 read 1 = FF\n");
}

TEST(the_suspended_target_cannot_be_read_or_written)
{
    CHECK_SCRIPT(K116
                 "06\n20 001000\n75\nwait ready\n03 000FFF read 1 = FF\n03 002000 read 1 = FF\n"
                 "03 000FFF read 2 = FF xx !suspended-target\n03 001FFF read 1 !suspended-target\n"
                 "06\n02 001F00 00 !suspended-target\n" K116 PROGRAM_SUSPENDED
                 "03 000100 read 1 = FF\n03 0000FF read 1 !suspended-target\n"
                 "06\n20 000F00 !suspended-target\n06\nD8 00F000 !suspended-target\n");
}

TEST(only_array_programs_and_sector_and_block_erases_suspend)
{
    static const char *const frames[] = {"C7", "01 04 00", "44 001000", "42 001000 00*256"};
    for (unsigned i = 0; i < COUNT(frames); i++) {
        CHECK_SCRIPT(K116 "06\n%s\n75 !cannot-suspend\nwait 30us\n05 read 1 = 03\n", frames[i]);
    }
    CHECK_SCRIPT(K116 "75 !nothing-to-do\n7A !nothing-to-do\n06\nD8 000000\n75\n75 !nothing-to-do\n"
                      "wait ready\n35 read 1 = 84\n");
}

TEST(a_suspend_must_leave_tsus_after_a_resume)
{
    CHECK_SCRIPT(K116 ERASE_SUSPENDED
                 "7A\nwait 18us\n75 !too-soon\n75\nwait ready\n35 read 1 = 84\n");
}

TEST(a_reset_cuts_a_running_operation_and_power_ends_a_suspend)
{
    CHECK_SCRIPT(K116 "06\n20 000000\n66\n99 !reset-cut\nwait 1us\n05 read 1 = 00\n" ERASE_SUSPENDED
                      "66 !suspended\n99 !suspended\n35 read 1 = 84\n"
                      "power cycle !power-cut\n35 read 1 = 04\n7A !nothing-to-do\n");
}

TEST(a_reset_needs_66h_right_before_and_trst_after)
{
    CHECK_SCRIPT(K116 "06\n99 !reset-not-enabled\n66\n06\n99 !reset-not-enabled\n05 read 1 = 02\n"
                      "66\n99\nwait 499ns\n06 !too-soon\n05 read 1 = 00\n66\n99\nwait 500ns\n06\n");
}

TEST(sleeping_takes_tdp_and_waking_tres1_or_tres2)
{
    CHECK_SCRIPT(K116 "B9\nwait 1999ns\nAB !not-heard\nwait 5us\n06 !asleep\n"
                      "AB\nwait 1999ns\n06 !too-soon\nB9\nwait 2us\nAB\nwait 2us\n06\n"
                      "B9\nwait 2us\nAB 000000 read 1 = 14\nwait 799ns\n06 !too-soon\n"
                      "B9\nwait 2us\nAB 000000 read 1 = 14\nwait 800ns\n05 read 1 = 02\n"
                      "AB !nothing-to-do\n04\n");
}

TEST(reads_wait_for_tvsl_and_writes_for_tpuw)
{
    CHECK_SCRIPT(K116 "power off\n9F read 1 = FF !no-power\npower on\nwait 9999ns\n"
                      "9F read 1 = FF !power-up\n9F read 1 = 01\n50\n01 00 02 !power-up\n"
                      "power off\npower on\nwait 10us\n9F read 1 = 01\n"
                      "power off\npower on\nwait 9999us\n06 !power-up\n06\n05 read 1 = 02\n");
}
