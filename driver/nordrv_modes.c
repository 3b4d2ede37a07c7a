/* The registers, and the choice of lanes, clock and latency that goes into them. */
#include "nordrv_private.h"

#define DDR_MHZ 66U /* FL-L 6.6.5 */
#define WINBOND 0xEFU

/* Basic table, word 15: where QE is, and how it is reached. */
enum quad_enable {
    QE_NOT_NEEDED = 0,
    QE_IN_SR2_FRAGILE = 1, /* as 4, but a 01h of one byte clears it */
    QE_IN_SR1 = 2,
    QE_BEHIND_3FH = 3,
    QE_IN_SR2_UNREADABLE = 4,
    QE_IN_SR2 = 5,
    QE_IN_SR2_BY_31H = 6,
    QE_UNKNOWN = 7,
};

#define SR1_QE      0x40U
#define CMD_READ_QE 0x3FU /* of method 3 */
#define QE_OF_3FH   0x80U

/* Basic table, word 16: the status registers have volatile twins. */
#define HAS_WRENV 0x0CU

uint32_t ndi_register_bits(struct nordrv *flash, uint32_t mask)
{
    const struct ndi_register *at = flash->own.reg_map->at;
    uint32_t registers = 0;
    for (unsigned i = MAX_REGISTERS; i-- > 0;) {
        if (at[i].read != 0 && (mask & REG(i, 0xFF))) {
            registers |= REG(i, ndi_register(flash, &at[i]));
        }
    }
    return registers & mask;
}

uint32_t ndi_registers(struct nordrv *flash)
{
    uint32_t registers = ndi_register_bits(flash, UINT32_MAX);
    if (registers & SR1_WIP) {
        ndi_fail(flash, NORDRV_E_NO_CHIP); /* the driver left it idle */
    }
    return registers;
}

void ndi_write_registers(struct nordrv *flash, uint32_t values, uint32_t mask, unsigned wrr_length,
                         bool stored)
{
    const uint8_t bytes[MAX_REGISTERS] = {(uint8_t)values, (uint8_t)(values >> 8),
                                          (uint8_t)(values >> 16), (uint8_t)(values >> 24)};
    /* After the first frame, each register has one of its own. */
    for (unsigned i = 0, length = wrr_length; i < MAX_REGISTERS; i += length, length = 1) {
        uint8_t opcode = flash->own.reg_map->at[i].write;
        uint32_t carried = REG(i, UINT32_MAX >> 8 * (MAX_REGISTERS - length));
        if (opcode == 0 || !(carried & mask)) {
            continue;
        }
        ndi_command(flash, stored ? CMD_WREN : CMD_WRENV);
        ndi_send(flash, opcode, 0, &bytes[i], length);
        if (stored) {
            ndi_wait(flash, REGISTER_WRITE_US);
        } else {
            ndi_delay(flash, 2); /* tQEN */
        }
    }
}

uint32_t ndi_update_registers(struct nordrv *flash, uint32_t found, uint32_t wanted)
{
    if (wanted == found) {
        return found;
    }
    ndi_write_registers(flash, wanted, wanted ^ found, flash->own.reg_map->wrr_length, false);
    return ndi_registers(flash);
}

uint32_t ndi_configure(struct nordrv *flash, uint32_t code, bool quad)
{
    struct nordrv_private *own = &flash->own;
    const struct ndi_register_map *map = own->reg_map;
    uint32_t found = ndi_registers(flash);
    uint32_t wanted = (found & ~map->latency) | ndi_field_bits(map->latency, code) | map->wrap;
    /* With SRP0 the board counts on WP#, which QE would disable. */
    if (!(found & (SR1_SRP0 | map->srp1))) {
        wanted = (wanted & ~map->ads) | ndi_boot_ads(map, found);
        wanted |= quad ? map->qe : 0;
    }
    uint32_t registers = ndi_update_registers(flash, found, wanted);
    if ((registers ^ wanted) & (map->latency | map->wrap)) {
        ndi_fail(flash, NORDRV_E_PINNED);
    }
    own->found = found;
    own->chosen = registers;
    if (own->family->traits & COMMANDS_FOLLOW_MODE) {
        own->address_bytes = registers & map->ads ? 4 : 3;
        own->latency = (uint8_t)code;
    }
    return registers;
}

static bool can_read_sr2(const struct nordrv *flash, uint32_t method)
{
    /* Winbond's chips answer 35h whatever their table says. To others it can mean "enter QPI". */
    if (method == QE_IN_SR2_FRAGILE || method == QE_IN_SR2_UNREADABLE) {
        return flash->id >> 16 == WINBOND;
    }
    return method == QE_IN_SR2 || method == QE_IN_SR2_BY_31H;
}

/* Configures the chip for the latency code and the port's lanes. QE is set only where it is
 * volatile and can be read back. Returns whether quad reads work. */
static bool enable_quad(struct nordrv *flash, uint32_t code)
{
    struct nordrv_private *own = &flash->own;
    bool wanted = own->port.lanes == 4;
    if (own->family->traits & QE_BY_TABLE) {
        uint32_t method = own->full_table ? own->table[WORD(15)] >> 20 & 7 : QE_UNKNOWN;
        if (method == QE_IN_SR1) {
            return ndi_status(flash) & SR1_QE;
        }
        if (method == QE_BEHIND_3FH) {
            uint32_t answer = ndi_get(flash, CMD_READ_QE, 0);
            return answer != NO_ANSWER && (answer & QE_OF_3FH);
        }
        if (!can_read_sr2(flash, method)) {
            return method == QE_NOT_NEEDED;
        }
        if (method == QE_IN_SR2_BY_31H) {
            own->reg_map = &ndi_register_maps[MAP_SR2_BY_31H];
        }
        wanted = wanted && (own->table[WORD(16)] & HAS_WRENV);
    }
    uint32_t qe = own->reg_map->qe;
    return qe != 0 && (ndi_configure(flash, code, wanted) & qe);
}

void ndi_fast_mode(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    const struct ndi_family *family = own->family;
    uint32_t clock_hz = own->port.clock_hz;
    bool qpi = own->port.abilities & family->abilities & NORDRV_QPI;
    bool ddr = own->port.abilities & family->abilities & NORDRV_DDR;
    if (!(own->port.abilities & NORDRV_VARIABLE_CLOCK)) {
        if (clock_hz > lesser(family->limit_mhz, COMMAND_MHZ) * MHZ) {
            ndi_fail(flash, NORDRV_E_CLOCK);
        }
        ddr = ddr && clock_hz <= DDR_MHZ * MHZ;
    }
    /* For the boot ROM's sake the default latency stays while it will do. Register reads in QPI
     * need the longer one sooner. */
    bool fast = !ddr && (qpi || clock_hz > family->default_mhz * MHZ);
    uint32_t code = fast ? family->fast_code : family->default_code;
    bool quad = enable_quad(flash, code) && own->port.lanes >= 4;

    own->limit_mhz = ddr ? DDR_MHZ : family->limit_mhz;
    own->read.ddr = ddr && quad;
    if (qpi && quad && !(own->chosen & own->reg_map->srp1)) {
        ndi_switch(flash, CMD_QPIEN);
        own->lanes = 4;
    }
    ndi_describe_read(flash, quad, code);
}
