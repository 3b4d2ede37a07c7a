/* What the stat() functions share, whichever struct they fill in. */
#ifndef NSI_SPIDEV_SHIM_STATUS_H
#define NSI_SPIDEV_SHIM_STATUS_H

#include "tool/exec/shim/shim.h"

#include <sys/stat.h>
#include <sys/sysmacros.h>

enum {
    SPIDEV_MAJOR = 153
};

#define NODE_MODE (S_IFCHR | 0660)

/* The path to use in place of `path`. A stand-in's is a link, which has to be followed. */
const char *shim_redirect(int folder, const char *path, int *flags);

#define DEFINE_DISGUISE(stat)                                                                      \
    static int disguise_##stat(int result, struct stat *status)                                    \
    {                                                                                              \
        if (result == 0 && shim_is_node(status->st_dev, status->st_ino)) {                         \
            status->st_mode = NODE_MODE;                                                           \
            status->st_rdev = makedev(SPIDEV_MAJOR, 0);                                            \
            status->st_nlink = 1;                                                                  \
        }                                                                                          \
        return result;                                                                             \
    }

#endif
