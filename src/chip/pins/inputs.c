/* Inputs that are neither 0 nor 1 when they count. */
#include "chip/bus/commands.h"
#include "chip/core/chance.h"
#include "chip/pins/private.h"

struct nsi_phrase nsi_lines_text(uint8_t lines)
{
    struct nsi_phrase phrase = {""};
    for (unsigned line = 0; line < 4; line++) {
        if (lines >> line & 1) {
            phrase = nsi_phrase("%s%sIO%u", phrase.text, phrase.text[0] ? ", " : "", line);
        }
    }
    return phrase;
}

static bool takes_data(const norsim_chip *chip)
{
    const struct nsi_command *command = nsi_frame_command(chip);
    const struct nsi_frame *frame = &chip->state->frame;
    if (command->role == NSI_DOES_SET_WRAP) { /* the rest of its data is dummy bits */
        unsigned lines = (1U << nsi_width(frame->lanes)) - 1;
        return frame->count + 1 == command->max_data &&
               (nsi_wrap_bits(chip) >> (frame->left - nsi_width(frame->lanes)) & lines);
    }
    return frame->known && (command->max_data || command->kind == NSI_CMD_PROGRAM);
}

uint8_t nsi_sampled_lines(const norsim_chip *chip)
{
    const struct nsi_frame *frame = &chip->state->frame;
    uint8_t lines = (uint8_t)((1U << nsi_width(frame->lanes)) - 1);
    if (frame->phase == NSI_PHASE_OUT || frame->phase == NSI_PHASE_DUMMY || frame->lost ||
        !nsi_pins_awake(chip->state)) {
        return 0;
    }
    if (frame->phase == NSI_PHASE_OPCODE) {
        return lines;
    }
    if (frame->blocked || frame->lacks) {
        return 0;
    }
    /* In SDR the host may turn the bus around in the lower nibble of the mode. */
    if (frame->phase == NSI_PHASE_MODE) {
        return frame->left > 4 || frame->lanes & NORSIM_DDR ? lines : 0;
    }
    return frame->phase == NSI_PHASE_ADDRESS || takes_data(chip) ? lines : 0;
}

static const char *field_name(const struct nsi_frame *frame)
{
    return frame->phase == NSI_PHASE_OPCODE    ? "the opcode"
           : frame->phase == NSI_PHASE_ADDRESS ? "the address"
           : frame->phase == NSI_PHASE_MODE    ? "the mode bits"
                                               : "the data";
}

static void raise_floating(norsim_chip *chip, uint8_t lines)
{
    const struct nsi_frame *frame = &chip->state->frame;
    if (nsi_first_in_frame(&chip->state->pins, NSI_RULE_FLOATING_INPUT)) {
        nsi_raise(chip, NSI_RULE_FLOATING_INPUT, "%s floated in %s, by clock %llu: %s",
                  nsi_lines_text(lines).text, field_name(frame),
                  (unsigned long long)frame->clocks + !frame->half,
                  frame->phase == NSI_PHASE_MODE
                      ? "the chip may enter continuous read; drive FFh before the dummy clocks"
                      : "the chip may read either level; check the lanes and the output enables");
    }
}

/* A mode reset is 1s on IO0, and the other lines may float for it. So may they for traffic on one
 * lane that meets a chip in a wider mode, on which the decoder has its own findings. */
static void check_floating(norsim_chip *chip, uint8_t floating)
{
    const struct nsi_frame *frame = &chip->state->frame;
    struct nsi_pins_state *pins = &chip->state->pins;
    pins->frame.has_zero |= !(pins->level & NORSIM_PIN_IO0);
    if (!floating) {
        return;
    }
    bool wide_start = frame->implied || nsi_in_qpi(chip->state);
    bool excused = wide_start && (!pins->frame.has_zero || frame->narrow);
    if (!excused || floating & NORSIM_PIN_IO0) {
        raise_floating(chip, floating);
    }
}

static uint8_t draw_levels(const norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    uint64_t edge = state->frame.clocks * 2 + state->frame.half;
    return (uint8_t)nsi_chance(nsi_chance(state->seed, state->traffic.frames), edge);
}

struct nsi_lines nsi_sample_inputs(norsim_chip *chip, uint8_t lines, uint8_t unsettled)
{
    const struct nsi_frame *frame = &chip->state->frame;
    struct nsi_pins_state *pins = &chip->state->pins;
    struct nsi_lines seen = {pins->level & NSI_IO, pins->drive & NSI_IO};
    check_floating(chip, lines & (uint8_t)~pins->drive);

    uint8_t unknown = lines & pins->unknown;
    if (NSI_UNLIKELY(unknown | unsettled)) {
        if (unknown && nsi_first_in_frame(pins, NSI_RULE_UNKNOWN_INPUT)) {
            nsi_raise(chip, NSI_RULE_UNKNOWN_INPUT,
                      "%s was X in %s, at clock %llu: the chip read garbage",
                      nsi_lines_text(unknown).text, field_name(frame),
                      (unsigned long long)frame->clocks + !frame->half);
        }
        seen.level ^= (unknown | unsettled) & draw_levels(chip);
    }
    return seen;
}

void nsi_note_lost_levels(norsim_chip *chip, uint8_t lost)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    const char *name = "CS#";
    unsigned pin = NORSIM_PIN_CS_N;
    if (lost & NORSIM_PIN_CS_N) {
        /* A host may leave CS# to a pull-up, as long as it ends the frame first. */
        if (!pins->selected && !(pins->unknown & pin)) {
            return;
        }
    } else if (lost & NORSIM_PIN_SCK && nsi_pin_low(pins, NORSIM_PIN_CS_N)) {
        name = "SCK";
        pin = NORSIM_PIN_SCK;
    } else if (lost & pins->unknown & NORSIM_PIN_RESET_N &&
               chip->family->traits & NSI_HAS_RESET_PIN) {
        name = "RESET#";
        pin = NORSIM_PIN_RESET_N;
    } else {
        return;
    }
    bool unknown = pins->unknown & pin;
    if (nsi_pins_awake(chip->state)) {
        nsi_raise_in(chip, unknown ? NSI_RULE_UNKNOWN_INPUT : NSI_RULE_FLOATING_INPUT, "",
                     "%s %s, and is taken as %s", name, unknown ? "became X" : "began to float",
                     pin == NORSIM_PIN_SCK ? "unchanged" : "high");
    }
}
