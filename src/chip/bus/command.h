/* A family's commands, as rows of its table. */
#ifndef NSI_COMMAND_H
#define NSI_COMMAND_H

#include "chip/core/fields.h"

enum nsi_command_kind {
    NSI_CMD_UNKNOWN,
    NSI_CMD_CONTROL, /* changes volatile state, or writes a register */
    NSI_CMD_READ,    /* the array */
    NSI_CMD_STATUS,  /* reads whether the chip is busy */
    NSI_CMD_REGISTER,
    NSI_CMD_ID,
    NSI_CMD_SFDP,
    NSI_CMD_READ_SECURITY,
    NSI_CMD_PROGRAM, /* the array or a security region, as is the next */
    NSI_CMD_ERASE,
};

/* What a command is for, where advice or a tool has to know, whatever its opcode and handler. */
enum nsi_role {
    NSI_DOES_OTHER,
    NSI_DOES_POLL, /* reads NSI_STATUS */
    NSI_DOES_WRITE_ENABLE,
    NSI_DOES_WRITE_DISABLE,
    NSI_DOES_VOLATILE_ENABLE,
    NSI_DOES_WRITE_REGISTERS, /* those of status and configuration, which WP# guards */
    NSI_DOES_CLEAR_ERRORS,
    NSI_DOES_FAST_READ,
    NSI_DOES_WRITE_ARRAY,
    NSI_DOES_SUSPEND,
    NSI_DOES_RESUME,
    NSI_DOES_RESET_ENABLE,
    NSI_DOES_RESET,
    NSI_DOES_SLEEP,
    NSI_DOES_WAKE,
    NSI_DOES_MODE_RESET,
    NSI_DOES_SET_WRAP,
    NSI_DOES_ENTER_QPI,
    NSI_DOES_EXIT_QPI,
    NSI_DOES_ENTER_WIDE, /* 4-byte addresses */
    NSI_DOES_EXIT_WIDE,
    NSI_DOES_SET_LOCKS, /* all of them, if it has no address */
    NSI_DOES_READ_JEDEC_ID,
    NSI_DOES_READ_BOTH_IDS,
    NSI_DOES_READ_UNIQUE_ID,
};

/* The opcode that a host sends by holding its lines high. */
#define NSI_ALL_ONES 0xFF

enum nsi_address_form {
    NSI_ADDR_NONE,
    NSI_ADDR_3OR4 = 1, /* by the address mode */
    NSI_ADDR_3 = 3,
    NSI_ADDR_4 = 4,
};

enum nsi_need {
    NSI_NEEDS_WEL = 1,
    NSI_NEEDS_ANY_ENABLE = 2, /* WEL, or the volatile write enable */
    NSI_NEEDS_QUAD = 4,       /* or QPI */
    NSI_NEEDS_LOCKS_ON = 8,
    NSI_NEEDS_TPUW = 16,
    NSI_NEEDS_RESET_ENABLE = 32,
};

enum {
    NSI_LATENCY_CODES = 16
};

/* A column of a latency table, by latency code. */
struct nsi_latency {
    uint8_t dummy[NSI_LATENCY_CODES]; /* after the mode clocks */
    uint8_t mhz[NSI_LATENCY_CODES];   /* the fastest SCK */
    const struct nsi_latency *in_qpi; /* NULL if it is the same */
};

#define NSI_ANY_LENGTH 255

/* Lanes of 0 mean one; in QPI every phase has four. */
struct nsi_command {
    const char *name; /* NULL for an unknown opcode */
    /* Runs when CS# rises, if the command was heard and the frame has a valid length. */
    void (*run)(norsim_chip *chip);
    /* Output byte `index`. It changes nothing, but may call nsi_odd_byte(). */
    uint8_t (*read)(norsim_chip *chip, uint64_t index);
    const struct nsi_latency *latency; /* NULL: `dummy` and `mhz` hold */
    const struct nsi_slot_list *registers;
    const char *section;
    /* Whether these mode bits select continuous read; NULL for a command without them. */
    bool (*continues)(uint8_t mode);
    uint16_t heard;  /* enum nsi_condition */
    uint8_t kind;    /* enum nsi_command_kind */
    uint8_t role;    /* enum nsi_role */
    uint8_t address; /* enum nsi_address_form */
    uint8_t address_lanes;
    uint8_t data_lanes;
    uint8_t dummy;
    uint8_t mhz;         /* 0: the family's */
    uint8_t min_data;    /* bytes that the host sends */
    uint8_t max_data;    /* or NSI_ANY_LENGTH */
    uint8_t needs;       /* enum nsi_need */
    uint8_t feature;     /* the part has the command only if it has these features */
    uint8_t timer;       /* of an erase: enum nsi_timer */
    uint8_t erase_shift; /* log2 of an erase's size, where its timer does not give it */
    bool wraps;          /* burst wrap applies */
    /* Other commands can undo it, or, for NSI_DOES_WRITE_REGISTERS, all of it but what the fields'
     * access types say. Without this, a command that is no read counts as final on a real chip. */
    bool undoable;
};

static inline bool nsi_is_read(const struct nsi_command *command)
{
    return command->read || command->kind == NSI_CMD_READ;
}

#endif
