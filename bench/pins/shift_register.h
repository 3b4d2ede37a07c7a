#ifndef NORSIM_SHIFT_REGISTER_H
#define NORSIM_SHIFT_REGISTER_H

#include <norsim/pins.h>

/* Sends memory on four lanes, and knows no command, time or rule. */
struct shift_register {
    const uint8_t *next;
    uint8_t bits;
    uint8_t left;
    uint8_t sck;
    uint8_t out;
};

/* `chip` is a struct shift_register. */
norsim_pins shift_register_drive(norsim_chip *chip, norsim_pins host, uint64_t time_ps);

#endif
