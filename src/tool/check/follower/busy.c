/* Operations last as long as the recorded status says. Between polls, only what no chip could do
 * counts as proof that one is still running. */
#include "tool/check/follower/follower.h"
#include "tool/check/follower/wire.h"

#include "chip/cells.h"

enum progress {
    ENDED,
    RUNNING,
    UNSURE,
};

static bool is_passive(const struct nsi_command *command)
{
    return command && command->role != NSI_DOES_WAKE && nsi_is_read(command) && !command->continues;
}

static bool is_too_fast(const struct follower *self, const struct capture_frame *poll)
{
    unsigned mhz = nsi_command_mhz(self->chip, self->poll);
    return !self->decoded && !self->approximate && follow_clock_hz(self, poll) > mhz * 1000000U;
}

struct outlook follow_look_ahead(const struct follower *self)
{
    struct outlook outlook = {0};
    bool qpi = nsi_in_qpi(self->state);
    uint32_t byte = qpi ? 2 : 8;
    const struct capture_frame *frame;
    for (size_t distance = 1;
         (self->lines & 2) && (frame = capture_frame_ahead(self->frames, distance)); distance++) {
        if (!frame->first || frame->count < byte || frame->count % byte) {
            break;
        }
        uint8_t opcode = qpi ? wire_quad_byte(frame->clocks) : wire_byte(frame->clocks, 0);
        uint8_t answer = frame->count < 2 * byte ? 0xFF
                         : qpi                   ? wire_quad_byte(frame->clocks + byte)
                                                 : wire_byte(frame->clocks + byte, 1);
        const struct nsi_command *command = nsi_find_command(self->chip->part, opcode);
        unsigned role = command ? command->role : NSI_DOES_OTHER;
        if (role == NSI_DOES_POLL && self->silence.active &&
            answer == (self->silence.high ? 0xFF : 0x00)) {
            break;
        }
        if (role == NSI_DOES_POLL && answer != 0xFF && !outlook.found) {
            if (is_too_fast(self, frame)) {
                break;
            }
            outlook.found = true;
            outlook.status = answer;
            outlook.time_ns = follow_ns(self, frame->times[byte]);
        } else if (role == NSI_DOES_WRITE_ENABLE || role == NSI_DOES_WRITE_DISABLE) {
            outlook.wel_changed |= !outlook.found;
        } else if (!is_passive(command)) {
            break;
        }
        bool latches = nsi_has_trait(self->chip->part, NSI_FAILURE_HOLDS_WIP);
        outlook.error |=
            latches && answer != 0xFF && (answer & follow_failures_read(self, command));
        if (outlook.found && !(latches && (outlook.status & NSI_WIP))) {
            break;
        }
    }
    return outlook;
}

uint64_t follow_least_ns(const struct follower *self, enum nsi_timer timer, uint32_t length)
{
    if (self->approximate) {
        return timer == NSI_T_W ? 0 : timer == NSI_T_PP ? 2000 + 250 * length : NSI_MS(1);
    }
    /* A register write that changes nothing may take no time. */
    return length ? nsi_rated_ns(self->chip->part, timer, length, NORSIM_TYPICAL) / 8 : 0;
}

static uint64_t rated_ns(const struct follower *self, enum norsim_timing timing)
{
    const struct nsi_operation *operation = &self->state->running;
    return nsi_rated_ns(self->chip->part, operation->timer, operation->length, timing);
}

static uint64_t run_time(const struct follower *self, uint64_t time_ns)
{
    const struct watch *watch = &self->running;
    return watch->ran_ns + (time_ns > watch->since_ns ? time_ns - watch->since_ns : 0);
}

static bool changes_registers(const struct follower *self, const struct nsi_operation *operation)
{
    for (unsigned slot = 0; slot < NSI_VOLATILE_SLOTS; slot++) {
        unsigned changed = operation->data[slot] ^ self->state->persistent.nv[slot];
        if ((operation->slots >> slot & 1) && follow_is_setting(self, slot) &&
            (changed & self->known.nv[slot])) {
            return true;
        }
    }
    return false;
}

static enum progress judge_by_time(const struct follower *self)
{
    const struct nsi_operation *operation = &self->state->running;
    const struct watch *watch = &self->running;
    uint64_t now_ns = self->state->now.ns + self->sample_ns;
    if (self->state->suspending) {
        uint64_t latency_ns = self->chip->family->delays[NSI_D_SUSPEND].ns;
        return now_ns - watch->asked_ns < latency_ns / 8 && watch->suspend_shown ? RUNNING : ENDED;
    }
    if (operation->kind == NSI_OP_NONE) {
        return now_ns - watch->seen_ns < NSI_US(2) ? RUNNING : UNSURE;
    }
    uint64_t least_ns = follow_least_ns(self, operation->timer, operation->length);
    if (operation->kind == NSI_OP_REGISTER && !self->approximate &&
        (watch->polled || changes_registers(self, operation))) {
        least_ns = rated_ns(self, NORSIM_TYPICAL) / 8;
    }
    if ((!watch->tentative && run_time(self, now_ns) < least_ns) ||
        (watch->polled && now_ns - watch->seen_ns < least_ns / 4)) {
        return RUNNING;
    }
    return run_time(self, now_ns) >= rated_ns(self, NORSIM_MAX) ? ENDED : UNSURE;
}

/* Whether the chip was still busy when the frame in hand began. */
static enum progress judge(const struct follower *self)
{
    const struct nsi_command *command = follow_command(self);
    const struct nsi_frame *frame = &self->state->frame;
    bool blocked = frame->blocked & (NSI_BUSY | NSI_BUSY_REGISTER);
    bool answer = blocked && frame->phase == NSI_PHASE_OUT && self->data.count && (self->lines & 2);
    if (answer && self->data.varied) {
        return ENDED;
    }
    bool enables = follow_role(self) == NSI_DOES_WRITE_ENABLE;
    if (enables || follow_role(self) == NSI_DOES_WRITE_DISABLE || is_passive(command)) {
        struct outlook outlook = follow_look_ahead(self);
        if (outlook.found && (outlook.status & NSI_WIP)) {
            return RUNNING;
        }
        if (outlook.found && enables && !outlook.wel_changed) {
            return outlook.status & NSI_WEL ? ENDED : RUNNING;
        }
    }
    enum progress progress = judge_by_time(self);
    bool silent_id = answer && follow_role(self) == NSI_DOES_READ_JEDEC_ID &&
                     !command->data_lanes && !self->approximate;
    return progress == UNSURE && silent_id ? RUNNING : progress;
}

/* Ends it at the likeliest time since the last frame, for the page. */
static void end_unseen(struct follower *self)
{
    struct nsi_state *state = self->state;
    if (state->running.kind == NSI_OP_NONE) {
        nsi_leave_busy(self->chip);
        return;
    }
    uint64_t now_ns = state->now.ns;
    uint64_t end_ns = self->running.since_ns + state->running.left_ns;
    end_ns = end_ns > self->idle_since_ns ? end_ns : self->idle_since_ns;
    state->now.ns = end_ns < now_ns ? end_ns : now_ns;
    nsi_finish_operation(self->chip);
    state->now.ns = now_ns;
}

static void report_unpolled(struct follower *self)
{
    const struct nsi_operation *operation = &self->state->running;
    if (operation->kind == NSI_OP_NONE || self->running.tentative) {
        return;
    }
    uint64_t ran_ns = run_time(self, self->state->now.ns);
    uint64_t typical_ns = rated_ns(self, NORSIM_TYPICAL);
    bool early = !self->approximate && ran_ns + self->sample_ns < typical_ns - typical_ns / 16;
    if (early && follow_role(self) == NSI_DOES_WRITE_ENABLE) {
        struct outlook outlook = follow_look_ahead(self);
        early = !outlook.found;
    }
    nsi_remark(self->chip, early ? NSI_RULE_NOT_POLLED : NSI_RULE_UNPROVEN,
               "came %s into the %s, which takes %s, and up to %s; no poll showed its end, so the "
               "chip may have ignored it",
               nsi_duration_text(ran_ns).text, nsi_operation_text(self->chip, operation).text,
               nsi_duration_text(typical_ns).text,
               nsi_duration_text(rated_ns(self, NORSIM_MAX)).text);
}

static void end_suspended(struct follower *self)
{
    uint8_t wel = self->state->reg[NSI_STATUS] & NSI_WEL;
    uint8_t known_wel = self->known.reg[NSI_STATUS] & NSI_WEL;
    nsi_resume(self->chip);
    nsi_finish_operation(self->chip);
    follow_set_status(self, NSI_WEL, wel);
    self->known.reg[NSI_STATUS] = (uint8_t)((self->known.reg[NSI_STATUS] & ~NSI_WEL) | known_wel);
}

void follow_settle_for_reset(struct follower *self)
{
    struct nsi_state *state = self->state;
    if ((state->condition & NSI_BUSY) && judge_by_time(self) != RUNNING) {
        bool sure = judge_by_time(self) == ENDED;
        end_unseen(self);
        if (!sure) {
            contents_doubt(self->contents);
            follow_forget_registers(self);
        }
    }
}

void follow_settle_busy(struct follower *self)
{
    struct nsi_state *state = self->state;
    const struct nsi_frame *frame = &state->frame;
    if (frame->blocked & (NSI_BUSY | NSI_BUSY_REGISTER)) {
        enum progress progress = judge(self);
        if (progress == RUNNING) {
            return;
        }
        if (progress == UNSURE && frame->known) {
            report_unpolled(self);
        }
        end_unseen(self);
        follow_decode_again(self);
    } else if ((state->condition & NSI_BUSY) && follow_role(self) == NSI_DOES_SUSPEND &&
               !state->suspending) {
        enum progress progress = judge_by_time(self);
        self->running.suspend_shown = progress == RUNNING;
        self->running.asked_ns = state->now.ns;
        if (progress == ENDED) {
            end_unseen(self);
        }
    } else if ((state->condition & NSI_BUSY) && follow_role(self) == NSI_DOES_RESET &&
               !frame->lacks) {
        follow_settle_for_reset(self);
    }
    if ((frame->blocked & (NSI_ERASE_SUSPENDED | NSI_PROGRAM_SUSPENDED)) && frame->known &&
        !self->suspended.suspend_shown && !(state->condition & NSI_BUSY)) {
        nsi_remark(self->chip, NSI_RULE_UNPROVEN,
                   "is not heard during a suspend; norsim assumes that the %s had ended before %s",
                   nsi_operation_text(self->chip, &state->suspended).text,
                   follow_opcode(self, NSI_DOES_SUSPEND).text);
        end_suspended(self);
        follow_decode_again(self);
    }
}

static void measure(struct follower *self, uint64_t time_ns)
{
    const struct nsi_operation *operation = &self->state->running;
    struct follow_timing *timing = &self->totals.by_opcode[operation->opcode].timing;
    uint64_t ran_ns = run_time(self, time_ns);
    uint64_t slack_ns = time_ns - self->running.seen_ns;
    if (self->running.tentative || (!self->running.polled && ran_ns > rated_ns(self, NORSIM_MAX))) {
        return;
    }
    timing->shortest_ns =
        !timing->count || ran_ns < timing->shortest_ns ? ran_ns : timing->shortest_ns;
    timing->longest_ns = ran_ns > timing->longest_ns ? ran_ns : timing->longest_ns;
    timing->slack_ns = slack_ns > timing->slack_ns ? slack_ns : timing->slack_ns;
    timing->length = operation->length > timing->length ? operation->length : timing->length;
    timing->timer = operation->timer;
    timing->total_ns += ran_ns;
    timing->count++;
}

static void still_busy(struct follower *self, uint64_t time_ns)
{
    struct watch *watch = &self->running;
    const struct nsi_operation *operation = &self->state->running;
    watch->seen_ns = time_ns;
    watch->polled = true;
    watch->tentative = false;
    if (operation->kind == NSI_OP_NONE || self->approximate || watch->overdue ||
        run_time(self, time_ns) <= rated_ns(self, NORSIM_MAX) + self->sample_ns ||
        follow_look_ahead(self).error) {
        return;
    }
    watch->overdue = true;
    struct nsi_phrase advice = {""};
    if (nsi_has_trait(self->chip->part, NSI_FAILURE_HOLDS_WIP)) {
        advice = nsi_phrase(
            "; read %s with %s", nsi_failure_names(self->layout, "and").text,
            nsi_reader_text(self->chip->part, self->layout, NSI_BIT_PROGRAM_FAILED).text);
    }
    nsi_raise(self->chip, NSI_RULE_BUSY_TOO_LONG,
              "the %s is still busy after %s; the maximum is %s%s",
              nsi_operation_text(self->chip, operation).text,
              nsi_duration_text(run_time(self, time_ns)).text,
              nsi_duration_text(rated_ns(self, NORSIM_MAX)).text, advice.text);
}

bool follow_take_wip(struct follower *self, bool busy, uint64_t time_ns)
{
    struct nsi_state *state = self->state;
    if (!(state->condition & NSI_BUSY)) {
        return false;
    }
    if (busy) {
        still_busy(self, time_ns);
    } else if (state->running.kind == NSI_OP_NONE) {
        nsi_leave_busy(self->chip);
    } else {
        if (!state->suspending) {
            measure(self, time_ns);
        }
        nsi_finish_operation(self->chip);
    }
    return !busy;
}

void follow_take_suspended(struct follower *self, bool suspended)
{
    struct nsi_state *state = self->state;
    if (state->suspending && suspended &&
        !nsi_has_trait(self->chip->part, NSI_SUSPEND_SHOWS_AT_ONCE)) {
        nsi_finish_operation(self->chip);
    }
    if (state->suspending) {
        self->running.suspend_shown |= suspended;
    } else if (state->suspended.kind != NSI_OP_NONE && suspended) {
        self->suspended.suspend_shown = true;
    } else if (state->suspended.kind != NSI_OP_NONE && !(state->condition & NSI_BUSY)) {
        end_suspended(self);
    }
}

/* A program starts from a blank wherever the old value is only a guess. */
static void grade_program(struct follower *self, const struct nsi_operation *operation, bool done)
{
    uint32_t page = operation->address / NSI_PAGE * NSI_PAGE;
    for (uint32_t index = 0; index < operation->length; index++) {
        uint32_t address = page + (operation->address + index) % NSI_PAGE;
        enum contents_grade grade = contents_grade(self->contents, address);
        bool padding = operation->data[address % NSI_PAGE] == 0xFF;
        if (grade >= CONTENTS_WRITTEN || (padding && grade != CONTENTS_UNKNOWN)) {
            continue;
        }
        if (done) {
            contents_set(self->contents, address, 1, CONTENTS_WRITTEN);
        } else if (grade != CONTENTS_UNKNOWN) {
            *nsi_edit_cells(self->chip, address) = 0xFF;
        }
    }
}

static void forget_target(struct follower *self, const struct nsi_operation *operation)
{
    uint32_t page = operation->address / NSI_PAGE * NSI_PAGE;
    if (operation->kind == NSI_OP_REGISTER) {
        follow_forget_registers(self);
    } else if (operation->kind == NSI_OP_ERASE) {
        for (uint32_t done = 0; done < operation->length; done += NSI_SECTOR) {
            self->chip->flags[(page + done) / NSI_SECTOR] &= NSI_SECTOR_ERASE_CUT;
        }
        contents_set(self->contents, page, operation->length, CONTENTS_UNKNOWN);
    } else {
        for (uint32_t index = 0; index < operation->length; index++) {
            uint32_t address = page + (operation->address + index) % NSI_PAGE;
            *nsi_edit_cells(self->chip, address) = 0xFF;
            contents_set(self->contents, address, 1, CONTENTS_UNKNOWN);
        }
    }
}

void follow_on_operation(struct follower *self, enum nsi_stage stage,
                         const struct nsi_operation *operation)
{
    uint64_t now_ns = self->state->now.ns;
    bool program = operation->kind == NSI_OP_PROGRAM;
    if (stage == NSI_STARTED) {
        self->running = (struct watch){.since_ns = now_ns, .seen_ns = now_ns};
        self->running.tentative = self->verdict.guessed || !follow_knows_status(self, NSI_WEL);
    } else if (stage == NSI_SUSPENDED) {
        self->suspended = self->running;
        self->suspended.ran_ns = run_time(self, self->running.asked_ns);
    } else if (stage == NSI_RESUMED) {
        self->running = self->suspended;
        self->running.since_ns = self->running.seen_ns = now_ns;
        self->running.tentative |= !self->running.suspend_shown;
        self->running.polled = false;
    } else if (stage != NSI_FINISHED) {
        forget_target(self, operation);
    } else if (operation->kind == NSI_OP_ERASE) {
        contents_set(self->contents, operation->address, operation->length, CONTENTS_KNOWN);
    } else if (!program) {
        follow_learn_write(self, operation);
    }
    if (program && (stage == NSI_STARTED || stage == NSI_FINISHED)) {
        grade_program(self, operation, stage == NSI_FINISHED);
    }
    self->known.reg[NSI_STATUS] |= stage == NSI_FINISHED ? NSI_WIP | NSI_WEL : NSI_WIP;
}
