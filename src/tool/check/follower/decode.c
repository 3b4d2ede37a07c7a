/* Sampled clocks into the chip's decoder. */
#include "tool/check/follower/follower.h"
#include "tool/check/follower/wire.h"

/* The host is taken to drive each line that is driven, but not by the chip alone. */
static struct nsi_lines host_lines(norsim_chip *chip, unsigned sample)
{
    unsigned vague = sample >> 4;
    unsigned floating = vague & sample;
    unsigned chips = nsi_output(chip).drive & ~vague;
    return (struct nsi_lines){sample & 0xF, (uint8_t)(~(floating | chips) & 0xF)};
}

static void one_clock(norsim_chip *chip, const struct capture_clock *clock)
{
    bool ddr = chip->state->frame.lanes & NORSIM_DDR;
    if (nsi_rise(chip, host_lines(chip, ddr ? clock->before : clock->rise))) {
        nsi_fall(chip, host_lines(chip, clock->fall));
    }
}

/* Returns how many clocks it took. */
static uint32_t whole_bytes(norsim_chip *chip, const struct capture_clock *clocks, uint32_t count)
{
    const struct nsi_frame *frame = &chip->state->frame;
    unsigned lanes = frame->lanes;
    unsigned byte_clocks = nsi_byte_clocks(lanes);
    if (count < byte_clocks || frame->phase == NSI_PHASE_DUMMY) {
        return 0;
    }
    if (frame->phase == NSI_PHASE_OUT) {
        return (uint32_t)nsi_shift_bytes(chip, lanes, NULL, NULL, count / byte_clocks) *
               byte_clocks;
    }
    if (lanes != NORSIM_X1 && lanes != NORSIM_X4) {
        return 0;
    }
    uint8_t byte = lanes == NORSIM_X1 ? wire_byte(clocks, 0) : wire_quad_byte(clocks);
    return (uint32_t)nsi_shift_bytes(chip, lanes, &byte, NULL, 1) * byte_clocks;
}

static inline void take_edge(struct data *data, unsigned sample, unsigned first, unsigned width)
{
    data->shift = data->shift << width | (sample >> first & ((1U << width) - 1));
    data->bits += width;
    if (data->bits == 8) {
        data->bytes[data->count++] = (uint8_t)data->shift;
        data->bits = 0;
    }
}

static void collect(struct follower *self)
{
    const struct nsi_frame *frame = &self->state->frame;
    struct data *data = &self->data;
    const struct capture_clock *clock = self->piece->clocks + data->from;
    const struct capture_clock *end = self->piece->clocks + self->piece->count;
    unsigned width = nsi_width(frame->lanes);
    unsigned first = width == 1 && frame->phase == NSI_PHASE_OUT;
    bool ddr = frame->lanes & NORSIM_DDR;
    unsigned undefined = 0;
    for (const struct capture_clock *each = clock; each < end; each++) {
        undefined |= each->rise >> 4 & ~each->rise;
    }
    data->clash = undefined & ((1U << width) - 1) << first;
    for (; width == 1 && !data->bits && end - clock >= 8; clock += 8) {
        data->bytes[data->count++] = wire_byte(clock, first);
    }
    for (; clock < end; clock++) {
        take_edge(data, ddr ? clock->before : clock->rise, first, width);
        if (ddr) {
            take_edge(data, clock->fall, first, width);
        }
    }
    for (uint32_t at = 0; at < data->count && !data->varied; at++) {
        data->varied = data->bytes[at] != (data->bytes[0] ? 0xFF : 0x00);
    }
}

void follow_decode(struct follower *self)
{
    norsim_chip *chip = self->chip;
    struct nsi_frame *frame = &self->state->frame;
    const struct capture_frame *piece = self->piece;
    struct data *data = &self->data;
    if (piece->first) {
        data->bits = 0;
        data->varied = false;
    }
    data->index = frame->count;
    data->count = data->clash = 0;
    data->from = piece->count;
    for (uint32_t at = 0; at < piece->count;) {
        if (frame->phase >= NSI_PHASE_IN && at < data->from) {
            data->from = at;
        } else if (frame->phase == NSI_PHASE_ADDRESS && self->dummy[frame->opcode]) {
            frame->dummy = self->dummy[frame->opcode] - 1;
        }
        uint32_t taken = whole_bytes(chip, piece->clocks + at, piece->count - at);
        if (!taken) {
            one_clock(chip, piece->clocks + at);
        }
        at += taken ? taken : 1;
    }
    collect(self);
}

void follow_decode_again(struct follower *self)
{
    norsim_chip *chip = self->chip;
    uint32_t watched = chip->watched;
    chip->watched = 0;
    self->state->traffic.frames--;
    nsi_begin_frame(chip, 0);
    chip->watched = watched;
    follow_decode(self);
}

bool follow_fits(const struct follower *self)
{
    const struct nsi_frame *frame = &self->state->frame;
    const struct nsi_command *command = follow_command(self);
    if (!command) {
        return false;
    }
    if (!self->piece->last) {
        return follow_is_read(command) || command->kind == NSI_CMD_PROGRAM;
    }
    if (follow_is_read(command)) {
        return (frame->phase == NSI_PHASE_OUT && frame->left == 8 && frame->count) ||
               (follow_role(self) == NSI_DOES_WAKE && frame->clocks % 8 == 0);
    }
    return frame->phase == NSI_PHASE_IN && frame->left == 8 && frame->count >= command->min_data &&
           (frame->count <= command->max_data || command->max_data == NSI_ANY_LENGTH);
}

bool follow_is_answered(const struct follower *self)
{
    const struct capture_frame *piece = self->piece;
    if (!piece->first || piece->count < 16 || self->state->frame.lanes != NORSIM_X1) {
        return false;
    }
    uint8_t idle = wire_byte(piece->clocks, 1);
    return (idle == 0x00 || idle == 0xFF) && wire_byte(piece->clocks + 8, 1) != idle;
}

unsigned follow_needed_lines(const struct follower *self)
{
    const struct nsi_command *command = follow_command(self);
    if (nsi_in_qpi(self->state)) {
        return 0xF;
    }
    unsigned width = command ? nsi_width(command->data_lanes) : 1;
    return width > 1 ? (1U << width) - 1 : 1;
}

uint32_t follow_clock_hz(const struct follower *self, const struct capture_frame *piece)
{
    double hz = wire_least_rate(piece, self->sample) * 1e9 / self->tick_ns;
    return hz < UINT32_MAX ? (uint32_t)hz : UINT32_MAX;
}
