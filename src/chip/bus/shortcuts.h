/* The commonest operations, done without the decoder where their outcome is plain. Each returns
 * false, having done nothing, unless it can leave the chip as the decoder would. They do not fill
 * in the state's `frame`, which only an observer of frames would see. */
#ifndef NSI_SHORTCUTS_H
#define NSI_SHORTCUTS_H

#include "chip/bus/commands.h"
#include "chip/bus/stream.h"
#include "chip/bus/verdict.h"
#include "chip/cells.h"
#include "chip/core/clock.h"

static inline bool nsi_bus_is_watched(const norsim_chip *chip)
{
    return chip->watched & (NSI_WATCH_clock | NSI_WATCH_frame | NSI_WATCH_signal);
}

/* For a frame within which nothing falls due. */
static inline void nsi_count_frame(struct nsi_state *state, uint64_t clocks)
{
    state->traffic.frames++;
    state->traffic.clocks += clocks;
    nsi_add_clocks(state, clocks);
}

/* ---- A read like the one before it ---- */

/* All of an operation but its address and data, and its data lanes, which come ninth. */
static inline uint64_t nsi_shape_of(const norsim_op *op)
{
    uint64_t shape;
    __builtin_memcpy(&shape, op, sizeof shape);
    return shape;
}

/* After a plain read that left nothing behind, another of the same shape is only a copy. */
static inline void nsi_remember_read(norsim_chip *chip, const norsim_op *op, uint64_t header_clocks)
{
    struct nsi_state *state = chip->state;
    const struct nsi_command *command = nsi_frame_command(chip);
    if (command->kind == NSI_CMD_READ && nsi_frame_heard(&state->frame) && !state->condition &&
        !state->continuous && nsi_lanes(op->data_lanes) == state->frame.lanes &&
        (!command->wraps || !state->modes.wrap) && !state->frame.high_address) {
        uint32_t reach = op->address_bytes == 4 || chip->size < 1U << 24 ? chip->size : 1U << 24;
        state->repeat = (struct nsi_repeat){
            .shape = nsi_shape_of(op),
            .header_clocks = (uint32_t)header_clocks,
            .reach = reach,
            .data_lanes = op->data_lanes,
            .byte_clocks = (uint8_t)nsi_byte_clocks(state->frame.lanes),
        };
    }
}

static inline bool nsi_repeat_read(norsim_chip *chip, const norsim_op *op)
{
    struct nsi_state *state = chip->state;
    const struct nsi_repeat *repeat = &state->repeat;
    if (!repeat->byte_clocks || nsi_shape_of(op) != repeat->shape ||
        op->data_lanes != repeat->data_lanes || !op->rx || op->tx || op->address >= repeat->reach ||
        op->length > NSI_SECTOR - op->address % NSI_SECTOR ||
        (chip->flags[op->address / NSI_SECTOR] & NSI_SECTOR_WEAK) || nsi_bus_is_watched(chip)) {
        return false;
    }
    state->traffic.bytes_read += op->length;
    nsi_count_frame(state, repeat->header_clocks + op->length * repeat->byte_clocks);
    if (chip->flags[op->address / NSI_SECTOR] & NSI_SECTOR_FILLED) {
        __builtin_memcpy(op->rx, chip->array + op->address, op->length);
    } else {
        __builtin_memset(op->rx, 0xFF, op->length);
    }
    return true;
}

/* ---- Write enable, and a poll: three of a page program's four frames ---- */

/* Whether the chip is idle or just busy, and nothing will change that within two bytes. */
static inline bool nsi_is_calm(const norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    return state->frame.phase == NSI_PHASE_DESELECTED && !state->continuous && !state->armed &&
           !(state->condition & ~NSI_BUSY) && state->now.ns >= state->ready_ns &&
           state->now.ns >= state->writable_ns && !nsi_deadline_within(state, 16) &&
           !nsi_bus_is_watched(chip);
}

/* Whether the part has the row, and it is an opcode and plain bytes that a calm chip takes. */
static inline bool nsi_is_bare(const norsim_chip *chip, const struct nsi_command *command)
{
    return !command->latency &&
           !(command->address | command->data_lanes | command->dummy |
             (command->needs & ~NSI_NEEDS_TPUW) | (command->feature & ~chip->part->features));
}

/* Whether all that the row does is to send a working copy. */
static inline bool nsi_sends_one_copy(const struct nsi_command *command)
{
    return command->read == nsi_read_registers && !command->run && command->registers->count == 1 &&
           command->registers->slots[0] < NSI_VOLATILE_SLOTS;
}

/* For an operation without an address. */
static inline bool nsi_enable_or_poll(norsim_chip *chip, const norsim_op *op)
{
    struct nsi_state *state = chip->state;
    const struct nsi_command *command = &chip->family->commands[op->opcode];
    unsigned lanes = nsi_phase_lanes(state, NORSIM_X1);
    bool polls = op->length == 1 && op->rx && nsi_sends_one_copy(command);
    bool enables = op->length == 0 && command->run == nsi_write_enable && !command->min_data;
    if (!(polls || enables) || !nsi_is_bare(chip, command) || op->tx || op->no_opcode ||
        op->has_mode || op->dummy_clocks || nsi_lanes(op->opcode_lanes) != lanes ||
        nsi_lanes(op->data_lanes) != lanes || !nsi_valid_lanes(op->address_lanes) ||
        !nsi_is_calm(chip) || nsi_blocking(state, command) ||
        state->clock_hz > nsi_command_mhz(chip, command) * 1000000) {
        return false;
    }
    if (polls) {
        *(uint8_t *)op->rx = state->reg[command->registers->slots[0]];
    } else {
        nsi_write_enable(chip);
    }
    nsi_count_frame(state, (1 + op->length) * nsi_byte_clocks(lanes));
    return true;
}

#endif
