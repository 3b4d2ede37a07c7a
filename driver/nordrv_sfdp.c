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

/* The first JESD216 ends after word 9, and so gives no times. The erases suit the usual order of
 * types: 4, 32 and 64 KiB. */
#define ASSUMED_PAGE_US        704U
#define ASSUMED_BLOCK_ERASE_MS 512U
#define ASSUMED_CHIP_ERASE_MS  8000U
static const uint16_t assumed_erase_ms[] = {64, 256, ASSUMED_BLOCK_ERASE_MS, 64};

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

static bool enters_4b_by_b7(const struct nordrv_private *own)
{
    if (own->full_table) {
        return own->table[WORD(16)] & ENTERS_4B_BY_B7;
    }
    return own->table[WORD(1)] & ADDRESS_3_OR_4;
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
        own->one_lane_only = !(commands_4b & HAS_BC) || !(commands_4b & HAS_EC);
    } else if (enters_4b_by_b7(own)) {
        ndi_switch_address_mode(flash, CMD_4BEN);
        own->address_bytes = 4;
    } else {
        ndi_fail(flash, NORDRV_E_UNSAFE_CHIP);
    }
}

static void set_erase_type(struct nordrv_erase_type *type, uint32_t size, uint32_t opcode,
                           uint32_t typical_ms)
{
    type->size = size;
    type->opcode = (uint8_t)opcode;
    type->typical_us = typical_ms * 1000;
}

/* A count, less one, under two bits that pick its unit. */
static uint32_t time_ms(uint32_t field, const uint16_t units_ms[4])
{
    return ((field & 31) + 1) * units_ms[field >> 5 & 3];
}

static void find_erase_types(struct nordrv *flash, const uint32_t table_4b[2])
{
    static const uint16_t units_ms[] = {1, 16, 128, 1000};
    struct nordrv_private *own = &flash->own;
    for (unsigned i = 0; i < 4; i++) {
        uint32_t field = own->table[WORD(8) + i / 2] >> i % 2 * 16;
        uint32_t shift = field & 0xFF;
        if (shift < 8 || shift > 24) {
            continue;
        }
        uint32_t size = 1U << shift;
        uint32_t opcode = field >> 8;
        if (own->opcodes_4b) {
            if (!(table_4b[WORD(1)] >> i & HAS_4B_ERASE_1)) {
                continue;
            }
            opcode = table_4b[WORD(2)] >> 8 * i;
            if (size == HALF_BLOCK && own->family->half_block_erase_4b != 0) {
                opcode = own->family->half_block_erase_4b;
            }
        }
        uint32_t typical_ms = own->full_table
                                  ? time_ms(own->table[WORD(10)] >> (4 + 7 * i), units_ms)
                                  : assumed_erase_ms[i];
        set_erase_type(&own->erase[i], size, opcode, typical_ms);
        flash->erase_sizes |= size;
    }
}

static void describe_by_tables(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    uint32_t table_4b[2] = {0, 0};
    read_tables(flash, table_4b);
    uint32_t last_bit = own->table[WORD(2)];
    flash->size = (last_bit + 1) / 8;
    if (flash->size < BLOCK || (last_bit & (last_bit + 1)) != 0) {
        ndi_fail(flash, NORDRV_E_UNKNOWN_CHIP);
    }
    choose_addressing(flash, table_4b[WORD(1)]);
    find_erase_types(flash, table_4b);
    flash->page_size = own->table[WORD(1)] & HAS_PAGE_BUFFER ? PAGE : 1;
}

static void describe_by_family(struct nordrv *flash)
{
    const struct ndi_family *family = flash->own.family;
    flash->size = family->blocks * BLOCK;
    set_erase_type(&flash->own.erase[0], BLOCK, family->block_erase, ASSUMED_BLOCK_ERASE_MS);
    flash->erase_sizes = BLOCK;
    flash->page_size = PAGE;
}

void ndi_discover(struct nordrv *flash)
{
    static const uint16_t chip_units_ms[] = {16, 256, 4000, 64000};
    struct nordrv_private *own = &flash->own;
    if (own->family->blocks != 0) {
        describe_by_family(flash);
    } else {
        describe_by_tables(flash);
    }

    uint32_t chip_erase_ms = ASSUMED_CHIP_ERASE_MS;
    own->page_us = ASSUMED_PAGE_US;
    if (own->full_table) {
        uint32_t word = own->table[WORD(11)];
        /* Some chips state a page that they have only when configured for it. */
        flash->page_size = lesser(1U << (word >> 4 & 15), PAGE);
        own->page_us = ((word >> 8 & 31) + 1) * (word & 0x2000 ? 64 : 8);
        chip_erase_ms = time_ms(word >> 24, chip_units_ms);
    }
    if (own->family->page_us != 0) {
        own->page_us = own->family->page_us;
    }
    if (flash->size <= LARGEST_CHIP_ERASE) {
        set_erase_type(&own->erase[CHIP_ERASE_TYPE], flash->size, CMD_CHIP_ERASE, chip_erase_ms);
    }

    flash->sector_size = lowest_bit(flash->erase_sizes);
    if (flash->sector_size == 0 || flash->sector_size > flash->size) {
        ndi_fail(flash, NORDRV_E_UNKNOWN_CHIP);
    }
}
