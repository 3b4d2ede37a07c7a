/* How host code watches a chip. Callbacks may read the chip, and must not drive it. */
#ifndef NSI_OBSERVER_H
#define NSI_OBSERVER_H

#include "chip/core/rules.h"
#include "chip/core/state.h"

#include <norsim/norsim.h>

/* IO0 to IO3 in bits 0 to 3. A level counts only where `drive` is set. */
struct nsi_lines {
    uint8_t level;
    uint8_t drive;
};

/* One clock of an operation or stream, which lasts `period` from the chip's `now`. Index 0 is what
 * the rising edge in its middle samples, and 1 what the falling edge at its end does. */
struct nsi_clock_event {
    struct nsi_lines host[2];
    struct nsi_lines chip[2];
    bool host_ddr;
    bool chip_ddr;
};

/* A finished frame. It holds no pointers; nsi_find_command() names its opcode. */
struct nsi_frame_event {
    uint64_t number;
    uint64_t start_ns;
    uint64_t end_ns;
    uint64_t clocks;
    uint64_t bytes;   /* whole data bytes, in either direction */
    uint32_t address; /* as sent, with any extended address */
    uint32_t target;  /* the cell that it names in the array */
    uint8_t opcode;
    uint8_t kind;          /* enum nsi_command_kind */
    uint8_t address_bytes; /* 0 unless a whole address came */
    uint8_t lanes;         /* of the last phase */
    uint8_t status;        /* NSI_STATUS afterwards */
    bool has_opcode;       /* false for a frame that is too short */
    bool implied;          /* a frame of a continuous read */
    bool refused;
};

enum nsi_stage {
    NSI_STARTED, /* the operation is `running`; under instant timing it finishes next */
    NSI_SUSPENDED,
    NSI_RESUMED,
    NSI_FINISHED, /* this and the next two come after the cells have changed */
    NSI_FAILED,
    NSI_TORN,
};

enum nsi_signal {
    NSI_SIGNAL_SELECT,  /* value: CS# is low */
    NSI_SIGNAL_POWER,   /* value: on */
    NSI_SIGNAL_ASLEEP,  /* value: in deep power-down */
    NSI_SIGNAL_RESET,   /* value: enum nsi_reset */
    NSI_SIGNAL_CONTROL, /* value: the state's low_pins */
};

enum nsi_change {
    NSI_CHANGED_BYTES,      /* cell values only */
    NSI_CHANGED_WEAR,       /* cell values, and their sectors' wear */
    NSI_CHANGED_WEAK,       /* those, and weak cells or NSI_SECTOR_ERASE_CUT */
    NSI_CHANGED_PERSISTENT, /* struct nsi_persistent; there is no range */
};

/* Any callback may be NULL. Embed the struct in your own to carry context. */
struct nsi_observer {
    /* While any observer has this one, the bus runs clock by clock. The pins do not call it. */
    void (*clock)(struct nsi_observer *self, norsim_chip *chip,
                  const struct nsi_clock_event *event);
    /* After the frame's findings, and the start of its operation. */
    void (*frame)(struct nsi_observer *self, norsim_chip *chip,
                  const struct nsi_frame_event *event);
    /* `time_ns` is when it happened, which may be before the chip's `now`. */
    void (*operation)(struct nsi_observer *self, norsim_chip *chip, enum nsi_stage stage,
                      const struct nsi_operation *operation, uint64_t time_ns);
    void (*signal)(struct nsi_observer *self, norsim_chip *chip, enum nsi_signal signal,
                   unsigned value);
    /* Sees a finding before it is counted; false drops it. */
    bool (*filter)(struct nsi_observer *self, norsim_chip *chip, enum nsi_rule rule);
    void (*finding)(struct nsi_observer *self, norsim_chip *chip, enum nsi_rule rule,
                    const norsim_finding *finding);
    /* Before any change to a sector's bytes, weak cells, flags or wear. */
    void (*before_change)(struct nsi_observer *self, norsim_chip *chip, uint32_t sector);
    /* Once a change to a range of cell addresses is whole. */
    void (*after_change)(struct nsi_observer *self, norsim_chip *chip, enum nsi_change change,
                         uint32_t address, uint32_t length);
    /* norsim_free() detaches each observer, newest first, and then calls this. */
    void (*release)(struct nsi_observer *self, norsim_chip *chip);
    struct nsi_observer *next;
};

/* Set the callbacks first: the chip notes which kinds are wanted. */
void nsi_observe(norsim_chip *chip, struct nsi_observer *observer);
void nsi_unobserve(norsim_chip *chip, struct nsi_observer *observer);

enum nsi_watch {
    NSI_WATCH_clock = 1 << 0,
    NSI_WATCH_frame = 1 << 1,
    NSI_WATCH_operation = 1 << 2,
    NSI_WATCH_signal = 1 << 3,
    NSI_WATCH_finding = 1 << 4,
    NSI_WATCH_before_change = 1 << 5,
    NSI_WATCH_after_change = 1 << 6,
};

#define NSI_NOTIFY(chip, callback, ...)                                                            \
    do {                                                                                           \
        if ((chip)->watched & NSI_WATCH_##callback) {                                              \
            for (struct nsi_observer *each = (chip)->observers; each; each = each->next) {         \
                if (each->callback) {                                                              \
                    each->callback(each, chip, __VA_ARGS__);                                       \
                }                                                                                  \
            }                                                                                      \
        }                                                                                          \
    } while (0)

#endif
