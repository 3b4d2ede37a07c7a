/* What `norsim exec` tells the preloaded library, in a variable of the environment.
 *
 * Two sealed files in memory stand in for the device and its sysfs parameter, and programs open
 * them by their paths under /proc. The device's is empty, so the kernel keeps track of descriptors
 * through dup(), fork() and execve(), while reading it gives nothing and writing it fails. */
#ifndef NSI_SPIDEV_HANDOVER_H
#define NSI_SPIDEV_HANDOVER_H

#define SPIDEV_PATH        "/dev/spidev0.0"
#define SPIDEV_BUFSIZ_PATH "/sys/module/spidev/parameters/bufsiz"

/* These numbers, in decimal, each followed by a space. */
#define SPIDEV_VARIABLE "NORSIM_SPIDEV"

enum spidev_handover {
    SPIDEV_OWNER,   /* a process ID */
    SPIDEV_NODE_FD, /* in that process, as is the next */
    SPIDEV_BUFSIZ_FD,
    SPIDEV_NODE_DEV,
    SPIDEV_NODE_INODE,
    SPIDEV_BUFSIZ,
    SPIDEV_REAL_PACE,
    SPIDEV_HANDOVER_FIELDS,
};

#endif
