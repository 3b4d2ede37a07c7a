/* The one bus decoder. It counts clocks and knows nothing of what the host meant.
 *
 * It never moves time; its callers do, with clock.h. What a clock causes happens at the time when
 * that clock starts: the falling edge before its rising one, or the fall of CS#. The state's
 * `frame` says where it is. All but nsi_begin_frame() need CS# low.
 */
#ifndef NSI_BUS_H
#define NSI_BUS_H

#include "chip/chip.h"

/* ---- Driving it ---- */

/* CS# falls. `hz` is the clock if it is known, or 0. */
void nsi_begin_frame(norsim_chip *chip, uint32_t hz);
/* CS# rises: the command runs, and the frame's findings are raised. */
void nsi_end_frame(norsim_chip *chip);

/* Reports a clock rate seen in this frame. Above the command's limit, output turns to garbage. */
void nsi_frame_clock(norsim_chip *chip, uint32_t hz);

/* What the chip drives for the next edge that carries data. On the wires that appears after a
 * falling edge, and also after a rising edge for which nsi_rise() returned true. */
struct nsi_lines nsi_output(norsim_chip *chip);

/* A rising edge, with what the host drives. A recording, which cannot tell, drives all the lines
 * that the chip does not. Returns true for a DDR clock, whose falling edge carries data too. */
bool nsi_rise(norsim_chip *chip, struct nsi_lines host);
/* The falling edge. It does nothing, and may be left out, unless nsi_rise() returned true. */
void nsi_fall(norsim_chip *chip, struct nsi_lines host);

/* The bulk path: the same as the clocks of up to `length` bytes on `lanes`, with `tx` and `rx` as
 * in norsim_transfer(). Returns how many it took: 0 where host and chip are out of step, and one at
 * a time where time matters (an opcode, a register). */
size_t nsi_shift_bytes(norsim_chip *chip, unsigned lanes, const uint8_t *tx, uint8_t *rx,
                       size_t length);

/* ---- The frame ---- */

static inline unsigned nsi_width(unsigned lanes)
{
    return lanes & (NORSIM_DDR - 1U);
}

/* Clocks for a byte; `lanes` has a width of 1, 2 or 4. */
static inline unsigned nsi_byte_clocks(unsigned lanes)
{
    return 8U >> (nsi_width(lanes) / 2 + lanes / NORSIM_DDR);
}

/* The frame's command; valid if frame.known. */
static inline const struct nsi_command *nsi_frame_command(const norsim_chip *chip)
{
    return &chip->family->commands[chip->state->frame.opcode];
}

/* NSI_DOES_OTHER unless frame.known. */
static inline enum nsi_role nsi_frame_role(const norsim_chip *chip)
{
    return chip->state->frame.known ? (enum nsi_role)nsi_frame_command(chip)->role : NSI_DOES_OTHER;
}

/* The fastest SCK of a command that has no latency table. */
static inline unsigned nsi_command_mhz(const norsim_chip *chip, const struct nsi_command *command)
{
    return command->mhz ? command->mhz : chip->family->mhz;
}

/* Whether the opcode is known and nothing kept the chip from hearing it. */
static inline bool nsi_frame_heard(const struct nsi_frame *frame)
{
    return frame->known && !frame->blocked && !frame->lacks && !frame->early && !frame->lost &&
           frame->hz <= frame->limit_hz;
}

/* The frame's address, with the bits that an extended address register adds. */
static inline uint32_t nsi_full_address(const struct nsi_frame *frame)
{
    return frame->address | (uint32_t)frame->high_address << 24;
}

/* The cell that it names in the array. Nothing else turns the one into the other. */
static inline uint32_t nsi_target(const norsim_chip *chip)
{
    return nsi_full_address(&chip->state->frame) & (chip->size - 1);
}

/* The cell that byte `index` of this frame's array read comes from, after burst wrap. */
uint32_t nsi_read_address(const norsim_chip *chip, uint64_t index);

#define NSI_NO_CELL UINT32_MAX

/* For a command of the security regions: the cell `index` bytes past its address, or NSI_NO_CELL.
 */
uint32_t nsi_region_target(const norsim_chip *chip, uint64_t index);

/* The shortest SCK period that the pins allow the frame's command. */
uint64_t nsi_least_period_ps(const norsim_chip *chip);

#endif
