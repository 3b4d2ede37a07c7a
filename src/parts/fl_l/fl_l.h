/* S25FL-L, from Cypress 002-00124 *H. */
#ifndef NSI_FL_L_H
#define NSI_FL_L_H

#include "chip/chip.h"

enum {
    IRP_PERMLB = 0x01, /* each IRP bit acts when it is 0 */
    IRP_PWDMLB = 0x04,
    IRP_MODES = 0x07,
    IRP_IBLLBB = 0x10,
    IRP_SECRRP = 0x40,

    PR_NVLOCK = 0x01,
    PR_SECRRP = 0x40,

    PASSWORD_BYTES = 8,
    REGION_STRIDE = 0x100,
};

/* What bit 6 or 5 of SR1 is */
enum fl_l_feature {
    FL_L_SEC = 1,
    FL_L_BP3 = 2,
};

extern const struct nsi_family nsi_fl_l_family;

static inline uint8_t nsi_fl_l_irp(const norsim_chip *chip)
{
    return chip->state->persistent.nv[NSI_IRP];
}

/* registers.c: the status and configuration registers */
void nsi_fl_l_deliver(norsim_chip *chip);
void nsi_fl_l_reset(norsim_chip *chip, enum nsi_reset kind);
void nsi_fl_l_written(norsim_chip *chip, const struct nsi_operation *operation);
/* Each writes `count` values to the slots from `first` on. */
void nsi_fl_l_write_volatile(norsim_chip *chip, unsigned first, const uint8_t *values,
                             unsigned count);
void nsi_fl_l_write_non_volatile(norsim_chip *chip, unsigned first, const uint8_t *values,
                                 unsigned count);
void nsi_fl_l_write_registers(norsim_chip *chip);
void nsi_fl_l_enable_volatile(norsim_chip *chip);
void nsi_fl_l_write_dlrv(norsim_chip *chip);
void nsi_fl_l_program_dlrnv(norsim_chip *chip);
/* These two set and clear the bit of CR2V that is their row's operand. */
void nsi_fl_l_enter_mode(norsim_chip *chip);
void nsi_fl_l_exit_mode(norsim_chip *chip);

/* errors.c */
void nsi_fl_l_polled(norsim_chip *chip);
void nsi_fl_l_saw_errors(norsim_chip *chip);
void nsi_fl_l_clear_status(norsim_chip *chip);

/* any_register.c: RDAR and WRAR */
uint8_t nsi_fl_l_read_any(norsim_chip *chip, uint64_t index);
void nsi_fl_l_after_read_any(norsim_chip *chip);
void nsi_fl_l_write_any(norsim_chip *chip);

/* protection.c: the array's three schemes */
const char *nsi_fl_l_protection(const norsim_chip *chip, uint32_t address, uint32_t length);
uint8_t nsi_fl_l_read_lock(norsim_chip *chip, uint64_t index);
void nsi_fl_l_lock(norsim_chip *chip);
void nsi_fl_l_unlock(norsim_chip *chip);
void nsi_fl_l_set_all_locks(norsim_chip *chip, bool unlocked);
void nsi_fl_l_set_pointer(norsim_chip *chip);
/* This and nsi_fl_l_write_password() write `count` bytes of their register, from byte `first` on.
 */
void nsi_fl_l_write_pointer(norsim_chip *chip, unsigned first, const uint8_t *values,
                            unsigned count);

/* security.c: IRP, the password and the security regions */
void nsi_fl_l_write_irp(norsim_chip *chip, uint8_t low_byte, uint8_t high_byte);
void nsi_fl_l_write_password(norsim_chip *chip, unsigned first, const uint8_t *values,
                             unsigned count);
void nsi_fl_l_program_irp(norsim_chip *chip);
void nsi_fl_l_program_password(norsim_chip *chip);
uint8_t nsi_fl_l_read_irp(norsim_chip *chip, uint64_t index);
uint8_t nsi_fl_l_read_password(norsim_chip *chip, uint64_t index);
uint8_t nsi_fl_l_password_byte(norsim_chip *chip, unsigned byte, uint64_t index);
void nsi_fl_l_unlock_password(norsim_chip *chip);
void nsi_fl_l_reset_pr(norsim_chip *chip, enum nsi_reset kind);
void nsi_fl_l_lock_pr(norsim_chip *chip);
uint8_t nsi_fl_l_read_region(norsim_chip *chip, uint64_t index);
void nsi_fl_l_write_region(norsim_chip *chip);

#endif
