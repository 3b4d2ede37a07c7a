#include "fl1_k.h"

/* The "portion" column of tables 23, 25 and 27, by SEC and BP: 1/n of the array, or 0 for none.
 * Tables 24, 26 and 28 protect the rest. SEC = 1 with BP = 110 is 32 KiB where it is not listed. */
static const struct {
    const char *part;
    unsigned denominator[2][8];
} tables[] = {
    {"S25FL116K", {{0, 32, 16, 8, 4, 2, 1, 1}, {0, 512, 256, 128, 64, 64, 1, 1}}},
    {"S25FL116K-2013", {{0, 32, 16, 8, 4, 2, 1, 1}, {0, 512, 256, 128, 64, 64, 1, 1}}},
    {"GM25FL116K", {{0, 32, 16, 8, 4, 2, 1, 1}, {0, 512, 256, 128, 64, 64, 1, 1}}},
    {"S25FL132K", {{0, 64, 32, 16, 8, 4, 2, 1}, {0, 1024, 512, 256, 128, 128, 128, 1}}},
    {"S25FL164K", {{0, 64, 32, 16, 8, 4, 2, 1}, {0, 2048, 1024, 512, 256, 256, 256, 1}}},
};

static void check_byte(norsim_chip *chip, uint32_t address, bool guarded)
{
    CHECK_SCRIPT_ON(chip, "06\n02 %06X 00 %s\nwait ready\n05 read 1 = 00/03\n03 %06X read 1 = %s\n",
                    address, guarded ? "!protected" : "", address, guarded ? "FF" : "00");
}

static void check_row(const char *part, unsigned sr1, bool cmp, unsigned denominator)
{
    norsim_chip *chip = quiet_chip(part);
    uint32_t size = norsim_part_size(norsim_part_of(chip));
    uint32_t length = denominator ? size / denominator : 0;
    uint32_t first = sr1 & 0x20 ? 0 : size - length;
    bool unlisted = (sr1 & 0x5C) == 0x58 && denominator != 1;
    CHECK_SCRIPT_ON(chip, "50\n01 %02X %02X %s\n", sr1, cmp << 6,
                    unlisted ? "!unlisted-protection" : "");
    for (uint32_t address = 0; address < size; address += 4096) {
        CHECK_EQ(norsim_protected(chip, address), (address - first < length) != cmp);
    }
    const uint32_t edges[] = {0, first - 1, first, first + length - 1, first + length, size - 1};
    for (unsigned i = 0; i < COUNT(edges); i++) {
        if (edges[i] < size) {
            check_byte(chip, edges[i], (edges[i] - first < length) != cmp);
        }
    }
    bool any = cmp ? length < size : length > 0;
    CHECK_SCRIPT_ON(chip, "06\nC7 %s\n05 read 1 = %s/03\n", any ? "!protected" : "",
                    any ? "00" : "03");
    norsim_free(chip);
}

TEST(every_row_of_the_block_protection_tables)
{
    for (unsigned table = 0; table < COUNT(tables); table++) {
        for (unsigned sr1 = 0; sr1 < 0x80; sr1 += 4) {
            for (unsigned cmp = 0; cmp < 2; cmp++) {
                test_context("%s, SR1 %02X, CMP %u", tables[table].part, sr1, cmp);
                check_row(tables[table].part, sr1, cmp,
                          tables[table].denominator[sr1 >> 6][sr1 >> 2 & 7]);
            }
        }
    }
}
