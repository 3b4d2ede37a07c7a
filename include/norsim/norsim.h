/* norsim: S25FL SPI NOR flash chips in software.
 *
 *          +-------+
 *    CS# --|       |-- VCC
 * SO/IO1 --|       |-- IO3/HOLD#/RESET#
 * WP#/IO2--|       |-- SCK
 *    VSS --|       |-- SI/IO0
 *          +-------+
 *
 * Not modelled: temperature, retention, output impedance and anything else analogue.
 *
 * A chip belongs to one thread at a time; any number run side by side. Time is virtual: it moves
 * with the bus clock and in norsim_wait(). Functions that return int give 0 or a negative
 * norsim_status. A command that the chip ignores is no error of the call: it is a finding.
 * In every struct that the caller fills in, zero is each field's default, and `reserved` stays
 * zero.
 */
#ifndef NORSIM_H
#define NORSIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__) && !defined(_WIN32)
#define NORSIM_API __attribute__((visibility("default")))
#else
#define NORSIM_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define NORSIM_VERSION "1.0.0"

/* The version of the library that is linked. */
NORSIM_API const char *norsim_version(void);

enum norsim_status {
    NORSIM_OK = 0,
    NORSIM_E_ARGUMENT = -1, /* a value that the call cannot take */
    NORSIM_E_RANGE = -2,    /* outside the array */
    NORSIM_E_STATE = -3,    /* not possible now, such as an operation while CS# is low */
    NORSIM_E_NEVER = -4,    /* the chip will not become ready by waiting */
    NORSIM_E_FULL = -5,     /* out of memory, or a table is full */
    NORSIM_E_IO = -6,       /* the operating system refused */
};

NORSIM_API const char *norsim_strerror(int status);

/* ---- Parts ---- */

typedef struct norsim_part norsim_part;

enum norsim_option {
    NORSIM_QUAD_FIXED = 1,    /* S25FL1-K model Q1: quad mode is on for good */
    NORSIM_HIGH_SECURITY = 2, /* S25FL-L with no protection mode chosen */
};

/* Finds a part by name or full ordering number, in any letter case; NULL if there is none.
 * `options`, unless NULL, receives the options that an ordering number implies. */
NORSIM_API const norsim_part *norsim_find_part(const char *name, unsigned *options);
/* The known parts, from index 0 until NULL. */
NORSIM_API const norsim_part *norsim_part_at(size_t index);
NORSIM_API const char *norsim_part_name(const norsim_part *part);
NORSIM_API uint32_t norsim_part_size(const norsim_part *part);

/* ---- Making a chip ---- */

typedef struct norsim_chip norsim_chip;

enum norsim_timing {
    NORSIM_TYPICAL,
    NORSIM_MAX,
    NORSIM_INSTANT, /* never busy; the delays between commands still hold */
};

typedef struct norsim_config {
    uint64_t seed;     /* of all chance: garbage, torn and weak cells, the unique ID */
    uint32_t timing;   /* enum norsim_timing */
    uint32_t options;  /* enum norsim_option, ORed */
    uint32_t clock_hz; /* SCK; 0 is 25 MHz */
    uint32_t wear;     /* erases that every sector has already had */
    uint32_t busy_ppm; /* scales busy times, in millionths; 0 leaves them as they are */
    bool pull_down;    /* a line that nobody drives reads 0, not 1 */
    bool quiet;        /* a hosted constructor installs no printer of findings */
    uint64_t reserved[8];
} norsim_config;

/* A blank chip, powered and ready, that prints its errors and warnings on stderr. `config` may be
 * NULL. Returns NULL for an unknown part, an option that the part lacks, or no memory. */
NORSIM_API norsim_chip *norsim_new(const char *part, const norsim_config *config);

/* The same for an approximate model of another maker's chip. `jedec_id` is the answer to 9Fh, such
 * as 0xEF4018, and `size` a power of two from 64 KiB to 256 MiB. `sfdp`, which is copied and may be
 * NULL, is the chip's SFDP space from address 0; it also decides erase sizes and read commands. */
NORSIM_API norsim_chip *norsim_new_generic(uint32_t jedec_id, uint32_t size, const uint8_t *sfdp,
                                           size_t sfdp_length, const norsim_config *config);

/* Frees a chip from any hosted constructor. NULL is allowed. */
NORSIM_API void norsim_free(norsim_chip *chip);

/* Without a heap: builds the chip in norsim_memory_size() bytes, aligned to 8, that need no
 * initialising. Returns NULL if the memory or `config` does not do. There is nothing to free. */
NORSIM_API size_t norsim_memory_size(const norsim_part *part);
NORSIM_API norsim_chip *norsim_init(void *memory, size_t size, const norsim_part *part,
                                    const norsim_config *config);

NORSIM_API const norsim_part *norsim_part_of(const norsim_chip *chip);

/* ---- The bus, an operation at a time ---- */

/* How a phase uses the bus: a number of lanes, ORed with NORSIM_DDR for both clock edges. */
enum norsim_lanes {
    NORSIM_X1 = 1, /* 0 means the same */
    NORSIM_X2 = 2,
    NORSIM_X4 = 4,
    NORSIM_DDR = 8,
};

/* One CS# frame. At most one of `tx` and `rx` is set. */
typedef struct norsim_op {
    uint8_t opcode;
    bool no_opcode;        /* a frame of a continuous read */
    uint8_t address_bytes; /* 0 to 4 */
    bool has_mode;         /* `mode` follows the address, on its lanes */
    uint8_t mode;
    uint8_t dummy_clocks;
    uint8_t opcode_lanes; /* enum norsim_lanes, as are the next two */
    uint8_t address_lanes;
    uint8_t data_lanes;
    uint8_t reserved[3];
    uint32_t address;
    const void *tx;
    void *rx;
    size_t length;
} norsim_op;

NORSIM_API int norsim_execute(norsim_chip *chip, const norsim_op *op);

/* ---- The bus, as a stream ---- */

NORSIM_API void norsim_select(norsim_chip *chip);
NORSIM_API void norsim_deselect(norsim_chip *chip);

/* Clocks `length` bytes. On one lane it is full duplex: the host holds IO0 low if `tx` is NULL, and
 * `rx` may be NULL or the same as `tx`. On more lanes the host drives them only if `tx` is set. */
NORSIM_API int norsim_transfer(norsim_chip *chip, unsigned lanes, const void *tx, void *rx,
                               size_t length);
/* The same for any whole number of clocks. Bits fill each byte from the top. */
NORSIM_API int norsim_transfer_bits(norsim_chip *chip, unsigned lanes, const void *tx, void *rx,
                                    size_t bits);
/* Clocks during which the host drives nothing. */
NORSIM_API void norsim_dummy(norsim_chip *chip, size_t clocks);
/* A whole frame on one lane: sends `tx`, then reads into `rx`. */
NORSIM_API int norsim_frame(norsim_chip *chip, const void *tx, size_t tx_length, void *rx,
                            size_t rx_length);

/* ---- Time, power and control pins ---- */

NORSIM_API int norsim_set_clock(norsim_chip *chip, uint32_t hz);
NORSIM_API uint64_t norsim_now_ns(const norsim_chip *chip);
NORSIM_API void norsim_wait(norsim_chip *chip, uint64_t ns);
/* Waits until the chip is neither busy nor in a delay after power-up, a reset or a mode change.
 * NORSIM_E_NEVER if it has no power, is held in reset, holds an error or is stuck. */
NORSIM_API int norsim_wait_ready(norsim_chip *chip);
/* The WIP bit, without bus traffic. */
NORSIM_API bool norsim_busy(const norsim_chip *chip);

/* Cuts the power now, which tears what is in flight. The supply counts as fully discharged. */
NORSIM_API void norsim_power_off(norsim_chip *chip);
/* The power-up delays start now. */
NORSIM_API void norsim_power_on(norsim_chip *chip);
/* Off, on, and waits out the power-up delays. */
NORSIM_API void norsim_power_cycle(norsim_chip *chip);
/* VCC from now on, for brown-outs and for dips too short or shallow to reset the chip. */
NORSIM_API void norsim_set_supply(norsim_chip *chip, uint32_t millivolts);

enum norsim_control {
    NORSIM_WP,        /* WP#, while IO2 carries no data */
    NORSIM_RESET,     /* the RESET# pin of the S25FL-L */
    NORSIM_IO3_RESET, /* IO3 between frames, where a register makes it a reset input */
};

/* Each starts high. NORSIM_E_ARGUMENT if the part has no such pin. */
NORSIM_API int norsim_set_control(norsim_chip *chip, enum norsim_control pin, bool high);

/* ---- The array, behind the chip's back: no time passes and no rule applies ---- */

/* Weak cells read as their nominal value. */
NORSIM_API int norsim_peek(const norsim_chip *chip, uint32_t address, void *data, size_t length);
/* Stores the bytes as they are given, as sound cells. */
NORSIM_API int norsim_poke(norsim_chip *chip, uint32_t address, const void *data, size_t length);
/* Fills `mask` with a 1 for each weak cell. */
NORSIM_API int norsim_weak_cells(const norsim_chip *chip, uint32_t address, void *mask,
                                 size_t length);
/* How often the 4 KiB sector that holds `address` has been erased; 0 outside the array. */
NORSIM_API uint32_t norsim_wear(const norsim_chip *chip, uint32_t address);
/* Sets that count for each sector that the range touches. */
NORSIM_API int norsim_set_wear(norsim_chip *chip, uint32_t address, size_t length, uint32_t erases);
/* How often the non-volatile registers have been rewritten. */
NORSIM_API uint32_t norsim_register_wear(const norsim_chip *chip);
NORSIM_API void norsim_set_register_wear(norsim_chip *chip, uint32_t writes);
/* Whether a program at `address` would be refused now, under any protection scheme. */
NORSIM_API bool norsim_protected(const norsim_chip *chip, uint32_t address);

/* ---- Injected faults ---- */

enum norsim_fault {
    NORSIM_STUCK_AT_0,    /* the `mask` bits at `address`, through programs and erases */
    NORSIM_STUCK_AT_1,    /* up to 16 bytes can have stuck bits */
    NORSIM_FLIP,          /* the `mask` bits at `address` change once, now */
    NORSIM_FAIL_PROGRAM,  /* the next program leaves one bit undone; some parts flag it */
    NORSIM_FAIL_ERASE,    /* the same for the next erase */
    NORSIM_FAIL_REGISTER, /* the next non-volatile register write changes nothing */
    NORSIM_HANG,          /* the next program, erase or register write never ends */
    NORSIM_MISSING,       /* the chip hears and drives nothing */
};

/* `address` and `mask` count only where the fault names them. Images do not keep faults. */
NORSIM_API int norsim_inject(norsim_chip *chip, enum norsim_fault fault, uint32_t address,
                             uint8_t mask);
/* Ends all faults. Cells keep the values that they have, and a hung operation stays hung. */
NORSIM_API void norsim_clear_faults(norsim_chip *chip);

/* ---- Findings ---- */

enum norsim_severity {
    NORSIM_NOTE,    /* harmless */
    NORSIM_WARNING, /* legal, but irreversible or hardly intended */
    NORSIM_ERROR,   /* ignored, refused or undefined */
};

/* The library owns it, and may add fields at the end. */
typedef struct norsim_finding {
    const char *rule;     /* stable name, such as "no-write-enable" */
    const char *message;  /* the actual values and the likely fix */
    const char *document; /* the datasheet's number */
    const char *section;  /* in that datasheet; may be "" */
    uint64_t time_ns;
    uint64_t frame;      /* counts CS# frames from 1 */
    uint64_t occurrence; /* of this rule, from 1 */
    enum norsim_severity severity;
    bool fatal;
} norsim_finding;

/* `finding` is valid during the call only. The callback must not drive the chip. */
typedef void norsim_finding_fn(void *user, const norsim_finding *finding);

/* Replaces the callback, which gets every finding; NULL for none. */
NORSIM_API void norsim_on_finding(norsim_chip *chip, norsim_finding_fn *callback, void *user);
/* The callback of the hosted constructors; `file` is a FILE *, or NULL for stderr. It prints the
 * first ten errors or warnings of each rule, and aborts the program after a fatal one. */
NORSIM_API void norsim_print_finding(void *file, const norsim_finding *finding);

/* How many findings there were of this severity or worse. */
NORSIM_API uint64_t norsim_count(const norsim_chip *chip, enum norsim_severity at_least);
/* How many of one rule, or NORSIM_E_ARGUMENT if there is no such rule. */
NORSIM_API int64_t norsim_count_rule(const norsim_chip *chip, const char *rule);
/* The kept findings, oldest first, from index 0 until NULL: up to 4 a rule and 64 in all. They are
 * valid until norsim_clear_findings(), which also zeroes the counts. */
NORSIM_API const norsim_finding *norsim_finding_at(const norsim_chip *chip, size_t index);
NORSIM_API void norsim_clear_findings(norsim_chip *chip);

enum norsim_action {
    NORSIM_REPORT,
    NORSIM_SILENCE, /* neither counted nor passed on */
    NORSIM_FATAL,   /* an error whatever its severity, with `fatal` set */
};

NORSIM_API int norsim_set_rule(norsim_chip *chip, const char *rule, enum norsim_action action);

#ifdef __cplusplus
}
#endif

#endif
