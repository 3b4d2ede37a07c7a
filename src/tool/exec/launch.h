/* Runs one command with a chip as its spidev device. */
#ifndef NSI_SPIDEV_LAUNCH_H
#define NSI_SPIDEV_LAUNCH_H

#include "tool/exec/preload.h"
#include "tool/session/session.h"

struct spidev_launch {
    /* Its chip's cells follow the command's only if it has an image or observers. The command is
     * ended if the session stops. */
    struct nsi_session *session;
    char **command; /* ended by NULL; it is looked for on PATH */
    struct spidev_options options;

    /* The outcome. */
    int status; /* as a shell gives it: 126 or 127 if it did not start, 128 + n for signal n */
    int signal; /* that ended it, or 0 */
    bool used;  /* it opened the device, or attached to the chip */
    bool left_selected; /* CS# was still low */
};

/* Meanwhile it passes on the signals that ask this process to end. False if the command did not
 * start; `status` is then 0 unless the command itself is the cause. */
bool spidev_launch(struct spidev_launch *launch, struct nsi_error *error);

#endif
