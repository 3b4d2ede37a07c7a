#include "table_chip.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0 : (fprintf(stderr, "table_chip: not so: %s\n", #condition), abort()))

static uint8_t answer(const struct table_chip *chip, const struct nordrv_op *op, size_t i)
{
    if (op->opcode_lanes == 4) {
        return 0xFF;
    }
    /* A table can name any opcode as its dual or quad read. */
    switch (op->data_lanes == 1 ? op->opcode : 0) {
    case 0x9F:
        return chip->id[i % 3];
    case 0x05:
        return chip->write_enabled ? 2 : 0;
    case 0x5A:
        return op->address + i < chip->length ? chip->sfdp[op->address + i] : 0xFF;
    default:
        return 0; /* never busy, never erased */
    }
}

static int execute(void *context, const struct nordrv_op *op)
{
    struct table_chip *chip = context;
    if (op->opcode_lanes == 1 && op->opcode != 0x05) {
        chip->write_enabled = op->opcode == 0x06;
    }
    REQUIRE(op->address_lanes <= chip->lanes && op->data_lanes <= chip->lanes);
    REQUIRE(op->length <= 600);
    uint8_t sent[600];
    if (op->tx != NULL) {
        memcpy(sent, op->tx, op->length);
    }
    for (size_t i = 0; op->rx != NULL && i < op->length; i++) {
        ((uint8_t *)op->rx)[i] = answer(chip, op, i);
    }
    return 0;
}

static void delay_us(void *context, uint32_t us)
{
    (void)context;
    (void)us;
}

static bool is_power_of_two(uint32_t value)
{
    return value != 0 && (value & (value - 1)) == 0;
}

int table_chip_exercise(struct table_chip *chip, struct nordrv *flash)
{
    struct nordrv_port port = {.execute = execute,
                               .delay_us = delay_us,
                               .context = chip,
                               .clock_hz = 50000000,
                               .lanes = chip->lanes};
    int status = nordrv_init(flash, &port, 0);
    uint8_t bytes[600] = {0};
    if (status != NORDRV_OK) {
        REQUIRE(nordrv_read(flash, 0, bytes, 1) == status);
        return status;
    }
    REQUIRE(is_power_of_two(flash->size) && is_power_of_two(flash->sector_size));
    REQUIRE(is_power_of_two(flash->page_size) && flash->page_size <= 256);
    REQUIRE(flash->sector_size >= 256 && flash->sector_size <= flash->size);
    REQUIRE(nordrv_read(flash, flash->size - sizeof bytes, bytes, sizeof bytes) <= 0);
    memset(bytes, 0, sizeof bytes);
    REQUIRE(nordrv_program(flash, flash->size - sizeof bytes, bytes, sizeof bytes) <= 0);
    REQUIRE(nordrv_erase(flash, flash->size - flash->sector_size, flash->sector_size) < 0);
    REQUIRE(nordrv_erase(flash, 0, flash->size) < 0);
    if (nordrv_start_erase(flash, 0, flash->sector_size) == NORDRV_OK) {
        nordrv_read(flash, flash->size - 1, bytes, 1);
        REQUIRE(nordrv_poll(flash) < 0);
    }
    struct nordrv_mapping mapping;
    nordrv_map(flash, 0, &mapping);
    nordrv_unmap(flash);
    nordrv_sleep(flash);
    nordrv_release(flash);
    return status;
}
