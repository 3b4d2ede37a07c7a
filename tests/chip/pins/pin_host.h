/* A zero-delay SPI controller on norsim_drive(), with the calls and the clock of the stream way in.
 * Data changes as SCK falls, or is centred where either side uses both edges. */
#ifndef NORSIM_PIN_HOST_H
#define NORSIM_PIN_HOST_H

#include <norsim/pins.h>

struct pin_host {
    norsim_chip *chip;
    uint64_t now_ps;
    uint64_t low_ps; /* the halves of SCK */
    uint64_t high_ps;
    norsim_pins pins;
    norsim_pins out; /* the chip's */
    uint8_t held;    /* IO2 and IO3, where they are driven outside data */
    uint8_t held_level;
    bool mode_3;
    bool centred; /* the last clock was */
};

/* The clock is 25 MHz. The time starts shortly before it wraps. */
struct pin_host host_on(norsim_chip *chip, bool mode_3);
void host_set_period(struct pin_host *host, uint64_t period_ps);

/* Each tells the chip. */
void host_apply(struct pin_host *host);
void host_wait(struct pin_host *host, uint64_t ps);
/* `value` is '0', '1', 'z' or 'x'. */
void host_set(struct pin_host *host, unsigned pins, char value);
/* The same for IO2 and IO3, and it lasts through frames. */
void host_hold(struct pin_host *host, unsigned pins, char value);

void host_select(struct pin_host *host);
/* The data lines stay as they are until host_release(). */
void host_deselect(struct pin_host *host);
void host_release(struct pin_host *host);
/* As norsim_transfer_bits(). */
void host_transfer_bits(struct pin_host *host, unsigned lanes, const uint8_t *tx, uint8_t *rx,
                        size_t bits);
void host_dummy(struct pin_host *host, size_t clocks);

/* Sends bytes in hex on one lane, as in "03 000000". */
void host_send(struct pin_host *host, const char *hex);
/* Ends a frame with time to spare for any AC table, then leaves CS# high for `gap_ps`. */
void host_end(struct pin_host *host, uint64_t gap_ps);
/* A whole such frame with 2 us after it. Returns the `reads` bytes that follow, first on top. */
uint64_t host_frame(struct pin_host *host, const char *hex, unsigned reads);

#endif
