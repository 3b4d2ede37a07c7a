/* What `serve` and `exec` have in common. */
#ifndef NORSIM_CLI_LIVE_OPTIONS_H
#define NORSIM_CLI_LIVE_OPTIONS_H

#include "cli.h"

#define CLI_REAL_PACE_OPTION                                                                       \
    {                                                                                              \
        "real-pace", NULL, "operations, delays and transfers take their real time", 0              \
    }
#define CLI_CLOCK_OPTION                                                                           \
    {                                                                                              \
        "clock", "FREQUENCY", "SCK until the program sets it (default 25MHz)", 0                   \
    }
#define CLI_WP_OPTION                                                                              \
    {                                                                                              \
        "wp", "0|1", "the level of the WP# pin (default 1)", 0                                     \
    }

struct cli_board {
    uint32_t clock_hz; /* 0 leaves it as it is */
    bool wp_high;
};

struct cli_board cli_read_board(const struct cli_args *args);

/* Starts the session's chip on that board. NULL on failure. */
norsim_chip *cli_start_on_board(struct nsi_session *session, struct cli_board board,
                                struct nsi_error *error);

/* nsi_session_stopped() as a callback. */
bool cli_session_stopped(void *session);

#endif
