#include "traffic.h"

#include "chip/bus/decoder.h"
#include "chip/pins/pins.h"

#include <norsim/pins.h>

enum {
    FAST,
    SLOW,
    IO = 0xF,
};

struct pair {
    struct choices *choices;
    struct reach *reach;
    struct witness paths[2];
    norsim_pins pins;
    uint64_t now_ps;
    uint64_t half_ps[2];
    uint32_t calm_edges; /* until the next mishap */
    bool differed;
};

static void apply(struct pair *pair)
{
    norsim_chip *fast = pair->paths[FAST].chip;
    norsim_chip *slow = pair->paths[SLOW].chip;
    norsim_pins one = norsim_drive(fast, pair->pins, pair->now_ps);
    norsim_pins other = norsim_drive(slow, pair->pins, pair->now_ps);
    nsi_pins_catch_up(slow);
    pair->reach->fast_edges += fast->state->pins.run.edges && fast->state->pins.run.done;
    pair->differed |= one.level != other.level || one.drive != other.drive ||
                      norsim_now_ns(fast) != norsim_now_ns(slow);
}

static void call_from_outside(norsim_chip *chip, unsigned call, uint8_t value)
{
    switch (call) {
    case 0:
        norsim_wait(chip, value);
        break;
    case 1:
        norsim_poke(chip, value, &value, 1);
        break;
    case 2:
        norsim_inject(chip, (enum norsim_fault)(value % 3), value, value);
        break;
    case 3:
        norsim_power_cycle(chip);
        break;
    case 4:
        norsim_transfer(chip, NORSIM_X1, &value, NULL, 1);
        break;
    case 5:
        (value & 1 ? norsim_select : norsim_deselect)(chip);
        break;
    default:
        norsim_set_control(chip, (enum norsim_control)(value % 3), value & 0xC0);
        break;
    }
}

static void have_mishap(struct pair *pair)
{
    static const uint64_t leaps_ps[] = {1000000, (uint64_t)1 << 53, INT64_MAX,
                                        -((uint64_t)1 << 40)};
    struct choices *choices = pair->choices;
    norsim_pins before = pair->pins;
    unsigned kind = choose(choices, 8);
    uint8_t value = (uint8_t)choose(choices, 256);
    if (kind < 3) {
        pair->half_ps[value & 1] = 2500 + 250 * choose(choices, 64);
    } else if (kind == 3) {
        pair->now_ps += rarely(choices, 4) ? CHOOSE_FROM(choices, leaps_ps) : 10 * value;
        apply(pair);
    } else if (kind == 4) {
        unsigned call = choose(choices, 7);
        call_from_outside(pair->paths[FAST].chip, call, value);
        call_from_outside(pair->paths[SLOW].chip, call, value);
    } else {
        uint8_t *field = kind == 5   ? &pair->pins.level
                         : kind == 6 ? &pair->pins.drive
                                     : &pair->pins.unknown;
        *field ^= (uint8_t)(1U << value % 8);
        pair->now_ps += 20 * value;
        apply(pair);
        pair->pins = rarely(choices, 4) ? pair->pins : before;
    }
    pair->calm_edges = choose(choices, 1024);
}

static void toggle_clock(struct pair *pair)
{
    if (pair->calm_edges-- == 0) {
        have_mishap(pair);
        pair->calm_edges += pair->choices->left ? 0 : UINT16_MAX;
    }
    pair->now_ps += pair->half_ps[!!(pair->pins.level & NORSIM_PIN_SCK)];
    pair->pins.level ^= NORSIM_PIN_SCK;
    apply(pair);
}

/* `tx` is NULL for dummy clocks and for reading. */
static void clock_bits(struct pair *pair, unsigned lanes, const uint8_t *tx, size_t bits)
{
    unsigned width = nsi_width(lanes);
    unsigned lines = (1U << width) - 1;
    pair->pins.drive = (uint8_t)((pair->pins.drive & ~IO) | (tx ? lines : 0));
    for (size_t done = 0; done < bits; done += width) {
        unsigned level = tx ? tx[done / 8] >> (8 - width - done % 8) & lines : 0;
        pair->pins.level = (uint8_t)((pair->pins.level & ~IO) | level);
        if (tx) {
            pair->now_ps += 2000;
            apply(pair);
        }
        toggle_clock(pair);
        if (!(lanes & NORSIM_DDR)) {
            toggle_clock(pair);
        }
    }
}

static void play_frame(struct pair *pair)
{
    uint8_t data[LONGEST_DATA];
    norsim_op op = choose_op(pair->choices, pair->paths[SLOW].chip, data);
    const uint8_t header[] = {(uint8_t)(op.address >> 24), (uint8_t)(op.address >> 16),
                              (uint8_t)(op.address >> 8), (uint8_t)op.address, op.mode};
    pair->pins = (norsim_pins){.drive = NORSIM_PIN_CS_N | NORSIM_PIN_SCK};
    apply(pair);
    clock_bits(pair, op.opcode_lanes, &op.opcode, op.no_opcode ? 0 : 8);
    clock_bits(pair, op.address_lanes, header + 4 - op.address_bytes,
               8 * ((size_t)op.address_bytes + op.has_mode));
    clock_bits(pair, NORSIM_X1, NULL, op.dummy_clocks);
    clock_bits(pair, op.data_lanes, op.tx, 8 * op.length);
    pair->now_ps += 250 * choose(pair->choices, 256);
    pair->pins.level |= NORSIM_PIN_CS_N;
    apply(pair);
    pair->now_ps += (uint64_t)1000 << choose(pair->choices, 20);
    pair->reach->frames++;
}

bool paths_agree(struct choices *choices, struct reach *reach, struct nsi_error *why)
{
    struct pair pair = {choices, reach, .half_ps = {10000, 10000}};
    norsim_chip *chips[2];
    choose_chips(choices, chips, 2);
    start_witness(&pair.paths[FAST], chips[FAST], "the fast path", true);
    start_witness(&pair.paths[SLOW], chips[SLOW], "the slow path", true);
    bool same = true;
    while (same && choices->left) {
        play_frame(&pair);
        nsi_pins_catch_up(chips[FAST]);
        same = same_state(&pair.paths[FAST], &pair.paths[SLOW], why) &&
               (!pair.differed || nsi_fail(why, "the outputs or times differ in frame %llu",
                                           (unsigned long long)chips[SLOW]->state->traffic.frames));
    }
    same = same && same_cells(&pair.paths[FAST], &pair.paths[SLOW], why);
    add_reach(reach, chips[FAST]);
    norsim_free(chips[FAST]);
    norsim_free(chips[SLOW]);
    return same;
}
