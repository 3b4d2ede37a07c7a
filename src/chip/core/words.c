/* Words for a finding, from the part's tables. */
#include "chip/cells.h"
#include "chip/findings.h"

struct nsi_phrase nsi_address_text(const norsim_chip *chip, uint32_t address)
{
    return chip->size > 1U << 24 ? nsi_phrase("0x%07X", (unsigned)address)
                                 : nsi_phrase("0x%06X", (unsigned)address);
}

struct nsi_phrase nsi_operation_text(const norsim_chip *chip, const struct nsi_operation *operation)
{
    const char *name = chip->family->commands[operation->opcode].name;
    if (operation->kind == NSI_OP_REGISTER || operation->length == chip->size) {
        return nsi_phrase("%s", name);
    }
    uint32_t address = operation->address;
    if (address >= chip->size) {
        address = nsi_region_of(chip, address) * chip->family->region_stride + address % NSI_PAGE;
    }
    return nsi_phrase("%s at %s", name, nsi_address_text(chip, address).text);
}

static struct nsi_phrase row_text(const norsim_part *part, const struct nsi_command *command)
{
    return command ? nsi_phrase("%02Xh", nsi_opcode_of(part, command))
                   : nsi_phrase("the datasheet's command for it");
}

struct nsi_phrase nsi_opcode_text(const norsim_part *part, enum nsi_role role)
{
    return row_text(part, nsi_command_for(part, role));
}

struct nsi_phrase nsi_reader_text(const norsim_part *part, const struct nsi_layout *layout,
                                  enum nsi_bit role)
{
    unsigned index;
    return row_text(part, nsi_command_reaching(part, layout, role, true, &index));
}

struct nsi_phrase nsi_setter_text(const norsim_chip *chip, enum nsi_bit role)
{
    static const char *const ordinals[] = {"first", "second", "third",   "fourth",
                                           "fifth", "sixth",  "seventh", "eighth"};
    unsigned index;
    const struct nsi_command *command =
        nsi_command_reaching(chip->part, &chip->layout, role, false, &index);
    if (!command) {
        return nsi_phrase("it");
    }
    return nsi_phrase("bit %u of the %s byte of %s",
                      (unsigned)__builtin_ctz(chip->layout.roles[role].mask), ordinals[index],
                      row_text(chip->part, command).text);
}

const char *nsi_status_name(const norsim_chip *chip)
{
    return nsi_copy_name(nsi_register_at(&chip->layout, NSI_STATUS));
}

const char *nsi_failure_name(const norsim_chip *chip)
{
    enum nsi_bit flag =
        nsi_bit(chip, NSI_BIT_PROGRAM_FAILED) ? NSI_BIT_PROGRAM_FAILED : NSI_BIT_ERASE_FAILED;
    return nsi_bit_name(&chip->layout, flag);
}

struct nsi_phrase nsi_failure_text(const norsim_chip *chip, enum nsi_bit flag)
{
    const char *name = nsi_bit_name(&chip->layout, flag);
    if (name && nsi_has_trait(chip->part, NSI_FAILURE_HOLDS_WIP)) {
        return nsi_phrase("%s holds WIP until %s", name,
                          nsi_opcode_text(chip->part, NSI_DOES_CLEAR_ERRORS).text);
    }
    return nsi_phrase("%s shows it", name ? name : "no status bit");
}

struct nsi_phrase nsi_failure_names(const struct nsi_layout *layout, const char *link)
{
    return nsi_phrase("%s %s %s", nsi_bit_name(layout, NSI_BIT_PROGRAM_FAILED), link,
                      nsi_bit_name(layout, NSI_BIT_ERASE_FAILED));
}

struct nsi_phrase nsi_held_text(const norsim_part *part, const struct nsi_layout *layout)
{
    return nsi_phrase("%s holds it busy until %s", nsi_failure_names(layout, "or").text,
                      nsi_opcode_text(part, NSI_DOES_CLEAR_ERRORS).text);
}
