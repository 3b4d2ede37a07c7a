#include "pin_host.h"
#include "traffic.h"

#include "chip/bus/decoder.h"
#include "chip/registers.h"

enum way {
    BULK,
    PIECES,
    CLOCKS,
    OPERATION,
    MODE_0,
    MODE_3,
    WAYS,
};

enum {
    GAP_NS = 130,
    MOST_PHASES = 5,
};

/* With neither `tx` nor `reads`, `bits` counts dummy clocks. */
struct phase {
    const uint8_t *tx;
    bool reads;
    unsigned lanes;
    size_t bits;
};

struct frame {
    norsim_op op;
    uint8_t header[6];
    uint8_t data[LONGEST_DATA];
    struct phase phases[MOST_PHASES];
    size_t count;
    size_t pause_before; /* a phase; MOST_PHASES for none */
    uint32_t pause_ns;
    bool pause_cuts_power;
    bool whole; /* `op` says it all */
};

struct rig {
    struct choices *choices;
    struct witness ways[WAYS];
    struct pin_host hosts[WAYS];
    struct nsi_observer clock_watcher;
    uint32_t period_ps;
    bool cs_too_quick; /* half a period has been under the set-up time of CS# */
};

static void ignore_clock(struct nsi_observer *self, norsim_chip *chip,
                         const struct nsi_clock_event *event)
{
    (void)self, (void)chip, (void)event;
}

static void wait_on(struct rig *rig, enum way way, uint64_t ns)
{
    if (way >= MODE_0) {
        host_wait(&rig->hosts[way], ns * 1000);
    } else {
        norsim_wait(rig->ways[way].chip, ns);
    }
}

static void wait_all(struct rig *rig, uint64_t ns)
{
    for (enum way way = 0; way < WAYS; way++) {
        wait_on(rig, way, ns);
    }
}

static void set_period(struct rig *rig, uint32_t period_ps)
{
    rig->period_ps = period_ps;
    rig->cs_too_quick |= period_ps < 10000;
    for (enum way way = 0; way < WAYS; way++) {
        norsim_set_clock(rig->ways[way].chip, (uint32_t)(1000000000000 / period_ps));
        host_set_period(&rig->hosts[way], period_ps);
    }
}

static void set_control(struct rig *rig, enum norsim_control pin, bool high)
{
    for (enum way way = 0; way < MODE_0; way++) {
        norsim_set_control(rig->ways[way].chip, pin, high);
    }
    for (enum way way = MODE_0; way < WAYS; way++) {
        if (pin == NORSIM_WP) {
            host_hold(&rig->hosts[way], NORSIM_PIN_IO2, high ? 'z' : '0');
        } else {
            host_set(&rig->hosts[way], NORSIM_PIN_RESET_N, high ? '1' : '0');
        }
    }
}

static void add_phase(struct frame *frame, struct phase phase)
{
    if (phase.bits) {
        frame->phases[frame->count++] = phase;
    }
}

/* Only the pins know HOLD#, WP# and RESET# inside a frame, so outside quad mode the host keeps IO3
 * high and IO2 at the level of WP#. */
static void respect_controls(struct frame *frame, bool protects)
{
    norsim_op *op = &frame->op;
    const uint32_t high = protects ? 0x88888888 : 0xCCCCCCCC;
    const uint32_t low = protects ? 0x44444444 : 0;
    if (nsi_width(op->opcode_lanes) == 4) {
        op->opcode = (uint8_t)((op->opcode | high) & ~low);
    }
    if (nsi_width(op->address_lanes) == 4) {
        op->address = (op->address | high) & ~low;
        op->mode = (uint8_t)((op->mode | high) & ~low);
    }
    for (size_t i = 0; op->tx && nsi_width(op->data_lanes) == 4 && i < op->length; i++) {
        frame->data[i] = (uint8_t)((frame->data[i] | high) & ~low);
    }
}

/* Where the chip decodes four lanes, a low WP# is a 0 on IO2, which only the pins can show. */
static bool may_use_io2(const norsim_chip *chip, const norsim_op *op)
{
    const struct nsi_command *command = nsi_find_command(chip->part, op->opcode);
    return chip->state->continuous || op->no_opcode || nsi_lanes(op->opcode_lanes) != NORSIM_X1 ||
           (command &&
            (nsi_width(command->address_lanes) == 4 || nsi_width(command->data_lanes) == 4));
}

static void fill_header(struct frame *frame)
{
    const norsim_op *op = &frame->op;
    frame->header[0] = op->opcode;
    for (unsigned i = 0; i < 4; i++) {
        frame->header[1 + i] = (uint8_t)(op->address >> (24 - 8 * i));
    }
    frame->header[5] = op->mode;
}

static void lay_out(struct choices *choices, struct frame *frame)
{
    const norsim_op *op = &frame->op;
    add_phase(frame, (struct phase){frame->header, false, op->opcode_lanes, op->no_opcode ? 0 : 8});
    add_phase(frame, (struct phase){frame->header + 5 - op->address_bytes, false, op->address_lanes,
                                    8 * ((size_t)op->address_bytes + op->has_mode)});
    add_phase(frame, (struct phase){.bits = op->dummy_clocks});
    add_phase(frame, (struct phase){op->tx, op->rx, op->data_lanes, 8 * op->length});

    frame->whole = true;
    frame->pause_before = MOST_PHASES;
    if (frame->count && rarely(choices, 16)) {
        frame->whole = false;
        frame->count = 1 + choose(choices, (uint32_t)frame->count);
        struct phase *last = &frame->phases[frame->count - 1];
        size_t per_clock = last->lanes ? 8 / nsi_byte_clocks(last->lanes) : 1;
        last->bits = per_clock * choose(choices, (uint32_t)(last->bits / per_clock));
    } else if (rarely(choices, 16)) {
        frame->whole = false;
        frame->pause_before = choose(choices, MOST_PHASES - 1);
        frame->pause_ns = 100 * choose(choices, 256);
        frame->pause_cuts_power = rarely(choices, 8);
    }
}

static void copy_bits(uint8_t *to, size_t to_bit, const uint8_t *from, size_t from_bit, size_t bits)
{
    for (; bits; bits--, to_bit++, from_bit++) {
        unsigned bit = from[from_bit / 8] >> (7 - from_bit % 8) & 1;
        to[to_bit / 8] =
            (uint8_t)((to[to_bit / 8] & ~(0x80U >> to_bit % 8)) | bit << (7 - to_bit % 8));
    }
}

static void run_in_pieces(struct rig *rig, const struct phase *phase, uint8_t *rx)
{
    norsim_chip *chip = rig->ways[PIECES].chip;
    size_t per_clock = phase->lanes ? 8 / nsi_byte_clocks(phase->lanes) : 1;
    for (size_t done = 0, bits; done < phase->bits; done += bits) {
        uint32_t clocks = (uint32_t)((phase->bits - done) / per_clock);
        bits = per_clock * (clocks - choose(rig->choices, clocks));
        uint8_t piece[LONGEST_DATA] = {0};
        if (!phase->lanes) {
            norsim_dummy(chip, bits);
        } else if (phase->tx) {
            copy_bits(piece, 0, phase->tx, done, bits);
            norsim_transfer_bits(chip, phase->lanes, piece, NULL, bits);
        } else {
            norsim_transfer_bits(chip, phase->lanes, NULL, piece, bits);
            copy_bits(rx, done, piece, 0, bits);
        }
    }
}

static void run_phase(struct rig *rig, enum way way, const struct phase *phase, uint8_t *rx)
{
    norsim_chip *chip = rig->ways[way].chip;
    rx = phase->reads ? rx : NULL;
    if (way == PIECES) {
        run_in_pieces(rig, phase, rx);
    } else if (way >= MODE_0 && phase->lanes) {
        host_transfer_bits(&rig->hosts[way], phase->lanes, phase->tx, rx, phase->bits);
    } else if (way >= MODE_0) {
        host_dummy(&rig->hosts[way], phase->bits);
    } else if (phase->lanes) {
        norsim_transfer_bits(chip, phase->lanes, phase->tx, rx, phase->bits);
    } else {
        norsim_dummy(chip, phase->bits);
    }
}

static void pause_frame(struct rig *rig, enum way way, const struct frame *frame)
{
    /* The stream's SCK rests low. */
    if (way == MODE_3) {
        host_set(&rig->hosts[way], NORSIM_PIN_SCK, '0');
    }
    wait_on(rig, way, frame->pause_ns);
    if (frame->pause_cuts_power) {
        norsim_power_cycle(rig->ways[way].chip);
        wait_on(rig, way, 0); /* which tells the host that the outputs are off */
    }
}

static void run_frame(struct rig *rig, enum way way, const struct frame *frame, uint8_t *rx)
{
    norsim_chip *chip = rig->ways[way].chip;
    struct pin_host *host = &rig->hosts[way];
    if (way == OPERATION && frame->whole) {
        norsim_op op = frame->op;
        op.rx = op.rx ? rx : NULL;
        norsim_execute(chip, &op);
        return;
    }
    way >= MODE_0 ? host_select(host) : norsim_select(chip);
    for (size_t i = 0; i < frame->count; i++) {
        if (i == frame->pause_before && frame->phases[i].bits) {
            pause_frame(rig, way, frame);
        }
        run_phase(rig, way, &frame->phases[i], rx);
    }
    /* The frame may turn IO3 into a reset input. */
    if (way >= MODE_0 && nsi_has_bit(chip, NSI_BIT_IO3_RESETS) &&
        !(chip->state->frame.lanes & NORSIM_DDR)) {
        host_release(host);
    }
    way >= MODE_0 ? host_deselect(host) : norsim_deselect(chip);
}

static void note_reach(const norsim_chip *chip, struct reach *reach)
{
    const struct nsi_frame *frame = &chip->state->frame;
    reach->frames++;
    reach->ddr_reads += frame->lanes & NORSIM_DDR && frame->drives && frame->count;
    reach->qpi_frames += nsi_in_qpi(chip->state);
    reach->continuous_frames += frame->implied;
}

static bool play_frame(struct rig *rig, struct reach *reach, struct nsi_error *why)
{
    const norsim_chip *chip = rig->ways[BULK].chip;
    const struct nsi_state *state = chip->state;
    struct frame frame = {0};
    frame.op = choose_op(rig->choices, chip, frame.data);
    norsim_op *op = &frame.op;

    /* The host keeps to tRCH, and its DDR data to the set-up time of a part without DDR. */
    bool ddr = (op->opcode_lanes | op->address_lanes | op->data_lanes) & NORSIM_DDR;
    if (state->armed & NSI_ARMED_RESET) {
        set_period(rig, 100000);
    } else if (ddr && !chip->part->ac->ddr_section && rig->period_ps < 20000) {
        set_period(rig, 20000);
    }
    bool quad = nsi_quad_enabled(state);
    bool protects = !quad && !norsim_busy(chip) && rarely(rig->choices, 8);
    lay_out(rig->choices, &frame);
    protects = protects && !frame.pause_cuts_power && !may_use_io2(chip, op);
    if (!quad || norsim_busy(chip) || frame.pause_cuts_power) {
        respect_controls(&frame, protects);
    }
    fill_header(&frame);
    /* It takes two clocks in a row for the pins to see a rate. */
    const struct phase *first = &frame.phases[0];
    if (first->bits < (first->lanes ? 16 / nsi_byte_clocks(first->lanes) : 2)) {
        set_period(rig, 100000);
    }
    if (protects) {
        set_control(rig, NORSIM_WP, false);
        wait_all(rig, GAP_NS);
    }

    uint8_t read[WAYS][LONGEST_DATA] = {{0}};
    for (enum way way = 0; way < WAYS; way++) {
        run_frame(rig, way, &frame, read[way]);
        /* Four lanes can look like one beside idle lines. Only an operation knows better. */
        frame.whole = frame.whole && !(state->frame.narrow && nsi_width(op->opcode_lanes) == 4);
        if (memcmp(read[way], read[BULK], LONGEST_DATA) != 0) {
            return nsi_fail(why, "%02Xh read other data by %s", op->opcode, rig->ways[way].name);
        }
    }
    note_reach(chip, reach);
    wait_all(rig, 10);
    host_release(&rig->hosts[MODE_0]);
    host_release(&rig->hosts[MODE_3]);
    wait_all(rig, GAP_NS - 10);
    set_control(rig, NORSIM_WP, true);
    wait_all(rig, protects ? GAP_NS : 0);
    return true;
}

static void choose_period(struct rig *rig)
{
    /* Each is exact in both ps and Hz. The fastest is the last at which data meets its set-up. */
    static const uint32_t periods_ps[] = {40000, 100000, 25000, 20000, 16000, 12500, 10000, 8000};
    const struct nsi_ac *ac = rig->ways[BULK].chip->part->ac;
    uint32_t count = NSI_COUNT(periods_ps);
    while (periods_ps[count - 1] < ac->data_setup.ps * (ac->ddr_section ? 4 : 2)) {
        count--;
    }
    set_period(rig, periods_ps[choose(rig->choices, choose(rig->choices, 2) ? count : 3)]);
}

static void call_from_outside(norsim_chip *chip, unsigned call, unsigned value)
{
    if (call == 0) {
        norsim_power_cycle(chip);
    } else if (call == 1) {
        norsim_set_supply(chip, value < 128 ? 3000 : 24 * (value - 128));
    } else if (call == 2) {
        norsim_inject(chip, (enum norsim_fault)(value % 8), value, (uint8_t)value);
    } else {
        norsim_clear_faults(chip);
        norsim_power_on(chip);
        norsim_wait_ready(chip);
    }
}

static void play_event(struct rig *rig)
{
    unsigned event = choose(rig->choices, 32);
    unsigned value = choose(rig->choices, 256);
    if (event < 8) {
        wait_all(rig, (uint64_t)value << choose(rig->choices, 16));
    } else if (event < 14) {
        choose_period(rig);
    } else if (event == 14) {
        /* The host keeps to tRPH and tRS. */
        const struct nsi_state *state = rig->ways[BULK].chip->state;
        bool resetting = state->delay != NSI_D_POWER_UP && state->ready_ns > state->now.ns;
        wait_all(rig, resetting ? state->ready_ns - state->now.ns : 0);
        wait_all(rig, state->ready_ns < state->now.ns + GAP_NS ? 2 * GAP_NS : 0);
        set_control(rig, NORSIM_RESET, false);
        wait_all(rig, 2 * value);
        set_control(rig, NORSIM_RESET, true);
        wait_all(rig, GAP_NS);
    } else {
        for (enum way way = 0; way < WAYS; way++) {
            call_from_outside(rig->ways[way].chip, event - 15, value);
        }
    }
}

static bool timing_was_clean(const struct rig *rig, enum way way, struct nsi_error *why)
{
    for (enum nsi_rule rule = NSI_RULE_UNKNOWN_INPUT; is_pin_rule(rule); rule++) {
        bool excused =
            rule == NSI_RULE_FLOATING_CONTROL ||
            (rig->cs_too_quick && (rule == NSI_RULE_CS_SETUP_TIME ||
                                   rule == NSI_RULE_CS_HOLD_TIME || rule == NSI_RULE_CLOCK_PULSE));
        if (!excused && rig->ways[way].chip->store->tally.by_rule[rule]) {
            return nsi_fail(why, "%s raised %s", rig->ways[way].name, nsi_rules[rule].name);
        }
    }
    return true;
}

static bool play(struct rig *rig, struct reach *reach, struct nsi_error *why)
{
    bool same = true;
    while (same && rig->choices->left) {
        if (rarely(rig->choices, 3)) {
            play_event(rig);
        } else {
            same = play_frame(rig, reach, why);
        }
        for (enum way way = 1; same && way < WAYS; way++) {
            same = same_state(&rig->ways[BULK], &rig->ways[way], why) &&
                   timing_was_clean(rig, way, why);
        }
    }
    for (enum way way = 1; same && way < WAYS; way++) {
        same = same_cells(&rig->ways[BULK], &rig->ways[way], why);
    }
    const norsim_chip *chip = rig->ways[BULK].chip;
    const struct nsi_frame *frame = &chip->state->frame;
    return same ||
           nsi_fail(why, "%s, frame %llu (%02Xh, %llu clocks of %u ps): %s", chip->part->name,
                    (unsigned long long)chip->state->traffic.frames, frame->opcode,
                    (unsigned long long)frame->clocks, rig->period_ps, why->text);
}

bool ways_agree(struct choices *choices, struct reach *reach, struct nsi_error *why)
{
    static const char *const names[WAYS] = {
        "the stream", "the stream in pieces", "the stream clock by clock",
        "operation",  "the pins in mode 0",   "the pins in mode 3"};
    struct rig rig = {.choices = choices, .clock_watcher = {.clock = ignore_clock}};
    norsim_chip *chips[WAYS];
    choose_chips(choices, chips, WAYS);
    for (enum way way = 0; way < WAYS; way++) {
        start_witness(&rig.ways[way], chips[way], names[way], false);
    }
    rig.hosts[MODE_0] = host_on(chips[MODE_0], false);
    rig.hosts[MODE_3] = host_on(chips[MODE_3], true);
    nsi_observe(chips[CLOCKS], &rig.clock_watcher);
    set_period(&rig, 40000);

    bool same = play(&rig, reach, why);
    add_reach(reach, chips[BULK]);
    for (enum way way = 0; way < WAYS; way++) {
        norsim_free(chips[way]);
    }
    return same;
}
