/* The S25FL-L's command set as datasheet 002-00124 Rev. *H gives it, kept apart from the model's
 * tables so that each checks the other. Page and table numbers in this folder are that datasheet's.
 * Where it is silent or contradicts itself, a comment starts with "Reading:". */
#ifndef FL_L_SHEET_H
#define FL_L_SHEET_H

#include "script_test.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum property {
    IN_QPI = 1 << 0,             /* table 41 */
    WHEN_BUSY = 1 << 1,          /* p.27 */
    IN_ERROR = 1 << 2,           /* p.62 */
    IN_ERASE_SUSPEND = 1 << 3,   /* table 44 */
    IN_PROGRAM_SUSPEND = 1 << 4, /* table 44 */
    NEEDS_WEL = 1 << 5,
    NEEDS_QUAD = 1 << 6,
    NEEDS_WPS = 1 << 7,
    HAS_MODE = 1 << 8,
    DDR = 1 << 9,
    READS_ARRAY = 1 << 10,
    PROGRAMS_ARRAY = 1 << 11,
    SENT_BLIND = 1 << 12, /* start-up code has to, so going unheard is only a note */
};

enum {
    BY_ADS = 3, /* address bytes: 3, or 4 in 4-byte mode */
    BY_CODE = -1,
};

struct opcode {
    unsigned code;
    unsigned address_bytes;
    unsigned address_lanes;
    int dummy;
    unsigned data_lanes;
    unsigned mhz;
    const char *data; /* a valid rest of the frame */
    unsigned properties;
};

extern const struct opcode opcodes[77];
/* NULL if there is none. */
const struct opcode *find_opcode(unsigned code);

/* How a test has set the chip up: QUAD is 1 in all but PLAIN. */
enum mode {
    PLAIN = 0,
    QUAD = 1,
    FOUR_BYTE = 2,
    QPI = 4,
};

struct text {
    char text[160];
};

/* A script line up to the data. `mode_bits` and `latency` count where the command has them. */
struct text frame_head(const struct opcode *op, unsigned mode, uint32_t address, unsigned mode_bits,
                       unsigned latency);
/* A whole valid frame, at an address that suits it. */
struct text sample_frame(const struct opcode *op, unsigned mode);

/* A chip in that mode, which replaces and frees the one that the last call made. */
norsim_chip *make_chip(const char *part, unsigned mode, const norsim_config *config);

/* Ended by NULL. */
extern const char *const both_parts[3];
extern const norsim_config high_security;

#endif
