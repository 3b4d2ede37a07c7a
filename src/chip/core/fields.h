/* A family's registers, as rows of its table.
 *
 * A register is one or more slots of a byte. Each slot has a stored value, which outlives power,
 * and the first NSI_VOLATILE_SLOTS also have a working copy, which is what the host reads and what
 * acts. What a slot holds is the family's choice, but for WIP and WEL in NSI_STATUS.
 */
#ifndef NSI_FIELDS_H
#define NSI_FIELDS_H

#include "chip/core/state.h"

#include <norsim/norsim.h>

/* What a field means to the engine and the tools. The bits of one role lie in one slot. */
enum nsi_bit {
    NSI_BIT_PLAIN, /* nothing, or only to the family's own handlers */

    NSI_BIT_QUAD_ENABLE,
    NSI_BIT_QPI,
    NSI_BIT_WIDE_ADDRESS,  /* commands of NSI_ADDR_3OR4 take four bytes */
    NSI_BIT_WIDE_AT_RESET, /* gives the one before its value */
    NSI_BIT_HIGH_ADDRESS,  /* A24 and up, for those commands when they take three */
    NSI_BIT_LATENCY,
    NSI_BIT_WRAP_ENABLE,
    NSI_BIT_WRAP_LENGTH, /* indexes the family's `wrap_bytes` */
    NSI_BIT_PATTERN,     /* is driven in the last dummy clocks of a DDR read */
    NSI_BIT_IO3_RESETS,

    NSI_BIT_BLOCKS, /* how much is protected; see struct nsi_block_map */
    NSI_BIT_BOTTOM,
    NSI_BIT_SECTORS,
    NSI_BIT_COMPLEMENT,
    NSI_BIT_LOCKS_ON,   /* individual locks take the place of the four before */
    NSI_BIT_POINTER_ON, /* a stored address bounds a protected range */
    NSI_BIT_PIN_LOCK,   /* locks the registers while WP# is low */
    NSI_BIT_LOCK_DOWN,  /* locks them whatever WP# is */
    NSI_BIT_REGION_LOCKS,
    NSI_BIT_FINAL_MODE, /* a choice after which other one-time registers are fixed */

    NSI_BIT_READY, /* the opposite of WIP, which the row that reads it has to fill in */
    NSI_BIT_SUSPENDED,
    NSI_BIT_ERASE_SUSPENDED,
    NSI_BIT_PROGRAM_SUSPENDED,
    NSI_BIT_ERASE_FAILED,
    NSI_BIT_PROGRAM_FAILED, /* or a register write */
    NSI_BITS,
};

/* What makes up an access type. A bit with none of them never changes. */
enum nsi_access_flag {
    NSI_BY_CHIP,    /* the chip sets the working copy */
    NSI_IN_COPY,    /* a volatile write does */
    NSI_RISES,      /* but cannot clear it */
    NSI_IN_STORE,   /* a stored write changes the stored value, and at its end the copy */
    NSI_ONLY_ON,    /* but can only make it active */
    NSI_ALONG,      /* a stored write changes the copy, though nothing is stored */
    NSI_UNPROMISED, /* the datasheet gives it no meaning */
    NSI_ACTIVE_LOW,
    NSI_ACCESS_FLAGS,
};

enum nsi_access {
    NSI_READ_ONLY = 1 << NSI_BY_CHIP,
    NSI_RESERVED = 1 << NSI_UNPROMISED, /* to be written as shipped; with NSI_STORED, don't care */
    NSI_VOLATILE_ONLY = 1 << NSI_IN_COPY,
    NSI_VOLATILE = NSI_VOLATILE_ONLY | 1 << NSI_ALONG,
    NSI_STORED_ONLY = 1 << NSI_IN_STORE,
    NSI_STORED = NSI_STORED_ONLY | NSI_VOLATILE_ONLY,
    NSI_ONE_TIME = NSI_STORED_ONLY | 1 << NSI_ONLY_ON,
    /* To OR with those: */
    NSI_SET_ONLY = NSI_VOLATILE_ONLY | 1 << NSI_RISES,
    NSI_LOW = 1 << NSI_ACTIVE_LOW,
};

struct nsi_field {
    const char *name; /* NULL: it is not shown */
    uint32_t mask;    /* in the register; its bits need not be neighbours */
    uint8_t access;   /* enum nsi_access */
    uint8_t role;     /* enum nsi_bit */
};

/* A write of registers, before access types apply. */
struct nsi_write {
    uint32_t slots;            /* bit n: it has a value for slot n */
    uint8_t values[NSI_SLOTS]; /* 0 in other slots, unless a family carries something there */
    bool stored;
};

static inline bool nsi_writes_slot(const struct nsi_write *write, unsigned slot)
{
    return write->slots >> slot & 1;
}

/* When the lock of the registers does not cover one. */
enum nsi_freedom {
    NSI_FREE_COPY = 1,
    NSI_FREE_STORE = 2,
    NSI_FREE = NSI_FREE_COPY | NSI_FREE_STORE,
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): rows give the first five by position */
struct nsi_register {
    const char *name; /* NULL for state that no command reads */
    uint8_t slot;     /* the first; the lowest byte comes first */
    uint8_t bytes;
    const struct nsi_field *fields; /* highest first, ended by a mask of 0; may be NULL */
    uint64_t shipped;               /* and what a reset gives the bits that are not stored */
    const char *copy_name;          /* for findings on the working copy, if it is not `name` */
    const char *dropped;            /* what to say to a volatile write of a stored-only bit */
    /* Stands in for nsi_vet_register(), and may call it. It may change the write, or refuse it and
     * return false. */
    bool (*vet)(norsim_chip *chip, struct nsi_write *write);
    uint8_t rest;        /* the enum nsi_access of the bits that no field has */
    uint8_t feature;     /* the part has the register only if it has these features */
    uint8_t freedom;     /* enum nsi_freedom */
    bool programmed;     /* a stored write takes tPP and causes no wear */
    bool outlasts_reset; /* a reset is not heard during a stored write */
    bool computed;       /* the family's `reset` gives it its value */
};

/* A run of slots at an address of a command that reads or writes any register. */
struct nsi_register_address {
    uint32_t address;
    uint8_t slot;
    uint8_t bytes;
    bool stored;
};

/* The slots that a command's data bytes go to or come from: those listed, less any that the part
 * lacks, or else the one at its address. A read repeats one register, and is undefined past the end
 * of several. */
struct nsi_slot_list {
    uint8_t count;
    uint8_t slots[8];
    bool copy_only;                         /* a listed write is stored, but for this or 50h */
    const struct nsi_register_address *map; /* ended by 0 bytes */
    const char *map_source;                 /* where the datasheet has it */
};

/* ---- A part's table, arranged for look-up ---- */

struct nsi_role_place {
    uint8_t slot;
    uint8_t mask; /* 0: the part has no such bits */
    uint8_t low;
};

struct nsi_slot_access {
    uint8_t bits[NSI_ACCESS_FLAGS]; /* those that have each enum nsi_access_flag */
    uint8_t shipped;
    uint8_t row; /* of the family's registers, from 1; 0 if the part has none here */
};

struct nsi_layout {
    struct nsi_role_place roles[NSI_BITS];
    struct nsi_slot_access slots[NSI_SLOTS];
    const struct nsi_register *registers;
};

#endif
