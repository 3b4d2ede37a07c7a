/* The three schemes that protect the array (7.6). */
#include "sheet.h"

enum {
    SECTOR = 0x1000,
    BLOCK = 0x10000,
};

/* From `first` up to, not including, `end`. */
struct range {
    uint32_t first;
    uint32_t end;
};

static void try_writes(norsim_chip *chip, uint32_t address, bool refused)
{
    if (refused) {
        CHECK_SCRIPT_ON(chip,
                        "06\n12 %08X 00 !protected\n07 read 1 = 20\n05 read 1 = 03/03\n30\n"
                        "06\n21 %08X !protected\n07 read 1 = 40\n05 read 1 = 03/03\n30\n"
                        "13 %08X read 1 = FF\n",
                        address, address, address);
    } else {
        CHECK_SCRIPT_ON(chip,
                        "06\n12 %08X 00\nwait ready\n13 %08X read 1 = 00\n"
                        "06\n21 %08X\nwait ready\n13 %08X read 1 = FF\n",
                        address, address, address, address);
    }
}

/* Asks about every sector, and writes on both sides of each edge. */
static void check_protects(norsim_chip *chip, struct range range)
{
    uint32_t size = norsim_part_size(norsim_part_of(chip));
    for (uint32_t address = 0; address < size; address += SECTOR) {
        CHECK_EQ(norsim_protected(chip, address), address >= range.first && address < range.end);
    }
    uint32_t edges[] = {0, range.first - 1, range.first, range.end - 1, range.end, size - 1};
    for (size_t i = 0; i < COUNT(edges); i++) {
        if (edges[i] < size) {
            try_writes(chip, edges[i], edges[i] >= range.first && edges[i] < range.end);
        }
    }
}

/* Tables 32 and 33, by SEC, TBPROT and BP2-0: CMP = 0, then CMP = 1. */
/* clang-format off */
#define TOP 0x1000000
static const struct range blocks_128[32][2] = {
    {{0, 0},          {0, TOP}},      {{0xFC0000, TOP}, {0, 0xFC0000}},
    {{0xF80000, TOP}, {0, 0xF80000}}, {{0xF00000, TOP}, {0, 0xF00000}},
    {{0xE00000, TOP}, {0, 0xE00000}}, {{0xC00000, TOP}, {0, 0xC00000}},
    {{0x800000, TOP}, {0, 0x800000}}, {{0, TOP},        {0, 0}},

    {{0, 0},        {0, TOP}},        {{0, 0x040000}, {0x040000, TOP}},
    {{0, 0x080000}, {0x080000, TOP}}, {{0, 0x100000}, {0x100000, TOP}},
    {{0, 0x200000}, {0x200000, TOP}}, {{0, 0x400000}, {0x400000, TOP}},
    {{0, 0x800000}, {0x800000, TOP}}, {{0, TOP},      {0, 0}},

    {{0, 0},          {0, TOP}},      {{0xFFF000, TOP}, {0, 0xFFF000}},
    {{0xFFE000, TOP}, {0, 0xFFE000}}, {{0xFFC000, TOP}, {0, 0xFFC000}},
    {{0xFF8000, TOP}, {0, 0xFF8000}}, {{0xFF8000, TOP}, {0, 0xFF8000}},
    {{0xFF8000, TOP}, {0, 0xFF8000}}, {{0, TOP},        {0, 0}},

    {{0, 0},        {0, TOP}},        {{0, 0x001000}, {0x001000, TOP}},
    {{0, 0x002000}, {0x002000, TOP}}, {{0, 0x004000}, {0x004000, TOP}},
    {{0, 0x008000}, {0x008000, TOP}}, {{0, 0x008000}, {0x008000, TOP}},
    {{0, 0x008000}, {0x008000, TOP}}, {{0, TOP},      {0, 0}},
};

/* The number of protected blocks by BP3-0: tables 36 and 37, then 34 and 35. */
static const uint32_t blocks_256[2][16] = {
    {  0,   1,   2,   4,   8,  16,  32,  64, 128, 256, 512, 512, 512, 512, 512, 512},
    {512, 511, 510, 508, 504, 496, 480, 448, 384, 256,   0,   0,   0,   0,   0,   0},
};
/* clang-format on */

static void check_legacy(const char *part, unsigned bits, unsigned cmp, struct range range)
{
    test_context("%s, SR1 %02X, CMP %u", part, bits << 2, cmp);
    norsim_chip *chip = make_chip(part, PLAIN, NULL);
    CHECK_SCRIPT_ON(chip, "50\n01 %02X %02X\n", bits << 2, cmp << 6);
    check_protects(chip, range);
    CHECK_SCRIPT_ON(chip, range.first < range.end ? "06\n60 !protected\n07 read 1 = 40\n"
                                                  : "06\n60\n07 read 1 = 00\n");
}

TEST(each_row_of_the_128l_block_tables_protects_its_range)
{
    for (unsigned i = 0; i < 64; i++) {
        check_legacy("S25FL128L", i / 2, i % 2, blocks_128[i / 2][i % 2]);
    }
}

TEST(each_row_of_the_256l_block_tables_protects_its_range)
{
    for (unsigned i = 0; i < 64; i++) {
        unsigned bits = i / 2;
        unsigned cmp = i % 2;
        uint32_t length = blocks_256[cmp][bits % 16] * BLOCK;
        bool lower = bits / 16 != cmp;
        check_legacy("S25FL256L", bits, cmp,
                     lower ? (struct range){0, length} : (struct range){2 * TOP - length, 2 * TOP});
    }
}

/* p.93, 94 */
TEST(one_protected_sector_spares_its_whole_half_block_or_block)
{
    static const char *const schemes[] = {
        "50\n01 44\n",
        "50\n01 00 00 64\n98\n36 FFF000\n",
        "06\nFB FFE000\nwait ready\n",
    };
    for (size_t i = 0; i < COUNT(schemes); i++) {
        CHECK_SCRIPT("part S25FL128L\n06\n02 FF8000 00\nwait ready\n%s"
                     "06\n52 FF8000 !protected\n07 read 1 = 40\n30\n"
                     "06\nD8 FF0000 !protected\n07 read 1 = 40\n30\n"
                     "06\nC7 !protected\n07 read 1 = 40\n30\n03 FF8000 read 1 = 00\n"
                     "06\n52 FF0000\nwait ready\n07 read 1 = 00\n",
                     schemes[i]);
    }
}

/* p.51: a lock for each block, and for each sector of the lowest and highest block. */
TEST(each_individual_lock_covers_its_own_unit_alone)
{
    for (const char *const *part = both_parts; *part; part++) {
        norsim_chip *chip = make_chip(*part, PLAIN, NULL);
        uint32_t size = norsim_part_size(norsim_part_of(chip));
        CHECK_SCRIPT_ON(chip, "50\n01 00 00 64\n");
        check_protects(chip, (struct range){0, size});
        CHECK_SCRIPT_ON(chip, "98\n");
        for (uint32_t first = 0, end; first < size; first = end) {
            end = first + (first < BLOCK || first >= size - BLOCK ? SECTOR : BLOCK);
            test_context("%s at %X", *part, first);
            CHECK_SCRIPT_ON(chip, "E1 %08X\nE0 %08X read 1 = 00\n", end - 1, first);
            check_protects(chip, (struct range){first, end});
            CHECK_SCRIPT_ON(chip, "E2 %08X\nE0 %08X read 1 = FF\n", first, end - 1);
        }
        CHECK_SCRIPT_ON(chip, "06\n60\nwait ready\n7E\n");
        check_protects(chip, (struct range){0, size});
    }
}

/* p.46 */
TEST(wps_chooses_between_the_block_bits_and_the_locks)
{
    norsim_chip *chip = make_chip("S25FL128L", PLAIN, NULL);
    CHECK_SCRIPT_ON(chip, "50\n01 04 00 64\n98\n36 010000\n");
    check_protects(chip, (struct range){BLOCK, 2 * BLOCK});
    CHECK_SCRIPT_ON(chip, "50\n01 04 00 60\n");
    check_protects(chip, (struct range){0xFC0000, TOP});
}

/* Table 38. A range's end of 1 stands for the end of the array. */
TEST(each_row_of_the_pointer_table_protects_its_range)
{
    static const struct {
        const char *part;
        uint32_t pointer;
        struct range range;
    } rows[] = {
        {NULL, 0x080400, {0, 0}},
        {NULL, 0x080E00, {0, 0}},
        {NULL, 0x080000, {0x081000, 1}},
        {NULL, 0x0801FF, {0x081000, 1}},
        {NULL, 0x000000, {SECTOR, 1}},
        {NULL, 0x080200, {0, 0x080000}},
        {NULL, 0x000200, {0, 0}},
        {NULL, 0x080800, {0, 1}},
        {NULL, 0x080A00, {0, 1}},
        {"S25FL128L", 0xFFF000, {0, 0}},
        {"S25FL128L", 0x1080200, {0, 0x080000}},
        {"S25FL256L", 0xFFF000, {TOP, 1}},
        {"S25FL256L", 0x1FFF000, {0, 0}},
        {"S25FL256L", 0xFF080200, {0, 0x1080000}},
    };
    for (size_t i = 0; i < COUNT(rows) * 2; i++) {
        uint32_t pointer = rows[i / 2].pointer;
        struct range range = rows[i / 2].range;
        const char *part = rows[i / 2].part ? rows[i / 2].part : both_parts[i % 2];
        test_context("%s, pointer %X", part, pointer);
        norsim_chip *chip = make_chip(part, PLAIN, NULL);
        range.end = range.end == 1 ? norsim_part_size(norsim_part_of(chip)) : range.end;
        CHECK_SCRIPT_ON(chip, "06\nE3 %08X\nwait ready\npower cycle\n", pointer);
        check_protects(chip, range);
        /* Reading: p.53 refuses a chip erase even where the pointer covers nothing. */
        CHECK_SCRIPT_ON(chip, pointer & 0x400 ? "06\n60\n" : "06\n60 !protected\n07 read 1 = 40\n");
    }
}

TEST(the_pointer_adds_to_either_other_scheme)
{
    norsim_chip *chip = make_chip("S25FL128L", PLAIN, NULL);
    CHECK_SCRIPT_ON(chip, "06\nFB 080000\nwait ready\n50\n01 28\n");
    CHECK(norsim_protected(chip, 0x07F000) && norsim_protected(chip, 0x081000));
    try_writes(chip, 0x080000, false);
    CHECK_SCRIPT_ON(chip, "50\n01 00 00 64\n98\n36 080000\n");
    check_protects(chip, (struct range){0x080000, TOP});
}

/* Table 27 and p.52: reserved bits read as 1, and A24 is one of them on the S25FL128L. */
TEST(the_pointer_can_be_written_a_byte_at_a_time_and_rewritten)
{
    for (unsigned i = 0; i < 2; i++) {
        norsim_chip *chip = make_chip(both_parts[i], FOUR_BYTE, NULL);
        CHECK_SCRIPT_ON(chip,
                        "06\n71 00000039 02\nwait ready\n06\n71 0000003A 08\nwait ready\n"
                        "06\n71 0000003B 00\nwait ready\n65 00000039 dummy 8 read 1 = 03\n"
                        "65 0000003A dummy 8 read 1 = 08\n65 0000003B dummy 8 read 1 = %s\n",
                        i ? "FE" : "FF");
        check_protects(chip, (struct range){0, 0x080000});
        CHECK_SCRIPT_ON(chip, "06\n71 00000039 FF\nwait ready\n");
        check_protects(chip, (struct range){0, 0});
    }
}
