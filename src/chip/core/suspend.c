/* Suspend and resume. */
#include "chip/core/clock.h"
#include "chip/findings.h"
#include "chip/operation.h"

static void show_suspended(norsim_chip *chip, unsigned kind)
{
    nsi_set_bit(chip, NSI_BIT_SUSPENDED, kind != NSI_OP_NONE);
    nsi_set_bit(chip, NSI_BIT_ERASE_SUSPENDED, kind == NSI_OP_ERASE);
    nsi_set_bit(chip, NSI_BIT_PROGRAM_SUSPENDED, kind == NSI_OP_PROGRAM);
}

static bool can_suspend(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    const struct nsi_operation *operation = &state->running;
    if (operation->kind == NSI_OP_NONE || state->suspending) {
        nsi_remark(chip, NSI_RULE_NOTHING_TO_DO, "finds nothing to suspend");
        return false;
    }
    if (!(operation->flags & NSI_OP_SUSPENDABLE)) {
        nsi_refuse(chip, NSI_RULE_CANNOT_SUSPEND, "the %s cannot be suspended; wait for its end",
                   nsi_operation_text(chip, operation).text);
        return false;
    }
    if (operation->flags & NSI_OP_HANGS) {
        nsi_refuse(chip, NSI_RULE_INJECTED_FAULT, "the %s hangs",
                   nsi_operation_text(chip, operation).text);
        return false;
    }
    return true;
}

void nsi_suspend(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    struct nsi_operation *operation = &state->running;
    if (!can_suspend(chip)) {
        return;
    }
    const struct nsi_named_delay *gap = &chip->family->delays[NSI_D_RESUME];
    uint64_t ran_ns = state->now.ns - operation->since_ns;
    uint64_t stop_ns = state->now.ns + nsi_delay_ns(chip, NSI_D_SUSPEND);
    bool too_soon = (operation->flags & NSI_OP_RESUMED) && ran_ns < gap->ns;

    if (too_soon && nsi_has_trait(chip->part, NSI_EARLY_SUSPEND_REFUSED)) {
        nsi_refuse(chip, NSI_RULE_TOO_SOON, "it came %s after a resume; wait %s, %s",
                   nsi_duration_text(ran_ns).text, gap->name, nsi_duration_text(gap->ns).text);
        return;
    }
    if (too_soon) {
        nsi_remark(chip, NSI_RULE_STARVED,
                   "came %s after a resume, so the %s made no progress; leave %s, %s",
                   nsi_duration_text(ran_ns).text, nsi_operation_text(chip, operation).text,
                   gap->name, nsi_duration_text(gap->ns).text);
    } else if (!nsi_has_trait(chip->part, NSI_LATE_SUSPEND_HOLDS) &&
               state->busy_until_ns <= stop_ns) {
        nsi_remark(chip, NSI_RULE_NOTHING_TO_DO, "comes too late: the %s ends within %s",
                   nsi_operation_text(chip, operation).text,
                   chip->family->delays[NSI_D_SUSPEND].name);
        return;
    } else {
        operation->left_ns -= ran_ns < operation->left_ns ? ran_ns : operation->left_ns;
    }
    if (nsi_has_trait(chip->part, NSI_SUSPEND_SHOWS_AT_ONCE)) {
        show_suspended(chip, operation->kind);
    }
    state->suspending = true;
    state->busy_until_ns = state->timing == NSI_TIMING_HELD ? NSI_NEVER : stop_ns;
    nsi_schedule(state);
}

void nsi_complete_suspend(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    bool erase = state->running.kind == NSI_OP_ERASE;
    state->suspended = state->running;
    state->running.kind = NSI_OP_NONE;
    nsi_leave_busy(chip);
    state->condition |= erase ? NSI_ERASE_SUSPENDED : NSI_PROGRAM_SUSPENDED;
    show_suspended(chip, state->suspended.kind);
    NSI_NOTIFY(chip, operation, NSI_SUSPENDED, &state->suspended, state->now.ns);
}

void nsi_resume(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    if (state->suspended.kind == NSI_OP_NONE) {
        nsi_remark(chip, NSI_RULE_NOTHING_TO_DO, "finds nothing suspended");
        return;
    }
    state->running = state->suspended;
    state->running.flags |= NSI_OP_RESUMED;
    state->suspended.kind = NSI_OP_NONE;
    state->condition &= (uint16_t) ~(NSI_ERASE_SUSPENDED | NSI_PROGRAM_SUSPENDED);
    show_suspended(chip, NSI_OP_NONE);
    if (nsi_has_trait(chip->part, NSI_RESUME_SETS_WEL)) {
        state->reg[NSI_STATUS] |= NSI_WEL;
    }
    nsi_enter_busy(chip);
    NSI_NOTIFY(chip, operation, NSI_RESUMED, &state->running, state->now.ns);
}

bool nsi_touches_suspended(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    const struct nsi_operation *operation = &chip->state->suspended;
    if (operation->kind == NSI_OP_NONE) {
        return false;
    }
    uint32_t first = operation->address / NSI_PAGE * NSI_PAGE;
    uint32_t size = operation->kind == NSI_OP_PROGRAM ? NSI_PAGE : operation->length;
    return address < first + size && first < address + length;
}
