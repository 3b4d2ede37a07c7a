/* The protection modes, the password and the security regions (7.1, 7.7, 8.7, 8.10). */
#include "chip/bus/commands.h"
#include "chip/bus/output.h"
#include "chip/cells.h"
#include "chip/findings.h"
#include "chip/operation.h"
#include "parts/fl_l/fl_l.h"

enum {
    IRP_BYTES = 2,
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

void nsi_fl_l_reset_pr(norsim_chip *chip, enum nsi_reset kind)
{
    uint8_t *pr = &chip->state->reg[NSI_PR];
    bool nvlock = kind == NSI_RESET_SOFTWARE
                      ? *pr & PR_NVLOCK
                      : !in_password_mode(chip) && (nsi_fl_l_irp(chip) & IRP_PERMLB);
    *pr = secrrp_from_irp(chip) | (nvlock ? PR_NVLOCK : 0);
}

void nsi_fl_l_lock_pr(norsim_chip *chip)
{
    chip->state->reg[NSI_PR] = secrrp_from_irp(chip);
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

void nsi_fl_l_write_irp(norsim_chip *chip, uint8_t low_byte, uint8_t high_byte)
{
    uint8_t old = nsi_fl_l_irp(chip);
    if ((old & IRP_MODES) != IRP_MODES) {
        nsi_latch_error(chip, SR2_P_ERR);
        nsi_refuse(chip, NSI_RULE_OTP_SPENT,
                   "IRP is FF%02Xh and has chosen a mode for ever, and P_ERR holds WIP until 30h",
                   old);
        return;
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
    uint8_t nv[NSI_SLOTS] = {[NSI_IRP] = (uint8_t)(old & ~cleared)};
    if (cleared) {
        nsi_remark(chip, NSI_RULE_PERMANENT_LOCK, "makes IRP FF%02Xh, which %s for ever",
                   nv[NSI_IRP], irp_effect(cleared));
    }
    nsi_start_register_write(chip, nv, 1U << NSI_IRP, NSI_T_PP, 0);
}

void nsi_fl_l_program_irp(norsim_chip *chip)
{
    nsi_fl_l_write_irp(chip, chip->state->data[0], chip->state->data[1]);
}

uint8_t nsi_fl_l_read_irp(norsim_chip *chip, uint64_t index)
{
    return chip->state->persistent.nv[NSI_IRP + index % IRP_BYTES];
}

void nsi_fl_l_write_password(norsim_chip *chip, unsigned first, const uint8_t *values,
                             unsigned count)
{
    const uint8_t *old = chip->state->persistent.nv;
    uint8_t nv[NSI_SLOTS] = {0};
    bool changes = false;
    if (in_password_mode(chip)) {
        nsi_refuse(chip, NSI_RULE_OTP_SPENT, "password mode has fixed the password for ever");
        return;
    }
    for (unsigned i = 0, slot = NSI_PASS + first; i < count; i++, slot++) {
        nv[slot] = old[slot] & values[i];
        changes |= nv[slot] != old[slot];
    }
    if (changes) {
        nsi_remark(chip, NSI_RULE_PERMANENT_LOCK,
                   "clears password bits for ever; read it back before choosing password mode");
    }
    nsi_start_register_write(chip, nv, ((1U << count) - 1) << (NSI_PASS + first), NSI_T_PP, 0);
}

void nsi_fl_l_program_password(norsim_chip *chip)
{
    nsi_fl_l_write_password(chip, 0, chip->state->data, PASSWORD_BYTES);
}

uint8_t nsi_fl_l_password_byte(norsim_chip *chip, unsigned byte, uint64_t index)
{
    return in_password_mode(chip) ? nsi_odd_byte(chip, NSI_ODD_HIDDEN, index)
                                  : chip->state->persistent.nv[NSI_PASS + byte];
}

uint8_t nsi_fl_l_read_password(norsim_chip *chip, uint64_t index)
{
    return nsi_fl_l_password_byte(chip, (unsigned)(index % PASSWORD_BYTES), index);
}

void nsi_fl_l_unlock_password(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    if (state->now.ns < state->password_ns) {
        nsi_refuse(chip, NSI_RULE_TOO_SOON,
                   "it came %s too soon; wait 120 us after a wrong password",
                   nsi_duration_text(state->password_ns - state->now.ns).text);
    } else if (__builtin_memcmp(state->data, &state->persistent.nv[NSI_PASS], PASSWORD_BYTES) !=
               0) {
        state->password_ns =
            state->now.ns + (state->timing == NORSIM_MAX ? RETRY_MAX_NS : RETRY_TYPICAL_NS);
        nsi_latch_error(chip, SR2_P_ERR);
        nsi_refuse(
            chip, NSI_RULE_WRONG_PASSWORD,
            "the password is wrong, and P_ERR holds WIP until 30h; send its lowest byte first");
    } else if (in_password_mode(chip)) {
        state->reg[NSI_PR] |= PR_NVLOCK;
    } else {
        nsi_refuse(chip, NSI_RULE_WRONG_PASSWORD, "the chip is not in password mode: IRP[2] is 1");
    }
}

uint8_t nsi_fl_l_read_region(norsim_chip *chip, uint64_t index)
{
    uint64_t address = nsi_region_space_address(chip) + index;
    uint64_t region = address / REGION_STRIDE;
    bool hidden = region == HIDDEN_REGION && in_password_mode(chip) &&
                  !(chip->state->reg[NSI_PR] & (PR_SECRRP | PR_NVLOCK));
    if (region >= NSI_REGIONS || hidden) {
        return nsi_odd_byte(chip, hidden ? NSI_ODD_HIDDEN : NSI_ODD_UNDEFINED, index);
    }
    return nsi_cell_byte(chip, nsi_region_address(chip, (uint32_t)region) + (uint8_t)address,
                         index);
}

static const char *region_lock(const norsim_chip *chip, unsigned region)
{
    const uint8_t *reg = chip->state->reg;
    if (reg[NSI_CR1] & CR1_LB0 << region) {
        return "its LB bit, for ever";
    }
    return region >= FIRST_NVLOCK_REGION && !(reg[NSI_PR] & PR_NVLOCK) ? "NVLOCK = 0" : NULL;
}

void nsi_fl_l_write_region(norsim_chip *chip)
{
    nsi_write_region(chip, region_lock);
}
