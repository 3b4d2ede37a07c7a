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

TEST(only_array_programs_and_sector_and_block_erases_suspend)
{
    static const char *const frames[] = {"C7", "01 04 00", "44 001000", "42 001000 00*256"};
    for (unsigned i = 0; i < COUNT(frames); i++) {
        CHECK_SCRIPT(K116 "06\n%s\n75 !cannot-suspend\nwait 30us\n05 read 1 = 03\n", frames[i]);
    }
    CHECK_SCRIPT(K116 "75 !nothing-to-do\n7A !nothing-to-do\n06\nD8 000000\n75\n75 !nothing-to-do\n"
                      "wait ready\n35 read 1 = 84\n");
}
