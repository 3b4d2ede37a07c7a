/* The registers (6.6), and the quirks of those for status and configuration (8.3). */
#include "chip/findings.h"
#include "parts/fl_l/fl_l.h"

enum {
    CR1_SRP1 = BIT(0),
    /* Nothing is stored here, so a write carries in it what only CR1V is to get. */
    CARRIED_CR1V = SR2,
};

/* SRP1_D can be programmed only until IRP has chosen a mode, but SRP1 is set all the same. */
static bool vet_cr1(norsim_chip *chip, struct nsi_write *write)
{
    uint8_t asked = write->values[CR1];
    if (!write->stored) {
        nsi_vet_register(chip, write, CR1);
        return true;
    }
    write->values[CARRIED_CR1V] = asked;
    write->values[CR1] &= (uint8_t)~CR1_SRP1;
    nsi_vet_register(chip, write, CR1);
    if ((asked & CR1_SRP1) && !nsi_bit(chip, NSI_BIT_FINAL_MODE)) {
        write->values[CR1] = asked;
        nsi_remark(chip, NSI_RULE_PERMANENT_LOCK,
                   "sets SRP1_D, which locks the registers for ever");
    } else if (asked & CR1_SRP1) {
        nsi_remark(chip, NSI_RULE_WRITE_DROPPED,
                   "sets SRP1 only until the next power cycle: IRP has chosen a mode, so SRP1_D "
                   "is fixed");
    }
    return true;
}

static bool vet_dlr(norsim_chip *chip, struct nsi_write *write)
{
    uint8_t old = chip->state->persistent.nv[DLR];
    if (write->stored && old) {
        nsi_refuse(chip, NSI_RULE_OTP_SPENT, "DLRNV is already %02Xh; write DLRV with 4Ah", old);
        return false;
    }
    if (write->stored && write->values[DLR]) {
        nsi_remark(chip, NSI_RULE_PERMANENT_LOCK, "fixes DLRNV at %02Xh for ever",
                   write->values[DLR]);
    }
    return true;
}

/* clang-format off */
static const struct nsi_field sr1_sec[] = {
    {"SRP0",   BIT(7),     NSI_STORED, NSI_BIT_PIN_LOCK},
    {"SEC",    BIT(6),     NSI_STORED, NSI_BIT_SECTORS},
    {"TBPROT", BIT(5),     NSI_STORED, NSI_BIT_BOTTOM},
    {"BP",     BITS(4, 2), NSI_STORED, NSI_BIT_BLOCKS},
    WEL_AND("WIP"), {0},
};
static const struct nsi_field sr1_bp3[] = {
    {"SRP0",   BIT(7),     NSI_STORED, NSI_BIT_PIN_LOCK},
    {"TBPROT", BIT(6),     NSI_STORED, NSI_BIT_BOTTOM},
    {"BP",     BITS(5, 2), NSI_STORED, NSI_BIT_BLOCKS},
    WEL_AND("WIP"), {0},
};
static const struct nsi_field sr2[] = {
    {"E_ERR",  BIT(6),     NSI_READ_ONLY, NSI_BIT_ERASE_FAILED},
    {"P_ERR",  BIT(5),     NSI_READ_ONLY, NSI_BIT_PROGRAM_FAILED},
    {"ES",     BIT(1),     NSI_READ_ONLY, NSI_BIT_ERASE_SUSPENDED},
    {"PS",     BIT(0),     NSI_READ_ONLY, NSI_BIT_PROGRAM_SUSPENDED},
    {0},
};
static const struct nsi_field cr1[] = {
    {"SUS",    BIT(7),     NSI_READ_ONLY,               NSI_BIT_SUSPENDED},
    {"CMP",    BIT(6),     NSI_STORED,                  NSI_BIT_COMPLEMENT},
    {"LB",     BITS(5, 2), NSI_ONE_TIME,                NSI_BIT_REGION_LOCKS},
    {"QUAD",   BIT(1),     NSI_STORED,                  NSI_BIT_QUAD_ENABLE},
    {"SRP1",   BIT(0),     NSI_ONE_TIME | NSI_SET_ONLY, NSI_BIT_LOCK_DOWN},
    {0},
};
static const struct nsi_field cr2[] = {
    {"IO3R",   BIT(7),     NSI_STORED,        NSI_BIT_IO3_RESETS},
    {"OI",     BITS(6, 5), NSI_STORED,        NSI_BIT_PLAIN},
    {"QPI",    BIT(3),     NSI_STORED,        NSI_BIT_QPI},
    {"WPS",    BIT(2),     NSI_STORED,        NSI_BIT_LOCKS_ON},
    {"ADP",    BIT(1),     NSI_STORED_ONLY,   NSI_BIT_WIDE_AT_RESET},
    {"ADS",    BIT(0),     NSI_VOLATILE_ONLY, NSI_BIT_WIDE_ADDRESS},
    {0},
};
static const struct nsi_field cr3[] = {
    {"WL",     BITS(6, 5), NSI_STORED,           NSI_BIT_WRAP_LENGTH},
    {"WE",     BIT(4),     NSI_STORED | NSI_LOW, NSI_BIT_WRAP_ENABLE},
    {"RL",     BITS(3, 0), NSI_STORED,           NSI_BIT_LATENCY},
    {0},
};
static const struct nsi_field dlr[] = {
    {NULL,     BITS(7, 0), NSI_ONE_TIME | NSI_VOLATILE_ONLY, NSI_BIT_PATTERN},
    {0},
};
static const struct nsi_field irp[] = {
    {"SECRRP", BIT(6),     NSI_ONE_TIME | NSI_LOW, NSI_BIT_PLAIN},
    {"IBLLBB", BIT(4),     NSI_ONE_TIME | NSI_LOW, NSI_BIT_PLAIN},
    {"PWDMLB", BIT(2),     NSI_ONE_TIME | NSI_LOW, NSI_BIT_FINAL_MODE},
    {"PSLMLB", BIT(1),     NSI_ONE_TIME | NSI_LOW, NSI_BIT_FINAL_MODE},
    {"PERMLB", BIT(0),     NSI_ONE_TIME | NSI_LOW, NSI_BIT_FINAL_MODE},
    {0},
};
static const struct nsi_field pr[] = {
    {"SECRRP", BIT(6),     NSI_READ_ONLY, NSI_BIT_PLAIN},
    {"NVLOCK", BIT(0),     NSI_READ_ONLY, NSI_BIT_PLAIN},
    {0},
};
static const struct nsi_field prpr[] = {
    {"PRPAD",  BITS(16, 4), NSI_STORED_ONLY,           NSI_BIT_PLAIN},
    {"PRPALL", BIT(3),      NSI_STORED_ONLY,           NSI_BIT_PLAIN},
    {"PRPEN",  BIT(2),      NSI_STORED_ONLY | NSI_LOW, NSI_BIT_POINTER_ON},
    {"PRPTB",  BIT(1),      NSI_STORED_ONLY,           NSI_BIT_PLAIN},
    {0},
};

/* A reset waits for a write of these (8.3.4). */
#define CONFIGURATION .rest = NSI_RESERVED, .outlasts_reset = true
#define OTP           .freedom = NSI_FREE, .programmed = true

const struct nsi_register nsi_fl_l_registers[] = {
    {"SR1",  SR1,  1, sr1_sec, 0x00,       CONFIGURATION, .feature = FL_L_SEC},
    {"SR1",  SR1,  1, sr1_bp3, 0x00,       CONFIGURATION, .feature = FL_L_BP3},
    {"SR2",  SR2,  1, sr2,     0x00,       .copy_name = "SR2V"},
    {"CR1",  CR1,  1, cr1,     0x00,       CONFIGURATION, .vet = vet_cr1, .dropped = "cannot set an LB bit in CR1V; write CR1NV"},
    {"CR2",  CR2,  1, cr2,     0x60,       CONFIGURATION, .dropped = "cannot set ADP in CR2V; set ADS, bit 0, or write CR2NV"},
    {"CR3",  CR3,  1, cr3,     0x78,       CONFIGURATION, .copy_name = "CR3V", .freedom = NSI_FREE_COPY},
    {"DLR",  DLR,  1, dlr,     0x00,       .vet = vet_dlr, .programmed = true},
    {"IRP",  IRP,  2, irp,     0xFFFD,     OTP, .vet = nsi_fl_l_vet_irp, .rest = NSI_RESERVED},
    {"PASS", PASS, 8, NULL,    UINT64_MAX, OTP, .vet = nsi_fl_l_vet_password, .rest = NSI_ONE_TIME | NSI_LOW},
    {"PR",   PR,   1, pr,      0x00,       .computed = true},
    {"PRPR", PRPR, 3, prpr,    0xFFFFFF,   .vet = nsi_fl_l_vet_pointer, .rest = NSI_RESERVED, .freedom = NSI_FREE},
    {0},
};

/* A non-volatile address reads the working copy too (8.3.14). */
static const struct nsi_register_address addresses[] = {
    {0x000000, SR1, 1, true}, {0x000002, CR1, 4, true}, /* then CR2, CR3 and DLR */
    {0x000020, PASS, 8, true}, {0x000030, IRP, 2, true}, {0x000039, PRPR, 3, true},
    {0x800000, SR1, 1, false}, {0x800001, SR2, 1, false}, {0x800002, CR1, 4, false}, {0x800040, PR, 1, false},
    {0},
};
/* clang-format on */

const struct nsi_slot_list nsi_fl_l_any_register = {.map = addresses, .map_source = "table 42"};

void nsi_fl_l_deliver(norsim_chip *chip)
{
    struct nsi_persistent *persistent = &chip->state->persistent;
    persistent->nv[IRP] |= persistent->options & NORSIM_HIGH_SECURITY ? IRP_PSLMLB : 0;
}

void nsi_fl_l_reset(norsim_chip *chip, enum nsi_reset kind, const uint8_t *before)
{
    chip->state->reg[CR1] |= kind == NSI_RESET_SOFTWARE ? before[CR1] & CR1_SRP1 : 0;
    nsi_fl_l_reset_pr(chip, kind, before[PR]);
    nsi_set_all_locks(chip, !(nsi_fl_l_irp(chip) & IRP_IBLLBB));
}

void nsi_fl_l_written(norsim_chip *chip, const struct nsi_operation *operation)
{
    chip->state->reg[CR1] |= operation->data[CARRIED_CR1V] & CR1_SRP1;
    if (operation->slots & 1U << CR2) {
        nsi_set_bit(chip, NSI_BIT_WIDE_ADDRESS, nsi_bit(chip, NSI_BIT_WIDE_AT_RESET));
    }
}

void nsi_fl_l_enable_volatile(norsim_chip *chip)
{
    nsi_write_disable(chip); /* 7.3.1 lists it among the commands that clear WEL */
    nsi_enable_volatile(chip);
}

/* The modes are bits of CR2V, so the lock covers them. */
void nsi_fl_l_switch_mode(norsim_chip *chip)
{
    if (nsi_mode_is_as_asked(chip)) {
        nsi_remark(chip, NSI_RULE_NOTHING_TO_DO, "finds the mode as it asks");
    } else if (nsi_registers_locked(chip)) {
        nsi_refuse_locked(chip, "");
    } else {
        nsi_switch_mode(chip);
    }
}
