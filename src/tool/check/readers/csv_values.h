/* The bytes of a Saleae SPI table, in each of the radixes that Logic 1 and 2 can show. */
#ifndef NSI_CAPTURE_CSV_VALUES_H
#define NSI_CAPTURE_CSV_VALUES_H

#include "util/error.h"

#include <stdint.h>

/* What a table's values have shown so far. Start from zero. */
struct csv_radix {
    bool characters;
    bool controls;  /* a control character is written out, so a dot is a dot */
    bool hex_pairs; /* two hex digits with no prefix, not both decimal or with a leading 0 */
    bool others;    /* a number that is not two digits */
};

void csv_note_value(struct csv_radix *radix, const char *text);
/* The error has no place. */
bool csv_parse_value(const struct csv_radix *radix, const char *text, uint8_t *value,
                     struct nsi_error *error);

#endif
