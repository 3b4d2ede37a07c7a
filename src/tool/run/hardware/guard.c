#include "tool/run/hardware/guard.h"

#include "tool/session/names.h"

enum {
    WRITE_REGISTERS = 0x01,
    ENTER_QPI = 0x38,
    WRITE_ANY_REGISTER = 0x71,
};

/* Every maker uses these for reads. The same cannot be said of 35h, which can enter QPI. */
static const uint8_t common_reads[] = {0x03, 0x05, 0x0B, 0x5A, 0x90, 0x9F, 0xAB};

/* What can be undone on every maker's chip: write enable and disable, programs and erases. */
static const uint8_t common_changes[] = {0x02, 0x04, 0x06, 0x20, 0x52, 0x60, 0xC7, 0xD8};

/* What else can be undone, on those of our parts that have it. This is a list of the safe ones, so
 * that a command which a part gains counts as one-way until it is added. */
static const uint8_t reversible[] = {
    0x12, 0x21, 0x32, 0x34, 0x53, 0xDC,       /* programs and erases */
    0x42, 0x44,                               /* of the security regions, which locks make final */
    0x30, 0x4A, 0x50, 0x66, 0x75, 0x77, 0x7A, /* volatile state */
    0x99, 0xB7, 0xB9, 0xE9, 0xF5, 0xFF,       /* the same */
    0x36, 0x39, 0x7E, 0x98, 0xE1, 0xE2,       /* block locks; 39h is the S25FL1-K's pointer */
    0xA6, 0xE3, 0xEA, 0xFB,                   /* the pointer, and its volatile lock */
};

#define LISTED(list, opcode) (memchr(list, opcode, sizeof(list)) != NULL)

/* Each of these gives the one-way thing that a value does, or NULL. */

static const char *lock_in_cr1(const norsim_part *part, uint8_t value)
{
    /* Regions below the first that users can write are locked as shipped. */
    unsigned shipped = ((1U << part->family->first_region) - 1) * CR1_LB0;
    if (value & CR1_LB & ~shipped) {
        return "sets an LB bit, which locks a security region for ever";
    }
    return value & CR1_SRP1 ? "sets SRP1, which can lock the registers for ever" : NULL;
}

static const char *qpi_in_cr2(const norsim_part *part, uint8_t value)
{
    return nsi_find_command(part, ENTER_QPI) && (value & CR2_QPI)
               ? "enters QPI, where the chip hears other commands than the script's bytes say"
               : NULL;
}

static const char *harm_of_01h(const norsim_part *part, const uint8_t *data, size_t length)
{
    if (length > nsi_find_command(part, WRITE_REGISTERS)->max_data) {
        return "has more bytes than the part has registers";
    }
    const char *harm = length >= 2 ? lock_in_cr1(part, data[1]) : NULL;
    return harm || length < 3 ? harm : qpi_in_cr2(part, data[2]);
}

/* The length tells the address mode in which the chip would act. 002-00124 page 77 has the map. */
static const char *harm_of_71h(const norsim_part *part, const uint8_t *data, size_t length)
{
    if (length != 4 && length != 5) {
        return "does not have one address and one data byte";
    }
    uint32_t address = 0;
    for (size_t i = 0; i + 1 < length; i++) {
        address = address << 8 | data[i];
    }
    switch (address) {
    case 0x000002:
        return lock_in_cr1(part, data[length - 1]);
    case 0x000003:
    case 0x800003:
        return qpi_in_cr2(part, data[length - 1]);
    case 0x000000:
    case 0x000004:
    case 0x000039:
    case 0x00003A:
    case 0x00003B:
    case 0x800000:
    case 0x800002:
    case 0x800004:
    case 0x800005:
        return NULL;
    default:
        return "writes a one-time register, or an address that the datasheet does not list";
    }
}

static const char *harm_of(const struct nsi_wire *wire, const norsim_part *part)
{
    const struct nsi_burst *first = &wire->bursts[0];
    uint8_t opcode = first->tx[0];
    if (opcode == WRITE_REGISTERS || opcode == WRITE_ANY_REGISTER) {
        if (wire->count > 1) {
            return "takes its data from clocks in which IO0 does not carry the script's bytes";
        }
        return (opcode == WRITE_REGISTERS ? harm_of_01h : harm_of_71h)(part, first->tx + 1,
                                                                       first->length - 1);
    }
    if (opcode == ENTER_QPI) {
        return qpi_in_cr2(part, CR2_QPI);
    }
    return LISTED(common_changes, opcode) || LISTED(reversible, opcode) ? NULL
                                                                        : "programs one-time bits";
}

static bool is_read(const struct nsi_command *command)
{
    return command->kind == NSI_CMD_READ || command->kind == NSI_CMD_STATUS ||
           command->kind == NSI_CMD_REGISTER || command->kind == NSI_CMD_ID ||
           command->kind == NSI_CMD_SFDP || command->kind == NSI_CMD_READ_SECURITY;
}

static enum nsi_risk judge_command(const struct nsi_wire *wire, const norsim_part *part,
                                   struct nsi_error *why)
{
    uint8_t opcode = wire->bursts[0].tx[0];
    const struct nsi_command *command = nsi_find_command(part, opcode);
    if (!command) {
        nsi_set_error(why, "%02Xh is not in the datasheet of the %s, and could do anything", opcode,
                      part->name);
        return NSI_ONE_WAY;
    }
    if (is_read(command) && !command->continues) {
        return NSI_READS_THIS_PART;
    }
    const char *harm = is_read(command) ? NULL : harm_of(wire, part);
    const char *change =
        is_read(command) ? "can leave the chip in continuous read" : "changes the chip";
    nsi_set_error(why, "%02Xh (%s) %s", opcode, command->name, harm ? harm : change);
    return harm ? NSI_ONE_WAY : NSI_CHANGES;
}

enum nsi_risk nsi_judge_frame(const struct nsi_wire *wire, const norsim_part *part,
                              struct nsi_error *why)
{
    if (wire->count == 0) {
        return NSI_READS_ANY_CHIP;
    }
    if (!wire->bursts[0].tx || wire->bursts[0].lanes != NORSIM_X1) {
        nsi_set_error(why, "the frame does not start with an opcode on one lane, so the chip could "
                           "hear any command");
        return NSI_ONE_WAY;
    }
    uint8_t opcode = wire->bursts[0].tx[0];
    if (LISTED(common_reads, opcode)) {
        return NSI_READS_ANY_CHIP;
    }
    if (part && !nsi_is_approximate(part)) {
        return judge_command(wire, part, why);
    }
    if (part && LISTED(common_changes, opcode)) {
        nsi_set_error(why, "%02Xh changes the chip", opcode);
        return NSI_CHANGES;
    }
    nsi_set_error(why, "%02Xh could do anything to %s", opcode,
                  part ? "another maker's chip" : "a chip that no `part` line or --part names");
    return NSI_ONE_WAY;
}
