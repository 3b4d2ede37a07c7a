/* Saying why a command was not heard: the most basic reason comes first. */
#include "chip/bus/commands.h"
#include "chip/bus/decoder.h"
#include "chip/bus/verdict.h"
#include "chip/findings.h"

#define OPCODE(role) nsi_opcode_text(chip->part, NSI_DOES_##role).text

static bool explain_dead(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    unsigned blocked = state->frame.blocked;
    if (blocked & NSI_MISSING) {
        nsi_refuse(chip, NSI_RULE_INJECTED_FAULT, "the chip is missing");
    } else if (blocked & NSI_IN_RESET) {
        nsi_refuse(chip, NSI_RULE_IN_RESET, "a reset input is low; release it and wait tRPH");
    } else if (blocked & (NSI_OFF | NSI_LOW_SUPPLY)) {
        nsi_refuse(chip, NSI_RULE_NO_POWER, "VCC was under the minimum of %u mV",
                   chip->part->supply.min_mv);
    } else if (state->frame.lost) {
        nsi_refuse(chip, NSI_RULE_POWER_CUT, "power loss or a reset came before CS# rose");
    } else if (blocked & NSI_UNINITIALISED) {
        nsi_refuse(chip, NSI_RULE_BAD_POWER_CYCLE,
                   "the last power-on reset failed; switch VCC fully off and on");
    } else {
        return false;
    }
    return true;
}

static void explain_unknown(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    bool enabled = state->reg[NSI_STATUS] & NSI_WEL;
    /* A host that sends a mode reset to a part without modes has restarted, and will probe anew. */
    state->identified &= state->frame.opcode != NSI_ALL_ONES;
    nsi_refuse(chip, enabled || state->identified ? NSI_RULE_UNKNOWN_OPCODE : NSI_RULE_PROBE,
               "the %s has no such command%s", chip->part->name,
               enabled ? ", and WEL stays 1" : "");
}

static void explain_delay(norsim_chip *chip, enum nsi_delay delay, uint64_t end_ns)
{
    static const char *const after[NSI_DELAYS] = {
        [NSI_D_POWER_UP] = "power-up",
        [NSI_D_PUW] = "power-up to write",
        [NSI_D_RES] = "waking",
        [NSI_D_RES_ID] = "waking",
        [NSI_D_RESET] = "a reset",
        [NSI_D_RH] = "the reset pulse",
        [NSI_D_QEN] = "entering quad or QPI mode",
        [NSI_D_QEX] = "leaving quad or QPI mode",
    };
    const struct nsi_named_delay *named = &chip->family->delays[delay];
    nsi_refuse(chip, delay <= NSI_D_PUW ? NSI_RULE_POWER_UP : NSI_RULE_TOO_SOON,
               "it came %s too soon; wait %s, %s, after %s",
               nsi_duration_text(end_ns - chip->state->frame.start_ns).text, named->name,
               nsi_duration_text(named->ns).text, after[delay] ? after[delay] : OPCODE(SLEEP));
}

static void explain_busy(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    struct nsi_phrase advice = nsi_phrase("poll %s until %s is 0", OPCODE(POLL),
                                          nsi_bits_name(&chip->layout, NSI_STATUS, NSI_WIP));
    if (state->running.kind == NSI_OP_NONE) {
        nsi_refuse(chip, NSI_RULE_BUSY, "the chip was busy when the opcode came; %s", advice.text);
    } else if (state->busy_until_ns == NSI_NEVER) {
        nsi_refuse(chip, NSI_RULE_BUSY, "the %s is still running; %s",
                   nsi_operation_text(chip, &state->running).text, advice.text);
    } else {
        nsi_refuse(chip, NSI_RULE_BUSY, "the %s %s %s more%s; %s",
                   nsi_operation_text(chip, &state->running).text,
                   state->suspending ? "takes" : "runs for",
                   nsi_duration_text(state->busy_until_ns - state->now.ns).text,
                   state->suspending ? " to suspend" : "", advice.text);
    }
}

static void explain_suspended(norsim_chip *chip)
{
    unsigned role = nsi_frame_command(chip)->role;
    struct nsi_phrase operation = nsi_operation_text(chip, &chip->state->suspended);
    if (role == NSI_DOES_SUSPEND) {
        nsi_refuse(chip, NSI_RULE_SUSPENDED,
                   "the %s is suspended already, and only one operation can be", operation.text);
        return;
    }
    bool resets = role == NSI_DOES_RESET_ENABLE || role == NSI_DOES_RESET;
    nsi_refuse(chip, NSI_RULE_SUSPENDED, "the %s is suspended%s; resume it with %s first",
               operation.text,
               resets ? ", and the datasheet is unclear whether a reset is heard then" : "",
               OPCODE(RESUME));
}

static void explain_asleep(norsim_chip *chip)
{
    struct nsi_phrase wake_time = nsi_duration_text(chip->family->delays[NSI_D_RES].ns);
    if (nsi_frame_command(chip)->kind == NSI_CMD_STATUS && nsi_polled_in_vain(chip->state)) {
        chip->state->frame.refused = true; /* nsi_refuse() would make a note of it */
        nsi_remark(chip, NSI_RULE_SLEEP_POLLED,
                   "has gone unheard %u times in deep power-down; send %s and wait %s",
                   (unsigned)NSI_PATIENCE, OPCODE(WAKE), wake_time.text);
    } else {
        nsi_refuse(chip, NSI_RULE_ASLEEP, "the chip is in deep power-down; send %s and wait %s",
                   OPCODE(WAKE), wake_time.text);
    }
}

/* The first read of the array that QPI has, and the first of any register. */
static struct nsi_phrase qpi_reads(const norsim_chip *chip)
{
    unsigned array = 0;
    unsigned any = 0;
    for (unsigned opcode = UINT8_MAX; opcode > 0; opcode--) {
        const struct nsi_command *row = nsi_find_command(chip->part, (uint8_t)opcode);
        if (row && (row->heard & NSI_QPI)) {
            array = row->kind == NSI_CMD_READ ? opcode : array;
            any = row->read && row->registers && row->registers->map ? opcode : any;
        }
    }
    return any ? nsi_phrase("%02Xh or %02Xh", array, any) : nsi_phrase("%02Xh", array);
}

static void explain_locks_off(norsim_chip *chip)
{
    const struct nsi_role_place *place = &chip->layout.roles[NSI_BIT_LOCKS_ON];
    nsi_refuse(chip, NSI_RULE_LOCKS_DISABLED, "%s is 0; set bit %u of %s first",
               nsi_bit_name(&chip->layout, NSI_BIT_LOCKS_ON), (unsigned)__builtin_ctz(place->mask),
               nsi_register_at(&chip->layout, place->slot)->name);
}

static void explain_condition(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    unsigned blocked = state->frame.blocked;
    if (blocked & NSI_ASLEEP) {
        explain_asleep(chip);
    } else if (blocked & NSI_ERROR_HELD) {
        nsi_refuse(chip, NSI_RULE_ERROR_HELD, "%s is set and holds WIP; clear it with %s",
                   nsi_failure_name(chip), OPCODE(CLEAR_ERRORS));
    } else if (blocked & (NSI_BUSY | NSI_BUSY_REGISTER)) {
        explain_busy(chip);
    } else if (blocked & (NSI_ERASE_SUSPENDED | NSI_PROGRAM_SUSPENDED)) {
        explain_suspended(chip);
    } else {
        nsi_refuse(chip, NSI_RULE_NOT_IN_QPI,
                   "QPI mode lacks it; read with %s, or leave QPI with %s", qpi_reads(chip).text,
                   OPCODE(EXIT_QPI));
    }
}

static void explain_need(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    unsigned lacks = state->frame.lacks;
    unsigned kind = nsi_frame_command(chip)->kind;
    if (lacks & NSI_NEEDS_TPUW) {
        explain_delay(chip, NSI_D_PUW, state->writable_ns);
    } else if (lacks & NSI_NEEDS_QUAD) {
        nsi_refuse(chip, NSI_RULE_QUAD_DISABLED, "%s is 0; set %s",
                   nsi_bit_name(&chip->layout, NSI_BIT_QUAD_ENABLE),
                   nsi_setter_text(chip, NSI_BIT_QUAD_ENABLE).text);
    } else if (lacks & NSI_NEEDS_LOCKS_ON) {
        explain_locks_off(chip);
    } else if (lacks & NSI_NEEDS_RESET_ENABLE) {
        nsi_refuse(chip, NSI_RULE_RESET_NOT_ENABLED, "send %s right before it",
                   OPCODE(RESET_ENABLE));
    } else {
        struct nsi_phrase other = {""};
        if (lacks & NSI_NEEDS_ANY_ENABLE) {
            other = nsi_phrase(", or %s for a volatile write, right", OPCODE(VOLATILE_ENABLE));
        }
        nsi_refuse(chip, NSI_RULE_NO_WRITE_ENABLE, "WEL is 0; send %s%s before each %s",
                   OPCODE(WRITE_ENABLE), other.text,
                   kind == NSI_CMD_PROGRAM ? "program"
                   : kind == NSI_CMD_ERASE ? "erase"
                                           : "register write");
    }
}

/* What else than a slower clock would do, ending in "or"; empty if nothing would. */
static struct nsi_phrase faster_way(const norsim_chip *chip)
{
    const struct nsi_command *command = nsi_frame_command(chip);
    uint32_t mhz = (chip->state->frame.hz - 1) / 1000000 + 1;
    if (!command->latency) {
        bool helps = command->kind == NSI_CMD_READ && mhz <= chip->family->mhz;
        return helps ? nsi_phrase(" use %s or", OPCODE(FAST_READ)) : nsi_phrase("%s", "");
    }
    /* Code 0 comes last, since it stands for a default that is not the shortest. */
    for (unsigned step = 1; step <= NSI_LATENCY_CODES; step++) {
        unsigned code = step % NSI_LATENCY_CODES;
        if (nsi_latency_now(chip->state, command)->mhz[code] >= mhz) {
            return nsi_phrase(" use code %u or", code);
        }
    }
    return nsi_phrase("%s", "");
}

static void explain_clock(norsim_chip *chip)
{
    const struct nsi_frame *frame = &chip->state->frame;
    struct nsi_phrase code = nsi_phrase(" at latency code %u", chip->state->modes.latency);
    /* Not nsi_refuse(): a poll that reads garbage is no harmless blind command. */
    chip->state->frame.refused = true;
    nsi_remark(chip, NSI_RULE_CLOCK_TOO_FAST,
               "has an undefined result: SCK is %s, and the limit is %s%s;%s slow the clock",
               nsi_frequency_text(frame->hz).text, nsi_frequency_text(frame->limit_hz).text,
               nsi_frame_command(chip)->latency ? code.text : "", faster_way(chip).text);
}

void nsi_explain_refusal(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    const struct nsi_frame *frame = &state->frame;
    if (explain_dead(chip)) {
        return;
    }
    if (!frame->known) {
        explain_unknown(chip);
    } else if (frame->early) {
        explain_delay(chip, (enum nsi_delay)state->delay, state->ready_ns);
    } else if (frame->blocked) {
        explain_condition(chip);
    } else if (frame->lacks) {
        explain_need(chip);
    } else {
        explain_clock(chip);
    }
}
