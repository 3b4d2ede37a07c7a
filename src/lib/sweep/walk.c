#include "lib/sweep/walk.h"

#include "chip/operation.h"
#include "lib/snapshot/sector.h"
#include "lib/sweep/hash.h"

#include <string.h>

/* ---- Staging a cut ---- */

/* A cut's only source of chance, beside the chip's seed. */
static uint64_t chance_of(const struct nsi_walk *walk, const struct nsi_point *point)
{
    const struct nsi_state *first = &walk->journal->first;
    uint64_t chance = nsi_hash_word(first->seed, first->draws);
    chance = nsi_hash_word(chance, (uint64_t)point->operation << 8 | point->phase);
    return nsi_hash_word(chance, (uint64_t)point->index << 32 | point->poll);
}

static uint8_t random_progress(uint64_t chance)
{
    return (uint8_t)(chance >> 32);
}

/* The phases that differ from "before" and "after" by a weak cell alone. */
static bool is_only_weak(unsigned phase)
{
    return phase == NSI_AT_BEGUN || phase == NSI_AT_WEAK;
}

static void tear(struct nsi_walk *walk, const struct nsi_point *point,
                 const struct nsi_operation *operation)
{
    if (operation->kind == NSI_OP_NONE) {
        return;
    }
    uint64_t chance = chance_of(walk, point);
    struct nsi_tear how = {NSI_TEAR_AT_PROGRESS, random_progress(chance), (uint32_t)chance,
                           walk->stable};
    if (operation->number == walk->journal->first.operations + point->operation) {
        if (point->phase == NSI_AT_BEFORE) {
            return;
        }
        if (point->phase != NSI_AT_RANDOM) {
            how.shape = nsi_phases[point->phase].shape;
            how.progress = nsi_phases[point->phase].progress;
        }
    }
    nsi_tear_operation(walk->chip, operation, how);
}

/* Only what outlives power comes from the run. Time, clock and pins are as it found them, so that
 * nothing depends on how long it took. */
static void stage_power_cut(struct nsi_walk *walk, const struct nsi_point *point)
{
    const struct nsi_state *at = &walk->at.state;
    struct nsi_state *state = walk->chip->state;
    *state = walk->journal->first;
    state->persistent = at->persistent;
    state->faults = at->faults;
    state->operations = at->operations;
    state->condition =
        (uint16_t)((state->condition & ~NSI_MISSING) | (at->condition & NSI_MISSING));
    state->draws = chance_of(walk, point);
    /* These are to look sound at first. By chance alone, half of them would not. */
    state->steady = is_only_weak(point->phase);
    state->steady_from = 0;
    nsi_state_changed(walk->chip);
    tear(walk, point, &at->suspended);
    tear(walk, point, &at->running);
    norsim_power_cycle(walk->chip);
}

/* How far an operation has come depends on the run's polls, so any but a new one is half done. */
static void forget_progress(struct nsi_state *state, bool just_started)
{
    state->suspended.left_ns = state->suspended.total_ns / 2;
    struct nsi_operation *running = &state->running;
    if (running->kind == NSI_OP_NONE || just_started) {
        return;
    }
    running->left_ns = running->total_ns / 2;
    running->since_ns = state->now.ns;
    if (!state->suspending && state->busy_until_ns != NSI_NEVER) {
        state->busy_until_ns = state->now.ns + running->left_ns;
        nsi_schedule(state);
    }
}

static void stage_host_reset(struct nsi_walk *walk, const struct nsi_point *point)
{
    norsim_chip *chip = walk->chip;
    struct nsi_state *state = chip->state;
    *state = walk->at.state;
    state->draws = chance_of(walk, point);
    forget_progress(state, point->phase == NSI_AT_FRAME && point->index == 0 && point->poll == 0);
    nsi_state_changed(chip);
    norsim_deselect(chip);
    (void)norsim_set_clock(chip, walk->journal->first.clock_hz);
    /* No host boots within the microseconds that a chip needs between commands. */
    if (state->ready_ns > state->now.ns) {
        norsim_wait(chip, state->ready_ns - state->now.ns);
    }
}

static bool out_of_memory(struct nsi_walk *walk)
{
    walk->no_memory = true;
    walk->stopped = true;
    return false;
}

bool nsi_stage_cut(struct nsi_walk *walk, const struct nsi_point *point)
{
    if (!walk->cells) {
        walk->cells = norsim_take_snapshot(walk->chip);
        if (!walk->cells) {
            return out_of_memory(walk);
        }
    } else if (norsim_restore(walk->chip, walk->cells) != NORSIM_OK) {
        return out_of_memory(walk);
    }
    if (nsi_resets_host(point)) {
        stage_host_reset(walk, point);
    } else {
        stage_power_cut(walk, point);
    }
    return true;
}

void nsi_stage_end(struct nsi_walk *walk)
{
    stage_power_cut(walk, &(struct nsi_point){.phase = NSI_AT_AFTER});
}

/* ---- Replaying changes ---- */

/* Undoes the last cut and its check. */
static bool leave_place(struct nsi_walk *walk)
{
    if (!walk->cells) {
        return true;
    }
    int status = norsim_restore(walk->chip, walk->cells);
    norsim_free_snapshot(walk->cells);
    walk->cells = NULL;
    return status == NORSIM_OK || out_of_memory(walk);
}

static void apply_change(struct nsi_walk *walk, const struct nsi_record *record)
{
    norsim_chip *chip = walk->chip;
    if (!chip || walk->stopped || !leave_place(walk)) {
        return;
    }
    if (record->type == NSI_J_SECTOR) {
        nsi_put_sector(chip, nsi_record_body(record));
        return;
    }
    const struct nsi_journal_bytes *bytes = nsi_record_body(record);
    memcpy(nsi_edit_cells(chip, bytes->address), bytes->data, bytes->length);
    NSI_NOTIFY(chip, after_change, NSI_CHANGED_BYTES, bytes->address, bytes->length);
}

/* ---- Finding the points ---- */

static void visit(struct nsi_walk *walk, struct nsi_point *point)
{
    point->fingerprint = nsi_short_fingerprint(walk->journal->fingerprint);
    point->mark = walk->mark;
    if (walk->visit && !walk->stopped && !walk->visit(walk, point)) {
        walk->stopped = true;
    }
}

static struct nsi_point point_in(const struct nsi_walk *walk, const struct nsi_operation *operation,
                                 enum nsi_point_phase phase)
{
    return (struct nsi_point){
        .operation = (uint32_t)(operation->number - walk->journal->first.operations),
        .phase = (uint8_t)phase,
        .kind = operation->kind,
        .opcode = operation->opcode,
        .address = operation->address,
        .length = operation->length,
        .time_ns = walk->at.state.now.ns,
    };
}

static void visit_at(struct nsi_walk *walk, struct nsi_point point,
                     const struct nsi_operation *operation, uint8_t progress)
{
    point.time_ns += operation->left_ns / NSI_PROGRESS_END * progress;
    visit(walk, &point);
}

/* These come at an operation's end, not its start: a mark that was set meanwhile then counts. */
static void visit_inside(struct nsi_walk *walk, const struct nsi_operation *operation)
{
    if (!walk->inside || operation->kind == NSI_OP_NONE) {
        return;
    }
    for (unsigned phase = 0; phase < NSI_POINT_PHASES; phase++) {
        if (!(nsi_phases[phase].kinds & 1U << operation->kind) ||
            (walk->stable && is_only_weak(phase))) {
            continue;
        }
        struct nsi_point point = point_in(walk, operation, (enum nsi_point_phase)phase);
        if (phase != NSI_AT_RANDOM) {
            visit_at(walk, point, operation, nsi_phases[phase].progress);
            continue;
        }
        for (point.index = 1; point.index <= walk->random_cuts; point.index++) {
            visit_at(walk, point, operation, random_progress(chance_of(walk, &point)));
        }
    }
}

static void visit_edge(struct nsi_walk *walk, struct nsi_point point)
{
    point.time_ns = walk->at.state.now.ns;
    if (walk->inside || walk->at.state.suspended.kind == NSI_OP_NONE) {
        visit(walk, &point);
    }
}

static bool is_change(const struct nsi_record *record)
{
    return record && (record->type == NSI_J_BYTES || record->type == NSI_J_SECTOR);
}

/* Takes any changes from `record` on, and the end of the operation that made them, if one did.
 * Returns the last record that it took. */
static const struct nsi_record *take_changes(struct nsi_walk *walk, const struct nsi_record *record)
{
    const struct nsi_log *log = walk->journal->log;
    const struct nsi_record *end = record;
    while (is_change(end)) {
        end = nsi_log_next(log, end);
    }
    const struct nsi_journal_event *event =
        end && end->type == NSI_J_END ? nsi_record_body(end) : NULL;
    const struct nsi_operation *operation =
        event ? nsi_in_flight(&walk->at.state, event->number) : NULL;
    if (operation) {
        visit_inside(walk, operation);
    }
    const struct nsi_record *last = record;
    for (; record != end; record = nsi_log_next(log, record)) {
        apply_change(walk, record);
        last = record;
    }
    if (!operation) {
        return last;
    }
    struct nsi_point after = point_in(walk, operation, NSI_AT_AFTER);
    nsi_journal_decode(event, &walk->at);
    visit_edge(walk, after);
    return end;
}

/* The host may stop at any time up to its next frame, so the marks until then count. */
static void visit_reset(struct nsi_walk *walk, const struct nsi_record *record,
                        struct nsi_point *point)
{
    while ((record = nsi_log_next(walk->journal->log, record)) && record->type == NSI_J_MARK) {
        walk->mark = *(const uint64_t *)nsi_record_body(record);
    }
    point->leftover = (uint8_t)nsi_leftover_of(&walk->at.state);
    point->time_ns = walk->at.state.now.ns;
    visit(walk, point);
}

static uint32_t operations_started(const struct nsi_walk *walk)
{
    return (uint32_t)(walk->at.state.operations - walk->journal->first.operations);
}

static void take_frame(struct nsi_walk *walk, const struct nsi_record *record)
{
    const struct nsi_journal_event *event = nsi_record_body(record);
    struct nsi_point *point = &walk->last_frame;
    if (record->type == NSI_J_POLL) {
        point->poll++;
    } else {
        point->index = point->operation == operations_started(walk) ? point->index + 1 : 0;
        point->operation = operations_started(walk);
        point->poll = 0;
    }
    point->opcode = event->opcode;
    point->has_opcode = event->has_opcode;
    point->has_address = event->has_address;
    point->address = event->address;
    visit_reset(walk, record, point);
}

static void take_event(struct nsi_walk *walk, const struct nsi_record *record)
{
    const struct nsi_state *state = &walk->at.state;
    bool with_frames = walk->journal->with_frames;
    nsi_journal_decode(nsi_record_body(record), &walk->at);
    if (record->type == NSI_J_START) {
        visit_edge(walk, point_in(walk, &state->running, NSI_AT_BEFORE));
    } else if (record->type == NSI_J_FRAME || record->type == NSI_J_POLL) {
        take_frame(walk, record);
    } else if (record->type == NSI_J_RETURN && with_frames) {
        struct nsi_point end = {.operation = operations_started(walk), .phase = NSI_AT_RETURN};
        visit_reset(walk, record, &end);
    } else if (record->type == NSI_J_FINAL && !with_frames) {
        visit_inside(walk, &state->running);
        visit_inside(walk, &state->suspended);
    }
}

bool nsi_walk(struct nsi_walk *walk)
{
    const struct nsi_log *log = walk->journal->log;
    walk->at.state = walk->journal->first;
    walk->last_frame = (struct nsi_point){.phase = NSI_AT_FRAME};
    walk->mark = walk->journal->first_mark;
    walk->cells = NULL;
    walk->stopped = false;
    walk->no_memory = false;
    for (const struct nsi_record *record = nsi_log_next(log, NULL); record && !walk->stopped;
         record = nsi_log_next(log, record)) {
        if (record->type == NSI_J_MARK) {
            walk->mark = *(const uint64_t *)nsi_record_body(record);
        } else if (is_change(record) || record->type == NSI_J_END) {
            record = take_changes(walk, record);
        } else {
            take_event(walk, record);
        }
    }
    leave_place(walk);
    return !walk->no_memory;
}
