/* Starts programs that find a lent chip at /dev/spidev0.0, or with norsim_attach(). */
#ifndef NSI_SPIDEV_PRELOAD_H
#define NSI_SPIDEV_PRELOAD_H

#include "lib/share/share.h"
#include "tool/exec/handover.h"

enum {
    SPIDEV_DEFAULT_BUFSIZ = 4096,
    SPIDEV_MAX_BUFSIZ = 64 << 20,
};

struct spidev_options {
    uint32_t bufsiz; /* 0 is the kernel's default */
    bool real_pace;
};

struct spidev_preload {
    char **environment; /* this process's, with what the programs need, for execve() */
    char error[512];
    /* Private. */
    char *added[3];
    int files[3];
};

/* Good for any number of lendings; each starts with the device's default settings. `options` may
 * be NULL. On failure it returns false with `error` set, and there is nothing to close. */
bool spidev_preload_open(struct spidev_preload *preload, const struct nsi_share *share,
                         const struct spidev_options *options);
void spidev_preload_close(struct spidev_preload *preload);

#endif
