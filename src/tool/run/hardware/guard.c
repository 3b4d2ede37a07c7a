#include "tool/run/hardware/guard.h"

#include "chip/registers.h"

/* Every maker uses these for reads. The same cannot be said of 35h, which can enter QPI. */
static const uint8_t common_reads[] = {0x03, 0x05, 0x0B, 0x5A, 0x90, 0x9F, 0xAB};

/* What can be undone on every maker's chip: write enable and disable, programs and erases. */
static const uint8_t common_changes[] = {0x02, 0x04, 0x06, 0x20, 0x52, 0x60, 0xC7, 0xD8};

#define LISTED(list, opcode) (memchr(list, opcode, sizeof(list)) != NULL)

#define ENTERS_QPI "enters QPI, where the chip hears other commands than the script's bytes say"

/* Each of these gives the one-way thing that is done, or an empty text. */

static struct nsi_error harm(const char *text)
{
    struct nsi_error said;
    nsi_set_error(&said, "%s", text);
    return said;
}

/* The real chip's registers are not known, so they count as shipped. */
static struct nsi_error harm_of_slot(const struct nsi_layout *layout, const struct nsi_write *write,
                                     unsigned slot)
{
    struct nsi_error said = harm("");
    unsigned value = write->values[slot];
    unsigned active = value ^ nsi_bits_that(layout, slot, NSI_ACTIVE_LOW);
    unsigned spent =
        write->stored ? nsi_spent_bits(layout, slot, layout->slots[slot].shipped, value) : 0;
    if (spent & nsi_role_mask(layout, NSI_BIT_REGION_LOCKS, slot)) {
        nsi_set_error(&said, "sets an %s bit, which locks a security region for ever",
                      nsi_bit_name(layout, NSI_BIT_REGION_LOCKS));
    } else if (write->stored && (active & nsi_role_mask(layout, NSI_BIT_LOCK_DOWN, slot))) {
        nsi_set_error(&said, "sets %s, which can lock the registers for ever",
                      nsi_bit_name(layout, NSI_BIT_LOCK_DOWN));
    } else if (spent) {
        nsi_set_error(&said, "programs %s, which cannot be undone",
                      nsi_bits_name(layout, slot, spent));
    } else if (active & nsi_role_mask(layout, NSI_BIT_QPI, slot)) {
        said = harm(ENTERS_QPI);
    }
    return said;
}

static bool has_two_way_bits(const struct nsi_layout *layout, const struct nsi_write *write)
{
    const uint8_t *bits = layout->slots[__builtin_ctz(write->slots)].bits;
    return write->stored ? bits[NSI_IN_STORE] & ~bits[NSI_ONLY_ON] : bits[NSI_IN_COPY];
}

/* Whether a volatile write was enabled cannot be told, so it counts as stored. With an address, the
 * length tells the address mode in which the chip would act. */
static struct nsi_error harm_of_write(const norsim_part *part, const struct nsi_command *command,
                                      const uint8_t *data, size_t length)
{
    struct nsi_layout layout;
    uint32_t address = 0;
    nsi_lay_out(&layout, part);
    if (command->address && length != 4 && length != 5) {
        return harm("does not have one address and one data byte");
    }
    for (; command->address && length > 1; length--) {
        address = address << 8 | *data++;
    }
    if (length > command->max_data) {
        return harm("has more bytes than the part has registers");
    }
    struct nsi_write write = nsi_decode_write(&layout, command, address, data, length, false);
    if (command->address && !(write.slots && has_two_way_bits(&layout, &write))) {
        return harm("writes a one-time register, or an address that the datasheet does not list");
    }
    struct nsi_error said = harm("");
    for (unsigned slot = 0; slot < NSI_SLOTS && !said.text[0]; slot++) {
        if (nsi_writes_slot(&write, slot)) {
            said = harm_of_slot(&layout, &write, slot);
        }
    }
    return said;
}

static struct nsi_error harm_of(const struct nsi_wire *wire, const norsim_part *part,
                                const struct nsi_command *command)
{
    const struct nsi_burst *first = &wire->bursts[0];
    if (!command->undoable) {
        return harm("programs one-time bits");
    }
    if (command->role != NSI_DOES_WRITE_REGISTERS) {
        return harm(command->role == NSI_DOES_ENTER_QPI ? ENTERS_QPI : "");
    }
    if (wire->count > 1) {
        return harm("takes its data from clocks in which IO0 does not carry the script's bytes");
    }
    return harm_of_write(part, command, first->tx + 1, first->length - 1);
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
    bool reads = nsi_is_read(command);
    if (reads && !command->continues) {
        return NSI_READS_THIS_PART;
    }
    struct nsi_error final = reads ? harm("") : harm_of(wire, part, command);
    const char *change = reads ? "can leave the chip in continuous read" : "changes the chip";
    nsi_set_error(why, "%02Xh (%s) %s", opcode, command->name, final.text[0] ? final.text : change);
    return final.text[0] ? NSI_ONE_WAY : NSI_CHANGES;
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
    if (part && !nsi_has_trait(part, NSI_APPROXIMATE)) {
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
