#include "fl1_k.h"

#include <string.h>

TEST(the_three_id_commands_follow_table_31)
{
    static const struct {
        const char *part;
        unsigned device, capacity, mib;
    } rows[] = {
        {"S25FL116K", 0x14, 0x15, 2},  {"S25FL116K-2013", 0x14, 0x15, 2},
        {"GM25FL116K", 0x14, 0x15, 2}, {"S25FL132K", 0x15, 0x16, 4},
        {"S25FL164K", 0x16, 0x17, 8},
    };
    for (unsigned i = 0; i < COUNT(rows); i++) {
        unsigned id = rows[i].device;
        CHECK_EQ(norsim_part_size(norsim_find_part(rows[i].part, NULL)), rows[i].mib << 20);
        CHECK_SCRIPT_WITH((&(struct script_setup){.part = rows[i].part, .no_notes = true}),
                          "9F read 3 = 01 40 %02X\nAB 000000 read 2 = %02X %02X\n"
                          "90 000000 read 3 = 01 %02X 01\n90 000001 read 3 = %02X 01 %02X\n"
                          "05 read 1 = 00\n35 read 1 = 04\n33 read 1 = 70\n",
                          rows[i].capacity, id, id, id, id, id);
    }
}

TEST(sfdp_is_tables_18_and_19)
{
    static const struct {
        const char *part;
        unsigned density, chip_erase;
    } rows[] = {{"S25FL116K", 0x00, 0xC2},
                {"GM25FL116K", 0x00, 0xC2},
                {"S25FL132K", 0x01, 0xC7},
                {"S25FL164K", 0x03, 0xCF}};
    for (unsigned i = 0; i < COUNT(rows); i++) {
        for (unsigned opcode = 0x48; opcode <= 0x5A; opcode += 0x5A - 0x48) {
            CHECK_SCRIPT(
                "part %s\n%02X 000000 dummy 8 read 248 = 53464450 060103FF 00000109 800000FF "
                "EF000104 800000FF 00060110 800000FF 01010100 00000001 FF*88 "
                "E520F1FF FFFFFF%02X 44EB086B 083B80BB EEFFFFFF FFFFFFFF FFFFFFFF 0C2010D8 "
                "00FF00FF 42F2FDFF 816A14%02X CC631633 7A757A75 F7A2D55C 00F659FF E810C080 "
                "FF*56\n",
                rows[i].part, opcode, rows[i].density, rows[i].chip_erase);
        }
    }
    CHECK_SCRIPT(K116 "5A 000100 dummy 8 read 1 !undefined-data\n");
}

static void read_unique_id(uint64_t seed, uint8_t id[8])
{
    norsim_chip *chip = norsim_new("S25FL132K", &(norsim_config){.seed = seed});
    norsim_frame(chip, "\x5A\x00\x00\xF8\x00", 5, id, 8);
    norsim_free(chip);
}

TEST(the_unique_id_at_f8h_follows_the_seed)
{
    uint8_t ids[3][8];
    read_unique_id(1, ids[0]);
    read_unique_id(1, ids[1]);
    read_unique_id(2, ids[2]);
    CHECK_BYTES(ids[0], ids[1], 8);
    for (unsigned i = 0; i < 8; i++) {
        CHECK(ids[0][i] != ids[2][i]);
    }
}

TEST(only_the_opcodes_of_tables_32_to_35_are_known)
{
    static const char listed[] = "\x05\x35\x33\x06\x50\x04\x01\x77\x02\x20\xD8\xC7\x60\x75\x7A\x03"
                                 "\x0B\x3B\x6B\xBB\xEB\xFF\x66\x99\xB9\xAB\x90\x9F\x5A\x48\x44\x42";
    static const char *const parts[] = {"S25FL116K", "GM25FL116K", "S25FL132K", "S25FL164K"};
    for (unsigned i = 0; i < COUNT(parts); i++) {
        for (unsigned opcode = 0; opcode < 256; opcode++) {
            bool known =
                memchr(listed, (int)opcode, sizeof listed - 1) || (opcode == 0x39 && i >= 2);
            if (!known) {
                bool blind = opcode == 0x30 || opcode == 0xE9 || opcode == 0xF5;
                CHECK_SCRIPT("part %s\n06\n%02X read 3 = FF FF FF !%s\n05 read 1 = 02\n", parts[i],
                             opcode, blind ? "not-heard" : "unknown-opcode");
            }
        }
    }
}
