/* The text that $readmemh loads into a memory of bytes (IEEE 1364-2005 17.2.9). */
#ifndef NSI_HDL_READMEMH_H
#define NSI_HDL_READMEMH_H

#include "util/lines.h"

#include <norsim/norsim.h>

/* The longest line: the largest chip on one, at three characters a byte, is shorter. */
#define NSI_READMEMH_LINE ((size_t)128 << 20)

/* Stores the bytes `offset` higher than the file says, in a chip of `size` bytes. `chip` may be
 * NULL, to check the file only. A byte of xx or zz is left as it is. */
bool nsi_readmemh(struct nsi_line_reader *reader, norsim_chip *chip, uint32_t size, uint32_t offset,
                  struct nsi_error *error);

#endif
