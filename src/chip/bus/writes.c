/* The shared commands that program and erase. */
#include "chip/bus/commands.h"
#include "chip/bus/decoder.h"
#include "chip/cells.h"
#include "chip/findings.h"
#include "chip/operation.h"

uint32_t nsi_array_address(norsim_chip *chip)
{
    uint32_t address = nsi_target(chip);
    if (NSI_UNLIKELY(nsi_full_address(&chip->state->frame) != address)) {
        nsi_remark(chip, NSI_RULE_ADDRESS_RANGE, "acts on %s: the array ends at %s",
                   nsi_address_text(chip, address).text,
                   nsi_address_text(chip, chip->size - 1).text);
    }
    return address;
}

/* Leaves the status as a refused program or erase does, and returns what to tell the user of it. */
static struct nsi_phrase refuse_write(norsim_chip *chip)
{
    bool erase = nsi_frame_command(chip)->kind == NSI_CMD_ERASE;
    enum nsi_bit flag = erase ? NSI_BIT_ERASE_FAILED : NSI_BIT_PROGRAM_FAILED;
    nsi_flag_failure(chip, flag);
    if (nsi_has_trait(chip->part, NSI_REFUSAL_CLEARS_WEL)) {
        nsi_write_disable(chip);
    }
    return nsi_failure_text(chip, flag);
}

static void refuse_protected(norsim_chip *chip, const char *protection)
{
    const struct nsi_layout *layout = &chip->layout;
    struct nsi_phrase sign = refuse_write(chip);
    struct nsi_phrase complement = {""};
    if (nsi_bit(chip, NSI_BIT_COMPLEMENT)) {
        complement = nsi_phrase(", %s = 1", nsi_bit_name(layout, NSI_BIT_COMPLEMENT));
    }
    nsi_refuse(chip, NSI_RULE_PROTECTED,
               "the target is protected by %s (%s = %02Xh%s), and %s; unprotect it first",
               protection, nsi_status_name(chip),
               chip->state->reg[NSI_STATUS] & ~(unsigned)(NSI_WIP | NSI_WEL), complement.text,
               sign.text);
}

static bool may_write(norsim_chip *chip, uint32_t address, uint32_t length)
{
    const char *protection = nsi_protection(chip, address, length);
    if (NSI_UNLIKELY(protection) && !chip->state->frame.unguarded) {
        refuse_protected(chip, protection);
        return false;
    }
    if (NSI_UNLIKELY(chip->state->suspended.kind) && nsi_touches_suspended(chip, address, length)) {
        struct nsi_phrase sign = refuse_write(chip);
        nsi_refuse(chip, NSI_RULE_SUSPENDED_TARGET,
                   "the %s is suspended there, and %s; let that finish first",
                   nsi_operation_text(chip, &chip->state->suspended).text, sign.text);
        return false;
    }
    return true;
}

/* The bits of a byte that would have to go from 0 to 1. FFh is how hosts skip a byte. */
static inline uint8_t raised_bits(uint8_t data, uint8_t cell)
{
    return (uint8_t)((data == 0xFF ? 0 : data) & ~cell);
}

static void find_unerased(norsim_chip *chip, uint32_t address, bool only_ones)
{
    const struct nsi_state *state = chip->state;
    const uint8_t *cells = nsi_cell(chip, address / NSI_PAGE * NSI_PAGE);
    for (unsigned i = 0; i < NSI_PAGE && i < state->frame.count; i++) {
        unsigned place = (address + i) % NSI_PAGE;
        uint8_t data = state->data[place];
        if (only_ones ? cells[place] != 0xFF : raised_bits(data, cells[place])) {
            nsi_remark(chip, NSI_RULE_NOT_ERASED,
                       "cannot turn %02Xh into %02Xh at %s, which becomes %02Xh; erase first",
                       cells[place], data,
                       nsi_address_text(
                           chip, nsi_full_address(&state->frame) / NSI_PAGE * NSI_PAGE + place)
                           .text,
                       (unsigned)(cells[place] & data));
            return;
        }
    }
}

static void check_erased(norsim_chip *chip, uint32_t address)
{
    const uint8_t *data = chip->state->data;
    const uint8_t *cells = nsi_cell(chip, address / NSI_PAGE * NSI_PAGE);
    uint8_t common = 0xFF;
    for (unsigned i = 0; i < NSI_PAGE; i++) {
        common &= cells[i];
    }
    if (common == 0xFF) {
        return;
    }
    common = 0xFF;
    for (unsigned i = 0; i < NSI_PAGE; i++) {
        common &= data[i];
    }
    /* A program of nothing but FFh skips nothing: it is an attempt to erase. */
    find_unerased(chip, address, common == 0xFF);
}

static void program_cells(norsim_chip *chip, uint32_t address)
{
    const struct nsi_frame *frame = &chip->state->frame;
    unsigned room = NSI_PAGE - address % NSI_PAGE;
    unsigned flags = chip->flags[address / NSI_SECTOR];
    if (NSI_UNLIKELY(frame->count > room)) {
        nsi_remark(chip, NSI_RULE_PAGE_WRAP,
                   "has %llu bytes where the page has room for %u, so the rest wraps to %s; split "
                   "it at the page's end",
                   (unsigned long long)frame->count, room,
                   nsi_address_text(chip, nsi_full_address(frame) / NSI_PAGE * NSI_PAGE).text);
    }
    if (NSI_UNLIKELY(flags & NSI_SECTOR_ERASE_CUT)) {
        nsi_remark(
            chip, NSI_RULE_CUT_ERASE,
            "goes into a sector whose erase did not finish, and may not hold; erase it again");
    }
    if (flags & NSI_SECTOR_FILLED) {
        check_erased(chip, address);
    }
    nsi_start_program(chip, address);
}

void nsi_program(norsim_chip *chip)
{
    uint32_t address = nsi_array_address(chip);
    if (may_write(chip, address / NSI_PAGE * NSI_PAGE, NSI_PAGE)) {
        program_cells(chip, address);
    }
}

void nsi_erase(norsim_chip *chip)
{
    const struct nsi_command *command = nsi_frame_command(chip);
    uint32_t size = nsi_erase_size(chip->part, command);
    uint32_t address = nsi_array_address(chip) & ~(size - 1);
    if (may_write(chip, address, size)) {
        nsi_start_erase(chip, address, size, (enum nsi_timer)command->timer);
    }
}

void nsi_write_region(norsim_chip *chip)
{
    uint32_t address = nsi_region_target(chip, 0);
    if (address == NSI_NO_CELL) {
        nsi_refuse(chip, NSI_RULE_BAD_ADDRESS,
                   "no security region is there; region n has 256 bytes at n x %Xh, up to n = 3",
                   (unsigned)chip->family->region_stride);
        return;
    }
    unsigned region = nsi_region_of(chip, address);
    struct nsi_lock lock = nsi_region_lock(chip, region);
    if (lock.kind != NSI_UNLOCKED) {
        struct nsi_phrase sign = refuse_write(chip);
        struct nsi_phrase by = lock.by
                                   ? nsi_phrase("%s", lock.by)
                                   : nsi_phrase("its %s bit, for ever",
                                                nsi_bit_name(&chip->layout, NSI_BIT_REGION_LOCKS));
        nsi_refuse(chip, NSI_RULE_SECURITY_LOCKED, "region %u is locked by %s, and %s", region,
                   by.text, sign.text);
    } else if (nsi_frame_command(chip)->kind == NSI_CMD_ERASE) {
        nsi_start_erase(chip, nsi_region_address(chip, region), NSI_PAGE, NSI_T_SE);
    } else {
        program_cells(chip, address);
    }
}
