/* The status and configuration registers, and the data learning registers (6.6, 8.3). */
#include "chip/bus/commands.h"
#include "chip/bus/decoder.h"
#include "chip/core/clock.h"
#include "chip/findings.h"
#include "chip/operation.h"
#include "parts/fl_l/fl_l.h"

enum {
    /* No register lives here in `nv`, so a write carries in it what only CR1V is to get. */
    CARRIED_CR1V = NSI_SR2,
};

/* The bits that a write can change both ways, and those that are to be written as 0. */
static const struct {
    const char *name;
    uint8_t in_volatile;
    uint8_t in_non_volatile;
    uint8_t reserved;
} bits[] = {
    [NSI_SR1] = {"SR1", 0xFC, 0xFC, 0x00},
    [NSI_CR1] = {"CR1", CR1_CMP | CR1_QUAD, CR1_CMP | CR1_QUAD, 0x00},
    [NSI_CR2] = {"CR2", 0xEC | CR2_ADS, 0xEC | CR2_ADP, 0x10},
    [NSI_CR3] = {"CR3", 0x7F, 0x7F, 0x80},
    [NSI_DLR] = {"DLR", 0xFF, 0xFF, 0x00},
};

void nsi_fl_l_deliver(norsim_chip *chip)
{
    struct nsi_persistent *persistent = &chip->state->persistent;
    persistent->nv[NSI_CR2] = 0x60;
    persistent->nv[NSI_CR3] = 0x78;
    __builtin_memset(&persistent->nv[NSI_PASS], 0xFF, NSI_POINTER + 3 - NSI_PASS);
    persistent->nv[NSI_IRP] = persistent->options & NORSIM_HIGH_SECURITY ? 0xFF : 0xFD;
}

static void load_twin(struct nsi_state *state, unsigned slot, uint8_t srp1)
{
    uint8_t value = state->persistent.nv[slot];
    if (slot == NSI_CR1) {
        value = (uint8_t)((value & ~CR1_SUS) | (srp1 & CR1_SRP1));
    } else {
        value &= bits[slot].in_non_volatile;
    }
    if (slot == NSI_CR2 && (value & CR2_ADP)) {
        value |= CR2_ADS;
    }
    state->reg[slot] = value;
}

void nsi_fl_l_reset(norsim_chip *chip, enum nsi_reset kind)
{
    struct nsi_state *state = chip->state;
    uint8_t kept_srp1 = kind == NSI_RESET_SOFTWARE ? state->reg[NSI_CR1] : 0;
    for (unsigned slot = NSI_SR1; slot <= NSI_DLR; slot++) {
        load_twin(state, slot, kept_srp1);
    }
    nsi_fl_l_reset_pr(chip, kind);
    nsi_fl_l_set_all_locks(chip, !(nsi_fl_l_irp(chip) & IRP_IBLLBB));
}

void nsi_fl_l_written(norsim_chip *chip, const struct nsi_operation *operation)
{
    for (unsigned slot = NSI_SR1; slot <= NSI_DLR; slot++) {
        if (operation->slots >> slot & 1) {
            load_twin(chip->state, slot, operation->data[CARRIED_CR1V]);
        }
    }
}

static void check_reserved(norsim_chip *chip, unsigned slot, unsigned value, unsigned reserved)
{
    if (value & reserved) {
        nsi_remark(chip, NSI_RULE_RESERVED_BITS,
                   "sets the reserved bits %02Xh of %s; write them as 0", value & reserved,
                   bits[slot].name);
    }
}

/* Turning quad or QPI mode on or off takes a moment (table 62). */
static void set_volatile(norsim_chip *chip, unsigned slot, uint8_t value)
{
    uint8_t *reg = &chip->state->reg[slot];
    unsigned bus_mode = slot == NSI_CR1 ? CR1_QUAD : slot == NSI_CR2 ? CR2_QPI : 0;
    if ((*reg ^ value) & bus_mode) {
        nsi_start_delay(chip, value & bus_mode ? NSI_D_QEN : NSI_D_QEX);
    }
    *reg = value;
}

static uint8_t merged_volatile(const norsim_chip *chip, unsigned slot, uint8_t value)
{
    unsigned writable = bits[slot].in_volatile;
    unsigned set_only = slot == NSI_CR1 ? CR1_SRP1 : 0;
    return (uint8_t)((chip->state->reg[slot] & ~writable) | (value & (writable | set_only)));
}

void nsi_fl_l_write_volatile(norsim_chip *chip, unsigned first, const uint8_t *values,
                             unsigned count)
{
    const uint8_t *reg = chip->state->reg;
    const char *lock = nsi_register_lock(chip);
    bool has_cr3 = first + count == NSI_CR3 + 1; /* which is outside the lock */
    bool denied = lock && !has_cr3;
    for (unsigned slot = first; slot < first + count; slot++) {
        uint8_t value = values[slot - first];
        if (lock && slot != NSI_CR3) {
            denied |= merged_volatile(chip, slot, value) != reg[slot];
            continue;
        }
        check_reserved(chip, slot, value, bits[slot].reserved);
        if (slot == NSI_CR1 && (value & ~reg[slot] & CR1_LB)) {
            nsi_remark(chip, NSI_RULE_WRITE_DROPPED, "cannot set an LB bit in CR1V; write CR1NV");
        }
        if (slot == NSI_CR2 && (value & ~reg[slot] & CR2_ADP)) {
            nsi_remark(chip, NSI_RULE_WRITE_DROPPED,
                       "cannot set ADP in CR2V; set ADS, bit 0, or write CR2NV");
        }
        set_volatile(chip, slot, merged_volatile(chip, slot, value));
    }
    if (denied) {
        nsi_refuse(chip, NSI_RULE_REGISTERS_LOCKED, "%s%s", lock,
                   has_cr3 ? "; only CR3V was written" : "");
    }
    if (!lock || has_cr3) {
        nsi_write_disable(chip);
    }
}

static bool is_frozen(norsim_chip *chip)
{
    const char *lock = nsi_register_lock(chip);
    if (lock) {
        nsi_refuse(chip, NSI_RULE_REGISTERS_LOCKED, "%s", lock);
    }
    return lock;
}

static uint8_t one_way_cr1(norsim_chip *chip, uint8_t value)
{
    unsigned one_way = CR1_LB;
    if ((nsi_fl_l_irp(chip) & IRP_MODES) == IRP_MODES) {
        one_way |= CR1_SRP1;
    }
    nsi_warn_of_region_locks(chip, value);
    if (value & one_way & CR1_SRP1) {
        nsi_remark(chip, NSI_RULE_PERMANENT_LOCK,
                   "sets SRP1_D, which locks the registers for ever");
    } else if (value & CR1_SRP1) {
        nsi_remark(chip, NSI_RULE_WRITE_DROPPED,
                   "sets SRP1 only until the next power cycle: IRP has chosen a mode, so SRP1_D "
                   "is fixed");
    }
    return (uint8_t)((chip->state->persistent.nv[NSI_CR1] & (CR1_LB | CR1_SRP1)) |
                     (value & one_way));
}

void nsi_fl_l_write_non_volatile(norsim_chip *chip, unsigned first, const uint8_t *values,
                                 unsigned count)
{
    uint8_t nv[NSI_SLOTS] = {0};
    if (is_frozen(chip)) {
        return;
    }
    for (unsigned slot = first; slot < first + count; slot++) {
        uint8_t value = values[slot - first];
        check_reserved(chip, slot, value, bits[slot].reserved | (slot == NSI_CR2 ? CR2_ADS : 0U));
        nv[slot] = value & bits[slot].in_non_volatile;
        if (slot == NSI_CR1) {
            nv[slot] |= one_way_cr1(chip, value);
            nv[CARRIED_CR1V] = value;
        }
    }
    nsi_start_register_write(chip, nv, ((1U << count) - 1) << first, NSI_T_W, NSI_OP_RESET_PROOF);
}

void nsi_fl_l_write_registers(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    if (state->frame.armed & NSI_ARMED_VOLATILE) {
        nsi_fl_l_write_volatile(chip, NSI_SR1, state->data, (unsigned)state->frame.count);
    } else {
        nsi_fl_l_write_non_volatile(chip, NSI_SR1, state->data, (unsigned)state->frame.count);
    }
}

void nsi_fl_l_enable_volatile(norsim_chip *chip)
{
    nsi_write_disable(chip); /* 7.3.1 lists it among the commands that clear WEL */
    nsi_enable_volatile(chip);
}

void nsi_fl_l_write_dlrv(norsim_chip *chip)
{
    nsi_fl_l_write_volatile(chip, NSI_DLR, chip->state->data, 1);
}

void nsi_fl_l_program_dlrnv(norsim_chip *chip)
{
    uint8_t old = chip->state->persistent.nv[NSI_DLR];
    uint8_t nv[NSI_SLOTS] = {[NSI_DLR] = chip->state->data[0]};
    if (is_frozen(chip)) {
        return;
    }
    if (old) {
        nsi_refuse(chip, NSI_RULE_OTP_SPENT, "DLRNV is already %02Xh; write DLRV with 4Ah", old);
        return;
    }
    if (nv[NSI_DLR]) {
        nsi_remark(chip, NSI_RULE_PERMANENT_LOCK, "fixes DLRNV at %02Xh for ever", nv[NSI_DLR]);
    }
    nsi_start_register_write(chip, nv, 1U << NSI_DLR, NSI_T_PP, 0);
}

static void set_mode(norsim_chip *chip, uint8_t cr2)
{
    if (cr2 == chip->state->reg[NSI_CR2]) {
        nsi_remark(chip, NSI_RULE_NOTHING_TO_DO, "finds the mode as it asks");
    } else if (!is_frozen(chip)) {
        set_volatile(chip, NSI_CR2, cr2);
    }
}

void nsi_fl_l_enter_mode(norsim_chip *chip)
{
    set_mode(chip, chip->state->reg[NSI_CR2] | nsi_frame_command(chip)->operand);
}

void nsi_fl_l_exit_mode(norsim_chip *chip)
{
    set_mode(chip, chip->state->reg[NSI_CR2] & (uint8_t)~nsi_frame_command(chip)->operand);
}
