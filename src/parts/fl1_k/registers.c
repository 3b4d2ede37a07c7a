/* The status registers and the protection pointer (6.5, 8.1.5, 8.6). */
#include "chip/findings.h"
#include "parts/fl1_k/fl1_k.h"
#include "parts/pointer.h"

enum {
    SR1_SRP0 = BIT(7),
    SR1_SEC_BP = 0x5C,
    SR1_SEC_BP_110 = 0x58,
    SR2_CMP = BIT(6),
    SR2_QE = BIT(1),
    SR2_SRP1 = BIT(0),
    SR3_RESERVED = BIT(7),
};

static unsigned fixed_qe(const norsim_chip *chip)
{
    return chip->state->persistent.options & NORSIM_QUAD_FIXED ? SR2_QE : 0;
}

/* A write of one byte also clears QE and CMP (8.1.5). */
static void write_sr2_as_0(norsim_chip *chip, struct nsi_write *write)
{
    const struct nsi_state *state = chip->state;
    unsigned old = state->reg[SR2] | (write->stored ? state->persistent.nv[SR2] : 0U);
    unsigned cleared = old & (SR2_CMP | SR2_QE) & ~fixed_qe(chip);
    if (cleared) {
        nsi_remark(chip, NSI_RULE_QUAD_CLEARED,
                   "has one byte, which clears %s; send SR2 as a second byte",
                   cleared == SR2_QE    ? "QE"
                   : cleared == SR2_CMP ? "CMP"
                                        : "QE and CMP");
    }
    nsi_put_slot(write, SR2, fixed_qe(chip));
}

static bool vet_sr1(norsim_chip *chip, struct nsi_write *write)
{
    if ((write->values[SR1] & SR1_SEC_BP) == SR1_SEC_BP_110 && chip->part->blocks.all > 6) {
        nsi_remark(chip, NSI_RULE_UNLISTED_PROTECTION,
                   "sets SEC = 1 with BP = 110, which the table lacks; norsim protects 32 KiB");
    }
    if (!nsi_writes_slot(write, SR2)) {
        write_sr2_as_0(chip, write);
    }
    return true;
}

static bool vet_sr2(norsim_chip *chip, struct nsi_write *write)
{
    if (fixed_qe(chip) & ~(unsigned)write->values[SR2]) {
        nsi_remark(chip, NSI_RULE_WRITE_DROPPED, "cannot clear QE: it is fixed on model Q1");
        write->values[SR2] |= SR2_QE;
    }
    nsi_vet_register(chip, write, SR2);
    if (write->stored && (write->values[SR1] & SR1_SRP0) && (write->values[SR2] & SR2_SRP1)) {
        nsi_remark(chip, NSI_RULE_PERMANENT_LOCK,
                   "sets SRP1 and SRP0, which locks SR1 and SR2 for ever");
    }
    return true;
}

static bool vet_sr3(norsim_chip *chip, struct nsi_write *write)
{
    uint8_t old = chip->state->reg[SR3] & (uint8_t)~SR3_RESERVED;
    if (write->stored) {
        if ((write->values[SR3] & ~SR3_RESERVED) != old) {
            nsi_remark(chip, NSI_RULE_WRITE_DROPPED,
                       "leaves SR3 at %02Xh: write it after 50h, not 06h", old);
        }
        nsi_drop_slot(write, SR3);
    } else if (write->values[SR3] & SR3_RESERVED) {
        nsi_remark(chip, NSI_RULE_RESERVED_BITS, "sets bit 7 of SR3, which is reserved; write 0");
    }
    return true;
}

/* clang-format off */
/* Tables 20 to 22, and 8.6 */
static const struct nsi_field sr1[] = {
    {"SRP0", BIT(7),     NSI_STORED, NSI_BIT_PIN_LOCK},
    {"SEC",  BIT(6),     NSI_STORED, NSI_BIT_SECTORS},
    {"TB",   BIT(5),     NSI_STORED, NSI_BIT_BOTTOM},
    {"BP",   BITS(4, 2), NSI_STORED, NSI_BIT_BLOCKS},
    WEL_AND("BUSY"), {0},
};
static const struct nsi_field sr2[] = {
    {"SUS",  BIT(7),     NSI_READ_ONLY,   NSI_BIT_SUSPENDED},
    {"CMP",  BIT(6),     NSI_STORED,      NSI_BIT_COMPLEMENT},
    {"LB",   BITS(5, 2), NSI_ONE_TIME,    NSI_BIT_REGION_LOCKS},
    {"QE",   BIT(1),     NSI_STORED,      NSI_BIT_QUAD_ENABLE},
    {"SRP1", BIT(0),     NSI_STORED_ONLY, NSI_BIT_LOCK_DOWN},
    {0},
};
static const struct nsi_field sr3[] = {
    {"W6-5", BITS(6, 5), NSI_VOLATILE_ONLY,           NSI_BIT_WRAP_LENGTH},
    {"W4",   BIT(4),     NSI_VOLATILE_ONLY | NSI_LOW, NSI_BIT_WRAP_ENABLE},
    {"LC",   BITS(3, 0), NSI_VOLATILE_ONLY,           NSI_BIT_LATENCY},
    {0},
};
static const struct nsi_field pointer[] = {
    {"A23-12", BITS(15, 4), NSI_STORED_ONLY,                NSI_BIT_PLAIN},
    {"A11",    BIT(3),      NSI_STORED_ONLY,                NSI_BIT_PLAIN},
    {"A10",    BIT(2),      NSI_STORED_ONLY | NSI_LOW,      NSI_BIT_POINTER_ON},
    {NULL,     BIT(0),      NSI_STORED_ONLY | NSI_RESERVED, NSI_BIT_PLAIN},
    {0},
};

/* SR3 is outside the lock (table 29, note 6). Of the pointer as shipped, only A10 is specified. */
const struct nsi_register nsi_fl1_k_registers[] = {
    {"SR1",     SR1,     1, sr1,     0x00,   .vet = vet_sr1},
    {"SR2",     SR2,     1, sr2,     0x04,   .vet = vet_sr2, .dropped = "cannot set SRP1 or an LB bit after 50h; use 06h"},
    {"SR3",     SR3,     1, sr3,     0x70,   .vet = vet_sr3, .rest = NSI_RESERVED, .freedom = NSI_FREE_COPY},
    {"pointer", POINTER, 2, pointer, 0xFFFF, .rest = NSI_STORED_ONLY, .feature = FL1_K_POINTER},
    {0},
};
/* clang-format on */

void nsi_fl1_k_deliver(norsim_chip *chip)
{
    chip->state->persistent.nv[SR2] |= (uint8_t)fixed_qe(chip);
}

/* Table 29, note 1 */
void nsi_fl1_k_reset(norsim_chip *chip, enum nsi_reset kind, const uint8_t *before)
{
    (void)kind;
    (void)before;
    if (nsi_bit(chip, NSI_BIT_LOCK_DOWN) && !nsi_bit(chip, NSI_BIT_PIN_LOCK)) {
        chip->state->persistent.nv[SR2] &= (uint8_t)~SR2_SRP1;
        nsi_set_bit(chip, NSI_BIT_LOCK_DOWN, 0);
        NSI_NOTIFY(chip, after_change, NSI_CHANGED_PERSISTENT, 0, 0);
    }
}

/* Table 29 */
const char *nsi_fl1_k_lock_down(const norsim_chip *chip)
{
    if (nsi_bit(chip, NSI_BIT_PIN_LOCK)) {
        return "SRP1 and SRP0 are 1, which locks the registers for ever";
    }
    return chip->part->features & FL1_K_SOFTWARE_RESET
               ? "SRP1 is 1, which locks the registers until a power cycle or software reset"
               : "SRP1 is 1, which locks the registers until a power cycle";
}

const char *nsi_fl1_k_protection(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    if (!nsi_bit(chip, NSI_BIT_POINTER_ON)) {
        return nsi_usual_protection(chip, address, length);
    }
    bool below = nsi_bit(chip, NSI_BIT_BOTTOM);
    return nsi_pointer_protects(chip, POINTER, below, address, length) ? "the pointer of 39h"
                                                                       : NULL;
}

void nsi_fl1_k_set_pointer(norsim_chip *chip)
{
    nsi_write_pointer(chip, POINTER, 2);
}
