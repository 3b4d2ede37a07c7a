/* A chip's state. It holds no pointers, so it can be copied or mapped by several processes. */
#ifndef NSI_STATE_H
#define NSI_STATE_H

#include "chip/pins/state.h"

#include <stdbool.h>
#include <stdint.h>

#define NSI_NEVER UINT64_MAX

enum {
    NSI_PAGE = 256,
    NSI_SECTOR = 4096,
    NSI_BLOCK = 65536,
    NSI_REGIONS = 4, /* security regions, a page each */
    NSI_UNIQUE_ID_BYTES = 8,
    NSI_STUCK_BYTES = 16,
    NSI_LOCK_BYTES = 68, /* 32 MiB have 542 individual locks */
};

/* Register slots (fields.h). Image files store `nv` in their order. */
enum {
    NSI_STATUS = 0,
    NSI_VOLATILE_SLOTS = 8,
    NSI_SLOTS = 24,
    NSI_NO_SLOT = NSI_SLOTS,
};

/* In NSI_STATUS, on every part */
enum {
    NSI_WIP = 0x01,
    NSI_WEL = 0x02,
};

/* What the registers say of the bus. It is all that the decoder and the pins know of them. */
struct nsi_modes {
    uint8_t lanes;         /* of the opcode: NORSIM_X1, or more, which every phase then has */
    uint8_t address_bytes; /* of NSI_ADDR_3OR4 */
    uint8_t high_address;
    uint8_t latency; /* the code */
    uint8_t wrap;    /* the length of a burst, or 0 */
    uint8_t pattern;
    uint8_t grants; /* the enum nsi_need that they meet */
    bool io3_resets;
};

/* What keeps commands from being heard. A command's row lists those that it is heard in. */
enum nsi_condition {
    NSI_BUSY = 1 << 0,
    NSI_BUSY_REGISTER = 1 << 1, /* with NSI_BUSY: a write that not even a reset interrupts */
    NSI_ERROR_HELD = 1 << 2,
    NSI_ERASE_SUSPENDED = 1 << 3,
    NSI_PROGRAM_SUSPENDED = 1 << 4,
    NSI_ASLEEP = 1 << 5,
    NSI_QPI = 1 << 6, /* never in `condition`: it follows the modes */
    NSI_OFF = 1 << 7,
    NSI_LOW_SUPPLY = 1 << 8,
    NSI_UNINITIALISED = 1 << 9, /* the last power-on reset failed */
    NSI_IN_RESET = 1 << 10,
    NSI_MISSING = 1 << 11,
};

/* What outlives power, beside the cells and their wear. */
struct nsi_persistent {
    uint8_t nv[NSI_SLOTS];
    uint8_t unique_id[NSI_UNIQUE_ID_BYTES];
    uint32_t register_wear;
    uint32_t options; /* enum norsim_option */
};

enum nsi_operation_kind {
    NSI_OP_NONE,
    NSI_OP_PROGRAM,
    NSI_OP_ERASE,
    NSI_OP_REGISTER,
};

enum nsi_operation_flag {
    NSI_OP_SUSPENDABLE = 1,
    NSI_OP_RESET_PROOF = 2,
    NSI_OP_FAILS = 4,
    NSI_OP_HANGS = 8,
    NSI_OP_RESUMED = 16,
};

/* A timed change of non-volatile state. Nothing changes until it ends or is torn. */
struct nsi_operation {
    uint64_t number; /* counts the chip's operations from 1 */
    uint64_t total_ns;
    uint64_t left_ns;  /* as of since_ns */
    uint64_t since_ns; /* when it started or was last resumed */
    /* A cell address (cells.h). A program's `length` bytes wrap inside their page. */
    uint32_t address;
    uint32_t length;
    uint32_t slots; /* a register write: bit n is set if it writes slot n */
    uint8_t kind;   /* enum nsi_operation_kind */
    uint8_t flags;  /* enum nsi_operation_flag */
    uint8_t opcode;
    uint8_t timer;          /* enum nsi_timer */
    uint8_t data[NSI_PAGE]; /* a program's whole page, FFh where nothing was sent; or a new `nv` */
};

enum nsi_phase {
    NSI_PHASE_DESELECTED,
    NSI_PHASE_OPCODE,
    NSI_PHASE_ADDRESS,
    NSI_PHASE_MODE,
    NSI_PHASE_DUMMY,
    NSI_PHASE_IN,  /* also whatever follows a command that takes no data, or an unknown one */
    NSI_PHASE_OUT, /* the chip drives only if frame.drives */
};

/* Why bytes that the chip sends deserve a finding, which waits until the host has clocked them. */
enum nsi_oddity {
    NSI_ODD_WEAK,
    NSI_ODD_SUSPENDED,
    NSI_ODD_UNDEFINED,
    NSI_ODD_HIDDEN,
    NSI_ODD_PAST_ID,
    NSI_ODDITIES,
};

/* The frame since CS# fell. It stays readable until CS# falls again. */
struct nsi_frame {
    uint64_t start_ns;
    uint64_t clocks;
    uint64_t count;   /* whole data bytes so far */
    uint32_t address; /* as sent */
    uint32_t shift;
    uint32_t hz;       /* the fastest clock so far */
    uint32_t limit_hz; /* the fastest that the command allows */
    uint16_t blocked;  /* the conditions that keep the command from being heard */
    uint8_t lacks;     /* the enum nsi_need that it lacks */
    uint8_t phase;     /* enum nsi_phase */
    uint8_t lanes;     /* of the phase: enum norsim_lanes */
    uint8_t left;      /* bits left of the field or data byte; clocks, or DDR edges, of the dummy */
    uint8_t opcode;
    uint8_t mode;
    uint8_t address_bytes;
    uint8_t high_address; /* A31-24, where they are not sent */
    uint8_t dummy;
    uint8_t io0;      /* what IO0 carried in the first 8 clocks; kept while `narrow` */
    uint8_t io1;      /* the level of IO1 in the first clock; kept while `narrow` */
    uint8_t armed;    /* the enum nsi_armed that held when the opcode came */
    uint8_t oddities; /* bit n: odd_index[n] is set */
    uint8_t clash;    /* lines that host and chip drove at once */
    bool known;       /* `opcode` is whole, and is a command of this part */
    bool implied;     /* a frame of a continuous read */
    bool narrow;      /* it looks like one lane, where the chip expects more */
    bool drove_io1;   /* in the first clock; kept while `narrow` */
    bool ones;        /* IO0 has been 1 throughout the first 8 clocks of an implied frame */
    bool early;       /* CS# fell during a delay */
    bool drives;
    bool garbled;   /* what the chip sends is undefined */
    bool loaded;    /* `shift` holds output byte `count` */
    bool half;      /* the coming falling edge carries data */
    bool lost;      /* power or a reset ended the frame before CS# rose */
    bool refused;   /* set when CS# rises: the command had no effect */
    bool unguarded; /* a real chip was seen to take it, so array protection does not refuse it */
    uint64_t odd_index[NSI_ODDITIES];
};

/* What one command leaves for the next. */
enum nsi_armed {
    NSI_ARMED_RESET = 1,
    NSI_ARMED_VOLATILE = 2,
};

/* A span in ns, with a fraction in 2^-32 ns so that any split of the same clocks adds up alike. */
struct nsi_time {
    uint64_t ns;
    uint32_t fraction;
};

struct nsi_traffic {
    uint64_t frames;
    uint64_t clocks;
    uint64_t bytes_read; /* from the array */
    uint64_t bytes_programmed;
    uint64_t programs;
    uint64_t erases;
    uint64_t register_writes; /* non-volatile */
};

struct nsi_stuck {
    uint32_t address;
    uint8_t zeros;
    uint8_t ones;
};

struct nsi_faults {
    uint8_t pending; /* bit n: enum norsim_fault n waits for its operation */
    uint8_t stuck_count;
    struct nsi_stuck stuck[NSI_STUCK_BYTES];
};

struct nsi_supply {
    uint64_t low_since_ns; /* when VCC fell to VCC(low), or NSI_NEVER */
    uint32_t millivolts;
    bool discharged; /* it has stayed there for tPD */
};

/* The last operation, if it was a plain read that can be repeated without decoding it again. */
struct nsi_repeat {
    uint64_t shape;
    uint32_t header_clocks;
    uint32_t reach; /* the first address that its address bytes cannot name, or the array's end */
    uint8_t data_lanes;
    uint8_t byte_clocks; /* 0: there is none */
};

struct nsi_state {
    _Alignas(8) struct nsi_time now; /* on i386 too, so that the state is whole words */
    struct nsi_time period;
    uint64_t deadline_ns; /* when nsi_settle() next has work, or NSI_NEVER */
    uint64_t ready_ns;    /* no command is heard before this */
    uint64_t writable_ns; /* no write command is heard before this (tPUW) */
    uint32_t clock_hz;
    uint16_t condition;              /* enum nsi_condition */
    uint8_t delay;                   /* the enum nsi_delay that ready_ns waits for */
    uint8_t armed;                   /* enum nsi_armed */
    uint8_t reg[NSI_VOLATILE_SLOTS]; /* the working copies */
    struct nsi_modes modes;
    uint8_t continuous; /* the opcode that the next frame implies, or 0 */
    uint8_t floating;   /* the levels of IO0-3 when nobody drives them */
    uint8_t timing;     /* enum norsim_timing, or NSI_TIMING_HELD */
    uint8_t low_pins;   /* bit n: enum norsim_control n is low */
    bool identified;    /* an ID has been read since power-up */
    bool suspending;    /* busy_until_ns is when the running operation stops */
    uint32_t busy_ppm;
    uint32_t vain_polls; /* while asleep or while an error is latched and not looked at */
    struct nsi_repeat repeat;
    struct nsi_traffic traffic;
    struct nsi_frame frame;
    uint8_t data[NSI_PAGE]; /* the frame's input: a circular page buffer, or from index 0 */

    uint64_t seed;
    uint64_t operations;
    uint64_t draws;         /* frames that have read chance, and power-ups: each changes the next */
    uint64_t busy_until_ns; /* or NSI_NEVER */
    uint64_t reset_due_ns;  /* when a low reset input will have lasted tRP, or NSI_NEVER */
    uint64_t password_ns;   /* no password is tried before this */
    /* For a sweep's extreme outcomes: while `steady`, weak cells from this cell address up read as
     * their nominal value. A read that meets one moves the address to its own end. */
    uint32_t steady_from;
    bool steady;
    struct nsi_operation running;
    struct nsi_operation suspended;
    struct nsi_persistent persistent;
    uint8_t unlocked[NSI_LOCK_BYTES]; /* the individual block locks, a bit each */
    struct nsi_supply supply;
    struct nsi_faults faults;
    struct nsi_pins_state pins;
};

static inline bool nsi_in_qpi(const struct nsi_state *state)
{
    return state->modes.lanes > 1;
}

#endif
