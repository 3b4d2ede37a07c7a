/* Setting protection by range. */
#include "nordrv_private.h"

#define CMD_SET_POINTER (0x39U | WITH_ADDRESS) /* FL1-K */
#define CMD_4SPRP       (0xE3U | ADDRESS(4))
#define CMD_4IBL        (0xE1U | ADDRESS(4))
#define CMD_4IBU        (0xE2U | ADDRESS(4))

#define POINTER_FLAGS (POINTER_BOTTOM | POINTER_OFF | POINTER_ALL)

static bool can_protect(const struct nordrv *flash)
{
    return ndi_has_rows(flash) && ndi_knows_protection(flash);
}

/* Tries every value of the protection bits, from the lowest, which is the plainest. */
static bool find_bp_bits(const struct nordrv *flash, uint32_t address, uint32_t length,
                         uint32_t *bits)
{
    uint32_t mask = ndi_protection_bits(flash);
    *bits = 0;
    do {
        struct ndi_range range = ndi_bp_range(flash, *bits);
        if (range.end - range.start == length && (range.start == address || length == 0)) {
            return true;
        }
        *bits = ((*bits | ~mask) + 1) & mask; /* the ones carry across the gaps in the mask */
    } while (*bits != 0);
    return false;
}

static void protect_blocks(struct nordrv *flash, bool stored, uint32_t address, uint32_t length)
{
    uint32_t mask = ndi_protection_bits(flash) | flash->own.reg_map->wps;
    uint32_t bits;
    if (!stored && !ndi_has(flash, HAS_VOLATILE_BITS)) {
        ndi_fail(flash, NORDRV_E_UNSUPPORTED);
    } else if (!find_bp_bits(flash, address, length, &bits)) {
        ndi_fail(flash, NORDRV_E_ALIGNMENT);
    } else if (flash->own.part->pointer == POINTER_FL1_K && !(ndi_pointer(flash) & POINTER_OFF)) {
        ndi_fail(flash, NORDRV_E_STATE);
    } else if (stored) {
        ndi_change_stored(flash, mask, bits);
    } else {
        ndi_change_volatile(flash, mask, bits);
    }
}

/* Only the `mask` bits of the pointer count. */
static void write_pointer(struct nordrv *flash, uint32_t pointer, uint32_t mask)
{
    bool fl_l = flash->own.part->pointer == POINTER_FL_L;
    if (((ndi_pointer(flash) ^ pointer) & mask) == 0) {
        return;
    }
    if (fl_l ? ndi_nvlocked(flash) : (ndi_registers(flash) & flash->own.reg_map->srp1) != 0) {
        ndi_fail(flash, NORDRV_E_FROZEN);
    }
    ndi_write_and_wait(flash, fl_l ? CMD_4SPRP : CMD_SET_POINTER, pointer, NULL, 0);
    if (((ndi_pointer(flash) ^ pointer) & mask) != 0) {
        ndi_fail(flash, ndi_registers(flash) & SR1_SRP0 ? NORDRV_E_FROZEN : NORDRV_E_VERIFY);
    }
}

static void protect_by_pointer(struct nordrv *flash, uint32_t address, uint32_t length)
{
    bool fl_l = flash->own.part->pointer == POINTER_FL_L;
    if (flash->own.part->pointer == NO_POINTER) {
        ndi_fail(flash, NORDRV_E_UNSUPPORTED);
    }
    if ((address | length) % SECTOR != 0 || (address != 0 && address + length != flash->size)) {
        ndi_fail(flash, NORDRV_E_ALIGNMENT);
    }
    /* The pointer names the last open sector. */
    uint32_t pointer = length == 0             ? POINTER_OFF
                       : length == flash->size ? POINTER_ALL
                       : address == 0          ? length | POINTER_BOTTOM
                                               : address - SECTOR;
    bool partial = !(pointer & (POINTER_OFF | POINTER_ALL));
    uint32_t mask = partial       ? (flash->size - SECTOR) | POINTER_FLAGS
                    : length == 0 ? POINTER_OFF
                                  : POINTER_OFF | POINTER_ALL;
    write_pointer(flash, pointer, fl_l ? mask : mask & ~POINTER_BOTTOM);
    if (partial && !fl_l) {
        uint32_t tb = ndi_bp_layout_of(flash)->tb;
        ndi_change_stored(flash, tb, pointer & POINTER_BOTTOM ? tb : 0);
    }
}

/* The first and the last block have a lock for each sector (FL-L 7.6.2). */
static uint32_t lock_unit(const struct nordrv *flash, uint32_t address)
{
    return address < BLOCK || address >= flash->size - BLOCK ? SECTOR : BLOCK;
}

static int check_lock_range(struct nordrv *flash, uint32_t address, uint32_t end)
{
    if (!can_protect(flash) || flash->own.reg_map->wps == 0) {
        ndi_fail(flash, NORDRV_E_UNSUPPORTED);
    }
    if (address % lock_unit(flash, address) != 0 || end % lock_unit(flash, end) != 0) {
        ndi_fail(flash, NORDRV_E_ALIGNMENT);
    }
    return flash->own.error;
}

static void set_locks(struct nordrv *flash, uint32_t address, uint32_t end, bool locked)
{
    for (; address < end && flash->own.error == 0; address += lock_unit(flash, address)) {
        ndi_transfer(flash, locked ? CMD_4IBL : CMD_4IBU, address, NULL, 0);
        ndi_wait(flash, flash->own.page_us); /* the datasheet gives no time */
        if (ndi_locked(flash, address) != locked) {
            ndi_fail(flash, NORDRV_E_VERIFY);
        }
    }
}

static void protect_by_locks(struct nordrv *flash, uint32_t address, uint32_t end)
{
    check_lock_range(flash, address, end);
    ndi_change_volatile(flash, flash->own.reg_map->wps, flash->own.reg_map->wps);
    set_locks(flash, address, end, true);
    set_locks(flash, 0, address, false);
    set_locks(flash, end, flash->size, false);
}

int nordrv_protect(struct nordrv *flash, enum nordrv_scheme scheme, uint32_t address, size_t length)
{
    ndi_begin_if(flash, can_protect(flash));
    if (ndi_check_range(flash, address, length) != 0) {
        return flash->own.error;
    }
    if (length == 0) {
        address = 0;
    }
    switch (scheme) {
    case NORDRV_BLOCKS:
    case NORDRV_BLOCKS_STORED:
        protect_blocks(flash, scheme == NORDRV_BLOCKS_STORED, address, (uint32_t)length);
        break;
    case NORDRV_POINTER:
        protect_by_pointer(flash, address, (uint32_t)length);
        break;
    case NORDRV_LOCKS:
        protect_by_locks(flash, address, address + (uint32_t)length);
        break;
    default:
        ndi_fail(flash, NORDRV_E_ARGUMENT);
    }
    return ndi_check_present(flash);
}

int nordrv_set_locks(struct nordrv *flash, uint32_t address, size_t length, bool locked)
{
    uint32_t end = address + (uint32_t)length;
    ndi_begin(flash);
    ndi_check_range(flash, address, length);
    if (check_lock_range(flash, address, end) != 0) {
        return flash->own.error;
    }
    if (!(ndi_registers(flash) & flash->own.reg_map->wps)) {
        ndi_fail(flash, NORDRV_E_STATE);
    }
    set_locks(flash, address, end, locked);
    return ndi_check_present(flash);
}

int nordrv_check_writable(struct nordrv *flash, uint32_t address, size_t length)
{
    ndi_begin_if(flash, can_protect(flash));
    if (ndi_check_range(flash, address, length) == 0) {
        ndi_check_open(flash, address, (uint32_t)length);
    }
    return flash->own.error;
}

static void guard_until_power_cycle(struct nordrv *flash)
{
    uint32_t srp1 = flash->own.reg_map->srp1;
    uint32_t registers = ndi_registers(flash);
    if (registers & srp1) {
        return;
    }
    if (ndi_has(flash, SRP1_IS_STORED)) {
        /* The write must carry the bits that are to stay in force. With SRP0 it would be for ever
         * (FL1-K 6.5.8). */
        uint32_t kept = ndi_protection_bits(flash) | flash->own.reg_map->qe;
        uint32_t own_qe = ndi_bits_set(&flash->own) & flash->own.reg_map->qe;
        ndi_change_stored(flash, SR1_SRP0 | srp1 | kept, srp1 | (registers & kept & ~own_qe));
        return;
    }
    /* Frozen in QPI, the chip could not be started again. */
    flash->own.port.abilities &= ~(uint32_t)NORDRV_QPI;
    ndi_leave_fast_mode(flash);
    ndi_fast_mode(flash);
    ndi_change_volatile(flash, srp1, srp1);
}

int nordrv_guard_registers(struct nordrv *flash, enum nordrv_guard guard)
{
    bool supported =
        can_protect(flash) && (guard != NORDRV_GUARD_POWER_CYCLE || flash->own.reg_map->srp1 != 0);
    if (ndi_begin_if(flash, supported) != 0) {
        return flash->own.error;
    }
    switch (guard) {
    case NORDRV_GUARD_NONE:
        ndi_change_stored(flash, SR1_SRP0, 0);
        break;
    case NORDRV_GUARD_WP:
        ndi_change_stored(flash, SR1_SRP0 | flash->own.reg_map->qe, SR1_SRP0);
        break;
    case NORDRV_GUARD_POWER_CYCLE:
        guard_until_power_cycle(flash);
        break;
    default:
        ndi_fail(flash, NORDRV_E_ARGUMENT);
    }
    return ndi_check_present(flash);
}
