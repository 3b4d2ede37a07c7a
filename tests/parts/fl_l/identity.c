/* IDs, SFDP and the delivery state (8.2, 10). */
#include "sheet.h"

#include <string.h>

/* Table 51. Reading: ABh sends the density byte. */
TEST(the_ids_name_the_density)
{
    for (unsigned i = 0; i < 2; i++) {
        CHECK_SCRIPT("part %s\n9F read 3 = 01 60 %X\nAB dummy 24 read 1 = %X\n"
                     "9F read 4 !past-id\nAB dummy 24 read 2 !past-id\n",
                     both_parts[i], 0x18 + i, 0x18 + i);
    }
}

static void read_unique_id(uint64_t seed, unsigned mode, uint8_t id[8])
{
    uint8_t lanes = mode & QPI ? NORSIM_X4 : NORSIM_X1;
    norsim_chip *chip = make_chip("S25FL256L", mode, &(norsim_config){.seed = seed});
    norsim_op op = {.opcode = 0x4B, .dummy_clocks = 32, .rx = id, .length = 8};
    op.opcode_lanes = op.data_lanes = lanes;
    CHECK_EQ(norsim_execute(chip, &op), 0);
    CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 0);
}

TEST(the_unique_id_is_the_chips_own_in_any_mode)
{
    uint8_t ids[3][8];
    read_unique_id(1, PLAIN, ids[0]);
    read_unique_id(1, QPI | FOUR_BYTE, ids[1]);
    read_unique_id(2, PLAIN, ids[2]);
    CHECK_BYTES(ids[0], ids[1], 8);
    CHECK(memcmp(ids[0], ids[2], 8) != 0);
}

/* Tables 48 to 50, by their byte columns. Reading: the gaps hold FFh. */
TEST(sfdp_is_as_printed)
{
    static const char *const density[] = {"07", "0F"};
    static const char *const chip_erase[] = {"D1", "E2"};
    for (unsigned i = 0; i < 2; i++) {
        CHECK_SCRIPT("part %s\n5A 000000 dummy 8 read 1024 = "
                     "53 46 44 50  06 01 01 FF  00 06 01 10  00 03 00 FF  84 00 01 02  40 03 00 FF "
                     "FF*744 "
                     "E5 20 FB FF  FF FF FF %s  48 EB 08 6B  08 3B 88 BB "
                     "FE FF FF FF  FF FF FF FF  FF FF 48 EB  0C 20 0F 52 "
                     "10 D8 00 FF  21 5A C1 FE  81 E4 29 %s  CC 83 18 44 "
                     "7A 75 7A 75  F7 A2 D5 5C  22 F6 5D FF  E8 50 F8 A1 "
                     "FB 8E F3 FF  21 52 DC FF  FF*184\n",
                     both_parts[i], density[i], chip_erase[i]);
    }
}

/* 10.3, and tables 25 and 28. */
TEST(a_chip_ships_as_section_10_3_says)
{
    for (const char *const *part = both_parts; *part; part++) {
        CHECK_SCRIPT("part %s\n05 read 1 = 00\n07 read 1 = 00\n35 read 1 = 00\n15 read 1 = 60\n"
                     "33 read 1 = 78\n41 dummy 1 read 1 = 00\nE7 dummy 1 read 8 = FF*8\n"
                     "2B dummy 1 read 2 = FD FF\nA7 dummy 1 read 1 = 41\n"
                     "65 000039 dummy 8 read 1 = FF\n65 00003A dummy 8 read 1 = FF\n"
                     "65 00003B dummy 8 read 1 = FF\n48 000000 dummy 8 read 1024 = FF*1024\n"
                     "part %s high-security\n2B dummy 1 read 2 = FF FF\n",
                     *part, *part);
    }
}

/* Tables 66 and 67. */
TEST(ordering_numbers_name_their_part)
{
    static const char *const names[] = {"S25FL128LAGMFI000", "S25FL128LDPNFV013",
                                        "S25FL128LAGBHM030", "S25FL256LAGMFB001",
                                        "S25FL256LDPBHA023", "S25FL256LAGNFI011"};
    for (size_t i = 0; i < COUNT(names); i++) {
        test_context("%s", names[i]);
        CHECK(norsim_find_part(names[i], NULL) == norsim_find_part(both_parts[i / 3], NULL));
    }
}
