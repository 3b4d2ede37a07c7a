/* open() under all its names. */
#include "tool/exec/shim/shim.h"

#include <fcntl.h>
#include <stdarg.h>

/* What programs built with _FORTIFY_SOURCE call. */
int __open_2(const char *path, int flags);
int __open64_2(const char *path, int flags);
int __openat_2(int folder, const char *path, int flags);
int __openat64_2(int folder, const char *path, int flags);

#define OPEN_OR(folder, path, flags, otherwise)                                                    \
    enum shim_file named = shim_classify(folder, path, !((flags)&O_NOFOLLOW));                     \
    return named == SHIM_OTHER ? (otherwise) : shim_open(named, flags)

#define TAKE_MODE(flags)                                                                           \
    va_list arguments;                                                                             \
    va_start(arguments, flags);                                                                    \
    mode_t mode = has_mode(flags) ? va_arg(arguments, mode_t) : 0;                                 \
    va_end(arguments)

static bool has_mode(int flags)
{
    return (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
}

#define DEFINE_OPENS(open, openat, creat, open_2, openat_2)                                        \
    SHIM_EXPORT int open(const char *file, int oflag, ...)                                         \
    {                                                                                              \
        TAKE_MODE(oflag);                                                                          \
        OPEN_OR(AT_FDCWD, file, oflag, NEXT(open)(file, oflag, mode));                             \
    }                                                                                              \
    SHIM_EXPORT int openat(int fd, const char *file, int oflag, ...)                               \
    {                                                                                              \
        TAKE_MODE(oflag);                                                                          \
        OPEN_OR(fd, file, oflag, NEXT(openat)(fd, file, oflag, mode));                             \
    }                                                                                              \
    SHIM_EXPORT int creat(const char *file, mode_t mode)                                           \
    {                                                                                              \
        OPEN_OR(AT_FDCWD, file, O_WRONLY, NEXT(creat)(file, mode));                                \
    }                                                                                              \
    SHIM_EXPORT int open_2(const char *path, int flags)                                            \
    {                                                                                              \
        OPEN_OR(AT_FDCWD, path, flags, NEXT(open_2)(path, flags));                                 \
    }                                                                                              \
    SHIM_EXPORT int openat_2(int folder, const char *path, int flags)                              \
    {                                                                                              \
        OPEN_OR(folder, path, flags, NEXT(openat_2)(folder, path, flags));                         \
    }

DEFINE_OPENS(open, openat, creat, __open_2, __openat_2)
DEFINE_OPENS(open64, openat64, creat64, __open64_2, __openat64_2)
