/* Changing register bits on request, and making sure that they did change. */
#include "nordrv_private.h"

#define CMD_RSTEN 0x66U
#define CMD_RST   0x99U

#define VOLATILE_SETTINGS (SR1_BP_ALL | SR1_SRP0 | CR1_CMP | CR1_QE | CR2_SETTINGS)

#define REGISTER_WRITE_US 145000 /* typical tW of the FL-L, the slowest */

int ndi_begin_on(struct nordrv *flash, enum ndi_family family)
{
    ndi_begin(flash);
    return ndi_fail(flash, flash->own.family < family ? NORDRV_E_UNSUPPORTED : NORDRV_OK);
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
    if ((found & CR1_SRP1) && ((found ^ wanted) & ~CR3_ALL)) {
        ndi_fail(flash, NORDRV_E_FROZEN);
    }
    check_written(flash, ndi_update_registers(flash, found, wanted), mask, bits);
}

/* Reads show only the volatile registers, and a write stores whole registers. A reset is the one
 * way to learn what is stored, and so to neither wear the cells for nothing nor store a volatile
 * setting by accident. Returns false on the first S25FL116K, which has no reset. */
static bool show_stored(struct nordrv *flash)
{
    if (flash->own.family == FAMILY_FL_D) {
        return true; /* it has only stored bits */
    }
    /* This fails while WP# guards the registers, and a reset must not get round that. */
    ndi_change_volatile(flash, SR1_SRP0, 0);
    if (!flash->own.full_table) {
        return false;
    }
    ndi_command(flash, CMD_RSTEN);
    ndi_switch(flash, CMD_RST);
    if (flash->own.family == FAMILY_FL_L) {
        ndi_take_over(flash); /* it may be set to come up in QPI */
    }
    return true;
}

static void store(struct nordrv *flash, uint32_t mask, uint32_t bits)
{
    bool known = show_stored(flash);
    uint32_t stored = ndi_registers(flash);
    if (stored & mask & CR2_WPS) {
        ndi_fail(flash, NORDRV_E_STATE); /* the driver never stores CR2 */
    }
    if (known && (stored & mask) == bits) {
        return;
    }
    uint8_t bytes[4];
    ndi_put_word(bytes, (stored & ~mask) | bits);
    ndi_command(flash, CMD_WREN);
    /* One byte alone would clear QE and CMP on the FL1-K. */
    ndi_transfer(flash, CMD_WRR, 0, bytes, flash->own.family == FAMILY_FL_D ? 1 : 2);
    ndi_wait(flash, REGISTER_WRITE_US);
    uint32_t found = ndi_registers(flash);
    ndi_command(flash, CMD_WRDI);
    check_written(flash, found, mask | SR1_WEL, bits); /* WEL outlasts an ignored write */
}

void ndi_change_stored(struct nordrv *flash, uint32_t mask, uint32_t bits)
{
    struct nordrv_private *own = &flash->own;
    if (ndi_fail(flash, ndi_registers(flash) & CR1_SRP1 ? NORDRV_E_FROZEN : NORDRV_OK) != 0) {
        return;
    }
    ndi_leave_fast_mode(flash);
    uint32_t before = ndi_registers(flash);
    store(flash, mask, bits);

    /* Failed or not, the volatile settings come back, but for those that are now stored. */
    int error = own->error;
    if (own->family != FAMILY_FL_D && ndi_begin(flash) == 0) {
        uint32_t kept = VOLATILE_SETTINGS & ~(error != 0 ? 0 : mask);
        ndi_change_volatile(flash, kept, before & kept);
        if (error == 0) {
            error = own->error;
        }
        ndi_begin(flash);
        ndi_fast_mode(flash);
    }
    ndi_fail(flash, error);
}
