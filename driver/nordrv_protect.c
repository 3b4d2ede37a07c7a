/* Setting protection by range. */
#include "nordrv_private.h"

#define CMD_SET_POINTER (0x39U | WITH_ADDRESS) /* FL1-K */
#define CMD_4SPRP       (0xE3U | ADDRESS(4))
#define CMD_4IBL        (0xE1U | ADDRESS(4))
#define CMD_4IBU        (0xE2U | ADDRESS(4))

#define POINTER_FLAGS (POINTER_BOTTOM | POINTER_OFF | POINTER_ALL)

static bool is_range(const struct nordrv *flash, uint32_t fence, uint32_t address, uint32_t length)
{
    uint32_t start = fence & FENCE_BELOW ? 0 : fence;
    uint32_t size = fence & FENCE_BELOW ? fence - FENCE_BELOW : flash->size - fence;
    return size == length && (start == address || length == 0);
}

static void protect_blocks(struct nordrv *flash, bool stored, uint32_t address, uint32_t length)
{
    uint8_t family = flash->own.family;
    /* Try every value, the plainest first: five bits of SR1, then the same with CMP. */
    uint32_t values = family == FAMILY_FL_D ? 8 : 64;
    uint32_t bits = 0;
    uint32_t value = 0;
    for (; value < values; value++) {
        bits = (value & 31) << 2 | (value & 32 ? CR1_CMP : 0);
        if (is_range(flash, ndi_block_fence(flash, bits), address, length)) {
            break;
        }
    }
    if (family == FAMILY_FL_D && !stored) {
        ndi_fail(flash, NORDRV_E_UNSUPPORTED);
    } else if (value == values) {
        ndi_fail(flash, NORDRV_E_ALIGNMENT);
    } else if (family == FAMILY_FL1_K && !(ndi_pointer(flash) & POINTER_OFF)) {
        ndi_fail(flash, NORDRV_E_STATE);
    } else if (stored) {
        ndi_change_stored(flash, SR1_BP_ALL | CR1_CMP | CR2_WPS, bits);
    } else {
        ndi_change_volatile(flash, SR1_BP_ALL | CR1_CMP | CR2_WPS, bits);
    }
}

/* Only the `mask` bits of the pointer count. */
static void write_pointer(struct nordrv *flash, uint32_t pointer, uint32_t mask)
{
    bool fl_l = flash->own.family == FAMILY_FL_L;
    if (((ndi_pointer(flash) ^ pointer) & mask) == 0) {
        return;
    }
    if (fl_l ? ndi_nvlocked(flash) : (ndi_registers(flash) & CR1_SRP1) != 0) {
        ndi_fail(flash, NORDRV_E_FROZEN);
    }
    ndi_write_and_wait(flash, fl_l ? CMD_4SPRP : CMD_SET_POINTER, pointer, NULL, 0);
    if (((ndi_pointer(flash) ^ pointer) & mask) != 0) {
        ndi_fail(flash, ndi_registers(flash) & SR1_SRP0 ? NORDRV_E_FROZEN : NORDRV_E_VERIFY);
    }
}

static void protect_by_pointer(struct nordrv *flash, uint32_t address, uint32_t length)
{
    bool fl_l = flash->own.family == FAMILY_FL_L;
    if (flash->size <= 0x200000) {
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
        ndi_change_stored(flash, SR1_TB, pointer & POINTER_BOTTOM ? SR1_TB : 0);
    }
}

/* The first and the last block have a lock for each sector (FL-L 7.6.2). */
static uint32_t lock_unit(const struct nordrv *flash, uint32_t address)
{
    return address < BLOCK || address >= flash->size - BLOCK ? SECTOR : BLOCK;
}

static void check_lock_range(struct nordrv *flash, uint32_t address, uint32_t end)
{
    if (flash->own.family != FAMILY_FL_L) {
        ndi_fail(flash, NORDRV_E_UNSUPPORTED);
    }
    if (address % lock_unit(flash, address) != 0 || end % lock_unit(flash, end) != 0) {
        ndi_fail(flash, NORDRV_E_ALIGNMENT);
    }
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
    ndi_change_volatile(flash, CR2_WPS, CR2_WPS);
    set_locks(flash, address, end, true);
    set_locks(flash, 0, address, false);
    set_locks(flash, end, flash->size, false);
}

int nordrv_protect(struct nordrv *flash, enum nordrv_scheme scheme, uint32_t address, size_t length)
{
    ndi_begin_on(flash, FAMILY_FL_D);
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
    check_lock_range(flash, address, end);
    if (!(ndi_registers(flash) & CR2_WPS)) {
        ndi_fail(flash, NORDRV_E_STATE);
    }
    set_locks(flash, address, end, locked);
    return ndi_check_present(flash);
}

int nordrv_check_writable(struct nordrv *flash, uint32_t address, size_t length)
{
    if (ndi_begin_on(flash, FAMILY_FL_D) == 0) {
        ndi_open_job(flash, address, "", length); /* a program that is never started */
    }
    return flash->own.error;
}

static void guard_until_power_cycle(struct nordrv *flash)
{
    uint32_t registers = ndi_registers(flash);
    if (registers & CR1_SRP1) {
        return;
    }
    if (flash->own.family == FAMILY_FL1_K) {
        /* Only a stored write sets SRP1, and it must carry the bits that are to stay in force.
         * With SRP0 it would be for ever (6.5.8). */
        ndi_change_stored(flash, SR1_SRP0 | CR1_SRP1 | SR1_BP_ALL | CR1_CMP | CR1_QE,
                          CR1_SRP1 | (registers & (SR1_BP_ALL | CR1_CMP)) |
                              (registers & ~ndi_bits_set(&flash->own) & CR1_QE));
        return;
    }
    /* Frozen in QPI, the chip could not be started again. */
    flash->own.port.abilities &= ~(uint32_t)NORDRV_QPI;
    ndi_leave_fast_mode(flash);
    ndi_fast_mode(flash);
    ndi_change_volatile(flash, CR1_SRP1, CR1_SRP1);
}

int nordrv_guard_registers(struct nordrv *flash, enum nordrv_guard guard)
{
    if (ndi_begin_on(flash, guard == NORDRV_GUARD_POWER_CYCLE ? FAMILY_FL1_K : FAMILY_FL_D) != 0) {
        return flash->own.error;
    }
    switch (guard) {
    case NORDRV_GUARD_NONE:
        ndi_change_stored(flash, SR1_SRP0, 0);
        break;
    case NORDRV_GUARD_WP:
        ndi_change_stored(flash, SR1_SRP0 | CR1_QE, SR1_SRP0);
        break;
    case NORDRV_GUARD_POWER_CYCLE:
        guard_until_power_cycle(flash);
        break;
    default:
        ndi_fail(flash, NORDRV_E_ARGUMENT);
    }
    return ndi_check_present(flash);
}
