/* Changing register bits on request, and making sure that they did change. */
#include "nordrv_private.h"

#define CMD_RSTEN 0x66U
#define CMD_RST   0x99U

int ndi_begin_if(struct nordrv *flash, bool supported)
{
    ndi_begin(flash);
    return ndi_fail(flash, supported ? NORDRV_OK : NORDRV_E_UNSUPPORTED);
}

void ndi_write_and_wait(struct nordrv *flash, uint32_t command, uint32_t address, const void *data,
                        size_t length)
{
    ndi_command(flash, CMD_WREN);
    ndi_send(flash, command, address, data, length);
    ndi_wait(flash, REGISTER_WRITE_US);
    ndi_command(flash, CMD_WRDI); /* an ignored write leaves WEL set */
}

/* The level of WP# cannot be read, so it shows only as a write that did not take. */
static void check_written(struct nordrv *flash, uint32_t found, uint32_t mask, uint32_t bits)
{
    if ((found & mask) != bits) {
        ndi_fail(flash, found & SR1_SRP0 ? NORDRV_E_FROZEN : NORDRV_E_VERIFY);
    }
}

void ndi_change_volatile(struct nordrv *flash, uint32_t mask, uint32_t bits)
{
    uint32_t found = ndi_registers(flash);
    uint32_t wanted = (found & ~mask) | bits;
    uint32_t never_frozen = flash->own.reg_map->latency | flash->own.reg_map->wrap;
    if ((found & flash->own.reg_map->srp1) && ((found ^ wanted) & ~never_frozen)) {
        ndi_fail(flash, NORDRV_E_FROZEN);
    }
    check_written(flash, ndi_update_registers(flash, found, wanted), mask, bits);
}

/* Reads show only the volatile registers, and a write stores whole registers. A reset is the one
 * way to learn what is stored, and so to neither wear the cells for nothing nor store a volatile
 * setting by accident. Returns false if the chip has no reset. */
static bool show_stored(struct nordrv *flash)
{
    if (!ndi_has(flash, HAS_VOLATILE_BITS)) {
        return true;
    }
    /* This fails while WP# guards the registers, and a reset must not get round that. */
    ndi_change_volatile(flash, SR1_SRP0, 0);
    if (ndi_has(flash, EARLY_DIES_LACK_RESET) && !flash->own.full_table) {
        return false;
    }
    ndi_command(flash, CMD_RSTEN);
    ndi_switch(flash, CMD_RST);
    if (flash->own.family->abilities & NORDRV_QPI) {
        ndi_take_over(flash); /* it may be set to come up in QPI */
    }
    return true;
}

static void store(struct nordrv *flash, uint32_t mask, uint32_t bits)
{
    bool known = show_stored(flash);
    uint32_t stored = ndi_registers(flash);
    if (stored & mask & flash->own.reg_map->wps) {
        ndi_fail(flash, NORDRV_E_STATE); /* the driver never stores WPS */
    }
    if (known && (stored & mask) == bits) {
        return;
    }
    ndi_write_registers(flash, (stored & ~mask) | bits, mask,
                        ndi_extras_of(flash)->stored_wrr_length, true);
    uint32_t found = ndi_registers(flash);
    ndi_command(flash, CMD_WRDI);
    check_written(flash, found, mask | SR1_WEL, bits); /* WEL outlasts an ignored write */
}

void ndi_change_stored(struct nordrv *flash, uint32_t mask, uint32_t bits)
{
    struct nordrv_private *own = &flash->own;
    bool frozen = ndi_registers(flash) & own->reg_map->srp1;
    if (ndi_fail(flash, frozen ? NORDRV_E_FROZEN : NORDRV_OK) != 0) {
        return;
    }
    ndi_leave_fast_mode(flash);
    uint32_t before = ndi_registers(flash);
    store(flash, mask, bits);

    /* Failed or not, the volatile settings come back, but for those that are now stored. */
    int error = own->error;
    if (ndi_has(flash, HAS_VOLATILE_BITS) && ndi_begin(flash) == 0) {
        uint32_t settings = ndi_protection_bits(flash) | SR1_SRP0 | own->reg_map->qe |
                            ndi_extras_of(flash)->settings;
        uint32_t kept = settings & ~(error != 0 ? 0 : mask);
        ndi_change_volatile(flash, kept, before & kept);
        if (error == 0) {
            error = own->error;
        }
        ndi_begin(flash);
        ndi_fast_mode(flash);
    }
    ndi_fail(flash, error);
}
