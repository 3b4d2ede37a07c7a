/* P_ERR and E_ERR, which hold WIP until they are cleared (6.6.2, 8.3.8). */
#include "chip/bus/commands.h"
#include "chip/findings.h"
#include "parts/fl_l/fl_l.h"

void nsi_fl_l_polled(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    if ((state->condition & NSI_ERROR_HELD) && nsi_polled_in_vain(state)) {
        nsi_remark(chip, NSI_RULE_ERROR_POLLED,
                   "has seen WIP %u times, but %s holds it for ever; read SR2 and send 30h",
                   (unsigned)NSI_PATIENCE, state->reg[NSI_SR2] & SR2_P_ERR ? "P_ERR" : "E_ERR");
    }
}

void nsi_fl_l_saw_errors(norsim_chip *chip)
{
    if (chip->state->frame.count) {
        chip->state->vain_polls = NSI_PATIENCE;
    }
}

void nsi_fl_l_clear_status(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    if (!(state->condition & NSI_ERROR_HELD)) {
        nsi_remark(chip, NSI_RULE_NOTHING_TO_DO, "finds no error");
    }
    if (!(state->condition & NSI_BUSY)) { /* a healthy operation goes on */
        nsi_write_disable(chip);
        state->reg[NSI_SR1] &= (uint8_t)~SR1_WIP;
        state->reg[NSI_SR2] &= (uint8_t) ~(SR2_P_ERR | SR2_E_ERR);
        state->condition &= (uint16_t)~NSI_ERROR_HELD;
    }
}
