/* Decisions drawn from a string of bytes, which is a fuzzer's input or seeded chance. */
#ifndef NORSIM_CHOICES_H
#define NORSIM_CHOICES_H

#include <norsim/norsim.h>

struct choices {
    const uint8_t *data;
    size_t left;
};

/* Below `count`, which is at most 2^24; 0 once the bytes have run out. */
static inline uint32_t choose(struct choices *choices, uint32_t count)
{
    uint32_t value = 0;
    for (uint32_t reach = 1; reach < count && choices->left; reach <<= 8, choices->left--) {
        value = value << 8 | *choices->data++;
    }
    return value % count;
}

/* One time in `count`, and never once the bytes have run out. */
static inline bool rarely(struct choices *choices, uint32_t count)
{
    return choose(choices, count) == count - 1;
}

#define CHOOSE_FROM(choices, array) ((array)[choose(choices, sizeof(array) / sizeof((array)[0]))])

/* Fills `chips` with alike ones of any part, the generic too, with some data near address 0. */
void choose_chips(struct choices *choices, norsim_chip **chips, size_t count);

enum {
    LONGEST_DATA = 700
};

/* An operation that mostly suits the chip as it is, and now and then does not. `data` becomes its
 * `tx` or `rx`. */
norsim_op choose_op(struct choices *choices, const norsim_chip *chip, uint8_t data[LONGEST_DATA]);

#endif
