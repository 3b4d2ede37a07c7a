/* Suspend and resume (002-00497 8.2.5 and 8.2.6; 002-00124 8.6.5 and 8.6.6). */
#include "chip/core/clock.h"
#include "chip/findings.h"
#include "chip/operation.h"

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
    bool at_once = chip->family->traits & NSI_SUS_AT_ONCE;

    if (too_soon && at_once) {
        nsi_refuse(chip, NSI_RULE_TOO_SOON, "it came %s after a resume; wait %s, %s",
                   nsi_duration_text(ran_ns).text, gap->name, nsi_duration_text(gap->ns).text);
        return;
    }
    if (too_soon) {
        nsi_remark(chip, NSI_RULE_STARVED,
                   "came %s after a resume, so the %s made no progress; leave %s, %s",
                   nsi_duration_text(ran_ns).text, nsi_operation_text(chip, operation).text,
                   gap->name, nsi_duration_text(gap->ns).text);
    } else if (!at_once && state->busy_until_ns <= stop_ns) {
        nsi_remark(chip, NSI_RULE_NOTHING_TO_DO, "comes too late: the %s ends within %s",
                   nsi_operation_text(chip, operation).text,
                   chip->family->delays[NSI_D_SUSPEND].name);
        return;
    } else {
        operation->left_ns -= ran_ns < operation->left_ns ? ran_ns : operation->left_ns;
    }
    if (at_once) {
        state->reg[NSI_CR1] |= CR1_SUS;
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
    state->reg[NSI_CR1] |= CR1_SUS;
    state->reg[NSI_SR2] |= erase ? SR2_ES : SR2_PS;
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
    state->reg[NSI_CR1] &= (uint8_t)~CR1_SUS;
    state->reg[NSI_SR2] &= (uint8_t) ~(SR2_ES | SR2_PS);
    if (chip->family->traits & NSI_SUS_AT_ONCE) {
        state->reg[NSI_SR1] |= SR1_WEL; /* 002-00497 6.5.2 */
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
