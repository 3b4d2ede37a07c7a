/* The optional tables: 4-byte address commands, and the sector map. */
#include "tool/sfdp/decode.h"

/* 002-00124 table 50 */
void nsi_decode_4byte_table(struct nsi_sfdp *sfdp, const struct nsi_sfdp_header *table)
{
    enum {
        FIRST_ERASE_BIT = 9
    };
    static const uint8_t by_bit[] = {0x13, 0x0C, 0x3C, 0xBC, 0x6C, 0xEC, 0x12, 0x34, 0x3E, 0,
                                     0,    0,    0,    0x0E, 0xBE, 0xEE, 0xE0, 0xE1, 0xE2, 0xE3};
    if (table->dumped < 2) {
        return;
    }
    uint32_t supported = nsi_dword(sfdp, table, 1);
    for (size_t bit = 0; bit < sizeof by_bit; bit++) {
        if (by_bit[bit] && (supported >> bit & 1)) {
            sfdp->opcodes_4byte[sfdp->opcode_4byte_count++] = by_bit[bit];
        }
    }
    for (size_t i = 0; i < sfdp->erase_count; i++) {
        struct nsi_sfdp_erase *erase = &sfdp->erases[i];
        if (!(supported >> (FIRST_ERASE_BIT + erase->type) & 1)) {
            continue;
        }
        uint8_t opcode = (uint8_t)(nsi_dword(sfdp, table, 2) >> (8 * erase->type));
        erase->opcode_4byte = opcode;
        if (opcode == erase->opcode && (opcode == 0x20 || opcode == 0x52 || opcode == 0xD8)) {
            nsi_sfdp_warn(sfdp,
                          "%02Xh is listed as a 4-byte erase too, but on most chips it takes four "
                          "address bytes only in 4-byte mode",
                          opcode);
        }
    }
}

/* Returns the number of the dword after the map. */
static unsigned decode_map(struct nsi_sfdp *sfdp, const struct nsi_sfdp_header *table,
                           unsigned number)
{
    uint32_t header = nsi_dword(sfdp, table, number++);
    uint8_t configuration = (uint8_t)(header >> 8);
    uint64_t address = 0;
    for (uint32_t i = 0; i <= nsi_bits(header, 23, 16) && number <= table->dumped; i++) {
        uint32_t dword = nsi_dword(sfdp, table, number++);
        uint64_t size = ((uint64_t)nsi_bits(dword, 31, 8) + 1) * 256;
        sfdp->regions[sfdp->region_count++] =
            (struct nsi_sfdp_region){address, size, configuration, (uint8_t)nsi_bits(dword, 3, 0)};
        address += size;
    }
    if (address != sfdp->size) {
        nsi_sfdp_warn(sfdp, "the regions of sector map %u do not add up to the chip's size",
                      configuration);
    }
    return number;
}

/* Commands of two dwords that detect the configuration, and then a map for each configuration. */
void nsi_decode_sector_map(struct nsi_sfdp *sfdp, const struct nsi_sfdp_header *table)
{
    enum {
        IS_LAST = 1,
        IS_MAP = 2
    };
    for (unsigned number = 1; number <= table->dumped;) {
        uint32_t descriptor = nsi_dword(sfdp, table, number);
        if (!(descriptor & IS_MAP)) {
            sfdp->detection_commands++;
            number += 2;
            continue;
        }
        number = decode_map(sfdp, table, number);
        if (descriptor & IS_LAST) {
            break;
        }
    }
}
