/* Handing the chip over: to sleep, to a memory-mapping controller, or to the next program. */
#include "nordrv_private.h"

#define CMD_DPD 0xB9U

/* Basic table, word 14 */
#define NO_POWER_DOWN (1U << 31)

/* The FL1-K stays in continuous read for M5-4 = 10b, the FL-L for Axh, and its DDR read for
 * complementary nibbles. */
#define CONTINUOUS_MODE 0xA5

/* Opens a call that ends sleep, or else a mapping. Returns false if there is nothing to do. */
static bool take_back(struct nordrv *flash, bool asleep)
{
    bool found = flash->own.refusal == NORDRV_E_STATE && flash->own.asleep == asleep;
    if (found) {
        flash->own.refusal = NORDRV_OK;
    }
    return ndi_begin(flash) == 0 && found;
}

struct power_down {
    uint8_t enter;
    uint8_t leave;
    uint32_t wake_us;
};

/* Returns false if the chip has no deep power-down that the driver knows of. */
static bool find_power_down(const struct nordrv *flash, struct power_down *how)
{
    uint32_t wake_us = ndi_extras_of(flash)->wake_us;
    if (wake_us != 0) {
        *how = (struct power_down){CMD_DPD, CMD_RES, wake_us};
        return true;
    }
    uint32_t word = flash->own.table[WORD(14)];
    how->enter = (uint8_t)(word >> 23);
    how->leave = (uint8_t)(word >> 15);
    how->wake_us = ndi_short_time_us(word >> 8);
    return flash->own.full_table && !(word & NO_POWER_DOWN);
}

int nordrv_sleep(struct nordrv *flash)
{
    struct power_down how;
    if (ndi_begin_if(flash, find_power_down(flash, &how)) != 0) {
        return flash->own.error;
    }
    ndi_switch(flash, how.enter);
    flash->own.refusal = NORDRV_E_STATE;
    flash->own.asleep = true;
    return flash->own.error;
}

int nordrv_wake(struct nordrv *flash)
{
    struct power_down how;
    if (take_back(flash, true) && find_power_down(flash, &how)) {
        ndi_command(flash, how.leave);
        ndi_delay(flash, how.wake_us);
        ndi_check_present(flash);
    }
    return flash->own.error;
}

int nordrv_map(struct nordrv *flash, unsigned wrap, struct nordrv_mapping *mapping)
{
    struct nordrv_private *own = &flash->own;
    ndi_begin(flash);
    if (wrap != 0) {
        uint32_t code = wrap == 64 ? 3 : wrap / 16;
        if (code > 3 || wrap != 8U << code) {
            return ndi_fail(flash, NORDRV_E_ARGUMENT);
        }
        uint32_t field = own->read.data_lanes == 4 ? own->reg_map->wrap : 0;
        if (field == 0) {
            return ndi_fail(flash, NORDRV_E_UNSUPPORTED);
        }
        ndi_change_volatile(flash, field, ndi_field_bits(field, code << 1));
    }
    if (own->error == 0) {
        mapping->read = own->read;
        mapping->read.clock_hz = lesser(own->port.clock_hz, own->limit_mhz * MHZ);
        mapping->read.rx = NULL;
        mapping->read.length = 0;
        mapping->continuous = ndi_has(flash, HAS_CONTINUOUS_READ) && own->read.has_mode;
        mapping->continuous_mode = CONTINUOUS_MODE;
        own->refusal = NORDRV_E_STATE;
        own->asleep = false;
    }
    return own->error;
}

int nordrv_unmap(struct nordrv *flash)
{
    if (take_back(flash, false) && ndi_has(flash, HAS_CONTINUOUS_READ)) {
        /* A read without its opcode would be a command to a chip that is not in continuous read. */
        uint8_t lanes = flash->own.lanes;
        flash->own.lanes = 1;
        ndi_leave_continuous_read(flash);
        flash->own.lanes = lanes;
        ndi_change_volatile(flash, flash->own.reg_map->wrap, flash->own.reg_map->wrap);
    }
    return flash->own.error;
}

void ndi_leave_fast_mode(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    if (own->lanes == 4) {
        ndi_switch(flash, CMD_QPIEX);
        own->lanes = 1;
    }
    uint32_t qe = own->reg_map->qe;
    if (ndi_bits_set(own) & qe) {
        uint32_t found = ndi_registers(flash);
        if (!(found & own->reg_map->srp1)) {
            ndi_update_registers(flash, found, found & ~qe);
        }
        own->chosen = 0;
    }
}

static void restore_boot_modes(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    ndi_leave_fast_mode(flash);
    const struct ndi_register_map *map = own->reg_map;
    if (map->latency != 0) {
        uint32_t registers = ndi_configure(flash, own->family->default_code, false);
        /* That spares guarded registers, but WP# may well be high. */
        ndi_change_volatile(flash, map->ads, ndi_boot_ads(map, registers));
    } else if (flash->size > REACH_OF_3_BYTES && !(own->table[WORD(1)] & ADDRESS_4_ONLY)) {
        ndi_switch_address_mode(flash, CMD_4BEX);
    }
}

int nordrv_release(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    nordrv_wake(flash);
    nordrv_unmap(flash);
    if (ndi_begin(flash) != 0) {
        return own->error;
    }
    if (ndi_has_rows(flash)) {
        restore_boot_modes(flash);
    }
    int status = own->error;
    own->error = NORDRV_E_RELEASED;
    return status;
}
