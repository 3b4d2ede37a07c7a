/* The registers, and the choice of lanes, clock and latency that goes into them. */
#include "nordrv_private.h"

#define SR1_QE  0x40U
#define WINBOND 0xEFU

/* FL1-K 6.5.12, FL-L 6.6.5. For the boot ROM's sake the default latency stays while it will do. */
static const struct clocks {
    uint8_t limit_mhz;
    uint8_t default_mhz;
    uint8_t default_code;
    uint8_t fast_code;
} family_clocks[] = {
    [FAMILY_OTHER] = {255, 255, 0, 0},
    [FAMILY_FL_D] = {50, 50, 0, 0},
    [FAMILY_FL1_K] = {108, 78, 0, 8},
    [FAMILY_FL_L] = {133, 108, FL_L_DEFAULT_LATENCY, 13},
};

#define DDR_MHZ 66U

uint32_t ndi_registers(struct nordrv *flash)
{
    static const uint8_t present[] = {
        [FAMILY_OTHER] = 1 << REG_CR1,
        [FAMILY_FL1_K] = 1 << REG_CR1 | 1 << REG_CR3,
        [FAMILY_FL_L] = 1 << REG_CR1 | 1 << REG_CR2 | 1 << REG_CR3,
    };
    uint32_t registers = 0;
    for (unsigned which = REG_CR3; which > REG_SR2; which--) {
        if (present[flash->own.family] >> which & 1) {
            registers |= ndi_register(flash, which);
        }
        registers <<= 8;
    }
    registers |= ndi_register(flash, REG_SR1);
    if (registers & SR1_WIP) {
        ndi_fail(flash, NORDRV_E_NO_CHIP); /* the driver left it idle */
    }
    return registers;
}

uint32_t ndi_update_registers(struct nordrv *flash, uint32_t found, uint32_t wanted)
{
    uint32_t family = flash->own.family;
    if (wanted == found) {
        return found;
    }
    uint8_t bytes[4];
    ndi_put_word(bytes, wanted);
    if (family == FAMILY_FL1_K) {
        bytes[2] = bytes[3]; /* it has no CR2 */
    }
    ndi_command(flash, CMD_WRENV);
    ndi_transfer(flash, CMD_WRR, 0, bytes, family == FAMILY_OTHER ? 2 : family + 1);
    ndi_delay(flash, 2); /* tQEN */
    return ndi_registers(flash);
}

uint32_t ndi_configure(struct nordrv *flash, uint32_t code, uint32_t quad)
{
    struct nordrv_private *own = &flash->own;
    uint32_t found = ndi_registers(flash);
    uint32_t wanted = found;
    if (own->family != FAMILY_OTHER) {
        wanted = (found & ~CR3_ALL) | CR3_NO_WRAP | code << CR3_SHIFT;
    }
    /* SRP1 freezes all but CR3. With SRP0 the board counts on WP#, which QE would disable. */
    if (!(found & (SR1_SRP0 | CR1_SRP1))) {
        wanted = (wanted & ~CR2_ADS) | (found & CR2_ADP) >> 1 | quad;
    }
    uint32_t registers = ndi_update_registers(flash, found, wanted);
    if ((registers ^ wanted) & CR3_ALL) {
        ndi_fail(flash, NORDRV_E_PINNED);
    }
    own->found = found;
    own->chosen = registers;
    if (own->family == FAMILY_FL_L) {
        own->address_bytes = registers & CR2_ADS ? 4 : 3;
        own->latency = (uint8_t)code;
    }
    return registers;
}

uint32_t ndi_enable_quad(struct nordrv *flash, uint32_t code)
{
    const uint32_t *table = flash->own.table;
    uint32_t method = table[WORD(15)] >> 20 & 7;
    if (method == QE_IN_SR2 || (method == QE_IN_SR2_UNREADABLE && flash->id >> 16 == WINBOND)) {
        bool wanted = flash->own.port.lanes == 4 && (table[WORD(16)] & HAS_WRENV);
        return ndi_configure(flash, code, wanted ? CR1_QE : 0);
    }
    if (method == QE_IN_SR1) {
        return ndi_register(flash, REG_SR1) & SR1_QE ? CR1_QE : 0;
    }
    return method == QE_NOT_NEEDED ? CR1_QE : 0;
}

void ndi_fast_mode(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    const struct clocks *clocks = &family_clocks[own->family];
    uint32_t abilities =
        own->family == FAMILY_FL_L ? own->port.abilities & (NORDRV_QPI | NORDRV_DDR) : 0;
    uint32_t under_mhz = (own->port.clock_hz - 1) / MHZ; /* the clock is above this */
    if (!(own->port.abilities & NORDRV_VARIABLE_CLOCK)) {
        if (under_mhz >= lesser(clocks->limit_mhz, COMMAND_MHZ)) {
            ndi_fail(flash, NORDRV_E_CLOCK);
        }
        if (under_mhz >= DDR_MHZ) {
            abilities &= NORDRV_QPI;
        }
    }
    /* Register reads in QPI need the longer latency sooner. */
    bool fast = abilities == NORDRV_QPI || (abilities == 0 && under_mhz >= clocks->default_mhz);
    uint32_t code = fast ? clocks->fast_code : clocks->default_code;
    uint32_t registers = ndi_enable_quad(flash, code);

    uint32_t lanes = lesser(own->port.lanes, registers & CR1_QE ? 4 : 2);
    own->limit_mhz = abilities & NORDRV_DDR ? DDR_MHZ : clocks->limit_mhz;
    if (lanes != 4) {
        abilities = 0;
    }
    own->read.ddr = abilities & NORDRV_DDR;
    if ((abilities & NORDRV_QPI) && !(registers & CR1_SRP1)) {
        ndi_switch(flash, CMD_QPIEN);
        own->lanes = 4;
    }
    ndi_describe_read(flash, lanes, code);
}
