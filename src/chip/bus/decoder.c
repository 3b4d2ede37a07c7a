#include "chip/bus/decoder.h"

#include "chip/bus/output.h"
#include "chip/bus/verdict.h"

/* In these conditions a read gives garbage; in any other that blocks it, the chip stays silent. */
enum {
    GARBLING = NSI_QPI | NSI_LOW_SUPPLY | NSI_UNINITIALISED
};

static void enter(struct nsi_frame *frame, enum nsi_phase phase, unsigned left)
{
    frame->phase = (uint8_t)phase;
    frame->left = (uint8_t)left;
}

static void enter_data(struct nsi_state *state, const struct nsi_command *command)
{
    state->frame.lanes = nsi_phase_lanes(state, command->data_lanes);
    enter(&state->frame, nsi_is_read(command) ? NSI_PHASE_OUT : NSI_PHASE_IN, 8);
    if (command->kind == NSI_CMD_PROGRAM) {
        __builtin_memset(state->data, 0xFF, NSI_PAGE);
    }
}

/* Moves on to the next phase that the command has. */
static void next_phase(struct nsi_state *state, const struct nsi_command *command)
{
    struct nsi_frame *frame = &state->frame;
    if (frame->phase < NSI_PHASE_ADDRESS && frame->address_bytes) {
        frame->lanes = nsi_phase_lanes(state, command->address_lanes);
        enter(frame, NSI_PHASE_ADDRESS, 8U * frame->address_bytes);
    } else if (frame->phase < NSI_PHASE_MODE && command->continues) {
        enter(frame, NSI_PHASE_MODE, 8);
    } else if (frame->phase < NSI_PHASE_DUMMY && frame->dummy) {
        frame->lanes = nsi_phase_lanes(state, command->data_lanes);
        enter(frame, NSI_PHASE_DUMMY, frame->dummy * (frame->lanes & NORSIM_DDR ? 2U : 1U));
    } else {
        enter_data(state, command);
    }
}

static uint8_t lacking(const struct nsi_state *state, unsigned needs)
{
    unsigned has = state->modes.grants;
    has |= state->reg[NSI_STATUS] & NSI_WEL ? NSI_NEEDS_WEL | NSI_NEEDS_ANY_ENABLE : 0U;
    has |= state->armed & NSI_ARMED_VOLATILE ? NSI_NEEDS_ANY_ENABLE : 0U;
    has |= state->armed & NSI_ARMED_RESET ? NSI_NEEDS_RESET_ENABLE : 0U;
    has |= state->frame.start_ns >= state->writable_ns ? NSI_NEEDS_TPUW : 0U;
    return (uint8_t)(needs & ~has);
}

static void set_latency(norsim_chip *chip, const struct nsi_command *command)
{
    struct nsi_state *state = chip->state;
    unsigned mhz = nsi_command_mhz(chip, command);
    state->frame.dummy = command->dummy;
    if (command->latency) {
        const struct nsi_latency *latency = nsi_latency_now(state, command);
        state->frame.dummy = latency->dummy[state->modes.latency];
        mhz = latency->mhz[state->modes.latency];
    }
    state->frame.limit_hz = mhz * 1000000;
}

/* Decides whether the command is heard. One that is not is still decoded, for its finding. */
static inline const struct nsi_command *judge_opcode(norsim_chip *chip, uint8_t opcode)
{
    struct nsi_state *state = chip->state;
    struct nsi_frame *frame = &state->frame;
    const struct nsi_command *command = nsi_find_command(chip->part, opcode);
    frame->opcode = opcode;
    frame->armed = state->armed;
    if (!command) {
        frame->blocked |= state->condition;
        return NULL;
    }
    frame->known = true;
    frame->blocked |= nsi_blocking(state, command);
    frame->lacks = command->needs ? lacking(state, command->needs) : 0;
    frame->address_bytes = command->address;
    if (command->address == NSI_ADDR_3OR4) {
        frame->address_bytes = state->modes.address_bytes;
        frame->high_address = frame->address_bytes == 3 ? state->modes.high_address : 0;
    }
    set_latency(chip, command);
    frame->drives = !(frame->blocked & ~GARBLING) && !frame->lacks && !frame->early && !frame->lost;
    frame->garbled = frame->drives && (frame->blocked || frame->hz > frame->limit_hz);
    return command;
}

static void after_opcode(struct nsi_state *state, const struct nsi_command *command)
{
    if (command) {
        next_phase(state, command);
    } else {
        enter(&state->frame, NSI_PHASE_IN, 8);
    }
}

void nsi_begin_frame(norsim_chip *chip, uint32_t hz)
{
    struct nsi_state *state = chip->state;
    struct nsi_frame *frame = &state->frame;
    __builtin_memset(frame, 0, offsetof(struct nsi_frame, odd_index));
    frame->start_ns = state->now.ns;
    frame->hz = hz;
    frame->early = state->now.ns < state->ready_ns;
    frame->lanes = nsi_phase_lanes(state, NORSIM_X1);
    frame->narrow = nsi_in_qpi(state);
    enter(frame, NSI_PHASE_OPCODE, 8);
    state->traffic.frames++;
    nsi_state_changed(chip);
    if (state->continuous) {
        frame->implied = frame->narrow = frame->ones = true;
        after_opcode(state, judge_opcode(chip, state->continuous));
    }
    NSI_NOTIFY(chip, signal, NSI_SIGNAL_SELECT, true);
}

static void tell_of_frame(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    const struct nsi_frame *frame = &state->frame;
    struct nsi_frame_event event = {
        .number = state->traffic.frames,
        .start_ns = frame->start_ns,
        .end_ns = state->now.ns,
        .clocks = frame->clocks,
        .bytes = frame->count,
        .address = nsi_full_address(frame),
        .target = nsi_target(chip),
        .opcode = frame->opcode,
        .kind = frame->known ? nsi_frame_command(chip)->kind : NSI_CMD_UNKNOWN,
        .address_bytes = frame->phase > NSI_PHASE_ADDRESS ? frame->address_bytes : 0,
        .lanes = frame->lanes,
        .status = state->reg[NSI_STATUS],
        .has_opcode = frame->phase > NSI_PHASE_OPCODE,
        .implied = frame->implied,
        .refused = frame->refused,
    };
    NSI_NOTIFY(chip, frame, &event);
}

void nsi_end_frame(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    state->traffic.clocks += state->frame.clocks;
    nsi_conclude_frame(chip);
    if (NSI_UNLIKELY(chip->watched & NSI_WATCH_frame)) {
        tell_of_frame(chip);
    }
    state->frame.phase = NSI_PHASE_DESELECTED;
    NSI_NOTIFY(chip, signal, NSI_SIGNAL_SELECT, false);
}

void nsi_frame_clock(norsim_chip *chip, uint32_t hz)
{
    struct nsi_frame *frame = &chip->state->frame;
    if (hz > frame->hz) {
        frame->hz = hz;
        frame->garbled |= frame->drives && hz > frame->limit_hz;
    }
}

/* Where input byte `index` goes: a program's buffer is its page. */
static unsigned input_place(const norsim_chip *chip, uint64_t index)
{
    const struct nsi_frame *frame = &chip->state->frame;
    bool paged = frame->known && nsi_frame_command(chip)->kind == NSI_CMD_PROGRAM;
    return (unsigned)((index + (paged ? frame->address : 0)) % NSI_PAGE);
}

static void take_bits(norsim_chip *chip, unsigned bits, unsigned count)
{
    struct nsi_state *state = chip->state;
    struct nsi_frame *frame = &state->frame;
    frame->shift = frame->shift << count | bits;
    frame->left = (uint8_t)(frame->left - count);
    if (frame->left) {
        return;
    }
    uint32_t field = frame->shift;
    frame->shift = 0;
    switch (frame->phase) {
    case NSI_PHASE_OPCODE:
        after_opcode(state, judge_opcode(chip, (uint8_t)field));
        break;
    case NSI_PHASE_ADDRESS:
        frame->address = field;
        next_phase(state, nsi_frame_command(chip));
        break;
    case NSI_PHASE_MODE:
        frame->mode = (uint8_t)field;
        next_phase(state, nsi_frame_command(chip));
        break;
    default:
        state->data[input_place(chip, frame->count++)] = (uint8_t)field;
        frame->left = 8;
        break;
    }
}

static void take_dummy(norsim_chip *chip, unsigned count)
{
    struct nsi_frame *frame = &chip->state->frame;
    frame->left = (uint8_t)(frame->left - count);
    if (!frame->left) {
        enter_data(chip->state, nsi_frame_command(chip));
    }
}

struct nsi_lines nsi_output(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    struct nsi_frame *frame = &state->frame;
    if (frame->drives && frame->phase == NSI_PHASE_OUT) {
        if (!frame->loaded) {
            frame->shift = nsi_output_byte(chip, frame->count);
            frame->loaded = true;
        }
        unsigned width = nsi_width(frame->lanes);
        unsigned lines = (1U << width) - 1;
        unsigned bits = frame->shift >> (frame->left - width) & lines;
        unsigned first = width == 1; /* SO is IO1 */
        return (struct nsi_lines){(uint8_t)(bits << first), (uint8_t)(lines << first)};
    }
    /* The learning pattern fills the last four dummy clocks of a DDR read. */
    if (frame->drives && frame->phase == NSI_PHASE_DUMMY && (frame->lanes & NORSIM_DDR) &&
        frame->left <= 8 && state->modes.pattern) {
        return (struct nsi_lines){state->modes.pattern >> (frame->left - 1) & 1 ? 0xF : 0, 0xF};
    }
    return (struct nsi_lines){0, 0};
}

static unsigned level_of(const struct nsi_state *state, struct nsi_lines host)
{
    return (host.level & host.drive) | (state->floating & ~(unsigned)host.drive);
}

static void edge(norsim_chip *chip, struct nsi_lines host)
{
    struct nsi_frame *frame = &chip->state->frame;
    unsigned width = nsi_width(frame->lanes);
    if (frame->phase != NSI_PHASE_DUMMY && frame->phase != NSI_PHASE_OUT) {
        take_bits(chip, level_of(chip->state, host) & ((1U << width) - 1), width);
        return;
    }
    frame->clash |= nsi_output(chip).drive & host.drive;
    if (frame->phase == NSI_PHASE_DUMMY) {
        take_dummy(chip, 1);
    } else if ((frame->left = (uint8_t)(frame->left - width)) == 0) {
        frame->count++;
        frame->left = 8;
        frame->loaded = false;
    }
}

static bool is_looking(const struct nsi_frame *frame)
{
    return frame->clocks < 8 && (frame->narrow || frame->ones);
}

/* Watches the first eight clocks for a host that sends on IO0 alone. Where all lines seem driven,
 * as in a recording, that shows as IO3 and IO2 high and IO1 still. */
static void look_at_lanes(struct nsi_state *state, struct nsi_lines host)
{
    struct nsi_frame *frame = &state->frame;
    unsigned level = level_of(state, host);
    if (frame->clocks == 0) {
        frame->io1 = level & 2;
        frame->drove_io1 = host.drive & 2;
    }
    bool idle_above = nsi_width(frame->lanes) == 4 && (level & 0xE) == (0xCU | frame->io1);
    frame->narrow &= host.drive & 2 ? idle_above : (bool)(host.drive & 1);
    frame->ones &= (bool)(level & 1);
    frame->io0 = (uint8_t)((unsigned)frame->io0 << 1 | (level & 1));
}

bool nsi_rise(norsim_chip *chip, struct nsi_lines host)
{
    struct nsi_frame *frame = &chip->state->frame;
    if (NSI_UNLIKELY(is_looking(frame))) {
        look_at_lanes(chip->state, host);
    }
    frame->clocks++;
    frame->half = frame->lanes & NORSIM_DDR;
    edge(chip, host);
    return frame->half;
}

void nsi_fall(norsim_chip *chip, struct nsi_lines host)
{
    if (chip->state->frame.half) {
        chip->state->frame.half = false;
        edge(chip, host);
    }
}

static size_t shift_in(norsim_chip *chip, const uint8_t *tx, size_t length)
{
    struct nsi_state *state = chip->state;
    /* Only the last page's worth stays in the buffer. */
    for (size_t done = length > NSI_PAGE ? length - NSI_PAGE : 0, piece; done < length;
         done += piece) {
        unsigned place = input_place(chip, state->frame.count + done);
        piece = NSI_PAGE - place < length - done ? NSI_PAGE - place : length - done;
        if (tx) {
            __builtin_memcpy(state->data + place, tx + done, piece);
        } else {
            __builtin_memset(state->data + place, 0, piece);
        }
    }
    state->frame.count += length;
    return length;
}

static size_t shift_out(norsim_chip *chip, uint8_t *rx, size_t length)
{
    struct nsi_state *state = chip->state;
    struct nsi_frame *frame = &state->frame;
    if (!rx) {
        rx = state->data; /* unused in a read, and the bytes still have to be looked at */
        length = length < NSI_PAGE ? length : NSI_PAGE;
    }
    if (frame->loaded || nsi_frame_command(chip)->read) {
        *rx = frame->loaded ? (uint8_t)frame->shift : nsi_output_byte(chip, frame->count);
        length = 1;
    } else {
        nsi_array_bytes(chip, frame->count, rx, length);
    }
    frame->loaded = false;
    frame->count += length;
    return length;
}

/* Bytes in a phase where the chip drives nothing. */
static size_t shift_silently(norsim_chip *chip, unsigned lanes, const uint8_t *tx, size_t length)
{
    struct nsi_frame *frame = &chip->state->frame;
    switch (frame->phase) {
    case NSI_PHASE_DUMMY:
        if ((frame->lanes & NORSIM_DDR) || frame->left < nsi_byte_clocks(lanes)) {
            return 0;
        }
        take_dummy(chip, nsi_byte_clocks(lanes));
        return 1;
    case NSI_PHASE_OUT:
        frame->count += length;
        return length;
    case NSI_PHASE_IN:
        return shift_in(chip, tx, length);
    case NSI_PHASE_ADDRESS:
        length = length < frame->left / 8U ? length : frame->left / 8U;
        break;
    default:
        length = 1;
        break;
    }
    for (size_t i = 0; i < length; i++) {
        take_bits(chip, tx ? tx[i] : 0, 8);
    }
    return length;
}

size_t nsi_shift_bytes(norsim_chip *chip, unsigned lanes, const uint8_t *tx, uint8_t *rx,
                       size_t length)
{
    struct nsi_frame *frame = &chip->state->frame;
    bool chip_sends = frame->phase == NSI_PHASE_OUT;
    bool in_step =
        frame->phase == NSI_PHASE_DUMMY || (lanes == frame->lanes && frame->left % 8 == 0 &&
                                            (lanes == NORSIM_X1 || chip_sends == !tx));
    if (!in_step || !length || frame->half || is_looking(frame)) {
        return 0;
    }
    if (chip_sends && frame->drives) {
        length = shift_out(chip, rx, length);
    } else {
        length = shift_silently(chip, lanes, tx, length);
        if (rx) {
            __builtin_memset(rx, nsi_floating_byte(chip->state), length);
        }
    }
    frame->clocks += (uint64_t)length * nsi_byte_clocks(lanes);
    return length;
}

bool nsi_shift_header(norsim_chip *chip, const norsim_op *op)
{
    struct nsi_state *state = chip->state;
    struct nsi_frame *frame = &state->frame;
    if (frame->implied || op->no_opcode || nsi_lanes(op->opcode_lanes) != frame->lanes) {
        return false;
    }
    const struct nsi_command *command = judge_opcode(chip, op->opcode);
    frame->narrow = false;
    frame->clocks = nsi_byte_clocks(frame->lanes);
    unsigned lanes = nsi_lanes(op->address_lanes);
    if (!command || op->address_bytes != frame->address_bytes || op->dummy_clocks != frame->dummy ||
        op->has_mode != !!command->continues ||
        (op->address_bytes && lanes != nsi_phase_lanes(state, command->address_lanes))) {
        after_opcode(state, command);
        return false;
    }
    frame->address = (uint32_t)(op->address & ((UINT64_C(1) << 8 * op->address_bytes) - 1));
    frame->mode = op->has_mode ? op->mode : 0;
    frame->clocks +=
        (op->address_bytes + (unsigned)op->has_mode) * nsi_byte_clocks(lanes) + frame->dummy;
    enter_data(state, command);
    return true;
}

bool nsi_output_ahead(norsim_chip *chip, uint8_t *data, size_t length)
{
    const struct nsi_frame *frame = &chip->state->frame;
    if (frame->phase != NSI_PHASE_OUT || frame->left != 8 || !frame->drives ||
        nsi_frame_command(chip)->read) {
        return false;
    }
    nsi_array_bytes(chip, frame->count, data, length);
    return true;
}
