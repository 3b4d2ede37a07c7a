#include "tool/exec/handover.h"
#include "tool/exec/shim/shim.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_LINKS = 8
};

static uint64_t handover[SPIDEV_HANDOVER_FIELDS];
static char stand_ins[SHIM_BUFSIZ + 1][48];

static void read_handover(void)
{
    int saved = errno;
    char *text = getenv(SPIDEV_VARIABLE);
    for (size_t i = 0; text && i < SPIDEV_HANDOVER_FIELDS; i++) {
        handover[i] = strtoull(text, &text, 10);
    }
    for (int file = SHIM_DEVICE; text && file <= SHIM_BUFSIZ; file++) {
        (void)snprintf(stand_ins[file], sizeof stand_ins[file], "/proc/%d/fd/%d",
                       (int)handover[SPIDEV_OWNER],
                       (int)handover[file == SHIM_DEVICE ? SPIDEV_NODE_FD : SPIDEV_BUFSIZ_FD]);
    }
    errno = saved;
}

const uint64_t *shim_handover(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    /* A sanitizer opens files before the C library has its environment. */
    if (environ) {
        pthread_once(&once, read_handover);
    }
    return handover;
}

const char *shim_stand_in(enum shim_file file)
{
    return stand_ins[file];
}

static size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

/* `path` is put back as it was. */
static bool is_in_dev(int folder, char *path)
{
    struct stat64 parent;
    struct stat64 dev;
    char *name = path + folder_length(path);
    char first = *name;
    *name = '\0';
    bool same = NEXT(fstatat64)(folder, *path ? path : ".", &parent, 0) == 0 &&
                NEXT(fstatat64)(AT_FDCWD, "/dev", &dev, 0) == 0 && parent.st_dev == dev.st_dev &&
                parent.st_ino == dev.st_ino;
    *name = first;
    return same;
}

/* Links are followed here, since one to the device dangles, or else leads to real hardware. */
static enum shim_file classify(int folder, const char *given, bool follow_links)
{
    char path[PATH_MAX];
    char target[PATH_MAX];
    ssize_t length = readlinkat(folder, given, target, sizeof target);
    if (length < 0 && (errno == EFAULT || errno == ENAMETOOLONG || errno == EBADF)) {
        return SHIM_OTHER;
    }
    (void)snprintf(path, sizeof path, "%s", given);
    for (int links = 0; links < MAX_LINKS; links++) {
        size_t name = folder_length(path);
        if (strcmp(path, SPIDEV_BUFSIZ_PATH) == 0) {
            return SHIM_BUFSIZ;
        }
        if (strcmp(path + name, &SPIDEV_PATH[sizeof "/dev"]) == 0 && is_in_dev(folder, path)) {
            return SHIM_DEVICE;
        }
        if (length <= 0 || !follow_links) {
            break;
        }
        size_t kept = target[0] == '/' ? 0 : name;
        if (kept + (size_t)length >= sizeof path) {
            break;
        }
        memcpy(path + kept, target, (size_t)length);
        path[kept + (size_t)length] = '\0';
        length = readlinkat(folder, path, target, sizeof target);
    }
    return SHIM_OTHER;
}

enum shim_file shim_classify(int folder, const char *path, bool follow_links)
{
    if (!path || !shim_handover()[SPIDEV_OWNER]) {
        return SHIM_OTHER;
    }
    int saved = errno;
    enum shim_file file = classify(folder, path, follow_links);
    errno = saved;
    return file;
}

bool shim_is_node(uint64_t dev, uint64_t inode)
{
    const uint64_t *given = shim_handover();
    return given[SPIDEV_OWNER] && inode == given[SPIDEV_NODE_INODE] &&
           dev == given[SPIDEV_NODE_DEV];
}

bool shim_is_device(int fd)
{
    int saved = errno;
    struct stat64 status;
    bool is = NEXT(fstat64)(fd, &status) == 0 && shim_is_node(status.st_dev, status.st_ino);
    errno = saved;
    return is;
}
