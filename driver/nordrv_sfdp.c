/* What a chip says of itself (JESD216B), and where that is wrong or missing. */
#include "nordrv_private.h"

#define SIGNATURE 0x50444653U

/* A parameter header: the high byte of its ID, and then the low byte with major revision 1. */
#define JEDEC_TABLE       0xFFU
#define HEADER_BASIC      0x010000U
#define HEADER_SECTOR_MAP 0x010081U
#define HEADER_4B         0x010084U

/* Basic table, word 16: B7h enters 4-byte mode, with or without WREN. */
#define ENTERS_4B_BY_B7 (3U << 24)
/* 4-byte address instruction table, word 1 */
#define HAS_0C_AND_12  0x42U
#define HAS_BC         (1U << 3)
#define HAS_EC         (1U << 5)
#define HAS_4B_ERASE_1 (1U << 9)

/* Bigger chips may be stacked dies, which have no chip erase. */
#define LARGEST_CHIP_ERASE 0x2000000U

static void read_words(struct nordrv *flash, uint32_t address, uint32_t *words, uint32_t count)
{
    ndi_transfer(flash, CMD_RSFDP, address, words, 4 * count);
    for (uint32_t i = 0; i < count; i++) {
        words[i] = ndi_word((const uint8_t *)&words[i]);
    }
}

static void read_tables(struct nordrv *flash, uint32_t table_4b[2])
{
    struct nordrv_private *own = &flash->own;
    uint32_t header[2] = {0, 0};
    read_words(flash, 0, header, 2);
    uint32_t count = header[0] == SIGNATURE ? (header[1] >> 16 & 0xFF) + 1 : 0;
    for (uint32_t i = 1; i <= count; i++) {
        read_words(flash, 8 * i, header, 2);
        uint32_t kind = header[0] & 0xFF00FF;
        uint32_t length = header[0] >> 24;
        uint32_t address = header[1] & 0xFFFFFF;
        if (header[1] >> 24 != JEDEC_TABLE) {
            continue;
        }
        if (kind == HEADER_BASIC && length >= 9 && !own->full_table) {
            own->full_table = length >= 16;
            read_words(flash, address, own->table, own->full_table ? 16 : 9);
        } else if (kind == HEADER_4B && length >= 2) {
            read_words(flash, address, table_4b, 2);
        } else if (kind == HEADER_SECTOR_MAP) {
            ndi_fail(flash, NORDRV_E_UNSAFE_CHIP);
        }
    }
}

/* The S25FL004D has no table. This is what it would say: 4 Mbit, pages, D8h for 64 KiB. */
static void describe_fl004d(uint32_t *table)
{
    table[WORD(1)] = HAS_PAGE_BUFFER;
    table[WORD(2)] = 0x400000 - 1;
    table[WORD(9)] = 0xD810;
}

/* The first JESD216 ends after word 9. */
static void assume_later_words(uint32_t *table, uint32_t family)
{
    /* Erases of 64, 256 and 512 ms, which suit the usual order of 4, 32 and 64 KiB; a chip erase
     * of 8 s; a page in 704 us. */
    table[WORD(10)] = 0x23U << 4 | 0x2FU << 11 | 0x3FU << 18 | 0x23U << 25;
    table[WORD(11)] = 0x41U << 24 | 0x2AU << 8 | (table[WORD(1)] & HAS_PAGE_BUFFER ? 8U << 4 : 0);
    /* Only of the first S25FL116K is it known where QE is. */
    table[WORD(15)] = family == FAMILY_FL1_K ? QE_IN_SR2 << 20 : QE_UNKNOWN << 20;
    table[WORD(16)] = HAS_WRENV | (table[WORD(1)] & ADDRESS_3_OR_4 ? ENTERS_4B_BY_B7 : 0);
}

/* The FL-L's table names 52h as the 4-byte half block erase. It is 53h (8.6.2). */
static void fix_fl_l_half_block_erase(uint32_t table_4b[2])
{
    table_4b[WORD(2)] = (table_4b[WORD(2)] & ~0xFF00U) | 0x5300U;
}

/* It rounds tPP up to 320 us. Waiting that long for 300 us costs a fifteenth of the rate. */
static void fix_fl_l_page_time(struct nordrv_private *own)
{
    own->page_us = 300;
}

/* The 4-byte opcodes are best, since they leave the chip as a boot ROM expects it. */
static void choose_addressing(struct nordrv *flash, uint32_t commands_4b)
{
    struct nordrv_private *own = &flash->own;
    if (own->table[WORD(1)] & ADDRESS_4_ONLY) {
        own->address_bytes = 4;
    } else if (flash->size <= REACH_OF_3_BYTES) {
        return;
    } else if ((commands_4b & HAS_0C_AND_12) == HAS_0C_AND_12) {
        own->opcodes_4b = true;
        if ((commands_4b & (HAS_BC | HAS_EC)) != (HAS_BC | HAS_EC)) {
            own->table[WORD(1)] &= ~(HAS_DUAL_IO | HAS_QUAD_IO);
        }
    } else if (own->table[WORD(16)] & ENTERS_4B_BY_B7) {
        ndi_switch(flash, THEN(CMD_WREN, THEN(CMD_4BEN, CMD_WRDI)));
        own->address_bytes = 4;
    } else {
        ndi_fail(flash, NORDRV_E_UNSAFE_CHIP);
    }
}

static void set_erase_type(struct nordrv_erase_type *type, uint32_t size, uint32_t opcode,
                           uint32_t time, const uint16_t units_ms[4])
{
    type->size = size;
    type->opcode = (uint8_t)opcode;
    type->typical_us = ((time & 31) + 1) * units_ms[time >> 5 & 3] * 1000;
}

static void find_erase_types(struct nordrv *flash, const uint32_t table_4b[2])
{
    static const uint16_t units_ms[] = {1, 16, 128, 1000};
    static const uint16_t chip_units_ms[] = {16, 256, 4000, 64000};
    struct nordrv_private *own = &flash->own;
    for (unsigned i = 0; i < 4; i++) {
        uint32_t field = own->table[WORD(8) + i / 2] >> i % 2 * 16;
        uint32_t shift = field & 0xFF;
        uint32_t opcode = field >> 8;
        if (own->opcodes_4b) {
            opcode = table_4b[WORD(2)] >> 8 * i;
            if (!(table_4b[WORD(1)] >> i & HAS_4B_ERASE_1)) {
                continue;
            }
        }
        if (shift >= 8 && shift <= 24) {
            set_erase_type(&own->erase[i], 1U << shift, opcode, own->table[WORD(10)] >> (4 + 7 * i),
                           units_ms);
            flash->erase_sizes |= 1U << shift;
        }
    }
    if (flash->size <= LARGEST_CHIP_ERASE) {
        set_erase_type(&own->erase[4], flash->size, CMD_CHIP_ERASE, own->table[WORD(11)] >> 24,
                       chip_units_ms);
    }
    flash->sector_size = flash->erase_sizes & (0U - flash->erase_sizes);
}

void ndi_discover(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    uint32_t table_4b[2] = {0, 0};
    if (own->family == FAMILY_FL_D) {
        describe_fl004d(own->table);
    } else {
        read_tables(flash, table_4b);
    }
    if (!own->full_table) {
        assume_later_words(own->table, own->family);
    }

    /* Some chips state a page that they have only when configured for it; 256 bytes are safe. */
    uint32_t program = own->table[WORD(11)];
    flash->page_size = 1U << lesser(program >> 4 & 15, 8);
    own->page_us = ((program >> 8 & 31) + 1) * (program & 0x2000 ? 64 : 8);
    if (own->family == FAMILY_FL_L) {
        fix_fl_l_half_block_erase(table_4b);
        fix_fl_l_page_time(own);
    }
    uint32_t last_bit = own->table[WORD(2)];
    flash->size = (last_bit + 1) / 8;
    if (flash->size < BLOCK || (last_bit & (last_bit + 1)) != 0) {
        ndi_fail(flash, NORDRV_E_UNKNOWN_CHIP);
    }
    choose_addressing(flash, table_4b[WORD(1)]);
    find_erase_types(flash, table_4b);
    if (flash->sector_size - 1 >= flash->size) {
        ndi_fail(flash, NORDRV_E_UNKNOWN_CHIP);
    }
}
