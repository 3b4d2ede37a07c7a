#include "live_options.h"

struct cli_board cli_read_board(const struct cli_args *args)
{
    return (struct cli_board){
        .clock_hz = (uint32_t)cli_frequency_hz(args, "clock", 1000000000, 0),
        .wp_high = cli_choice(args, "wp", 1) == 1,
    };
}

norsim_chip *cli_start_on_board(struct nsi_session *session, struct cli_board board,
                                struct nsi_error *error)
{
    norsim_chip *chip = nsi_session_start(session, error);
    if (chip && board.clock_hz) {
        norsim_set_clock(chip, board.clock_hz);
    }
    if (chip && !board.wp_high) {
        norsim_set_control(chip, NORSIM_WP, false);
    }
    return chip;
}

bool cli_session_stopped(void *session)
{
    return nsi_session_stopped(session);
}
