/* Security regions, the unique ID, and the FL-L's NVLOCK with its password. */
#include "nordrv_private.h"

#define CMD_IRPP  0x2FU
#define CMD_SECRP (0x42U | WITH_ADDRESS)
#define CMD_SECRE (0x44U | WITH_ADDRESS)
#define CMD_SECRR (0x48U | INCOMING | WITH_ADDRESS | WITH_LATENCY)
#define CMD_PRL   0xA6U
#define CMD_PASSP 0xE8U
#define CMD_PASSU 0xEAU

/* These are read by RDAR: their own commands have one dummy clock, which plain SPI cannot give. */
#define RDAR_PASS 0x000020U
#define RDAR_IRP  0x000030U
#define RDAR_PR   0x800040U

#define PR_NVLOCK 0x01U
#define PR_SECRRP 0x40U

/* Each is chosen by a 0. */
#define IRP_PERMANENT 0x01U
#define IRP_PASSWORD  0x04U
#define IRP_MODES     0x07U
#define IRP_SECRRP    0x40U

#define REGIONS           4U
#define PASSWORD_RETRY_US 120 /* FL-L 7.7.3 */

bool ndi_nvlocked(struct nordrv *flash)
{
    return !(ndi_get(flash, CMD_RDAR, RDAR_PR) & PR_NVLOCK);
}

/* Opens a call on part of a region. Returns the error that stands in its way, or 0. */
static int begin_region(struct nordrv *flash, unsigned region, uint32_t offset, size_t length)
{
    const struct ndi_extras *extras = ndi_extras_of(flash);
    ndi_begin_if(flash, extras->region_spacing != 0);
    if (region < extras->first_region || region >= REGIONS || offset > NORDRV_REGION_SIZE ||
        length > NORDRV_REGION_SIZE - offset) {
        ndi_fail(flash, NORDRV_E_RANGE);
    }
    return flash->own.error;
}

static uint32_t region_address(const struct nordrv *flash, unsigned region)
{
    return region * ndi_extras_of(flash)->region_spacing;
}

static uint32_t lock_bit(const struct nordrv *flash, unsigned region)
{
    return ndi_extras_of(flash)->lb0 << region;
}

static int check_region_open(struct nordrv *flash, unsigned region)
{
    if ((ndi_registers(flash) & lock_bit(flash, region)) ||
        (ndi_has(flash, HAS_NVLOCK) && region >= 2 && ndi_nvlocked(flash))) {
        ndi_fail(flash, NORDRV_E_PROTECTED);
    }
    return flash->own.error;
}

int nordrv_region_read(struct nordrv *flash, unsigned region, uint32_t offset, void *data,
                       size_t length)
{
    if (begin_region(flash, region, offset, length) != 0) {
        return flash->own.error;
    }
    uint32_t address = region_address(flash, region) + offset;
    if (ndi_has(flash, HAS_NVLOCK) && region == 3 &&
        !(ndi_get(flash, CMD_RDAR, RDAR_PR) & (PR_NVLOCK | PR_SECRRP)) &&
        !(ndi_get(flash, CMD_RDAR, RDAR_IRP) & IRP_PASSWORD)) {
        ndi_fail(flash, NORDRV_E_PROTECTED);
    }
    if (flash->own.error == 0 && length != 0) {
        ndi_transfer(flash, CMD_SECRR, address, data, length);
    }
    return flash->own.error;
}

int nordrv_region_program(struct nordrv *flash, unsigned region, uint32_t offset, const void *data,
                          size_t length)
{
    struct nordrv_private *own = &flash->own;
    if (begin_region(flash, region, offset, length) != 0) {
        return flash->own.error;
    }
    uint32_t address = region_address(flash, region) + offset;
    if (data == NULL) {
        ndi_fail(flash, NORDRV_E_ARGUMENT);
    }
    check_region_open(flash, region);
    for (uint32_t done = 0; own->error == 0 && done < length; done += own->step) {
        own->data = (const uint8_t *)data + done;
        own->address = address + done;
        own->step = lesser((uint32_t)length - done, own->port.max_length);
        ndi_write_and_wait(flash, CMD_SECRP, own->address, own->data, own->step);
        ndi_check_step(flash, CMD_SECRR);
    }
    return ndi_check_present(flash);
}

int nordrv_region_erase(struct nordrv *flash, unsigned region)
{
    if (begin_region(flash, region, 0, 0) != 0) {
        return flash->own.error;
    }
    uint32_t address = region_address(flash, region);
    if (check_region_open(flash, region) == 0) {
        flash->own.data = NULL;
        flash->own.address = address;
        flash->own.step = NORDRV_REGION_SIZE;
        ndi_write_and_wait(flash, CMD_SECRE, address, NULL, 0);
        ndi_check_step(flash, CMD_SECRR);
    }
    return ndi_check_present(flash);
}

static int check_confirmed(struct nordrv *flash, uint32_t confirm)
{
    return ndi_fail(flash, confirm == NORDRV_FOREVER ? NORDRV_OK : NORDRV_E_ARGUMENT);
}

int nordrv_region_lock_forever(struct nordrv *flash, unsigned region, uint32_t confirm)
{
    begin_region(flash, region, 0, 0);
    if (check_confirmed(flash, confirm) != 0) {
        return flash->own.error;
    }
    if (!(ndi_registers(flash) & lock_bit(flash, region))) {
        ndi_change_stored(flash, lock_bit(flash, region), lock_bit(flash, region));
    }
    return ndi_check_present(flash);
}

int nordrv_unique_id(struct nordrv *flash, uint8_t id[8])
{
    const struct ndi_extras *extras = ndi_extras_of(flash);
    if (ndi_begin_if(flash, extras->unique_id_command != 0) == 0) {
        ndi_transfer(flash, extras->unique_id_command, extras->unique_id_address, id, 8);
    }
    return flash->own.error;
}

static int clear_nvlock(struct nordrv *flash)
{
    if (!ndi_nvlocked(flash)) {
        ndi_write_and_wait(flash, CMD_PRL, 0, NULL, 0);
        ndi_fail(flash, ndi_nvlocked(flash) ? NORDRV_OK : NORDRV_E_VERIFY);
    }
    return ndi_check_present(flash);
}

int nordrv_nvlock(struct nordrv *flash)
{
    if (ndi_begin_if(flash, ndi_has(flash, HAS_NVLOCK)) != 0) {
        return flash->own.error;
    }
    return clear_nvlock(flash);
}

int nordrv_password_unlock(struct nordrv *flash, const uint8_t password[8])
{
    if (ndi_begin_if(flash, ndi_has(flash, HAS_NVLOCK)) != 0) {
        return flash->own.error;
    }
    if (ndi_get(flash, CMD_RDAR, RDAR_IRP) & IRP_PASSWORD) {
        return ndi_fail(flash, NORDRV_E_STATE);
    }
    ndi_send(flash, CMD_PASSU, 0, password, 8);
    ndi_delay(flash, PASSWORD_RETRY_US);
    ndi_wait(flash, PASSWORD_RETRY_US);
    if (flash->own.error == NORDRV_E_FAILED) {
        flash->own.error = NORDRV_E_PASSWORD;
    }
    return ndi_fail(flash, ndi_nvlocked(flash) ? NORDRV_E_VERIFY : NORDRV_OK);
}

/* Opens a call that chooses a mode, which can be done once. The standard part ships with one. */
static int begin_mode_choice(struct nordrv *flash, uint32_t confirm)
{
    ndi_begin_if(flash, ndi_has(flash, HAS_NVLOCK));
    if (check_confirmed(flash, confirm) == 0 &&
        (ndi_get(flash, CMD_RDAR, RDAR_IRP) & IRP_MODES) != IRP_MODES) {
        ndi_fail(flash, NORDRV_E_FROZEN);
    }
    return flash->own.error;
}

static int choose_mode(struct nordrv *flash, uint32_t bits)
{
    const uint8_t irp[] = {(uint8_t)(ndi_get(flash, CMD_RDAR, RDAR_IRP) & ~bits), 0xFF};
    ndi_write_and_wait(flash, CMD_IRPP, 0, irp, sizeof irp);
    if (ndi_get(flash, CMD_RDAR, RDAR_IRP) != irp[0]) {
        ndi_fail(flash, NORDRV_E_VERIFY);
    }
    return clear_nvlock(flash);
}

/* Fails the call unless the stored password is `password`, or with `blank` can still become it. */
static void check_password(struct nordrv *flash, const uint8_t password[8], bool blank)
{
    for (uint32_t i = 0; i < 8; i++) {
        uint32_t stored = ndi_get(flash, CMD_RDAR, RDAR_PASS + i);
        if ((blank ? stored & password[i] : stored) != password[i]) {
            ndi_fail(flash, blank ? NORDRV_E_PASSWORD : NORDRV_E_VERIFY);
        }
    }
}

int nordrv_password_set_forever(struct nordrv *flash, const uint8_t password[8], bool hide_region_3,
                                uint32_t confirm)
{
    if (begin_mode_choice(flash, confirm) != 0) {
        return flash->own.error;
    }
    check_password(flash, password, true);
    ndi_write_and_wait(flash, CMD_PASSP, 0, password, 8);
    /* This is the last chance to read it, and a wrong one would lock the chip for good. */
    check_password(flash, password, false);
    return choose_mode(flash, hide_region_3 ? IRP_PASSWORD | IRP_SECRRP : IRP_PASSWORD);
}

int nordrv_nvlock_forever(struct nordrv *flash, uint32_t confirm)
{
    if (begin_mode_choice(flash, confirm) != 0) {
        return flash->own.error;
    }
    return choose_mode(flash, IRP_PERMANENT);
}
