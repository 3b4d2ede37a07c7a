/* What the engine needs to know of a part. src/parts fills these in from the datasheets. */
#ifndef NSI_PART_H
#define NSI_PART_H

#include "chip/bus/command.h"
#include "chip/core/currents.h"
#include "chip/core/rules.h"
#include "chip/pins/ac.h"

#include <norsim/norsim.h>

#define NSI_US(n) ((uint64_t)((n)*1e3 + 0.5))
#define NSI_MS(n) ((uint64_t)((n)*1e6 + 0.5))
#define NSI_S(n)  ((uint64_t)((n)*1e9 + 0.5))

#define NSI_COUNT(array) (sizeof(array) / sizeof((array)[0]))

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
    uint16_t nominal_mv; /* at power-up, and for the typical currents */
    uint16_t min_mv;
    uint16_t inhibit_mv; /* VWI or VCC(cut-off) */
    uint16_t low_mv;
};

enum nsi_reset {
    NSI_RESET_POWER_ON,
    NSI_RESET_HARDWARE,
    NSI_RESET_SOFTWARE,
};

enum nsi_trait {
    NSI_APPROXIMATE = 1 << 0,
    NSI_HAS_RESET_PIN = 1 << 1,
    NSI_HAS_HOLD_PIN = 1 << 2,
    NSI_HAS_UNIQUE_ID = 1 << 3,

    NSI_FAILURE_HOLDS_WIP = 1 << 4,      /* until its bit is cleared */
    NSI_SUCCESS_CLEARS_FAILURE = 1 << 5, /* a program or an erase clears its own bit */
    NSI_REFUSAL_CLEARS_WEL = 1 << 6,     /* of a program or erase, by protection */
    NSI_LOCK_CLEARS_WEL = 1 << 7,        /* of a register write */
    NSI_POINTER_ADDS = 1 << 8,           /* to the block protection, rather than replace it */

    NSI_KEEPS_VOLATILE_ENABLE = 1 << 9, /* past commands that do not use it */
    NSI_SAME_WRITE_IS_FREE = 1 << 10,   /* a register write that changes nothing causes no wear */

    NSI_SUSPEND_SHOWS_AT_ONCE = 1 << 11, /* with the command, not when the operation stops */
    NSI_EARLY_SUSPEND_REFUSED = 1 << 12, /* after a resume; otherwise the operation gains nothing */
    NSI_LATE_SUSPEND_HOLDS = 1 << 13,    /* even if the operation would end within the latency */
    NSI_RESUME_SETS_WEL = 1 << 14,

    NSI_SHORT_MODE_EXIT = 1 << 15,   /* eight 1s on IO0 end any continuous read */
    NSI_NEEDS_WHOLE_DUMMY = 1 << 16, /* or else the mode bits may not count */
};

enum nsi_lock_kind {
    NSI_UNLOCKED,
    NSI_LOCKED_BY_PASSWORD,
    NSI_LOCKED_FOR_GOOD,
};

struct nsi_lock {
    enum nsi_lock_kind kind; /* as it would be just after power-up */
    const char *by;          /* NULL for a region's own lock bit */
};

/* Each handler may be NULL. */
struct nsi_family {
    const char *name;
    const char *document;
    const struct nsi_command *commands;   /* 256 rows */
    const struct nsi_register *registers; /* ended by 0 bytes */
    const char *const *sections;          /* by rule, where it is not the command's section */
    const char *const *advice;            /* by rule: what holds for this family alone; or NULL */
    const struct nsi_named_delay *delays; /* by enum nsi_delay */
    /* Changes `nv` from the table's shipped values, as the chip's options ask. */
    void (*deliver)(norsim_chip *chip);
    /* After a reset has loaded the working copies; `before` is what they were. */
    void (*reset)(norsim_chip *chip, enum nsi_reset kind, const uint8_t *before);
    /* After the end of a stored register write has. */
    void (*written)(norsim_chip *chip, const struct nsi_operation *operation);
    /* Stands in for nsi_usual_protection(), and may call it. */
    const char *(*protection)(const norsim_chip *chip, uint32_t address, uint32_t length);
    /* Says how long NSI_BIT_LOCK_DOWN, which is set, locks the registers. */
    const char *(*lock_down)(const norsim_chip *chip);
    /* What else than its lock bit keeps a security region from being written. */
    struct nsi_lock (*region_lock)(const norsim_chip *chip, unsigned region);
    /* Whether a slot that has no working copy cannot be read now. */
    bool (*hides)(const norsim_chip *chip, unsigned slot);
    /* A word for what NSI_BIT_FINAL_MODE has chosen. */
    const char *(*final_mode)(const norsim_chip *chip);
    uint32_t sector_endurance; /* 0: not rated */
    uint32_t register_endurance;
    uint32_t region_stride; /* between security regions, in the commands' addresses; 0: none */
    uint32_t traits;        /* enum nsi_trait */
    uint8_t wrap_bytes[4];  /* by NSI_BIT_WRAP_LENGTH; 0 is no wrap */
    uint8_t first_region;   /* the first that users can write */
    uint8_t mhz;
};

struct nsi_sfdp_table {
    const uint8_t *bytes;
    uint32_t address;
    uint32_t length;
};

/* How the value of NSI_BIT_BLOCKS gives a range: 1 protects `first` bytes, each step doubles that,
 * and from `all` on it is the whole array. */
struct nsi_block_map {
    uint32_t first;
    uint8_t all;
};

/* What may follow a part's name in an ordering number. */
struct nsi_ordering {
    const char *pattern; /* `?` is any letter or digit */
    const char *packing; /* one of these may come last */
    uint8_t options;     /* enum norsim_option */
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
    const struct nsi_ordering *ordering; /* the first that fits counts; ended by a NULL pattern */
    const struct nsi_ac *ac;
    const struct nsi_currents *currents; /* NULL for a part without a datasheet */
    struct nsi_duration times[NSI_TIMERS];
    struct nsi_sfdp_table sfdp[4]; /* FFh between them; a later one overrides */
    struct nsi_block_map blocks;
    struct nsi_voltages supply;
    uint32_t size;
    uint8_t jedec_id[3]; /* 0 where there is none */
    uint8_t device_id;
    uint8_t options;  /* the enum norsim_option that it can have */
    uint8_t features; /* which of the family's optional commands and registers it has */
};

/* The part's row for an opcode, or NULL. */
static inline const struct nsi_command *nsi_find_command(const norsim_part *part, uint8_t opcode)
{
    const struct nsi_command *command = &part->family->commands[opcode];
    return command->name && !(command->feature & ~part->features) ? command : NULL;
}

/* Its first row with that role, or NULL. */
const struct nsi_command *nsi_command_for(const norsim_part *part, enum nsi_role role);

static inline uint8_t nsi_opcode_of(const norsim_part *part, const struct nsi_command *command)
{
    return (uint8_t)(command - part->family->commands);
}

/* An opcode's role; NSI_DOES_OTHER if the part lacks it. */
static inline enum nsi_role nsi_role_of(const norsim_part *part, uint8_t opcode)
{
    const struct nsi_command *command = nsi_find_command(part, opcode);
    return command ? (enum nsi_role)command->role : NSI_DOES_OTHER;
}

static inline bool nsi_has_trait(const norsim_part *part, enum nsi_trait trait)
{
    return part->family->traits & (uint32_t)trait;
}

/* What a row that erases the array covers. */
static inline uint32_t nsi_erase_size(const norsim_part *part, const struct nsi_command *command)
{
    return command->erase_shift          ? 1U << command->erase_shift
           : command->timer == NSI_T_SE  ? NSI_SECTOR
           : command->timer == NSI_T_HBE ? NSI_BLOCK / 2
           : command->timer == NSI_T_BE  ? NSI_BLOCK
                                         : part->size;
}

#endif
