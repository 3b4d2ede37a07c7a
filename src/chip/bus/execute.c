/* The operation way in. */
#include "chip/bus/declared.h"
#include "chip/bus/shortcuts.h"
#include "chip/bus/stream.h"
#include "chip/bus/verdict.h"
#include "chip/core/clock.h"

/* The header, phase by phase, from where nsi_shift_header() stopped. */
static void stream_header(norsim_chip *chip, const norsim_op *op)
{
    uint8_t bytes[5];
    if (!op->no_opcode && chip->state->frame.clocks == 0) {
        nsi_transfer(chip, nsi_lanes(op->opcode_lanes), &op->opcode, NULL, 1);
    }
    for (unsigned i = 0; i < op->address_bytes; i++) {
        bytes[i] = (uint8_t)(op->address >> 8 * (op->address_bytes - 1 - i));
    }
    bytes[op->address_bytes] = op->mode;
    nsi_transfer(chip, nsi_lanes(op->address_lanes), bytes, NULL,
                 op->address_bytes + (size_t)op->has_mode);
    norsim_dummy(chip, op->dummy_clocks);
}

__attribute__((noinline)) static int decode(norsim_chip *chip, const norsim_op *op)
{
    struct nsi_state *state = chip->state;
    if (!nsi_valid_lanes(op->opcode_lanes) || !nsi_valid_lanes(op->address_lanes) ||
        !nsi_valid_lanes(op->data_lanes) || op->address_bytes > 4 || (op->tx && op->rx)) {
        return NORSIM_E_ARGUMENT;
    }
    if (state->frame.phase != NSI_PHASE_DESELECTED) {
        return NORSIM_E_STATE;
    }
    nsi_begin_frame(chip, state->clock_hz);
    bool in_step = !(chip->watched & NSI_WATCH_clock) && !nsi_deadline_is_near(state) &&
                   nsi_shift_header(chip, op);
    uint64_t header_clocks = state->frame.clocks;
    nsi_pass_clocks(chip, header_clocks);
    if (!in_step) {
        stream_header(chip, op);
    }
    if (op->length) {
        in_step = in_step && nsi_lanes(op->data_lanes) == state->frame.lanes;
        nsi_transfer(chip, nsi_lanes(op->data_lanes), op->tx, op->rx, op->length);
    }
    if (!in_step) {
        nsi_check_declared(chip, op);
    }
    nsi_end_frame(chip);
    if (in_step && op->rx) {
        nsi_remember_read(chip, op, header_clocks);
    }
    return NORSIM_OK;
}

int norsim_execute(norsim_chip *chip, const norsim_op *op)
{
    bool done = op->address_bytes ? nsi_repeat_read(chip, op) : nsi_enable_or_poll(chip, op);
    return done ? NORSIM_OK : decode(chip, op);
}
