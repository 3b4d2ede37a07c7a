/* The protection modes, the password and the security regions (7.1, 7.7, 8.7, 8.10). */
#include "chip/bus.h"
#include "chip/bus/output.h"
#include "chip/cells.h"
#include "chip/findings.h"
#include "parts/fl_l/fl_l.h"

enum {
    IRP_PROGRAMMABLE = IRP_SECRRP | IRP_IBLLBB | IRP_MODES,
    RETRY_TYPICAL_NS = 100000, /* 7.7.3: 100 us, give or take 20 */
    RETRY_MAX_NS = 120000,
    FIRST_NVLOCK_REGION = 2,
    HIDDEN_REGION = 3,
};

static bool in_password_mode(const norsim_chip *chip)
{
    return !(nsi_fl_l_irp(chip) & IRP_PWDMLB);
}

static uint8_t secrrp_from_irp(const norsim_chip *chip)
{
    uint8_t irp = nsi_fl_l_irp(chip);
    return (irp & IRP_SECRRP) || !(irp & IRP_PERMLB) ? PR_SECRRP : 0;
}

void nsi_fl_l_reset_pr(norsim_chip *chip, enum nsi_reset kind, uint8_t before)
{
    bool nvlock = kind == NSI_RESET_SOFTWARE
                      ? before & PR_NVLOCK
                      : !in_password_mode(chip) && (nsi_fl_l_irp(chip) & IRP_PERMLB);
    chip->state->reg[PR] = secrrp_from_irp(chip) | (nvlock ? PR_NVLOCK : 0);
}

void nsi_fl_l_lock_pr(norsim_chip *chip)
{
    chip->state->reg[PR] = secrrp_from_irp(chip);
    nsi_write_disable(chip);
}

static const char *irp_effect(unsigned cleared)
{
    return cleared & IRP_PWDMLB   ? "chooses password mode"
           : cleared & IRP_PERMLB ? "chooses permanent protection"
           : cleared & IRP_MODES  ? "chooses lock-down mode"
           : cleared & IRP_SECRRP ? "hides region 3 in password mode"
                                  : "makes the block locks start unlocked";
}

bool nsi_fl_l_vet_irp(norsim_chip *chip, struct nsi_write *write)
{
    uint8_t low_byte = nsi_writes_slot(write, IRP) ? write->values[IRP] : 0xFF;
    uint8_t high_byte = nsi_writes_slot(write, IRP + 1) ? write->values[IRP + 1] : 0xFF;
    uint8_t old = nsi_fl_l_irp(chip);
    if ((old & IRP_MODES) != IRP_MODES) {
        nsi_flag_failure(chip, NSI_BIT_PROGRAM_FAILED);
        nsi_refuse(chip, NSI_RULE_OTP_SPENT,
                   "IRP is FF%02Xh and has chosen a mode for ever, and P_ERR holds WIP until 30h",
                   old);
        return false;
    }
    if (high_byte != 0xFF || (low_byte | IRP_PROGRAMMABLE) != 0xFF) {
        nsi_remark(chip, NSI_RULE_RESERVED_BITS,
                   "writes %02X%02Xh, with reserved bits of IRP at 0; write them as 1, and send "
                   "the low byte first",
                   high_byte, low_byte);
    }
    unsigned cleared = old & ~(unsigned)low_byte & IRP_PROGRAMMABLE;
    unsigned modes = cleared & IRP_MODES;
    if (modes & (modes - 1)) {
        nsi_remark(chip, NSI_RULE_MODE_CONFLICT,
                   "writes %02Xh, with several of bits 2:0 at 0, and they stay 1; choose one mode",
                   low_byte);
        cleared &= ~modes;
    }
    nsi_put_slot(write, IRP, old & ~cleared);
    nsi_drop_slot(write, IRP + 1);
    if (cleared) {
        nsi_remark(chip, NSI_RULE_PERMANENT_LOCK, "makes IRP FF%02Xh, which %s for ever",
                   write->values[IRP], irp_effect(cleared));
    }
    return true;
}

const char *nsi_fl_l_final_mode(const norsim_chip *chip)
{
    unsigned chosen = ~(unsigned)nsi_fl_l_irp(chip);
    return chosen & IRP_PERMLB   ? "permanent"
           : chosen & IRP_PWDMLB ? "password"
           : chosen & IRP_PSLMLB ? "lock-down"
                                 : "unchosen";
}

bool nsi_fl_l_vet_password(norsim_chip *chip, struct nsi_write *write)
{
    bool changes = false;
    if (in_password_mode(chip)) {
        nsi_refuse(chip, NSI_RULE_OTP_SPENT, "password mode has fixed the password for ever");
        return false;
    }
    for (unsigned slot = PASS; slot < PASS + PASSWORD_BYTES; slot++) {
        changes |= nsi_writes_slot(write, slot) &&
                   (chip->state->persistent.nv[slot] & ~write->values[slot]);
    }
    if (changes) {
        nsi_remark(chip, NSI_RULE_PERMANENT_LOCK,
                   "clears password bits for ever; read it back before choosing password mode");
    }
    return true;
}

bool nsi_fl_l_hides(const norsim_chip *chip, unsigned slot)
{
    return slot >= PASS && slot < PASS + PASSWORD_BYTES && in_password_mode(chip);
}

void nsi_fl_l_unlock_password(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    if (state->now.ns < state->password_ns) {
        nsi_refuse(chip, NSI_RULE_TOO_SOON,
                   "it came %s too soon; wait 120 us after a wrong password",
                   nsi_duration_text(state->password_ns - state->now.ns).text);
    } else if (__builtin_memcmp(state->data, &state->persistent.nv[PASS], PASSWORD_BYTES) != 0) {
        state->password_ns =
            state->now.ns + (state->timing == NORSIM_MAX ? RETRY_MAX_NS : RETRY_TYPICAL_NS);
        nsi_flag_failure(chip, NSI_BIT_PROGRAM_FAILED);
        nsi_refuse(
            chip, NSI_RULE_WRONG_PASSWORD,
            "the password is wrong, and P_ERR holds WIP until 30h; send its lowest byte first");
    } else if (in_password_mode(chip)) {
        state->reg[PR] |= PR_NVLOCK;
    } else {
        nsi_refuse(chip, NSI_RULE_WRONG_PASSWORD, "the chip is not in password mode: IRP[2] is 1");
    }
}

uint8_t nsi_fl_l_read_region(norsim_chip *chip, uint64_t index)
{
    uint32_t cell = nsi_region_target(chip, index);
    if (cell == NSI_NO_CELL) {
        return nsi_odd_byte(chip, NSI_ODD_UNDEFINED, index);
    }
    bool hidden = nsi_region_of(chip, cell) == HIDDEN_REGION && in_password_mode(chip) &&
                  !(chip->state->reg[PR] & (PR_SECRRP | PR_NVLOCK));
    return hidden ? nsi_odd_byte(chip, NSI_ODD_HIDDEN, index) : nsi_cell_byte(chip, cell, index);
}

struct nsi_lock nsi_fl_l_region_lock(const norsim_chip *chip, unsigned region)
{
    if (region < FIRST_NVLOCK_REGION || (chip->state->reg[PR] & PR_NVLOCK)) {
        return (struct nsi_lock){NSI_UNLOCKED, NULL};
    }
    bool permanent = !(nsi_fl_l_irp(chip) & IRP_PERMLB);
    return (struct nsi_lock){permanent ? NSI_LOCKED_FOR_GOOD : NSI_LOCKED_BY_PASSWORD,
                             "NVLOCK = 0"};
}
