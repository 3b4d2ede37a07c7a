#include <stdio.h>
#include <stdlib.h>

#include "driver_bench.h"

void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "driver benchmark: %s failed\n", what);
        exit(1);
    }
}

norsim_chip *start_chip(struct nordrv *flash, const char *part, uint32_t mhz, uint32_t abilities)
{
    norsim_chip *chip = norsim_new(part, NULL);
    require(chip != NULL, "making the chip");
    struct nordrv_port port = norsim_nordrv_port(chip);
    port.clock_hz = mhz * 1000000;
    port.lanes = 4;
    port.abilities = abilities | NORDRV_VARIABLE_CLOCK;
    require(nordrv_init(flash, &port, 0) == NORDRV_OK, "start-up");
    return chip;
}

void end_chip(norsim_chip *chip)
{
    require(norsim_count(chip, NORSIM_WARNING) == 0, "keeping to the datasheet");
    norsim_free(chip);
}

uint8_t *make_data(size_t length)
{
    uint8_t *data = malloc(length);
    require(data != NULL, "malloc");
    for (size_t i = 0; i < length; i++) {
        data[i] = (uint8_t)(i * 2654435761U >> 13);
    }
    return data;
}

int main(void)
{
    bench_rates();
    bench_whole_chip();
    return 0;
}
