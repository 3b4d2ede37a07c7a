/* A long quad read at the pins, with every check on. */
#include "bench.h"
#include "shift_register.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    BYTES = 1 << 20,
    CLOCKS = 2 * BYTES,
    HALF_PS = 5000,
    CONTROLS = NORSIM_PIN_SCK | NORSIM_PIN_CS_N,
};

typedef norsim_pins drive_fn(norsim_chip *chip, norsim_pins host, uint64_t time_ps);

static uint8_t contents[BYTES + 1];
static uint64_t now_ps;
static unsigned sums[2];

static inline unsigned read_nibbles(drive_fn *drive, norsim_chip *chip, unsigned clocks)
{
    unsigned sum = 0;
    uint64_t time_ps = now_ps;
    for (; clocks; clocks--) {
        sum += drive(chip, (norsim_pins){.drive = CONTROLS}, time_ps += HALF_PS).level;
        drive(chip, (norsim_pins){.level = NORSIM_PIN_SCK, .drive = CONTROLS}, time_ps += HALF_PS);
    }
    now_ps = time_ps;
    return sum;
}

static void read_model(void *chip)
{
    const uint32_t command = 0x6B000000;
    for (int bit = 31; bit >= 0; bit--) {
        norsim_pins pins = {.level = command >> bit & 1, .drive = CONTROLS | NORSIM_PIN_IO0};
        norsim_drive(chip, pins, now_ps += HALF_PS);
        pins.level |= NORSIM_PIN_SCK;
        norsim_drive(chip, pins, now_ps += HALF_PS);
    }
    read_nibbles(norsim_drive, chip, 8);
    sums[0] = read_nibbles(norsim_drive, chip, CLOCKS);
    norsim_drive(chip, (norsim_pins){.level = NORSIM_PIN_CS_N, .drive = CONTROLS},
                 now_ps += HALF_PS);
    now_ps += 100000;
}

static void read_shift_register(void *unused)
{
    (void)unused;
    struct shift_register bare = {.next = contents, .sck = NORSIM_PIN_SCK};
    sums[1] = read_nibbles(shift_register_drive, (norsim_chip *)&bare, CLOCKS);
}

int main(void)
{
    norsim_chip *chip = norsim_new("S25FL164K", &(norsim_config){.options = NORSIM_QUAD_FIXED});
    for (uint32_t i = 0; i < BYTES; i++) {
        contents[i] = (uint8_t)(i * 2654435761U >> 24);
    }
    if (!chip || norsim_poke(chip, 0, contents, BYTES) != NORSIM_OK) {
        return EXIT_FAILURE;
    }
    bench_compare("SCK clocks of a quad read at the pins, beside a bare shift register",
                  (struct bench_side){read_model, chip},
                  (struct bench_side){read_shift_register, NULL}, CLOCKS, BENCH_AT_LEAST, 0.5);
    bool sound = sums[0] == sums[1] && !norsim_count(chip, NORSIM_NOTE);
    if (!sound) {
        (void)fputs("the read gave wrong data or a finding\n", stderr);
    }
    norsim_free(chip);
    return sound ? EXIT_SUCCESS : EXIT_FAILURE;
}
