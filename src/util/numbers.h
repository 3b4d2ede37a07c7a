/* Numbers as users type them. Each parser takes the whole of `text`. Its error gives the cause and
 * the right form but no place, which the caller puts in front. None depends on the locale. */
#ifndef NSI_TEXT_NUMBERS_H
#define NSI_TEXT_NUMBERS_H

#include "util/error.h"

#include <stdint.h>

/* 0 to 15, or -1. */
static inline int nsi_hex_digit(char c)
{
    if (c >= '0' && c <= '9') {
        return c - '0';
    }
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

/* 4096, 0x1000 or 1000h. A leading 0 does not mean octal, and `_` may part digits. */
bool nsi_parse_number(const char *text, uint64_t min, uint64_t max, uint64_t *value,
                      struct nsi_error *error);
/* Hex with or without 0x or h: EF4018. */
bool nsi_parse_hex(const char *text, uint64_t max, uint64_t *value, struct nsi_error *error);
/* A size or address: a number, or one with K, M or G (also KiB, KB, ...), all powers of 1024. */
bool nsi_parse_size(const char *text, uint64_t max, uint64_t *bytes, struct nsi_error *error);
/* 1.5ms, or with ns, us, µs, s, min or h; a blank may come before the unit. At most 100 years. */
bool nsi_parse_duration(const char *text, uint64_t *ns, struct nsi_error *error);
/* 108MHz, or with Hz, kHz or GHz; at least 1 Hz, and at most `max`. */
bool nsi_parse_frequency(const char *text, uint64_t max, uint64_t *hz, struct nsi_error *error);
/* 3.3V or 2700mV; at most 10 V. */
bool nsi_parse_voltage(const char *text, uint64_t *millivolts, struct nsi_error *error);

#endif
