/* What only the engine needs of the decoder. */
#ifndef NSI_DECODER_H
#define NSI_DECODER_H

#include "chip/bus.h"

/* Right after nsi_begin_frame(): takes the opcode, address, mode and dummy clocks of `op` at once,
 * as far as they are what the chip expects. frame.clocks says how far it got: nowhere, past the
 * opcode, or all the way, for which it returns true. */
bool nsi_shift_header(norsim_chip *chip, const norsim_op *op);

/* In a read of the array, between bytes: copies the next `length` bytes that the chip will send,
 * without clocking them, and returns true. They hold while nothing else is done to the chip. */
bool nsi_output_ahead(norsim_chip *chip, uint8_t *data, size_t length);

/* Turns the 0 that stands for one lane into NORSIM_X1. */
static inline unsigned nsi_lanes(unsigned lanes)
{
    return lanes | !nsi_width(lanes);
}

/* The lanes of a phase that a command's row lists as `lanes`. */
static inline uint8_t nsi_phase_lanes(const struct nsi_state *state, unsigned lanes)
{
    return (uint8_t)(nsi_in_qpi(state) ? state->modes.lanes | (lanes & NORSIM_DDR)
                                       : nsi_lanes(lanes));
}

/* The column of the latency table that holds now, for a command that has one. */
static inline const struct nsi_latency *nsi_latency_now(const struct nsi_state *state,
                                                        const struct nsi_command *command)
{
    const struct nsi_latency *latency = command->latency;
    return latency->in_qpi && nsi_in_qpi(state) ? latency->in_qpi : latency;
}

/* The conditions that keep a command from being heard now. */
static inline uint16_t nsi_blocking(const struct nsi_state *state,
                                    const struct nsi_command *command)
{
    unsigned qpi = nsi_in_qpi(state) ? NSI_QPI : 0;
    return (uint16_t)((state->condition | qpi) & ~(unsigned)command->heard);
}

/* What a whole byte reads as when nobody drives it. */
static inline uint8_t nsi_floating_byte(const struct nsi_state *state)
{
    return (uint8_t)(state->floating * 0x11);
}

#endif
