/* stat(), access() and their kin, which find a character device. */
#include "tool/exec/shim/status.h"

#include <fcntl.h>
#include <sys/xattr.h>
#include <unistd.h>

const char *shim_redirect(int folder, const char *path, int *flags)
{
    enum shim_file file = shim_classify(folder, path, !(*flags & AT_SYMLINK_NOFOLLOW));
    if (file == SHIM_OTHER) {
        return path;
    }
    *flags &= ~AT_SYMLINK_NOFOLLOW;
    return shim_stand_in(file);
}

static const char *followed(const char *path)
{
    return shim_redirect(AT_FDCWD, path, &(int){0});
}

static const char *unfollowed(const char *path)
{
    return shim_redirect(AT_FDCWD, path, &(int){AT_SYMLINK_NOFOLLOW});
}

/* The last four are what programs built before glibc 2.33 call. */
#define DEFINE_STATS(stat, lstat, fstat, fstatat, xstat, lxstat, fxstat, fxstatat)                 \
    DEFINE_DISGUISE(stat)                                                                          \
    SHIM_EXPORT int stat(const char *file, struct stat *buf)                                       \
    {                                                                                              \
        return disguise_##stat(NEXT(stat)(followed(file), buf), buf);                              \
    }                                                                                              \
    SHIM_EXPORT int lstat(const char *file, struct stat *buf)                                      \
    {                                                                                              \
        const char *path = unfollowed(file);                                                       \
        return disguise_##stat((path == file ? NEXT(lstat) : NEXT(stat))(path, buf), buf);         \
    }                                                                                              \
    SHIM_EXPORT int fstat(int fd, struct stat *buf)                                                \
    {                                                                                              \
        return disguise_##stat(NEXT(fstat)(fd, buf), buf);                                         \
    }                                                                                              \
    SHIM_EXPORT int fstatat(int fd, const char *file, struct stat *buf, int flag)                  \
    {                                                                                              \
        const char *path = shim_redirect(fd, file, &flag);                                         \
        return disguise_##stat(NEXT(fstatat)(fd, path, buf, flag), buf);                           \
    }                                                                                              \
    DEFINE_OLD(xstat, (int version, const char *path, struct stat *buf), stat(path, buf))          \
    DEFINE_OLD(lxstat, (int version, const char *path, struct stat *buf), lstat(path, buf))        \
    DEFINE_OLD(fxstat, (int version, int fd, struct stat *buf), fstat(fd, buf))                    \
    DEFINE_OLD(fxstatat, (int version, int fd, const char *path, struct stat *buf, int flags),     \
               fstatat(fd, path, buf, flags))

#define DEFINE_OLD(name, parameters, call)                                                         \
    SHIM_EXPORT int name parameters;                                                               \
    int name parameters                                                                            \
    {                                                                                              \
        (void)version;                                                                             \
        return call;                                                                               \
    }

DEFINE_STATS(stat, lstat, fstat, fstatat, __xstat, __lxstat, __fxstat, __fxstatat)
DEFINE_STATS(stat64, lstat64, fstat64, fstatat64, __xstat64, __lxstat64, __fxstat64, __fxstatat64)

SHIM_EXPORT int statx(int dirfd, const char *path, int flags, unsigned mask, struct statx *buf)
{
    path = shim_redirect(dirfd, path, &flags);
    int result = NEXT(statx)(dirfd, path, flags, mask, buf);
    if (result == 0 &&
        shim_is_node(makedev(buf->stx_dev_major, buf->stx_dev_minor), buf->stx_ino)) {
        buf->stx_mode = NODE_MODE;
        buf->stx_rdev_major = SPIDEV_MAJOR;
        buf->stx_nlink = 1;
    }
    return result;
}

SHIM_EXPORT int access(const char *name, int type)
{
    return NEXT(access)(followed(name), type);
}

SHIM_EXPORT int eaccess(const char *name, int type)
{
    return NEXT(eaccess)(followed(name), type);
}

SHIM_EXPORT int euidaccess(const char *name, int type)
{
    return NEXT(euidaccess)(followed(name), type);
}

SHIM_EXPORT int faccessat(int fd, const char *file, int type, int flag)
{
    const char *path = shim_redirect(fd, file, &flag);
    return NEXT(faccessat)(fd, path, type, flag);
}

/* `ls -l` asks for these. */
SHIM_EXPORT ssize_t getxattr(const char *path, const char *name, void *value, size_t size)
{
    return NEXT(getxattr)(followed(path), name, value, size);
}

SHIM_EXPORT ssize_t lgetxattr(const char *path, const char *name, void *value, size_t size)
{
    const char *used = unfollowed(path);
    return (used == path ? NEXT(lgetxattr) : NEXT(getxattr))(used, name, value, size);
}

SHIM_EXPORT ssize_t listxattr(const char *path, char *list, size_t size)
{
    return NEXT(listxattr)(followed(path), list, size);
}

SHIM_EXPORT ssize_t llistxattr(const char *path, char *list, size_t size)
{
    const char *used = unfollowed(path);
    return (used == path ? NEXT(llistxattr) : NEXT(listxattr))(used, list, size);
}
