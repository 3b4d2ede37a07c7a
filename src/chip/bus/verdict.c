#include "chip/bus/verdict.h"

#include "chip/bus/commands.h"
#include "chip/bus/decoder.h"
#include "chip/bus/output.h"
#include "chip/core/chance.h"
#include "chip/findings.h"

static bool has_read_data(const struct nsi_frame *frame)
{
    return frame->phase == NSI_PHASE_OUT && (frame->count || frame->left != 8);
}

/* FFh or FFFFh on IO0, sent to end a continuous read. */
static bool is_mode_exit(const struct nsi_frame *frame)
{
    return frame->ones && frame->clocks >= 8 && (frame->narrow || !has_read_data(frame));
}

/* A host that drove IO1, and then left IO0 to the chip, was reading on four lanes, however still
 * its upper lines were. A recording, which alone holds the timing, cannot show who drove. */
static bool looks_single_lane(const struct nsi_state *state)
{
    const struct nsi_frame *frame = &state->frame;
    return frame->narrow && frame->clocks >= 8 &&
           !(frame->drove_io1 && frame->drives && has_read_data(frame) && !frame->clash &&
             state->timing != NSI_TIMING_HELD);
}

/* Decides whether the next frame has an opcode. Returns false if that is undefined. */
static bool follow_mode_bits(norsim_chip *chip, const struct nsi_command *command)
{
    struct nsi_state *state = chip->state;
    const struct nsi_frame *frame = &state->frame;
    unsigned traits = chip->family->traits;
    if (is_mode_exit(frame) && (traits & NSI_SHORT_MODE_EXIT)) {
        state->continuous = 0;
        return true;
    }
    if (frame->phase < NSI_PHASE_MODE || (frame->phase == NSI_PHASE_MODE && frame->left == 8)) {
        return true;
    }
    bool continues = command->continues(frame->mode);
    bool undefined = frame->phase == NSI_PHASE_MODE ||
                     (frame->phase == NSI_PHASE_DUMMY && (traits & NSI_NEEDS_WHOLE_DUMMY) &&
                      (continues || frame->implied));
    if (undefined) {
        continues = nsi_frame_chance(state, 0) & 1;
        state->draws++;
    }
    state->continuous = continues ? frame->opcode : 0;
    return !undefined;
}

static void explain_single_lane(norsim_chip *chip)
{
    const struct nsi_frame *frame = &chip->state->frame;
    bool blind = nsi_sent_blind(chip->part, frame->io0);
    if (frame->implied) {
        nsi_raise(chip, blind ? NSI_RULE_NOT_HEARD : NSI_RULE_CONTINUOUS_READ,
                  "%02Xh on one lane was taken as an address: the chip is in continuous read "
                  "(%02Xh); send FFh FFh first",
                  frame->io0, frame->opcode);
    } else {
        nsi_raise(chip, blind ? NSI_RULE_NOT_HEARD : NSI_RULE_QPI_ONE_LANE,
                  "%02Xh on one lane was taken as %02Xh: the chip is in QPI mode; use four lanes, "
                  "or send %s on them",
                  frame->io0, frame->opcode, nsi_opcode_text(chip->part, NSI_DOES_EXIT_QPI).text);
    }
}

/* While a failure holds WIP, a host has to look at more than that. */
static void count_vain_polls(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    unsigned errors = chip->layout.roles[NSI_BIT_PROGRAM_FAILED].slot;
    unsigned slot = nsi_shown_slot(chip, 0);
    if (slot == errors && state->frame.count) {
        state->vain_polls = NSI_PATIENCE;
    } else if (slot == NSI_STATUS && nsi_polled_in_vain(state)) {
        nsi_remark(chip, NSI_RULE_ERROR_POLLED,
                   "has seen WIP %u times, but %s holds it for ever; read %s and send %s",
                   (unsigned)NSI_PATIENCE, nsi_failure_name(chip),
                   nsi_register_at(&chip->layout, errors)->name,
                   nsi_opcode_text(chip->part, NSI_DOES_CLEAR_ERRORS).text);
    }
}

static void conclude_read(norsim_chip *chip, const struct nsi_command *command)
{
    struct nsi_state *state = chip->state;
    const struct nsi_frame *frame = &state->frame;
    if (NSI_UNLIKELY(frame->phase == NSI_PHASE_ADDRESS)) {
        nsi_remark(chip, NSI_RULE_SHORT_FRAME, "ended inside its address");
        return;
    }
    if (NSI_UNLIKELY(frame->clash)) {
        nsi_remark(chip, NSI_RULE_CONTENTION,
                   "had the host still driving %s%s%s%swhile the chip did; release the lanes "
                   "after %u dummy clocks at the latest",
                   frame->clash & 1 ? "IO0 " : "", frame->clash & 2 ? "IO1 " : "",
                   frame->clash & 4 ? "IO2 " : "", frame->clash & 8 ? "IO3 " : "", frame->dummy);
    }
    if (NSI_UNLIKELY(frame->oddities)) {
        nsi_report_odd_bytes(chip);
    }
    if (command->kind == NSI_CMD_READ) {
        state->traffic.bytes_read += frame->count;
        nsi_array_address(chip);
    } else if (command->kind == NSI_CMD_ID && frame->count) {
        state->identified = true;
    } else if (NSI_UNLIKELY(state->condition & NSI_ERROR_HELD)) {
        count_vain_polls(chip);
    }
    if (command->run) {
        command->run(chip);
    }
}

static bool has_valid_length(const struct nsi_frame *frame, const struct nsi_command *command)
{
    return frame->phase == NSI_PHASE_IN && frame->left == 8 && frame->count >= command->min_data &&
           (frame->count <= command->max_data || command->max_data == NSI_ANY_LENGTH);
}

static void explain_address_length(norsim_chip *chip, const struct nsi_command *command)
{
    const struct nsi_frame *frame = &chip->state->frame;
    const char *mode = nsi_bit_name(&chip->layout, NSI_BIT_WIDE_ADDRESS);
    unsigned takes = frame->address_bytes;
    if (command->address == NSI_ADDR_4 || !mode) {
        nsi_refuse(chip, NSI_RULE_ADDRESS_LENGTH, "%02Xh takes %u address bytes, and %u came",
                   frame->opcode, takes, takes == 3 ? 4U : 3U);
    } else if (takes == 3) {
        nsi_refuse(chip, NSI_RULE_ADDRESS_LENGTH,
                   "%02Xh takes 3 address bytes while %s is 0, and 4 came; send %s first, or use "
                   "the 4-byte opcode",
                   frame->opcode, mode, nsi_opcode_text(chip->part, NSI_DOES_ENTER_WIDE).text);
    } else {
        nsi_refuse(chip, NSI_RULE_ADDRESS_LENGTH,
                   "%02Xh takes 4 address bytes while %s is 1, and 3 came; send 4, or %s first",
                   frame->opcode, mode, nsi_opcode_text(chip->part, NSI_DOES_EXIT_WIDE).text);
    }
}

static void explain_length(norsim_chip *chip, const struct nsi_command *command)
{
    const struct nsi_frame *frame = &chip->state->frame;
    if (frame->left % 8) {
        nsi_refuse(chip, NSI_RULE_PARTIAL_BYTE,
                   "CS# rose after %u of a byte's 8 bits, at clock %llu; send whole bytes",
                   8 - frame->left % 8U, (unsigned long long)frame->clocks);
        return;
    }
    unsigned address_bytes = frame->address_bytes;
    unsigned least = address_bytes + command->min_data;
    unsigned most = address_bytes + command->max_data;
    unsigned long long sent = frame->phase == NSI_PHASE_ADDRESS ? address_bytes - frame->left / 8U
                                                                : address_bytes + frame->count;
    if ((command->address == NSI_ADDR_3OR4 && address_bytes == 3 && sent == most + 1) ||
        (address_bytes == 4 && sent + 1 == least)) {
        explain_address_length(chip, command);
    } else {
        nsi_refuse(chip, NSI_RULE_FRAME_LENGTH,
                   "it takes %s%u byte%s%s after the opcode, not %llu; %s",
                   least == most  ? ""
                   : sent < least ? "at least "
                                  : "at most ",
                   sent < least ? least : most, (sent < least ? least : most) == 1 ? "" : "s",
                   command->data_lanes && !address_bytes ? " on four lanes" : "", sent,
                   sent < least ? "keep CS# low until the last" : "raise CS# right after the last");
    }
}

/* A frame that the host surely meant otherwise gets one finding, and none for what it became. */
static void conclude_misread(norsim_chip *chip, const struct nsi_command *command)
{
    struct nsi_state *state = chip->state;
    struct nsi_frame *frame = &state->frame;
    if (is_mode_exit(frame)) {
        frame->refused = state->continuous;
        if (frame->refused) {
            nsi_raise(chip, NSI_RULE_NOT_HEARD,
                      "%llu clocks of FFh did not end the continuous read; send FFh FFh",
                      (unsigned long long)frame->clocks);
        }
        return;
    }
    if (frame->io0 != NSI_ALL_ONES) { /* which is the mode bit reset on any number of lanes */
        explain_single_lane(chip);
    }
    frame->refused =
        !nsi_frame_heard(frame) || nsi_is_read(command) || !has_valid_length(frame, command);
    if (!frame->refused) {
        command->run(chip);
    }
}

void nsi_conclude_frame(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    struct nsi_frame *frame = &state->frame;
    const struct nsi_command *command = nsi_frame_command(chip);
    if (NSI_UNLIKELY(frame->phase == NSI_PHASE_OPCODE)) {
        frame->refused = true;
        nsi_raise(chip, NSI_RULE_SHORT_FRAME, "CS# rose after %u clocks, too few for an opcode",
                  (unsigned)frame->clocks);
        return;
    }
    state->armed &= chip->family->traits & NSI_KEEPS_VOLATILE_ENABLE ? NSI_ARMED_VOLATILE : 0;
    if (NSI_UNLIKELY(frame->refused)) { /* by the pins */
        return;
    }
    bool mode_defined = !(frame->drives && command->continues) || follow_mode_bits(chip, command);

    if (NSI_UNLIKELY(looks_single_lane(state) || is_mode_exit(frame)) && !frame->lost &&
        !(state->condition & (NSI_OFF | NSI_MISSING))) {
        conclude_misread(chip, command);
    } else if (NSI_UNLIKELY(!nsi_frame_heard(frame))) {
        state->draws += frame->garbled;
        nsi_explain_refusal(chip);
    } else if (NSI_UNLIKELY(!mode_defined)) {
        nsi_remark(chip, NSI_RULE_MODE_CUT_SHORT,
                   "ended in its %s clocks, so the chip may or may not be in continuous read; send "
                   "FFh FFh next",
                   frame->phase == NSI_PHASE_MODE ? "mode" : "dummy");
    } else if (nsi_is_read(command)) {
        conclude_read(chip, command);
    } else if (has_valid_length(frame, command)) {
        command->run(chip);
    } else {
        explain_length(chip, command);
    }
}
