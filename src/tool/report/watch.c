#include "tool/report/watch.h"

#include "tool/report/ledger.h"
#include "tool/report/usage.h"

#include <stdlib.h>

struct watch {
    struct nsi_observer observer; /* first, so that a callback's `self` is the watch */
    struct watch_owner *owner;
    struct tab *tab;
    norsim_chip *chip;
    json_t *label;
    uint64_t start_ns;
    uint64_t latest_ns;
    uint64_t latest_frame;
    uint64_t powered_ns; /* when the power-up ends */
    struct span polls;   /* a run that may go on, if its count is not 0 */
    struct span state;   /* what the chip is doing; it has no duration yet */
    enum nsi_timer timer;
    bool frame_has_finding;
    struct ledger ledger;
    struct usage usage;
    struct journal journal;
};

static void record(struct watch *watch, unsigned which, const struct span *span)
{
    struct track *track = &watch->tab->tracks[which];
    size_t before = track->detailed;
    if (watch->owner->out_of_memory || !track_add(track, span)) {
        watch->owner->out_of_memory = true;
    } else if (track->detailed != before) {
        watch->owner->grown(watch->owner);
    }
}

/* ---- What the chip is doing ---- */

static enum activity activity_now(const struct watch *watch)
{
    return (enum activity)watch->state.field[SPAN_ACTIVITY];
}

static bool is_operation(enum activity activity)
{
    return activity >= ACTIVITY_PROGRAM && activity <= ACTIVITY_REGISTER;
}

/* Ends the present state, with `ending` as its flags. */
static void enter(struct watch *watch, enum activity activity, enum nsi_timer timer, uint64_t ns,
                  unsigned ending)
{
    uint64_t *field = watch->state.field;
    ns = ns > watch->ledger.since_ns ? ns : watch->ledger.since_ns;
    field[SPAN_DURATION] = ns - field[SPAN_START];
    field[SPAN_FLAGS] |= ending;
    if (is_operation(activity_now(watch))) {
        watch->usage.operations[watch->timer].ns += field[SPAN_DURATION];
    }
    if (activity_now(watch) != ACTIVITY_STANDBY) {
        record(watch, TRACK_CHIP, &watch->state);
    }
    watch->state = (struct span){{[SPAN_START] = ns, [SPAN_ACTIVITY] = activity}};
    watch->timer = timer;
    ledger_enter(&watch->ledger, activity, timer, ns);
}

/* No event marks the end of a power-up, so each later one looks for it. */
static void reach(struct watch *watch, uint64_t ns)
{
    if (activity_now(watch) == ACTIVITY_POWER_UP && ns >= watch->powered_ns) {
        enter(watch, ACTIVITY_STANDBY, NSI_TIMERS, watch->powered_ns, 0);
    }
    if (ns > watch->latest_ns) {
        watch->latest_ns = ns;
    }
}

static void enter_operation(struct watch *watch, const struct nsi_operation *operation, uint64_t ns)
{
    enum activity activity = operation->kind == NSI_OP_PROGRAM ? ACTIVITY_PROGRAM
                             : operation->kind == NSI_OP_ERASE ? ACTIVITY_ERASE
                                                               : ACTIVITY_REGISTER;
    enter(watch, activity, (enum nsi_timer)operation->timer, ns, 0);
    uint64_t *field = watch->state.field;
    field[SPAN_OPCODE] = operation->opcode;
    field[SPAN_NUMBER] = operation->number;
    if (activity != ACTIVITY_REGISTER) {
        field[SPAN_ADDRESS] = operation->address;
        field[SPAN_BYTES] = operation->length;
        field[SPAN_FLAGS] = operation->address < watch->chip->size ? SPAN_HAS_ADDRESS : 0;
    }
}

static void on_operation(struct nsi_observer *self, norsim_chip *chip, enum nsi_stage stage,
                         const struct nsi_operation *operation, uint64_t time_ns)
{
    static const unsigned endings[] = {
        [NSI_SUSPENDED] = SPAN_SUSPENDED,
        [NSI_FAILED] = SPAN_FAILED,
        [NSI_TORN] = SPAN_TORN,
    };
    struct watch *watch = (struct watch *)self;
    (void)chip;
    reach(watch, time_ns);
    if (stage == NSI_STARTED) {
        usage_operation(&watch->usage, operation);
    }
    if (stage == NSI_STARTED || stage == NSI_RESUMED) {
        enter_operation(watch, operation, time_ns);
    } else if (is_operation(activity_now(watch)) &&
               watch->state.field[SPAN_NUMBER] == operation->number) {
        enter(watch, ACTIVITY_STANDBY, NSI_TIMERS, time_ns, endings[stage]);
    }
}

static void on_signal(struct nsi_observer *self, norsim_chip *chip, enum nsi_signal signal,
                      unsigned value)
{
    if (signal == NSI_SIGNAL_SELECT || signal == NSI_SIGNAL_CONTROL) {
        return;
    }
    struct watch *watch = (struct watch *)self;
    uint64_t ns = chip->state->now.ns;
    reach(watch, ns);
    enum activity now = activity_now(watch);
    if (signal == NSI_SIGNAL_POWER && value) {
        enter(watch, ACTIVITY_POWER_UP, NSI_TIMERS, ns, 0);
        watch->powered_ns = ns + chip->family->delays[NSI_D_POWER_UP].ns;
    } else if (signal == NSI_SIGNAL_POWER) {
        enter(watch, ACTIVITY_OFF, NSI_TIMERS, ns, is_operation(now) ? SPAN_TORN : 0);
    } else if (signal == NSI_SIGNAL_ASLEEP && value) {
        enter(watch, ACTIVITY_ASLEEP, NSI_TIMERS, ns, 0);
    } else if (now == ACTIVITY_ASLEEP) {
        enter(watch, ACTIVITY_STANDBY, NSI_TIMERS, ns, 0);
    }
}

/* ---- Frames ---- */

static enum activity activity_of(const struct nsi_frame_event *frame)
{
    switch (frame->kind) {
    case NSI_CMD_READ:
        return ACTIVITY_READ;
    case NSI_CMD_PROGRAM:
    case NSI_CMD_ERASE:
        return ACTIVITY_WRITE;
    case NSI_CMD_STATUS:
        return ACTIVITY_POLL;
    default:
        return ACTIVITY_COMMAND;
    }
}

static struct span span_of(const struct nsi_frame_event *frame)
{
    return (struct span){{
        [SPAN_START] = frame->start_ns,
        [SPAN_DURATION] = frame->end_ns - frame->start_ns,
        [SPAN_ACTIVITY] = activity_of(frame),
        [SPAN_OPCODE] = frame->opcode,
        [SPAN_ADDRESS] = frame->address_bytes ? frame->address : 0,
        [SPAN_BYTES] = frame->bytes,
        [SPAN_STATUS] = frame->status,
        [SPAN_CLOCKS] = frame->clocks,
        [SPAN_FLAGS] = frame->lanes | (frame->address_bytes ? SPAN_HAS_ADDRESS : 0U) |
                       (frame->refused ? SPAN_REFUSED : 0U) | (frame->implied ? SPAN_IMPLIED : 0U) |
                       (frame->has_opcode ? 0U : SPAN_NO_OPCODE),
        [SPAN_COUNT] = 1,
        [SPAN_NUMBER] = frame->number,
    }};
}

static void end_polls(struct watch *watch)
{
    if (watch->polls.field[SPAN_COUNT]) {
        record(watch, TRACK_BUS, &watch->polls);
        watch->polls.field[SPAN_COUNT] = 0;
    }
}

static void add_poll(struct watch *watch, const struct span *poll)
{
    uint64_t *run = watch->polls.field;
    const uint64_t *field = poll->field;
    if (!run[SPAN_COUNT] || run[SPAN_STATUS] != field[SPAN_STATUS] ||
        run[SPAN_FLAGS] != field[SPAN_FLAGS]) {
        end_polls(watch);
        watch->polls = *poll;
        return;
    }
    run[SPAN_DURATION] = field[SPAN_START] + field[SPAN_DURATION] - run[SPAN_START];
    run[SPAN_BYTES] += field[SPAN_BYTES];
    run[SPAN_CLOCKS] += field[SPAN_CLOCKS];
    run[SPAN_COUNT]++;
}

static void on_frame(struct nsi_observer *self, norsim_chip *chip,
                     const struct nsi_frame_event *frame)
{
    struct watch *watch = (struct watch *)self;
    reach(watch, frame->end_ns);
    watch->latest_frame = frame->number;
    ledger_frame(&watch->ledger, activity_of(frame), frame, nsi_in_qpi(chip->state));
    usage_frame(&watch->usage, chip, frame);

    struct span span = span_of(frame);
    if (frame->kind == NSI_CMD_STATUS && (frame->status & NSI_WIP) && !watch->frame_has_finding) {
        add_poll(watch, &span);
    } else {
        end_polls(watch);
        record(watch, TRACK_BUS, &span);
    }
    watch->frame_has_finding = false;
}

/* ---- Findings ---- */

static void on_finding(struct nsi_observer *self, norsim_chip *chip, enum nsi_rule rule,
                       const norsim_finding *finding)
{
    struct watch *watch = (struct watch *)self;
    struct watch_owner *owner = watch->owner;
    (void)chip;
    if (journal_add(&watch->journal, rule, finding, &owner->place, &owner->finding_room)) {
        watch->frame_has_finding = true;
        track_pin(&watch->tab->tracks[TRACK_BUS]);
        track_pin(&watch->tab->tracks[TRACK_CHIP]);
    }
}

void watch_failure(struct watch *watch, const char *message)
{
    norsim_finding failure = {
        .message = message,
        .time_ns = watch->chip->state->now.ns,
        .frame = watch->latest_frame,
        .severity = NORSIM_ERROR,
    };
    on_finding(&watch->observer, watch->chip, JOURNAL_FAILURE, &failure);
}

/* ---- Start and end ---- */

static json_t *part_json(const norsim_chip *chip)
{
    return json_pack("{so so sI sI}", "name", nsi_json_text(chip->part->name), "datasheet",
                     nsi_json_text(chip->part->datasheet), "size", (json_int_t)chip->size,
                     "endurance", (json_int_t)chip->family->sector_endurance);
}

static void on_release(struct nsi_observer *self, norsim_chip *chip)
{
    struct watch *watch = (struct watch *)self;
    struct watch_owner *owner = watch->owner;
    end_polls(watch);
    reach(watch, chip->state->now.ns);
    enter(watch, ACTIVITY_STANDBY, NSI_TIMERS, watch->latest_ns,
          is_operation(activity_now(watch)) ? SPAN_UNFINISHED : 0);

    watch->tab->troubled = watch->journal.troubled;
    watch->tab->totals =
        json_pack("{so so so so so so so}", "label", watch->label, "part", part_json(chip), "start",
                  nsi_json_number(watch->start_ns), "end", nsi_json_number(watch->ledger.since_ns),
                  "ledger", ledger_json(&watch->ledger), "usage", usage_finish(&watch->usage, chip),
                  "rules", journal_finish(&watch->journal, chip->part));
    free(watch);
    owner->ended(owner);
}

/* The chip may come from an image or a snapshot, or have been used before. */
static void enter_first_state(struct watch *watch, const struct nsi_state *state)
{
    watch->state.field[SPAN_ACTIVITY] = ACTIVITY_STANDBY;
    if (state->condition & NSI_OFF) {
        enter(watch, ACTIVITY_OFF, NSI_TIMERS, watch->start_ns, 0);
    } else if (state->condition & NSI_ASLEEP) {
        enter(watch, ACTIVITY_ASLEEP, NSI_TIMERS, watch->start_ns, 0);
    } else if (state->running.kind != NSI_OP_NONE) {
        usage_operation(&watch->usage, &state->running);
        enter_operation(watch, &state->running, watch->start_ns);
    }
}

struct watch *watch_start(struct watch_owner *owner, struct tab *tab, norsim_chip *chip,
                          const char *label)
{
    struct watch *watch = calloc(1, sizeof *watch);
    if (!watch || !usage_start(&watch->usage, chip->size)) {
        free(watch);
        return NULL;
    }
    watch->observer = (struct nsi_observer){
        .frame = on_frame,
        .operation = on_operation,
        .signal = on_signal,
        .finding = on_finding,
        .release = on_release,
    };
    watch->owner = owner;
    watch->tab = tab;
    watch->chip = chip;
    watch->label = nsi_json_text(label);
    watch->start_ns = chip->state->now.ns;
    ledger_start(&watch->ledger, chip->part, watch->start_ns);
    enter_first_state(watch, chip->state);
    nsi_observe(chip, &watch->observer);
    return watch;
}

void watch_end(struct watch *watch)
{
    nsi_unobserve(watch->chip, &watch->observer);
    on_release(&watch->observer, watch->chip);
}
