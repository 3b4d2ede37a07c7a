/* The shared commands that change no cell. */
#include "chip/bus/commands.h"

#include "chip/bus/decoder.h"
#include "chip/bus/output.h"
#include "chip/core/clock.h"
#include "chip/findings.h"

void nsi_write_enable(norsim_chip *chip)
{
    chip->state->reg[NSI_SR1] |= SR1_WEL;
    chip->state->armed = 0;
}

void nsi_write_disable(norsim_chip *chip)
{
    chip->state->reg[NSI_SR1] &= (uint8_t)~SR1_WEL;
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
    uint8_t *cr3 = &chip->state->reg[NSI_CR3];
    *cr3 = (uint8_t)((*cr3 & ~CR3_WRAP) | (chip->state->data[3] & CR3_WRAP));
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

uint8_t nsi_read_register(norsim_chip *chip, uint64_t index)
{
    (void)index;
    return chip->state->reg[nsi_frame_command(chip)->operand];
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
