/* Start-up: from whatever an earlier program left to an idle, identified chip.
 *
 * There is no software reset here. It would tear a running or suspended operation, and undo the
 * volatile protection that a boot loader has set.
 */
#include "nordrv_parts.h"
#include "nordrv_private.h"

#define START_MHZ     50    /* the S25FL004D's limit, and JESD216's for SFDP */
#define POWER_UP_US   10000 /* tPUW of the FL1-K */
#define ROUND_US      1000
#define SILENT_ROUNDS 1000       /* FFh is also a status, for up to tW */
#define BUSY_ROUNDS   (1U << 20) /* the S25FL256L's chip erase takes up to 360 s */

#define QPI_ID_FL_L 0x0160U

#define CMD_READ_SIGNATURE (CMD_RES | DUMMY(24))
#define CMD_READ_JEDEC_ID  (CMD_RDID | ANSWER(3))
#define LARGEST_SIGNATURE  0xFFU

int ndi_check_present(struct nordrv *flash)
{
    uint32_t qe = flash->own.chosen & flash->own.reg_map->qe;
    uint32_t read_id = flash->id <= LARGEST_SIGNATURE ? CMD_READ_SIGNATURE : CMD_READ_JEDEC_ID;
    if (ndi_register_bits(flash, qe) != qe || ndi_get(flash, read_id, 0) != flash->id) {
        ndi_fail(flash, NORDRV_E_NO_CHIP);
    }
    return flash->own.error;
}

void ndi_leave_continuous_read(struct nordrv *flash)
{
    /* Ones on IO0 up to the mode bits, which end 4 to 20 clocks into the frame. The shortest frame
     * goes first, so that the host is not driving when a chip in a quicker mode sends data. */
    static const uint8_t ones[] = {0xFF, 0xFF};
    for (size_t length = 0; length <= sizeof ones; length++) {
        ndi_send(flash, CMD_MBR, 0, ones, length);
    }
}

/* Urges the chip on with commands that are harmless in any state. Returns its status, in which WIP
 * is clear only if nothing is running or suspended, or NO_ANSWER. */
static uint32_t urge(struct nordrv *flash)
{
    ndi_switch(flash, CMD_RES);
    /* 30h is "resume" to the chips that do not know 7Ah. */
    ndi_switch(flash, CMD_CLSR);
    uint32_t status = ndi_status(flash);
    if (status & SR1_WIP) {
        return status;
    }
    /* WEL proves that the chip hears. One in QPI, with IO1 to IO3 low, would take 7Ah for WRR. */
    ndi_command(flash, CMD_WREN);
    if (!(ndi_status(flash) & SR1_WEL)) {
        return NO_ANSWER;
    }
    ndi_switch(flash, CMD_RESUME);
    return ndi_status(flash);
}

/* The same for a chip in QPI, which it takes out of QPI once it is idle. Every frame here is under
 * eight clocks long, so that a chip on one lane never sees a whole opcode. */
static uint32_t urge_in_qpi(struct nordrv *flash)
{
    flash->own.lanes = 4;
    uint32_t status = urge(flash);
    if (!(status & SR1_WIP)) {
        ndi_switch(flash, CMD_MBR); /* Winbond's way out */
        ndi_switch(flash, CMD_QPIEX);
        if (ndi_get(flash, CMD_RDID | ANSWER(2), 0) == QPI_ID_FL_L) {
            ndi_fail(flash, NORDRV_E_PINNED);
        }
    }
    flash->own.lanes = 1;
    return status;
}

void ndi_take_over(struct nordrv *flash)
{
    ndi_leave_continuous_read(flash);
    for (uint32_t round = 0; flash->own.error == 0; round++) {
        uint32_t status = flash->own.port.lanes == 4 ? urge_in_qpi(flash) : 0;
        /* Lines that nobody drives give the same nibble twice: that is no chip at work in QPI. */
        if (!(status & SR1_WIP) || status >> 4 == (status & 15)) {
            status = urge(flash);
            if (!(status & SR1_WIP)) {
                break;
            }
        }
        if (status == NO_ANSWER && round >= SILENT_ROUNDS) {
            ndi_fail(flash, NORDRV_E_NO_CHIP);
        } else if (round == BUSY_ROUNDS) {
            ndi_fail(flash, NORDRV_E_TIMEOUT);
        }
        ndi_delay(flash, ROUND_US);
    }
    ndi_command(flash, CMD_WRDI);
}

static const struct ndi_part *find_part(uint32_t id)
{
    const struct ndi_part *part = parts;
    while (part->id != id && part->id != 0) {
        part++;
    }
    return part;
}

static void identify(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    flash->id = ndi_get(flash, CMD_READ_JEDEC_ID, 0);
    if (flash->id == 0 || flash->id == 0xFFFFFF) {
        flash->id = ndi_get(flash, CMD_READ_SIGNATURE, 0);
    }
    own->part = find_part(flash->id);
    own->family = &ndi_families[own->part->family];
    own->reg_map = &ndi_register_maps[own->family->map];
    if (flash->id <= LARGEST_SIGNATURE && own->part->id == 0) {
        ndi_fail(flash, NORDRV_E_NO_CHIP);
    }
    if (own->family->traits & COMMANDS_FOLLOW_MODE) {
        ndi_configure(flash, own->family->default_code, false); /* for the SFDP read, FL-L 8.2.3 */
    }
}

int nordrv_init(struct nordrv *flash, const struct nordrv_port *port, unsigned options)
{
    struct nordrv_private *own = &flash->own;
    /* By hand, so that the driver needs nothing of a C library. */
    for (size_t i = 0; i < sizeof *flash; i++) {
        ((uint8_t *)flash)[i] = 0;
    }
    own->port = *port;
    if (port->max_length == 0) {
        own->port.max_length = UINT32_MAX;
    }
    if (port->clock_hz == 0 || own->port.max_length < 8 ||
        (port->delay_us == NULL && port->now_us == NULL)) {
        own->error = NORDRV_E_PORT;
    }
    own->verify = options & NORDRV_VERIFY;
    own->lanes = 1;
    own->address_bytes = 3;
    own->latency = 8;
    own->limit_mhz = START_MHZ;

    ndi_delay(flash, options & NORDRV_POWERED ? SWITCH_US : POWER_UP_US);
    ndi_take_over(flash);
    identify(flash);
    ndi_discover(flash);
    ndi_fast_mode(flash);
    return own->error;
}
