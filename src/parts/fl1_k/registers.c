/* The status registers and the protection pointer (6.5, 8.1.5, 8.6). */
#include "chip/bus/commands.h"
#include "chip/bus/output.h"
#include "chip/findings.h"
#include "chip/operation.h"
#include "parts/fl1_k/fl1_k.h"

enum {
    SR1_WRITABLE = 0xFC,
    SR1_TB = 0x20,
    SR1_SEC_BP = 0x5C,
    SR1_SEC_BP_110 = 0x58,
    SR2_VOLATILE = CR1_CMP | CR1_QUAD,
    SR2_ONE_WAY = CR1_LB | CR1_SRP1,
    SR3_WRITABLE = 0x7F,
    SR3_DEFAULT = 0x70,
};

static uint8_t fixed_bits(const norsim_chip *chip)
{
    return chip->state->persistent.options & NORSIM_QUAD_FIXED ? CR1_LB0 | CR1_QUAD : CR1_LB0;
}

void nsi_fl1_k_deliver(norsim_chip *chip)
{
    uint8_t *nv = chip->state->persistent.nv;
    nv[NSI_CR1] = fixed_bits(chip);
    if (chip->part->features & FL1_K_POINTER) {
        nv[NSI_POINTER] = nv[NSI_POINTER + 1] = 0xFF; /* only A10 = 1 is specified */
    }
}

static void load_working_copies(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    state->reg[NSI_SR1] = state->persistent.nv[NSI_SR1] & SR1_WRITABLE;
    state->reg[NSI_CR1] = state->persistent.nv[NSI_CR1] & (uint8_t)~CR1_SUS;
}

void nsi_fl1_k_reset(norsim_chip *chip, enum nsi_reset kind)
{
    uint8_t *nv = chip->state->persistent.nv;
    (void)kind;
    if ((nv[NSI_CR1] & CR1_SRP1) && !(nv[NSI_SR1] & SR1_SRP0)) { /* table 29, note 1 */
        nv[NSI_CR1] &= (uint8_t)~CR1_SRP1;
        NSI_NOTIFY(chip, after_change, NSI_CHANGED_PERSISTENT, 0, 0);
    }
    load_working_copies(chip);
    chip->state->reg[NSI_CR3] = SR3_DEFAULT;
}

void nsi_fl1_k_written(norsim_chip *chip, const struct nsi_operation *operation)
{
    if (operation->slots & 1U << NSI_SR1) {
        load_working_copies(chip);
    }
}

const char *nsi_fl1_k_protection(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    if ((chip->part->features & FL1_K_POINTER) && nsi_pointer_enabled(chip)) {
        bool below = chip->state->reg[NSI_SR1] & SR1_TB;
        return nsi_pointer_protects(chip, below, address, length) ? "the pointer of 39h" : NULL;
    }
    return nsi_blocks_protect(chip, address, length) ? "the block protection bits" : NULL;
}

/* Table 29 */
static const char *register_lock(const norsim_chip *chip)
{
    const uint8_t *reg = chip->state->reg;
    if (!(reg[NSI_CR1] & CR1_SRP1)) {
        return nsi_register_lock(chip);
    }
    if (reg[NSI_SR1] & SR1_SRP0) {
        return "SRP1 and SRP0 are 1, which locks the registers for ever";
    }
    return chip->part->features & FL1_K_SOFTWARE_RESET
               ? "SRP1 is 1, which locks the registers until a power cycle or software reset"
               : "SRP1 is 1, which locks the registers until a power cycle";
}

/* What the frame asks of SR2, with the warnings that go with it. */
static uint8_t requested_sr2(norsim_chip *chip, uint8_t old)
{
    const struct nsi_state *state = chip->state;
    uint8_t fixed = fixed_bits(chip);
    if (state->frame.count > 1) {
        if (fixed & ~state->data[1] & CR1_QUAD) {
            nsi_remark(chip, NSI_RULE_WRITE_DROPPED, "cannot clear QE: it is fixed on model Q1");
        }
        return state->data[1] | fixed;
    }
    unsigned cleared = old & SR2_VOLATILE & ~(unsigned)fixed;
    if (cleared) {
        nsi_remark(chip, NSI_RULE_QUAD_CLEARED,
                   "has one byte, which clears %s; send SR2 as a second byte",
                   cleared == CR1_QUAD  ? "QE"
                   : cleared == CR1_CMP ? "CMP"
                                        : "QE and CMP");
    }
    return fixed;
}

static uint8_t requested_sr1(norsim_chip *chip)
{
    uint8_t sr1 = chip->state->data[0] & SR1_WRITABLE;
    if ((sr1 & SR1_SEC_BP) == SR1_SEC_BP_110 && chip->part->blocks.all > 6) {
        nsi_remark(chip, NSI_RULE_UNLISTED_PROTECTION,
                   "sets SEC = 1 with BP = 110, which the table lacks; norsim protects 32 KiB");
    }
    return sr1;
}

static void write_non_volatile(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    uint8_t old = state->persistent.nv[NSI_CR1];
    uint8_t nv[NSI_SLOTS] = {[NSI_SR1] = requested_sr1(chip)};
    nv[NSI_CR1] =
        (uint8_t)((requested_sr2(chip, old | state->reg[NSI_CR1]) & ~CR1_SUS) | (old & CR1_LB));
    nsi_warn_of_region_locks(chip, nv[NSI_CR1]);
    if ((nv[NSI_SR1] & SR1_SRP0) && (nv[NSI_CR1] & CR1_SRP1)) {
        nsi_remark(chip, NSI_RULE_PERMANENT_LOCK,
                   "sets SRP1 and SRP0, which locks SR1 and SR2 for ever");
    }
    if (state->frame.count > 2 && (state->data[2] & SR3_WRITABLE) != state->reg[NSI_CR3]) {
        nsi_remark(chip, NSI_RULE_WRITE_DROPPED, "leaves SR3 at %02Xh: write it after 50h, not 06h",
                   state->reg[NSI_CR3]);
    }
    nsi_start_register_write(chip, nv, 1U << NSI_SR1 | 1U << NSI_CR1, NSI_T_W, 0);
}

static void write_volatile(norsim_chip *chip)
{
    uint8_t *reg = chip->state->reg;
    uint8_t sr2 = requested_sr2(chip, reg[NSI_CR1]);
    if (sr2 & ~reg[NSI_CR1] & SR2_ONE_WAY) {
        nsi_remark(chip, NSI_RULE_WRITE_DROPPED, "cannot set SRP1 or an LB bit after 50h; use 06h");
    }
    reg[NSI_SR1] = requested_sr1(chip);
    reg[NSI_CR1] = (uint8_t)((reg[NSI_CR1] & ~SR2_VOLATILE) | (sr2 & SR2_VOLATILE));
}

/* SR3 is outside the lock (table 29, note 6). */
static void write_sr3(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    if (state->data[2] & ~SR3_WRITABLE) {
        nsi_remark(chip, NSI_RULE_RESERVED_BITS, "sets bit 7 of SR3, which is reserved; write 0");
    }
    state->reg[NSI_CR3] = state->data[2] & SR3_WRITABLE;
}

void nsi_fl1_k_write_status(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    const char *lock = register_lock(chip);
    bool is_volatile = state->frame.armed & NSI_ARMED_VOLATILE;
    bool has_sr3 = is_volatile && state->frame.count > 2;
    if (has_sr3) {
        write_sr3(chip);
    }
    if (lock) {
        bool only_sr3 = has_sr3 && !((state->data[0] ^ state->reg[NSI_SR1]) & SR1_WRITABLE) &&
                        !((state->data[1] ^ state->reg[NSI_CR1]) & SR2_VOLATILE);
        if (!only_sr3) {
            nsi_refuse(chip, NSI_RULE_REGISTERS_LOCKED, "%s%s", lock,
                       has_sr3 ? "; only SR3 was written" : "");
        }
        nsi_write_disable(chip);
    } else if (is_volatile) {
        write_volatile(chip);
    } else {
        write_non_volatile(chip);
    }
}

void nsi_fl1_k_set_pointer(norsim_chip *chip)
{
    const char *lock = register_lock(chip);
    if (lock) {
        nsi_refuse(chip, NSI_RULE_REGISTERS_LOCKED, "%s", lock);
        nsi_write_disable(chip);
        return;
    }
    uint32_t address = chip->state->frame.address;
    uint8_t nv[NSI_SLOTS] = {
        [NSI_POINTER] = (uint8_t)(address >> 8),
        [NSI_POINTER + 1] = (uint8_t)(address >> 16),
    };
    nsi_start_register_write(chip, nv, 3U << NSI_POINTER, NSI_T_W, 0);
}

uint8_t nsi_fl1_k_read_sr3(norsim_chip *chip, uint64_t index)
{
    if (index == 0 || !(chip->part->features & FL1_K_POINTER)) {
        return chip->state->reg[NSI_CR3];
    }
    return index <= 2 ? chip->state->persistent.nv[NSI_POINTER + 2 - index]
                      : nsi_odd_byte(chip, NSI_ODD_UNDEFINED, index);
}
