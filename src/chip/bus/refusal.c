/* Saying why a command was not heard: the most basic reason comes first. */
#include "chip/bus/commands.h"
#include "chip/bus/decoder.h"
#include "chip/bus/verdict.h"
#include "chip/core/power.h"
#include "chip/findings.h"
#include "chip/operation.h"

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
    bool enabled = state->reg[NSI_SR1] & SR1_WEL;
    /* A host that sends a mode reset to a part without modes has restarted, and will probe anew. */
    state->identified &= state->frame.opcode != 0xFF;
    nsi_refuse(chip, enabled || state->identified ? NSI_RULE_UNKNOWN_OPCODE : NSI_RULE_PROBE,
               "the %s has no such command%s", chip->part->name,
               enabled ? ", and WEL stays 1" : "");
}

static void explain_delay(norsim_chip *chip, enum nsi_delay delay, uint64_t end_ns)
{
    static const char *const after[NSI_DELAYS] = {
        [NSI_D_POWER_UP] = "power-up",
        [NSI_D_PUW] = "power-up to write",
        [NSI_D_DP] = "B9h",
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
               nsi_duration_text(named->ns).text, after[delay]);
}

static void explain_busy(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    const char *wip = chip->family->wip_name;
    if (state->running.kind == NSI_OP_NONE) {
        nsi_refuse(chip, NSI_RULE_BUSY,
                   "the chip was busy when the opcode came; poll 05h until %s is 0", wip);
    } else if (state->busy_until_ns == NSI_NEVER) {
        nsi_refuse(chip, NSI_RULE_BUSY, "the %s is still running; poll 05h until %s is 0",
                   nsi_operation_text(chip, &state->running).text, wip);
    } else {
        nsi_refuse(chip, NSI_RULE_BUSY, "the %s %s %s more%s; poll 05h until %s is 0",
                   nsi_operation_text(chip, &state->running).text,
                   state->suspending ? "takes" : "runs for",
                   nsi_duration_text(state->busy_until_ns - state->now.ns).text,
                   state->suspending ? " to suspend" : "", wip);
    }
}

static void explain_suspended(norsim_chip *chip)
{
    void (*run)(norsim_chip *) = nsi_frame_command(chip)->run;
    const char *rest = "; resume it with 7Ah first";
    if (run == nsi_suspend) {
        rest = " already, and only one operation can be";
    } else if (run == nsi_enable_reset || run == nsi_software_reset) {
        rest = ", and the datasheet is unclear whether a reset is heard then; resume it with 7Ah "
               "first";
    }
    nsi_refuse(chip, NSI_RULE_SUSPENDED, "the %s is suspended%s",
               nsi_operation_text(chip, &chip->state->suspended).text, rest);
}

static void explain_asleep(norsim_chip *chip)
{
    struct nsi_phrase wake_time = nsi_duration_text(chip->family->delays[NSI_D_RES].ns);
    if (nsi_frame_command(chip)->kind == NSI_CMD_STATUS && nsi_polled_in_vain(chip->state)) {
        chip->state->frame.refused = true; /* nsi_refuse() would make a note of it */
        nsi_remark(chip, NSI_RULE_SLEEP_POLLED,
                   "has gone unheard %u times in deep power-down; send ABh and wait %s",
                   (unsigned)NSI_PATIENCE, wake_time.text);
    } else {
        nsi_refuse(chip, NSI_RULE_ASLEEP, "the chip is in deep power-down; send ABh and wait %s",
                   wake_time.text);
    }
}

static void explain_condition(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    unsigned blocked = state->frame.blocked;
    if (blocked & NSI_ASLEEP) {
        explain_asleep(chip);
    } else if (blocked & NSI_ERROR_HELD) {
        nsi_refuse(chip, NSI_RULE_ERROR_HELD, "%s is set and holds WIP; clear it with 30h",
                   state->reg[NSI_SR2] & SR2_P_ERR ? "P_ERR" : "E_ERR");
    } else if (blocked & (NSI_BUSY | NSI_BUSY_REGISTER)) {
        explain_busy(chip);
    } else if (blocked & (NSI_ERASE_SUSPENDED | NSI_PROGRAM_SUSPENDED)) {
        explain_suspended(chip);
    } else {
        nsi_refuse(chip, NSI_RULE_NOT_IN_QPI,
                   "QPI mode lacks it; read with EBh or 65h, or leave QPI with F5h");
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
        nsi_refuse(chip, NSI_RULE_QUAD_DISABLED, "%s is 0; set bit 1 of the second byte of 01h",
                   chip->family->quad_name);
    } else if (lacks & NSI_NEEDS_WPS) {
        nsi_refuse(chip, NSI_RULE_LOCKS_DISABLED, "WPS is 0; set bit 2 of CR2 first");
    } else if (lacks & NSI_NEEDS_66H) {
        nsi_refuse(chip, NSI_RULE_RESET_NOT_ENABLED, "send 66h right before it");
    } else {
        nsi_refuse(chip, NSI_RULE_NO_WRITE_ENABLE, "WEL is 0; send 06h%s before each %s",
                   lacks & NSI_NEEDS_WEL_OR_50H ? ", or 50h for a volatile write, right" : "",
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
        return nsi_phrase("%s", helps ? " use 0Bh or" : "");
    }
    for (unsigned code = 1; code <= CR3_LATENCY; code++) {
        if (nsi_latency_now(chip->state, command)->mhz[code] >= mhz) {
            return nsi_phrase(" use code %u or", code);
        }
    }
    return nsi_phrase("%s", "");
}

static void explain_clock(norsim_chip *chip)
{
    const struct nsi_frame *frame = &chip->state->frame;
    struct nsi_phrase code =
        nsi_phrase(" at latency code %u", chip->state->reg[NSI_CR3] & (unsigned)CR3_LATENCY);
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
