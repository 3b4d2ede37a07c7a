#include "tool/report/ledger.h"

#include "tool/report/list.h"

static const struct nsi_current no_current;

static void book(struct ledger_entry *entry, struct nsi_current current, int64_t ns)
{
    entry->ns += (uint64_t)ns;
    entry->typical_fc += (double)ns * current.typical_ua;
    entry->max_fc += (double)ns * current.max_ua;
}

static struct nsi_current current_of(const struct ledger *ledger, enum activity activity,
                                     enum nsi_timer timer)
{
    const struct nsi_currents *currents = ledger->currents;
    if (!currents) {
        return no_current;
    }
    switch (activity) {
    case ACTIVITY_PROGRAM:
        return currents->program;
    case ACTIVITY_ERASE:
        return timer == NSI_T_SE   ? currents->sector_erase
               : timer == NSI_T_CE ? currents->chip_erase
                                   : currents->block_erase;
    case ACTIVITY_REGISTER:
        return currents->register_write;
    case ACTIVITY_POWER_UP:
        return currents->power_up.max_ua ? currents->power_up : currents->standby;
    case ACTIVITY_STANDBY:
        return ledger->standby_current;
    case ACTIVITY_ASLEEP:
        return currents->asleep;
    default:
        return no_current;
    }
}

void ledger_start(struct ledger *ledger, const norsim_part *part, uint64_t ns)
{
    *ledger = (struct ledger){
        .currents = part->currents,
        .millivolts = part->supply.nominal_mv,
        .activity = ACTIVITY_STANDBY,
        .since_ns = ns,
    };
    ledger->standby_current = ledger->currents ? ledger->currents->standby : no_current;
    ledger->current = ledger->standby_current;
}

void ledger_enter(struct ledger *ledger, enum activity activity, enum nsi_timer timer, uint64_t ns)
{
    book(&ledger->entries[ledger->activity], ledger->current, (int64_t)(ns - ledger->since_ns));
    if (ledger->activity == ACTIVITY_STANDBY && ns > ledger->since_ns) {
        ledger->standby = (struct ledger_stretch){ledger->since_ns, ns};
    }
    if (activity == ACTIVITY_POWER_UP && ledger->currents) {
        ledger->standby_current = ledger->currents->standby;
    }
    ledger->activity = activity;
    ledger->current = current_of(ledger, activity, timer);
    ledger->since_ns = ns;
}

static int64_t overlap(const struct nsi_frame_event *frame, struct ledger_stretch stretch)
{
    uint64_t from = frame->start_ns > stretch.from_ns ? frame->start_ns : stretch.from_ns;
    uint64_t to = frame->end_ns < stretch.to_ns ? frame->end_ns : stretch.to_ns;
    return to > from ? (int64_t)(to - from) : 0;
}

/* The datasheets give the current of reads only, and it stands for every frame. */
static struct nsi_current frame_current(const struct ledger *ledger,
                                        const struct nsi_frame_event *frame)
{
    if (!ledger->currents) {
        return no_current;
    }
    double khz = (double)frame->clocks * 1e6 / (double)(frame->end_ns - frame->start_ns);
    return nsi_read_current(ledger->currents, frame->lanes, khz < 1e9 ? (uint32_t)khz : UINT32_MAX);
}

void ledger_frame(struct ledger *ledger, enum activity activity,
                  const struct nsi_frame_event *frame, bool qpi)
{
    /* An operation that the frame starts has begun already, and may even have ended. */
    int64_t ns = overlap(frame, ledger->standby);
    if (ledger->activity == ACTIVITY_STANDBY) {
        ns += overlap(frame, (struct ledger_stretch){ledger->since_ns, NSI_NEVER});
    }
    if (ns) {
        book(&ledger->entries[ACTIVITY_STANDBY], ledger->standby_current, -ns);
        book(&ledger->entries[activity], frame_current(ledger, frame), ns);
    }

    const struct nsi_currents *currents = ledger->currents;
    if (currents && currents->standby_qpi.max_ua) {
        struct nsi_current standby = qpi ? currents->standby_qpi : currents->standby;
        bool changed = standby.max_ua != ledger->standby_current.max_ua;
        ledger->standby_current = standby;
        if (changed && ledger->activity == ACTIVITY_STANDBY && frame->end_ns >= ledger->since_ns) {
            ledger_enter(ledger, ACTIVITY_STANDBY, NSI_TIMERS, frame->end_ns);
        }
    }
}

/* Moving frames out of standby can leave a rounding error below zero. */
static double joules(const struct ledger *ledger, double fc)
{
    return fc > 0 ? fc * 1e-15 * ledger->millivolts / 1000 : 0;
}

json_t *ledger_json(const struct ledger *ledger)
{
    json_t *entries = json_array();
    for (unsigned i = 0; i < ACTIVITIES; i++) {
        const struct ledger_entry *entry = &ledger->entries[i];
        list_add(&entries, json_pack("{so sf sf}", "ns", nsi_json_number(entry->ns), "typical",
                                     joules(ledger, entry->typical_fc), "max",
                                     joules(ledger, entry->max_fc)));
    }
    return json_pack("{so ss? sf}", "entries", entries, "table",
                     ledger->currents ? ledger->currents->table : NULL, "volts",
                     ledger->millivolts / 1000.0);
}
