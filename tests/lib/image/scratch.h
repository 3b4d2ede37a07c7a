/* What the image tests share. */
#ifndef NORSIM_TEST_SCRATCH_H
#define NORSIM_TEST_SCRATCH_H

#include <norsim/image.h>

#define IMAGE "flash.bin"
#define STATE "flash.bin.state"

/* Moves to an empty folder, which goes when the program ends. */
void enter_scratch(void);

/* Opens IMAGE, quietly, or fails the test. */
norsim_chip *open_image(const char *part, unsigned flags);

/* Write enable and a frame given in hex; the operation is left running. */
void start_write(norsim_chip *chip, const char *hex);
/* The same, to its end. */
void write_and_wait(norsim_chip *chip, const char *hex);

/* Never NULL. */
const uint8_t *weak_mask(const norsim_chip *chip, uint32_t sector);

/* Whether all that outlives power is the same in both. */
bool same_state(const norsim_chip *one, const norsim_chip *other);
/* The same, but for what is torn in one sector. */
bool same_state_beside(const norsim_chip *one, const norsim_chip *other, uint32_t torn);
bool same_array(const norsim_chip *one, const norsim_chip *other);

#endif
