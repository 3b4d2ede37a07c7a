/* Whether a range may be written. The FL1-K and S25FL004D ignore a protected write without a sign,
 * and asking first also keeps a half-protected range from being half written. */
#include "nordrv_private.h"

#define CMD_4IBLRD       (0xE0U | INCOMING | ADDRESS(4))
#define CMD_READ_POINTER (0x33U | ANSWER(3)) /* FL1-K: SR3, then A23-A16, then A15-A8 */
#define RDAR_PRPR        0x38U

static struct ndi_range side_of(const struct nordrv *flash, uint32_t split, bool below)
{
    return below ? (struct ndi_range){0, split} : (struct ndi_range){split, flash->size};
}

struct ndi_range ndi_bp_range(const struct nordrv *flash, uint32_t registers)
{
    const struct ndi_bp_layout *layout = ndi_bp_layout_of(flash);
    uint32_t bp = (registers & layout->bp) / SR1_BP0;
    uint32_t length = 0;
    if (bp != 0) {
        length = lesser(flash->own.part->bp_blocks * BLOCK << (bp - 1), flash->size);
        if (length != flash->size && (registers & layout->sec)) {
            length = lesser(SECTOR << (bp - 1), HALF_BLOCK);
        }
    }
    bool bottom = registers & layout->tb;
    bool complement = registers & layout->cmp;
    return side_of(flash, bottom ? length : flash->size - length, bottom != complement);
}

uint32_t ndi_pointer(struct nordrv *flash)
{
    uint32_t pointer = 0;
    switch (flash->own.part->pointer) {
    case POINTER_FL1_K:
        return (ndi_get(flash, CMD_READ_POINTER, 0) & 0xFFFF) << 8;
    case POINTER_FL_L:
        for (uint32_t i = 1; i < 4; i++) {
            pointer |= ndi_get(flash, CMD_RDAR, RDAR_PRPR + i) << 8 * i;
        }
        return pointer;
    default:
        return POINTER_OFF;
    }
}

bool ndi_locked(struct nordrv *flash, uint32_t address)
{
    /* FL-L 8.8.1 has dummy clocks in its figures but not in its text. The answer repeats, so its
     * eighth byte is right either way. */
    uint8_t answer[8];
    answer[7] = 0;
    ndi_transfer(flash, CMD_4IBLRD, address, answer, sizeof answer);
    return answer[7] != 0xFF;
}

int ndi_check_range(struct nordrv *flash, uint32_t address, size_t length)
{
    if (address > flash->size || length > flash->size - address) {
        return ndi_fail(flash, NORDRV_E_RANGE);
    }
    return flash->own.error;
}

static bool overlap(struct ndi_range a, struct ndi_range b)
{
    return a.start < b.end && b.start < a.end;
}

static bool is_protected(struct nordrv *flash, struct ndi_range range)
{
    uint32_t registers = ndi_registers(flash);
    uint32_t pointer = ndi_pointer(flash);
    if (!(pointer & POINTER_OFF)) {
        bool fl1_k = flash->own.part->pointer == POINTER_FL1_K;
        bool bottom = fl1_k ? registers & ndi_bp_layout_of(flash)->tb : pointer & POINTER_BOTTOM;
        /* The sector pointed at is on the open side. */
        uint32_t sector = pointer & (flash->size - SECTOR);
        if ((pointer & POINTER_ALL) ||
            overlap(range, side_of(flash, bottom ? sector : sector + SECTOR, bottom))) {
            return true;
        }
        if (fl1_k) {
            return false;
        }
    }
    if (!(registers & flash->own.reg_map->wps)) {
        return overlap(range, ndi_bp_range(flash, registers));
    }
    for (uint32_t at = range.start; at < range.end; at = (at | (SECTOR - 1)) + 1) {
        if (ndi_locked(flash, at)) {
            return true;
        }
    }
    return false;
}

void ndi_check_open(struct nordrv *flash, uint32_t address, uint32_t length)
{
    if (length != 0 && ndi_knows_protection(flash) &&
        is_protected(flash, (struct ndi_range){address, address + length})) {
        ndi_fail(flash, NORDRV_E_PROTECTED);
    }
}

void ndi_open_job(struct nordrv *flash, uint32_t address, const void *data, size_t length)
{
    struct nordrv_private *own = &flash->own;
    ndi_begin(flash);
    if (ndi_check_range(flash, address, length) != 0) {
        return;
    }
    own->data = data;
    own->address = address;
    own->left = (uint32_t)length;
    if (data == NULL && ((address | length) & (flash->sector_size - 1)) != 0) {
        own->error = NORDRV_E_ALIGNMENT;
    } else {
        ndi_check_open(flash, address, own->left);
    }
}
