/* The shared commands that change no cell. */
#include "chip/bus/commands.h"

#include "chip/bus/decoder.h"
#include "chip/bus/output.h"
#include "chip/core/clock.h"
#include "chip/findings.h"
#include "chip/operation.h"

void nsi_write_enable(norsim_chip *chip)
{
    chip->state->reg[NSI_STATUS] |= NSI_WEL;
    chip->state->armed = 0;
}

void nsi_write_disable(norsim_chip *chip)
{
    chip->state->reg[NSI_STATUS] &= (uint8_t)~NSI_WEL;
    chip->state->armed = 0;
}

void nsi_enable_volatile(norsim_chip *chip)
{
    chip->state->armed |= NSI_ARMED_VOLATILE;
}

void nsi_enable_reset(norsim_chip *chip)
{
    chip->state->armed |= NSI_ARMED_RESET;
}

/* In continuous read FFh is no opcode, but an address and mode bits. */
void nsi_mode_reset(norsim_chip *chip)
{
    nsi_remark(chip, NSI_RULE_NOTHING_TO_DO, "finds no continuous read");
}

void nsi_set_wrap(norsim_chip *chip)
{
    uint8_t *slot = nsi_slot(chip, chip->layout.roles[NSI_BIT_WRAP_LENGTH].slot);
    uint8_t last = chip->state->data[chip->state->frame.count - 1];
    *slot = (uint8_t)((*slot & ~nsi_wrap_bits(chip)) | (last & nsi_wrap_bits(chip)));
    nsi_refresh_modes(chip);
}

static enum nsi_bit switched_bit(const norsim_chip *chip, bool *on)
{
    unsigned role = nsi_frame_command(chip)->role;
    *on = role == NSI_DOES_ENTER_QPI || role == NSI_DOES_ENTER_WIDE;
    return role == NSI_DOES_ENTER_QPI || role == NSI_DOES_EXIT_QPI ? NSI_BIT_QPI
                                                                   : NSI_BIT_WIDE_ADDRESS;
}

bool nsi_mode_is_as_asked(const norsim_chip *chip)
{
    bool on;
    enum nsi_bit bit = switched_bit(chip, &on);
    return nsi_bit(chip, bit) == on;
}

void nsi_start_quad_delay(norsim_chip *chip, bool on)
{
    enum nsi_delay delay = on ? NSI_D_QEN : NSI_D_QEX;
    if (nsi_delay_ns(chip, delay)) {
        nsi_start_delay(chip, delay);
    }
}

void nsi_switch_mode(norsim_chip *chip)
{
    bool on;
    enum nsi_bit bit = switched_bit(chip, &on);
    if (bit == NSI_BIT_QPI && nsi_bit(chip, bit) != on) {
        nsi_start_quad_delay(chip, on);
    }
    nsi_set_bit(chip, bit, on);
}

void nsi_clear_errors(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    bool flagged =
        nsi_has_trait(chip->part, NSI_FAILURE_HOLDS_WIP)
            ? state->condition & NSI_ERROR_HELD
            : nsi_bit(chip, NSI_BIT_PROGRAM_FAILED) || nsi_bit(chip, NSI_BIT_ERASE_FAILED);
    if (!flagged) {
        nsi_remark(chip, NSI_RULE_NOTHING_TO_DO, "finds no error");
    }
    if (!(state->condition & NSI_BUSY)) { /* a healthy operation goes on */
        nsi_write_disable(chip);
        nsi_clear_failure(chip);
    }
}

static void set_lock(norsim_chip *chip, bool unlocked)
{
    if (nsi_frame_command(chip)->address == NSI_ADDR_NONE) {
        nsi_set_all_locks(chip, unlocked);
    } else {
        nsi_set_lock(chip, nsi_array_address(chip), unlocked);
    }
}

void nsi_lock(norsim_chip *chip)
{
    set_lock(chip, false);
}

void nsi_unlock(norsim_chip *chip)
{
    set_lock(chip, true);
}

void nsi_sleep(norsim_chip *chip)
{
    chip->state->condition |= NSI_ASLEEP;
    chip->state->vain_polls = 0;
    nsi_start_delay(chip, NSI_D_DP);
    NSI_NOTIFY(chip, signal, NSI_SIGNAL_ASLEEP, true);
}

void nsi_wake(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    if (state->condition & NSI_ASLEEP) {
        state->condition &= (uint16_t)~NSI_ASLEEP;
        nsi_start_delay(chip, state->frame.count ? NSI_D_RES_ID : NSI_D_RES);
        NSI_NOTIFY(chip, signal, NSI_SIGNAL_ASLEEP, false);
    } else if (!state->frame.count) {
        nsi_remark(chip, NSI_RULE_NOTHING_TO_DO, "finds the chip awake");
    }
}

bool nsi_polled_in_vain(struct nsi_state *state)
{
    if (state->vain_polls == NSI_PATIENCE) {
        return false;
    }
    uint64_t polls = state->vain_polls + state->frame.count;
    state->vain_polls = polls < NSI_PATIENCE ? (uint32_t)polls : NSI_PATIENCE;
    return polls >= NSI_PATIENCE;
}

uint8_t nsi_read_jedec_id(norsim_chip *chip, uint64_t index)
{
    return index < sizeof chip->part->jedec_id ? chip->part->jedec_id[index]
                                               : nsi_odd_byte(chip, NSI_ODD_PAST_ID, index);
}

uint8_t nsi_read_device_id(norsim_chip *chip, uint64_t index)
{
    (void)index;
    return chip->part->device_id;
}

uint8_t nsi_read_both_ids(norsim_chip *chip, uint64_t index)
{
    uint8_t address = (uint8_t)chip->state->frame.address;
    if (address > 1) {
        return nsi_odd_byte(chip, NSI_ODD_UNDEFINED, index);
    }
    return (address + index) % 2 ? chip->part->device_id : chip->part->jedec_id[0];
}

uint8_t nsi_read_unique_id(norsim_chip *chip, uint64_t index)
{
    return index < NSI_UNIQUE_ID_BYTES ? chip->state->persistent.unique_id[index]
                                       : nsi_odd_byte(chip, NSI_ODD_PAST_ID, index);
}

uint8_t nsi_sfdp_byte(const norsim_part *part, uint64_t address)
{
    uint8_t byte = 0xFF;
    for (size_t i = 0; i < NSI_COUNT(part->sfdp); i++) {
        const struct nsi_sfdp_table *table = &part->sfdp[i];
        if (address - table->address < table->length) {
            byte = table->bytes[address - table->address];
        }
    }
    return byte;
}

uint8_t nsi_read_sfdp(norsim_chip *chip, uint64_t index)
{
    return nsi_sfdp_byte(chip->part, chip->state->frame.address + index);
}

bool nsi_mode_has_10(uint8_t mode)
{
    return (mode & 0x30) == 0x20;
}

bool nsi_mode_is_axh(uint8_t mode)
{
    return mode >> 4 == 0xA;
}

bool nsi_mode_is_complement(uint8_t mode)
{
    return (mode >> 4 ^ (mode & 0xF)) == 0xF;
}
