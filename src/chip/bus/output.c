#include "chip/bus/output.h"

#include "chip/bus/decoder.h"
#include "chip/cells.h"
#include "chip/core/chance.h"
#include "chip/findings.h"
#include "chip/operation.h"

/* The size of the aligned group that this frame's read circles in. */
static uint32_t read_span(const norsim_chip *chip)
{
    unsigned wrap = chip->state->modes.wrap;
    return wrap && nsi_frame_command(chip)->wraps ? wrap : chip->size;
}

uint32_t nsi_read_address(const norsim_chip *chip, uint64_t index)
{
    uint32_t start = nsi_target(chip);
    uint32_t inside = read_span(chip) - 1;
    return (start & ~inside) | ((start + (uint32_t)index) & inside);
}

/* Above the three bytes that any part takes, bits that the array lacks are ignored here too. */
uint32_t nsi_region_target(const norsim_chip *chip, uint64_t index)
{
    uint64_t address = (chip->state->frame.address & ((chip->size - 1) | 0xFFFFFF)) + index;
    uint64_t region = address / chip->family->region_stride;
    uint64_t offset = address % chip->family->region_stride;
    return region < NSI_REGIONS && offset < NSI_PAGE
               ? nsi_region_address(chip, (uint32_t)region) + (uint32_t)offset
               : NSI_NO_CELL;
}

uint8_t nsi_odd_byte(norsim_chip *chip, enum nsi_oddity oddity, uint64_t index)
{
    struct nsi_frame *frame = &chip->state->frame;
    if (!(frame->oddities >> oddity & 1) || index < frame->odd_index[oddity]) {
        frame->oddities |= (uint8_t)(1U << oddity);
        frame->odd_index[oddity] = index;
    }
    return nsi_frame_chance(chip->state, index);
}

static uint8_t weak_flips(norsim_chip *chip, uint32_t address, uint64_t index)
{
    uint8_t mask =
        chip->flags[address / NSI_SECTOR] & NSI_SECTOR_WEAK ? *nsi_weak_mask(chip, address) : 0;
    uint8_t flips = mask ? mask & nsi_odd_byte(chip, NSI_ODD_WEAK, index) : 0;
    return chip->state->steady && address >= chip->state->steady_from ? 0 : flips;
}

uint8_t nsi_cell_byte(norsim_chip *chip, uint32_t address, uint64_t index)
{
    uint8_t byte;
    nsi_read_cells(chip, address, &byte, 1);
    return byte ^ weak_flips(chip, address, index);
}

static void disturb(norsim_chip *chip, uint32_t address, uint64_t index, uint8_t *data,
                    uint32_t length)
{
    for (uint32_t done = 0, piece; done < length; done += piece) {
        uint32_t at = address + done;
        piece = NSI_PAGE - at % NSI_PAGE;
        piece = piece < length - done ? piece : length - done;
        if (nsi_touches_suspended(chip, at, 1)) {
            for (uint32_t i = done; i < done + piece; i++) {
                data[i] = nsi_odd_byte(chip, NSI_ODD_SUSPENDED, index + i);
            }
        } else if (chip->flags[at / NSI_SECTOR] & NSI_SECTOR_WEAK) {
            for (uint32_t i = done; i < done + piece; i++) {
                data[i] ^= weak_flips(chip, address + i, index + i);
            }
        }
    }
}

void nsi_array_bytes(norsim_chip *chip, uint64_t index, uint8_t *data, size_t length)
{
    if (NSI_UNLIKELY(chip->state->frame.garbled)) {
        for (size_t i = 0; i < length; i++) {
            data[i] = nsi_frame_chance(chip->state, index + i);
        }
        return;
    }
    uint32_t span = read_span(chip);
    while (length) {
        uint32_t address = nsi_read_address(chip, index);
        uint32_t piece = span - (address & (span - 1));
        piece = piece < length ? piece : (uint32_t)length;
        unsigned flags = nsi_read_cells(chip, address, data, piece);
        if (NSI_UNLIKELY((flags & NSI_SECTOR_WEAK) || chip->state->suspended.kind)) {
            disturb(chip, address, index, data, piece);
        }
        index += piece;
        data += piece;
        length -= piece;
    }
}

uint8_t nsi_output_byte(norsim_chip *chip, uint64_t index)
{
    const struct nsi_command *command = nsi_frame_command(chip);
    if (command->read && !chip->state->frame.garbled) {
        return command->read(chip, index);
    }
    uint8_t byte;
    nsi_array_bytes(chip, index, &byte, 1);
    return byte;
}

static void report(norsim_chip *chip, enum nsi_oddity oddity, uint64_t index)
{
    unsigned long long place = index + 1;
    switch (oddity) {
    case NSI_ODD_WEAK:
        nsi_remark(chip, NSI_RULE_WEAK_CELL,
                   "read a weak cell in data byte %llu; it is unstable until a complete erase",
                   place);
        break;
    case NSI_ODD_SUSPENDED:
        nsi_remark(chip, NSI_RULE_SUSPENDED_TARGET,
                   "got undefined data from %s on: the %s is suspended; let it finish first",
                   nsi_address_text(chip, nsi_read_address(chip, index)).text,
                   nsi_operation_text(chip, &chip->state->suspended).text);
        break;
    case NSI_ODD_UNDEFINED:
    case NSI_ODD_HIDDEN:
        nsi_remark(chip, NSI_RULE_UNDEFINED_DATA, "got undefined data from data byte %llu on: %s",
                   place,
                   oddity == NSI_ODD_HIDDEN ? "password mode hides it"
                                            : "nothing is there; check the address and length");
        break;
    default:
        nsi_remark(chip, NSI_RULE_PAST_ID, "is undefined from data byte %llu on", place);
        break;
    }
}

static void use_up_steadiness(norsim_chip *chip, uint64_t clocked)
{
    struct nsi_state *state = chip->state;
    uint32_t end = nsi_read_address(chip, clocked - 1) + 1;
    state->steady &= nsi_frame_command(chip)->kind == NSI_CMD_READ && end > state->steady_from;
    state->steady_from = end;
}

void nsi_report_odd_bytes(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    const struct nsi_frame *frame = &state->frame;
    uint64_t clocked = frame->count + (frame->left != 8);
    bool drew = false;
    for (unsigned oddity = 0; oddity < NSI_ODDITIES; oddity++) {
        if ((frame->oddities >> oddity & 1) && frame->odd_index[oddity] < clocked) {
            report(chip, (enum nsi_oddity)oddity, frame->odd_index[oddity]);
            drew = true;
            if (oddity == NSI_ODD_WEAK && state->steady) {
                use_up_steadiness(chip, clocked);
            }
        }
    }
    state->draws += drew;
}
