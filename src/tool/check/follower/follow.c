/* The course of one frame after another. */
#include "tool/check/follower/follower.h"
#include "tool/check/follower/wire.h"

#include <stdlib.h>

/* CS# that is low for so long without a clock is a board without power. */
#define UNPOWERED_NS NSI_US(100)

enum {
    TRIAL_CLOCKS = 256
}; /* for each of a trial's frames */

static struct follower *follower_of(struct nsi_observer *observer)
{
    return (struct follower *)observer;
}

static bool filter(struct nsi_observer *observer, norsim_chip *chip, enum nsi_rule rule)
{
    (void)chip;
    struct follower *self = follower_of(observer);
    return !self->verdict.mute && follow_proves(self, rule);
}

static void on_finding(struct nsi_observer *observer, norsim_chip *chip, enum nsi_rule rule,
                       const norsim_finding *finding)
{
    (void)chip;
    (void)rule;
    follower_of(observer)->stopped |= finding->fatal;
    follower_of(observer)->shown.findings += finding->severity != NORSIM_NOTE;
}

static void on_operation(struct nsi_observer *observer, norsim_chip *chip, enum nsi_stage stage,
                         const struct nsi_operation *operation, uint64_t time_ns)
{
    (void)chip;
    (void)time_ns;
    follow_on_operation(follower_of(observer), stage, operation);
}

static void on_signal(struct nsi_observer *observer, norsim_chip *chip, enum nsi_signal signal,
                      unsigned value)
{
    (void)chip;
    (void)value;
    if (signal == NSI_SIGNAL_RESET) {
        follow_learn_reset(follower_of(observer));
    }
}

static void take_given_state(struct follower *self)
{
    const struct follow_options *options = &self->options;
    unsigned address_bytes = options->survey->address_bytes;
    if (address_bytes && !follow_knows(self, NSI_BIT_WIDE_ADDRESS)) {
        nsi_set_bit(self->chip, NSI_BIT_WIDE_ADDRESS, address_bytes == 4);
        follow_set_known(self, NSI_BIT_WIDE_ADDRESS, true);
    }
    if (options->latency != FOLLOW_NO_LATENCY) {
        nsi_set_bit(self->chip, NSI_BIT_LATENCY, (unsigned)options->latency);
        follow_set_known(self, NSI_BIT_LATENCY, !options->latency_is_guess);
    }
}

struct follower *follow_new(norsim_chip *chip, struct capture *capture,
                            const struct capture_wiring *wiring,
                            const struct follow_options *options)
{
    struct follower *self = calloc(1, sizeof *self);
    if (!self) {
        return NULL;
    }
    self->observer = (struct nsi_observer){
        .operation = on_operation, .signal = on_signal, .filter = filter, .finding = on_finding};
    self->chip = chip;
    self->state = chip->state;
    self->options = *options;
    self->frames = capture_frames_new(capture, wiring, options->trial_frames != 0);
    self->contents = contents_new(chip->part);
    nsi_observe(chip, &self->observer);
    if (!self->frames || !self->contents) {
        follow_free(self);
        return NULL;
    }
    self->layout = &chip->layout;
    self->poll = nsi_command_for(chip->part, NSI_DOES_POLL);
    self->tick_ns = capture_info(capture)->tick_ns;
    self->decoded = capture_info(capture)->decoded;
    self->sample = wiring->sample;
    self->sample_ns = (uint64_t)(wiring->sample * self->tick_ns) + 2;
    self->approximate = nsi_has_trait(chip->part, NSI_APPROXIMATE);
    self->lanes_guessed = wiring->reason[CAPTURE_IO2] == CAPTURE_BY_ORDER;
    self->loses_clocks = options->survey->loses_clocks;
    self->seeks_io1 = wiring->reason[CAPTURE_IO1] == CAPTURE_ABSENT;
    self->has_spare = wiring->spare != 0;
    self->has_low_spare = wiring->low_spare != 0;
    for (unsigned line = 0; line < 4; line++) {
        self->lines |= (unsigned)(wiring->channel[CAPTURE_IO0 + line] >= 0) << line;
    }
    self->state->timing = NSI_TIMING_HELD;
    take_given_state(self);
    return self;
}

void follow_free(struct follower *follower)
{
    if (follower) {
        nsi_unobserve(follower->chip, &follower->observer);
        capture_frames_free(follower->frames);
        contents_free(follower->contents);
        free(follower);
    }
}

const struct follow_totals *follow_totals(const struct follower *follower)
{
    return &follower->totals;
}

struct contents *follow_contents(const struct follower *follower)
{
    return follower->contents;
}

static void reach(struct follower *self, uint64_t ticks)
{
    uint64_t time_ns = follow_ns(self, ticks);
    if (time_ns > self->state->now.ns) {
        nsi_reach(self->chip, time_ns);
    }
}

/* ---- What the recording cannot show ---- */

static bool has_lost_clocks(struct follower *self)
{
    const struct capture_frame *piece = self->piece;
    if (self->decoded || (!self->loses_clocks && (piece->count % 2 == 0 || piece->cut_end))) {
        return false;
    }
    bool gap = wire_has_gap(piece, self->sample);
    self->loses_clocks |= gap;
    bool thin = (double)piece->narrowest < 1.5 * self->sample;
    if (!self->loses_clocks || !(piece->count < 2 || thin)) {
        return false;
    }
    self->verdict.shaky = true;
    return gap || (piece->count && !piece->cut_end && !follow_fits(self));
}

static void judge_readability(struct follower *self)
{
    struct verdict *verdict = &self->verdict;
    unsigned missing = follow_needed_lines(self) & ~self->lines;
    if (self->piece->cut_start) {
        verdict->guessed = follow_fits(self) && self->state->frame.opcode != NSI_ALL_ONES &&
                           !missing && !(wire_early_changes(self->piece) & 0xE);
        verdict->unreadable = !verdict->guessed;
        nsi_raise_in(self->chip, NSI_RULE_CUT_FRAME, "", "the recording starts with CS# low; %s",
                     verdict->guessed ? "the frame looks whole, and is taken so"
                                      : "the frame is skipped");
    } else if (has_lost_clocks(self)) {
        verdict->unreadable = true;
        nsi_raise_in(self->chip, NSI_RULE_UNREADABLE_FRAME, "",
                     "a frame of %u clock%s seems to have lost some: SCK has only two samples a "
                     "period; sample faster",
                     self->piece->count, self->piece->count == 1 ? "" : "s");
    } else if (missing && self->state->frame.clocks > 8) {
        verdict->blind = true;
        nsi_remark(self->chip, NSI_RULE_UNREADABLE_FRAME, "needs %s, which the recording lacks; %s",
                   missing & 2 ? "IO1" : "IO2 and IO3",
                   self->decoded ? "export the raw levels" : "record or name all the data lines");
        verdict->unreadable = !follow_command(self) || !follow_is_read(follow_command(self));
    }
}

static void report_glitches(struct follower *self)
{
    const struct capture_frame *piece = self->piece;
    uint32_t spike = self->decoded || self->loses_clocks ? 0 : wire_find_spike(piece, self->sample);
    uint64_t now_ns = self->state->now.ns;
    if (piece->glitches) {
        self->state->now.ns = follow_ns(self, piece->glitch_time);
        nsi_raise_in(self->chip, NSI_RULE_GLITCH, "",
                     "CS# is high for %s inside a frame%s; norsim reads on, but the chip may have "
                     "ended the command there",
                     nsi_duration_text(follow_ns(self, piece->glitch_width)).text,
                     piece->glitches > 1 ? nsi_phrase(", %u times", piece->glitches).text : "");
    }
    if (spike) {
        self->verdict.shaky = true;
        self->state->now.ns = follow_ns(self, piece->times[spike - 1]);
        nsi_raise_in(self->chip, NSI_RULE_GLITCH, "",
                     "SCK has a pulse of %s at clock %u, which the chip may have counted",
                     nsi_duration_text(follow_ns(self, piece->narrowest)).text, spike);
    }
    self->state->now.ns = now_ns;
}

/* ---- A frame ---- */

static unsigned top_mhz(const struct nsi_latency *latency)
{
    unsigned top = 0;
    for (unsigned code = 0; code < NSI_LATENCY_CODES; code++) {
        top = latency->mhz[code] > top ? latency->mhz[code] : top;
    }
    return top;
}

static void check_clock(struct follower *self)
{
    const struct nsi_command *command = follow_command(self);
    if (!command || self->decoded || self->approximate || self->verdict.shaky) {
        return;
    }
    uint32_t hz = follow_clock_hz(self, self->piece);
    if (!command->latency || follow_knows(self, NSI_BIT_LATENCY) ||
        hz > top_mhz(command->latency) * 1000000U) {
        nsi_frame_clock(self->chip, hz);
    }
}

/* Mends the guesses that the frame's first piece proves wrong. */
static void reconcile(struct follower *self)
{
    struct nsi_state *state = self->state;
    if ((state->frame.blocked & (NSI_ASLEEP | NSI_ERROR_HELD)) &&
        state->frame.phase == NSI_PHASE_OUT && self->data.varied && !state->frame.early) {
        follow_forget(self); /* it answers, so its power must have been cycled */
        follow_decode_again(self);
    }
    if (state->condition & (NSI_BUSY | NSI_ERASE_SUSPENDED | NSI_PROGRAM_SUSPENDED)) {
        follow_settle_busy(self);
    }
    const struct nsi_command *command = follow_command(self);
    if (command && (state->frame.lacks || command->address == NSI_ADDR_3OR4)) {
        follow_grant_needs(self);
    }
    if (command && command->kind == NSI_CMD_READ && state->frame.drives && !self->verdict.blind) {
        check_clock(self);
        if (!state->frame.garbled) {
            follow_fit_read(self);
        }
    }
}

static void begin_frame(struct follower *self)
{
    struct nsi_state *state = self->state;
    reach(self, self->piece->start);
    self->verdict = (struct verdict){0};
    self->shown = (struct follow_frame){.start_ns = state->now.ns};
    if (state->now.ns + 2 * self->sample_ns > state->ready_ns) {
        state->ready_ns = 0;
    }
    nsi_begin_frame(self->chip, 0);
    follow_decode(self);
    if (self->known.bus_mode || self->piece->cut_start || follow_find_bus_mode(self) ||
        self->loses_clocks) {
        judge_readability(self);
    } else {
        self->verdict.unreadable = true;
        nsi_raise_in(self->chip, NSI_RULE_UNPROVEN, "",
                     "a frame of %u clocks is skipped: it starts on several lanes, in a mode that "
                     "the recording has not shown",
                     self->piece->count);
    }
    if (!self->verdict.unreadable && state->frame.phase > NSI_PHASE_OPCODE) {
        reconcile(self);
    }
}

static void take_piece(struct follower *self)
{
    struct nsi_frame *frame = &self->state->frame;
    report_glitches(self);
    check_clock(self);
    if (frame->phase == NSI_PHASE_OUT && !frame->narrow) {
        follow_listen(self);
    }
    if (frame->phase != NSI_PHASE_OUT || !frame->drives || frame->garbled || frame->narrow) {
        return;
    }
    frame->clash |= (uint8_t)self->data.clash;
    if (!(self->lines & 2) && follow_role(self) == NSI_DOES_POLL) {
        self->running.tentative = true; /* the host may have seen it end */
    }
    if (!self->data.count || frame->clash || self->verdict.blind) {
        return;
    }
    if (self->lines & 2) {
        follow_take_answer(self);
    } else {
        follow_miss_answer(self);
    }
}

static void keep_for_listing(struct follower *self)
{
    const struct capture_frame *piece = self->piece;
    size_t count = self->data.count < FOLLOW_SHOWN_BYTES ? self->data.count : FOLLOW_SHOWN_BYTES;
    self->shown_wire = *piece;
    self->shown.wire = &self->shown_wire;
    self->shown.data = self->data.bytes;
    self->shown.data_count = self->verdict.blind ? 0 : count;
    if (!piece->last) {
        self->shown_wire.clocks =
            memcpy(self->shown_clocks, piece->clocks, sizeof self->shown_clocks);
        self->shown_wire.times = NULL;
        self->shown.data = memcpy(self->shown_data, self->data.bytes, count);
    }
}

static void count_frame(struct follower *self, bool has_opcode)
{
    const struct nsi_frame *frame = &self->state->frame;
    struct follow_frame *shown = &self->shown;
    shown->decoded = has_opcode ? frame : NULL;
    shown->command = has_opcode ? follow_command(self) : NULL;
    shown->reads_errors = shown->command && follow_failures_read(self, shown->command);
    shown->number = self->state->traffic.frames;
    shown->end_ns = self->state->now.ns;
    shown->clocks = frame->clocks;
    shown->unreadable = self->verdict.unreadable;
    shown->ignored = has_opcode && frame->refused && !self->verdict.cut_end &&
                     !self->verdict.doubted && (frame->known || !self->approximate);
    if (has_opcode) {
        self->totals.by_opcode[frame->opcode].frames++;
        self->totals.by_opcode[frame->opcode].bytes += frame->count;
        self->totals.by_opcode[frame->opcode].ignored += shown->ignored;
    } else {
        self->totals.without_opcode++;
    }
    if (self->options.on_frame) {
        self->options.on_frame(self->options.user, shown);
    }
}

static void end_frame(struct follower *self)
{
    struct nsi_state *state = self->state;
    struct nsi_frame *frame = &state->frame;
    struct verdict *verdict = &self->verdict;
    const struct nsi_command *command = follow_command(self);
    bool has_opcode = frame->phase > NSI_PHASE_OPCODE && !verdict->unreadable;
    self->shown.has_address = frame->phase > NSI_PHASE_ADDRESS && !verdict->blind;
    self->totals.fitting_frames += has_opcode && follow_fits(self);
    reach(self, self->piece->end);
    if (self->piece->cut_end) {
        self->shown.cut = verdict->cut_end = true;
        frame->lost = !command || !follow_is_read(command);
        nsi_raise_in(self->chip, NSI_RULE_CUT_FRAME, "", "the recording ends with CS# low");
    }
    /* WP# counts only where it is sure not to be a data line. */
    bool wp_low = (self->lines & 4) && !(self->piece->end_lines & 0x44) &&
                  follow_knows(self, NSI_BIT_QUAD_ENABLE);
    state->low_pins =
        (uint8_t)((state->low_pins & ~(1U << NORSIM_WP)) | (unsigned)wp_low << NORSIM_WP);

    if (self->silence.active && command && !nsi_is_read(command)) {
        follow_listen_ahead(self);
    }
    verdict->mute = verdict->unreadable || verdict->guessed || verdict->blind;
    if (verdict->unreadable) {
        frame->phase = NSI_PHASE_OPCODE;
        frame->known = false;
        nsi_end_frame(self->chip);
    } else {
        follow_end_command(self);
    }
    if (self->silence.active) {
        verdict->mute = true;
        follow_end_silent_frame(self);
    }
    verdict->mute = false;
    bool unpowered = !frame->clocks && state->now.ns - self->shown.start_ns > UNPOWERED_NS;
    if (verdict->unreadable || unpowered) {
        follow_forget(self);
    }
    self->idle_since_ns = state->now.ns;
    count_frame(self, has_opcode);
}

static void take_reset_pin(struct follower *self, bool high)
{
    reach(self, self->piece->start);
    self->verdict = (struct verdict){0};
    if (!high) {
        follow_settle_for_reset(self);
    } else if (self->state->reset_due_ns <= self->state->now.ns + self->sample_ns) {
        nsi_reach(self->chip, self->state->now.ns + self->sample_ns);
    }
    if (norsim_set_control(self->chip, NORSIM_RESET, high) != NORSIM_OK && !high &&
        self->approximate) {
        follow_forget(self);
    }
}

static void take(struct follower *self)
{
    const struct capture_frame *piece = self->piece;
    if (piece->event != CAPTURE_FRAME) {
        take_reset_pin(self, piece->event == CAPTURE_RESET_HIGH);
        return;
    }
    if (piece->first) {
        begin_frame(self);
        self->shown.cut = piece->cut_start;
    } else {
        follow_decode(self);
    }
    if (piece->first && self->options.on_frame) {
        keep_for_listing(self);
    }
    if (!self->verdict.unreadable) {
        take_piece(self);
    }
    if (piece->last) {
        end_frame(self);
    }
}

bool follow_run(struct follower *follower, struct nsi_error *error)
{
    int status = 1;
    while (!(follower->stopped && follower->state->frame.phase == NSI_PHASE_DESELECTED) &&
           (status = capture_next_frame(follower->frames, &follower->piece, error)) > 0) {
        take(follower);
        uint64_t limit = follower->options.trial_frames;
        follower->stopped |= limit && (follower->state->traffic.frames >= limit ||
                                       follower->state->traffic.clocks >= limit * TRIAL_CLOCKS);
    }
    if (status == 0) {
        reach(follower, capture_frames_time(follower->frames));
    }
    follower->totals.duration_ns = follower->state->now.ns;
    follow_report_suspects(follower);
    /* What is still running counts as done; what is suspended does not. */
    nsi_finish_operation(follower->chip);
    if (follower->state->suspended.kind != NSI_OP_NONE) {
        follow_on_operation(follower, NSI_TORN, &follower->state->suspended);
    }
    return status >= 0 && (!contents_failed(follower->contents) || nsi_fail_memory(error));
}
