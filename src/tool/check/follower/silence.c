/* A chip that does not answer. It may be deaf too, or only the probe may be loose, so until IO1
 * moves again no answer counts, and a command may or may not have been heard. */
#include "tool/check/follower/follower.h"

void follow_begin_silence(struct follower *self, bool high, bool told)
{
    self->silence.active = true;
    self->silence.high = high;
    self->silence.told = self->verdict.silenced = told;
}

void follow_listen(struct follower *self)
{
    const struct capture_frame *piece = self->piece;
    for (uint32_t at = self->data.from; self->silence.active && at < piece->count; at++) {
        if ((piece->clocks[at].rise >> 1 & 1) != self->silence.high) {
            self->silence = (struct silence){0};
        }
    }
}

void follow_listen_ahead(struct follower *self)
{
    if (follow_look_ahead(self).found) {
        self->silence = (struct silence){0};
    }
}

static void abandon_operation(struct follower *self)
{
    struct nsi_operation operation = self->state->running;
    if (operation.kind != NSI_OP_NONE) {
        nsi_finish_operation(self->chip);
        follow_on_operation(self, NSI_TORN, &operation);
    } else if (self->state->condition & NSI_BUSY) {
        nsi_leave_busy(self->chip);
    }
}

void follow_end_silent_frame(struct follower *self)
{
    const struct nsi_command *command = follow_command(self);
    enum nsi_role role = follow_role(self);
    bool wakes =
        role != NSI_DOES_POLL &&
        (nsi_sent_blind(self->chip->part, self->state->frame.opcode) || role == NSI_DOES_RESET);
    if (wakes && !self->silence.told) {
        self->silence = (struct silence){0}; /* start-up code has dealt with it */
    } else if (self->verdict.silenced || (command && !nsi_is_read(command))) {
        self->silence.wrote |= self->state->running.kind != NSI_OP_NONE;
        abandon_operation(self);
        follow_forget(self);
    }
}

/* Whether a sound chip's answer could not be any of the still channels. A blank array reads as a
 * line that is pulled up, and an idle status as one that is pulled down. */
static bool must_move_a_line(const struct follower *self, const struct nsi_command *command)
{
    if (follow_role(self) == NSI_DOES_POLL) {
        return !self->has_low_spare || (self->state->reg[NSI_STATUS] & NSI_WEL);
    }
    return command->kind == NSI_CMD_READ ? self->state->traffic.programs > 0
                                         : command->kind == NSI_CMD_ID;
}

void follow_miss_answer(struct follower *self)
{
    if (!self->seeks_io1) {
        return;
    }
    if (self->has_spare && must_move_a_line(self, follow_command(self))) {
        self->seeks_io1 = false;
        nsi_remark(self->chip, NSI_RULE_NO_MISO,
                   "is answered on no channel: the chip may be asleep or "
                   "without power; name its output with --miso, or give --miso none if that was "
                   "not recorded");
    } else if (!self->noted_io1) {
        self->noted_io1 = true;
        nsi_remark(self->chip, NSI_RULE_UNPROVEN,
                   "is answered on no channel, so no answer is checked; record MISO, or name it "
                   "with --miso");
    }
}
