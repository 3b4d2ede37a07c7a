/* The library that `norsim exec` preloads. It stands in front of the C library's file functions,
 * and passes on every call that is not about the device. */
#ifndef NSI_SPIDEV_SHIM_H
#define NSI_SPIDEV_SHIM_H

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#define SHIM_EXPORT __attribute__((visibility("default")))

/* The function of this name that the program would have called without this library. */
#define NEXT(name)                                                                                 \
    __extension__({                                                                                \
        static void *_Atomic next_;                                                                \
        (__typeof__(&(name)))shim_next(&next_, #name);                                             \
    })

static inline void *shim_next(void *_Atomic *cache, const char *name)
{
    void *function = *cache;
    if (!function) {
        *cache = function = dlsym(RTLD_NEXT, name);
    }
    return function;
}

/* ---- names.c: which paths and descriptors are ours. None of these changes errno. ---- */

/* By enum spidev_handover; all zero in a program that `norsim exec` did not start. */
const uint64_t *shim_handover(void);

enum shim_file {
    SHIM_OTHER,
    SHIM_DEVICE,
    SHIM_BUFSIZ,
};

/* What `path` names, as the *at() functions read it. */
enum shim_file shim_classify(int folder, const char *path, bool follow_links);
const char *shim_stand_in(enum shim_file file);

bool shim_is_node(uint64_t dev, uint64_t inode);
bool shim_is_device(int fd);

/* ---- access.c: the device. Each returns -1 and sets errno on failure. ---- */

int shim_open(enum shim_file file, int flags);
int shim_ioctl(unsigned request, void *argument);
ssize_t shim_read(void *data, size_t length);
ssize_t shim_write(const void *data, size_t length);

/* ---- streams.c ---- */

/* Call it when `fd` may have become the device, or ceased to be it. */
void shim_update_standard_stream(int fd);

#endif
