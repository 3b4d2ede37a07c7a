/* Timed operations: start, end, suspend, resume and tear. */
#ifndef NSI_OPERATION_H
#define NSI_OPERATION_H

#include "chip/core/tear.h"

/* Does what has fallen due: ends or suspends the running operation, or starts a hardware reset. */
void nsi_settle(norsim_chip *chip);

static inline void nsi_reach(norsim_chip *chip, uint64_t ns)
{
    struct nsi_state *state = chip->state;
    state->now.ns = ns;
    if (NSI_UNLIKELY(ns >= state->deadline_ns)) {
        nsi_settle(chip);
    }
}

/* Call it when busy_until_ns or reset_due_ns has changed. */
static inline void nsi_schedule(struct nsi_state *state)
{
    state->deadline_ns =
        state->busy_until_ns < state->reset_due_ns ? state->busy_until_ns : state->reset_due_ns;
}

/* How long the datasheet gives an operation under NORSIM_TYPICAL or NORSIM_MAX. `bytes` counts for
 * a program only. */
uint64_t nsi_rated_ns(const norsim_part *part, enum nsi_timer timer, uint32_t bytes,
                      enum norsim_timing timing);

/* Each starts an operation for the frame's command. Addresses are cell addresses. */
void nsi_start_program(norsim_chip *chip, uint32_t address);
void nsi_start_erase(norsim_chip *chip, uint32_t address, uint32_t length, enum nsi_timer timer);
/* Writes `nv`, a changed copy of all slots. */
void nsi_start_register_write(norsim_chip *chip, const uint8_t nv[NSI_SLOTS], uint32_t slots,
                              enum nsi_timer timer, uint8_t flags);

/* Ends the running operation now, or lets a pending suspend take hold. Nothing if there is none. */
void nsi_finish_operation(norsim_chip *chip);

/* The whole effect of an operation on cells and `persistent`, and on nothing else. With it a
 * recorded run can be replayed without its bus traffic. */
void nsi_apply_operation(norsim_chip *chip, const struct nsi_operation *operation);

/* Ends a register write with `nv` in its slots, and counts its wear. */
void nsi_store_slots(norsim_chip *chip, const struct nsi_operation *operation, const uint8_t *nv);

void nsi_suspend(norsim_chip *chip);
void nsi_resume(norsim_chip *chip);
/* The suspend latency is over. */
void nsi_complete_suspend(norsim_chip *chip);

/* Sets WIP until `running` has had its left_ns, or clears it. */
void nsi_enter_busy(norsim_chip *chip);
void nsi_leave_busy(norsim_chip *chip);

/* Sets NSI_BIT_PROGRAM_FAILED or NSI_BIT_ERASE_FAILED, which on some parts holds WIP. */
void nsi_flag_failure(norsim_chip *chip, enum nsi_bit flag);
/* Clears both, and ends that hold. */
void nsi_clear_failure(norsim_chip *chip);

/* Whether the range of cells overlaps the target of the suspended operation. */
bool nsi_touches_suspended(const norsim_chip *chip, uint32_t address, uint32_t length);

#endif
