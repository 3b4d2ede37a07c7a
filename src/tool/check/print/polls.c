#include "tool/check/print/polls.h"

static bool is_plain(const struct follow_frame *frame)
{
    return frame->command && frame->data_count && frame->data_count == frame->decoded->count &&
           frame->decoded->left == 8 && !frame->findings && !frame->ignored && !frame->cut;
}

bool check_is_plain_poll(const struct follow_frame *frame)
{
    return is_plain(frame) && frame->command->kind == NSI_CMD_STATUS && frame->data_count == 1;
}

static size_t latest(const struct check_polls *polls)
{
    return (polls->changes < CHECK_POLL_VALUES ? polls->changes : CHECK_POLL_VALUES) - 1;
}

static void add_poll(struct check_polls *polls, const struct follow_frame *frame)
{
    if (!polls->count++) {
        polls->number = frame->number;
        polls->start_ns = frame->start_ns;
        polls->opcode = frame->decoded->opcode;
        polls->name = frame->command->name;
    }
    polls->last_ns = frame->end_ns;
    for (size_t index = 0; index < frame->data_count; index++) {
        if (!polls->changes || polls->values[latest(polls)].value != frame->data[index]) {
            polls->changes++;
            polls->values[latest(polls)].value = frame->data[index];
            polls->values[latest(polls)].count = 0;
        }
        polls->values[latest(polls)].count++;
    }
}

bool check_fold_poll(struct check_polls *polls, const struct follow_frame *frame)
{
    bool waiting = polls->count && (polls->values[latest(polls)].value & NSI_WIP);
    if (is_plain(frame) && frame->command->kind == NSI_CMD_STATUS) {
        add_poll(polls, frame);
    } else if (waiting && is_plain(frame) && frame->reads_errors && !frame->data[0]) {
        polls->others++;
        polls->other_opcode = frame->decoded->opcode;
    } else {
        return false;
    }
    return true;
}
