#ifndef NORDRV_BENCH_H
#define NORDRV_BENCH_H

#include <norsim/nordrv_port.h>

/* Ends the program unless `holds`. */
void require(bool holds, const char *what);
/* A new chip at typical timing, with the driver started on a four-lane port. */
norsim_chip *start_chip(struct nordrv *flash, const char *part, uint32_t mhz, uint32_t abilities);
/* Checks that the chip raised no error or warning, and frees it. */
void end_chip(norsim_chip *chip);
/* `length` bytes that look random, to be freed. */
uint8_t *make_data(size_t length);

void bench_rates(void);
void bench_whole_chip(void);

#endif
