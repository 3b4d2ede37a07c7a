/* Reads, programs and erases of the array (8.4 to 8.6), in each mode that has them. */
#include "sheet.h"

#include <stdio.h>
#include <string.h>

typedef void check_fn(norsim_chip *chip, const struct opcode *op, unsigned mode, uint32_t base);

/* `base` is a 64 KiB boundary, above 16 MiB where the part and the command reach there. */
static void in_each_mode(const struct opcode *op, check_fn *check)
{
    static const unsigned modes[] = {QUAD, QUAD | FOUR_BYTE, QPI, QPI | FOUR_BYTE};
    for (const char *const *part = both_parts; *part; part++) {
        for (size_t i = 0; i < COUNT(modes); i++) {
            if ((modes[i] & QPI) && !(op->properties & IN_QPI)) {
                continue;
            }
            test_context("%s, %02Xh, mode %u", *part, op->code, modes[i]);
            norsim_chip *chip = make_chip(*part, modes[i], NULL);
            bool wide = op->address_bytes == 4 || (modes[i] & FOUR_BYTE);
            uint32_t top = wide ? norsim_part_size(norsim_part_of(chip)) : 0x1000000;
            check(chip, op, modes[i], top - 0x5B0000);
        }
    }
}

static void each_with(unsigned properties, check_fn *check)
{
    for (const struct opcode *op = opcodes; op < opcodes + COUNT(opcodes); op++) {
        if ((op->properties & properties) == properties) {
            in_each_mode(op, check);
        }
    }
}

/* Each byte of the page at `base` holds its offset. */
static void number_the_page(norsim_chip *chip, uint32_t base)
{
    uint8_t page[256];
    for (size_t i = 0; i < sizeof page; i++) {
        page[i] = (uint8_t)i;
    }
    CHECK_EQ(norsim_poke(chip, base, page, sizeof page), 0);
}

static const char *lanes_of(unsigned mode)
{
    return mode & QPI ? "x4" : "x1";
}

static void reads(norsim_chip *chip, const struct opcode *op, unsigned mode, uint32_t base)
{
    number_the_page(chip, base);
    CHECK_SCRIPT_ON(chip, "%s read 5 = FF FF 00 01 02\n",
                    frame_head(op, mode, base - 2, 0, 8).text);
    CHECK_SCRIPT_ON(chip, "%s read 3 = 3F 40 41\n", frame_head(op, mode, base + 0x3F, 0, 8).text);
}

TEST(each_read_gives_the_array_from_any_address)
{
    each_with(READS_ARRAY, reads);
}

static void rolls_over(norsim_chip *chip, const struct opcode *op, unsigned mode, uint32_t base)
{
    uint32_t top = base + 0x5B0000;
    number_the_page(chip, top - 256);
    number_the_page(chip, top % norsim_part_size(norsim_part_of(chip)));
    CHECK_SCRIPT_ON(chip, "%s read 4 = FE FF 00 01\n", frame_head(op, mode, top - 2, 0, 8).text);
}

/* p.83: a 3-byte read of the S25FL256L goes on into its upper half. */
TEST(each_read_rolls_over_only_at_the_end_of_the_array)
{
    each_with(READS_ARRAY, rolls_over);
}

/* The frame without its opcode. */
static struct text implied(const struct opcode *op, unsigned mode, uint32_t address, unsigned bits)
{
    struct text head = frame_head(op, mode, address, bits, 8);
    memset(head.text, ' ', strlen("x1 EB"));
    return head;
}

/* p.85, 87: Axh continues. Reading: for DDR it is complementary nibbles (p.88), not Axh (p.63). */
static void continues(norsim_chip *chip, const struct opcode *op, unsigned mode, uint32_t base)
{
    number_the_page(chip, base);
    for (unsigned bits = 0; bits < 256; bits++) {
        CHECK_SCRIPT_ON(chip, "%s read 1 = 01\n", frame_head(op, mode, base + 1, bits, 8).text);
        if (op->properties & DDR ? (bits >> 4) + (bits & 15) == 15 : bits >> 4 == 0xA) {
            CHECK_SCRIPT_ON(chip, "%s read 1 = 02\n", implied(op, mode, base + 2, bits).text);
            CHECK_SCRIPT_ON(chip, "%s read 1 = 03\n", implied(op, mode, base + 3, 0).text);
        }
        CHECK_SCRIPT_ON(chip, "%s 9F read 2 = 01 60\n", lanes_of(mode));
    }
}

TEST(only_the_right_mode_bits_make_a_read_continuous)
{
    each_with(HAS_MODE, continues);
}

/* p.116: eight clocks with IO0 high, whatever the other lanes do. */
static void exits(norsim_chip *chip, const struct opcode *op, unsigned mode, uint32_t base)
{
    static const char *const resets[] = {"FF", "x4 FF*4", "x4 11*4"};
    for (size_t i = 0; i < COUNT(resets); i++) {
        CHECK_SCRIPT_ON(chip, "%s read 1\n%s\n%s 9F read 2 = 01 60\n",
                        frame_head(op, mode, base, 0xA5, 8).text, resets[i], lanes_of(mode));
    }
}

TEST(mode_bit_reset_ends_each_continuous_read)
{
    each_with(HAS_MODE, exits);
}

/* Table 43, whose first column is CR3V[6:4] with its bits out of order. */
static void wraps(norsim_chip *chip, const struct opcode *op, unsigned mode, uint32_t base)
{
    static const unsigned rows[][2] = {{8, 0x00},  {8, 0x07},  {16, 0x02}, {16, 0x0C},
                                       {32, 0x0A}, {32, 0x1E}, {64, 0x03}, {64, 0x2E}};
    bool applies = op->address_lanes == 4;
    number_the_page(chip, base);
    for (size_t row = 0; row < COUNT(rows); row++) {
        unsigned length = rows[row][0];
        unsigned start = rows[row][1];
        char expected[2 * 130 + 1];
        for (size_t i = 0; i < 130; i++) {
            sprintf(expected + 2 * i, "%02zX", 0x40 + (applies ? (start + i) % length : start + i));
        }
        CHECK_SCRIPT_ON(chip, "%s 77 x4 FFFFFF %02zX\n%s read 130 = %s\n", lanes_of(mode),
                        row / 2 << 5, frame_head(op, mode, base + 0x40 + start, 0, 8).text,
                        expected);
    }
    CHECK_SCRIPT_ON(chip, "%s 77 x4 000000 10\n%s read 2 = 07 08\n", lanes_of(mode),
                    frame_head(op, mode, base + 7, 0, 8).text);
}

TEST(burst_wrap_applies_to_the_quad_io_reads_alone)
{
    each_with(READS_ARRAY, wraps);
}

TEST(burst_wrap_spares_security_regions_and_sfdp)
{
    CHECK_SCRIPT_ON(make_chip("S25FL128L", QPI, NULL),
                    "x4 06\nx4 42 000007 11 22\nwait ready\nx4 77 000000 00\n"
                    "x4 48 000007 dummy 8 read 2 = 11 22\n"
                    "x4 5A 000007 dummy 8 read 3 = FF 00 06\n");
}

/* p.42, 89: 34h is 0, 0, 1, 1, 0, 1, 0, 0 on all lanes, in the last four dummy clocks. */
static void teaches(norsim_chip *chip, const struct opcode *op, unsigned mode, uint32_t base)
{
    struct text head = frame_head(op, mode, base + 9, 0, 2);
    const char *lanes = lanes_of(mode);
    number_the_page(chip, base);
    CHECK_SCRIPT_ON(chip, "%s read 7 = FF FF FF FF FF FF 09\n", head.text);
    CHECK_SCRIPT_ON(chip, "%s 06\n%s 4A 34\n%s read 7 = FF FF 00 FF 0F 00 09\n", lanes, lanes,
                    head.text);
}

TEST(a_ddr_read_sends_the_learning_pattern_unless_it_is_0)
{
    each_with(DDR, teaches);
}

TEST(only_ddr_reads_send_the_learning_pattern_and_the_host_must_make_way)
{
    CHECK_SCRIPT_ON(make_chip("S25FL128L", QUAD, NULL),
                    "06\n4A 34\nEB x4 000000 00 read 4 = FF*4\n"
                    "ED x4 ddr 000000 00 FF*8 read 1 !contention\n");
}

static void programs(norsim_chip *chip, const struct opcode *op, unsigned mode, uint32_t base)
{
    const char *lanes = lanes_of(mode);
    uint8_t got[5];
    CHECK_SCRIPT_ON(chip, "%s 06\n%s 12 F7\n%s 05 read 1 = 03\nwait ready\n%s 05 read 1 = 00\n",
                    lanes, frame_head(op, mode, base + 0xFD, 0, 0).text, lanes, lanes);
    CHECK_SCRIPT_ON(chip, "%s 06\n%s 34 56 78 !page-wrap\nwait ready\n", lanes,
                    frame_head(op, mode, base + 0xFE, 0, 0).text);
    CHECK_EQ(norsim_peek(chip, base + 0xFC, got, 5), 0);
    CHECK_BYTES(got, "\xFF\x12\x34\x56\xFF", 5);
    CHECK_EQ(norsim_peek(chip, base, got, 2), 0);
    CHECK_BYTES(got, "\x78\xFF", 2);
}

TEST(each_program_clears_bits_inside_its_page)
{
    each_with(PROGRAMS_ARRAY, programs);
}

static void erases(norsim_chip *chip, const struct opcode *op, unsigned mode, uint32_t base)
{
    static uint8_t cells[0x30000];
    uint32_t length = op->code >= 0xD8 ? 0x10000 : op->code >= 0x52 ? 0x8000 : 0x1000;
    uint32_t first = 0x20000 - length;
    const char *lanes = lanes_of(mode);
    memset(cells, 0, sizeof cells);
    CHECK_EQ(norsim_poke(chip, base, cells, sizeof cells), 0);
    CHECK_SCRIPT_ON(chip, "%s 06\n%s\n%s 05 read 1 = 03\nwait ready\n%s 05 read 1 = 00\n", lanes,
                    frame_head(op, mode, base + 0x1FFFE, 0, 0).text, lanes, lanes);
    CHECK_EQ(norsim_peek(chip, base, cells, sizeof cells), 0);
    for (uint32_t i = 0; i < sizeof cells; i++) {
        CHECK_EQ(cells[i], i >= first && i < first + length ? 0xFF : 0);
    }
}

TEST(each_erase_blanks_the_unit_that_holds_its_address)
{
    static const unsigned codes[] = {0x20, 0x21, 0x52, 0x53, 0xD8, 0xDC};
    for (size_t i = 0; i < COUNT(codes); i++) {
        in_each_mode(find_opcode(codes[i]), erases);
    }
}

static void erases_all(norsim_chip *chip, const struct opcode *op, unsigned mode, uint32_t base)
{
    (void)base;
    const char *lanes = lanes_of(mode);
    uint32_t last = norsim_part_size(norsim_part_of(chip)) - 1;
    uint8_t ends[2] = {0};
    CHECK(norsim_poke(chip, 0, ends, 1) == 0 && norsim_poke(chip, last, ends, 1) == 0);
    CHECK_SCRIPT_ON(chip, "%s 06\n%s 5A\nwait ready\n%s 06\n%s %02X\nwait ready\n%s read 1 = 5A\n",
                    lanes, frame_head(find_opcode(0x42), mode, 0, 0, 0).text, lanes, lanes,
                    op->code, frame_head(find_opcode(0x48), mode, 0, 0, 8).text);
    CHECK(norsim_peek(chip, 0, ends, 1) == 0 && norsim_peek(chip, last, ends + 1, 1) == 0);
    CHECK_BYTES(ends, "\xFF\xFF", 2);
}

TEST(chip_erase_blanks_the_array_and_spares_the_security_regions)
{
    in_each_mode(find_opcode(0x60), erases_all);
    in_each_mode(find_opcode(0xC7), erases_all);
}
