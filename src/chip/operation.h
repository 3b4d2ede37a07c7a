/* Timed operations: start, end, suspend and resume. */
#ifndef NSI_OPERATION_H
#define NSI_OPERATION_H

#include "chip/chip.h"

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

/* 75h and 7Ah. */
void nsi_suspend(norsim_chip *chip);
void nsi_resume(norsim_chip *chip);
/* The suspend latency is over. */
void nsi_complete_suspend(norsim_chip *chip);

/* Sets WIP until `running` has had its left_ns, or clears it. */
void nsi_enter_busy(norsim_chip *chip);
void nsi_leave_busy(norsim_chip *chip);

/* Sets SR2_P_ERR or SR2_E_ERR, which holds WIP. */
void nsi_latch_error(norsim_chip *chip, uint8_t error);

/* Whether the range of cells overlaps the target of the suspended operation. */
bool nsi_touches_suspended(const norsim_chip *chip, uint32_t address, uint32_t length);

#endif
