/* What the driver's files share.
 *
 * Errors are sticky: ndi_fail() keeps the first of a call, and from then on nothing reaches the
 * bus. So a sequence of commands needs no check after each, and a value that failed to arrive is
 * never written back to the chip.
 *
 * A zeroed struct nordrv has neither rows nor a port. It passes for a chip of no size and no
 * features, so a call returns as soon as it finds its range or its feature missing.
 *
 * "FL1-K" sections are of datasheet 002-00497, "FL-L" sections of 002-00124.
 */
#ifndef NORDRV_PRIVATE_H
#define NORDRV_PRIVATE_H

#include "nordrv.h"
#include "nordrv_family.h"

_Static_assert(sizeof(int) >= 4, "nordrv needs an int of 32 bits");

#define MHZ              1000000U
#define COMMAND_MHZ      108U /* the limit of the FL-L's status and ID reads */
#define PAGE             0x100U
#define SECTOR           0x1000U
#define HALF_BLOCK       0x8000U
#define BLOCK            0x10000U
#define REACH_OF_3_BYTES 0x1000000U

/* A command is an opcode ORed with the shape of its frame. */
#define ADDRESS(bytes) ((uint32_t)(bytes) << 8)
#define WITH_ADDRESS   0x0800U /* as long as the chip's address mode says */
#define WITH_LATENCY   0x1000U
#define WITH_QUAD_DATA 0x2000U
#define INCOMING       0x4000U
#define DUMMY(clocks)  ((uint32_t)(clocks) << 16)
#define ANSWER(bytes)  ((uint32_t)((bytes)-1) << 24) /* for ndi_get(); 1 unless given */
#define ARRAY_READ     INCOMING                      /* with no opcode: the frame is own.read */

#define CMD_WRDI       0x04U
#define CMD_RDSR1      0x05U
#define CMD_WREN       0x06U
#define CMD_CLSR       0x30U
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

#define RDAR_VOLATILE 0x800000U
#define NO_ANSWER     0xFFU

/* The pointer of the FL1-K (8.6) and the FL-L (7.6.3). */
#define POINTER_BOTTOM 0x200U /* the FL1-K has TB for this */
#define POINTER_OFF    0x400U
#define POINTER_ALL    0x800U

/* Of own.erase, after the four types of the table. */
#define CHIP_ERASE_TYPE 4

/* JESD216 numbers the words of a table from 1. */
#define WORD(n) ((n)-1)

/* Basic table, word 1 */
#define HAS_PAGE_BUFFER (1U << 2)
#define ADDRESS_3_OR_4  (1U << 17)
#define ADDRESS_4_ONLY  (1U << 18)
#define HAS_DUAL_IO     (1U << 20)
#define HAS_QUAD_IO     (1U << 21)

static inline uint32_t lesser(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t lowest_bit(uint32_t bits)
{
    return bits & (0U - bits);
}

static inline uint32_t ndi_word(const uint8_t bytes[4])
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* The bits that give a field of the registers a value. */
static inline uint32_t ndi_field_bits(uint32_t field, uint32_t value)
{
    return value * lowest_bit(field);
}

/* Whether nordrv_init() has run. Even one that fails leaves rows to look at. */
static inline bool ndi_has_rows(const struct nordrv *flash)
{
    return flash->own.part != NULL;
}

static inline const struct ndi_extras *ndi_extras_of(const struct nordrv *flash)
{
    return &ndi_extras[ndi_has_rows(flash) ? flash->own.part->family : UNKNOWN_FAMILY];
}

static inline bool ndi_has(const struct nordrv *flash, enum ndi_extra_trait trait)
{
    return ndi_extras_of(flash)->traits & trait;
}

static inline bool ndi_knows_protection(const struct nordrv *flash)
{
    return flash->own.part->bp_blocks != 0;
}

static inline const struct ndi_bp_layout *ndi_bp_layout_of(const struct nordrv *flash)
{
    return &ndi_bp_layouts[flash->own.part->bp_layout];
}

/* BP, TB, SEC and CMP. */
static inline uint32_t ndi_protection_bits(const struct nordrv *flash)
{
    const struct ndi_bp_layout *layout = ndi_bp_layout_of(flash);
    return (uint32_t)layout->bp | layout->tb | layout->sec | layout->cmp;
}

/* The ADS bit as power-up would leave it. */
static inline uint32_t ndi_boot_ads(const struct ndi_register_map *map, uint32_t registers)
{
    return registers & map->adp ? map->ads : 0;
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
/* Sends a command that changes the chip's mode, and gives it its time. */
void ndi_switch(struct nordrv *flash, uint32_t command);
/* The same for B7h and E9h, which some chips take only after WREN. */
void ndi_switch_address_mode(struct nordrv *flash, uint32_t command);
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

/* An answer of up to four bytes, the first one highest. */
uint32_t ndi_get(struct nordrv *flash, uint32_t command, uint32_t address);
uint32_t ndi_status(struct nordrv *flash);
uint32_t ndi_register(struct nordrv *flash, const struct ndi_register *which);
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

/* Returns these bits of the registers, and reads only the registers that hold them. */
uint32_t ndi_register_bits(struct nordrv *flash, uint32_t mask);
/* All the registers of a chip that should be idle. */
uint32_t ndi_registers(struct nordrv *flash);
/* Writes `values` to the registers, in those frames that carry a bit of `mask`. */
void ndi_write_registers(struct nordrv *flash, uint32_t values, uint32_t mask, unsigned wrr_length,
                         bool stored);
#define REGISTER_WRITE_US 145000 /* typical tW of the FL-L, the slowest */
/* Makes the volatile registers `wanted`, and returns what they then are. */
uint32_t ndi_update_registers(struct nordrv *flash, uint32_t found, uint32_t wanted);
/* Sets the latency code and the boot address length, ends burst wrap, and sets QE if `quad`; all as
 * far as the registers are not guarded. Returns what they then are. */
uint32_t ndi_configure(struct nordrv *flash, uint32_t code, bool quad);
/* Sets up the fastest mode that chip and port share, from outside QPI. */
void ndi_fast_mode(struct nordrv *flash);

/* nordrv_ranges.c */

struct ndi_range {
    uint32_t start;
    uint32_t end; /* the first address past it */
};

/* What the BP bits of `registers` protect. */
struct ndi_range ndi_bp_range(const struct nordrv *flash, uint32_t registers);
/* POINTER_OFF on a chip that has none. */
uint32_t ndi_pointer(struct nordrv *flash);
bool ndi_locked(struct nordrv *flash, uint32_t address);
/* Fails the call if the range leaves the array. Returns the call's error. */
int ndi_check_range(struct nordrv *flash, uint32_t address, size_t length);
/* Fails the call if any of the range is protected, as far as that is known. */
void ndi_check_open(struct nordrv *flash, uint32_t address, uint32_t length);
/* Opens a call that programs `data`, or erases if that is NULL, and fails it if the range is not
 * fit for that. */
void ndi_open_job(struct nordrv *flash, uint32_t address, const void *data, size_t length);

/* nordrv_array.c */

/* Fails the call unless the step's range reads as its data, or as erased. Without NORDRV_VERIFY,
 * older zeros may stand where the data has ones. */
void ndi_check_step(struct nordrv *flash, uint32_t read_command);
/* `quad` says that chip and port are ready for four lanes. `code` is the latency code, or 0 for
 * the latency that the table gives. */
void ndi_describe_read(struct nordrv *flash, bool quad, uint32_t code);
void ndi_start_step(struct nordrv *flash, bool may_erase_chip);
/* For when the chip is idle again. */
void ndi_finish_step(struct nordrv *flash);

/* nordrv_power.c */

/* Leaves QPI, and puts back the QE bit that start-up found. */
void ndi_leave_fast_mode(struct nordrv *flash);

/* nordrv_stored.c */

/* Opens a call that needs an idle chip with a feature that not all have. */
int ndi_begin_if(struct nordrv *flash, bool supported);
/* Sends a command that needs WEL and may take as long as a register write, and waits for it. */
void ndi_write_and_wait(struct nordrv *flash, uint32_t command, uint32_t address, const void *data,
                        size_t length);
/* Each sets the `mask` bits of the registers to `bits`. */
void ndi_change_volatile(struct nordrv *flash, uint32_t mask, uint32_t bits);
void ndi_change_stored(struct nordrv *flash, uint32_t mask, uint32_t bits);

/* nordrv_security.c */

bool ndi_nvlocked(struct nordrv *flash);

#endif
