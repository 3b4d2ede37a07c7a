/* What the driver's files share.
 *
 * Errors are sticky: ndi_fail() keeps the first of a call, and from then on nothing reaches the
 * bus. So a sequence of commands needs no check after each, and a value that failed to arrive is
 * never written back to the chip.
 *
 * "FL1-K" sections are of datasheet 002-00497, "FL-L" sections of 002-00124.
 */
#ifndef NORDRV_PRIVATE_H
#define NORDRV_PRIVATE_H

#include "nordrv.h"

_Static_assert(sizeof(int) >= 4, "nordrv needs an int of 32 bits");

#define MHZ              1000000U
#define COMMAND_MHZ      108U /* the limit of the FL-L's status and ID reads */
#define SECTOR           0x1000U
#define BLOCK            0x10000U
#define REACH_OF_3_BYTES 0x1000000U

/* Each family has the registers of the one before it, and more. */
enum ndi_family {
    FAMILY_OTHER,
    FAMILY_FL_D,
    FAMILY_FL1_K,
    FAMILY_FL_L,
};

/* A command is an opcode ORed with the shape of its frame. */
#define ADDRESS(bytes) ((uint32_t)(bytes) << 8)
#define WITH_ADDRESS   0x0800U /* as long as the chip's address mode says */
#define WITH_LATENCY   0x1000U
#define WITH_QUAD_DATA 0x2000U
#define INCOMING       0x4000U
#define DUMMY(clocks)  ((uint32_t)(clocks) << 16)
#define ANSWER(bytes)  ((uint32_t)((bytes)-1) << 24) /* for ndi_get(); 1 unless given */
#define ARRAY_READ     INCOMING                      /* with no opcode: the frame is own.read */

#define CMD_WRR        0x01U
#define CMD_WRDI       0x04U
#define CMD_RDSR1      0x05U
#define CMD_WREN       0x06U
#define CMD_CLSR       0x30U
#define CMD_RDCR3      0x33U
#define CMD_QPIEN      0x38U
#define CMD_WRENV      0x50U
#define CMD_RSFDP      (0x5AU | INCOMING | WITH_ADDRESS | WITH_LATENCY)
#define CMD_RDAR       (0x65U | WITH_ADDRESS | WITH_LATENCY)
#define CMD_RESUME     0x7AU
#define CMD_RDID       0x9FU
#define CMD_RES        0xABU
#define CMD_4BEN       0xB7U
#define CMD_CHIP_ERASE 0xC7U
#define CMD_4BEX       0xE9U
#define CMD_QPIEX      0xF5U
#define CMD_MBR        0xFFU

/* In the order of their RDAR addresses. The FL1-K's SR2 and SR3 match CR1 and CR3. */
enum ndi_register {
    REG_SR1,
    REG_SR2,
    REG_CR1,
    REG_CR2,
    REG_CR3,
};

#define SR2_ERRORS 0x60U

/* SR1, CR1, CR2 and CR3 travel as one word, in the order in which WRR takes them. */
#define SR1_WIP      0x01U
#define SR1_WEL      0x02U
#define SR1_BP_ALL   0x7CU /* BP, TB and SEC */
#define SR1_TB       0x20U
#define SR1_SEC      0x40U
#define SR1_SRP0     0x80U
#define CR1_SRP1     0x0100U
#define CR1_QE       0x0200U
#define CR1_LB0      0x0400U
#define CR1_CMP      0x4000U
#define CR1_SUS      0x8000U
#define CR2_ADS      0x010000U
#define CR2_ADP      0x020000U
#define CR2_WPS      0x040000U
#define CR2_SETTINGS 0xE40000U /* IO3R, OI and WPS */
#define CR3_NO_WRAP  0x70000000U
#define CR3_ALL      0xFF000000U
#define CR3_SHIFT    24

/* The pointer of the FL1-K (8.6) and the FL-L (7.6.3). */
#define POINTER_BOTTOM 0x200U /* the FL1-K has TB for this */
#define POINTER_OFF    0x400U
#define POINTER_ALL    0x800U

/* JESD216 numbers the words of a table from 1. */
#define WORD(n) ((n)-1)

/* Basic table, word 1 */
#define HAS_PAGE_BUFFER (1U << 2)
#define ADDRESS_3_OR_4  (1U << 17)
#define ADDRESS_4_ONLY  (1U << 18)
#define HAS_DUAL_IO     (1U << 20)
#define HAS_QUAD_IO     (1U << 21)

/* Basic table, word 16: the status registers have volatile twins. */
#define HAS_WRENV 0x0CU

/* Word 15 says where QE is. */
enum quad_enable {
    QE_NOT_NEEDED = 0,
    QE_IN_SR1 = 2,
    QE_IN_SR2_UNREADABLE = 4, /* but Winbond's chips answer 35h all the same */
    QE_IN_SR2 = 5,
    QE_UNKNOWN = 7,
};

static inline uint32_t lesser(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t ndi_word(const uint8_t bytes[4])
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static inline void ndi_put_word(uint8_t bytes[4], uint32_t word)
{
    bytes[0] = (uint8_t)word;
    bytes[1] = (uint8_t)(word >> 8);
    bytes[2] = (uint8_t)(word >> 16);
    bytes[3] = (uint8_t)(word >> 24);
}

static inline uint32_t ndi_reverse_bytes(uint32_t word)
{
    return word << 24 | (word & 0xFF00) << 8 | (word >> 8 & 0xFF00) | word >> 24;
}

/* The register bits that the choice of mode has set. */
static inline uint32_t ndi_bits_set(const struct nordrv_private *own)
{
    return own->chosen & ~own->found;
}

/* nordrv_bus.c */

/* Returns the call's error, which is `error` unless there was one before. */
int ndi_fail(struct nordrv *flash, int error);
/* Opens a call that needs an idle chip. Returns the error that stands in its way, or 0. */
int ndi_begin(struct nordrv *flash);
void ndi_delay(struct nordrv *flash, uint32_t us);
void ndi_command(struct nordrv *flash, uint32_t command);
/* Sends commands that change the chip's mode, and gives each its time. */
void ndi_switch(struct nordrv *flash, uint32_t opcodes);
#define THEN(first, rest) ((first) | (rest) << 8)
/* Covers tRES of other makers' chips, and the FL-L's tRPH. */
#define SWITCH_US 100
/* Sends `data`, or fills it if the command is INCOMING, in as many frames as the port needs. */
void ndi_transfer(struct nordrv *flash, uint32_t command, uint32_t address, void *data,
                  size_t length);

static inline void ndi_send(struct nordrv *flash, uint32_t command, uint32_t address,
                            const void *data, size_t length)
{
    ndi_transfer(flash, command, address, (void *)(uintptr_t)data, length);
}

/* An answer of up to four bytes, the first one lowest. */
uint32_t ndi_get(struct nordrv *flash, uint32_t command, uint32_t address);
uint32_t ndi_register(struct nordrv *flash, unsigned which);
/* Whether the chip is still at work. A latched error is cleared, and fails the call. */
bool ndi_busy(struct nordrv *flash);
/* A chip is stuck after this many times the typical time. It is the most that a table can state;
 * what tables do state falls short (192 ms for the FL-L's sector erase, which may take 250 ms). */
#define PATIENCE 32
void ndi_wait(struct nordrv *flash, uint32_t typical_us);
/* Decodes a wake-up or suspend time of the basic table, rounding up. */
uint32_t ndi_short_time_us(uint32_t field);

/* nordrv_start.c */

/* Ends with an idle chip on one lane. */
void ndi_take_over(struct nordrv *flash);
/* A dead chip on a line that rests low looks ready, and programmed too; its ID gives it away. One
 * that has been reset ignores quad reads, and so looks erased; QE gives that away. Returns the
 * call's error. */
int ndi_check_present(struct nordrv *flash);
void ndi_leave_continuous_read(struct nordrv *flash);

/* nordrv_sfdp.c */

/* Fills in the geometry and times, and sets up addressing. */
void ndi_discover(struct nordrv *flash);

/* nordrv_modes.c */

uint32_t ndi_registers(struct nordrv *flash);
/* Makes the volatile registers `wanted`, and returns what they then are. */
uint32_t ndi_update_registers(struct nordrv *flash, uint32_t found, uint32_t wanted);
/* Sets the latency code and the boot address length, ends burst wrap, and sets QE if `quad` is
 * CR1_QE; all as far as the registers are not guarded. Returns what they then are. */
uint32_t ndi_configure(struct nordrv *flash, uint32_t code, uint32_t quad);
#define FL_L_DEFAULT_LATENCY 8
/* Does that for the fast mode, or what another maker's table allows: QE is set only where it is
 * volatile and can be read back. Returns registers in which CR1_QE says whether quad reads work. */
uint32_t ndi_enable_quad(struct nordrv *flash, uint32_t code);
/* Sets up the fastest mode that chip and port share, from outside QPI. */
void ndi_fast_mode(struct nordrv *flash);

/* nordrv_ranges.c */

/* Protection splits the array in two. A fence is the address of the split, ORed with FENCE_BELOW if
 * the part below it is the protected one. */
#define FENCE_BELOW 1U

uint32_t ndi_block_fence(const struct nordrv *flash, uint32_t registers);
/* POINTER_OFF on a chip that has none. */
uint32_t ndi_pointer(struct nordrv *flash);
bool ndi_locked(struct nordrv *flash, uint32_t address);
/* Fails the call if the range leaves the array. Returns the call's error. */
int ndi_check_range(struct nordrv *flash, uint32_t address, size_t length);
/* Opens a call that programs `data`, or erases if that is NULL, and fails it if the range is not
 * fit for that. */
void ndi_open_job(struct nordrv *flash, uint32_t address, const void *data, size_t length);

/* nordrv_array.c */

/* Fails the call unless the step's range reads as its data, or as erased. Without NORDRV_VERIFY,
 * older zeros may stand where the data has ones. */
void ndi_check_step(struct nordrv *flash, uint32_t read_command);
/* `code` is the latency code, or 0 for the latency that the table gives. */
void ndi_describe_read(struct nordrv *flash, uint32_t lanes, uint32_t code);
void ndi_start_step(struct nordrv *flash);
/* For when the chip is idle again. */
void ndi_finish_step(struct nordrv *flash);

/* nordrv_power.c */

/* Leaves QPI, and puts back the QE bit that start-up found. */
void ndi_leave_fast_mode(struct nordrv *flash);

/* nordrv_stored.c */

/* Opens a call that needs an idle chip of at least this family. */
int ndi_begin_on(struct nordrv *flash, enum ndi_family family);
/* Sends a command that needs WEL and may take as long as a register write, and waits for it. */
void ndi_write_and_wait(struct nordrv *flash, uint32_t command, uint32_t address, const void *data,
                        size_t length);
/* Each sets the `mask` bits of the registers to `bits`. */
void ndi_change_volatile(struct nordrv *flash, uint32_t mask, uint32_t bits);
void ndi_change_stored(struct nordrv *flash, uint32_t mask, uint32_t bits);

/* nordrv_security.c */

bool ndi_nvlocked(struct nordrv *flash);

#endif
