#include "chip/bus/declared.h"

#include "chip/bus/decoder.h"
#include "chip/bus/verdict.h"
#include "chip/findings.h"

static struct nsi_phrase lanes_text(unsigned lanes)
{
    return nsi_phrase("x%u%s", nsi_width(nsi_lanes(lanes)), lanes & NORSIM_DDR ? " DDR" : "");
}

static bool check_opcode(norsim_chip *chip, const norsim_op *op)
{
    const struct nsi_frame *frame = &chip->state->frame;
    unsigned expected = nsi_phase_lanes(chip->state, NORSIM_X1);
    if (op->no_opcode ? frame->implied
                      : !frame->implied && nsi_lanes(op->opcode_lanes) == expected) {
        return true;
    }
    /* A short frame, one lane where the chip wants more, and FFh have findings of their own. */
    bool blind =
        op->no_opcode ? frame->opcode == NSI_ALL_ONES : nsi_sent_blind(chip->part, op->opcode);
    if (!blind && frame->clocks >= 8 && !frame->narrow) {
        struct nsi_phrase has =
            nsi_phrase("opcode %02Xh on %s", op->opcode, lanes_text(op->opcode_lanes).text);
        struct nsi_phrase wants = nsi_phrase("one on %s", lanes_text(expected).text);
        nsi_raise(chip, NSI_RULE_DECLARED_LANES, "the operation has %s, but the chip expects %s",
                  op->no_opcode ? "no opcode" : has.text,
                  frame->implied ? "none: it is in continuous read" : wants.text);
    }
    return false;
}

static bool check_lanes(norsim_chip *chip, const char *phase, unsigned declared, unsigned listed)
{
    unsigned actual = nsi_phase_lanes(chip->state, listed);
    if (nsi_lanes(declared) != actual) {
        nsi_remark(chip, NSI_RULE_DECLARED_LANES, "has its %s on %s, but the chip uses %s", phase,
                   lanes_text(declared).text, lanes_text(actual).text);
    }
    return nsi_lanes(declared) == actual;
}

static bool check_address(norsim_chip *chip, const norsim_op *op)
{
    const struct nsi_frame *frame = &chip->state->frame;
    /* A host may well send an address as data, or dummy clocks as an address. */
    if (!frame->address_bytes || (!op->address_bytes && op->tx)) {
        return true;
    }
    if (op->address_bytes != frame->address_bytes) {
        nsi_remark(chip, NSI_RULE_DECLARED_ADDRESS,
                   "has %u address bytes, but the chip takes %u; check the address mode",
                   op->address_bytes, frame->address_bytes);
        return false;
    }
    return check_lanes(chip, "address", op->address_lanes, nsi_frame_command(chip)->address_lanes);
}

static bool check_latency(norsim_chip *chip, const norsim_op *op)
{
    const struct nsi_frame *frame = &chip->state->frame;
    const struct nsi_command *command = nsi_frame_command(chip);
    unsigned bytes = op->has_mode + (frame->address_bytes ? 0U : op->address_bytes);
    unsigned declared = bytes * nsi_byte_clocks(nsi_lanes(op->address_lanes)) + op->dummy_clocks;
    unsigned mode_clocks =
        command->continues ? nsi_byte_clocks(nsi_phase_lanes(chip->state, command->address_lanes))
                           : 0;
    bool writes = !nsi_is_read(command);
    /* Only the last byte of a burst setting counts. */
    bool harmless = !op->dummy_clocks || command->role == NSI_DOES_SET_WRAP;
    if (declared == mode_clocks + frame->dummy || (writes && harmless)) {
        return true;
    }
    nsi_remark(chip, NSI_RULE_DECLARED_DUMMY,
               "has %u clocks before its data, but the chip takes %u mode and %u dummy clocks",
               declared, mode_clocks, frame->dummy);
    return false;
}

void nsi_check_declared(norsim_chip *chip, const norsim_op *op)
{
    const struct nsi_frame *frame = &chip->state->frame;
    bool exits_mode = frame->ones && frame->clocks >= 8 && (frame->narrow || !op->rx);
    if (check_opcode(chip, op) && nsi_frame_heard(frame) && frame->opcode != NSI_ALL_ONES &&
        !exits_mode && check_address(chip, op) && op->length && check_latency(chip, op)) {
        check_lanes(chip, "data", op->data_lanes, nsi_frame_command(chip)->data_lanes);
    }
}
