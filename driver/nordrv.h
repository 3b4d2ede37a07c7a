/* nordrv: a driver for SPI NOR flash that does not call a lost write a success.
 *
 * It knows the S25FL004D, S25FL1-K and S25FL-L, and drives other chips by their SFDP tables. It
 * needs no heap and has no static data. A `struct nordrv` belongs to one thread at a time.
 * Functions return 0 or a negative nordrv_status. In structs that the caller fills in, zero is each
 * optional field's default.
 */
#ifndef NORDRV_H
#define NORDRV_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum nordrv_status {
    NORDRV_OK = 0,
    NORDRV_RUNNING = 1, /* from nordrv_poll() only */

    /* Refused: nothing has changed. */
    NORDRV_E_ARGUMENT = -1,
    NORDRV_E_RANGE = -2,       /* outside the array or region */
    NORDRV_E_ALIGNMENT = -3,   /* not a range that the chip can erase or protect */
    NORDRV_E_UNSUPPORTED = -4, /* this chip lacks the feature */
    NORDRV_E_STATE = -5,       /* asleep or mapped, or another protection scheme is in force */
    NORDRV_E_BUSY = -6,        /* a started program or erase is in the way */
    NORDRV_E_PROTECTED = -7,
    NORDRV_E_FROZEN = -8, /* the registers are locked, by SRP1, WP# or NVLOCK */
    NORDRV_E_PASSWORD = -9,

    /* A write went wrong: its target may hold anything. */
    NORDRV_E_FAILED = -16, /* the chip reported an error, which is now cleared */
    NORDRV_E_VERIFY = -17, /* the data does not read back */

    /* The chip is in an unknown state. Every call gives the same answer until nordrv_init(). */
    NORDRV_E_PORT = -32,         /* the port failed, or its description is incomplete */
    NORDRV_E_TIMEOUT = -33,      /* still busy, well past the longest time that it may take */
    NORDRV_E_NO_CHIP = -34,      /* no answer; or in QPI behind a narrow port; or it was reset */
    NORDRV_E_UNKNOWN_CHIP = -35, /* no SFDP table, or one that makes no sense */
    NORDRV_E_UNSAFE_CHIP = -36,  /* uneven sectors, or no known way to reach all of the array */
    NORDRV_E_PINNED = -37,       /* frozen registers hold the chip in a mode that does not do */
    NORDRV_E_CLOCK = -38,        /* the port's fixed clock is too fast for this chip */
    NORDRV_E_RELEASED = -39,
};

/* ---- The port ---- */

/* One CS# frame: opcode, address, mode byte, dummy clocks, data. Lanes are 1, 2 or 4. */
struct nordrv_op {
    uint8_t opcode;
    uint8_t opcode_lanes;
    uint8_t address_bytes; /* 0, 3 or 4 */
    uint8_t address_lanes;
    bool has_mode; /* `mode` follows the address, on its lanes */
    uint8_t mode;
    uint8_t dummy_clocks;
    uint8_t data_lanes;
    bool ddr;          /* address, mode and data use both clock edges */
    uint32_t clock_hz; /* see NORDRV_VARIABLE_CLOCK */
    uint32_t address;
    const void *tx; /* if `length` is not 0, exactly one of `tx` and `rx` is set */
    void *rx;
    size_t length;
};

enum nordrv_ability {
    /* The driver may keep the chip in QPI, where a boot ROM cannot read it. Needs four lanes. */
    NORDRV_QPI = 1,
    NORDRV_DDR = 2, /* needs four lanes */
    /* The port runs each operation at no more than its `clock_hz`. Others ignore that field. */
    NORDRV_VARIABLE_CLOCK = 4,
};

struct nordrv_port {
    /* Runs one operation, and leaves CS# high for 50 ns. Returns 0, or anything else on failure.
     * Start-up sends a four-lane port opcodes on four lanes; one that cannot do that skips them. */
    int (*execute)(void *context, const struct nordrv_op *op);
    /* At least one of these: wait for `us` or longer; read a counter, which may wrap. */
    void (*delay_us)(void *context, uint32_t us);
    uint32_t (*now_us)(void *context);
    void *context;
    uint32_t clock_hz;   /* SCK, or the highest SCK if it is variable; required */
    uint32_t max_length; /* of one operation's data, 8 or more; 0 for no limit */
    uint32_t lanes;      /* 1, 2 or 4; 0 means 1 */
    uint32_t abilities;  /* enum nordrv_ability, ORed */
};

/* Plain SPI in mode 0 or 3, with a fixed clock. */
struct nordrv_spi {
    void (*select)(void *context, bool selected); /* true drives CS# low */
    /* Exactly one of `tx` and `rx` is set. Returns 0, or anything else on failure. */
    int (*transfer)(void *context, const void *tx, void *rx, size_t length);
    void (*delay_us)(void *context, uint32_t us); /* these five are as in struct nordrv_port */
    uint32_t (*now_us)(void *context);
    void *context;
    uint32_t clock_hz;
    uint32_t max_length;
};

/* A port that runs on `spi`, which must outlive it. */
struct nordrv_port nordrv_spi_port(struct nordrv_spi *spi);

/* ---- A chip ---- */

struct nordrv;
struct ndi_part;
struct ndi_family;
struct ndi_register_map;

/* These two are the driver's own. They are here only so that the caller can allocate them. */
struct nordrv_erase_type {
    uint32_t size; /* 0 if there is none */
    uint32_t typical_us;
    uint8_t opcode;
};

struct nordrv_private {
    bool asleep; /* with NORDRV_E_STATE as the refusal; else it is mapped */
    bool verify;
    uint8_t lanes;         /* of ordinary commands: 4 in QPI, else 1 */
    uint8_t address_bytes; /* of commands that follow the chip's address mode */
    uint8_t latency;       /* dummy clocks of SFDP, register and security region reads */
    uint8_t limit_mhz;     /* of SCK in array reads */
    bool opcodes_4b;       /* the array is reached by the 4-byte opcodes */
    bool one_lane_only;    /* those lack the dual or the quad read */
    bool full_table;       /* the basic table goes on after word 9 */
    bool seen_busy;        /* the step in flight made the chip busy */
    int refusal;           /* what ordinary calls give in this state */
    int error; /* the first of the current call; while it is set nothing reaches the bus */

    const struct ndi_part *part;
    const struct ndi_family *family;
    const struct ndi_register_map *reg_map; /* the family's, or the one that SFDP names */

    /* The program or erase in hand: its unfinished part, and the step of that in flight. */
    const uint8_t *data; /* NULL for an erase */
    uint32_t address;
    uint32_t left;
    uint32_t step;
    uint32_t typical_us;

    struct nordrv_port port;
    uint32_t page_us;
    uint32_t found; /* the registers before the choice of mode, and after it */
    uint32_t chosen;
    struct nordrv_op read;
    struct nordrv_op command;
    uint32_t table[16];                /* the SFDP basic table, as far as there is one */
    struct nordrv_erase_type erase[5]; /* the last is the chip erase */

    /* Work in the background. The pointer keeps its code out of programs that start none. */
    int (*read_meanwhile)(struct nordrv *flash, uint32_t address, void *data, size_t length);
    uint32_t delayed_us; /* stands in for a port's now_us */
    uint32_t since_us;   /* when `run_us` was brought up to date */
    uint32_t run_us;     /* of the step in flight, without its suspensions */
    uint32_t resumed_us; /* `run_us` at the last resume; 0 if there was none */
    int outcome;         /* an error that a read came upon, for the next poll */
};

/* nordrv_init() fills it in. The first five fields are for the caller to read. */
struct nordrv {
    uint32_t id;          /* the answer to 9Fh, such as 0x016019; 0x000012 for the S25FL004D */
    uint32_t size;        /* in bytes, as are the next three */
    uint32_t page_size;   /* the most that one program command writes */
    uint32_t sector_size; /* the smallest erase */
    uint32_t erase_sizes; /* all of them, ORed; each is a power of two */
    struct nordrv_private own;
};

enum nordrv_option {
    /* Read back every program and erase, and demand exactly the data that was given. */
    NORDRV_VERIFY = 1,
    /* The chip has had power for 10 ms, so start-up need not wait that long. */
    NORDRV_POWERED = 2,
};

/* Takes the chip over from any state, lets unfinished work end, identifies it and sets up the
 * fastest read. It writes nothing non-volatile. `port` is copied. `options` is enum nordrv_option,
 * ORed. */
int nordrv_init(struct nordrv *flash, const struct nordrv_port *port, unsigned options);

/* Leaves the chip as a boot ROM expects it: awake, idle, on one lane, with its default latency and
 * address length. Protection stays. Only nordrv_init() may follow. */
int nordrv_release(struct nordrv *flash);

/* ---- The array ---- */

int nordrv_read(struct nordrv *flash, uint32_t address, void *data, size_t length);
/* Any range; `data` is not NULL. Programming only clears bits: the result is the old data AND the
 * new. */
int nordrv_program(struct nordrv *flash, uint32_t address, const void *data, size_t length);
/* `address` and `length` are multiples of sector_size. */
int nordrv_erase(struct nordrv *flash, uint32_t address, size_t length);

/* The same without blocking; `data` must stay as it is until the end. Meanwhile nordrv_read() works
 * outside the unfinished part of the range, and other calls give NORDRV_E_BUSY. */
int nordrv_start_program(struct nordrv *flash, uint32_t address, const void *data, size_t length);
int nordrv_start_erase(struct nordrv *flash, uint32_t address, size_t length);
/* Moves the work on. NORDRV_RUNNING until it ends, then its result once, then 0. */
int nordrv_poll(struct nordrv *flash);

/* ---- Memory-mapped use ---- */

struct nordrv_mapping {
    struct nordrv_op read; /* what the controller is to send, but for address and data */
    bool continuous; /* with `continuous_mode` as the mode byte, later frames omit the opcode */
    uint8_t continuous_mode;
};

/* Hands the bus to a memory-mapping controller until nordrv_unmap(). `wrap` is 0, or 8, 16, 32 or
 * 64 for quad reads that circle inside a cache line of that size. */
int nordrv_map(struct nordrv *flash, unsigned wrap, struct nordrv_mapping *mapping);
int nordrv_unmap(struct nordrv *flash);

/* ---- Deep power-down ---- */

int nordrv_sleep(struct nordrv *flash);
int nordrv_wake(struct nordrv *flash);

/* ---- Protection; this and all below are for the S25FL parts only ---- */

enum nordrv_scheme {
    NORDRV_BLOCKS,        /* the BP bits, until power-off or a reset; not the S25FL004D */
    NORDRV_BLOCKS_STORED, /* the BP bits, non-volatile */
    NORDRV_POINTER,       /* 4 KiB steps from either end, non-volatile; 132K, 164K and S25FL-L */
    NORDRV_LOCKS,         /* a volatile lock for each block; S25FL-L */
};

/* Makes the scheme protect exactly this range, or nothing if `length` is 0. The locks and the BP
 * bits replace each other. The pointer overrides the BP bits on the S25FL1-K, and adds to either on
 * the S25FL-L. */
int nordrv_protect(struct nordrv *flash, enum nordrv_scheme scheme, uint32_t address,
                   size_t length);
/* With NORDRV_LOCKS in force, changes the locks of one range and leaves the others. */
int nordrv_set_locks(struct nordrv *flash, uint32_t address, size_t length, bool locked);
/* 0, or NORDRV_E_PROTECTED if any scheme protects any of the range. */
int nordrv_check_writable(struct nordrv *flash, uint32_t address, size_t length);

enum nordrv_guard {
    NORDRV_GUARD_NONE,
    NORDRV_GUARD_WP,          /* while WP# is low; non-volatile. Reads give up the quad lanes */
    NORDRV_GUARD_POWER_CYCLE, /* until the next one; not the S25FL004D. The driver leaves QPI */
};

/* Freezes the status and configuration registers, and with them the BP bits. */
int nordrv_guard_registers(struct nordrv *flash, enum nordrv_guard guard);

/* ---- Security regions: 1 to 3 on the S25FL1-K, 0 to 3 on the S25FL-L ---- */

#define NORDRV_REGION_SIZE 256U

int nordrv_region_read(struct nordrv *flash, unsigned region, uint32_t offset, void *data,
                       size_t length);
int nordrv_region_program(struct nordrv *flash, unsigned region, uint32_t offset, const void *data,
                          size_t length);
int nordrv_region_erase(struct nordrv *flash, unsigned region);

int nordrv_unique_id(struct nordrv *flash, uint8_t id[8]);

/* ---- NVLOCK of the S25FL-L, which guards the pointer and security regions 2 and 3 ---- */

/* Locks them until the next power cycle or, in password mode, until nordrv_password_unlock(). */
int nordrv_nvlock(struct nordrv *flash);
int nordrv_password_unlock(struct nordrv *flash, const uint8_t password[8]);

/* ---- One-way operations. Each does nothing unless `confirm` is NORDRV_FOREVER ---- */

#define NORDRV_FOREVER 0x4F4E4345UL

/* The region can never be programmed or erased again. */
int nordrv_region_lock_forever(struct nordrv *flash, unsigned region, uint32_t confirm);
/* High-security S25FL-L: locks now, and after every power-up until this password is given. With
 * `hide_region_3`, reading that region needs the password too. */
int nordrv_password_set_forever(struct nordrv *flash, const uint8_t password[8], bool hide_region_3,
                                uint32_t confirm);
/* High-security S25FL-L: nordrv_nvlock() with no way back. */
int nordrv_nvlock_forever(struct nordrv *flash, uint32_t confirm);

#ifdef __cplusplus
}
#endif

#endif
