/* Words 12 and 15 of the basic table, on a chip that does just what its table says. */
#include "rig.h"
#include "strict_chip.h"

/* Also checks that the release leaves the registers as they were. */
static unsigned lanes_of_a_read(struct strict_chip chip)
{
    const struct strict_chip before = chip;
    struct nordrv flash;
    uint8_t byte;
    strict_chip_start(&flash, &chip, 4);
    CHECK_EQ(nordrv_program(&flash, 0, "\xFF", 1), NORDRV_OK);
    CHECK_EQ(nordrv_read(&flash, 0, &byte, 1), NORDRV_OK);
    CHECK_EQ(nordrv_release(&flash), NORDRV_OK);
    CHECK(chip.sr1 == before.sr1 && chip.sr2 == before.sr2);
    return chip.read_lanes;
}

TEST(each_quad_enable_method_gets_its_own_commands)
{
    /* The lanes with QE set; with QE clear and 50h; and with QE clear and no 50h. */
    static const struct {
        uint8_t method, maker, sr1_qe, sr2_qe, set, clear, stored_only;
    } cases[] = {
        {0, OTHER_MAKER, 0, 0, 4, 4, 4},    {1, OTHER_MAKER, 0, 0x02, 2, 2, 2},
        {1, WINBOND, 0, 0x02, 4, 4, 2},     {2, OTHER_MAKER, 0x40, 0, 4, 2, 2},
        {3, OTHER_MAKER, 0, 0x80, 4, 2, 2}, {4, OTHER_MAKER, 0, 0x02, 2, 2, 2},
        {4, WINBOND, 0, 0x02, 4, 4, 2},     {5, OTHER_MAKER, 0, 0x02, 4, 4, 2},
        {6, OTHER_MAKER, 0, 0x02, 4, 4, 2}, {7, WINBOND, 0, 0x02, 2, 2, 2},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        test_context("method %u, maker %02Xh", cases[i].method, cases[i].maker);
        struct strict_chip chip = strict_chip_new(cases[i].maker, cases[i].method, VOLATILE_BY_50H);
        chip.sr1 = 0x04; /* BP0 and CMP, which have to stay */
        chip.sr2 = 0x40;
        CHECK_EQ(lanes_of_a_read(chip), cases[i].clear);
        chip = strict_chip_new(cases[i].maker, cases[i].method, STORED_ONLY);
        CHECK_EQ(lanes_of_a_read(chip), cases[i].stored_only);
        chip.sr1 = cases[i].sr1_qe;
        chip.sr2 = cases[i].sr2_qe;
        CHECK_EQ(lanes_of_a_read(chip), cases[i].set);
    }
}

TEST(a_qe_bit_is_not_set_against_srp0_nor_taken_from_an_undriven_line)
{
    struct strict_chip chip = strict_chip_new(OTHER_MAKER, 6, VOLATILE_BY_50H);
    chip.sr1 = 0x80;
    CHECK_EQ(lanes_of_a_read(chip), 2);
    chip = strict_chip_new(OTHER_MAKER, 3, VOLATILE_BY_50H);
    chip.sr2 = 0xFF;
    CHECK_EQ(lanes_of_a_read(chip), 2);
}

/* 002-00124 table 49: x1xxb forbids only a read in the suspended sector, or page. */
TEST(bit_6_of_word_12_allows_reads_in_an_erase_suspend_and_bit_2_in_a_program_suspend)
{
    struct strict_chip chip = strict_chip_new(OTHER_MAKER, 0, STORED_ONLY);
    for (uint32_t bits = 0; bits <= 0xFF; bits++) {
        test_context("bits 7:0 are %02Xh", bits);
        strict_chip_set_word(&chip, 12, 0x33166300 | bits);
        CHECK_EQ(strict_chip_suspends(chip, true, MIB), bits >> 6 & 1);
        CHECK_EQ(strict_chip_suspends(chip, false, MIB), bits >> 2 & 1);
    }
}

TEST(a_read_in_the_page_being_programmed_waits_whatever_the_length_of_the_page)
{
    struct strict_chip chip = strict_chip_new(OTHER_MAKER, 0, STORED_ONLY);
    CHECK(!strict_chip_suspends(chip, false, 255) && strict_chip_suspends(chip, false, 256));
    strict_chip_set_word(&chip, 11, 0xD1146A91);
    CHECK(!strict_chip_suspends(chip, false, 511) && strict_chip_suspends(chip, false, 512));
}
