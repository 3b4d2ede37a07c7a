/* The names that a 32-bit program calls when it is built with a 64-bit time_t. */
#define _FILE_OFFSET_BITS 64
#define _TIME_BITS        64

#include "tool/exec/shim/status.h"

#if __TIMESIZE == 32

#include <fcntl.h>
#include <stdarg.h>

SHIM_EXPORT int __fstatat64_time64(int folder, const char *path, struct stat *status, int flags);
SHIM_EXPORT int __stat64_time64(const char *path, struct stat *status);
SHIM_EXPORT int __lstat64_time64(const char *path, struct stat *status);
SHIM_EXPORT int __fstat64_time64(int fd, struct stat *status);
SHIM_EXPORT int __ioctl_time64(int fd, unsigned long request, ...);
/* Here <sys/ioctl.h> would rename it to the function above. */
int ioctl(int fd, unsigned long request, ...);

DEFINE_DISGUISE(stat)

int __fstatat64_time64(int folder, const char *path, struct stat *status, int flags)
{
    path = shim_redirect(folder, path, &flags);
    return disguise_stat(NEXT(__fstatat64_time64)(folder, path, status, flags), status);
}

int __stat64_time64(const char *path, struct stat *status)
{
    return __fstatat64_time64(AT_FDCWD, path, status, 0);
}

int __lstat64_time64(const char *path, struct stat *status)
{
    return __fstatat64_time64(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

int __fstat64_time64(int fd, struct stat *status)
{
    return disguise_stat(NEXT(__fstat64_time64)(fd, status), status);
}

int __ioctl_time64(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    return ioctl(fd, request, argument);
}

#endif
