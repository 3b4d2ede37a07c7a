/* The model and the driver together, with no operating system and no heap. */
#include <norsim/nordrv_port.h>

#include "board.h"

static uint64_t memory[1280 * 1024 / 8];

void firmware_main(void)
{
    norsim_chip *chip =
        norsim_init(memory, sizeof memory, norsim_find_part("S25FL004D", NULL), NULL);
    EXPECT(chip != NULL);
    struct nordrv_port port = norsim_nordrv_port(chip);
    struct nordrv flash;
    char found[6];
    EXPECT(nordrv_init(&flash, &port, 0) == NORDRV_OK);
    EXPECT(nordrv_erase(&flash, 0x70000, 0x10000) == NORDRV_OK);
    EXPECT(nordrv_program(&flash, 0x700FE, "hello", 6) == NORDRV_OK);
    EXPECT(nordrv_read(&flash, 0x700FE, found, 6) == NORDRV_OK && memcmp(found, "hello", 6) == 0);
    EXPECT(norsim_count(chip, NORSIM_WARNING) == 0);
}
