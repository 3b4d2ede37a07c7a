/* The CRC-32 of zlib and PNG. */
#ifndef NSI_CRC32_H
#define NSI_CRC32_H

#include <stddef.h>
#include <stdint.h>

/* `crc` is that of the bytes before these, or 0. */
uint32_t nsi_crc32(uint32_t crc, const void *data, size_t length);

#endif
