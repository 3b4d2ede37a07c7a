/* Handing the chip over: to sleep, to a memory-mapping controller, or to the next program. */
#include "nordrv_private.h"

#define CMD_DPD 0xB9U

/* Basic table, word 14 */
#define NO_POWER_DOWN   (1U << 31)
#define WAKES_IN_US(us) ((0x20U + (us)-1) << 8)

#define CR3_WRAP_BITS 0x70000000U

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

/* The FL-L's table gives 3 us for waking up. tRES is 5 us (table 62). */
static uint32_t fix_fl_l_wake_time(uint32_t word)
{
    return (word & ~0x7F00U) | WAKES_IN_US(5);
}

/* Returns word 14 of the basic table, or what it should say. */
static uint32_t power_down_word(const struct nordrv *flash)
{
    const struct nordrv_private *own = &flash->own;
    if (own->full_table) {
        uint32_t word = own->table[WORD(14)];
        return own->family == FAMILY_FL_L ? fix_fl_l_wake_time(word) : word;
    }
    return own->family == FAMILY_OTHER ? NO_POWER_DOWN
                                       : CMD_DPD << 23 | CMD_RES << 15 | WAKES_IN_US(3);
}

int nordrv_sleep(struct nordrv *flash)
{
    uint32_t word = power_down_word(flash);
    if (ndi_begin(flash) != 0 || (word & NO_POWER_DOWN)) {
        return ndi_fail(flash, NORDRV_E_UNSUPPORTED);
    }
    ndi_switch(flash, word >> 23 & 0xFF);
    flash->own.refusal = NORDRV_E_STATE;
    flash->own.asleep = true;
    return flash->own.error;
}

int nordrv_wake(struct nordrv *flash)
{
    uint32_t word = power_down_word(flash);
    if (take_back(flash, true)) {
        ndi_command(flash, word >> 15 & 0xFF);
        ndi_delay(flash, ndi_short_time_us(word >> 8));
        ndi_check_present(flash);
    }
    return flash->own.error;
}

int nordrv_map(struct nordrv *flash, unsigned wrap, struct nordrv_mapping *mapping)
{
    struct nordrv_private *own = &flash->own;
    bool known = own->family >= FAMILY_FL1_K;
    ndi_begin(flash);
    if (wrap != 0) {
        uint32_t code = wrap == 64 ? 3 : wrap / 16;
        if (code > 3 || wrap != 8U << code) {
            return ndi_fail(flash, NORDRV_E_ARGUMENT);
        }
        if (!known || own->read.data_lanes != 4) {
            return ndi_fail(flash, NORDRV_E_UNSUPPORTED);
        }
        ndi_change_volatile(flash, CR3_WRAP_BITS, code << (CR3_SHIFT + 5));
    }
    if (own->error == 0) {
        mapping->read = own->read;
        mapping->read.clock_hz = lesser(own->port.clock_hz, own->limit_mhz * MHZ);
        mapping->read.rx = NULL;
        mapping->read.length = 0;
        mapping->continuous = known && own->read.has_mode;
        mapping->continuous_mode = CONTINUOUS_MODE;
        own->refusal = NORDRV_E_STATE;
        own->asleep = false;
    }
    return own->error;
}

int nordrv_unmap(struct nordrv *flash)
{
    if (take_back(flash, false) && flash->own.family >= FAMILY_FL1_K) {
        /* A read without its opcode would be a command to a chip that is not in continuous read. */
        uint8_t lanes = flash->own.lanes;
        flash->own.lanes = 1;
        ndi_leave_continuous_read(flash);
        flash->own.lanes = lanes;
        ndi_change_volatile(flash, CR3_WRAP_BITS, CR3_NO_WRAP);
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
    if (ndi_bits_set(own) & CR1_QE) {
        uint32_t found = ndi_registers(flash);
        if (!(found & CR1_SRP1)) {
            ndi_update_registers(flash, found, found & ~CR1_QE);
        }
        own->chosen = 0;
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
    ndi_leave_fast_mode(flash);
    if (own->family >= FAMILY_FL1_K) {
        uint32_t code = own->family == FAMILY_FL_L ? FL_L_DEFAULT_LATENCY : 0;
        uint32_t registers = ndi_configure(flash, code, 0);
        /* That spares guarded registers, but WP# may well be high. */
        ndi_change_volatile(flash, CR2_ADS, (registers & CR2_ADP) >> 1);
    } else if (flash->size > REACH_OF_3_BYTES && !(own->table[WORD(1)] & ADDRESS_4_ONLY)) {
        ndi_switch(flash, THEN(CMD_WREN, THEN(CMD_4BEX, CMD_WRDI)));
    }
    int status = own->error;
    own->error = NORDRV_E_RELEASED;
    return status;
}
