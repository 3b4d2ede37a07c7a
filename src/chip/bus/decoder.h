/* The one bus decoder. It counts clocks and knows nothing of what the host meant.
 *
 * It never moves time; its callers do, with clock.h. What a clock causes happens at the time when
 * that clock starts: the falling edge before its rising one, or the fall of CS#. The state's
 * `frame` says where it is. All but nsi_begin_frame() need CS# low.
 */
#ifndef NSI_DECODER_H
#define NSI_DECODER_H

#include "chip/chip.h"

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

/* Right after nsi_begin_frame(): takes the opcode, address, mode and dummy clocks of `op` at once,
 * as far as they are what the chip expects. frame.clocks says how far it got: nowhere, past the
 * opcode, or all the way, for which it returns true. */
bool nsi_shift_header(norsim_chip *chip, const norsim_op *op);

/* In a read of the array, between bytes: copies the next `length` bytes that the chip will send,
 * without clocking them, and returns true. They hold while nothing else is done to the chip. */
bool nsi_output_ahead(norsim_chip *chip, uint8_t *data, size_t length);

/* The cell that byte `index` of this frame's array read comes from, after burst wrap. */
uint32_t nsi_read_address(const norsim_chip *chip, uint64_t index);

static inline unsigned nsi_width(unsigned lanes)
{
    return lanes & (NORSIM_DDR - 1U);
}

/* Turns the 0 that stands for one lane into NORSIM_X1. */
static inline unsigned nsi_lanes(unsigned lanes)
{
    return lanes | !nsi_width(lanes);
}

/* The lanes of a phase that a command's row lists as `lanes`. */
static inline uint8_t nsi_phase_lanes(const struct nsi_state *state, unsigned lanes)
{
    return (uint8_t)(state->reg[NSI_CR2] & CR2_QPI ? NORSIM_X4 | (lanes & NORSIM_DDR)
                                                   : nsi_lanes(lanes));
}

/* The column of the latency table that holds now, for a command that has one. */
static inline const struct nsi_latency *nsi_latency_now(const struct nsi_state *state,
                                                        const struct nsi_command *command)
{
    const struct nsi_latency *latency = command->latency;
    return latency->in_qpi && (state->reg[NSI_CR2] & CR2_QPI) ? latency->in_qpi : latency;
}

/* The fastest SCK of a command that has no latency table. */
static inline unsigned nsi_command_mhz(const norsim_chip *chip, const struct nsi_command *command)
{
    return command->mhz ? command->mhz : chip->family->mhz;
}

/* The conditions that keep a command from being heard now. */
static inline uint16_t nsi_blocking(const struct nsi_state *state,
                                    const struct nsi_command *command)
{
    unsigned qpi = state->reg[NSI_CR2] & CR2_QPI ? NSI_QPI : 0;
    return (uint16_t)((state->condition | qpi) & ~(unsigned)command->heard);
}

/* What a whole byte reads as when nobody drives it. */
static inline uint8_t nsi_floating_byte(const struct nsi_state *state)
{
    return (uint8_t)(state->floating * 0x11);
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

#endif
