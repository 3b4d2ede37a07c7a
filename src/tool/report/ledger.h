/* Where the time and the energy went. Each instant belongs to exactly one activity: a frame counts
 * only while the chip has nothing else to do. */
#ifndef NSI_REPORT_LEDGER_H
#define NSI_REPORT_LEDGER_H

#include "chip/chip.h"
#include "chip/part.h"
#include "util/json.h"

/* page/format.js names these in the same order. */
enum activity {
    ACTIVITY_READ, /* the first four are frames */
    ACTIVITY_WRITE,
    ACTIVITY_POLL,
    ACTIVITY_COMMAND,
    ACTIVITY_PROGRAM,
    ACTIVITY_ERASE,
    ACTIVITY_REGISTER,
    ACTIVITY_POWER_UP,
    ACTIVITY_STANDBY,
    ACTIVITY_ASLEEP,
    ACTIVITY_OFF,
    ACTIVITIES,
};

struct ledger_entry {
    uint64_t ns;
    double typical_fc; /* charge: microamperes times nanoseconds */
    double max_fc;
};

struct ledger_stretch {
    uint64_t from_ns;
    uint64_t to_ns;
};

struct ledger {
    uint32_t millivolts;
    const struct nsi_currents *currents; /* NULL if they are not known */
    struct ledger_entry entries[ACTIVITIES];
    enum activity activity;
    struct nsi_current current;
    uint64_t since_ns;
    struct ledger_stretch standby; /* the latest that has ended */
    struct nsi_current standby_current;
};

void ledger_start(struct ledger *ledger, const norsim_part *part, uint64_t ns);
/* From `ns`, not before since_ns, the chip does this. `timer` tells erases apart. */
void ledger_enter(struct ledger *ledger, enum activity activity, enum nsi_timer timer, uint64_t ns);
/* Moves the frame's share of standby to `activity`. `qpi` is the mode that it leaves. */
void ledger_frame(struct ledger *ledger, enum activity activity,
                  const struct nsi_frame_event *frame, bool qpi);
/* Up to since_ns. */
json_t *ledger_json(const struct ledger *ledger);

#endif
