/* What the engine needs to know of a part. src/parts fills these in from the datasheets. */
#ifndef NSI_PART_H
#define NSI_PART_H

#include "chip/core/rules.h"
#include "chip/core/state.h"

#include <norsim/norsim.h>

#define NSI_US(n) ((uint64_t)((n)*1e3 + 0.5))
#define NSI_MS(n) ((uint64_t)((n)*1e6 + 0.5))
#define NSI_S(n)  ((uint64_t)((n)*1e9 + 0.5))

#define NSI_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Indexes the tables that are kept by datasheet: AC timing and currents. */
enum nsi_sheet {
    NSI_SHEET_FL_D,
    NSI_SHEET_FL1_K,
    NSI_SHEET_FL1_K_2013,
    NSI_SHEET_GM,
    NSI_SHEET_FL_L,
    NSI_SHEET_GENERIC,
    NSI_SHEETS,
};

enum nsi_timer {
    NSI_T_W,
    NSI_T_PP,
    NSI_T_BP1, /* 0 where a short program takes tPP too */
    NSI_T_BP2,
    NSI_T_SE,  /* 4 KiB */
    NSI_T_HBE, /* 32 KiB */
    NSI_T_BE,  /* 64 KiB */
    NSI_T_CE,
    NSI_TIMERS,
};

struct nsi_duration {
    uint64_t typical_ns;
    uint64_t max_ns;
};

/* Times that the host has to leave, whatever the timing option. */
enum nsi_delay {
    NSI_D_POWER_UP, /* tVSL or tPU */
    NSI_D_PUW,
    NSI_D_PD,
    NSI_D_DP,
    NSI_D_RES,
    NSI_D_RES_ID,
    NSI_D_RESET, /* tRST or tRPH */
    NSI_D_RP,
    NSI_D_RH,
    NSI_D_QEN,
    NSI_D_QEX,
    NSI_D_SUSPEND, /* tSUS or tSL */
    NSI_D_RESUME,  /* to the next suspend: tSUS or tRNS */
    NSI_DELAYS,
};

struct nsi_named_delay {
    const char *name;
    uint64_t ns;
};

struct nsi_voltages {
    uint16_t min_mv;
    uint16_t inhibit_mv; /* VWI or VCC(cut-off) */
    uint16_t low_mv;
};

enum nsi_command_kind {
    NSI_CMD_UNKNOWN,
    NSI_CMD_CONTROL, /* changes volatile state, or writes a register */
    NSI_CMD_READ,    /* the array */
    NSI_CMD_STATUS,  /* reads SR1 */
    NSI_CMD_REGISTER,
    NSI_CMD_ID,
    NSI_CMD_SFDP,
    NSI_CMD_READ_SECURITY,
    NSI_CMD_PROGRAM, /* the array or a security region, as is the next */
    NSI_CMD_ERASE,
};

enum nsi_address_form {
    NSI_ADDR_NONE,
    NSI_ADDR_3OR4 = 1, /* by ADS */
    NSI_ADDR_3 = 3,
    NSI_ADDR_4 = 4,
};

enum nsi_need {
    NSI_NEEDS_WEL = 1,
    NSI_NEEDS_WEL_OR_50H = 2,
    NSI_NEEDS_QUAD = 4, /* or QPI */
    NSI_NEEDS_WPS = 8,
    NSI_NEEDS_TPUW = 16,
    NSI_NEEDS_66H = 32,
};

/* A column of a latency table: dummy clocks and the fastest SCK, by latency code. */
struct nsi_latency {
    uint8_t code_0_dummy; /* codes 1 to 15 give that many */
    uint8_t mhz[16];
    const struct nsi_latency *in_qpi; /* NULL if it is the same */
};

#define NSI_ANY_LENGTH 255

/* A row of a command table. Lanes of 0 mean one; in QPI every phase has four. */
struct nsi_command {
    const char *name; /* NULL for an unknown opcode */
    /* Runs when CS# rises, if the command was heard and the frame has a valid length. For
     * NSI_CMD_STATUS it may be left out unless an error is held. */
    void (*run)(norsim_chip *chip);
    /* Output byte `index`. It changes nothing, but may call nsi_odd_byte(). */
    uint8_t (*read)(norsim_chip *chip, uint64_t index);
    const struct nsi_latency *latency; /* NULL: `dummy` and `mhz` hold */
    const char *section;
    /* Whether these mode bits select continuous read; NULL for a command without them. */
    bool (*continues)(uint8_t mode);
    uint16_t heard;  /* enum nsi_condition */
    uint8_t kind;    /* enum nsi_command_kind */
    uint8_t address; /* enum nsi_address_form */
    uint8_t address_lanes;
    uint8_t data_lanes;
    uint8_t dummy;
    uint8_t mhz;         /* 0: the family's */
    uint8_t min_data;    /* bytes that the host sends */
    uint8_t max_data;    /* or NSI_ANY_LENGTH */
    uint8_t needs;       /* enum nsi_need */
    uint8_t feature;     /* the part has the command only if it has these features */
    uint8_t operand;     /* for the handler: a slot, or an erase's enum nsi_timer */
    uint8_t erase_shift; /* log2 of an erase's size, where its timer does not give it */
    bool wraps;          /* burst wrap applies */
};

struct nsi_field {
    const char *name;
    uint8_t low_bit;
    uint8_t width;
};

/* A register as the datasheet names it. A wide one takes `bytes` slots, lowest first. */
struct nsi_register {
    const char *name;
    uint8_t slot;
    uint8_t bytes;
    bool
        non_volatile; /* it has a value in `nv`; slots below NSI_VOLATILE_SLOTS have one in `reg` */
    uint8_t feature;
    const struct nsi_field *fields; /* highest first, ended by a NULL name; may be NULL */
};

enum nsi_reset {
    NSI_RESET_POWER_ON,
    NSI_RESET_HARDWARE,
    NSI_RESET_SOFTWARE,
};

enum nsi_trait {
    NSI_LATCHES_ERRORS = 1 << 0,     /* P_ERR and E_ERR */
    NSI_REFUSAL_CLEARS_WEL = 1 << 1, /* of a program or erase, by protection */
    NSI_HAS_RESET_PIN = 1 << 2,
    NSI_HAS_HOLD_PIN = 1 << 3,
    NSI_SUS_AT_ONCE = 1 << 4,     /* SUS rises with the command, not when the operation stops */
    NSI_KEEPS_50H = 1 << 5,       /* past commands that do not use it */
    NSI_SHORT_MODE_EXIT = 1 << 6, /* eight 1s on IO0 end any continuous read */
    NSI_APPROXIMATE = 1 << 7,
    NSI_NEEDS_WHOLE_DUMMY = 1 << 8,  /* or else the mode bits may not count */
    NSI_SAME_WRITE_IS_FREE = 1 << 9, /* a register write that changes nothing causes no wear */
};

struct nsi_family {
    const char *name;
    const char *document;
    const struct nsi_command *commands;   /* 256 rows */
    const struct nsi_register *registers; /* ended by a NULL name */
    const char *const *sections;          /* by rule, where it is not the command's section */
    const struct nsi_named_delay *delays; /* by enum nsi_delay */
    const char *wip_name;
    const char *quad_name;
    /* Sets `nv` as shipped. */
    void (*deliver)(norsim_chip *chip);
    /* Loads the volatile registers. */
    void (*reset)(norsim_chip *chip, enum nsi_reset kind);
    /* Updates the working copies when a non-volatile register write ends. */
    void (*written)(norsim_chip *chip, const struct nsi_operation *operation);
    /* Names what protects any of this range of the array; NULL if nothing does. */
    const char *(*protection)(const norsim_chip *chip, uint32_t address, uint32_t length);
    uint32_t sector_endurance; /* 0: not rated */
    uint32_t register_endurance;
    uint32_t region_stride; /* between security regions, in the commands' addresses; 0: none */
    uint16_t traits;        /* enum nsi_trait */
    uint8_t first_region;   /* the first that users can write */
    uint8_t mhz;
};

struct nsi_sfdp_table {
    const uint8_t *bytes;
    uint32_t address;
    uint32_t length;
};

/* How the BP bits of SR1 give a range: n = 1 protects `first` bytes, each step doubles that, and
 * from n = `all` it is the whole array. */
struct nsi_block_map {
    uint32_t first;
    uint8_t all;
    uint8_t bp_mask;
    uint8_t tb_mask;
    uint8_t sec_mask;
};

struct nsi_renumbering {
    const char *in_family;
    const char *own;
};

struct norsim_part {
    const char *name;
    const char *datasheet;
    /* Both or neither: what findings cite in place of the family's document, and that document's
     * numbers for the family's sections, ended by a NULL. */
    const char *document;
    const struct nsi_renumbering *renumbering;
    const struct nsi_family *family;
    /* Of the rest of an ordering number: `?` is any letter or digit, `|` parts alternatives. */
    const char *ordering;
    struct nsi_duration times[NSI_TIMERS];
    struct nsi_sfdp_table sfdp[4]; /* FFh between them; a later one overrides */
    struct nsi_block_map blocks;
    struct nsi_voltages supply;
    uint32_t size;
    uint8_t jedec_id[3]; /* 0 where there is none */
    uint8_t device_id;
    uint8_t sheet;    /* enum nsi_sheet */
    uint8_t options;  /* the enum norsim_option that it can have */
    uint8_t features; /* which of the family's optional commands it has */
};

/* The part's row for an opcode, or NULL. */
static inline const struct nsi_command *nsi_find_command(const norsim_part *part, uint8_t opcode)
{
    const struct nsi_command *command = &part->family->commands[opcode];
    return command->name && !(command->feature & ~part->features) ? command : NULL;
}

/* What an erase row's timer covers; NSI_T_CE covers the array. */
static inline uint32_t nsi_erase_size(const norsim_part *part, enum nsi_timer timer)
{
    return timer == NSI_T_SE    ? NSI_SECTOR
           : timer == NSI_T_HBE ? NSI_BLOCK / 2
           : timer == NSI_T_BE  ? NSI_BLOCK
                                : part->size;
}

#endif
