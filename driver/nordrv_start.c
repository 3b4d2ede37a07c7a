/* Start-up: from whatever an earlier program left to an idle, identified chip.
 *
 * There is no software reset here. It would tear a running or suspended operation, and undo the
 * volatile protection that a boot loader has set.
 */
#include "nordrv_private.h"

#define START_MHZ     50    /* the S25FL004D's limit, and JESD216's for SFDP */
#define POWER_UP_US   10000 /* tPUW of the FL1-K */
#define ROUND_US      1000
#define SILENT_ROUNDS 1000       /* FFh is also a status, for up to tW */
#define BUSY_ROUNDS   (1U << 20) /* the S25FL256L's chip erase takes up to 360 s */

#define NO_ANSWER   0xFFU
#define ID_FL004D   0x12U
#define QPI_ID_FL_L 0x6001U

static uint32_t read_id(struct nordrv *flash)
{
    if (flash->own.family == FAMILY_FL_D) {
        return ndi_get(flash, CMD_RES | DUMMY(24), 0);
    }
    return ndi_reverse_bytes(ndi_get(flash, CMD_RDID | ANSWER(3), 0)) >> 8;
}

int ndi_check_present(struct nordrv *flash)
{
    if (((flash->own.chosen & CR1_QE) && !(ndi_register(flash, REG_CR1) << 8 & CR1_QE)) ||
        read_id(flash) != flash->id) {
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
    /* 30h is "resume" to the chips that do not know 7Ah. */
    ndi_switch(flash, THEN(CMD_RES, CMD_CLSR));
    uint32_t status = ndi_register(flash, REG_SR1);
    if (status & SR1_WIP) {
        return status;
    }
    /* WEL proves that the chip hears. One in QPI, with IO1 to IO3 low, would take 7Ah for WRR. */
    ndi_command(flash, CMD_WREN);
    if (!(ndi_register(flash, REG_SR1) & SR1_WEL)) {
        return NO_ANSWER;
    }
    ndi_switch(flash, CMD_RESUME);
    return ndi_register(flash, REG_SR1);
}

/* The same for a chip in QPI, which it takes out of QPI once it is idle. Every frame here is under
 * eight clocks long, so that a chip on one lane never sees a whole opcode. */
static uint32_t urge_in_qpi(struct nordrv *flash)
{
    flash->own.lanes = 4;
    uint32_t status = urge(flash);
    if (!(status & SR1_WIP)) {
        ndi_switch(flash, THEN(CMD_MBR, CMD_QPIEX)); /* Winbond's way out is FFh */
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

static void identify(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    uint32_t id = flash->id = read_id(flash);
    if (id == 0 || id == 0xFFFFFF) {
        own->family = FAMILY_FL_D;
        flash->id = ID_FL004D;
        ndi_check_present(flash);
    } else if (id >= 0x014015 && id <= 0x014017) {
        own->family = FAMILY_FL1_K;
    } else if (id == 0x016018 || id == 0x016019) {
        own->family = FAMILY_FL_L;
        /* Its SFDP read follows the latency and address mode (8.2.3). */
        ndi_configure(flash, FL_L_DEFAULT_LATENCY, 0);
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
