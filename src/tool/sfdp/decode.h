/* What the parts of the SFDP decoder share. */
#ifndef NSI_SFDP_DECODE_H
#define NSI_SFDP_DECODE_H

#include "tool/sfdp/sfdp.h"

/* Appends the dump in hex text to `bytes`, which stays empty if no line has the signature. */
bool nsi_read_sfdp_text(const char *name, const uint8_t *text, size_t length,
                        struct nsi_array *bytes, struct nsi_error *error);

/* The error has no place. */
bool nsi_decode_basic_table(struct nsi_sfdp *sfdp, const struct nsi_sfdp_header *table,
                            struct nsi_error *error);
void nsi_decode_4byte_table(struct nsi_sfdp *sfdp, const struct nsi_sfdp_header *table);
void nsi_decode_sector_map(struct nsi_sfdp *sfdp, const struct nsi_sfdp_header *table);

void nsi_sfdp_warn(struct nsi_sfdp *sfdp, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Dwords count from 1, as in the standard. `number` is at most table->dumped. */
static inline uint32_t nsi_dword(const struct nsi_sfdp *sfdp, const struct nsi_sfdp_header *table,
                                 unsigned number)
{
    const uint8_t *bytes = sfdp->bytes + table->address + (size_t)4 * (number - 1);
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* Bits high:low, fewer than 32. */
static inline uint32_t nsi_bits(uint32_t dword, unsigned high, unsigned low)
{
    return dword >> low & ((2U << (high - low)) - 1);
}

#endif
