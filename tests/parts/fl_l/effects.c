/* What each command does, other than the array's (array.c), on both parts and in each mode. */
#include "sheet.h"

#include <ctype.h>
#include <string.h>

/* In these scripts ^ starts an address that follows ADS. They start with QUAD set. */
#define SR1      "05 read 1 = "
#define SR2      "65 ^800001 dummy 8 read 1 = "
#define CR1      "65 ^800002 dummy 8 read 1 = "
#define CR2      "65 ^800003 dummy 8 read 1 = "
#define CR3      "65 ^800004 dummy 8 read 1 = "
#define SET_WPS  "06\n71 ^800003 ~64\n"
#define FINISHES SR1 "03/03\nwait ready\n" SR1 "00/03\n"
#define PASSWORD "01 23 45 67 89 AB CD EF"

/* ~ before a value of CR2 adds the mode's QPI and ADS bits. */
static const struct {
    unsigned code;
    const char *script;
} effects[] = {
    {0x9F, "9F read 3 = 01 60 18/FE\n"},
    {0xAF, "AF x4 read 3 = 01 60 18/FE\n"},
    {0x5A, "5A ^000001 dummy 8 read 4 = 46 44 50 06\n"},
    {0x4B, "4B read 4 = FF*4\n4B dummy 32 read 9 !past-id\n"},
    {0x05, "06\n05 read 3 = 02 02 02\n"},
    {0x07, "06\n21 00000000\n75\nwait 40us\n07 read 3 = 02 02 02\n"},
    {0x35, "35 read 3 = 02 02 02\n"},
    {0x15, "15 read 2 = ~60 ~60\n"},
    {0x33, "33 read 3 = 78 78 78\n"},
    {0x65, "65 ^800004 dummy 8 read 3 = 78 78 78\n"},
    {0x01, "06\n01 04 42\n" FINISHES SR1 "04\n" CR1 "42\n"},
    {0x04, "06\n04\n" SR1 "00\n"},
    {0x06, "06\n" SR1 "02\n"},
    {0x50, "06\n50\n" SR1 "00\n01 04\n" SR1 "04\n"},
    {0x71, "06\n71 ^800000 04\n" SR1 "04\n06\n71 ^000004 18\n" FINISHES CR3 "18\n"},
    {0x30,
     "06\n30\n" SR1 "00\n50\n01 3C\n06\n60 !protected\n" SR2 "40\n30\n" SR2 "00\n" SR1 "3C\n"},
    {0xB7, "B7\n65 00800003 dummy 8 read 1 = 01/03\n"},
    {0xE9, "B7\nE9\n65 800003 dummy 8 read 1 = 00/03\n"},
    {0x77, "77 x4 000000 AF\n" CR3 "28\n"},
    {0x38, "38\nwait 1us\nx4 " CR2 "68/FE\n"},
    {0xF5, "F5\nx1 15 read 1 = 60/FE\nx1 35 read 1 = 02\n"},
    {0x41, "41 dummy 1 read 1 = 00\n06\n4A 34\n41 dummy 1 read 3 = 34 34 34\n"},
    {0x43, "06\n43 34 !permanent-lock\n" FINISHES "41 dummy 1 read 1 = 34\n"
           "power cycle\nx1 41 dummy 1 read 1 = 34\n"},
    {0x4A, "06\n4A 34\n" SR1 "00\n65 ^800005 dummy 8 read 1 = 34\n"
           "power cycle\nx1 41 dummy 1 read 1 = 00\n"},
    {0x75, "06\n21 00000000\n75\nwait 40us\n" SR1 "00/01\n" SR2 "02\n" CR1 "82\n"},
    {0x7A, "06\n21 00000000\n75\nwait 40us\n7A\n" SR1 "01/01\n" SR2 "00\n" CR1 "02\n"},
    {0x42, "06\n42 ^0002FE 12 34\n" FINISHES "48 ^0002FD dummy 8 read 4 = FF 12 34 FF\n"
           "EC x4 000002FE 00 dummy 8 read 1 = FF\n"},
    {0x44, "06\n42 ^0000FF 11\nwait ready\n06\n42 ^000100 22\nwait ready\n06\n44 ^000180\n" FINISHES
           "48 ^0000FF dummy 8 read 2 = 11 FF\n"},
    {0x48, "06\n42 ^000100 22\nwait ready\n48 ^0000FF dummy 8 read 2 = FF 22\n"},
    {0x3D, SET_WPS "3D ^010000 read 2 = 00 00\n98\n3D ^010000 read 2 = FF FF\n"},
    {0xE0, SET_WPS "E0 00010000 read 2 = 00 00\n98\nE0 00010000 read 2 = FF FF\n"},
    {0x36, SET_WPS "98\n36 ^01FFFF\nE0 00010000 read 1 = 00\nE0 00020000 read 1 = FF\n"},
    {0xE1, SET_WPS "98\nE1 0001FFFF\nE0 00010000 read 1 = 00\nE0 00020000 read 1 = FF\n"},
    {0x39, SET_WPS "39 ^01FFFF\nE0 00010000 read 1 = FF\nE0 00020000 read 1 = 00\n"},
    {0xE2, SET_WPS "E2 0001FFFF\nE0 00010000 read 1 = FF\nE0 00020000 read 1 = 00\n"},
    {0x7E, SET_WPS "98\n7E\nE0 00000000 read 1 = 00\nE0 00FFFFFF read 1 = 00\n"},
    {0x98, SET_WPS "06\n98\nE0 00000000 read 1 = FF\nE0 00FFFFFF read 1 = FF\n" SR1 "02\n"},
    {0xFB, "B7\n06\nFB 00123000\n" FINISHES "65 00000039 dummy 8 read 1 = 31\n"
           "65 0000003A dummy 8 read 1 = 12\n"},
    {0xE3, "06\nE3 00123200\n" FINISHES "65 ^000039 dummy 8 read 1 = 33\n"},
    {0x2B, "2B dummy 1 read 4 = FF*4\n"},
    {0x2F, "06\n2F ED FF !permanent-lock\n" FINISHES "2B dummy 1 read 4 = ED FF ED FF\n"},
    {0xA7, "A7 dummy 1 read 3 = 41 41 41\n"},
    {0xA6, "06\nA6\nwait ready\n" SR1 "00\nA7 dummy 1 read 1 = 40\n"},
    {0xE7, "E7 dummy 1 read 9 = FF*9\n"},
    {0xE8,
     "06\nE8 " PASSWORD " ?permanent-lock\n" FINISHES "E7 dummy 1 read 10 = " PASSWORD " 01 23\n"},
    {0xEA, "06\nE8 " PASSWORD " ?permanent-lock\nwait ready\n06\n2F FB FF !permanent-lock\n"
           "wait ready\n06\nA6\nwait ready\nEA " PASSWORD "\n" SR1 "00\nA7 dummy 1 read 1 = 41\n"},
    {0x66, "06\n66\nwait 100us\n" SR1 "02\n99 !reset-not-enabled\n" SR1 "02\n"},
    {0x99, "06\n66\n99\nwait 100us\nx1 05 read 1 = 00\nx1 35 read 1 = 00\nx1 15 read 1 = 60\n"},
    {0xFF, "06\nFF\n" SR1 "02\n"},
    {0xB9, "B9\nwait 3us\n" SR1 "FF !not-heard\n"},
    {0xAB, "06\nB9\nwait 3us\nAB\nwait 5us\n" SR1 "02\nB9\nwait 3us\nAB dummy 24 read 1 = 18/FE\n"
           "wait 5us\n" SR1 "02\n"},
};

/* Statements are in lower case, as are the lanes of a line that keeps its own. */
static void expand(FILE *out, const char *script, unsigned mode)
{
    for (const char *at = script; *at; at++) {
        if ((at == script || at[-1] == '\n') && !islower((unsigned char)*at) && (mode & QPI)) {
            fputs("x4 ", out);
        }
        if (*at == '^') {
            fputs(mode & FOUR_BYTE ? "00" : "", out);
        } else if (*at == '~') {
            unsigned low = (unsigned)(at[2] - '0') | (mode & QPI ? 8 : 0) | (mode & FOUR_BYTE) / 2;
            fprintf(out, "%c%X", at[1], low);
            at += 2;
        } else {
            fputc(*at, out);
        }
    }
}

static void check_effect(const char *part, const char *script, unsigned mode)
{
    char text[1024] = "";
    FILE *out = fmemopen(text, sizeof text, "w");
    CHECK(out);
    expand(out, script, mode);
    fclose(out);
    CHECK_SCRIPT_ON(make_chip(part, mode, &high_security), "%s", text);
}

TEST(each_command_has_its_effect_in_each_mode)
{
    static const unsigned modes[] = {QUAD, QUAD | FOUR_BYTE, QPI, QPI | FOUR_BYTE};
    for (size_t i = 0; i < COUNT(effects); i++) {
        const struct opcode *op = find_opcode(effects[i].code);
        for (size_t m = 0; m < COUNT(modes) * 2; m++) {
            unsigned mode = modes[m / 2];
            test_context("%02Xh, mode %u", op->code, mode);
            if (mode & QPI ? op->properties & IN_QPI : op->code != 0xF5) {
                check_effect(both_parts[m % 2], effects[i].script, mode);
            }
        }
    }
}

TEST(no_command_lacks_a_test_of_its_effect)
{
    bool tested[256] = {[0x20] = true, [0x21] = true, [0x52] = true, [0x53] = true,
                        [0xD8] = true, [0xDC] = true, [0x60] = true, [0xC7] = true};
    for (size_t i = 0; i < COUNT(effects); i++) {
        tested[effects[i].code] = true;
    }
    for (const struct opcode *op = opcodes; op < opcodes + COUNT(opcodes); op++) {
        test_context("%02Xh", op->code);
        CHECK(op == find_opcode(op->code));
        CHECK(tested[op->code] || (op->properties & (READS_ARRAY | PROGRAMS_ARRAY)));
    }
}
