/* Other makers' chips, by tables written here from JESD216B's layout. */
#include "rig.h"

enum {
    BASIC = 0x20 / 4 - 1, /* words[BASIC + n] is word n of the basic table */
    FOUR_BYTE = 0x60 / 4 - 1,
};

struct table {
    uint32_t words[26];
};

/* 16 MiB; erases of 4, 32 and 64 KiB; BBh and EBh; QE in SR2 with 50h; suspend; power-down. */
static const struct table PLAIN = {{
    0x50444653, 0xFF010106, 0x10010600, 0xFF000020, 0x02010084, 0xFF000060, 0xFFFFFFFF,
    0xFFFFFFFF, 0xFFF120E5, 0x07FFFFFF, 0x6B08EB44, 0xBB803B08, 0xFFFFFFEE, 0xFFFFFFFF,
    0xFFFFFFFF, 0x520F200C, 0xFF00D810, 0xFEC15A21, 0xD1146A81, 0x331663CC, 0x757A757A,
    0x5CD5A2F7, 0xFF59F600, 0x80C010E8, 0xFFF00000, 0xFFFFFFFF,
}};

static struct rig *new_chip(const struct table *table, uint32_t id, uint32_t size)
{
    uint8_t bytes[sizeof table->words];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)(table->words[i / 4] >> i % 4 * 8);
    }
    return rig_of(norsim_new_generic(id, size, bytes, sizeof bytes, NULL));
}

static struct rig *start(const struct table *table, uint32_t size, struct controller controller)
{
    struct rig *rig = new_chip(table, 0xC84018, size);
    controller.mhz = 50;
    CHECK_EQ(rig_init(rig, controller, 0), NORDRV_OK);
    return rig;
}

static struct table big(uint32_t commands_4b, uint32_t enter_4b)
{
    struct table table = PLAIN;
    table.words[BASIC + 1] |= 1U << 17;
    table.words[BASIC + 2] = 0x0FFFFFFF;
    table.words[BASIC + 16] |= enter_4b << 24;
    table.words[FOUR_BYTE + 1] |= commands_4b;
    table.words[FOUR_BYTE + 2] = 0xFFDC5C21;
    return table;
}

static int init_status(const struct table *table)
{
    return rig_init(new_chip(table, 0xC84018, 16 * MIB), SINGLE, 0);
}

TEST(a_chip_without_a_table_is_refused)
{
    CHECK_EQ(rig_init(rig_of(norsim_new_generic(0xC84018, MIB, NULL, 0, NULL)), QUAD, 0),
             NORDRV_E_UNKNOWN_CHIP);
}

TEST(tables_that_make_no_sense_are_refused)
{
    static const uint32_t changes[][2] = {
        {2, 0x08010600},         /* a basic table of 8 words */
        {2, 0x10020600},         /* of another major revision */
        {3, 0x01000020},         /* or that is a vendor's */
        {BASIC + 2, 0x07FFFFFE}, /* a size that is no power of two */
        {BASIC + 2, 0x0003FFFF}, /* 32 KiB */
        {BASIC + 2, 0x80000020}, /* 512 MiB */
    };
    for (size_t i = 0; i < COUNT(changes); i++) {
        struct table table = PLAIN;
        table.words[changes[i][0]] = changes[i][1];
        CHECK_EQ(init_status(&table), NORDRV_E_UNKNOWN_CHIP);
    }
    struct table table = PLAIN;
    table.words[BASIC + 8] = 0x52202004; /* erases of 16 bytes and 4 GiB */
    table.words[BASIC + 9] = 0;
    CHECK_EQ(init_status(&table), NORDRV_E_UNKNOWN_CHIP);
}

TEST(uneven_sectors_or_an_array_out_of_reach_are_refused)
{
    struct table table = PLAIN;
    table.words[4] = 0x02010081;
    CHECK_EQ(init_status(&table), NORDRV_E_UNSAFE_CHIP);
    table = big(0, 0x08); /* only a bank register */
    CHECK_EQ(init_status(&table), NORDRV_E_UNSAFE_CHIP);
}

TEST(quad_is_used_only_where_it_needs_no_stored_write)
{
    static const struct {
        uint32_t id, method, word_16, lanes;
    } cases[] = {
        {0xC84018, 5, 0xE8, 4}, {0xC84018, 5, 0xE1, 2}, {0xC84018, 0, 0xE1, 4},
        {0xEF4018, 4, 0xE8, 4}, {0xC84018, 4, 0xE8, 2}, {0xC22018, 2, 0xE8, 2},
        {0xC84018, 1, 0xE8, 2}, {0xEF4014, 1, 0xE8, 4}, {0xC84018, 6, 0xE8, 4},
        {0xC84018, 6, 0xE1, 2},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        test_context("case %zu", i);
        struct table table = PLAIN;
        table.words[BASIC + 15] = 0xFF09F600 | cases[i].method << 20;
        table.words[BASIC + 16] = 0x80C01000 | cases[i].word_16;
        struct rig *rig = new_chip(&table, cases[i].id, 16 * MIB);
        CHECK_EQ(rig_init(rig, QPI_DDR, 0), NORDRV_OK);
        check_round_trip(rig, 0);
        CHECK_EQ(rig->last.data_lanes, cases[i].lanes);
        CHECK_EQ(nordrv_release(&rig->flash), NORDRV_OK);
        CHECK_EQ(norsim_register_wear(rig->chip), 0);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(a_qe_bit_in_sr1_that_is_already_set_gives_quad)
{
    struct table table = PLAIN;
    table.words[BASIC + 15] = 0xFF29F600;
    struct rig *rig = new_chip(&table, 0xC22018, 16 * MIB);
    send(rig->chip, "06");
    send(rig->chip, "01 40");
    CHECK_EQ(rig_init(rig, QPI_DDR, 0), NORDRV_OK);
    check_round_trip(rig, 0);
    CHECK_EQ(rig->last.data_lanes, 4);
}

TEST(read_modes_that_the_table_lacks_are_not_used)
{
    for (uint32_t lanes = 2; lanes > 0; lanes--) {
        struct table table = PLAIN;
        table.words[BASIC + 1] &= ~(lanes == 2 ? 1U << 21 : 3U << 20);
        struct rig *rig = start(&table, 16 * MIB, QUAD);
        check_round_trip(rig, 0);
        CHECK_EQ(rig->last.data_lanes, lanes);
    }
}

TEST(a_big_chip_gets_4_byte_opcodes_or_else_4_byte_mode_until_release)
{
    static const struct {
        uint32_t commands_4b, read, erase_sizes;
    } cases[] = {{0x0E7F, 0xEC, 0x19000}, {0x0A43, 0x0C, 0x11000}, {0, 0xEB, 0x19000}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct table table = big(cases[i].commands_4b, 0x01);
        struct rig *rig = start(&table, 32 * MIB, QUAD);
        CHECK_EQ(rig->flash.erase_sizes, cases[i].erase_sizes);
        CHECK_EQ(rig->sent[0xB7], cases[i].commands_4b == 0);
        norsim_poke(rig->chip, 0x123456, "low", 4);
        norsim_poke(rig->chip, 0x1120000, "high", 4);
        CHECK_EQ(nordrv_erase(&rig->flash, 0x1117000, 0x19000), NORDRV_OK);
        check_round_trip(rig, 0x1120000);
        CHECK_EQ(rig->last.opcode, cases[i].read);
        CHECK_EQ(nordrv_release(&rig->flash), NORDRV_OK);
        char found[4];
        norsim_frame(rig->chip, "\x03\x12\x34\x56", 4, found, sizeof found);
        CHECK_BYTES(found, "low", 4);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(a_write_that_another_makers_chip_ignores_is_an_error)
{
    struct rig *rig = start(&PLAIN, 16 * MIB, SINGLE);
    norsim_inject(rig->chip, NORSIM_STUCK_AT_1, 5, 0x80);
    CHECK_EQ(nordrv_program(&rig->flash, 0, "zeroes", 6), NORDRV_E_VERIFY);
    rig->lost_opcode = 0x20;
    CHECK_EQ(nordrv_erase(&rig->flash, 0, 4096), NORDRV_E_VERIFY);
    CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS, 0, 0), NORDRV_E_UNSUPPORTED);
    CHECK_EQ(nordrv_check_writable(&rig->flash, 0, 1), NORDRV_E_UNSUPPORTED);
}

TEST(suspend_and_sleep_are_used_only_where_the_table_offers_them)
{
    for (int i = 0; i < 4; i++) {
        struct table table = PLAIN;
        if (i == 1) {
            table.words[BASIC + 12] |= 1U << 31;
            table.words[BASIC + 14] |= 1U << 31;
        } else if (i == 2) {
            table.words[BASIC + 12] &= ~0x40U; /* reads are restricted further */
        } else if (i == 3) {
            table.words[2] = 0x09010000;
        }
        struct rig *rig = start(&table, 16 * MIB, DUAL);
        uint8_t byte;
        CHECK_EQ(nordrv_start_erase(&rig->flash, 0, 4096), NORDRV_OK);
        CHECK_EQ(nordrv_read(&rig->flash, MIB, &byte, 1), NORDRV_OK);
        CHECK_EQ(finish(rig), NORDRV_OK);
        CHECK_EQ(rig->sent[0x75], i == 0);
        CHECK_EQ(nordrv_sleep(&rig->flash), i % 2 ? NORDRV_E_UNSUPPORTED : NORDRV_OK);
        CHECK_EQ(nordrv_wake(&rig->flash), NORDRV_OK);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(pages_are_never_taken_to_be_longer_than_256_bytes_or_than_stated)
{
    struct table table = PLAIN;
    table.words[BASIC + 11] = 0xD1146A91;
    CHECK_EQ(start(&table, 16 * MIB, SINGLE)->flash.page_size, 256);
    table.words[BASIC + 11] = 0xD1144A61;
    CHECK_EQ(start(&table, 16 * MIB, SINGLE)->flash.page_size, 64);
    table.words[2] = 0x09010000;
    table.words[BASIC + 1] &= ~4U;
    struct rig *rig = start(&table, 16 * MIB, SINGLE);
    check_round_trip(rig, 0);
    CHECK_EQ(rig->sent[0x02], 256);
}

TEST(a_chip_that_takes_only_4_byte_addresses_gets_them_and_no_mode_change)
{
    struct table table = big(0, 0x40);
    table.words[BASIC + 1] ^= 3U << 17;
    struct rig *rig = start(&table, 32 * MIB, DUAL);
    check_round_trip(rig, 24 * MIB);
    CHECK_EQ(nordrv_release(&rig->flash), NORDRV_OK);
    CHECK_EQ(rig->sent[0xB7] + rig->sent[0xE9], 0);
}

TEST(a_chip_that_may_be_stacked_dies_gets_no_chip_erase)
{
    struct table table = big(0x0E7F, 0x01);
    table.words[BASIC + 2] = 0x1FFFFFFF;
    struct rig *rig = start(&table, 64 * MIB, DUAL);
    rig->fail_at = rig->operations + 2; /* the command after the first WREN */
    CHECK_EQ(nordrv_erase(&rig->flash, 0, 64 * MIB), NORDRV_E_PORT);
    CHECK_EQ(rig->last.opcode, 0xDC);
}
