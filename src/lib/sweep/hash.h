/* Fingerprints and draws for the sweep. IDs are made of them, so they are the same on any host. */
#ifndef NSI_SWEEP_HASH_H
#define NSI_SWEEP_HASH_H

#include <stddef.h>
#include <stdint.h>

static inline uint64_t nsi_hash_word(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U + 1;
    hash = (hash ^ hash >> 32) * 0xD6E8FEB86659FD93U;
    return hash ^ hash >> 29;
}

static inline uint64_t nsi_hash_bytes(uint64_t hash, const void *data, size_t length)
{
    const uint8_t *b = data;
    for (; length >= 8; length -= 8, b += 8) {
        uint32_t low = b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
        uint32_t high = b[4] | (uint32_t)b[5] << 8 | (uint32_t)b[6] << 16 | (uint32_t)b[7] << 24;
        hash = nsi_hash_word(hash, (uint64_t)high << 32 | low);
    }
    while (length-- > 0) {
        hash = nsi_hash_word(hash, *b++);
    }
    return hash;
}

#endif
