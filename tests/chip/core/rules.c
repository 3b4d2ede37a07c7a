/* Each rule of the engine fires on its mistake, and not on the nearest correct traffic. */
#include "script_test.h"

#include "chip/core/rules.h"

#include <string.h>

#define K        "part S25FL116K\n"
#define L        "part S25FL256L\n"
#define L_SECURE "part S25FL256L high-security\n"

#define ERASING   "06\n20 001000\n"
#define SUSPENDED ERASING "75\nwait ready\n"
#define QUAD      "50\n01 00 02\nwait 1us\n"
#define QPI       "38\nwait 1us\n"
#define CUT_ERASE ERASING "wait 49ms\npower cycle !power-cut\n"
#define L_FAILED  "fault fail-erase\n06\n20 001000 !injected-fault\nwait 1s\n"

/* The last line of `wrong` raises the rule. Nothing in `right` raises anything, not even a note.
 * CS# is high for 1 us after each frame. */
static const struct {
    const char *rule, *start, *wrong, *right;
} pairs[] = {
    /* clang-format off */
    {"no-write-enable",   K "06\n",           "04\n02 000000 00",            "02 000000 00"},
    {"busy",              K ERASING,          "wait 49998us\n06",            "wait 49999us\n06"},
    {"asleep",            K "B9\nwait 2us\n", "06",                          "AB\nwait 2us\n06"},
    {"too-soon",          K "66\n99\n",       "wait 499ns\n06",              "wait 500ns\n06"},
    {"power-up",          K "power off\npower on\n", "wait 9999us\n06",      "wait 10ms\n06"},
    {"no-power",          K,                  "supply 2699mV\n06",           "supply 2700mV\n06"},
    {"bad-power-cycle",   K "supply 1V\n",    "wait 9999ns\nsupply 3V",      "wait 10us\nsupply 3V"},
    {"in-reset",          L "pin reset 0\nwait 1ms\n", "06",                 "pin reset 1\nwait 150ns\n06"},
    {"suspended",         K SUSPENDED,        "33 read 1",                   "35 read 1"},
    {"suspended-target",  K SUSPENDED,        "03 000FFF read 2",            "03 000FFF read 1"},
    {"cannot-suspend",    K "06\n",           "C7\n75",                      "D8 000000\n75"},
    {"error-held",        L L_FAILED,         "06",                          "30\n06"},
    {"quad-disabled",     K "50\n",           "01 02 00\n6B 000000 00 x4 read 1", "01 00 02\n6B 000000 00 x4 read 1"},
    {"not-in-qpi",        L QPI,              "x4 07 read 1",                "x4 05 read 1"},
    {"qpi-one-lane",      L QPI,              "06",                          "x4 06"},
    {"continuous-read",   K,                  "BB x2 000000 20 read 1\n06",  "BB x2 000000 30 read 1\n06"},
    {"mode-cut-short",    K,                  "BB x2 000000 bits 000000",    "BB x2 000000 bits 00000000"},
    {"partial-byte",      K "06\n",           "02 000000 bits 0000000",      "02 000000 bits 00000000"},
    {"frame-length",      K "06\n",           "01 04 00 70 00",              "01 04 00 70"},
    {"address-length",    L "06\n",           "20 00001000",                 "21 00001000"},
    {"clock-too-fast",    K "clock 51MHz\n",  "03 000000 read 1",            "0B 000000 00 read 1"},
    {"contention",        K,                  "3B 000000 00 x2 00",          "3B 000000 x2 0000 read 1"},
    {"protected",         K "50\n01 04 00\n06\n", "02 1F0000 00",            "02 1EFFFF 00"},
    {"registers-locked",  K "50\n01 80 00\n", "pin wp 0\n50\n01 00 00",      "50\n01 00 00"},
    {"security-locked",   K "06\n",           "44 000000",                   "44 001000"},
    {"bad-address",       K "06\n",           "42 003100 00",                "42 0030FF 00"},
    {"undefined-data",    K,                  "5A 000100 00 read 1",         "5A 0000FF 00 read 1"},
    {"reset-not-enabled", K "66\n",           "05 read 1\n99",               "99"},
    {"locks-disabled",    L,                  "98",                          "50\n01 00 00 64\n98"},
    {"nvlock",            L,                  "06\nA6\n06\nE3 00001000",     "06\nE3 00001000"},
    {"wrong-password",    L_SECURE "06\n2F FB FF !permanent-lock\nwait ready\n", "EA FF*7 FE", "EA FF*8"},
    {"otp-spent",         L "06\n43 34 !permanent-lock\nwait ready\n06\n", "43 14", "4A 14"},
    {"mode-conflict",     L_SECURE "06\n",    "2F F9 FF ?no-change",         "2F FD FF !permanent-lock"},
    {"reset-pulse",       L "pin reset 0\n",  "wait 199ns\npin reset 1",     "wait 200ns\npin reset 1"},

    {"unknown-opcode",    K "06\n",           "52 000000",                   "D8 000000"},
    {"page-wrap",         K "06\n",           "02 0000FE 00*3",              "02 0000FE 00*2"},
    {"not-erased",        K "06\n02 000000 0F\nwait ready\n06\n", "02 000000 1F", "02 000000 07"},
    {"address-range",     K,                  "03 200000 read 1",            "03 1FFFFF read 2"},
    {"quad-cleared",      K QUAD "50\n",      "01 04",                       "01 04 02"},
    {"permanent-lock",    K "06\n",           "01 80 01",                    "01 00 01"},
    {"unlisted-protection", "part S25FL132K\n50\n", "01 58 00",              "01 54 00"},
    {"reserved-bits",     K "50\n",           "01 00 00 F0",                 "01 00 00 70"},
    {"write-dropped",     K,                  "06\n01 04 00 71",             "50\n01 04 00 71"},
    {"reset-cut",         K ERASING,          "66\n99",                      "wait ready\n66\n99"},
    {"cut-erase",         K CUT_ERASE,        "06\n02 001000 00 ?not-erased", ERASING "wait ready\n06\n02 001000 00"},
    {"worn-out",          K "06\n",           "wear 100000\n20 000000",      "wear 99999\n20 000000"},
    {"starved",           L SUSPENDED "7A\n", "wait 98us\n75",               "wait 99us\n75"},
    {"error-polled",      L L_FAILED,         "05 read 100",                 "07 read 1\n05 read 100"},

    {"not-heard",         K ERASING,          "AB",                          "05 read 1"},
    {"nothing-to-do",     K,                  "7A",                          SUSPENDED "7A"},
    {"short-frame",       K,                  "bits 0000011",                "bits 00000110"},
    {"sleep-polled",      K "B9\nwait 3us\n", "05 read 100",                 "AB\nwait 3us\n05 read 100"},
    {"probe",             K,                  "15 read 1",                   "35 read 1"},
    {"no-change",         K "06\n",           "01 00 00",                    "01 04 00"},
    {"past-id",           K,                  "9F read 4",                   "9F read 3"},
    {"weak-cell",         K CUT_ERASE,        "03 001000 read 4096",         "03 000000 read 4096"},
    {"power-cut",         K ERASING,          "wait 49998us\npower off",     "wait 49999us\npower off"},
    {"injected-fault",    K "fault fail-erase\n06\n", "20 000000",           "02 000000 00"},
    /* clang-format on */
};

enum {
    PAIRS = sizeof pairs / sizeof *pairs
};

TEST(each_rule_fires_on_its_mistake_and_not_on_the_nearest_correct_traffic)
{
    const struct script_setup silent = {.no_notes = true};
    for (size_t i = 0; i < PAIRS; i++) {
        test_context("%s", pairs[i].rule);
        CHECK_SCRIPT_WITH(&silent, "%s%s !%s\n", pairs[i].start, pairs[i].wrong, pairs[i].rule);
        CHECK_SCRIPT_WITH(&silent, "%s%s\n", pairs[i].start, pairs[i].right);
    }
}

/* A script cannot raise the rules of operations (operations.c) or of spidev (tests/tool/exec).
 * Those of the pins and of recordings come after all these. */
TEST(no_rule_of_the_engine_lacks_such_a_pair)
{
    for (unsigned rule = 0; rule <= NSI_RULE_INJECTED_FAULT; rule++) {
        const char *name = nsi_rules[rule].name;
        bool tested = strncmp(name, "declared-", 9) == 0 || rule == NSI_RULE_SPI_MODE;
        for (size_t i = 0; i < PAIRS; i++) {
            tested |= strcmp(pairs[i].rule, name) == 0;
        }
        test_context("%s", name);
        CHECK(tested);
    }
}
