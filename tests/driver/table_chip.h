/* A chip that is nothing but an ID and an SFDP table, for tables that no model would accept. */
#ifndef NORDRV_TEST_TABLE_CHIP_H
#define NORDRV_TEST_TABLE_CHIP_H

#include <nordrv.h>

struct table_chip {
    uint8_t id[3];
    uint8_t lanes;
    const uint8_t *sfdp; /* FFh follows it */
    size_t length;
    bool write_enabled;
};

/* Starts the driver on the chip and, if that works, uses every call that the table has a say in.
 * Aborts if the driver breaks a promise. Returns what nordrv_init() did. */
int table_chip_exercise(struct table_chip *chip, struct nordrv *flash);

#endif
