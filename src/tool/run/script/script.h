/* A script (docs/scripts.md), parsed whole so that a bad line shows before anything runs. Repeats
 * stay folded, so its size follows that of the text. */
#ifndef NSI_SCRIPT_H
#define NSI_SCRIPT_H

#include "chip/findings.h"
#include "util/lines.h"

#include <norsim/norsim.h>

enum nsi_script_limit {
    NSI_SCRIPT_LINE_BYTES = 4 << 20,
    NSI_SCRIPT_BYTES = 256 << 20,
    NSI_SCRIPT_LINES = 10000000,
    NSI_SCRIPT_FRAME_BYTES = 64 << 20, /* sent and read; eight dummy clocks count as one */
    NSI_SCRIPT_MARKS = 16,             /* on a line */
};

enum nsi_step_kind {
    NSI_STEP_PART, /* the first step is always one */
    NSI_STEP_FRAME,
    NSI_STEP_CLOCK,
    NSI_STEP_WAIT,
    NSI_STEP_WAIT_READY,
    NSI_STEP_POWER_OFF,
    NSI_STEP_POWER_ON,
    NSI_STEP_POWER_CYCLE,
    NSI_STEP_SUPPLY,
    NSI_STEP_PIN,
    NSI_STEP_WEAR,
    NSI_STEP_FAULT,
    NSI_STEP_CLEAR_FAULTS,
};

/* Elements of one of the script's arrays. */
struct nsi_slice {
    uint32_t first;
    uint32_t count;
};

enum nsi_piece_kind {
    NSI_PIECE_SEND,   /* `length` bytes at `offset`, `repeat` times */
    NSI_PIECE_BITS,   /* `length` bits at `offset`, filling bytes from the top */
    NSI_PIECE_DUMMY,  /* `length` clocks */
    NSI_PIECE_READ,   /* `length` bytes */
    NSI_PIECE_EXPECT, /* `length` pairs of value and mask at `offset`, `repeat` times */
};

/* The pieces of a frame. Its expectations, in order, match what it reads from the first byte. */
struct nsi_piece {
    uint32_t offset; /* in the script's `bytes` */
    uint32_t length;
    uint32_t repeat;
    uint8_t kind;  /* enum nsi_piece_kind */
    uint8_t lanes; /* enum norsim_lanes */
};

/* `!` or `?`, with or without a rule. */
struct nsi_mark {
    uint16_t rule; /* enum nsi_rule; NSI_RULES for any error or warning */
    bool required;
};

struct nsi_step {
    uint32_t line;
    enum nsi_step_kind kind;
    struct nsi_slice marks;
    union {
        struct {
            const norsim_part *part; /* NULL if only an image or a real chip can tell */
            unsigned options;
        } part;
        struct {
            struct nsi_slice pieces;
            uint32_t sent_bytes;
            uint32_t read_bytes;
        } frame;
        uint32_t hz;
        uint64_t wait_ns;
        uint32_t millivolts;
        struct {
            enum norsim_control name;
            bool high;
        } pin;
        struct {
            uint32_t erases;
            uint32_t address;
            bool everywhere;
        } wear;
        struct {
            enum norsim_fault kind;
            uint32_t address;
            uint8_t mask;
        } fault;
    };
};

struct nsi_script {
    char *name;
    struct nsi_step *steps;
    size_t step_count;
    struct nsi_piece *pieces;
    struct nsi_mark *marks;
    uint8_t *bytes;
};

/* What stands in for a `part` line. */
struct nsi_script_defaults {
    const norsim_part *part;
    unsigned options;       /* of that part */
    unsigned added_options; /* of every `part` line too */
    bool part_is_optional;
};

/* Reads to the end, and closes `reader`. A NULL reader gives NULL and leaves `error` as it is. */
struct nsi_script *nsi_parse_script(struct nsi_line_reader *reader,
                                    const struct nsi_script_defaults *defaults,
                                    struct nsi_error *error);
/* NULL is allowed. */
void nsi_free_script(struct nsi_script *script);

/* Whether the part has what a statement names: a pin, or an address. The error has no place. */
bool nsi_step_fits(const struct nsi_step *step, const norsim_part *part, struct nsi_error *error);

/* Puts "<name>:<line>: " in front of the error's text, and returns false. */
bool nsi_fail_at_step(const struct nsi_script *script, const struct nsi_step *step,
                      struct nsi_error *error);

#endif
