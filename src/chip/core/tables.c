/* Questions to a part's tables, which need no chip. */
#include "chip/registers.h"

const struct nsi_command *nsi_command_for(const norsim_part *part, enum nsi_role role)
{
    for (unsigned opcode = 0; opcode <= UINT8_MAX; opcode++) {
        const struct nsi_command *row = &part->family->commands[opcode];
        if (row->role == role && nsi_find_command(part, (uint8_t)opcode)) {
            return row;
        }
    }
    return NULL;
}

static void add_access(struct nsi_slot_access *slot, unsigned access, uint8_t bits)
{
    for (; bits && access; access &= access - 1) {
        slot->bits[__builtin_ctz(access)] |= bits;
    }
}

static uint8_t byte_of(uint64_t value, unsigned byte)
{
    return (uint8_t)(value >> 8 * byte);
}

static void lay_out_slot(struct nsi_layout *layout, const struct nsi_register *row, unsigned byte)
{
    uint8_t slot = (uint8_t)(row->slot + byte);
    struct nsi_slot_access *access = &layout->slots[slot];
    uint8_t rest = 0xFF;
    access->row = (uint8_t)(row - layout->registers + 1);
    access->shipped = byte_of(row->shipped, byte);
    for (const struct nsi_field *field = row->fields; field && field->mask; field++) {
        uint8_t bits = byte_of(field->mask, byte);
        rest &= (uint8_t)~bits;
        add_access(access, field->access, bits);
        if (bits && field->role != NSI_BIT_PLAIN) {
            struct nsi_role_place *place = &layout->roles[field->role];
            place->slot = slot;
            place->mask |= bits;
            place->low |= field->access & NSI_LOW ? bits : 0;
        }
    }
    add_access(access, row->rest, rest);
}

void nsi_lay_out(struct nsi_layout *layout, const norsim_part *part)
{
    *layout = (struct nsi_layout){.registers = part->family->registers};
    for (const struct nsi_register *row = layout->registers; row->bytes; row++) {
        for (unsigned byte = 0; byte < row->bytes && !(row->feature & ~part->features); byte++) {
            lay_out_slot(layout, row, byte);
        }
    }
}

const struct nsi_field *nsi_field_at(const struct nsi_layout *layout, unsigned slot, unsigned bits)
{
    const struct nsi_register *row = nsi_register_at(layout, slot);
    for (const struct nsi_field *field = row ? row->fields : NULL; field && field->mask; field++) {
        if (byte_of(field->mask, slot - row->slot) & bits) {
            return field;
        }
    }
    return NULL;
}

const char *nsi_bits_name(const struct nsi_layout *layout, unsigned slot, unsigned bits)
{
    const struct nsi_field *field = nsi_field_at(layout, slot, bits);
    return field && field->name ? field->name : nsi_register_at(layout, slot)->name;
}

const char *nsi_bit_name(const struct nsi_layout *layout, enum nsi_bit role)
{
    const struct nsi_role_place *place = &layout->roles[role];
    const struct nsi_field *field = nsi_field_at(layout, place->slot, place->mask);
    return field ? field->name : NULL;
}

static const struct nsi_register_address *find_address(const struct nsi_slot_list *list,
                                                       uint32_t address)
{
    const struct nsi_register_address *run = list->map;
    while (run->bytes && address - run->address >= run->bytes) {
        run++;
    }
    return run->bytes ? run : NULL;
}

static unsigned if_present(const struct nsi_layout *layout, unsigned slot)
{
    return layout->slots[slot].row ? slot : NSI_NO_SLOT;
}

unsigned nsi_slot_of_byte(const struct nsi_layout *layout, const struct nsi_command *command,
                          uint32_t address, uint64_t index)
{
    const struct nsi_slot_list *list = command->registers;
    if (list->map) {
        const struct nsi_register_address *run = find_address(list, address);
        return run ? if_present(layout, run->slot + (address - run->address)) : NSI_NO_SLOT;
    }
    if (list->count == 1) {
        return if_present(layout, list->slots[0]);
    }
    uint8_t slots[sizeof list->slots];
    unsigned count = 0;
    for (unsigned i = 0; i < list->count; i++) {
        slots[count] = list->slots[i];
        count += layout->slots[list->slots[i]].row != 0;
    }
    bool repeats = count && layout->slots[slots[0]].row == layout->slots[slots[count - 1]].row;
    return repeats ? slots[index % count] : index < count ? slots[index] : NSI_NO_SLOT;
}

const struct nsi_command *nsi_command_reaching(const norsim_part *part,
                                               const struct nsi_layout *layout, enum nsi_bit role,
                                               bool reads, unsigned *index)
{
    const struct nsi_role_place *place = &layout->roles[role];
    for (unsigned opcode = 0; place->mask && opcode <= UINT8_MAX; opcode++) {
        const struct nsi_command *command = nsi_find_command(part, (uint8_t)opcode);
        if (!command || !command->registers || nsi_is_read(command) != reads) {
            continue;
        }
        for (*index = 0; *index < command->registers->count; ++*index) {
            if (nsi_slot_of_byte(layout, command, 0, *index) == place->slot) {
                return command;
            }
        }
    }
    return NULL;
}

struct nsi_write nsi_decode_write(const struct nsi_layout *layout,
                                  const struct nsi_command *command, uint32_t address,
                                  const uint8_t *data, size_t length, bool volatile_enabled)
{
    const struct nsi_slot_list *list = command->registers;
    const struct nsi_register_address *run = list->map ? find_address(list, address) : NULL;
    bool copy_only = list->copy_only || (volatile_enabled && command->needs & NSI_NEEDS_ANY_ENABLE);
    struct nsi_write write = {.stored = run ? run->stored : !copy_only};
    for (size_t i = 0; i < length; i++) {
        unsigned slot = nsi_slot_of_byte(layout, command, address, i);
        if (slot != NSI_NO_SLOT) {
            write.slots |= 1U << slot;
            write.values[slot] = data[i];
        }
    }
    return write;
}
