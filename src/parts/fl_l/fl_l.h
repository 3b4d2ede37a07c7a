/* S25FL-L, from Cypress 002-00124 *H. */
#ifndef NSI_FL_L_H
#define NSI_FL_L_H

#include "parts/rows.h"

enum fl_l_slot {
    SR1 = NSI_STATUS,
    CR1,
    CR2,
    CR3,
    DLR,
    SR2,
    PR,
    PASS = 8,
    IRP = 16,
    PRPR = 18, /* A15-8, A23-16, A31-24 */
};

enum {
    IRP_PERMLB = BIT(0), /* each IRP bit acts when it is 0 */
    IRP_PSLMLB = BIT(1),
    IRP_PWDMLB = BIT(2),
    IRP_MODES = BITS(2, 0),
    IRP_IBLLBB = BIT(4),
    IRP_SECRRP = BIT(6),

    PR_NVLOCK = BIT(0),
    PR_SECRRP = BIT(6),

    PASSWORD_BYTES = 8,
};

/* What bit 6 or 5 of SR1 is */
enum fl_l_feature {
    FL_L_SEC = 1,
    FL_L_BP3 = 2,
};

extern const struct nsi_family nsi_fl_l_family;

static inline uint8_t nsi_fl_l_irp(const norsim_chip *chip)
{
    return chip->state->persistent.nv[IRP];
}

/* registers.c */
extern const struct nsi_register nsi_fl_l_registers[];
extern const struct nsi_slot_list nsi_fl_l_any_register;
void nsi_fl_l_deliver(norsim_chip *chip);
void nsi_fl_l_reset(norsim_chip *chip, enum nsi_reset kind, const uint8_t *before);
void nsi_fl_l_written(norsim_chip *chip, const struct nsi_operation *operation);
void nsi_fl_l_enable_volatile(norsim_chip *chip);
void nsi_fl_l_switch_mode(norsim_chip *chip);

/* protection.c: the pointer region and the block locks */
const char *nsi_fl_l_protection(const norsim_chip *chip, uint32_t address, uint32_t length);
uint8_t nsi_fl_l_read_lock(norsim_chip *chip, uint64_t index);
bool nsi_fl_l_vet_pointer(norsim_chip *chip, struct nsi_write *write);
void nsi_fl_l_set_pointer(norsim_chip *chip);

/* security.c: IRP, the password and the security regions */
bool nsi_fl_l_vet_irp(norsim_chip *chip, struct nsi_write *write);
bool nsi_fl_l_vet_password(norsim_chip *chip, struct nsi_write *write);
bool nsi_fl_l_hides(const norsim_chip *chip, unsigned slot);
const char *nsi_fl_l_final_mode(const norsim_chip *chip);
void nsi_fl_l_unlock_password(norsim_chip *chip);
void nsi_fl_l_reset_pr(norsim_chip *chip, enum nsi_reset kind, uint8_t before);
void nsi_fl_l_lock_pr(norsim_chip *chip);
uint8_t nsi_fl_l_read_region(norsim_chip *chip, uint64_t index);
struct nsi_lock nsi_fl_l_region_lock(const norsim_chip *chip, unsigned region);

/* electrical.c */
extern const struct nsi_ac nsi_fl_l_ac;
extern const struct nsi_currents nsi_fl_l_currents;

#endif
