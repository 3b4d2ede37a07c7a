/* A chip that has just the quad-enable method and the suspend opcodes of its table, and fails the
 * test on any other way to QE. Its array always reads as erased. */
#ifndef NORDRV_TEST_STRICT_CHIP_H
#define NORDRV_TEST_STRICT_CHIP_H

#include <nordrv.h>

enum {
    WINBOND = 0xEF,
    OTHER_MAKER = 0xC8,
    VOLATILE_BY_50H = 0xE8, /* the low byte of word 16 */
    STORED_ONLY = 0xE1,
};

struct strict_chip {
    uint8_t sfdp[512];
    uint8_t maker;
    unsigned method;

    uint8_t sr1, sr2;
    uint8_t enabled_by; /* 06h, 50h or 0 */
    uint32_t busy_us;
    bool suspended;
    unsigned suspensions;
    unsigned read_lanes;
};

/* 16 MiB, with BBh and EBh, pages of 256 bytes, and suspend by B0h and 30h. */
struct strict_chip strict_chip_new(uint8_t maker, unsigned method, uint32_t word_16);
void strict_chip_set_word(struct strict_chip *chip, unsigned number, uint32_t word);
void strict_chip_start(struct nordrv *flash, struct strict_chip *chip, uint32_t lanes);
/* Whether a read of `address` suspends a program or an erase at address 0. */
bool strict_chip_suspends(struct strict_chip chip, bool erase, uint32_t address);

#endif
