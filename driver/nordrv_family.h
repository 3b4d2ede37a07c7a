/* What the driver knows of a chip beyond its SFDP table. The rows are in nordrv_parts.h.
 *
 * Zero says that a chip lacks a thing, or that its table has the answer. Rows name no functions,
 * since those would be linked into every program.
 *
 * "FL1-K" sections are of datasheet 002-00497, "FL-L" sections of 002-00124.
 */
#ifndef NORDRV_FAMILY_H
#define NORDRV_FAMILY_H

#include <stdint.h>

/* A family's registers are handled as one word, in the family's own order from the low byte up.
 * A bit or field is a mask of that word. */
#define MAX_REGISTERS    4
#define REG(index, bits) ((uint32_t)(bits) << 8 * (index))

/* Every maker's first register has these. */
#define SR1_WIP  0x01U
#define SR1_WEL  0x02U
#define SR1_BP0  0x04U
#define SR1_SRP0 0x80U /* or SRWD: WP# guards the registers */

struct ndi_register {
    uint8_t read;
    uint8_t write;       /* 0 if it has no write command of its own */
    uint8_t qpi_address; /* where QPI lacks `read`: its place among RDAR's volatile registers */
};

/* Families with the same registers share a map. */
enum ndi_map {
    MAP_SR1,
    MAP_SR2_BY_01H,
    MAP_SR2_BY_31H,
    MAP_FL1_K,
    MAP_FL_L,
};

struct ndi_register_map {
    struct ndi_register at[MAX_REGISTERS];
    uint8_t wrr_length; /* how many of them the first's write opcode takes */

    uint16_t qe;
    uint16_t srp1;     /* freezes all but the next two */
    uint32_t latency;  /* a code of 0 stands for the table's dummy clocks, any other for itself */
    uint32_t wrap;     /* the length's code, above a bit that turns wrapping off */
    uint32_t ads, adp; /* 4-byte addresses now, where a register write sets that, and at power-up */
    uint32_t wps;      /* individual locks replace the BP bits */
};

/* The rows of ndi_families and ndi_extras. */
enum ndi_family_name {
    UNKNOWN_FAMILY,
    FL_D,
    FL1_K,
    FL_L,
};

enum ndi_trait {
    QE_BY_TABLE = 1 << 0, /* SFDP has the last word on the map */
    HAS_QPP = 1 << 1,     /* 32h and 34h, which the driver is to use */
    /* The reads of SFDP, registers and regions follow the latency code and ADS too. */
    COMMANDS_FOLLOW_MODE = 1 << 2,
};

/* What start-up, reads, programs and erases need. */
struct ndi_family {
    uint8_t map;       /* enum ndi_map */
    uint8_t traits;    /* enum ndi_trait, ORed */
    uint8_t abilities; /* NORDRV_QPI and NORDRV_DDR */

    /* Bits that report a failed write, and hold WIP until CLSR. */
    struct ndi_register error_register;
    uint8_t error_bits;

    uint8_t limit_mhz;
    uint8_t default_mhz; /* the most that the default latency code allows */
    uint8_t default_code;
    uint8_t fast_code;

    /* In place of what the table says. */
    uint8_t half_block_erase_4b;
    uint16_t page_us;

    /* In place of a table: the size in 64 KiB blocks, and the opcode that erases one. */
    uint8_t blocks;
    uint8_t block_erase;
};

struct ndi_suspension {
    uint8_t suspend;
    uint8_t resume;
    uint16_t latency_us;
    uint16_t interval_us; /* that the chip needs after a resume to get any further */
};

enum ndi_extra_trait {
    HAS_VOLATILE_BITS = 1 << 0, /* 50h writes them, and reads show them in place of the stored */
    HAS_CONTINUOUS_READ = 1 << 1,
    HAS_NVLOCK = 1 << 2,            /* with the IRP register and the password */
    SRP1_IS_STORED = 1 << 3,        /* a volatile write cannot set it */
    EARLY_DIES_LACK_RESET = 1 << 4, /* they are those with a table of nine words */
};

/* What only the other calls need: a table of its own, so that it is linked only with them. */
struct ndi_extras {
    uint8_t traits;            /* enum ndi_extra_trait, ORed */
    uint8_t stored_wrr_length; /* in place of wrr_length, for a non-volatile write */
    uint32_t settings;         /* volatile bits to keep over a reset, beside protection and QE */

    struct ndi_suspension suspension;
    uint32_t suspended; /* the bits that show it */
    uint8_t wake_us;    /* tRES, with B9h and ABh */

    uint8_t first_region;
    uint16_t region_spacing;
    uint32_t lb0; /* the lock bit of region 0; the others' follow it */

    uint32_t unique_id_command;
    uint8_t unique_id_address;
};

/* The bits of a block protection table. */
struct ndi_bp_layout {
    uint16_t bp;  /* 1 protects the part's unit, and each step doubles that */
    uint16_t tb;  /* from the bottom */
    uint16_t sec; /* the unit is a sector, up to 32 KiB */
    uint16_t cmp; /* all but that range */
};

enum ndi_pointer_kind {
    NO_POINTER,
    POINTER_FL1_K, /* 8.6: overrides the BP bits, and shares their TB */
    POINTER_FL_L,  /* 7.6.3: adds to them, and NVLOCK guards it */
};

struct ndi_part {
    uint32_t id;       /* the answer to 9Fh; below 100h, the signature of a chip without one */
    uint8_t family;    /* enum ndi_family_name */
    uint8_t bp_layout; /* an index of ndi_bp_layouts */
    uint8_t bp_blocks; /* the unit, in 64 KiB blocks; 0 if the chip's protection is unknown */
    uint8_t pointer;   /* enum ndi_pointer_kind */
};

extern const struct ndi_register_map ndi_register_maps[];
extern const struct ndi_extras ndi_extras[];
extern const struct ndi_bp_layout ndi_bp_layouts[];

#endif
