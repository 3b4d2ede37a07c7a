/* What driver and model together cost in real time, beside the simplest fake flash. */
#include <stdlib.h>

#include "bench.h"
#include "driver_bench.h"

enum {
    SIZE = 16 << 20,
    PAGE = 256,
};

struct work {
    struct nordrv flash;
    uint8_t *array;
    const uint8_t *data;
    uint8_t *found;
};

static void through_driver(void *context)
{
    struct work *work = context;
    require(nordrv_erase(&work->flash, 0, SIZE) == NORDRV_OK, "erase");
    require(nordrv_program(&work->flash, 0, work->data, SIZE) == NORDRV_OK, "program");
    require(nordrv_read(&work->flash, 0, work->found, SIZE) == NORDRV_OK, "read");
}

static void and_bytes(uint8_t *restrict array, const uint8_t *restrict data)
{
    for (size_t i = 0; i < SIZE; i++) {
        array[i] &= data[i];
    }
}

static void through_array(void *context)
{
    struct work *work = context;
    memset(work->array, 0xFF, SIZE);
    bench_keep(work->array);
    and_bytes(work->array, work->data);
    bench_keep(work->array);
    memcpy(work->found, work->array, SIZE);
    bench_keep(work->found);
}

void bench_whole_chip(void)
{
    uint8_t *data = make_data(SIZE);
    struct work work = {.array = make_data(SIZE), .data = data, .found = make_data(SIZE)};
    norsim_chip *chip = start_chip(&work.flash, "S25FL128L", 108, 0);
    memset(work.found, 0, SIZE);
    through_driver(&work);
    require(memcmp(work.found, data, SIZE) == 0, "reading back");
    bench_compare("erase, program and read an S25FL128L through nordrv / a RAM array with AND, "
                  "per page",
                  (struct bench_side){through_driver, &work},
                  (struct bench_side){through_array, &work}, (double)SIZE / (double)PAGE,
                  BENCH_AT_MOST, 5);
    end_chip(chip);
    free(work.found);
    free(work.array);
    free(data);
}
