/* Whether a range may be written. The FL1-K and S25FL004D ignore a protected write without a sign,
 * and asking first also keeps a half-protected range from being half written. */
#include "nordrv_private.h"

#define CMD_4IBLRD (0xE0U | INCOMING | ADDRESS(4))
#define RDAR_PRPR  0x38U

/* FL1-K 6.5.7, FL-L 7.6.1 and the S25FL004D's table 1. */
uint32_t ndi_block_fence(const struct nordrv *flash, uint32_t registers)
{
    uint32_t size = flash->size;
    uint32_t count = registers >> 2 & 7;
    uint32_t unit = size / 64 > BLOCK ? size / 64 : BLOCK;
    if (size > REACH_OF_3_BYTES) {
        /* The S25FL256L has BP3 where the others have TB, and TB in place of SEC. */
        count = registers >> 2 & 15;
        unit = BLOCK;
        registers = (registers & CR1_CMP) | (registers >> 1 & SR1_TB);
    }
    uint32_t length = count == 0 ? 0 : unit << (count - 1);
    if (length >= size) {
        length = size;
    } else if (length != 0 && (registers & SR1_SEC)) {
        length = SECTOR << (count < 4 ? count - 1 : 3);
    }
    uint32_t fence = registers & SR1_TB ? length | FENCE_BELOW : size - length;
    return registers & CR1_CMP ? fence ^ FENCE_BELOW : fence;
}

uint32_t ndi_pointer(struct nordrv *flash)
{
    uint32_t pointer = 0;
    if (flash->own.family == FAMILY_FL_L) {
        for (uint32_t i = 1; i < 4; i++) {
            pointer |= ndi_get(flash, CMD_RDAR, RDAR_PRPR + i) << 8 * i;
        }
        return pointer;
    }
    if (flash->size <= 0x200000) {
        return POINTER_OFF;
    }
    /* SR3, then A23-A16, then A15-A8 */
    return ndi_reverse_bytes(ndi_get(flash, CMD_RDCR3 | ANSWER(3), 0));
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

static bool crosses(const struct nordrv_private *own, uint32_t fence)
{
    return fence & FENCE_BELOW ? own->address < fence - FENCE_BELOW
                               : own->address + own->left > fence;
}

static bool job_is_protected(struct nordrv *flash)
{
    const struct nordrv_private *own = &flash->own;
    uint32_t registers = ndi_registers(flash);
    uint32_t pointer = ndi_pointer(flash);
    if (!(pointer & POINTER_OFF)) {
        /* The sector pointed at is on the open side. */
        uint32_t fence = pointer & (flash->size - SECTOR);
        fence += (own->family == FAMILY_FL_L ? pointer & POINTER_BOTTOM : registers & SR1_TB)
                     ? FENCE_BELOW
                     : SECTOR;
        if ((pointer & POINTER_ALL) || crosses(own, fence)) {
            return true;
        }
        if (own->family != FAMILY_FL_L) {
            return false;
        }
    }
    if (!(registers & CR2_WPS)) {
        return crosses(own, ndi_block_fence(flash, registers));
    }
    for (uint32_t at = own->address; at < own->address + own->left; at = (at | (SECTOR - 1)) + 1) {
        if (ndi_locked(flash, at)) {
            return true;
        }
    }
    return false;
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
    } else if (length != 0 && own->family != FAMILY_OTHER && job_is_protected(flash)) {
        ndi_fail(flash, NORDRV_E_PROTECTED);
    }
}
